"""Finds and attenuates every path to a batch of spots."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, batches
from engine.decibels import to_energy
from engine.emission.khtn import ASPHALT_SPECTRUM_DB
from engine.geometry.cutting import Cutting
from engine.geometry.paths import Paths, paths_of
from engine.geometry.scene import Scene
from engine.geometry.shadows import Horizon, Shadows, direct_shadows, highest_sight_lines, mirrored_shadows
from engine.geometry.spans import Samples, Spans, equal_pieces, piece_counts, spans_of
from engine.geometry.spots import Spots
from engine.geometry.views import Views, direct_views, mirrored_views
from engine.methods.base import Method, Terms
from engine.prediction.refining import Refining, settle

PATHS_PER_STEP = 12_000  # keeps the arrays of a step within the cache
_CROSSINGS_PER_STEP = 150_000
_PAIRS_PER_MIRRORING = 2_000_000  # of views and faces, beyond the first order


@dataclass(frozen=True, eq=False)
class Found:
    views: Views
    samples: Samples
    transfers: Floats  # (conditions x bands, samples): the energy that arrives for unit power per metre


class PathSearch:
    def __init__(self, scene: Scene, method: Method, spots: Spots) -> None:
        self._scene, self._method, self._spots = scene, method, spots
        self._shape = (max(len(method.conditions), 1), 8 if method.has_bands else 1)
        self._weights = np.tile(to_energy(method.own_bands(ASPHALT_SPECTRUM_DB.tolist())), self._shape[0]).astype(
            np.float32
        )
        self._order = min(scene.project.calculation.reflection_order, method.max_reflection_order)
        self._automatic = scene.legs.pieces == 0
        self._energy_found: Floats = np.zeros(len(spots))
        self.work = 0  # views, spans and samples so far: a measure of the memory that this batch takes

    def __iter__(self) -> Iterator[Found]:
        scene, spots = self._scene, self._spots
        direct = direct_views(scene, spots)
        spans = spans_of(scene, spots, direct)
        horizon = Horizon(scene, direct, highest_sight_lines(scene, spots, direct, spans.view, spans.leg))
        shadows = direct_shadows(scene, direct, horizon)
        if not self._order or not len(scene.faces):
            yield from self._sample([(direct, spans, shadows)])
            return
        first = mirrored_views(scene, direct)
        first_shadows = mirrored_shadows(scene, direct, shadows, first, horizon)
        yield from self._sample([(direct, spans, shadows), (first, spans_of(scene, spots, first), first_shadows)])
        yield from self._deeper(first, first_shadows, horizon)

    def _deeper(self, parents: Views, before: Shadows, horizon: Horizon) -> Iterator[Found]:
        """Higher orders, a few parents at a time, since their number grows as a power."""
        if parents.order >= self._order:
            return
        scene = self._scene
        for step in batches(np.full(len(parents), len(scene.faces)), _PAIRS_PER_MIRRORING):
            views = mirrored_views(scene, parents, np.arange(step.start, step.stop))
            shadows = mirrored_shadows(scene, parents, before, views, horizon)
            yield from self._sample([(views, spans_of(scene, self._spots, views), shadows)])
            yield from self._deeper(views, shadows, horizon)

    def _sample(self, sights: Sequence[tuple[Views, Spans, Shadows]]) -> Iterator[Found]:
        scene, refinings = self._scene, []
        for views, spans, shadows in sights:
            self.work += len(views) + len(spans)
            automatic = self._automatic.take(spans.leg)
            if automatic.any():
                cutting = Cutting(scene, self._spots, views, spans.where(automatic), shadows.borders)
                refinings.append(Refining(views, cutting, self._transfers, self._weights, scene.legs.source))
            if not automatic.all():
                fixed = spans.where(~automatic)
                for step in batches(piece_counts(scene, fixed)[1], PATHS_PER_STEP):
                    samples = equal_pieces(scene, fixed.take(step))
                    yield Found(views, samples, self._transfers(views, samples))
        if refinings:
            total = settle(refinings, self._energy_found)
            if not sights[0][0].order:  # so that no spot's cuts depend on how the higher orders are batched
                self._energy_found = total
        for refining in refinings:
            yield from (Found(refining.views, *settled) for settled in refining.settled())

    def _transfers(self, views: Views, samples: Samples) -> Floats:
        self.work += len(samples)
        transfers = np.zeros((*self._shape, len(samples)), np.float32)
        for step in self._steps(views, samples):
            paths = paths_of(self._scene, self._spots, views, samples.take(step))
            if len(paths) == step.stop - step.start:
                transfers[..., step] = transfer_of(self._method.attenuation(paths), self._shape, paths)
            elif len(paths):
                found = transfer_of(self._method.attenuation(paths), self._shape, paths)
                transfers[..., paths.rays.sample + step.start] = found
        return transfers.reshape(len(self._weights), -1)

    def _steps(self, views: Views, samples: Samples) -> Iterator[slice]:
        scene, size = self._scene, PATHS_PER_STEP
        if scene.crossings_per_metre and len(samples):
            some = samples.take(slice(None, None, 16))
            length = np.abs(views.eye.take(some.view) - scene.legs.start.take(some.leg)).mean()
            size = int(np.clip(_CROSSINGS_PER_STEP / (1 + length * scene.crossings_per_metre), 200, size))
        count = -(-len(samples) // size)
        return (slice(len(samples) * step // count, len(samples) * (step + 1) // count) for step in range(count))


def transfer_of(terms: Terms, shape: tuple[int, int], paths: Paths) -> Floats:
    gain_db = np.zeros((*shape, len(paths)), np.float32)
    for term in terms.values():
        gain_db -= term
    return to_energy(gain_db)
