"""What a vertical cut through the site meets, as plain arrays. Distances are from the cut's start; z is absolute."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Floats, Indices
from engine.geometry.primitives.lines import offset_line
from engine.geometry.primitives.plane import rows_of
from engine.geometry.site.bores import bores_of
from engine.geometry.site.ground import ground_of
from engine.geometry.site.placing import barrier_line, building_grounds, point_positions, road_centre_line, tube_floor
from engine.geometry.site.plan_lines import PlanLines, legs_of, line_legs, outline_legs, plan_positions, road_edge_legs
from engine.geometry.site.shells import shells_of, slot_width
from engine.model.coordinates import SAME_SPOT_M
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.model.settings import Area
from engine.model.sources import PointSource

POINT_REACH_M = 5.0  # receivers and point sources this near the cut are shown in it
_THICKNESS_M = 0.01  # to each side: a wall typed on the line of the cut lies in it
_MARGIN_M = 10.0


@dataclass(frozen=True)
class Cut:
    """The straight line in plan along which a section is taken."""

    start: tuple[float, float]
    end: tuple[float, float]

    @classmethod
    def at_x(cls, x: float, area: Area) -> Self:
        return cls((x, area.y[0]), (x, area.y[1]))

    @classmethod
    def at_y(cls, y: float, area: Area) -> Self:
        return cls((area.x[0], y), (area.x[1], y))

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def direction(self) -> Floats:
        return np.subtract(self.end, self.start) / self.length

    def in_own_axes(self, points: Floats) -> Floats:
        """Points with x and y replaced by the distance along the cut and the offset to its left."""
        (east, north), turned = self.direction, np.array(points, dtype=np.float64)
        x, y = turned[:, 0] - self.start[0], turned[:, 1] - self.start[1]
        turned[:, 0], turned[:, 1] = x * east + y * north, y * east - x * north
        return turned

    def points_at(self, distances: Floats) -> Floats:
        points: Floats = self.start + distances[:, None] * self.direction
        return points

    def meets(self, legs: PlanLines) -> bool:
        return bool(_in_cut(_turned(legs, self), self.length).owners.size)

    def moved(self, left_m: float) -> Self:
        east, north = self.direction.tolist()
        start, end = ((x - north * left_m, y + east * left_m) for x, y in (self.start, self.end))
        return type(self)(start, end)


@dataclass(frozen=True, eq=False)
class Intersections:
    """The parts of one kind of object that lie in a cut, a row each."""

    owners: Indices  # the object's place among its kind
    shapes: Floats


@dataclass(frozen=True, eq=False)
class Section:
    """A cross-section of the site, for drawing. The comments name the columns of each kind's `shapes`."""

    cut: Cut
    ground: Floats  # rows of distance, z
    buildings: Intersections  # from, to, ground z, roof z
    barriers: Intersections  # from, to, foot z at each, height; from = to, unless the wall runs along the cut
    roads: Intersections  # the surface: from, to, z at each
    lanes: Intersections  # the lanes' centre lines, likewise; the owners are roads
    receivers: Intersections  # distance, z
    point_sources: Intersections  # distance, z
    tunnels: Intersections  # from, to, floor z at each, height
    shells: PlanLines  # the walls and roofs of noise tunnels, without their openings; rows of distance, z
    bends: PlanLines  # the bent tops of barriers, from knee to tip, likewise

    def tunnel_lines(self) -> PlanLines:
        """Floors and roofs, and the walls or portals at which the cut enters and leaves each tunnel; and shells."""
        buried = ~np.isin(self.tunnels.owners, self.shells.owners)
        (start, end, near, far, height), owners = self.tunnels.shapes[buried].T, self.tunnels.owners[buried]
        runs_on = (np.abs(start[:, None] - end) < _THICKNESS_M) & (owners[:, None] == owners)
        drawn = np.concatenate([np.ones(2 * len(owners), bool), ~runs_on.any(axis=1), ~runs_on.any(axis=0)])
        starts = np.concatenate([[start, near], [start, near + height], [start, near], [end, far]], axis=1)
        ends = np.concatenate([[end, far], [end, far + height], [start, near + height], [end, far + height]], axis=1)
        return PlanLines.joined([PlanLines(starts.T, ends.T, np.tile(owners, 4)).where(drawn), self.shells])

    @property
    def z_range(self) -> tuple[float, float]:
        walls = np.concatenate([self.barriers.shapes, self.tunnels.shapes])
        parts = (self.ground[:, 1], self.buildings.shapes[:, 2:], walls[:, 2:4], walls[:, 2:4] + walls[:, 4:])
        objects = (self.roads.shapes[:, 2:], self.receivers.shapes[:, 1], self.point_sources.shapes[:, 1])
        heights = np.concatenate([part.ravel() for part in (*parts, *objects, self.bends.ends[:, 1])])
        return float(heights.min()), float(heights.max())


def section_of(project: Project, cut: Cut, reach_m: float = POINT_REACH_M) -> Section:
    distances, heights = ground_of(project).profile(np.array(cut.start), np.array(cut.end))
    roads, lanes = _roads(project, cut)
    return Section(
        cut,
        np.column_stack([distances, heights]),
        _buildings(project, cut),
        _barriers(project, cut),
        roads,
        lanes,
        _point_objects(project, project.receivers, cut, reach_m),
        _point_objects(project, project.point_sources, cut, reach_m),
        _tunnels(project, cut),
        _shells(project, cut),
        _bends(project, cut),
    )


def cut_to_nearest_road(project: Project, point: Sequence[float]) -> Cut | None:
    """From beyond the nearest road to a little behind the point. Without roads, the nearest point source serves."""
    legs, xy = line_legs(project.roads), np.array(point[:2], dtype=np.float64)
    if not project.roads:
        sources = plan_positions(project.point_sources)
        legs = PlanLines(sources, sources, np.arange(len(sources)))
    if not len(legs.owners):
        return None
    steps = legs.ends - legs.starts
    lengths = np.hypot(*steps.T)
    feet, gaps = legs.nearest(xy)
    leg = int(np.lexsort((-lengths, gaps))[0])
    if gaps[leg] > SAME_SPOT_M:
        outward = (xy - feet[leg]) / gaps[leg]
    else:
        outward = steps[leg, ::-1] * (1, -1) / lengths[leg] if lengths[leg] > SAME_SPOT_M else np.array([1.0, 0.0])
    half_width = project.roads[legs.owners[leg]].half_width if project.roads else 0.0
    margin = _MARGIN_M + 0.1 * gaps[leg]
    start = feet[leg] - outward * (half_width + margin)
    end = feet[leg] + outward * (max(gaps[leg], half_width) + margin)
    return Cut((float(start[0]), float(start[1])), (float(end[0]), float(end[1])))


def _point_objects(
    project: Project, objects: Sequence[Receiver | PointSource], cut: Cut, reach_m: float
) -> Intersections:
    along, aside = cut.in_own_axes(plan_positions(objects)).T
    near = np.flatnonzero((np.abs(aside) <= reach_m) & (along >= -SAME_SPOT_M) & (along <= cut.length + SAME_SPOT_M))
    heights = point_positions(project, [objects[index] for index in near.tolist()])[:, 2] if len(near) else np.empty(0)
    return Intersections(near, np.column_stack([along[near], heights]))


def _buildings(project: Project, cut: Cut) -> Intersections:
    legs = _turned(outline_legs(project.buildings), cut)
    legs = legs.where((legs.starts[:, 1] > 0) != (legs.ends[:, 1] > 0))  # half open, so each ring is met evenly
    shares = legs.starts[:, 1] / (legs.starts[:, 1] - legs.ends[:, 1])
    along = legs.starts[:, 0] + shares * (legs.ends[:, 0] - legs.starts[:, 0])
    order = np.lexsort((along, legs.owners))
    spans = along[order].reshape(-1, 2).clip(0, cut.length)
    inside = spans[:, 1] > spans[:, 0]
    owners = legs.owners[order][::2][inside]
    buildings = [project.buildings[owner] for owner in owners]
    grounds = building_grounds(project.with_objects("buildings", buildings)) if buildings else np.empty(0)
    roofs = grounds + [building.roof_height for building in buildings]
    return Intersections(owners, np.column_stack([spans[inside], grounds, roofs]))


def _barriers(project: Project, cut: Cut) -> Intersections:
    owners = np.unique(_in_cut(_turned(line_legs(project.barriers), cut), cut.length).owners)
    lines = [barrier_line(project, project.barriers[owner]) for owner in owners]
    feet = legs_of(zip(owners, (foot for foot, _ in lines), strict=True), 3)
    heights = np.concatenate([np.empty(0), *(leg_heights for _, leg_heights in lines)])
    legs = PlanLines(np.column_stack([feet.starts, heights]), np.column_stack([feet.ends, heights]), feet.owners)
    met = _in_cut(_turned(legs.where(heights > 0), cut), cut.length)
    return Intersections(met.owners, np.column_stack([_spans(met), met.starts[:, 3]]))


def _tunnels(project: Project, cut: Cut) -> Intersections:
    owners, shapes = [], []
    for bore in bores_of(project):
        floor = tube_floor(project, bore)
        right, left = (cut.in_own_axes(offset_line(floor, side * bore.width / 2)) for side in (-1, 1))
        for span in _surface(right, left, cut.length):
            owners.append(bore.tunnel)
            shapes.append([*span, bore.height])
    return Intersections(np.array(owners, np.intp), np.array(shapes).reshape(-1, 5))


def _shells(project: Project, cut: Cut) -> PlanLines:
    lines: list[tuple[int, Floats]] = []
    for shell in shells_of(project):
        half, slot = shell.width / 2, slot_width(project.tunnels[shell.tunnel], shell.width) / 2
        tops = {
            left: cut.in_own_axes(rows_of(shell.line(left), shell.z + shell.height))
            for left in (-half, -slot, slot, half)
        }
        for right, left in ((-half, -slot), (slot, half)):
            lines += [(shell.tunnel, span.reshape(2, 2).T) for span in _surface(tops[right], tops[left], cut.length)]
        for side in {-1, 1} - {shell.open_side}:
            met = _in_cut(legs_of([(0, tops[side * half])], 3), cut.length).starts[:, ::2]
            lines += [(shell.tunnel, np.array([top, top - (0, shell.height)])) for top in met]
    return legs_of(lines)


def _bends(project: Project, cut: Cut) -> PlanLines:
    lines: list[tuple[int, Floats]] = []
    for owner, barrier in enumerate(project.barriers):
        if barrier.overhang and barrier.is_bent:
            foot, heights = barrier_line(project, barrier)
            knee, tip = cut.in_own_axes(foot), cut.in_own_axes(offset_line(foot, barrier.overhang.left))
            near = (np.minimum(knee[:-1, 1], knee[1:, 1]) <= 0) & (np.maximum(knee[:-1, 1], knee[1:, 1]) >= 0)
            for leg in np.flatnonzero(near & (heights > 0) & (np.abs(np.diff(knee[:, 1])) > _THICKNESS_M)).tolist():
                ends = np.array([_where_cut(line[leg], line[leg + 1]) for line in (knee, tip)])
                ends[:, 1] = ends[0, 1] + heights[leg] + np.array([0, barrier.overhang.up])
                lines += [(owner, ends)] * bool(0 <= ends[0, 0] <= cut.length)
    return legs_of(lines)


def _where_cut(start: Floats, end: Floats) -> Floats:
    """Distance and z, on the line through two points in the cut's own axes."""
    point: Floats = start + (end - start) * start[1] / (start[1] - end[1] or 1)
    return point[::2]


def _roads(project: Project, cut: Cut) -> tuple[Intersections, Intersections]:
    edges = _turned(road_edge_legs(project.roads), cut)
    left = edges.owners[np.maximum(edges.starts[:, 1], edges.ends[:, 1]) >= 0]
    right = edges.owners[np.minimum(edges.starts[:, 1], edges.ends[:, 1]) <= 0]
    surfaces, lanes = [], []
    for owner in np.intersect1d(left, right):
        road = project.roads[owner]
        centre = road_centre_line(project, road)
        rims = [cut.in_own_axes(offset_line(centre, side * road.half_width)) for side in (-1, 1)]
        surfaces.append((owner, _surface(rims[0], rims[1], cut.length)))
        lanes += [(owner, offset_line(centre, offset)) for offset in road.lane_offsets]
    owners = np.array([owner for owner, spans in surfaces for _ in spans], dtype=np.intp)
    met = _in_cut(_turned(legs_of(lanes, 3), cut), cut.length)
    return Intersections(owners, np.concatenate([np.empty((0, 4)), *(spans for _, spans in surfaces)])), Intersections(
        met.owners, _spans(met)
    )


def _surface(right: Floats, left: Floats, length: float) -> Floats:
    """Where the cut enters and leaves each leg's quadrilateral, from a road's edges in the cut's own axes."""
    corners = np.stack([right[:-1], right[1:], left[1:], left[:-1]], axis=1)
    following = np.roll(corners, -1, axis=1)
    crossed = (corners[..., 1] > 0) != (following[..., 1] > 0)
    before, after = corners[crossed], following[crossed]
    met = before + (before[:, 1] / (before[:, 1] - after[:, 1]))[:, None] * (after - before)
    met[:, 1] = 0
    spans = _in_cut(PlanLines(met[::2], met[1::2], np.arange(len(met) // 2)), length)
    return _spans(spans)


def _turned(legs: PlanLines, cut: Cut) -> PlanLines:
    return PlanLines(cut.in_own_axes(legs.starts), cut.in_own_axes(legs.ends), legs.owners)


def _in_cut(legs: PlanLines, length: float) -> PlanLines:
    """Of legs in the cut's own axes: the whole of one that lies in the cut, and the point where one crosses it."""
    near, far = legs.starts[:, 1], legs.ends[:, 1]
    legs = legs.where((np.minimum(near, far) <= _THICKNESS_M) & (np.maximum(near, far) >= -_THICKNESS_M))
    near, far, steps = legs.starts[:, 1], legs.ends[:, 1], legs.ends - legs.starts
    lying = np.maximum(np.abs(near), np.abs(far)) <= _THICKNESS_M
    crossing = (near / np.where(lying, 1, near - far)).clip(0, 1)
    shares = np.where(lying[:, None], (0.0, 1.0), crossing[:, None])
    along = legs.starts[:, :1] + shares * steps[:, :1]
    shares += (along.clip(0, length) - along) / np.where(steps[:, :1] == 0, 1, steps[:, :1])
    starts, ends = (legs.starts + share[:, None] * steps for share in shares.T)
    return PlanLines(starts, ends, legs.owners).where((along.max(axis=1) >= 0) & (along.min(axis=1) <= length))


def _spans(legs: PlanLines) -> Floats:
    """Rows of from, to, z at each; with from <= to."""
    spans = np.column_stack([legs.starts[:, 0], legs.ends[:, 0], legs.starts[:, 2], legs.ends[:, 2]])
    return np.where(spans[:, :1] <= spans[:, 1:2], spans, spans[:, [1, 0, 3, 2]])
