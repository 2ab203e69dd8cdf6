"""A tree of bounding circles: finds the items that may lie in each of many regions."""

from collections.abc import Callable
from typing import Self

import numpy as np

from engine.arrays import Floats, Indices, Mask, Plan

Touches = Callable[[Indices, Plan, Floats], Mask]  # (n regions, centres (k, n), radii (k, n)) -> (k, n)

_BRANCHES = 8
_NODES_PER_STEP = 4096  # keeps each step within the cache


class CircleTree:
    def __init__(self, centres: Plan, radii: Floats) -> None:
        self._items = _z_order(centres)
        centres, radii = centres[self._items], radii[self._items] + 1e-6
        self._levels: list[tuple[Plan, Floats]] = []  # (branches, nodes), the root first
        while len(centres) > _BRANCHES:
            spare = -len(centres) % _BRANCHES
            children = np.pad(centres, (0, spare), "edge").reshape(-1, _BRANCHES).T.copy()
            child_radii = np.pad(radii, (0, spare), constant_values=np.nan).reshape(-1, _BRANCHES).T.copy()
            self._levels.insert(0, (children, child_radii))  # a NaN radius touches nothing
            x, y = children.real, children.imag
            centres = (x.min(0) + x.max(0)) / 2 + 0.5j * (y.min(0) + y.max(0))
            radii = np.nanmax(np.abs(children - centres) + child_radii, axis=0)
        self._levels.insert(0, (centres[:, None], radii[:, None]))

    @classmethod
    def of_segments(cls, starts: Plan, ends: Plan) -> Self:
        return cls((starts + ends) / 2, np.abs(ends - starts) / 2)

    def search(self, regions: Indices, touches: Touches) -> tuple[Indices, Indices]:
        """Pairs of (region, item), in no order."""
        nodes = np.zeros(len(regions), np.int64)
        for centres, radii in self._levels:
            found_regions, found_nodes = [regions[:0]], [nodes[:0]]
            for start in range(0, len(regions), _NODES_PER_STEP):
                region, node = regions[start : start + _NODES_PER_STEP], nodes[start : start + _NODES_PER_STEP]
                hits = np.flatnonzero(touches(region, centres.take(node, axis=1), radii.take(node, axis=1)))
                branch = hits // len(node)
                row = hits - branch * len(node)
                found_regions.append(region.take(row))
                found_nodes.append(node.take(row) * _BRANCHES + branch)
            regions, nodes = np.concatenate(found_regions), np.concatenate(found_nodes)
        return regions, self._items.take(nodes)

    def near(self, points: Plan, reach: Floats | float) -> tuple[Indices, Indices]:
        """Pairs of (point, item) for the items that may come within reach of a point."""
        reaches = np.broadcast_to(reach, points.shape)
        return self.search(
            np.arange(len(points)),
            lambda point, centres, radii: np.abs(centres - points.take(point)) <= radii + reaches[point],
        )


def _z_order(points: Plan) -> Indices:
    """An order that keeps neighbours together."""
    if len(points) <= _BRANCHES:
        return np.arange(len(points))
    x, y = points.real - points.real.min(), points.imag - points.imag.min()
    scale = 65535 / max(x.max(), y.max(), 1.0)
    return np.argsort(_spread_bits(x * scale) | _spread_bits(y * scale) << 1, kind="stable")


def _spread_bits(values: Floats) -> Indices:
    bits = values.astype(np.int64)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    return bits
