"""Polylines, as rows of x, y and perhaps z. Chainage is measured in plan."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Indices, PlanPoints, batches
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.primitives.plane import TINY_M, distance_to_segment, left_of, nearest_fraction, plan_of, unit

_LONGEST_MITRE = 4.0  # times the offset; a hairpin's would run far out
_PAIRS_PER_BATCH = 500_000  # of points and legs
_POINTS_PER_BATCH = 500
_FIRST_REACH_M = 50.0


def plan_line(points: Iterable[Sequence[float]]) -> Floats:
    """Rows of x and y, from points as the model holds them, some with z and some without."""
    return np.array([point[:2] for point in points], np.float64)


def mitres(line: PlanPoints) -> PlanPoints:
    """The step from each corner to the parallel line one metre to the left.

    At a bend it runs along the bisector and is longer than a metre, as in a mitred joint, so both legs stay parallel.
    """
    proper = np.flatnonzero(np.abs(np.diff(line)) > TINY_M)
    normals: PlanPoints = 1j * unit(np.diff(line).take(proper))
    following = np.searchsorted(proper, np.arange(len(line)))
    before, after = normals[np.maximum(following - 1, 0)], normals[np.minimum(following, len(proper) - 1)]
    bisector: PlanPoints = before + after
    steps: PlanPoints = unit(bisector) / np.maximum(np.abs(bisector) / 2, 1 / _LONGEST_MITRE)
    return steps


def offset_line(points: Floats, left_m: float) -> Floats:
    """The parallel line `left_m` to the left (negative for the right), mitred at the bends. Any z is kept."""
    line = plan_of(points)
    line = line + left_m * mitres(line)
    moved = np.array(points, np.float64)
    moved[:, 0], moved[:, 1] = line.real, line.imag
    return moved


def chainages(points: Floats) -> Floats:
    """The distance along the line from its first point to each of its points."""
    return distances_along(plan_of(points))


def distances_along(line: PlanPoints) -> Floats:
    """`chainages`, for a line of complex points."""
    return np.concatenate([[0.0], np.cumsum(np.abs(np.diff(line)))])


def points_at(points: Floats, wanted_chainages: ArrayLike) -> Floats:
    """The points at given chainages, with as many coordinates as the line has. Beyond an end, that end is given."""
    known, wanted = chainages(points), np.asarray(wanted_chainages, np.float64)
    return np.stack([np.interp(wanted, known, axis) for axis in np.asarray(points).T], axis=-1)


def midpoint(line: Floats) -> Floats:
    """The point half way along a line."""
    return points_at(line, chainages(line)[-1] / 2)


def nearest_on_line(points: Floats, xy: ArrayLike) -> tuple[Floats, Floats]:
    """The chainage nearest to each point, and the point's distance from there, positive to the left.

    Every point is tried against every leg, so this is for one line at a time. `xy` is shaped (..., 2).
    """
    line, point = plan_of(points), plan_of(xy)[..., None]
    runs = np.diff(line)
    fraction = nearest_fraction(point, line[:-1], line[1:])
    away = point - (line[:-1] + runs * fraction)
    leg = np.argmin(np.where(runs == 0, np.inf, np.abs(away)), axis=-1)[..., None]
    chainage = np.take_along_axis(chainages(points)[:-1] + fraction * np.abs(runs), leg, -1)
    offset = np.take_along_axis(np.copysign(np.abs(away), left_of(runs, away)), leg, -1)
    return chainage[..., 0], offset[..., 0]


def ways_to_line(line: Floats, points: Floats) -> Floats:
    """The step in plan from each point to the nearest point of the line, (n, 2)."""
    steps = batches(np.full(len(points), len(line)), _PAIRS_PER_BATCH)
    nearest = np.concatenate([nearest_on_line(line, points[step, :2])[0] for step in steps])
    ways: Floats = points_at(line, nearest)[:, :2] - points[:, :2]
    return ways


def nearest_segments(points: PlanPoints, starts: PlanPoints, ends: PlanPoints, within: float = np.inf) -> Indices:
    """The segment nearest to each point, or -1 if none is `within` that distance.

    The search widens by doubling, so that a town's receivers are not each tried against all its roads.
    """
    tree, nearest = CircleTree.of_segments(starts, ends), np.full(len(points), -1)
    for first in range(0, len(points) if len(starts) else 0, _POINTS_PER_BATCH):
        left, reach = np.arange(first, min(first + _POINTS_PER_BATCH, len(points))), 0.0
        while len(left) and reach < within:
            reach = min(2 * reach or _FIRST_REACH_M, within)
            point, near = tree.near(points[left], reach)
            apart = distance_to_segment(points[left[point]], starts[near], ends[near])
            order = np.argsort(apart)[: np.count_nonzero(apart <= reach)]
            found, closest = np.unique(point[order], return_index=True)
            nearest[left[found]] = near[order[closest]]
            left = left[nearest[left] < 0]
    return nearest
