"""How far objects lie from a place: a point, or other objects. Distances are in plan, between nearest points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats, Indices, PlanPoints, batches
from engine.errors import refuse
from engine.geometry.primitives.plane import distance_between_segments, plan_of
from engine.geometry.primitives.polygons import Polygons
from engine.geometry.site.plan_lines import PlanLines, legs_of, outline_legs
from engine.language import Phrase
from engine.model.conditions import as_number
from engine.model.coordinates import COORDINATE
from engine.model.project import AREA_KINDS, OBJECT_FIELDS, Project
from engine.studies.editing.names import matching, no_such_name
from engine.studies.editing.references import tunnel_line

_PAIRS_PER_BATCH = 300_000  # of legs


@dataclass(frozen=True, eq=False)
class Shapes:
    """Objects of one kind as straight legs in plan, each with the number of its owner."""

    starts: PlanPoints  # of their legs; a spot is a leg of no length
    ends: PlanPoints
    owners: Indices
    count: int
    areas: Polygons | None = None

    @classmethod
    def of(cls, project: Project, kind: str, objects: Sequence[Any]) -> "Shapes":
        if kind in AREA_KINDS and objects:
            areas = Polygons([(one.outline, *one.holes) for one in objects])
            return cls._from_legs(outline_legs(objects), len(objects), areas)
        lines = (tunnel_line(project, one).tolist() if kind == "tunnels" else one.own_points for one in objects)
        return cls._from_legs(legs_of((owner, line) for owner, line in enumerate(lines) if line), len(objects))

    @classmethod
    def point(cls, x: float, y: float) -> "Shapes":
        return cls._from_legs(legs_of([(0, ((x, y),))]), 1)

    @classmethod
    def _from_legs(cls, legs: PlanLines, count: int, areas: Polygons | None = None) -> "Shapes":
        return cls(plan_of(legs.starts), plan_of(legs.ends), legs.owners, count, areas)

    def distances(self, place: "Shapes", reach_m: float = math.inf) -> Floats:
        """From each object to the place; 0 where they cross or one holds the other. Beyond `reach_m` it may be inf."""
        found = np.full(self.count, np.inf)
        if not len(place.starts) or not len(self.starts):
            return found
        legs = self._legs_within(place, reach_m)
        for batch in batches(np.full(len(legs), len(place.starts)), _PAIRS_PER_BATCH):
            own = legs[batch]
            gaps = distance_between_segments(self.starts[own, None], self.ends[own, None], place.starts, place.ends)
            np.minimum.at(found, self.owners[own], gaps.min(axis=1))
        if self.areas:
            found[self.areas.containing(place.starts)[1]] = 0
        if place.areas:
            found[self.owners[legs[place.areas.containing(self.starts[legs])[0]]]] = 0
        return found

    def _legs_within(self, place: "Shapes", reach_m: float) -> Indices:
        near, corners = np.ones(len(self.starts), bool), np.concatenate([place.starts, place.ends])
        for axis in (np.real, np.imag):
            near &= np.minimum(axis(self.starts), axis(self.ends)) <= axis(corners).max() + reach_m
            near &= np.maximum(axis(self.starts), axis(self.ends)) >= axis(corners).min() - reach_m
        return np.flatnonzero(near)


def place_named(project: Project, text: str) -> Shapes:
    """`X,Y`; or a name or pattern, as `KIND:NAME` where several kinds have it."""
    x, _, y = map(as_number, text.replace(",", " ", 1).strip().partition(" "))
    if x is not None and y is not None:
        return Shapes.point(COORDINATE.read(x), COORDINATE.read(y))
    kind, _, name = text.partition(":")
    kinds, name = ([kind], name) if kind in OBJECT_FIELDS else (list(OBJECT_FIELDS), text)
    found = {kind: places for kind in kinds if (places := matching(project.objects(kind), name))}
    if found.keys() == {"buildings", "receivers"} and "*" in name:  # facade receivers are named after their building
        del found["receivers"]
    if not found:
        raise refuse(no_such_name(name, [one for kind in kinds for one in project.objects(kind)]), "near")
    if len(found) > 1:
        choices = ", ".join(f"{kind}:{name}" for kind in found)
        raise refuse(Phrase("could be any of {names}", "{names} 중 하나로 지정하세요", names=choices), "near")
    ((kind, places),) = found.items()
    return Shapes.of(project, kind, [project.objects(kind)[place] for place in places])


def nearest_objects(project: Project, place: Shapes, reach_m: float) -> list[tuple[str, str]]:
    """The kind and name of those within reach, the nearest first. The ground lies everywhere, and so comes last."""
    found = []
    for kind in OBJECT_FIELDS:
        objects = project.objects(kind)
        distances = Shapes.of(project, kind, objects).distances(place, reach_m)
        for index in np.flatnonzero(distances <= reach_m).tolist():
            found.append((kind in ("contours", "ground_areas"), distances[index], kind, objects[index].name))
    return [(kind, name) for *_, kind, name in sorted(found)]
