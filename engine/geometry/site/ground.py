"""The ground of a project: its terrain, levelled under the roads. Without contours it is level at 0."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Mask, PlanPoints
from engine.geometry.primitives.edge_index import EdgeIndex, split_at
from engine.geometry.primitives.plane import plan_of
from engine.geometry.site.bores import Bore, buried_bores
from engine.geometry.site.creases import Creases
from engine.geometry.site.draping import Alignment, drape, drape_all
from engine.geometry.site.roadbeds import Roadbeds
from engine.geometry.site.terrain import Terrain
from engine.geometry.site.tunnelling import tunnelled, within
from engine.memo import Memo
from engine.model.project import Project
from engine.model.sources import SHOULDER_M, Road

_APRON_M = 0.5

_terrains = Memo[Terrain]()


class Ground:
    """The surface that paths run over: the natural terrain, with a level strip under each road that is not a bridge.

    Contours seldom show a road's own bank or cutting. So the strip is set to the road's level, and the ground steps to
    its natural level at the strip's edge (`roadbeds.py`). The rim of that step is a crease like any other, which is how
    a bank or a cutting comes to screen.
    """

    def __init__(self, terrain: Terrain | None, roads: Sequence[Road], bores: Sequence[Bore] = ()) -> None:
        self.terrain, self._roads, self._bores = terrain, roads, bores
        self._numbers = {road.name: number for number, road in enumerate(roads)}
        self._bores_on: dict[int, list[Bore]] = {}
        for bore in bores:
            self._bores_on.setdefault(bore.road, []).append(bore)

    def alignment(self, road: Road) -> Alignment:
        """A road's line with its levels: as typed, draped on the terrain, or carried through its tunnels."""
        number = self._number(road)
        return drape(road.points, self.terrain, straight=road.bridge) if number is None else self._alignments[number]

    def in_tunnel(self, road: Road) -> Mask:
        """Whether each stretch between two knots of a road's alignment is in a tunnel."""
        line, number = self.alignment(road), self._number(road)
        if number not in self._bores_on:
            return np.zeros(len(line.knots) - 1, bool)
        return within(self._bores_on[number], (line.chainages[:-1] + line.chainages[1:]) / 2, 1e-9)

    def open_parts(self, road: Road) -> list[Alignment]:
        """The parts of a road's alignment that lie outside its tunnels."""
        line, covered = self.alignment(road), self.in_tunnel(road)
        if not covered.any():
            return [line]
        bounds = np.flatnonzero(np.diff(np.concatenate([[True], covered, [True]])))
        return [line.between(first, last) for first, last in bounds.reshape(-1, 2).tolist()]

    def heights(self, points: PlanPoints) -> Floats:
        """The z of the ground at each point."""
        if self.terrain is None:
            return np.zeros(len(points))
        z = self._roadbeds.heights(points) if self._roadbeds else np.full(len(points), np.nan)
        natural = np.isnan(z)
        z[natural] = self.terrain.heights(points[natural])
        return z

    def height_at(self, xy: ArrayLike) -> Floats:
        return self.heights(plan_of(xy).reshape(-1))

    def profile(self, start_xy: ArrayLike, end_xy: ArrayLike) -> tuple[Floats, Floats]:
        """Distances along a line in plan, and the ground's height there; it is straight in between."""
        start, end = plan_of(start_xy).reshape(1), plan_of(end_xy).reshape(1)
        crossings = self.index.crossings(start, end)
        crossings = crossings.take(np.argsort(crossings.distance))
        between = self.creases.z_at(crossings.edge, crossings.fraction)
        distances = np.concatenate([[0.0], crossings.distance, np.abs(end - start)])
        return distances, np.concatenate([self.heights(start), between, self.heights(end)])

    @cached_property
    def creases(self) -> Creases:
        """The terrain's creases outside the roadbeds, and the roadbeds' rims.

        An owner is a contour's number, or -1 - a road's.
        """
        if self.terrain is None:
            return Creases.along(np.zeros(1, complex), np.zeros(1), 0)
        if self._roadbeds is None:
            return self.terrain.creases
        inner, outer = self._rims(self._roadbeds, outside=False), self._rims(self._roadbeds, outside=True)
        outer = outer.parts(split_at(self.terrain.index, outer.start, outer.end))
        rims = Creases.joined([inner, outer])
        cutters = EdgeIndex(rims.start, rims.end)
        rims = rims.parts(split_at(cutters, rims.start, rims.end))
        natural = self.terrain.creases
        natural = natural.parts(split_at(cutters, natural.start, natural.end))
        natural = natural.where(np.isnan(self._roadbeds.heights((natural.start + natural.end) / 2)))
        return Creases.joined([natural, replace(rims, start_z=self.heights(rims.start), end_z=self.heights(rims.end))])

    @cached_property
    def index(self) -> EdgeIndex:
        return EdgeIndex(self.creases.start, self.creases.end, np.maximum(self.creases.start_z, self.creases.end_z))

    def _number(self, road: Road) -> int | None:
        """None for a road that is not one of its own, such as one being made."""
        number = self._numbers.get(road.name)
        if number is None or (self._roads[number].points, self._roads[number].bridge) != (road.points, road.bridge):
            return None
        return number

    @cached_property
    def _alignments(self) -> list[Alignment]:
        lines = drape_all([road.points for road in self._roads], self.terrain, [road.bridge for road in self._roads])
        for number in self._bores_on:
            lines[number] = tunnelled(number, self._roads, self._bores, self.terrain)
        return lines

    @cached_property
    def _beds(self) -> list[tuple[int, Alignment, float]]:
        """Each with its road and half width. An apron keeps the hill clear of the whole of a portal's opening."""
        beds = [
            (number, part, road.half_width + SHOULDER_M)
            for number, road in enumerate(self._roads)
            for part in ([] if road.bridge else self.open_parts(road))
        ]
        for bore in self._bores:
            for portal in (mouth for mouth in bore.mouths if mouth.is_portal):
                corners = portal.centre + portal.outward * np.array([0, _APRON_M])
                z = self._alignments[bore.road].z_at(np.full(2, portal.along))
                beds.append((bore.road, Alignment(corners, np.arange(2.0), z), bore.width / 2))
        return beds

    @cached_property
    def _roadbeds(self) -> Roadbeds | None:
        if self.terrain is None or not self._beds:
            return None
        return Roadbeds([line for _, line, _ in self._beds], [half_width for *_, half_width in self._beds])

    def _rims(self, roadbeds: Roadbeds, outside: bool) -> Creases:
        rims = zip(roadbeds.rims(outside), self._beds, strict=True)
        return Creases.joined([Creases.along(rim, np.zeros(len(rim)), -1 - road) for rim, (road, *_) in rims])


_grounds, _lately_asked = Memo[Ground](), Memo[Ground]()


def ground_of(project: Project) -> Ground:
    """The project's ground.

    It is dear to build, and is kept until the contours or the shapes of roads or tunnels change.
    """
    return _lately_asked.get((project.contours, project.roads, project.tunnels), lambda: _ground_by_shape(project))


def _ground_by_shape(project: Project) -> Ground:
    terrain = _terrains.get(project.contours, lambda: Terrain(project.contours)) if project.contours else None
    shapes, bores = (
        [(road.name, road.points, road.half_width, road.bridge) for road in project.roads],
        buried_bores(project),
    )
    return _grounds.get((terrain, shapes, bores), lambda: Ground(terrain, project.roads, bores))
