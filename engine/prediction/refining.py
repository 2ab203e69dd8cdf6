"""Cuts automatic pieces finer where that could change a level.

Pieces are judged at equal power on every lane, so the cuts do not depend on traffic and serve every period.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Indices, distinct, run_starts, sum_by
from engine.geometry.cutting import Cutting
from engine.geometry.spans import Samples
from engine.geometry.views import Views

TOLERANCE = 0.006  # of a receiver's energy, that one piece may leave in doubt
MAX_ROUNDS = 5
_SHADOW_BORDER = 0.35  # of the lit side's energy, that arrives just inside a shadow
_LONE_PIECE = 0.3  # of its energy is in doubt, where a piece has no neighbour to be compared with

Evaluate = Callable[[Views, Samples], Floats]  # transfers, shaped (channels, samples)


class Refining:
    """The pieces of one set of views, and the transfers of all samples taken from them."""

    def __init__(
        self, views: Views, cutting: Cutting, evaluate: Evaluate, weights: Floats, leg_source: Indices
    ) -> None:
        self.views = views
        self._cutting, self._evaluate, self._weights, self._leg_source = cutting, evaluate, weights, leg_source
        self._rounds: list[tuple[Samples, Floats]] = []
        self._sample = np.arange(len(cutting))  # that stands for each piece
        self._strength, self.origin = self._take_samples(self._sample)

    @property
    def energy(self) -> Floats:
        return self._strength * self._cutting.spreads

    def doubt(self) -> Floats:
        """How wrong each piece could be: by how far its strength is off the line between its neighbours'."""
        cutting, strength = self._cutting, self._strength
        step = np.diff(strength, prepend=0.0, append=0.0)  # into each piece, and out of the last
        border, smooth = np.append(cutting.at_border, False), np.append(cutting.joined & ~cutting.at_border, False)
        across, step = step * border, step * smooth
        neighbours = smooth[:-1].astype(np.int8) + smooth[1:]
        doubt = np.abs(np.diff(step)) * (neighbours / 2) + _LONE_PIECE * strength * (neighbours == 0)
        shaded = _SHADOW_BORDER * np.maximum(-across[:-1], across[1:])
        weighted: Floats = np.maximum(doubt, shaded) * cutting.spreads
        return weighted

    def refine(self, allowed: Floats) -> bool:
        chosen = self.doubt() > allowed
        if not chosen.any():
            return False
        old, new = self._cutting.cut_in_three(chosen)
        self._sample, self._strength, self.origin = (
            column.take(old) for column in (self._sample, self._strength, self.origin)
        )
        self._sample[new] = len(old) - len(new) + np.arange(len(new))
        self._strength[new] = self._take_samples(new)[0]
        return True

    def settled(self) -> list[tuple[Samples, Floats]]:
        """The samples and their transfers, each weighed by the piece that it stands for in the end."""
        spreads = np.empty(len(self._sample))
        spreads[self._sample] = self._cutting.spreads
        settled = []
        for samples, transfers in self._rounds:
            final, spreads = spreads[: len(samples)], spreads[len(samples) :]
            transfers *= (final / np.maximum(samples.spread, 1e-30)).astype(np.float32)
            settled.append((replace(samples, spread=final), transfers))
        return settled

    def _take_samples(self, pieces: Indices) -> tuple[Floats, Indices]:
        """The energy per unit of spread, and a key of (spot, source)."""
        samples = self._cutting.samples(pieces)
        transfers = self._evaluate(self.views, samples)
        self._rounds.append((samples, transfers))
        strength = np.einsum("c,cs->s", self._weights, transfers) / np.maximum(samples.spread, 1e-30)
        return strength, self.views.spot.take(samples.view) << 32 | self._leg_source.take(samples.leg)


def settle(refinings: Sequence[Refining], found_before: Floats) -> Floats:
    """Refine until no piece is in doubt. Takes and returns the energy found so far at each spot.

    A road that gives little at equal power may be the busiest. So each is allowed the doubt that lies midway, in
    decibels, between what its own energy and what the whole would allow.
    """
    starts = [run_starts(refining.origin) for refining in refinings]
    origins = distinct(np.concatenate([one.origin[first] for one, first in zip(refinings, starts, strict=True)]))
    for refining, first in zip(refinings, starts, strict=True):
        numbers = np.searchsorted(origins, refining.origin[first])
        refining.origin = np.repeat(numbers, np.diff(first, append=len(refining.origin)))
    for _ in range(MAX_ROUNDS):
        own = np.sum([sum_by(refining.origin, refining.energy, len(origins)) for refining in refinings], axis=0)
        total = found_before + sum_by(origins >> 32, own, len(found_before))
        whole = total.take(origins >> 32)
        allowed = TOLERANCE * np.sqrt(whole * (own + found_before.take(origins >> 32) + 1e-3 * whole)) + 1e-30
        if not any([refining.refine(allowed.take(refining.origin)) for refining in refinings]):  # noqa: C419
            break
    return total
