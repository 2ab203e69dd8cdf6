"""The energy ratios that a wall leaves, by full calculation. No receiver is calculated twice for one wall."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.decibels import to_energy, to_level
from engine.geometry.site.receiver_points import receiver_points
from engine.methods.borrowed_power import CALM, DOWNWIND, cnossos_with_power_of
from engine.methods.registry import method_named
from engine.model.coordinates import Point
from engine.model.project import Project
from engine.prediction.calculator import Calculator
from engine.prediction.predict import batches_of
from engine.studies.design.constraints import Constraints
from engine.studies.design.panels import Panels, Wall
from engine.studies.design.progress import Clock, OutOfTime

_ROUNDING = 1e-6  # kept in hand, since the answer's levels are summed in another order


class OutOfWork(OutOfTime):
    """A search has used the calculations that it was allowed."""


def calculator_for(project: Project, by_opinion: bool, cut_at: Sequence[Point] = ()) -> Calculator:
    """That of the second opinion has each period twice: in calm air, and then downwind."""
    if not by_opinion:
        return Calculator(project, cut_at)
    lender = method_named(project.calculation.method)
    calm, downwind = (cnossos_with_power_of(lender, weather)(project) for weather in (CALM, DOWNWIND))
    calculator = Calculator(project, cut_at, calm)
    calculator.add_periods(calculator.emitters.powers(downwind))
    return calculator


def unjudged(project: Project, numbers: Indices) -> Project:
    """With some receivers only, and without their limits, towards which a sample would be refined at great cost."""
    return project.with_objects("receivers", [replace(project.receivers[n], limit=None, room=None) for n in numbers])


class Levels:
    """Calculates walls in full at the rows asked for, and remembers the results.

    All the search's real levels are from here.
    """

    def __init__(self, panels: Panels, constraints: Constraints, clock: Clock, jobs: int | None) -> None:
        self.panels, self.constraints, self.clock, self.jobs = panels, constraints, clock, jobs
        self.count = 0  # of calculations, each of some receivers
        self._known: dict[bytes, Floats] = {}  # energy ratios and errors, NaN for a row not yet calculated
        self._allowed = np.inf

    def allow(self, receivers: int | None) -> None:
        """How many more calculations of one receiver may be made."""
        self._allowed = receivers or np.inf

    def energy_ratios(self, wall: Wall, rows: Mask) -> Floats:
        """Of some rows. A sampled level counts as louder by its error."""
        ratios, errors = self._calculated(wall, rows)
        louder: Floats = ratios * to_energy(errors) * (1 + _ROUNDING)
        return louder

    def levels(self, wall: Wall, rows: Mask) -> Floats:
        """dBA, outdoors or indoors as each row is judged."""
        return self.constraints.ceiling_db[rows] + to_level(self._calculated(wall, rows)[0])

    def _calculated(self, wall: Wall, rows: Mask) -> Floats:
        known = self._known.setdefault(wall.astype(np.uint8).tobytes(), np.full((2, len(rows)), np.nan))
        for by_opinion in (False, True):
            alike = self.constraints.by_opinion == by_opinion
            numbers = np.unique(self.constraints.receiver[rows & alike & np.isnan(known[0])])
            if not len(numbers):
                continue
            if self._allowed <= 0:
                raise OutOfWork
            self.count, self._allowed = self.count + 1, self._allowed - len(numbers)
            new, project = alike & np.isin(self.constraints.receiver, numbers), self.panels.built(wall)
            constraints = self.constraints.where(new)
            energy, errors = self._energies(calculator_for(unjudged(project, numbers), by_opinion))
            receiver, period = np.searchsorted(numbers, constraints.receiver), constraints.power_rows(project)
            energy = energy[period, :, receiver]  # (rows, bands, without and only the own reflection)
            heard = energy[..., 0] + energy[..., 1] * constraints.counts_own(project)[:, None]
            ratios = np.einsum("rb,br->r", heard, constraints.band_weights(project, energy.shape[1] > 1))
            known[:, new] = ratios, errors[period, receiver]
        return known[:, rows]

    def _energies(self, calculator: Calculator) -> tuple[Floats, Floats]:
        found = list(batches_of(calculator, receiver_points(calculator.scene), self.jobs, self.clock.tick))
        energy = np.concatenate([batch.energy for batch in found], axis=2)
        return energy, np.concatenate([batch.errors for batch in found], axis=1)
