"""Samples a batch of receivers in rounds, until each level is close enough and each verdict is sure.

Statisticians call this sequential sampling. It spends the paths on the few receivers that need them.

A round (`one_round`) gives a level and its variance. Where the error is too great, or reaches towards a limit, a
larger, independent round follows and the two are averaged. A receiver that the largest round leaves in doubt gets the
full search.

A further round is faded in, and not switched on: its weight grows from nothing as the need for it grows. So a level
follows its inputs without a step, and a slightly taller wall cannot look louder for having been sampled more or less.
Periods with unlike traffic fade their rounds apart, or a wall that lowers the day's error would move the night's level.

A design's time limit can end this work at any round. A level that is then still in doubt is given at the top of its
error, so that it exceeds, and its error is doubled, so that it still covers the truth.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Indices, Mask, batches
from engine.decibels import NEPERS_PER_DB, to_energy, to_level
from engine.geometry.site.receiver_points import ReceiverPoints
from engine.prediction.ceilings import Ceilings
from engine.prediction.sampling.draws import keys_of, mixed
from engine.prediction.sampling.one_round import Drawn, one_round, sum_and_variance
from engine.prediction.sampling.plans import Plan
from engine.prediction.sampling.survey import Survey
from engine.prediction.search import PathBatch, PathSearch

PATHS_PER_ROUND = 28_000  # of all the receivers that are sampled together

# Candidates for each path, in the first round and in later ones. Those serve the receivers that hear a few bright gaps.
_CHOICES = (2.8, 4.5)
_CUTS_DB = 0.04  # the full search's own pieces leave about this, so a sample is never called closer to it
_BAND_ERRORS = 3.0  # a single band may be so many times as uncertain as the level
_FAINT_BAND = 1e-3  # of the level's energy: under this a band asks for less and less
_FADE = 0.5  # a round counts in full where the error is this share over its aim
_SURE_ERRORS = 1.8  # a limit so many errors away asks for no further round; one error away, for a whole one
_GAIN = 1.5  # variance falls as this power of a round's size, since its points are evenly spread


class SampledSearch:
    """Iterate over it once to get paths as `PathSearch` gives them, each weighed for those that it stands for.

    Afterwards `errors` holds the error of each level in dB, shaped (periods, receivers). An error is about two
    standard deviations, so it should cover the full search's level 19 times in 20. Rounds are averaged with weights in
    inverse proportion to the variance that is expected of their size.
    """

    def __init__(self, survey: Survey, plan: Plan, receivers: ReceiverPoints, ceilings: Ceilings) -> None:
        self._survey, self._plan, self._receivers, self._ceilings = survey, plan, receivers, ceilings
        self._periods, self._rooms = len(survey.powers), bool(ceilings.indoor_gains.any())
        self.errors: Floats = np.zeros((self._periods, len(receivers)))  # dB, once all paths are given
        banded = np.repeat(survey.unlike_periods, 8 if survey.method.has_bands else 0)
        self._period_of_kind = np.concatenate([np.tile(np.arange(self._periods), 1 + self._rooms), banded])

    def __iter__(self) -> Iterator[PathBatch]:
        count, keys = len(self._receivers), keys_of(self._receivers.point)
        wanted, had = np.ones((self._periods, count)), np.zeros((self._periods, count))
        rounds: list[tuple[Floats, Indices, list[Drawn]]] = []  # each with its share in the average of every level
        energy, variances = np.zeros((2, len(self._period_of_kind), count))
        for number, budget in enumerate(self._plan.budgets):
            weight = budget**_GAIN
            share = wanted * weight / (had + weight)
            had += wanted * weight
            for earlier, *_ in rounds:
                earlier *= 1 - share
            part = share.take(self._period_of_kind, axis=0)
            energy, variances = energy * (1 - part), variances * (1 - part) ** 2
            asking = np.flatnonzero(wanted.any(axis=0))
            for step in batches(np.full(len(asking), budget), PATHS_PER_ROUND):
                rows = asking[step]
                some, own_keys = self._receivers.take(rows), mixed(keys.take(rows), number)
                drawn = one_round(self._survey, some, budget, _CHOICES[number > 0], own_keys)
                found, its_variance = sum_and_variance(drawn, [self._energies(one, rows) for one in drawn], len(rows))
                energy[:, rows] += part[:, rows] * found
                variances[:, rows] += part[:, rows] ** 2 * its_variance
                rounds.append((share.copy(), rows, drawn))
            deviations_db = np.sqrt(variances) / np.maximum(energy, 1e-30) / NEPERS_PER_DB
            errors = np.hypot(self._plan.deviations * deviations_db, _CUTS_DB)
            margins = self._margins(energy, errors)
            needs = np.maximum(self._too_rough(energy, errors), (_SURE_ERRORS - margins) / (_SURE_ERRORS - 1))
            wanted = np.array([needs[self._survey.like == like].max(axis=0) for like in self._survey.like]).clip(0, 1)
            if not wanted.any() or not self._has_time():
                break
        widest = errors[: self._periods * (1 + self._rooms)].reshape(-1, self._periods, count).max(axis=0)
        errors, raised_db, sampled = errors[: self._periods], widest * (margins <= 1), np.ones(count, bool)
        in_full: Mask = ((margins <= 1) | (errors > (1 + _FADE) * self._plan.error_db)).any(axis=0)
        for alone in np.flatnonzero(in_full)[:, None]:
            if self._has_time():
                sampled[alone] = False
                search = PathSearch(self._survey.scene, self._survey.method, self._receivers.take(alone))
                yield from (_renumbered(batch, alone) for batch in search)
        self.errors = np.maximum(errors, 2 * raised_db) * (energy[: self._periods] > 0) * sampled
        scale = to_energy(raised_db) * sampled
        for share, own, drawn in rounds:
            yield from (_renumbered(_weighed(one, (share * scale).take(own, axis=1)), own) for one in drawn)

    def _has_time(self) -> bool:
        return time.monotonic() < self._plan.settle_by

    def _energies(self, drawn: Drawn, rows: Indices) -> Floats:
        """The energies whose errors are watched, shaped (kinds, paths).

        The kinds are each period's level outdoors; each period's indoors, if there are rooms; and then single bands.
        """
        survey, batch, ceilings = self._survey, drawn.batch, self._ceilings.take(rows)
        own = batch.images.by_own_building(survey.scene, self._receivers.take(rows)).take(batch.samples.image)
        heard = ~own | ceilings.counts_own.take(drawn.receiver)
        outdoors, indoors, bands = [], [], []
        for period, energy in enumerate(batch.energies(survey.powers, survey.emitter_of_leg)):
            outdoors.append(energy.sum(axis=0) * heard)
            if self._rooms:
                indoors.append((energy * ceilings.indoor_gains.take(drawn.receiver, axis=1)).sum(axis=0) * ~own)
            if period in survey.unlike_periods and len(energy) > 1:
                bands.extend(energy * heard)
        return np.array(outdoors + indoors + bands)

    def _too_rough(self, energy: Floats, errors: Floats) -> Floats:
        """How much each level needs another round: 0 or less if its errors are within their aims, 1 if well over."""
        first = self._periods * (1 + self._rooms)
        worst, unlike = errors[: self._periods].copy(), self._survey.unlike_periods
        if len(energy) > first:
            bands = energy[first:].reshape(-1, 8, energy.shape[1])
            audible = np.minimum(bands / np.maximum(_FAINT_BAND * bands.sum(axis=1, keepdims=True), 1e-30), 1)
            in_bands = (errors[first:].reshape(bands.shape) * audible).max(axis=1) / _BAND_ERRORS
            worst[unlike] = np.maximum(worst[unlike], in_bands)
        rough: Floats = (worst / self._plan.error_db - 1) / _FADE
        return rough

    def _margins(self, energy: Floats, errors: Floats) -> Floats:
        """How many errors lie between each period's levels and the nearest of their limits."""
        periods, levels = self._periods, to_level(np.maximum(energy, 1e-30))
        margins: Floats = np.abs(levels[:periods] - self._ceilings.outdoor) / errors[:periods]
        if self._rooms:
            inside = slice(periods, 2 * periods)
            indoors = np.abs(levels[inside] - self._ceilings.indoor) / errors[inside]
            margins = np.minimum(margins, indoors.min(axis=0))
        return margins


def _weighed(drawn: Drawn, shares: Floats) -> PathBatch:
    """The drawn paths, scaled by their round's `shares` (periods, receivers), and without those that have none."""
    batch, greatest = drawn.batch, shares.max(axis=0)
    weight = greatest.take(drawn.receiver)
    kept = np.flatnonzero(weight)
    samples = replace(batch.samples, spread=batch.samples.spread * weight).take(kept)
    transfers = (batch.transfers * weight.astype(np.float32)).take(kept, axis=1)
    by_period = (shares / np.maximum(greatest, 1e-30)).take(batch.images.receiver, axis=1)
    return PathBatch(batch.images, samples, transfers, by_period)


def _renumbered(batch: PathBatch, rows: Indices) -> PathBatch:
    """Paths that were found for some `rows` of the receivers, with the receivers numbered as in the whole batch."""
    return replace(batch, images=replace(batch.images, receiver=rows.take(batch.images.receiver)))
