"""Paths from pieces of source to receivers, as arrays: all that a method is given.

A path is the straight line of sight from a source point to a receiver, whatever stands in its way. What it passes over
or through is listed as its edges, from which each method works out its own screening. `sight_lines.py` has the lines
themselves, and says how a reflected one is unfolded.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.arrays import Indices, Mask, PlanPoints, argmax_by
from engine.geometry.paths.bent_tops import round_bent_tops
from engine.geometry.paths.edges import LEVEL_M, OPEN_BELOW_M, Edges
from engine.geometry.paths.image_receivers import ImageReceivers
from engine.geometry.paths.sight_lines import Rays, Reflection, SightLines
from engine.geometry.paths.slabs import Slabs, slabs_met
from engine.geometry.paths.spans import Samples
from engine.geometry.primitives.edge_index import Crossings
from engine.geometry.primitives.plane import distance_to_segment, unit
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.geometry.site.scene import Scene

__all__ = ["Edges", "Paths", "Rays", "Reflection", "paths_of"]

_BEFORE_RECEIVER_M = 0.01


@dataclass(frozen=True, eq=False)
class Paths(SightLines):
    """Lines of sight with the edges that they pass over or through.

    The edges come in three kinds: `walls`, `ground` and `deck`. `screens` is those of all kinds that cut the line of
    sight, and is where most screening terms start.
    """

    passed: tuple[Indices, ...] = field(default=(), kw_only=True)  # what each ignores, as in `Scene.screen_of_wall`

    def take(self, rows: Indices) -> "Paths":
        reflections, passed = tuple(one.take(rows) for one in self.reflections), tuple(one[rows] for one in self.passed)
        return replace(self, rays=self.rays.take(rows), reflections=reflections, passed=passed)

    def passing(self, rows: Indices, screens: Indices) -> "Paths":
        """Some of the paths, each as if one screen were not there: for the sound that passes through a panel."""
        some = self.take(rows)
        return replace(some, passed=(*some.passed, screens))

    def where(self, keep: Mask) -> "Paths":
        return self if keep.all() else self.take(np.flatnonzero(keep))

    @cached_property
    def walls(self) -> Edges:
        """The tops of barriers and the edges of roofs, above or below the line of sight."""
        edges, walls = self._tops, self.scene.walls
        if not walls.open_below.any():
            return edges
        kept = np.ones(len(edges), bool)
        kept[self._parapets] = (edges.rise <= walls.height.take(edges.number)).take(self._parapets)
        if len(self.scene.decks):
            kept[self._parapets[self._slabs[1]]] = False
        return edges.where(kept)

    @cached_property
    def _tops(self) -> Edges:
        """The top of every wall that a path crosses in plan, before those that it passes beneath are taken out."""
        scene, found = self.scene, self.crossings(self.scene.wall_index)
        top = scene.walls.top_at(found.edge, found.fraction)
        edges = Edges(found.ray, found.distance, top - self.sight_z(found.ray, found.distance), found.edge)
        for screens in self.passed:
            edges = edges.where(scene.screen_of_wall.take(edges.number) != screens.take(edges.path))
        return round_bent_tops(self, edges) if len(scene.knees) else edges

    @cached_property
    def _parapets(self) -> Indices:
        """The rows of `_tops` that are open below, and whose foot is well above the source."""
        edges, walls = self._tops, self.scene.walls
        rows = np.flatnonzero(walls.open_below.take(edges.number))
        some = edges.take(rows)
        return rows[some.rise + self.slope.take(some.path) * some.along - walls.height.take(some.number) > OPEN_BELOW_M]

    @cached_property
    def ground(self) -> Edges:
        """Each point at which the ground bends, above or below the line of sight."""
        return self._creases(self.crossings(self.scene.ground.index))

    def _creases(self, found: Crossings) -> Edges:
        z = self.scene.ground.creases.z_at(found.edge, found.fraction)
        rise = z - self.sight_z(found.ray, found.distance)
        return Edges(found.ray, found.distance, rise, self.scene.edge_numbers.of_creases(found.edge))

    @cached_property
    def deck(self) -> Edges:
        """The edges of the source's own bridge, above or below the line of sight, and a deck over the receiver."""
        edges = self._to_under_a_deck(*self._decks_crossed) if len(self.scene.decks) else self._decks_crossed[0]
        return replace(edges, number=self.scene.edge_numbers.of_decks(edges.number))

    @property
    def slabs(self) -> Slabs:
        """The decks of other roads that paths meet, with their parapets."""
        return self._slabs[0]

    @cached_property
    def _slabs(self) -> tuple[Slabs, Indices]:
        edges, own = self._decks_crossed
        parapets = self._tops.take(self._parapets) if self.scene.walls.open_below.any() else edges.take(slice(0))
        return slabs_met(self, edges.where(~own), parapets)

    @cached_property
    def _decks_crossed(self) -> tuple[Edges, Mask]:
        """Numbered by their rows; and which are of the source's own bridge."""
        scene, found = self.scene, self.crossings(self.scene.deck_index)
        z = scene.decks.z_at(found.edge, found.fraction)
        edges = Edges(found.ray, found.distance, z - self.sight_z(found.ray, found.distance), found.edge)
        if not len(edges):
            return edges, np.zeros(0, bool)
        source, bridge = scene.legs.source.take(self.rays.leg.take(found.ray)), scene.decks.owner.take(found.edge)
        level_with_it = self.rays.source_z.take(found.ray) > z - OPEN_BELOW_M
        return edges, (source == bridge) | (scene.bridges.continues(source, bridge) & level_with_it)

    @cached_property
    def ridges(self) -> Edges:
        """The ground and that deck, where they cut the line of sight."""
        known = vars(self).get("ground")
        ground = (
            self._creases(self.crossings(self.scene.ground.index, True)) if known is None else known
        ).above_sight()
        return Edges.joined([ground, self.deck.above_sight()]) if len(self.scene.decks) else ground

    @cached_property
    def screens(self) -> Edges:
        """Everything that cuts the line of sight."""
        walls = self.walls.above_sight()
        return Edges.joined([walls, self.ridges]) if len(self.ridges) else walls

    def is_terrain(self, numbers: Indices) -> Mask:
        return self.scene.edge_numbers.is_terrain(numbers)

    def _to_under_a_deck(self, crossed: Edges, own: Mask) -> Edges:
        """The `own` of the decks' edges that are crossed, mended for receivers under a deck. Numbers are rows here.

        A path that comes in under that deck's edge is not screened by it there. Any other from above would pierce
        the slab. It gets an edge just before the receiver, so high that the way over it is as long as the shorter way
        round the deck's two sides. At the rim of the deck this becomes the real edge, so the level has no step.
        """
        bridges, owner, rays = self.scene.bridges, self.scene.decks.owner, self.rays
        some, place = np.unique(rays.receiver, return_inverse=True)
        above = bridges.overhead(self.receivers.point.take(some), self.receivers.z.take(some))
        if (above.edge < 0).all():
            return crossed.where(own)
        above = above.take(place)
        roof = above.edge.take(crossed.path)
        rims = np.flatnonzero((roof >= 0) & bridges.same_structure(owner.take(crossed.number), owner.take(roof)))
        last = np.append(rims, -1)[argmax_by(crossed.path.take(rims), crossed.along.take(rims), len(self))]
        from_below = np.append(crossed.rise, 0).take(last) > 0
        own = own.copy()
        own[last[from_below]] = False
        on_top = bridges.same_structure(self.scene.legs.source.take(rays.leg), owner.take(above.edge))
        on_top |= rays.source_z > np.maximum(above.z - OPEN_BELOW_M, (above.z + rays.receiver_z) / 2)
        path = np.flatnonzero((above.edge >= 0) & ~from_below & (on_top | (last >= 0)))

        above, length, receiver = above.take(path), rays.plan_length.take(path), self.receiver.take(path)
        source_z, receiver_z = rays.source_z.take(path), rays.receiver_z.take(path)
        before = (self.reflections[-1].point if self.reflections else rays.source).take(path)
        source = receiver + unit(before - receiver) * length  # its image, where it is reflected
        to_side = np.hypot(np.abs(above.sides - source), above.z - source_z)
        way = (to_side + np.hypot(np.abs(above.sides - receiver), above.z - receiver_z)).min(axis=0)
        top = (way**2 - self.length.take(path) ** 2) / (2 * np.maximum(way + receiver_z - source_z, LEVEL_M))
        along = length - np.minimum(_BEFORE_RECEIVER_M, length / 2)
        rise = receiver_z + top - self.sight_z(path, along)
        return Edges.joined([crossed.where(own), Edges(path, along, rise, above.edge)])


def paths_of(scene: Scene, receivers: ReceiverPoints, images: ImageReceivers, samples: Samples) -> Paths:
    """Lays a path from each sample to its receiver, by way of its image's faces.

    Only the paths that exist are returned, since a reflected one must meet each face between its foot and its top.
    `rays.sample` says which those are.
    """
    legs, leg, receiver = scene.legs, samples.leg, images.receiver.take(samples.image)
    source = legs.start.take(leg) + (legs.end - legs.start).take(leg) * samples.fraction
    source_z = legs.z.take(leg, mode="wrap")  # wrap is quicker than the default's check
    if legs.climb.any():
        source_z += legs.climb.take(leg, mode="wrap") * samples.fraction
    plan_length = np.maximum(np.abs(images.position.take(samples.image) - source), 1e-6)
    rays = Rays(
        np.arange(len(leg)), receiver, leg, source, source_z, receivers.z.take(receiver), plan_length, samples.spread
    )
    paths = Paths(scene, receivers, rays, ())
    for step in reversed(range(images.order)):
        image = samples.image.take(paths.rays.sample)
        paths = _reflected(paths, images.faces[step].take(image), images.chain_positions[step].take(image))
    return paths


def _reflected(paths: Paths, face: Indices, target: PlanPoints) -> Paths:
    """Adds one reflection: the point at which the line toward `target`, an image of the receiver, meets the face."""
    faces, rays = paths.scene.faces, paths.rays
    origin = paths.reflections[-1].point if paths.reflections else rays.source
    turn, run = faces.direction.take(face).conj(), target - origin
    local, local_run = (origin - faces.start.take(face)) * turn, run * turn
    share = -local.imag / np.maximum(local_run.imag, 1e-12)
    remaining = np.maximum(np.abs(run), 1e-12)
    along = rays.plan_length - remaining * (1 - share)
    z = rays.source_z + paths.slope * along
    under_top = faces.top.take(face) + faces.slope.take(face) * (local.real + local_run.real * share) - z
    met = (under_top > -LEVEL_M) & (under_top < faces.depth.take(face) + LEVEL_M) & (z > faces.covered_to.take(face))
    reflection = Reflection(face, origin + run * share, along, local_run.imag / remaining)
    limit = paths.scene.project.calculation.reflection_distance
    if np.isfinite(limit):
        met &= distance_to_segment(reflection.point, rays.source, paths.receiver) <= limit
    return replace(paths, reflections=(*paths.reflections, reflection)).where(met)
