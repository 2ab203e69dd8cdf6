"""Objects that name others stay right when those change: paired carriageways, tunnels' roads, receivers' buildings."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import Problem
from engine.geometry.primitives.lines import chainages, nearest_on_line, plan_line, points_at
from engine.language import Phrase
from engine.model.coordinates import plan_length
from engine.model.project import Project
from engine.model.sources import Road
from engine.model.tunnels import SHORTEST_TUNNEL_M, Tunnel
from engine.studies.editing.quiet import renumbered

OTHER_SIDE = {"left": "right", "right": "left"}
_OTHER_END = {"start": "end", "end": "start"}


def following(project: Project, kind: str, changes: Sequence[tuple[Any, Any]]) -> Project:
    """Updates what refers to changed objects. The project already holds the new one of each (old, new) pair."""
    names = {old.name: new.name for old, new in changes if old.name != new.name}
    if kind == "buildings" and names:
        return _with_buildings_named(project, names)
    if kind != "roads":
        return project
    shifts = {old.name: new.chainage - old.chainage for old, new in changes if old.chainage != new.chainage}
    project = project.with_objects("tunnels", (_shifted(tunnel, shifts) for tunnel in project.tunnels))
    if moved := {new.name: road for old, new in changes if (road := renumbered(old, new)) is not new}:
        project = project.with_objects("roads", (moved.get(road.name, road) for road in project.roads))
    project = with_roads_named(project, names) if names else project
    for old, new in changes:
        if old.opposite != new.opposite:
            project = paired(project, new.name, names.get(new.opposite, new.opposite))
    return project


def without(project: Project, kind: str, names: Collection[str]) -> tuple[Project, list[Problem]]:
    """The project less these objects, and what else that has changed. A tunnel goes with its last road."""
    gone = dict.fromkeys(names, "")
    left = project.with_objects(kind, (one for one in project.objects(kind) if one.name not in gone))
    if kind == "buildings":
        count = sum(receiver.building in gone for receiver in project.receivers)
        message = Phrase(
            "{n:,} receivers stay, and no longer belong to a building",
            "수음점 {n:,}개는 남으며, 소속 건물이 없어집니다",
            n=count,
        )
        return _with_buildings_named(left, gone), [Problem(message)] * bool(count)
    if kind != "roads":
        return left, []
    roads = {road.name: road for road in left.roads}
    tunnels, told = [], list(_widowed(left, gone))
    for tunnel in project.tunnels:
        kept = [roads[name] for name in tunnel.road_names if name not in gone]
        moved = tunnel if len(kept) == len(tunnel.road_names) else relaid(project, tunnel, kept) if kept else None
        if moved:
            tunnels.append(moved)
        else:
            told.append(tunnel.problem(Phrase("is deleted with its road", "도로와 함께 삭제됩니다")))
    return with_roads_named(left.with_objects("tunnels", tunnels), gone), told


def with_roads_named(project: Project, names: Mapping[str, str]) -> Project:
    """Each mention of an old name becomes one of the new."""
    roads = (replace(one, opposite=names[one.opposite]) if one.opposite in names else one for one in project.roads)
    tunnels = (on_roads(one, [names.get(name, name) for name in one.road_names]) for one in project.tunnels)
    return project.with_objects("roads", roads).with_objects("tunnels", tunnels)


def paired(project: Project, name: str, opposite: str) -> Project:
    """The two name each other, and no other road names either. Without `opposite` the road is left single."""

    def partner(road: Road) -> str:
        if road.name in (name, opposite):
            return opposite if road.name == name else name
        return "" if road.opposite in (name, opposite) else road.opposite

    roads = (one if partner(one) == one.opposite else replace(one, opposite=partner(one)) for one in project.roads)
    return project.with_objects("roads", roads)


def on_roads(tunnel: Tunnel, names: Sequence[str]) -> Tunnel:
    distinct = tuple(dict.fromkeys(names))
    return tunnel if distinct == tunnel.road_names else replace(tunnel, road=distinct if distinct[1:] else distinct[0])


def tunnel_line(project: Project, tunnel: Tunnel) -> Floats:
    """The tunnel's line in plan, along its first road. It has no points while the tunnel has no road."""
    road = next((road for road in project.roads if (road.name,) == tunnel.road_names[:1]), None)
    if road is None:
        return np.empty((0, 2))
    line, (start, end) = plan_line(road.points), tunnel.reach_on(road)
    along = chainages(line)
    return points_at(line, [start, *along[(along > start) & (along < end)], end])


def reach_abreast(project: Project, tunnel: Tunnel, road: Road) -> tuple[float, float]:
    """Where its start and its end lie on any road, in metres from that road's first point."""
    start, end = nearest_on_line(plan_line(road.points), tunnel_line(project, tunnel)[[0, -1]])[0].tolist()
    return start, end


def relaid(project: Project, tunnel: Tunnel, roads: Sequence[Road]) -> Tunnel | None:
    """A tunnel of the project on other roads, where it was on the ground. None where the first does not pass there."""
    moved = on_roads(tunnel, [road.name for road in roads])
    if any(road == roads[0] and road.name == tunnel.road_names[0] for road in project.roads):
        return moved
    return between(moved, roads[0], *reach_abreast(project, tunnel, roads[0]))


def between(tunnel: Tunnel, road: Road, start_m: float, end_m: float) -> Tunnel | None:
    """The tunnel between two places, in metres along its first road; None if that leaves it too short.

    Where the road runs the other way, the tunnel's ends and sides change places.
    """
    if end_m < start_m:
        opened, covers = (OTHER_SIDE[side] if side else None for side in (tunnel.open, tunnel.covers))
        turned = replace(tunnel, portals=_OTHER_END.get(tunnel.portals, tunnel.portals), open=opened, covers=covers)
        return between(turned, road, end_m, start_m)
    start_m, end_m = max(start_m, 0.0), min(end_m, plan_length(road.points))
    if end_m - start_m < SHORTEST_TUNNEL_M + 0.002:  # with room for the rounding
        return None
    return replace(tunnel, start=round(road.chainage + start_m, 3), end=round(road.chainage + end_m, 3))


def _shifted(tunnel: Tunnel, shifts: Mapping[str, float]) -> Tunnel:
    """A road's new first chainage must not move its tunnel."""
    if not tunnel.road_names or not (shift := shifts.get(tunnel.road_names[0])):
        return tunnel
    start, end = (None if one is None else round(one + shift, 6) for one in (tunnel.start, tunnel.end))
    return replace(tunnel, start=start, end=end)


def _widowed(project: Project, gone: Collection[str]) -> Iterator[Problem]:
    message = Phrase("has lost its other carriageway", "반대 방향 도로가 없어졌습니다")
    return (road.problem(message) for road in project.roads if road.opposite in gone)


def _with_buildings_named(project: Project, names: Mapping[str, str]) -> Project:
    moved = (replace(one, building=names[one.building]) if one.building in names else one for one in project.receivers)
    return project.with_objects("receivers", moved)
