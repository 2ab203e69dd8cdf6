"""The results as a table and as JSON, the same for the commands, the app and the exports."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np

from engine.arrays import Floats
from engine.decibels import BAND_LABELS, BANDS_HZ
from engine.language import Phrase
from engine.model.project import Project
from engine.prediction.result import Result
from engine.studies.assessment import Judgement, Verdict, assess
from engine.studies.assumptions import own_reflections
from engine.studies.comparison import matched_levels
from engine.text_tables import Cell

Group = Literal["name", "position", "level", "verdict", "indoor", "facade", "baseline", "measured", "bands"]
Reader = Callable[[int, str], Cell]  # (receiver, period)

RECEIVER = Phrase("Receiver", "수음점")
PERIOD = Phrase("Period", "시간대")
LEVEL = Phrase("Level", "소음도")
INDOOR = Phrase("Indoor", "실내")
LIMIT = Phrase("Limit", "기준")
EXCESS = Phrase("Excess", "초과량")
VERDICT = Phrase("Verdict", "판정")
GAIN = Phrase("Gain", "저감량")

REFLECTION_WORDS = {True: Phrase("counted", "포함"), False: Phrase("not counted", "미포함"), None: ""}


@dataclass(frozen=True)
class Column:
    key: str  # the same in every language
    title: Phrase | str
    group: Group
    read: Reader


class PeriodTable(Sequence[list[Cell]]):
    """A row for each receiver and period, made when it is asked for."""

    def __init__(self, receiver_count: int, periods: tuple[str, ...], columns: tuple[Column, ...]) -> None:
        self._receiver_count, self.periods, self.columns = receiver_count, periods, columns

    @property
    def headers(self) -> list[str]:
        return [str(column.title) for column in self.columns]

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self.columns]

    def place(self, row: int) -> tuple[int, str]:
        """The receiver's index and the period of a row."""
        receiver, period = divmod(range(len(self))[row], len(self.periods))
        return receiver, self.periods[period]

    def __len__(self) -> int:
        return self._receiver_count * len(self.periods)

    @overload
    def __getitem__(self, row: int) -> list[Cell]: ...
    @overload
    def __getitem__(self, row: slice) -> list[list[Cell]]: ...
    def __getitem__(self, row: int | slice) -> list[Cell] | list[list[Cell]]:
        if isinstance(row, slice):
            return [self[one] for one in range(len(self))[row]]
        place = self.place(row)
        return [column.read(*place) for column in self.columns]


class ResultTable(PeriodTable):
    """One result. Columns that would be empty are left out.

    A baseline is matched by receiver name; the gain is its level less the present one.
    """

    def __init__(
        self, project: Project, result: Result, periods: Sequence[str] | None = None, baseline: Result | None = None
    ) -> None:
        self.project, self.result = project, result
        self.periods = tuple(result.levels if periods is None else periods)
        self.assessment = assess(project, result)
        self.own_reflections = own_reflections(project, result)
        columns = (
            *self._level_columns(),
            *self._verdict_columns(),
            *self._indoor_columns(),
            *self._baseline_columns(baseline),
            *self._band_columns(),
            *self._facade_columns(),
        )
        super().__init__(len(result.receivers), self.periods, columns)

    def document(self) -> dict[str, Any]:
        """What `khtn run --format json` prints."""
        return {
            "method": self.result.method,
            "bands": list(BANDS_HZ),
            "warnings": [str(warning) for warning in self.result.warnings],
            "flow_basis": {road.name: road.flow_basis for road in self.project.roads if road.flow_basis},
            "results": [self._entry(*self.place(row)) for row in range(len(self))],
        }

    def _entry(self, index: int, period: str) -> dict[str, Any]:
        receiver, result, assessment = self.project.receivers[index], self.result, self.assessment
        bands = [_number(level) for level in result.bands[period][index]]
        entry = {
            "receiver": result.receivers[index],
            "period": period,
            "position": result.positions[index].tolist(),
            "level": _number(result.levels[period][index]),
            "bands": bands if any(level is not None for level in bands) else None,
        }
        if receiver.room:
            entry["indoor"] = _number(assessment.indoor[period][index])
            entry["indoor_limit"] = _number(assessment.rooms.limits[period][index])
            entry["indoor_verdict"] = assessment.rooms.verdict(period, index).key
        if receiver.limit:
            entry["limit"] = _number(assessment.limits[period][index])
            entry["excess"] = _number(assessment.excess[period][index])
            entry["verdict"] = assessment.verdict(period, index).key
        if result.facades[index]:
            entry["facade"] = result.facades[index]
            entry["facade_reflection"] = self.own_reflections[index]
        return entry

    def _level_columns(self) -> Iterator[Column]:
        result = self.result
        yield Column("receiver", RECEIVER, "name", lambda index, _: result.receivers[index])
        yield Column("period", PERIOD, "name", lambda _, period: period)
        for axis, key in enumerate("xyz"):
            yield Column(key, key, "position", number_reader(dict.fromkeys(self.periods, result.positions[:, axis])))
        yield Column("level", LEVEL, "level", number_reader(result.levels))

    def _verdict_columns(self) -> Iterator[Column]:
        assessment = self.assessment
        if any((assessment.verdicts[period] != Verdict.NO_LIMIT).any() for period in self.periods):
            yield Column("limit", LIMIT, "verdict", number_reader(assessment.limits))
            yield Column("excess", EXCESS, "verdict", number_reader(assessment.excess))
            yield Column("verdict", VERDICT, "verdict", _verdict_reader(assessment))

    def _indoor_columns(self) -> Iterator[Column]:
        if any(receiver.room for receiver in self.project.receivers):
            rooms = self.assessment.rooms
            yield Column("indoor", INDOOR, "indoor", number_reader(self.assessment.indoor))
            yield Column("indoor_limit", Phrase("Room limit", "실내 기준"), "indoor", number_reader(rooms.limits))
            yield Column("indoor_verdict", Phrase("Room verdict", "실내 판정"), "indoor", _verdict_reader(rooms))

    def _baseline_columns(self, baseline: Result | None) -> Iterator[Column]:
        if baseline is not None:
            before = {period: matched_levels(baseline, self.result.receivers, period) for period in self.periods}
            gains = {period: before[period] - self.result.levels[period] for period in self.periods}
            yield Column("baseline", Phrase("Baseline", "비교안"), "baseline", number_reader(before))
            yield Column("gain", GAIN, "baseline", number_reader(gains))

    def _band_columns(self) -> Iterator[Column]:
        bands = self.result.bands
        if any(np.isfinite(bands[period]).any() for period in self.periods):
            for band, (hertz, label) in enumerate(zip(BANDS_HZ, BAND_LABELS, strict=True)):
                yield Column(str(hertz), label, "bands", number_reader({p: bands[p][:, band] for p in self.periods}))

    def _facade_columns(self) -> Iterator[Column]:
        if any(self.result.facades):
            yield Column("facade_reflection", Phrase("Own facade", "외벽 반사"), "facade", self._reflection_words)

    def _reflection_words(self, index: int, _: str) -> str:
        return str(REFLECTION_WORDS[self.own_reflections[index]])


def number_reader(by_period: Mapping[str, Floats]) -> Reader:
    return lambda index, period: _number(by_period[period][index])


def _verdict_reader(judgement: Judgement) -> Reader:
    return lambda index, period: judgement.verdict(period, index).words


def _number(value: np.floating[Any]) -> float | None:
    return float(value) if np.isfinite(value) else None
