"""The strips of ground that roads level, across their lanes and shoulders."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, PlanPoints, argmax_by
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.primitives.plane import TINY_M, unit
from engine.geometry.site.draping import Alignment

_STEP_M = 0.002  # the ground steps from the road's level to its own within this of the strip's edge


class Roadbeds:
    """A strip along each alignment, level from side to side and mitred at the bends.

    The step at its edge is upright, which a surface of heights cannot hold. It is given as two creases a few
    millimetres apart, one at the road's level and one at the terrain's.
    """

    def __init__(self, alignments: Sequence[Alignment], half_widths: Sequence[float]) -> None:
        self._roads = list(zip(alignments, half_widths, strict=True))
        sizes = np.array([len(road.corners) for road in alignments])
        firsts = np.cumsum(sizes) - sizes
        self._corners = np.concatenate([road.corners for road in alignments])
        self._mitres = np.concatenate([road.mitres for road in alignments])
        self._half_widths = np.repeat(half_widths, sizes)
        self._knots = np.concatenate([road.knots + first for road, first in zip(alignments, firsts, strict=True)])
        self._z = np.concatenate([road.z for road in alignments])
        self._legs = np.setdiff1d(np.flatnonzero(np.abs(np.diff(self._corners)) > TINY_M), firsts - 1)
        start, end = self._corners[self._legs], self._corners[self._legs + 1]
        mitre = np.maximum(np.abs(self._mitres[self._legs]), np.abs(self._mitres[self._legs + 1]))
        self._tree = CircleTree((start + end) / 2, np.abs(end - start) / 2 + mitre * self._half_widths[self._legs])

    def heights(self, points: PlanPoints) -> Floats:
        """The z of the road at each point, and NaN off the roads.

        Where strips overlap, the nearer centre line counts.
        """
        point, leg = self._tree.near(points, 0.0)
        leg = self._legs[leg]
        run = self._corners[leg + 1] - self._corners[leg]
        turn = unit(run).conj()
        local = (points[point] - self._corners[leg]) * turn
        begins = local.imag * (self._mitres[leg] * turn).real
        length = np.abs(run) + local.imag * (self._mitres[leg + 1] * turn).real - begins
        along = local.real - begins
        on_strip = (np.abs(local.imag) <= self._half_widths[leg]) & (along > -1e-4) & (along < length + 1e-4)
        knot = (leg + np.clip(along / np.maximum(length, TINY_M), 0, 1))[on_strip]
        nearest = argmax_by(point[on_strip], -np.abs(local.imag[on_strip]), len(points))
        return np.append(np.interp(knot, self._knots, self._z), np.nan)[nearest]

    def rims(self, outside: bool) -> list[PlanPoints]:
        """A closed line round each strip, just inside or just outside its edge."""
        rims = []
        for road, half_width in self._roads:
            reach = half_width + (_STEP_M if outside else -_STEP_M)
            left, right = road.plan(reach).copy(), road.plan(-reach).copy()
            for side in (left, right) if outside else ():
                side[[0, -1]] += _STEP_M * road.mitres[[0, -1]] * np.array([1j, -1j])
            rims.append(np.concatenate([left, right[::-1], left[:1]]))
        return rims
