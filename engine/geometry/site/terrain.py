"""The natural ground: a triangulation of the contours that keeps each contour as an edge."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Indices, Mask, PlanPoints, batches, run_starts
from engine.errors import require
from engine.geometry.primitives.edge_index import EdgeIndex, refuse_tangle, split_at
from engine.geometry.primitives.plane import left_of, nearest_fraction, plan_of, plan_rows
from engine.geometry.site.creases import Creases
from engine.geometry.site.triangulation import conforming_mesh, without_slivers
from engine.model.ground import Contour

_SAME_SLOPE = 1e-7


class Terrain:
    """The ground as a triangulated irregular network (TIN) through the points of the contours and spot heights.

    Each triangle is a plane. Because the contours are edges of the triangles, the surface passes through them exactly,
    and a crest that was drawn stays sharp, as a grid of heights would not keep it. `creases` holds only the edges at
    which the slope changes, so level ground costs a path nothing. Beyond the contours, the ground has the height of the
    nearest point of their rim.
    """

    def __init__(self, contours: Sequence[Contour]) -> None:
        require("site", "scipy")
        self.lines = lines = _lines_of(contours)
        self._origin = lines.start[0]
        mesh = conforming_mesh(lines, self._origin)
        self._triangles, self._corners, self._z, self._owners = mesh.triangles, mesh.corners, mesh.z, mesh.owners
        if self._triangles is None:  # the contours lie on one line
            self.creases = self._rim = lines
        else:
            self._slopes = self._triangle_slopes()
            self._kept = np.append(without_slivers(mesh), False)
            self.creases, self._rim = self._edges()
        self.index = EdgeIndex(self.creases.start, self.creases.end)

    def covers(self, points: PlanPoints) -> Mask:
        """Whether each point lies within the contours' rim."""
        return self._triangle_at(points) >= 0

    def heights(self, points: PlanPoints) -> Floats:
        """The z of the ground at each point."""
        triangle = self._triangle_at(points)
        z, inside = np.empty(len(points)), triangle >= 0
        if inside.any():
            corner = self._triangles.simplices[triangle[inside], 0]
            away = points[inside] - self._corners[corner]
            z[inside] = self._z[corner] + (away * self._slopes[triangle[inside]].conj()).real
        outside, rim = np.flatnonzero(~inside), self._rim
        for step in batches(np.full(len(outside), len(rim)), 200_000):
            beyond = points[outside[step], None]
            fraction = nearest_fraction(beyond, rim.start, rim.end)
            nearest = np.abs(rim.start + (rim.end - rim.start) * fraction - beyond).argmin(axis=1)
            z[outside[step]] = rim.z_at(nearest, fraction[np.arange(len(nearest)), nearest])
        return z

    def ties(self) -> tuple[Creases, Indices]:
        """The edges that run from one contour to another, each both ways, and the contour at the end of each."""
        corners = np.zeros((0, 3), np.int64) if self._triangles is None else self._triangles.simplices[self._kept[:-1]]
        one, other = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
        apart = self._owners[one] != self._owners[other]
        start, end = np.concatenate([one[apart], other[apart]]), np.concatenate([other[apart], one[apart]])
        return self._between(start, end), self._owners[end]

    def _between(self, start: Indices, end: Indices) -> Creases:
        return Creases(self._corners[start], self._corners[end], self._z[start], self._z[end], self._owners[start])

    def _triangle_at(self, points: PlanPoints) -> Indices:
        if self._triangles is None or not len(points):
            return np.full(len(points), -1)
        found: Indices = self._triangles.find_simplex(plan_rows(points - self._origin), tol=1e-9)
        return np.where(self._kept[found], found, -1)

    def _triangle_slopes(self) -> PlanPoints:
        """The gradient of each triangle, as a vector."""
        corners, z = self._corners[self._triangles.simplices.T], self._z[self._triangles.simplices.T]
        first, second = corners[1] - corners[0], corners[2] - corners[0]
        area = left_of(first, second)
        slopes: PlanPoints = (
            1j * (first * (z[2] - z[0]) - second * (z[1] - z[0])) / np.where(abs(area) < 1e-9, np.inf, area)
        )
        return slopes

    def _edges(self) -> tuple[Creases, Creases]:
        """The edges where the slope changes, and those of the rim."""
        simplices, neighbour = self._triangles.simplices, self._triangles.neighbors.ravel()
        triangle = np.repeat(np.arange(len(simplices)), 3)
        start, end = np.roll(simplices, -1, axis=1).ravel(), np.roll(simplices, -2, axis=1).ravel()
        edges, kept, on_rim = self._between(start, end), self._kept[triangle], ~self._kept[neighbour]
        bends = (neighbour > triangle) & (np.abs(self._slopes[triangle] - self._slopes[neighbour]) > _SAME_SLOPE)
        return edges.where(kept & (bends | on_rim)), edges.where(kept & on_rim)


def _lines_of(contours: Sequence[Contour]) -> Creases:
    """The legs of the contours, cut where they meet; a spot height is a leg of no length."""
    points = np.array([point for contour in contours for point in contour.points], np.float64)
    sizes = np.array([len(contour.points) for contour in contours])
    owner, plan, z = np.repeat(np.arange(len(contours)), sizes), plan_of(points), points[:, 2]
    legs = Creases(plan[:-1], plan[1:], z[:-1], z[1:], owner[1:]).where(owner[:-1] == owner[1:])
    index = EdgeIndex(legs.start, legs.end)
    refuse_tangle(index, "contours")
    legs = legs.parts(split_at(index, legs.start, legs.end))
    return Creases.joined([legs, Creases(plan, plan, z, z, owner).take(run_starts(owner))])
