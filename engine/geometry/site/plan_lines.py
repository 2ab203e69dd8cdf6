"""A site's objects as arrays of straight legs in plan, for plans and sections.

Each function remembers its last answers, so that an edit pays only for the kind of object that it touched.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import chain
from typing import Any, Self, TypeVar, cast

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.geometry.primitives.lines import chainages, offset_line, plan_line, points_at
from engine.geometry.primitives.plane import nearest_fraction, plan_of
from engine.geometry.site.bores import bores_of, tube_line
from engine.memo import Memo
from engine.model.coordinates import Points
from engine.model.ground import Contour, GroundArea
from engine.model.obstacles import Barrier, Building
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.model.sources import PointSource, Road
from engine.model.tunnels import Tunnel

_Function = TypeVar("_Function", bound=Callable[..., Any])
_REMEMBERED = 4


@dataclass(frozen=True, eq=False)
class PlanLines:
    """Straight legs as rows of coordinates. They are for pictures and checks; the calculation has its own tables."""

    starts: Floats  # (n, 2 or more)
    ends: Floats
    owners: Indices  # (n,) the object's place among its kind

    def where(self, chosen: Mask | Indices) -> Self:
        return type(self)(self.starts[chosen], self.ends[chosen], self.owners[chosen])

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, key) for part in parts]) for key in ("starts", "ends", "owners")))

    def nearest(self, xy: Floats) -> tuple[Floats, Floats]:
        """Each leg's point nearest to xy, and the distance. Points shaped (n, 1, 2) give a row each."""
        shares = nearest_fraction(plan_of(xy), plan_of(self.starts), plan_of(self.ends))
        feet = self.starts + shares[..., None] * (self.ends - self.starts)
        return feet, np.linalg.norm(xy - feet, axis=-1)


def remembering(function: _Function) -> _Function:
    """Keeps the last answers by the identity of the arguments: comparing large tuples is as slow as the work."""
    memo = Memo[object](_REMEMBERED)

    @wraps(function)
    def remembered(*arguments: object) -> object:
        key = tuple(map(id, arguments)), arguments  # holding them keeps their ids unique
        return memo.get(key, lambda: function(*arguments))

    return cast(_Function, remembered)


def legs_of(lines: Iterable[tuple[int, Points | Floats]], width: int = 2) -> PlanLines:
    """From (owner, points) pairs, with the first `width` coordinates. A lone point becomes a leg of no length."""
    owned = [(owner, line if len(line) > 1 else (line[0], line[0])) for owner, line in lines]
    counts = np.array([len(line) for _, line in owned], dtype=np.intp)
    numbers = chain.from_iterable(point[:width] for _, line in owned for point in line)
    points = np.fromiter(numbers, dtype=np.float64).reshape(-1, width)
    firsts = np.delete(np.arange(len(points)), np.cumsum(counts) - 1)
    owners = np.repeat(np.array([owner for owner, _ in owned], dtype=np.intp), counts - 1)
    return PlanLines(points[firsts], points[firsts + 1], owners)


@remembering
def line_legs(objects: Sequence[Road | Barrier | Contour]) -> PlanLines:
    return legs_of(enumerate(line.points for line in objects))


@remembering
def outline_legs(objects: Sequence[Building | GroundArea]) -> PlanLines:
    """Closed rings, holes included."""
    return legs_of(
        (owner, (*ring, ring[0])) for owner, shape in enumerate(objects) for ring in (shape.outline, *shape.holes)
    )


@remembering
def wall_legs(barriers: Sequence[Barrier]) -> PlanLines:
    """Without the gaps, and with the tips of bent tops."""
    heights = np.fromiter(chain.from_iterable(barrier.leg_heights for barrier in barriers), dtype=np.float64)
    parts = [line_legs(barriers).where(heights > 0)]
    for owner, barrier in enumerate(barriers):
        if barrier.overhang and barrier.overhang.out:
            tip = offset_line(plan_line(barrier.points), barrier.overhang.left)
            parts.append(legs_of([(owner, tip)]).where(np.array(barrier.leg_heights) > 0))
    return PlanLines.joined(parts)


@remembering
def road_edge_legs(roads: Sequence[Road]) -> PlanLines:
    """The outer edges, and those of the median."""
    return _beside(roads, lambda road: {side * half for side in (-1, 1) for half in _edge_offsets(road)})


@remembering
def lane_marking_legs(roads: Sequence[Road]) -> PlanLines:
    """The lines between neighbouring lanes of one carriageway."""
    return _beside(roads, _marking_offsets)


@remembering
def tunnel_outlines(roads: tuple[Road, ...], tunnels: tuple[Tunnel, ...]) -> list[tuple[int, Floats]]:
    """A closed ring round each tube, with its tunnel's place."""
    rings: list[tuple[int, Floats]] = []
    for bore in bores_of(Project(roads=roads, tunnels=tunnels)):
        left, right = (offset_line(tube_line(roads[bore.road], bore), side * bore.width / 2) for side in (1, -1))
        rings.append((bore.tunnel, np.vstack([left, right[::-1], left[:1]])))
    return rings


@remembering
def tunnel_legs(roads: tuple[Road, ...], tunnels: tuple[Tunnel, ...]) -> PlanLines:
    return legs_of(tunnel_outlines(roads, tunnels))


@remembering
def quiet_legs(roads: Sequence[Road]) -> PlanLines:
    """The centre line of each stretch of quiet pavement, and a line across the road at either end of it."""
    lines: list[tuple[int, Floats]] = []
    for owner, road in enumerate(roads):
        for stretch in road.quiet_stretches:
            centre = plan_line(road.points)
            along = chainages(centre)
            start, end = np.clip(np.subtract(stretch.reach, road.chainage), 0, along[-1])
            if end - start > 1:
                line = points_at(centre, [start, *along[(along > start) & (along < end)], end])
                sides = np.array([offset_line(line, side * road.half_width) for side in (-1, 1)])
                lines += [(owner, line), (owner, sides[:, 0]), (owner, sides[:, -1])]
    return legs_of(lines)


@remembering
def plan_positions(objects: Sequence[Receiver | PointSource]) -> Floats:
    """(n, 2)"""
    return np.array([one.position[:2] for one in objects], dtype=np.float64).reshape(-1, 2)


def _edge_offsets(road: Road) -> tuple[float, ...]:
    return (road.half_width, road.median / 2) if road.median else (road.half_width,)


def _marking_offsets(road: Road) -> Iterable[float]:
    offsets = [offset + road.width / 2 for offset in road.lane_offsets[:-1]]
    if road.median:
        del offsets[road.lanes // 2 - 1]
    return offsets


def _beside(roads: Sequence[Road], offsets: Callable[[Road], Iterable[float]]) -> PlanLines:
    centres = (plan_line(road.points) for road in roads)
    return legs_of(
        (owner, offset_line(centre, offset).tolist())
        for owner, (road, centre) in enumerate(zip(roads, centres, strict=True))
        for offset in offsets(road)
    )
