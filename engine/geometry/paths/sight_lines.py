"""The straight lines from source points to receivers, before anything is asked about what stands in their way.

A reflected line is unfolded, like a folding screen laid flat: its legs are set end to end in one vertical plane, so
that it can be treated just as a direct one is. `along` is always the distance in plan from the source, round any
reflections.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints
from engine.geometry.primitives.edge_index import Crossings, EdgeIndex
from engine.geometry.primitives.plane import left_of, unit
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.geometry.site.scene import Scene


@dataclass(frozen=True, eq=False)
class Reflection(Columns):
    """One reflection of each path: on which face, where in plan, and how far along the path."""

    face: Indices
    point: PlanPoints
    along: Floats
    plan_cosine: Floats  # of the angle to the face's normal, seen from above


@dataclass(frozen=True, eq=False)
class Rays(Columns):
    """The two ends of each path, and the piece of source that it stands for."""

    sample: Indices  # its row in the `Samples` that the paths were laid from
    receiver: Indices
    leg: Indices
    source: PlanPoints
    source_z: Floats
    receiver_z: Floats
    plan_length: Floats  # dp
    spread: Floats  # ∫ dl / r² over the piece


@dataclass(frozen=True, eq=False)
class SightLines:
    """Many lines of sight, all of one order of reflection. Each array has a value for each, and lengths are in metres.

    The methods need different things, so each property is worked out when first asked for, and then kept.
    """

    scene: Scene
    receivers: ReceiverPoints
    rays: Rays
    reflections: tuple[Reflection, ...]  # the one nearest the source first

    def __len__(self) -> int:
        return len(self.rays)

    @cached_property
    def climb(self) -> Floats:
        """The receiver's z less the source's."""
        return self.rays.receiver_z - self.rays.source_z

    @cached_property
    def slope(self) -> Floats:
        return self.climb / self.rays.plan_length

    @cached_property
    def length(self) -> Floats:
        """d: the straight distance in space."""
        length: Floats = np.sqrt(self.rays.plan_length**2 + self.climb**2)
        return length

    @cached_property
    def receiver(self) -> PlanPoints:
        return self.receivers.point.take(self.rays.receiver)

    @cached_property
    def source_height(self) -> Floats:
        """hs: above the road surface, or above a point source's ground."""
        return self.scene.legs.height.take(self.rays.leg)

    @cached_property
    def receiver_height(self) -> Floats:
        """hr: above the ground under it."""
        height: Floats = np.maximum(self.receivers.z - self.receivers.ground, 0).take(self.rays.receiver)
        return height

    @cached_property
    def on_road(self) -> Mask:
        return (self.scene.legs.source < len(self.scene.project.roads)).take(self.rays.leg)

    @cached_property
    def from_portal(self) -> Indices:
        """The paths that start in the opening of a tunnel."""
        return np.flatnonzero(self.scene.legs.outlet.take(self.rays.leg) >= 0)

    @cached_property
    def from_shell(self) -> Indices:
        """The paths that start on a strip of a noise tunnel's shell."""
        return np.flatnonzero(self.scene.legs.strip.take(self.rays.leg) >= 0)

    def cosine_to_left(self) -> Floats:
        """Of the angle in space between the way that each path sets out and the level normal to its leg's left."""
        legs = self.scene.legs
        heading = unit(legs.end.take(self.rays.leg) - legs.start.take(self.rays.leg))
        cosine: Floats = (
            left_of(heading, unit(self.corners[1] - self.rays.source)) * self.rays.plan_length / self.length
        )
        return cosine

    @property
    def corners(self) -> tuple[PlanPoints, ...]:
        """The source, each point of reflection, and the receiver."""
        return self.rays.source, *(reflection.point for reflection in self.reflections), self.receiver

    @cached_property
    def corner_z(self) -> tuple[Floats, ...]:
        """Of the line of sight at those."""
        between = (self.rays.source_z + self.slope * reflection.along for reflection in self.reflections)
        return self.rays.source_z, *between, self.rays.receiver_z

    def sight_z(self, path: Indices, along: Floats) -> Floats:
        """The z of the line of sight, at places along paths."""
        z: Floats = self.rays.source_z.take(path) + self.slope.take(path) * along
        return z

    def leg_at(self, path: Indices, along: Floats) -> Indices:
        """The number of reflections before each place."""
        leg = np.zeros(len(path), np.int64)
        for reflection in self.reflections:
            leg += along > reflection.along.take(path)
        return leg

    def crossings(self, index: EdgeIndex, skip_low: bool = False) -> Crossings:
        """Where the paths cross the edges of an index, with `ray` the path and `distance` counted from its source.

        `skip_low` lets it drop edges that lie wholly under a path.
        """
        return Crossings.joined(list(self._crossings_by_leg(index, skip_low)))

    def _crossings_by_leg(self, index: EdgeIndex, skip_low: bool) -> Iterator[Crossings]:
        if not len(index):
            yield index.crossings(self.rays.source[:0], self.rays.source[:0])
            return
        for number, (start, end) in enumerate(pairwise(self.corners)):
            found = index.crossings(
                start, end, (self.corner_z[number], self.corner_z[number + 1]) if skip_low else None
            )
            if number:
                found = replace(found, distance=found.distance + self.reflections[number - 1].along.take(found.ray))
            yield found
