"""The ground under paths: its height, and its softness."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, order_of, sum_by
from engine.geometry.paths import Paths

_SHORTEST_REGION_M = 0.001


@dataclass(frozen=True, eq=False)
class Strips(Columns):
    """Stretches that tile each path, in order, over each of which a quantity runs straight."""

    path: Indices
    start: Floats  # along the path
    end: Floats
    first: Floats  # the quantity at the start
    last: Floats

    def mean(self, start: Floats, end: Floats) -> Floats:
        """By length, between two distances along each path."""
        end = np.maximum(end, _SHORTEST_REGION_M)
        start = np.minimum(start, end - _SHORTEST_REGION_M)
        low, high = (np.clip(bound.take(self.path), self.start, self.end) for bound in (start, end))
        share = ((low + high) / 2 - self.start) / np.maximum(self.end - self.start, 1e-12)
        total = sum_by(self.path, (high - low) * (self.first + (self.last - self.first) * share), len(end))
        mean: Floats = total / np.maximum(sum_by(self.path, high - low, len(end)), 1e-12)
        return mean


def softness(paths: Paths) -> Strips:
    """G from the ground areas, whatever a receiver gives itself."""
    cover = paths.scene.cover
    found = paths.crossings(cover.index)
    behind = np.where(found.leftward, cover.right_g.take(found.edge), cover.left_g.take(found.edge))
    path, start, end, g = _tiled(paths, found.ray, found.distance, behind, paths.spots.g_here.take(paths.rays.spot))
    return Strips(path, start, end, g, g)


def clearance(paths: Paths) -> Strips:
    """The height of the line of sight above the ground; negative where the ground cuts it."""
    scene, rays, edges = paths.scene, paths.rays, paths.ground
    under_source = rays.source_z - paths.source_height
    if scene.ground.terrain is None:  # a road above its receiver's ground is a bank or a bridge, not a hill
        lowest = np.minimum(under_source, paths.spots.ground.take(rays.spot))
        under_source = np.where(paths.on_road, lowest, under_source)
    else:
        bridging = np.flatnonzero(scene.legs.on_bridge.take(rays.leg))
        under_source[bridging] = scene.ground.heights(rays.source.take(bridging))
    path, start, end, last = _tiled(paths, edges.path, edges.along, -edges.rise, paths.receiver_height)
    first = np.where(np.diff(path, prepend=-1) != 0, (rays.source_z - under_source).take(path), np.roll(last, 1))
    return Strips(path, start, end, first, last)


def region_factors(paths: Paths) -> tuple[Floats, Floats, Floats]:
    """Gs, Gm and Gr (ISO 9613-2, 7.3.1). A road's own surface is hard, and a receiver's own values come first."""
    spots, spot = paths.spots, paths.rays.spot
    if len(paths.scene.cover.index):
        strips, length = softness(paths), paths.rays.plan_length
        source_end = np.minimum(30 * paths.source_height, length)
        receiver_start = np.maximum(length - 30 * paths.receiver_height, 0)
        source, receiver = strips.mean(np.zeros(len(paths)), source_end), strips.mean(receiver_start, length)
        middle = strips.mean(source_end, receiver_start)
        given = spots.g_middle.take(spot), spots.g_receiver.take(spot)
        return source * ~paths.on_road, _unless_given(middle, given[0]), _unless_given(receiver, given[1])
    middle, receiver = _unless_given(spots.g_here, spots.g_middle), _unless_given(spots.g_here, spots.g_receiver)
    return spots.g_here.take(spot) * ~paths.on_road, middle.take(spot), receiver.take(spot)


def _unless_given(found: Floats, given: Floats) -> Floats:
    return np.where(np.isnan(given), found, given)


def _tiled(
    paths: Paths, path: Indices, along: Floats, values: Floats, at_receiver: Floats
) -> tuple[Indices, Floats, Floats, Floats]:
    """(path, start, end, value at the end) of the stretches that end at the given points and at each receiver."""
    lengths = paths.rays.plan_length
    path, end = np.concatenate([path, np.arange(len(paths))]), np.concatenate([along, lengths])
    order = order_of(path << 24 | (end / lengths.take(path) * (2**24 - 1)).astype(np.int64))
    path, end = path.take(order), end.take(order)
    start = np.where(np.diff(path, prepend=-1) != 0, 0.0, np.roll(end, 1))
    return path, start, end, np.concatenate([values, at_receiver]).take(order)
