"""Barriers and buildings that touch, taken as one: what a path has to go round."""

import numpy as np

from engine.arrays import Indices, Plan, distinct, ranges
from engine.geometry.walls import Walls, touching_groups

_MAX_CORNERS = 32  # a larger block is gone round by this many corners of its convex hull


class Blocks:
    def __init__(self, walls: Walls) -> None:
        self.of_wall = touching_groups(walls)
        self._walls = np.argsort(self.of_wall, kind="stable")
        self._wall_counts = np.bincount(self.of_wall)
        self._first_walls = np.cumsum(self._wall_counts) - self._wall_counts

        block, points = np.tile(self.of_wall, 2), np.concatenate([walls.start, walls.end])
        tops = np.concatenate([walls.top, walls.top + walls.climb])
        order = np.lexsort((-tops, points.imag, points.real, block))
        order = order[(np.diff(block[order], prepend=-1) != 0) | (np.diff(points[order], prepend=0) != 0)]
        counts = np.bincount(block[order])
        kept = np.repeat(counts <= _MAX_CORNERS, counts)
        for first, count in np.stack([np.cumsum(counts) - counts, counts], axis=1)[counts > _MAX_CORNERS]:
            kept[first + _outermost(points[order[first : first + count]])] = True
        self.corners, self.corner_tops = points[order[kept]], tops[order[kept]]
        self._corner_counts = np.bincount(block[order[kept]])
        self._first_corners = np.cumsum(self._corner_counts) - self._corner_counts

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


def _outermost(points: Plan) -> Indices:
    """Corners of the convex hull, adding the one farthest outside it until none is, or there are enough."""
    first = int(np.abs(points - points.mean()).argmax())
    hull = [first, int(np.abs(points - points[first]).argmax())]
    while len(hull) < _MAX_CORNERS:
        starts, ends = points[hull, None], points[np.roll(hull, -1), None]
        outside = ((points - starts) * (ends - starts).conj()).imag / -np.abs(ends - starts)
        side, point = np.unravel_index(outside.argmax(), outside.shape)
        if outside[side, point] < 0.01:
            break
        hull.insert(int(side) + 1, int(point))
    return np.array(hull)
