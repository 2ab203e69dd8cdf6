"""The results as a table and as JSON, the same for the commands, the app and the exports."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, overload

import numpy as np

from engine.arrays import Floats
from engine.decibels import BAND_LABELS, BANDS_HZ
from engine.exchange.answers.answer import Answer, Reader, finite, number_reader
from engine.exchange.answers.doubts import WEATHERS, DoubtfulVerdicts
from engine.language import Phrase, period_name, say
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.model.settings import METHOD_NAMES
from engine.prediction.result import Result
from engine.studies.assessment.indoor import FloorNeed, floor_needs, indoor_notes
from engine.studies.assessment.lden import lden_levels
from engine.studies.assessment.result_notes import own_reflections, result_notes, unassessed_notes, verdict_summary
from engine.studies.assessment.second_opinion import SecondOpinion
from engine.studies.assessment.standing import Standing, standing_of
from engine.studies.assessment.verdicts import Judgement, Verdict, assess
from engine.studies.comparison.projects import matched_levels, measured_levels
from engine.text_tables import Cell, Table
from engine.words import (
    BUILDING,
    EXCESS,
    FLOOR,
    GAIN,
    INDOOR,
    LEVEL,
    LIMIT,
    PERIOD,
    RECEIVER,
    UNASSESSED_TITLE,
    VERDICT,
)

Group = Literal[
    "name", "position", "level", "verdict", "indoor", "facade", "baseline", "measured", "bands", "reason", "doubt"
]

LDEN_NOTE = Phrase(
    "Lden takes day as 12 hours (07-19), evening as 4 (19-23) with 5 dB added, and night as 8 (23-07) with 10 dB"
    " added. Korean limits do not use it, and their hours differ.",
    "Lden은 주간 12시간(07-19시), 저녁 4시간(19-23시, 5 dB 가산), 야간 8시간(23-07시, 10 dB 가산)으로 구했습니다."
    " 국내 기준은 Lden을 쓰지 않으며, 시간 구분도 다릅니다.",
)

ERROR_NOTE = Phrase(
    "± is the sampling error in dB, 19 times in 20: on a large site only a sample of the weaker paths is calculated.",
    "±는 표본 오차(dB, 신뢰수준 95%)입니다. 큰 현장에서는 약한 경로의 표본만 계산합니다.",
)

_DOUBT_GROUPS: dict[str, Group] = {"doubt": "verdict", "low_edge": "doubt"}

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

    def shown(self, title: str = "") -> Table:
        """For a reader, with the periods in words. Its rows are a PeriodTable too."""
        columns = (replace(c, read=lambda _, p: period_name(p)) if c.key == "period" else c for c in self.columns)
        rows = PeriodTable(self._receiver_count, self.periods, tuple(columns))
        return Table(self.headers, rows, title, [column.group for column in self.columns])

    def flat(self) -> Table:
        return Table(self.keys, self)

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
        self,
        project: Project,
        result: Result,
        periods: Sequence[str] | None = None,
        baseline: Result | None = None,
        opinion: SecondOpinion | None = None,
    ) -> None:
        self.project, self.result = project, result
        self.periods = tuple(result.levels if periods is None else periods)
        self.assessment = assess(project, result)
        self.own_reflections = own_reflections(project, result)
        self.doubtful = DoubtfulVerdicts(project, result, self.assessment, self.periods, opinion)
        columns = (
            *self._level_columns(),
            *self._verdict_columns(),
            *self._indoor_columns(),
            *self._baseline_columns(baseline),
            *self._band_columns(),
            *self._facade_columns(),
            *self._reason_columns(),
            *self._measured_columns(),
            *self._error_columns(),
            *(
                Column(key, title, _DOUBT_GROUPS.get(key, "level"), read)
                for key, title, read in self.doubtful.columns()
            ),
        )
        super().__init__(len(result.receivers), self.periods, columns)

    def document(self) -> dict[str, Any]:
        return {
            "method": self.result.method,
            "bands": list(BANDS_HZ),
            "flow_basis": {road.name: road.flow_basis for road in self.project.roads if road.flow_basis},
            "results": [self._entry(*self.place(row)) for row in range(len(self))],
            "not_assessed": list(self._unassessed_entries()),
            "windows": list(map(_window_entry, self.windows)),
            "lden": [{"receiver": name, "level": level} for name, level in self.lden.rows],
            **self.doubtful.document(),
        }

    def answer(self) -> Answer:
        project, result, assessment = self.project, self.result, self.assessment
        method = say("{method}, Leq in dBA", "{method}, 등가소음도 dBA", method=METHOD_NAMES[result.method])
        groups: dict[str | None, str | None] = {"verdict": "level"}  # a verdict stays beside the level that it judges
        groups["reason"] = None  # the notes say it
        if not {True, False} <= set(self.own_reflections):  # then a note says it
            groups["facade"] = None
        groups["measured"] = "level"
        places = {key: float(place) for place, key in enumerate(self.keys)}
        places |= {"error": places["level"] + 0.25} | dict.fromkeys(("measured", "difference"), self._first_band - 0.5)
        places |= dict.fromkeys(WEATHERS, places["level"] + 0.5) | {"low_edge": self._first_band - 0.5}
        places["doubt"] = places.get("verdict", places["level"]) + 0.75
        columns = sorted(self.columns, key=lambda column: places[column.key])
        levels = PeriodTable(len(result.receivers), self.periods, tuple(columns)).shown()
        tables = [replace(levels, groups=[groups.get(one, one) for one in levels.groups]), windows_table(self.windows)]
        if (disputed := self.doubtful.disputed_table()).rows:
            tables.append(disputed)
        notes = [
            *verdict_summary(assessment, self.periods),
            *self.doubtful.findings(),
            *unassessed_notes(assessment, result.receivers, self.periods),
            *result_notes(project, result, assessment, self.periods),
            *map(str, indoor_notes(project, result)),
            *self._difference_notes(),
            *self.doubtful.explanations(),
            *[str(ERROR_NOTE)] * ("error" in self.keys),
        ]
        if self.lden.rows:
            tables.insert(1, self.lden)
            notes.append(str(LDEN_NOTE))
        if not self:
            notes = [say("The project has no receivers.", "프로젝트에 수음점이 없습니다.")]
        heading = f"{project.name}: {method}" if project.name else method
        return Answer([heading], tables, notes, self.document, self.flat(), result.warnings)

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.result, self.assessment)

    @cached_property
    def measured(self) -> dict[str, Floats]:
        return {period: measured_levels(self.project, period) for period in self.periods}

    @cached_property
    def differences(self) -> dict[str, Floats]:
        """Predicted less measured."""
        return {period: self.result.levels[period] - measured for period, measured in self.measured.items()}

    @property
    def _first_band(self) -> int:
        """The place of the first band's column, or where it would stand."""
        later = ("bands", "facade", "reason", "measured", "doubt")
        return next((place for place, one in enumerate(self.columns) if one.group in later), len(self.columns))

    @cached_property
    def windows(self) -> tuple[FloorNeed, ...]:
        return floor_needs(self.project, self.result)

    @cached_property
    def lden(self) -> Table:
        return lden_table(self.result, self.periods)

    def _entry(self, index: int, period: str) -> dict[str, Any]:
        receiver, result, assessment = self.project.receivers[index], self.result, self.assessment
        bands = [finite(level) for level in result.bands[period][index]]
        entry = {
            "receiver": result.receivers[index],
            "period": period,
            "position": result.positions[index].tolist(),
            "level": finite(result.levels[period][index]),
            "bands": bands if any(level is not None for level in bands) else None,
            "error": result.error(period, index),
        }
        if period in receiver.measured:
            entry["measured"] = receiver.measured[period]
            entry["difference"] = finite(self.differences[period][index])
        if receiver.room:
            entry["indoor"] = finite(assessment.indoor[period][index])
            entry["indoor_limit"] = finite(assessment.rooms.limits[period][index])
            entry["indoor_verdict"] = assessment.rooms.verdict(period, index).key
        if receiver.limit:
            entry["limit"] = finite(assessment.limits[period][index])
            entry["excess"] = finite(assessment.excess[period][index])
            entry["verdict"] = assessment.verdict(period, index).key
            entry["not_assessed"] = assessment.reason(period, index).key
        if result.facades[index]:
            entry["facade"] = result.facades[index]
            entry["facade_reflection"] = self.own_reflections[index]
        return entry | self.doubtful.entry(index, period)

    def _level_columns(self) -> Iterator[Column]:
        result = self.result
        yield from name_columns(result.receivers)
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

    def _measured_columns(self) -> Iterator[Column]:
        if any(np.isfinite(levels).any() for levels in self.measured.values()):
            yield Column(
                "measured", Receiver.attributes()["measured"].field.label, "measured", number_reader(self.measured)
            )
            yield Column("difference", Phrase("Difference", "차이"), "measured", number_reader(self.differences))

    def _difference_notes(self) -> Iterator[str]:
        differences = np.concatenate(list(self.differences.values()))
        if len(differences := differences[np.isfinite(differences)]):
            yield say(
                "The difference is predicted less measured: mean {mean:+z.1f} dB, largest {most:+z.1f} dB (n = {n:,}).",
                "차이는 예측 - 실측입니다. 평균 {mean:+z.1f} dB, 최대 {most:+z.1f} dB (n = {n:,}).",
                mean=differences.mean(),
                most=differences[np.abs(differences).argmax()],
                n=len(differences),
            )

    def _error_columns(self) -> Iterator[Column]:
        errors = self.result.errors
        if any((errors[period] > 0).any() for period in self.periods if period in errors):
            yield Column("error", "±", "level", lambda index, period: self.result.error(period, index))

    def _band_columns(self) -> Iterator[Column]:
        bands = self.result.bands
        if any(np.isfinite(bands[period]).any() for period in self.periods):
            for band, (hertz, label) in enumerate(zip(BANDS_HZ, BAND_LABELS, strict=True)):
                yield Column(str(hertz), label, "bands", number_reader({p: bands[p][:, band] for p in self.periods}))

    def _facade_columns(self) -> Iterator[Column]:
        if any(self.result.facades):
            yield Column("facade_reflection", Phrase("Own facade", "외벽 반사"), "facade", self._reflection_words)

    def _unassessed_entries(self) -> Iterator[dict[str, object]]:
        for period in self.assessment.periods_due(self.periods):
            for index in np.flatnonzero(self.assessment.reasons[period]).tolist():
                reason = self.assessment.reason(period, index).key
                yield {"receiver": self.result.receivers[index], "period": period, "reason": reason}

    def _reason_columns(self) -> Iterator[Column]:
        """A period without a source has no rows, so the receiver's other rows say it."""
        assessment = self.assessment
        due = assessment.periods_due(self.periods)

        def why(index: int, period: str) -> str:
            reasons = {one: assessment.reason(one, index) for one in (period, *due[len(self.periods) :])}
            return "; ".join(f"{period_name(one)}: {reason.phrase}" for one, reason in reasons.items() if reason)

        if any(assessment.reasons[period].any() for period in due):
            yield Column("not_assessed", UNASSESSED_TITLE, "reason", why)

    def _reflection_words(self, index: int, _: str) -> str:
        return str(REFLECTION_WORDS[self.own_reflections[index]])


def lden_table(result: Result, periods: Sequence[str]) -> Table:
    """Without rows, unless the periods include day, evening and night."""
    levels = lden_levels(result, periods)
    rows = [] if levels is None else list(zip(result.receivers, map(finite, levels), strict=True))
    return Table(
        [str(RECEIVER), "Lden"], rows, say("Day-evening-night level (dBA)", "주간·저녁·야간 가중 소음도 (dBA)")
    )


def windows_table(needs: Sequence[FloorNeed]) -> Table:
    headers = [
        str(BUILDING),
        str(FLOOR),
        say("Least", "최소"),
        say("Now", "현재"),
        say("Deciding receiver", "결정 수음점"),
    ]
    rows: list[list[Cell]] = [[n.building, n.floor, str(n.need), f"{n.need.present:.3g}", n.receiver] for n in needs]
    return Table(headers, rows, say("Window's Rw + Ctr by floor, all periods", "층별 창호의 Rw + Ctr, 전 시간대"))


def name_columns(receivers: Sequence[str]) -> tuple[Column, Column]:
    return (
        Column("receiver", RECEIVER, "name", lambda index, _: receivers[index]),
        Column("period", PERIOD, "name", lambda _, period: period),
    )


def receiver_table(receivers: Sequence[str], periods: Sequence[str], columns: Iterable[Column]) -> PeriodTable:
    return PeriodTable(len(receivers), tuple(periods), (*name_columns(receivers), *columns))


def _window_entry(row: FloorNeed) -> dict[str, object]:
    return {
        "building": row.building or None,
        "floor": row.floor,
        "receiver": row.receiver,
        "least_window": row.need.rating,
        "present_window": row.need.present,
        "window_obstacle": row.need.obstacle and str(row.need.obstacle),
    }


def _verdict_reader(judgement: Judgement) -> Reader:
    return lambda index, period: judgement.verdict(period, index).words
