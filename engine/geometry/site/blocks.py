"""Walls in groups, each of which a path has to go round as one."""

import numpy as np

from engine.arrays import Indices, PlanPoints, distinct, ranges, run_starts
from engine.geometry.primitives.plane import unit
from engine.geometry.site.walls import Walls

_MAX_CORNERS = 300  # a larger block is gone round by its convex hull
_MAX_HULL_CORNERS = 64


class Blocks:
    """Groups of walls with their corners, round which side paths are stretched. `of_wall` is each wall's group.

    Sound cannot pass between two buildings that touch, or between the legs of one barrier, so a path that meets one
    wall has to go round the whole group. Only real corners are kept, since every one is tried for every path.
    """

    def __init__(self, walls: Walls, of_wall: Indices) -> None:
        self.of_wall = of_wall
        self._walls = np.argsort(of_wall, kind="stable")
        self._wall_counts = np.bincount(of_wall)
        self._first_walls = np.cumsum(self._wall_counts) - self._wall_counts

        block, points = np.tile(of_wall, 2), np.concatenate([walls.start, walls.end])
        tops, direction = np.concatenate([walls.top, walls.top + walls.climb]), unit(walls.end - walls.start)
        order = np.lexsort((-tops, points.imag, points.real, block))
        first = np.flatnonzero((np.diff(block[order], prepend=-1) != 0) | (np.diff(points[order], prepend=0) != 0))
        bend = np.add.reduceat(np.concatenate([direction, -direction])[order], first) if len(first) else points
        order = order[first[np.abs(bend) > 1e-6]]  # a joint in a straight run is no corner
        kept = np.ones(len(order), bool)
        for own in np.split(np.arange(len(order)), run_starts(block[order])[1:]):
            if len(own) > _MAX_CORNERS:
                kept[np.delete(own, _outermost(points[order[own]]))] = False
        self.corners, self.corner_tops = points[order[kept]], tops[order[kept]]
        self._corner_counts = np.bincount(block[order[kept]], minlength=len(self._wall_counts))
        self._first_corners = np.cumsum(self._corner_counts) - self._corner_counts
        self.most_corners = int(self._corner_counts.max(initial=1))

    def met(self, path: Indices, wall: Indices) -> tuple[Indices, Indices]:
        """Pairs of (path, wall) as pairs of (path, block), each once."""
        keys = distinct(path << 32 | self.of_wall.take(wall))
        return keys >> 32, keys & 0xFFFFFFFF

    def corners_of(self, blocks: Indices) -> tuple[Indices, Indices]:
        """Pairs of (place in `blocks`, corner)."""
        return ranges(self._first_corners.take(blocks), self._corner_counts.take(blocks))

    def walls_of(self, blocks: Indices) -> tuple[Indices, Indices]:
        """Pairs of (place in `blocks`, wall)."""
        place, rank = ranges(self._first_walls.take(blocks), self._wall_counts.take(blocks))
        return place, self._walls.take(rank)


def _outermost(points: PlanPoints) -> Indices:
    """The corners of the convex hull, by Quickhull: the point farthest outside is added, up to a limit."""
    first = int(np.abs(points - points.mean()).argmax())
    hull = [first, int(np.abs(points - points[first]).argmax())]
    while len(hull) < _MAX_HULL_CORNERS:
        starts, ends = points[hull, None], points[np.roll(hull, -1), None]
        outside = ((points - starts) * (ends - starts).conj()).imag / -np.abs(ends - starts)
        side, point = np.unravel_index(outside.argmax(), outside.shape)
        if outside[side, point] < 0.01:
            break
        hull.insert(int(side) + 1, int(point))
    return np.array(hull)
