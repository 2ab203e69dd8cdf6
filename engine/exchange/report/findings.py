"""The report's tables of levels and verdicts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.exchange.answers.comparison import MEASURED, statistics_table
from engine.exchange.report.blocks import Block, Heading, Notes, table
from engine.exchange.report.described import BAND_HEADINGS
from engine.exchange.report.subject import Subject
from engine.geometry.primitives.lines import nearest_on_line, plan_line
from engine.language import period_name, say
from engine.studies.assessment.indoor import floor_needs, indoor_notes
from engine.studies.assessment.reasons import Reason
from engine.studies.assessment.verdicts import UNASSESSED, Verdict, worst_verdicts
from engine.studies.comparison.projects import error_statistics, measured_errors, measured_levels
from engine.text_tables import Cell, Table
from engine.words import (
    AFTER,
    BEFORE,
    BUILDING,
    EXCESS,
    FLOOR,
    LEVEL,
    LIMIT,
    PERIOD,
    RECEIVER,
    UNASSESSED_TITLE,
    VERDICT,
)

_PAIRS_IN_BATCH = 200_000  # of a receiver and a road's leg
_PERIODS_ACROSS = 3  # as many as fit a page

Columns = list[tuple[Heading | str, Sequence[Cell]]]


def summary_table(subject: Subject) -> Table:
    headings: list[Heading | str] = [
        str(PERIOD),
        say("State", "구분"),
        say("Highest, dBA", "최대, dBA"),
        say("At", "지점"),
        Heading(say("Judged", "판정 수"), 0),
        Heading(say("Over limit", "초과 수"), 0),
        say("Over by up to, dB", "최대 초과량, dB"),
        Heading(str(UNASSESSED_TITLE), 0),
    ]
    earlier, result, rows = subject.earlier, subject.after.result, list[list[Cell]]()
    for period in subject.periods:
        states = [(str(BEFORE), earlier.levels, earlier.verdicts, earlier.excess)] if earlier else []
        states.append(
            (str(AFTER) if earlier else "", result.levels, subject.assessment.verdicts, subject.assessment.excess)
        )
        if any(receiver.room for receiver in subject.after.project.receivers):
            rooms = subject.assessment.rooms
            states.append((say("Rooms, indoors", "실내"), subject.assessment.indoor, rooms.verdicts, rooms.excess))
        for state, levels, verdicts, excess in states:
            over = verdicts[period] == Verdict.EXCEEDS
            judged = int(np.count_nonzero(over | (verdicts[period] == Verdict.MEETS)))
            highest = _highest(levels[period])
            loudest = None if highest is None else result.receivers[int(np.nanargmax(levels[period]))]
            counts: list[Cell] = [judged, int(over.sum()), _highest(excess[period][over])] if judged else [None] * 3
            unassessed = int(np.isin(verdicts[period], UNASSESSED).sum())
            rows.append([period_name(period), state, highest, loudest, *counts, unassessed or None])
    for period in subject.assessment.periods_due(subject.periods)[len(subject.periods) :]:
        unassessed = int(np.count_nonzero(subject.assessment.reasons[period]))
        rows.append([period_name(period), "", None, None, 0, None, None, unassessed])
    return table(say("Summary", "평가 결과 요약"), headings, rows)


def assessment_table(subject: Subject, period: str, distances_m: Floats) -> Table:
    """A row for each receiver."""
    project, result, assessment = subject.after.project, subject.after.result, subject.assessment
    earlier, levels = subject.earlier, result.levels[period]
    buildings = subject.buildings
    named = zip(result.receivers, buildings, strict=True)  # names that begin with their buildings' need no column
    columns: Columns = [
        (str(RECEIVER), result.receivers),
        (str(BUILDING), buildings if any(not n.startswith(b) for n, b in named) else [None] * len(levels)),
        (Heading(str(FLOOR), 0), [receiver.floor for receiver in project.receivers]),
        (say("Distance, m", "이격거리, m"), distances_m.tolist()),
        (Heading(f"{LIMIT}\n({period_name(period)})", None), assessment.limits[period].tolist()),  # heads every page
    ]
    if earlier:
        columns += [
            (str(BEFORE), earlier.levels[period].tolist()),
            (say("Verdict before", "대책 전\n판정"), _words(earlier.verdicts[period].tolist())),
            (str(AFTER), levels.tolist()),
            (say("Reduction", "저감량"), (earlier.levels[period] - levels).tolist()),
        ]
    else:
        columns.append((str(LEVEL), levels.tolist()))
    judged_indoors = np.array([bool(receiver.limit and receiver.limit.indoor) for receiver in project.receivers])
    doubts, errors = subject.doubtful.columns(), result.errors.get(period, np.zeros(len(levels)))
    sampled = np.isfinite(levels) & (errors > 0).any()
    columns += [
        (say("Indoor", "실내"), np.where(judged_indoors, assessment.indoor[period], np.nan).tolist()),
        (str(EXCESS), assessment.excess[period].tolist()),
        (str(VERDICT), _words(assessment.verdicts[period].tolist())),
        (say("Why", "사유"), [str(Reason(one).phrase) if one else "" for one in assessment.reasons[period].tolist()]),
        (Heading(say("Sampling error", "표본 오차"), 2), np.where(sampled, errors, np.nan).tolist()),
        *((str(title), [read(row, period) for row in range(len(levels))]) for _, title, read in doubts),
    ]
    return _from_columns(
        say("Assessment, {period} (dBA)", "평가표, {period} (dBA)", period=period_name(period)), columns
    )


def floor_tables(subject: Subject) -> Iterator[Table]:
    """The highest level on each floor of each building, with the periods side by side."""
    floors = _floors(subject)
    for start in range(0, len(subject.periods), _PERIODS_ACROSS):
        columns: Columns = [
            (str(BUILDING), [building for building, _ in floors]),
            (Heading(str(FLOOR), 0), [floor for _, floor in floors]),
            (Heading(say("Receivers", "수음점 수"), 0), [len(rows) for rows in floors.values()]),
        ]
        for period in subject.periods[start : start + _PERIODS_ACROSS]:
            columns += _floor_columns(subject, period, list(floors.values()))
        yield _from_columns(say("Highest level by floor (dBA)", "층별 최대 소음도 (dBA)"), columns)


def band_table(subject: Subject) -> Table:
    result = subject.after.result
    rows = [
        [name, period_name(period), *result.bands[period][index].tolist(), float(result.levels[period][index])]
        for index, name in enumerate(result.receivers)
        for period in subject.periods
        if np.isfinite(result.bands[period][index]).any()
    ]
    headings = [str(RECEIVER), str(PERIOD), *BAND_HEADINGS, say("Overall", "합성")]
    return table(say("Octave bands (dBA)", "옥타브밴드별 소음도 (dBA)"), headings, rows)


def indoor_blocks(subject: Subject) -> Iterator[Block]:
    project, result, rooms = subject.after.project, subject.after.result, subject.assessment.rooms
    earlier, buildings = subject.earlier, subject.buildings
    yield Notes([str(note) for note in indoor_notes(project, result)])
    yield table(
        say("Indoor levels (dBA)", "실내 소음도 (dBA)"),
        [
            *(str(RECEIVER), str(BUILDING), Heading(str(FLOOR), 0), str(PERIOD), say("Outdoor", "실외")),
            *(say("Indoor before", "대책 전 실내"), say("Indoor", "실내"), Heading(str(LIMIT), None), str(VERDICT)),
        ],
        (
            [
                *(receiver.name, buildings[index], receiver.floor, period_name(period)),
                float(result.levels[period][index]),
                float(earlier.indoor[period][index]) if earlier else None,
                float(subject.assessment.indoor[period][index]),
                float(rooms.limits[period][index]),
                rooms.verdict(period, index).words,
            ]
            for index, receiver in enumerate(project.receivers)
            if receiver.room
            for period in subject.periods
        ),
        [Verdict.EXCEEDS.words],
    )
    yield table(
        say("Least window rating, Rw + Ctr, over all periods (dB)", "창호의 최소 차음성능 Rw + Ctr, 전 시간대 (dB)"),
        [
            *(str(BUILDING), Heading(str(FLOOR), 0), say("Deciding receiver", "결정 수음점")),
            *(Heading(say("Present", "현재"), 0), Heading(say("Least", "최소"), 0), say("Remark", "비고")),
        ],
        (
            [n.building, n.floor, n.receiver, n.need.present, n.need.rating, str(n.need) if n.need.obstacle else ""]
            for n in floor_needs(project, result)
        ),
    )


def measurement_tables(subject: Subject) -> Iterator[Table]:
    project, result = subject.after.project, subject.after.result
    errors = measured_errors(project, result)
    rows: list[list[Cell]] = [
        [
            result.receivers[i],
            period_name(period),
            *map(float, (result.levels[period][i], measured[i], errors[period][i])),
        ]
        for period in subject.periods
        for measured in [measured_levels(project, period)]
        for i in np.flatnonzero(np.isfinite(measured))
    ]
    if rows:
        headings = [str(RECEIVER), str(PERIOD), say("Predicted", "예측"), str(MEASURED), say("Error", "오차")]
        yield table(say("Against measurements (dBA)", "실측값과의 비교 (dBA)"), headings, rows)
        statistics = error_statistics(np.array([errors[period] for period in subject.periods]))
        yield replace(statistics_table({say("All", "전체"): statistics}), title=say("Errors (dB)", "오차 통계 (dB)"))


def road_distances(subject: Subject) -> Floats:
    """In plan, to the centre line of the nearest road; one with traffic, if any has. NaN without roads."""
    points = subject.after.result.positions[:, :2]
    nearest_m = np.full(len(points), np.nan)
    roads = subject.after.project.roads
    for road in [road for road in roads if road.periods] or roads:
        line = plan_line(road.points)
        step = max(1, _PAIRS_IN_BATCH // len(line))
        for batch in (slice(start, start + step) for start in range(0, len(points), step)):
            nearest_m[batch] = np.fmin(nearest_m[batch], np.abs(nearest_on_line(line, points[batch])[1]))
    return nearest_m


def _floors(subject: Subject) -> dict[tuple[str, int], list[int]]:
    """The receivers on each floor: by building as first met, then upwards."""
    buildings, floors = subject.buildings, dict[tuple[str, int], list[int]]()
    for index, receiver in enumerate(subject.after.project.receivers):
        if receiver.floor is not None:
            floors.setdefault((buildings[index], receiver.floor), []).append(index)
    order = {building: place for place, building in enumerate(dict.fromkeys(buildings))}
    return {key: floors[key] for key in sorted(floors, key=lambda key: (order[key[0]], key[1]))}


def _floor_columns(subject: Subject, period: str, floors: Sequence[list[int]]) -> Columns:
    label, earlier, verdicts = period_name(period), subject.earlier, subject.assessment.verdicts[period]
    after = subject.after.result.levels
    states = [(BEFORE, earlier.levels), (AFTER, after)] if earlier else [(LEVEL, after)]
    columns: Columns = [
        (f"{state}, {label}", [_highest(levels[period][rows]) for rows in floors]) for state, levels in states
    ]
    worst = [int(worst_verdicts(verdicts[rows])) for rows in floors]
    unassessed = [int(np.isin(verdicts[rows], UNASSESSED).sum()) or None for rows in floors]
    return [*columns, (f"{VERDICT}, {label}", _words(worst)), (Heading(f"{UNASSESSED_TITLE}, {label}", 0), unassessed)]


def _from_columns(title: str, columns: Columns) -> Table:
    headings, cells = zip(*columns, strict=True)
    return table(title, headings, zip(*cells, strict=True), [Verdict.EXCEEDS.words, Verdict.NOT_ASSESSED.words])


def _words(verdicts: Sequence[int]) -> list[str]:
    return [Verdict(verdict).words for verdict in verdicts]


def _highest(values: Floats) -> float | None:
    return float(np.nanmax(values)) if np.isfinite(values).any() else None
