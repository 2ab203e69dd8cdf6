"""A road as two, one after the other, so that each stretch can have its own lanes and traffic."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from engine.arrays import Floats
from engine.errors import Problem, refuse
from engine.geometry.primitives.lines import chainages, midpoint, nearest_on_line, plan_line, points_at
from engine.geometry.site.placing import road_centre_line
from engine.language import Phrase
from engine.model.coordinates import Point, Position, plan_length
from engine.model.fields import Text
from engine.model.objects import free_names
from engine.model.project import Project
from engine.model.records import Record
from engine.model.sources import Road
from engine.model.tunnels import Tunnel
from engine.studies.chainage import Chainage, chainage_text, read_chainage
from engine.studies.editing.quiet import paved_as
from engine.studies.editing.references import between, paired, relaid, tunnel_line, with_roads_named
from engine.studies.generators.generated import DECIMALS, Generated, check_free, named

_SHORTEST_M = 0.5
_ON_A_CORNER_M = 0.01

Halves = tuple[Road, Road]

_AT = Chainage("At chainage", "분할 측점", help=Phrase("Such as 1+240, or 1240 in metres.", "예: 1+240 또는 1240."))
_POINT = Position(
    "Or abreast of",
    "또는 기준점",
    most=2,
    help=Phrase("The road is split where it is nearest to this point.", "이 점에 가장 가까운 곳에서 나눕니다."),
)


@dataclass(frozen=True, kw_only=True)
class CutRoad(Record):
    road: Annotated[str, Text("Road", "도로")]
    at: Annotated[str, _AT] = ""
    point: Annotated[Point | None, _POINT] = None
    first_name: Annotated[str, Text("Name of the first part", "앞 구간 이름")] = ""
    second_name: Annotated[str, Text("Name of the second part", "뒤 구간 이름")] = ""

    def conflicts(self) -> Iterator[Problem]:
        if bool(self.at) == bool(self.point):
            yield Problem(Phrase("give either a chainage or a point", "측점과 기준점 중 하나만 입력하세요"), ("at",))


def cut_road(project: Project, options: CutRoad) -> Generated:
    """Chainage runs on through the cut. The other carriageway is cut abreast, and so is a tunnel there."""
    road: Road = named(project, "roads", options.road, "road")
    along_m = _along(road, options)
    spot = points_at(plan_line(road.points), along_m)
    taken = {one.name for one in project.roads} | {options.first_name, options.second_name}
    spare = free_names(f"{road.name[:190]}-", taken)
    names = options.first_name or next(spare), options.second_name or next(spare)
    check_free(project, names, [road], "second_name")
    halves = {road.name: _halves(project, road, along_m, names)}
    opposite = next((one for one in project.roads if one.name == road.opposite != road.name), None)
    if opposite and _is_inside(opposite, abreast_m := float(nearest_on_line(plan_line(opposite.points), spot)[0])):
        spare = free_names(f"{opposite.name[:190]}-", taken | set(names))
        halves[opposite.name] = _halves(project, opposite, abreast_m, (next(spare), next(spare)))
    roads = [part for one in project.roads for part in halves.get(one.name, (one,))]
    tunnels = [part for tunnel in project.tunnels for part in _tunnel_parts(project, tunnel, halves, spot)]
    cut = project.with_objects("roads", roads).with_objects("tunnels", ()).adding(tunnels)
    kept = {part.name for part in halves[road.name]}
    cut = with_roads_named(cut, {name: parts[0].name for name, parts in halves.items() if name not in kept})
    for other in halves.get(opposite.name, (opposite,)) if opposite else ():
        cut = paired(cut, _nearest(halves[road.name], midpoint(plan_line(other.points))).name, other.name)
    made = [part.name for parts in reversed(halves.values()) for part in parts]
    return Generated(cut, tuple(named(cut, "roads", name, "road") for name in made), replaced=len(halves))


def _along(road: Road, options: CutRoad) -> float:
    if options.point:
        along_m = float(nearest_on_line(plan_line(road.points), options.point)[0])
    else:
        along_m = read_chainage(options.at) - road.chainage
    if not _is_inside(road, along_m):
        message = Phrase(
            "must lie between the road's ends, {first} and {last}",
            "도로의 양 끝({first}, {last}) 사이여야 합니다",
            first=chainage_text(road.chainage),
            last=chainage_text(road.chainage + plan_length(road.points)),
        )
        raise refuse(message, "point" if options.point else "at")
    return along_m


def _is_inside(road: Road, along_m: float) -> bool:
    return _SHORTEST_M <= along_m <= plan_length(road.points) - _SHORTEST_M


def _halves(project: Project, road: Road, along_m: float, names: tuple[str, str]) -> Halves:
    """The new point has a z unless the road lies on the ground there, so the road stays where it was."""
    along = chainages(plan_line(road.points))
    before, after = int((along < along_m - _ON_A_CORNER_M).sum()), int((along <= along_m + _ON_A_CORNER_M).sum())
    if before < after:
        joint, along_m = road.points[before], float(along[before])
    else:
        draped = all(len(point) == 2 for point in road.points[before - 1 : after + 1])
        line = (
            plan_line(road.points)
            if draped and not (road.bridge and project.contours)
            else road_centre_line(project, road)
        )
        joint = tuple(points_at(line, along_m).round(DECIMALS).tolist())
    first = replace(road, name=names[0], opposite="", points=(*road.points[:before], joint))
    chainage = round(road.chainage + along_m, DECIMALS)
    second = replace(first, name=names[1], points=(joint, *road.points[after:]), chainage=chainage)
    return paved_as(first, [road]), paved_as(second, [road])


def _tunnel_parts(project: Project, tunnel: Tunnel, halves: Mapping[str, Halves], spot: Floats) -> Iterator[Tunnel]:
    """The tunnel on the cut roads: in two parts if the cut lies inside it. They abut, and so act as one tube."""
    if halves.keys().isdisjoint(tunnel.road_names):
        yield tunnel
        return
    roads = {road.name: road for road in project.roads}
    first = roads[tunnel.road_names[0]]
    (start, end), cut_m = tunnel.reach_on(first), float(nearest_on_line(plan_line(first.points), spot)[0])
    entry = replace(tunnel, portals="both" if tunnel.portals in ("both", "start") else "end")
    rest = replace(tunnel, portals="both" if tunnel.portals in ("both", "end") else "start")
    parts = [between(entry, first, start, cut_m), between(rest, first, cut_m, end)] if start < cut_m < end else []
    for part in filter(None, parts) if parts and all(parts) else [between(tunnel, first, start, end) or tunnel]:
        middle = midpoint(tunnel_line(project, part))
        under = [_nearest(halves[name], middle) if name in halves else roads[name] for name in part.road_names]
        if moved := relaid(project, part, under):
            yield moved


def _nearest(halves: Halves, point: Floats) -> Road:
    return min(halves, key=lambda road: float(np.abs(nearest_on_line(plan_line(road.points), point)[1])))
