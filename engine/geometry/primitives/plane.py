"""Plane geometry on arrays of complex numbers: a point or a vector in plan is x + iy.

One array then holds both coordinates, `abs` is a length, and a multiplication is a rotation. The idiom that recurs is
`vector * direction.conj()` with a unit direction. It turns the vector into that direction's frame, so that `.real` is
the part along the direction and `.imag` the part to its left. `1j * direction` points to the left.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, PlanPoints

TINY_M = 1e-7  # above the rounding of national-grid coordinates, below anything real


def plan_of(points: ArrayLike) -> PlanPoints:
    """Complex points from an array whose rows are x, y and perhaps z."""
    rows = np.asarray(points, np.float64)
    return complex_of(rows[..., 0], rows[..., 1]) if rows.size else np.zeros(0, complex)


def plan_of_points(points: Iterable[Sequence[float]]) -> PlanPoints:
    """Complex points from points as the model holds them, some with z and some without."""
    return np.array([complex(point[0], point[1]) for point in points], complex)


def complex_of(real: Floats, imag: Floats) -> PlanPoints:
    plan = np.empty(np.shape(real), complex)
    plan.real, plan.imag = real, imag
    return plan


def rows_of(plan: PlanPoints, z: Floats) -> Floats:
    """The reverse of `plan_of`: rows of x, y, z."""
    return np.stack([plan.real, plan.imag, z], axis=-1)


def plan_rows(plan: PlanPoints) -> Floats:
    """Rows of x and y alone."""
    return np.stack([plan.real, plan.imag], axis=-1)


def unit(vector: PlanPoints) -> PlanPoints:
    """Vectors scaled to length 1. A vector of no length stays zero."""
    direction: PlanPoints = vector * (1 / np.maximum(np.abs(vector), 1e-30))
    return direction


def left_of(direction: PlanPoints, vector: PlanPoints) -> Floats:
    """The cross product: positive where `vector` points to the left of `direction`."""
    return (vector * direction.conj()).imag


def nearest_fraction(point: PlanPoints, start: PlanPoints, end: PlanPoints) -> Floats:
    """How far along a segment, from 0 to 1, it comes nearest to a point."""
    run = end - start
    fraction: Floats = np.clip(((point - start) * run.conj()).real / np.maximum(np.abs(run) ** 2, 1e-30), 0, 1)
    return fraction


def distance_to_segment(point: PlanPoints, start: PlanPoints, end: PlanPoints) -> Floats:
    distance: Floats = np.abs(start + (end - start) * nearest_fraction(point, start, end) - point)
    return distance


def distance_between_segments(a: PlanPoints, b: PlanPoints, c: PlanPoints, d: PlanPoints) -> Floats:
    """The least distance between the segments ab and cd: 0 where they cross, and else that from one of the ends."""
    crossing = left_of(b - a, c - a) * left_of(b - a, d - a) < -TINY_M
    crossing &= left_of(d - c, a - c) * left_of(d - c, b - c) < -TINY_M
    ways = ((a, c, d), (b, c, d), (c, a, b), (d, a, b))
    return np.where(crossing, 0.0, np.minimum.reduce([distance_to_segment(*way) for way in ways]))


def mirrored(point: PlanPoints, on_line: PlanPoints, direction: PlanPoints) -> PlanPoints:
    """The mirror image of each point in the line through `on_line` with a unit `direction`."""
    image: PlanPoints = on_line + (point - on_line).conj() * direction * direction
    return image
