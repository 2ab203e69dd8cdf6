"""Two results side by side, and a result against measured levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Indices
from engine.model.project import Project
from engine.prediction.result import Result
from engine.studies.assessment.verdicts import Verdict, assess

AGREEMENT_DB = 3.0


@dataclass(frozen=True, eq=False)
class Case:
    """A project with its result."""

    project: Project
    result: Result


class Side:
    """One case's figures by period, in the rows of a given list of receivers. NaN where it lacks one."""

    def __init__(self, case: Case, receivers: Sequence[str], periods: Sequence[str]) -> None:
        self.case = case
        self.rows = _rows(case.result, receivers)
        assessment = assess(case.project, case.result)

        def aligned(by_period: Mapping[str, NDArray[Any]], missing: float = np.nan) -> Mapping[str, NDArray[Any]]:
            return {period: _picked(by_period.get(period), self.rows, missing) for period in periods}

        self.levels = aligned(case.result.levels)
        self.sampling_errors = aligned(case.result.errors, 0.0)
        self.indoor = aligned(assessment.indoor)
        self.limits = aligned(assessment.limits)
        self.excess = aligned(assessment.excess)
        self.verdicts = aligned(assessment.verdicts, Verdict.NO_LIMIT)
        self.measured = aligned({period: measured_levels(case.project, period) for period in case.result.levels})


class Comparison:
    """Receivers are matched by name. Those of A come first, then those that only B has."""

    def __init__(self, a: Case, b: Case, periods: Sequence[str] | None = None) -> None:
        self.receivers = tuple(dict.fromkeys(a.result.receivers + b.result.receivers))
        self.periods = tuple(periods or dict.fromkeys([*a.result.levels, *b.result.levels]))
        self.a, self.b = Side(a, self.receivers, self.periods), Side(b, self.receivers, self.periods)
        self.differences = {period: self.b.levels[period] - self.a.levels[period] for period in self.periods}
        # A measurement that only one project holds serves both.
        self.measured = {p: _either(self.a.measured[p], self.b.measured[p]) for p in self.periods}
        self.errors_a = {p: self.a.levels[p] - self.measured[p] for p in self.periods}
        self.errors_b = {p: self.b.levels[p] - _either(self.b.measured[p], self.measured[p]) for p in self.periods}


@dataclass(frozen=True)
class ErrorStatistics:
    """Of predicted less measured levels, in dB. NaN where there are too few."""

    count: int
    mean: float
    deviation: float  # the sample standard deviation, over n - 1
    rms: float
    within_3_db: float  # a share from 0 to 1; exactly 3 dB is within


def matched_levels(result: Result, receivers: Sequence[str], period: str) -> Floats:
    """The levels of the receivers of these names; NaN where the result lacks the name or the period."""
    return _picked(result.levels.get(period), _rows(result, receivers), np.nan)


def measured_levels(project: Project, period: str) -> Floats:
    """One for each receiver, NaN where none was measured."""
    return np.array([receiver.measured.get(period, np.nan) for receiver in project.receivers], dtype=float)


def measured_errors(project: Project, result: Result) -> Mapping[str, Floats]:
    """Predicted less measured, by period and receiver; NaN where either is missing."""
    return {period: levels - measured_levels(project, period) for period, levels in result.levels.items()}


def error_statistics(errors: Floats) -> ErrorStatistics:
    """Of the finite errors in an array of any shape."""
    errors = errors[np.isfinite(errors)]
    if not len(errors):
        return ErrorStatistics(0, np.nan, np.nan, np.nan, np.nan)
    return ErrorStatistics(
        count=len(errors),
        mean=float(errors.mean()),
        deviation=float(errors.std(ddof=1)) if len(errors) > 1 else np.nan,
        rms=float(np.sqrt(np.mean(errors**2))),
        within_3_db=float(np.mean(np.abs(errors) <= AGREEMENT_DB)),
    )


def _rows(result: Result, receivers: Sequence[str]) -> Indices:
    """Where the result has each name, or -1."""
    rows = {name: row for row, name in enumerate(result.receivers)}
    return np.array([rows.get(name, -1) for name in receivers], dtype=int)


def _picked(values: NDArray[Any] | None, rows: Indices, missing: float) -> NDArray[Any]:
    picked: NDArray[Any] = np.full(len(rows), missing) if values is None else np.append(values, missing)[rows]
    return picked


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)
