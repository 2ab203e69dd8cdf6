"""The one way from a project to energies, for receivers, maps and designs alike.

A level is the sum over emitters of power times transfer. The transfers are dear, but depend only on the site. The
powers are cheap, and hold all that depends on traffic. Keeping the two apart until the last step lets one search for
paths serve every period.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Columns, Floats, Indices, order_of, run_starts, sum_by
from engine.decibels import to_level
from engine.geometry.site.receiver_points import ReceiverPoints, receiver_points_at
from engine.geometry.site.scene import Scene
from engine.geometry.site.walls import obstacles_of
from engine.methods.base import Method
from engine.methods.registry import method_named
from engine.model.coordinates import Point
from engine.model.project import Project
from engine.prediction.batching import Batching
from engine.prediction.ceilings import Ceilings
from engine.prediction.emitters import emitters_of
from engine.prediction.sampling.plans import plan_for
from engine.prediction.sampling.rounds import PATHS_PER_ROUND, SampledSearch
from engine.prediction.sampling.survey import Survey
from engine.prediction.search import PathBatch, PathSearch


@dataclass(frozen=True, eq=False)
class Transfers(Columns):
    """The energy that arrives at each receiver from each emitter at unit power, summed over all the paths between them.

    It is a sparse matrix, sorted by `row`. What a receiver's own building reflects has a row of its own, because some
    limits count that reflection and the indoor level does not.
    """

    row: Indices  # twice the receiver's number, plus 1 for what its own building reflects
    emitter: Indices
    energy: Floats  # (conditions x bands, rows)

    def received(self, powers: Floats, receivers: int) -> Floats:
        """Applies `powers`, which are shaped (periods, conditions, bands, emitters).

        Returns energies shaped (periods, bands, receivers, 2): without the own building's reflection, and that alone.
        """
        periods, conditions, bands, _ = powers.shape
        received = np.zeros((periods, bands, 2 * receivers))
        starts = run_starts(self.row)
        for period in range(periods if len(self) else 0):
            arriving = (powers[period].take(self.emitter, axis=2) * self.energy.reshape(conditions, bands, -1)).sum(0)
            received[period][:, self.row[starts]] = np.add.reduceat(arriving, starts, axis=1)
        return received.reshape(periods, bands, receivers, 2)


@dataclass(frozen=True, eq=False)
class Batch:
    """The outcome for some consecutive receivers."""

    receivers: slice
    transfers: Transfers | None  # their rows count from the first of those; a sample's serve no other traffic
    energy: Floats  # as `Transfers.received` gives it
    errors: Floats  # dB, shaped (periods, receivers); 0 after a full search

    def with_powers(self, powers: Floats) -> "Batch":
        assert self.transfers is not None
        count = self.receivers.stop - self.receivers.start
        return replace(self, energy=self.transfers.received(powers, count), errors=np.zeros((len(powers), count)))

    def shifted(self, by: int) -> "Batch":
        return replace(self, receivers=slice(self.receivers.start + by, self.receivers.stop + by))


class Calculator:
    """A project made ready for calculation: its method, its scene, its emitters and their powers.

    It is built once and may then be asked about any points. It also settles, from the site alone, whether every path is
    calculated (`search.py`) or a sample of them (`sampling/`).
    """

    def __init__(
        self,
        project: Project,
        cut_at: Sequence[Point] = (),
        method: Method | None = None,
        beside: Sequence[Project] = (),
        settle_by: float = np.inf,
    ) -> None:
        """A given `method` takes the place of the project's.

        Automatic pieces also end behind the points of `cut_at`. The barrier design gives the joints of its panels here,
        so that each piece lies behind one panel only.

        `beside` are the projects that this one will be compared with. A sample allows for their barriers as for its
        own, so that the state without a wall takes the paths of the state with it. `settle_by` is as in `Plan`.
        """
        _keep_freed_memory()
        self.periods = project.periods
        self.method = method or method_named(project.calculation.method)(project)
        lines = [self.method.source_lines(road) for road in project.roads]
        reflecting = np.array([self.method.reflects(obstacle) for obstacle in obstacles_of(project)], bool)
        self.scene = Scene(project, lines, reflecting, cut_at)
        self.emitters = emitters_of(self.method, self.scene.legs)
        self.powers = self.emitters.powers(self.method)
        self.plan = plan_for(self.scene, self.method, settle_by)  # None for the full search
        self._batching = Batching(self.scene)
        self._barriers = [barrier for one in (project, *beside) for barrier in one.barriers]

    def with_traffic_of(self, project: Project) -> "Calculator":
        """The same scene, for a project that differs only in its traffic and powers."""
        other = copy(self)
        other.periods, other.method = project.periods, method_named(project.calculation.method)(project)
        other.powers = self.emitters.powers(other.method)
        vars(other).pop("survey", None)
        return other

    def add_periods(self, *powers: Floats) -> None:
        """Further sets of powers count as further periods, so that one search serves them all. Call it before any."""
        self.periods *= 1 + len(powers)
        self.powers = np.concatenate([self.powers, *powers])

    def without_cut_off(self) -> "Calculator":
        """The same scene with paths of any length, at draft precision."""
        other, scene, project = copy(self), copy(self.scene), self.scene.project
        settings = replace(project.calculation, max_distance=np.inf, precision="draft")
        scene.project = replace(project, calculation=settings)
        other.scene, other.plan, other._batching = scene, plan_for(scene, self.method), Batching(scene)
        vars(other).pop("survey", None)
        return other

    def levels_at(self, points: Floats) -> Floats:
        """Overall levels at rows of x, y, z, shaped (periods, points); NaN where no sound arrives."""
        return self.levels_and_errors(points)[0]

    def levels_and_errors(self, points: Floats) -> tuple[Floats, Floats]:
        """As `levels_at`, with each level's sampling error in dB, which is 0 after a full search."""
        _keep_freed_memory()
        receivers = receiver_points_at(self.scene, np.asarray(points, np.float64).reshape(-1, 3))
        energy, errors = np.zeros((2, len(self.periods), len(receivers)))
        for batch in self.batches(receivers):
            energy[:, batch.receivers] = batch.energy.sum(axis=(1, 3))
            errors[:, batch.receivers] = batch.errors
        return level_or_nan(energy), errors

    def search(self, receivers: ReceiverPoints, ceilings: Ceilings | None = None) -> PathSearch | SampledSearch:
        """The paths to a few receivers. A sample is refined until it is sure of their `ceilings`."""
        if self.plan is None:
            return PathSearch(self.scene, self.method, receivers)
        ceilings = ceilings or Ceilings.none(len(self.periods), self.powers.shape[2], len(receivers))
        return SampledSearch(self.survey, self.plan, receivers, ceilings)

    def batches(self, receivers: ReceiverPoints, ceilings: Ceilings | None = None) -> Iterator[Batch]:
        """What arrives at any number of receivers, in order, a batch at a time so that memory stays bounded."""
        start = 0
        while start < len(receivers):
            size = self.sampled_together or self._batching.next_size(receivers.point[start:])
            rows = slice(start, min(start + size, len(receivers)))
            some, start = receivers.take(rows), rows.stop
            search = self.search(some, ceilings and ceilings.take(rows))
            if isinstance(search, PathSearch):
                transfers = self._merged([self._gathered(found, some) for found in search])
                self._batching.learn(some.point, search.work)
                energy = transfers.received(self.powers, len(some))
                yield Batch(rows, transfers, energy, np.zeros((len(self.periods), len(some))))
            else:
                energy = np.zeros((len(self.periods), self.powers.shape[2], len(some), 2))
                for found in search:
                    energy += self._received(found, some)
                yield Batch(rows, None, energy, search.errors)

    @property
    def sampled_together(self) -> int:
        """How many receivers make a batch; 0 where they are not sampled."""
        return max(int(PATHS_PER_ROUND / self.plan.budgets[0]), 1) if self.plan else 0

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.scene, self.method, self.powers, self.emitters.of_leg, self._barriers)

    def _received(self, found: PathBatch, receivers: ReceiverPoints) -> Floats:
        """As `Transfers.received`, straight from the paths."""
        row, energies = self._rows(found, receivers), found.energies(self.powers, self.emitters.of_leg)
        sums = [sum_by(row, band, 2 * len(receivers)) for period in energies for band in period]
        return np.reshape(sums, (*energies.shape[:2], len(receivers), 2))

    def _rows(self, found: PathBatch, receivers: ReceiverPoints) -> Indices:
        """Each path's row, as in `Transfers`."""
        rows: Indices = 2 * found.images.receiver + found.images.by_own_building(self.scene, receivers)
        return rows.take(found.samples.image)

    def _gathered(self, found: PathBatch, receivers: ReceiverPoints) -> Transfers:
        """Sums neighbouring paths that share a receiver and an emitter, which most do."""
        row, emitter = self._rows(found, receivers), self.emitters.of_leg.take(found.samples.leg)
        starts = run_starts(row << 32 | emitter)
        energy = np.add.reduceat(found.transfers, starts, axis=1) if len(starts) else found.transfers
        return Transfers(row.take(starts), emitter.take(starts), energy)

    def _merged(self, parts: list[Transfers]) -> Transfers:
        """Sums what is left, over all orders of reflection, into one entry for each row and emitter."""
        if not parts:
            return Transfers(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((self.powers[0, ..., :1].size, 0)))
        every = Transfers.joined(parts)
        keys = every.row * len(self.emitters) + every.emitter
        order = order_of(keys)
        starts = run_starts(keys.take(order))
        first = order.take(starts)
        energy = np.add.reduceat(every.energy.take(order, axis=1), starts, axis=1) if len(starts) else every.energy
        return Transfers(every.row.take(first), every.emitter.take(first), energy)


def level_or_nan(energy: Floats) -> Floats:
    return np.where(energy > 0, to_level(energy), np.nan)


def _keep_freed_memory() -> None:
    """Once glibc has seen a large block freed, it stops handing smaller ones back to the system after each use."""
    np.empty(30_000_000, np.uint8)
