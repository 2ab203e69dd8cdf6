"""The limits as rows. A row's energy ratio is the judged energy over the most that passes: up to 1 meets it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask
from engine.decibels import to_energy
from engine.errors import refuse
from engine.insulation.facade import facade_of
from engine.language import Phrase
from engine.model.project import Project
from engine.model.receivers import Receiver, indoor_limit
from engine.prediction.result import Result
from engine.studies.assessment.indoor import indoor_levels
from engine.studies.assessment.second_opinion import SecondOpinion

LIMIT, MARGIN, CALM, DOWNWIND = range(4)  # a row's aim; the last two are the second opinion's


@dataclass(frozen=True, eq=False)
class Constraints(Columns):
    """A row for each receiver and period that is judged outdoors, and for each that is judged indoors.

    A margin and the second opinion add rows of their own, so that whoever is out of their reach still gets the limit.
    """

    receiver: Indices  # rising
    period: Indices
    indoor: Mask
    ceiling_db: Floats
    aim: Indices

    @property
    def by_opinion(self) -> Mask:
        return self.aim >= CALM

    @property
    def place(self) -> Indices:
        """A receiver's outside, or its room, for one aim. A place is served in all periods, or else given up."""
        return 2 * (3 * self.receiver + np.minimum(self.aim, CALM)) + self.indoor

    def power_rows(self, project: Project) -> Indices:
        """In the powers of `calculator_for`, where the downwind periods follow the calm ones."""
        rows: Indices = self.period + len(project.periods) * (self.aim == DOWNWIND)
        return rows

    def served(self, energy_ratios: Floats) -> Mask:
        """The rows of the places at which every energy ratio passes."""
        return ~np.isin(self.place, self.place[energy_ratios > 1])

    def unserved_count(self, energy_ratios: Floats) -> int:
        return len(np.unique(self.place[energy_ratios > 1]))

    def energy_ratios(self, project: Project, result: Result, opinion: SecondOpinion | None = None) -> Floats:
        """From the results of a whole project."""
        ratios = self._ratios(project, result)
        for aim, weather in ((CALM, opinion.calm), (DOWNWIND, opinion.downwind)) if opinion else ():
            ratios = np.where(self.aim == aim, self._ratios(project, weather), ratios)
        return ratios

    def error_ratios(self, result: Result) -> Floats:
        """Each row's sampling error, as a ratio of energies."""
        return to_energy(np.array(list(result.errors.values()))[self.period, self.receiver])

    def _ratios(self, project: Project, result: Result) -> Floats:
        levels = np.array(list(result.levels.values()))[self.period, self.receiver]
        if self.indoor.any():
            inside = np.array(list(indoor_levels(project, result).values()))[self.period, self.receiver]
            levels = np.where(self.indoor, inside, levels)
        return np.nan_to_num(to_energy(levels - self.ceiling_db))

    def counts_own(self, project: Project) -> Mask:
        """Whether the reflection from a receiver's own building counts in each row."""
        chosen: Mask = np.array([project.receivers[number].facade_reflection for number in self.receiver], bool)
        return chosen & ~self.indoor

    def band_weights(self, project: Project, in_bands: bool) -> Floats:
        """The energy ratio that a unit of energy outdoors brings, shaped (bands, rows)."""
        weights = np.tile(to_energy(-self.ceiling_db), (8 if in_bands else 1, 1))
        for row in np.flatnonzero(self.indoor):
            room = project.receivers[self.receiver[row]].room
            assert room
            weights[:, row] *= facade_of(room, in_bands=in_bands).gains.sum(axis=0)
        return weights


def constraints_of(project: Project, margin_db: float = 0.0, second_opinion: bool = False) -> Constraints:
    periods, aims = project.periods, [LIMIT, *[MARGIN] * bool(margin_db), *[CALM, DOWNWIND] * second_opinion]
    rows = [
        (number, place, indoor, ceiling - margin_db * (aim == MARGIN), aim)
        for number, receiver in enumerate(project.receivers)
        for aim in aims
        for place, period in enumerate(periods)
        for indoor, ceiling in _ceilings(receiver, period)
        if ceiling < np.inf
    ]
    if not rows:
        message = Phrase(
            "none has a limit to design for, in the periods {periods}",
            "설계 목표가 될 기준이 있는 수음점이 없습니다 (시간대: {periods})",
            periods=", ".join(periods),
        )
        raise refuse(message, "limit", kind="receivers")
    return Constraints(*map(np.array, zip(*rows, strict=True)))


def _ceilings(receiver: Receiver, period: str) -> Iterator[tuple[bool, float]]:
    own = receiver.limit
    if own and not own.indoor:
        yield False, own.highest_passing(period)
    if room_limit := indoor_limit(receiver):
        limits = (room_limit, own) if own and own.indoor else (room_limit,)
        yield True, min(limit.highest_passing(period) for limit in limits)
