"""A spatial index that finds which items lie near each of many points: a bounding volume hierarchy of circles.

Each item (a wall, a leg of a lane, a corner) is wrapped in a circle. The items are sorted along a Hilbert curve, which
keeps neighbours together, and every few in that order are wrapped in a larger circle, and so on up to a few dozen. A
search descends only into circles that touch its region, so it never looks at most of a town. Circles suit the purpose
because the regions are discs and wedges at any angle, and a circle is tested against either in a few products.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from engine.arrays import Floats, Indices, Mask, PlanPoints, order_of, sorted_pairs

_BRANCHES = 6  # circles inside each larger one
_TOP_CIRCLES = 24  # at most; every search tries all of these, which is quicker than descending to them
_Z_SLACK_M = 0.05
_CIRCLES_PER_STEP = 100_000  # keeps each step within the cache


class CircleTree:
    """The tree over a fixed set of items, each given by the centre and radius of a circle that holds it.

    It may return an item that proves to be too far, but never misses one, so callers follow it with an exact test. For
    speed it is held in single precision about its own centre, with the circles widened to cover the rounding.
    """

    def __init__(
        self, centres: PlanPoints, radii: Floats, numbers: Indices | None = None, lows: Floats | None = None
    ) -> None:
        """Items are reported by their `numbers`, which must rise, or else by their rows.

        `lows` is each one's least z.
        """
        self._origin = centres.mean() if len(centres) else 0j
        order = _hilbert_order(centres)
        centres, radii = centres[order] - self._origin, radii[order]
        lows = np.zeros((0, len(order))) if lows is None else lows[None, order] - _Z_SLACK_M
        self._items = order if numbers is None else numbers[order]
        self._slack = 1e-3 + 1e-6 * np.abs(centres).max(initial=0)
        self._levels: list[Floats] = []  # x, y, radius and perhaps z, each shaped (branches, nodes); the root first
        while len(centres) > _TOP_CIRCLES:
            spare = -len(centres) % _BRANCHES
            children = np.pad(centres, (0, spare), "edge").reshape(-1, _BRANCHES).T
            child_radii = np.pad(radii, (0, spare), constant_values=np.nan).reshape(-1, _BRANCHES).T
            child_lows = np.pad(lows, ((0, 0), (0, spare)), "edge").reshape(len(lows), children.shape[1], _BRANCHES)
            self._add_level(children, child_radii, child_lows.swapaxes(1, 2))  # a NaN radius touches nothing
            x, y = children.real, children.imag
            centres = (x.min(0) + x.max(0)) / 2 + 0.5j * (y.min(0) + y.max(0))
            radii, lows = np.nanmax(np.abs(children - centres) + child_radii, axis=0), child_lows.min(axis=2)
        self._add_level(centres[:, None], radii[:, None], lows[:, :, None])

    @classmethod
    def of_segments(
        cls, starts: PlanPoints, ends: PlanPoints, numbers: Indices | None = None, lows: Floats | None = None
    ) -> Self:
        return cls((starts + ends) / 2, np.abs(ends - starts) / 2, numbers, lows)

    def near(
        self,
        points: PlanPoints,
        reach: Floats | float,
        fences: Sequence[tuple[PlanPoints, Floats | float]] = (),
        roof: tuple[Floats, Floats] | None = None,
        in_order: bool = True,
    ) -> tuple[Indices, Indices]:
        """Pairs of (point, item) for the items that may come within `reach` of a point, sorted by point and item.

        `fences` narrow each point's disc to a wedge. A fence is a unit direction and a distance: an item must extend at
        least so far past the point in that direction. `roof` is a sloping plane that an item must reach under, given as
        its z at the point and its slope along the first fence.
        """
        local = points - self._origin
        rows = [local.real, local.imag, np.minimum(reach + 1e-6 * np.abs(local), 1e15)]
        for direction, distance in fences:
            rows += [direction.real, direction.imag, distance - 1e-6 * np.abs(local)]
        regions = np.array(rows + list(roof or ()), np.float32)
        point, node = np.arange(len(points)), np.zeros(len(points), np.int64)
        for level in self._levels:
            found_points, found_nodes = [point[:0]], [node[:0]]
            circles, step = level[: 3 + bool(roof)], _CIRCLES_PER_STEP // max(level.shape[1], 1)
            for start in range(0, len(point), step):
                some, nodes = point[start : start + step], node[start : start + step]
                if level is self._levels[0]:
                    touching = _touching(circles, regions[:, start : start + step])
                else:  # "wrap" is quicker than the default's check
                    touching = _touching(circles.take(nodes, 2, mode="wrap"), regions.take(some, 1, mode="wrap"))
                hits = touching.ravel().nonzero()[0]
                branch = hits // len(some)
                hits -= branch * len(some)
                found_points.append(some.take(hits))
                found_nodes.append(nodes.take(hits) * _BRANCHES + branch)
            point, node = np.concatenate(found_points), np.concatenate(found_nodes)
        item = self._items.take(node)
        return sorted_pairs(point, item) if in_order else (point, item)

    def _add_level(self, centres: PlanPoints, radii: Floats, lows: Floats) -> None:
        rows = [centres.real, centres.imag, radii + self._slack, *lows]
        self._levels.insert(0, np.array(rows, np.float32, order="C"))


def _touching(circles: Floats, regions: Floats) -> Mask:
    """Which circles touch their regions, shaped (branches, pairs).

    The rows of `regions` are x, y and reach; then east, north and distance for each fence; then perhaps the roof's two.
    """
    x, y, radius, *low = circles
    x, y = x - regions[0], y - regions[1]
    hit: Mask = x * x + y * y <= np.square(radius + regions[2])
    for row in range(3, len(regions) - 2, 3):
        east, north, distance = regions[row : row + 3]
        ahead = x * east
        ahead += y * north
        if row == 3 and low and len(regions) % 3:
            z, slope = regions[-2:]
            hit &= low[0] - z <= ahead * slope + radius * np.abs(slope)
        ahead += radius
        hit &= ahead >= distance
    return hit


def _hilbert_order(points: PlanPoints) -> Indices:
    """An order that keeps neighbours together: along Hilbert's curve."""
    if len(points) <= _TOP_CIRCLES:
        return np.arange(len(points))
    east, north = points.real - points.real.min(), points.imag - points.imag.min()
    scale = 4095 / max(east.max(), north.max(), 1.0)
    x, y, place = (east * scale).astype(np.int32), (north * scale).astype(np.int32), np.zeros(len(points), np.int32)
    for bit in reversed(range(12)):
        right, up = x >> bit & 1, y >> bit & 1
        place = place << 2 | (3 * right) ^ up
        flip = 4095 * (right & ~up)
        x, y = np.where(up, x, y ^ flip), np.where(up, y, x ^ flip)
    return order_of(place)
