"""Two projects side by side, and errors against measurements, as tables and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.arrays import Floats, Indices
from engine.errors import Problem
from engine.exchange.answers.answer import Answer, Reader, finite, number_reader
from engine.exchange.answers.results import Column, PeriodTable, name_columns
from engine.language import Phrase, period_name, printable, say
from engine.studies.assessment.verdicts import UNASSESSED, Verdict
from engine.studies.comparison.differences import mismatches
from engine.studies.comparison.projects import Comparison, ErrorStatistics, error_statistics
from engine.text_tables import Cell, Table

MEASURED = Phrase("Measured", "실측")


class ComparisonTable(PeriodTable):
    """A row for each receiver and period of either project."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.has_measurements = any(np.isfinite(levels).any() for levels in comparison.measured.values())
        super().__init__(len(comparison.receivers), comparison.periods, tuple(self._columns()))

    def statistics(self) -> dict[str, ErrorStatistics]:
        """Of each project, over all the periods shown. Empty without measurements."""
        errors = {"A": self.comparison.errors_a, "B": self.comparison.errors_b} if self.has_measurements else {}
        return {label: error_statistics(np.array(list(by_period.values()))) for label, by_period in errors.items()}

    def summary(self) -> list[str]:
        lines = [*map(self._summary_of, self.periods), self._sampling_note()]
        return [line for line in lines if line]

    def answer(self, findings: Sequence[str], warnings: Sequence[Problem] = ()) -> Answer:
        a, b = self.comparison.a.case, self.comparison.b.case
        tables = [self.shown(), statistics_table(self.statistics())]
        return Answer(
            findings, tables, self.summary(), self.document, self.flat(), [*warnings, *mismatches(a, b, ("A", "B"))]
        )

    def document(self) -> dict[str, Any]:
        a, b = self.comparison.a, self.comparison.b
        results: list[dict[str, Any]] = [dict(zip(self.keys, row, strict=True)) for row in self]
        for row, entry in enumerate(results):
            index, period = self.place(row)
            for label, side in (("a", a), ("b", b)):
                entry[f"sampling_error_{label}"] = finite(side.sampling_errors[period][index])
            if "verdict_a" in self.keys:
                entry["verdict_a"], entry["verdict_b"] = (Verdict(side.verdicts[period][index]).key for side in (a, b))
        return {
            "methods": {"a": a.case.result.method, "b": b.case.result.method},
            "results": results,
            "statistics": {label.lower(): asdict(figures) for label, figures in self.statistics().items()},
        }

    def _columns(self) -> Iterator[Column]:
        comparison = self.comparison
        a, b = comparison.a, comparison.b
        yield from name_columns(comparison.receivers)
        yield Column("level_a", "A", "level", number_reader(a.levels))
        yield Column("level_b", "B", "level", number_reader(b.levels))
        yield Column("difference", "B-A", "level", number_reader(comparison.differences))
        if _any_value(a.limits) or _any_value(b.limits):
            yield Column("limit_a", Phrase("Limit A", "기준 A"), "verdict", number_reader(a.limits))
            yield Column("verdict_a", Phrase("Verdict A", "판정 A"), "verdict", _words(a.verdicts))
            yield Column("limit_b", Phrase("Limit B", "기준 B"), "verdict", number_reader(b.limits))
            yield Column("verdict_b", Phrase("Verdict B", "판정 B"), "verdict", _words(b.verdicts))
        if _any_value(a.indoor) or _any_value(b.indoor):
            yield Column("indoor_a", Phrase("Indoor A", "실내 A"), "indoor", number_reader(a.indoor))
            yield Column("indoor_b", Phrase("Indoor B", "실내 B"), "indoor", number_reader(b.indoor))
        if self.has_measurements:
            yield Column("measured", MEASURED, "measured", number_reader(comparison.measured))
            yield Column("error_a", Phrase("Error A", "오차 A"), "measured", number_reader(comparison.errors_a))
            yield Column("error_b", Phrase("Error B", "오차 B"), "measured", number_reader(comparison.errors_b))

    def _sampling_note(self) -> str:
        sides = self.comparison.a, self.comparison.b
        worst = max((errors.max(initial=0) for side in sides for errors in side.sampling_errors.values()), default=0)
        if not worst > 0:
            return ""
        return say(
            "The levels are sampled, with errors of up to {worst:.2f} dB.",
            "소음도는 표본 계산값이며, 표본 오차는 최대 {worst:.2f} dB입니다.",
            worst=worst,
        )

    def _summary_of(self, period: str) -> str:
        differences = self.comparison.differences[period]
        differences = differences[np.isfinite(differences)]
        if not len(differences):
            return ""
        line = say(
            "{period}: B-A is {mean:+z.1f} dB on average, from {low:+z.1f} to {high:+z.1f}.",
            "{period}: B-A 평균 {mean:+z.1f} dB, 범위 {low:+z.1f} ~ {high:+z.1f}.",
            period=printable(period_name(period)),
            mean=differences.mean(),
            low=differences.min(),
            high=differences.max(),
        )
        a, b = (side.verdicts[period] for side in (self.comparison.a, self.comparison.b))
        if not a.any() and not b.any():
            return line
        over_a, over_b = (np.count_nonzero(verdicts == Verdict.EXCEEDS) for verdicts in (a, b))
        line += say(" Over the limit: A {a}, B {b}.", " 기준 초과: A {a}곳, B {b}곳.", a=over_a, b=over_b)
        left_a, left_b = (int(np.isin(verdicts, UNASSESSED).sum()) for verdicts in (a, b))
        if left_a or left_b:
            line += say(" Not assessed: A {a}, B {b}.", " 미평가: A {a}곳, B {b}곳.", a=left_a, b=left_b)
        return line


def statistics_table(statistics: Mapping[str, ErrorStatistics]) -> Table:
    """A row for each label."""
    headers = [
        say("Predicted - measured", "예측 - 실측"),
        say("Count", "개수"),
        say("Mean", "평균"),
        say("Deviation", "표준편차"),
        "RMS",
        say("Within 3 dB, %", "3 dB 이내, %"),
    ]
    rows: list[list[Cell]] = [
        [label, s.count, s.mean, s.deviation, s.rms, 100 * s.within_3_db] for label, s in statistics.items()
    ]
    return Table(headers, rows)


def _words(verdicts: Mapping[str, Indices]) -> Reader:
    return lambda index, period: Verdict(verdicts[period][index]).words


def _any_value(by_period: Mapping[str, Floats]) -> bool:
    return any(np.isfinite(values).any() for values in by_period.values())
