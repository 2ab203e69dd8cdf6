"""The upright edges that can cast the border of a shadow: outer corners, bends, ends, and steps in a barrier."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints
from engine.geometry.primitives.plane import TINY_M, left_of
from engine.geometry.primitives.polygons import Polygons
from engine.geometry.site.walls import Walls

_STEP_M = 0.1  # a smaller step in a barrier's top casts no border


@dataclass(frozen=True, eq=False)
class Corners(Columns):
    """Upright edges, as points in plan with the z of their tops. They only guide where lanes are cut (`shadows.py`)."""

    point: PlanPoints
    top: Floats
    one_wall: PlanPoints  # from the corner along each of its two walls; the same twice at a free end
    other_wall: PlanPoints

    @classmethod
    def of_posts(cls, points: PlanPoints) -> "Corners":
        """Corners that belong to no wall and are endlessly tall, so that a lane is always cut behind them."""
        return cls(points, np.full(len(points), np.inf), np.zeros_like(points), np.zeros_like(points))

    def on_outline(self, corner: Indices, sight: PlanPoints) -> Mask:
        """Whether each is on its obstacle's silhouette: both its walls lie on one side of the line of `sight`."""
        outline: Mask = (
            left_of(sight, self.one_wall.take(corner)) * left_of(sight, self.other_wall.take(corner)) > -1e-3
        )
        return outline


def corners_of(walls: Walls, footprints: Polygons) -> Corners:
    barriers, sides = walls.where(walls.is_barrier), walls.where(~walls.is_barrier)
    run, end_top = barriers.end - barriers.start, barriers.top + barriers.climb
    joined = (np.abs(np.roll(barriers.start, -1) - barriers.end) < TINY_M) & (
        np.abs(np.roll(barriers.top, -1) - end_top) < _STEP_M
    )
    starts = Corners(barriers.start, barriers.top, run, run).where(~np.roll(joined, 1))
    ends = Corners(barriers.end, end_top, -run, np.where(joined, np.roll(run, -1), -run))
    side = sides.end - sides.start
    outer = Corners(sides.end, sides.top, -side, side[footprints.following])
    ends = ends.where(~joined | (np.abs(left_of(ends.one_wall, ends.other_wall)) > 1e-4))
    return Corners.joined([starts, ends, outer.where(left_of(side, outer.other_wall) > 1e-4)])
