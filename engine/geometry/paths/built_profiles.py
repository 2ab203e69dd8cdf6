"""The ground under paths as it is built on: a roof takes the ground's place, and roofs and roads are hard."""

from itertools import pairwise

import numpy as np

from engine.arrays import Floats, Indices, Mask, ranges, sum_by
from engine.geometry.paths.paths import Edges, Paths
from engine.geometry.paths.profiles import Strips, from_previous, place_along
from engine.geometry.primitives.plane import left_of, unit

_SHORTEST_M = 1e-4  # a shorter strip has no slope worth the name
_LEAST_BEND = 1e-3  # of the slope


def roofs(paths: Paths) -> Strips:
    """The line of sight's height above each roof that a path passes over or under. These strips may overlap.

    The crossings of each building's walls are put in order. The way from one to the next is under the roof if the one
    leads in or the next leads out; unlike counting them, that also holds through a corner, where two walls are crossed.
    """
    scene, lengths = paths.scene, paths.rays.plan_length
    edges = paths.walls.where(scene.walls.building.take(paths.walls.number) >= 0)
    leaves = ~_enters(paths, edges)
    pair = edges.path * len(scene.buildings.roofs) + scene.walls.building.take(edges.number)
    order = np.argsort(pair << 24 | (edges.along / lengths.take(edges.path) * (2**24 - 4)).astype(int) + 2 * leaves)
    pair, leaves, along = pair.take(order), leaves.take(order), edges.along.take(order)
    path = edges.path.take(order)
    opening, closing = np.diff(pair, prepend=-1) != 0, np.diff(pair, append=-1) != 0
    after = np.flatnonzero(~leaves | (~closing & np.roll(leaves, -1)))
    before = np.flatnonzero(opening & leaves)  # the source is over the roof
    onward = np.where(closing, lengths.take(path), np.roll(along, -1))
    wholly = _over_one_roof(paths, pair)
    pair = np.concatenate([pair.take(after), pair.take(before), wholly])
    path, building = np.divmod(pair, max(len(scene.buildings.roofs), 1))
    start = np.concatenate([along.take(after), np.zeros(len(before) + len(wholly))])
    end = np.concatenate([onward.take(after), along.take(before), lengths.take(path[len(after) + len(before) :])])
    roof, end = scene.buildings.roofs.take(building), np.maximum(end, start)
    return Strips(path, start, end, paths.sight_z(path, start) - roof, paths.sight_z(path, end) - roof)


def _enters(paths: Paths, edges: Edges) -> Mask:
    """A building's inside is to the left of its walls."""
    runs = np.concatenate([end - start for start, end in pairwise(paths.corners)])
    leg, walls = paths.leg_at(edges.path, edges.along), paths.scene.walls
    entering: Mask = left_of((walls.end - walls.start).take(edges.number), runs.take(leg * len(paths) + edges.path)) > 0
    return entering


def _over_one_roof(paths: Paths, crossed: Indices) -> Indices:
    """The pairs of path and building, numbered as in `roofs`, where a point source's path never leaves its roof."""
    buildings, path = paths.scene.buildings, np.flatnonzero(~paths.on_road)
    if not len(path) or not len(buildings.roofs):
        return path[:0]
    building = buildings.tallest_at(paths.rays.source.take(path))[0]
    return np.setdiff1d((path * len(buildings.roofs) + building)[building >= 0], crossed)


def paving(paths: Paths, to_left: Floats, to_right: Floats) -> Strips:
    """G = 0 from each source to the edge of its road, which is taken to run straight on for as long as it lasts.

    `to_left` and `to_right` are how far those edges are from each road's source lines.
    """
    legs, rays = paths.scene.legs, paths.rays
    run = (paths.reflections[0].point if paths.reflections else paths.receiver) - rays.source
    heading = unit(run) * unit(legs.end - legs.start).take(rays.leg).conj()
    heading[paths.from_portal] *= 1j  # those legs lie across their road
    line, sizes = legs.line.take(rays.leg), np.abs(legs.end - legs.start) * legs.in_the_clear
    left, right = (np.append(widths, 0).take(line, mode="clip") for widths in (to_left, to_right))
    whole = sum_by(legs.line, sizes, 0)
    passed = np.cumsum(sizes) - sizes - (np.cumsum(whole) - whole).take(legs.line)
    behind = passed.take(rays.leg) + np.abs(rays.source - legs.start.take(rays.leg))
    behind[paths.from_portal] = 0
    to_edge = np.where(heading.imag > 0, left, right) / np.maximum(np.abs(heading.imag), 1e-9)
    to_end = np.where(heading.real > 0, whole.take(line) - behind, behind) / np.maximum(np.abs(heading.real), 1e-9)
    end, zeros = np.min([to_edge, to_end, np.abs(run), rays.plan_length], axis=0), np.zeros(len(paths))
    end[paths.from_shell] = 0
    return Strips(np.arange(len(paths)), zeros, end, zeros, zeros).where(end > 0)


def covered(paths: Paths, strips: Strips, covers: Strips) -> Strips:
    """A quantity that tiles the paths, lowered to that of the covers wherever there are any.

    The strips are cut at both ends of every cover, and each part takes the least of the values that lie over it.
    """
    if not len(covers):
        return strips
    count = len(covers)
    path = np.concatenate([covers.path, covers.path, strips.path])
    end = np.concatenate([covers.start, covers.end, strips.end])
    order = np.argsort(place_along(paths.rays.plan_length, path, end), kind="stable")
    path, end, own = path.take(order), end.take(order), order >= 2 * count
    start = from_previous(path, end)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    cover, part = ranges(rank[:count] + 1, rank[count : 2 * count] - rank[:count])
    values = _values(strips, np.cumsum(own) - own, start, end)
    for value, lower in zip(values, _values(covers, cover, start.take(part), end.take(part)), strict=True):
        np.minimum.at(value, part, lower)
    return Strips(path, start, end, *values).where(end > start)


def _values(strips: Strips, strip: Indices, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    slope = ((strips.last - strips.first) / np.maximum(strips.end - strips.start, 1e-9)).take(strip)
    first = strips.first.take(strip) + slope * (start - strips.start.take(strip))
    return first, first + slope * (end - start)


def convex_bends(clearance: Strips) -> Edges:
    """The points at which the ground, or a roof, bends downward: the only ones that can diffract.

    They are found from the line of sight's `clearance` above it, and have no edge numbers.
    """
    strips = clearance.where(clearance.end - clearance.start > _SHORTEST_M)
    slope = (strips.last - strips.first) / (strips.end - strips.start)
    bends = strips.take(np.flatnonzero((np.diff(slope) > _LEAST_BEND) & (np.diff(strips.path) == 0)))
    return Edges(bends.path, bends.end, -bends.last, np.full(len(bends), -1))
