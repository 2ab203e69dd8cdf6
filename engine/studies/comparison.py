"""Two results side by side, and a result against measured levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model.project import Project
from engine.prediction.result import Result

AGREEMENT_DB = 3.0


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
    rows = {name: row for row, name in enumerate(result.receivers)}
    levels: Floats = np.append(result.levels.get(period, np.full(len(rows), np.nan)), np.nan)
    return levels[np.array([rows.get(name, -1) for name in receivers], dtype=int)]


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
