"""The levels at a project's receivers."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Mask
from engine.errors import Problem
from engine.geometry.primitives.plane import plan_of, plan_of_points, rows_of
from engine.geometry.site.receiver_points import ReceiverPoints, receiver_points
from engine.geometry.site.walls import obstacles_of
from engine.language import Phrase
from engine.methods.base import Method
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.prediction.calculator import Batch, Calculator, level_or_nan
from engine.prediction.ceilings import Ceilings, ceilings_of
from engine.prediction.checks.inputs import check, summarised
from engine.prediction.cut_off import beyond_reach
from engine.prediction.low_edges import low_edge_credits, low_edge_warning
from engine.prediction.parallel import in_parallel
from engine.prediction.result import Progress, Result

_ALONE_S = 0.25  # work that ends within this is not worth more cores; each later task takes about as long
_MAX_KEPT_TRANSFERS = 3_000_000  # rows of about 50 bytes


def predict(
    project: Project,
    method: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    beside: Sequence[Project] = (),
    settle_by: float = np.inf,
) -> Result:
    """The levels at every receiver of a valid project, in every period.

    `method` overrides the project's. `beside` and `settle_by` are as in `Calculator`.
    """
    if method is not None:
        method_named(method)
        project = replace(project, calculation=replace(project.calculation, method=method))
    calculator = Calculator(project, beside=beside, settle_by=settle_by)
    receivers = receiver_points(calculator.scene)
    return _result(calculator, receivers, batches_of(calculator, receivers, jobs, progress), jobs)


def predict_together(
    methods: Sequence[Method], jobs: int | None = None, progress: Progress | None = None, settle_by: float = np.inf
) -> list[Result]:
    """By methods of one project that differ only in their powers, from one search. They give no warnings.

    Each method's periods count as further periods, so that a sample is made to settle the verdicts of all.
    """
    project, count = methods[0].project, len(methods)
    calculator = Calculator(project, method=methods[0], settle_by=settle_by)
    calculator.add_periods(*map(calculator.emitters.powers, methods[1:]))
    receivers = receiver_points(calculator.scene)
    sums = _summed(calculator, receivers, batches_of(calculator, receivers, jobs, progress))
    parts = zip(methods, *(np.split(one, count) for one in sums), strict=True)
    return [_levels(method, receivers, energy, errors) for method, energy, errors in parts]


@dataclass(frozen=True)
class _Kept:
    """The last calculation's transfers, with the project less its traffic (`geometry`) for which they hold."""

    geometry: object
    calculator: Calculator
    receivers: ReceiverPoints
    batches: list[Batch]


class Predictor:
    """Predicts as `predict` does, and keeps the transfers, so that a change of traffic needs no new paths.

    A sample is drawn by the traffic, so a sampled site is calculated anew.
    """

    def __init__(self) -> None:
        self._kept: _Kept | None = None

    def predict(self, project: Project, progress: Progress | None = None, jobs: int | None = None) -> Result:
        geometry, kept = _without_traffic(project), self._kept
        if kept and kept.geometry == geometry:
            calculator = kept.calculator.with_traffic_of(project)
            return _result(
                calculator, kept.receivers, (one.with_powers(calculator.powers) for one in kept.batches), jobs
            )
        calculator = Calculator(project)
        fresh = _Kept(geometry, calculator, receiver_points(calculator.scene), [])
        batches = batches_of(calculator, fresh.receivers, jobs, progress)
        batches = batches if calculator.plan else self._keeping(fresh, batches)
        return _result(calculator, fresh.receivers, batches, jobs)

    def _keeping(self, fresh: _Kept, batches: Iterator[Batch]) -> Iterator[Batch]:
        rows = 0
        for batch in batches:
            rows += len(batch.transfers or ())
            if rows <= _MAX_KEPT_TRANSFERS:
                fresh.batches.append(batch)
            yield batch
        self._kept = fresh if rows <= _MAX_KEPT_TRANSFERS else None


def _without_traffic(project: Project) -> object:
    """A road with no traffic at all has no paths, so it matters which those are."""
    roads = tuple(replace(road, traffic={}, power={}, correction=0.0) for road in project.roads)
    point_sources = tuple(replace(one, power=()) for one in project.point_sources)
    return replace(project, roads=roads, point_sources=point_sources), [not road.periods for road in project.roads]


def batches_of(
    calculator: Calculator, receivers: ReceiverPoints, jobs: int | None, progress: Progress | None
) -> Iterator[Batch]:
    """What arrives at the project's own receivers, in order, on up to `jobs` cores and with reports of progress."""
    method = calculator.method
    ceilings = ceilings_of(method.project, method.has_bands) if calculator.plan else None
    if ceilings:
        period = np.arange(len(calculator.periods)) % len(ceilings.outdoor)
        ceilings = replace(ceilings, outdoor=ceilings.outdoor[period], indoor=ceilings.indoor[:, period])
    for batch in _alone_and_then_shared(calculator, receivers, ceilings, jobs):
        if progress:
            progress(batch.receivers.stop, len(receivers))
        yield batch


def _alone_and_then_shared(
    calculator: Calculator, receivers: ReceiverPoints, ceilings: Ceilings | None, jobs: int | None
) -> Iterator[Batch]:
    """Works in this process at first, and shares out the rest if the job proves long.

    Starting alone spares a small job the cost of workers. It also builds the indexes once, for all workers to inherit.
    """
    started, done = time.monotonic(), 0
    for batch in calculator.batches(receivers, ceilings):
        done = batch.receivers.stop
        yield batch
        if jobs != 1 and time.monotonic() - started > _ALONE_S and len(receivers) > 2 * done:
            break

    def task(start: int) -> list[Batch]:
        rows = slice(start, start + done)
        found = calculator.batches(receivers.take(rows), ceilings and ceilings.take(rows))
        return [batch.shifted(start) for batch in found]

    if done < len(receivers):
        for batches in in_parallel(task, range(done, len(receivers), done), jobs):
            yield from batches


def _result(calculator: Calculator, receivers: ReceiverPoints, batches: Iterator[Batch], jobs: int | None) -> Result:
    """Sums the batches into levels, and adds the warnings: those that need the levels, and then the checks of input."""
    project = calculator.method.project
    energy, errors = _summed(calculator, receivers, batches)
    result, heard = _levels(calculator.method, receivers, energy, errors), _heard(project, energy).sum(axis=1)
    # `check` names those inside a building, but it does not move a point off a wall.
    named_already = receivers.enclosed & (receivers.point == plan_of(result.positions))
    credits = low_edge_credits(calculator, receivers, energy[..., 0].sum(axis=1), jobs)
    warnings = (
        *beyond_reach(calculator, receivers, heard),
        *summarised(_silences(project, (heard == 0) & ~named_already)),
        *low_edge_warning(calculator.scene, credits),
        *check(project),
    )
    return replace(result, warnings=warnings, low_edges=dict(zip(project.periods, credits.decibels, strict=True)))


def _summed(calculator: Calculator, receivers: ReceiverPoints, batches: Iterator[Batch]) -> tuple[Floats, Floats]:
    """Energies as in `Transfers.received`, and errors as in `Batch`."""
    powers = calculator.powers
    energy = np.zeros((len(powers), powers.shape[2], len(receivers), 2))
    errors = np.zeros((len(powers), len(receivers)))
    for batch in batches:
        energy[:, :, batch.receivers], errors[:, batch.receivers] = batch.energy, batch.errors
    return energy, errors


def _heard(project: Project, energy: Floats) -> Floats:
    """Energies shaped (periods, bands, receivers), with the own building's reflection where the receiver counts it."""
    counts_own = np.array([receiver.facade_reflection for receiver in project.receivers], bool)
    heard: Floats = energy[..., 0] + energy[..., 1] * counts_own
    return heard


def _levels(method: Method, receivers: ReceiverPoints, energy: Floats, errors: Floats) -> Result:
    project = method.project
    free, heard = energy[..., 0], _heard(project, energy)
    given = plan_of_points(receiver.position for receiver in project.receivers)
    names = [*(obstacle.name for obstacle in obstacles_of(project)), ""]

    def levels(energies: Floats) -> dict[str, Floats]:
        return dict(zip(project.periods, level_or_nan(energies.sum(axis=1)), strict=True))

    def bands(energies: Floats) -> dict[str, Floats]:
        octaves = energies if method.has_bands else np.zeros((len(energies), 8, len(receivers)))
        return dict(zip(project.periods, level_or_nan(octaves).transpose(0, 2, 1).copy(), strict=True))

    return Result(
        method=project.calculation.method,
        receivers=tuple(receiver.name for receiver in project.receivers),
        positions=rows_of(given, receivers.z),
        levels=levels(heard),
        bands=bands(heard),
        facades=tuple(names[facade] for facade in receivers.facade.tolist()),
        free_levels=levels(free),
        free_bands=bands(free),
        warnings=(),
        errors=dict(zip(project.periods, errors, strict=True)),
    )


def _silences(project: Project, silent: Mask) -> Iterator[Problem]:
    for number in np.flatnonzero(silent.any(axis=0)):
        periods = ", ".join(period for period, quiet in zip(project.periods, silent[:, number], strict=True) if quiet)
        message = Phrase("no sound arrives ({periods})", "도달하는 소리가 없습니다 ({periods})", periods=periods)
        yield project.receivers[number].problem(message)
