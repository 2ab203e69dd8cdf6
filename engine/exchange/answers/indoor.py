"""The rooms of a project: their levels and verdicts, and the window that each floor needs."""

from collections.abc import Iterator

from engine.exchange.answers.answer import Answer
from engine.exchange.answers.results import windows_table
from engine.language import period_name, say
from engine.model.project import Project
from engine.model.receivers import indoor_limit
from engine.prediction.result import Result
from engine.studies.assessment.indoor import floor_needs, indoor_notes, window_needs
from engine.studies.assessment.verdicts import Assessment, assess
from engine.text_tables import Cell, Table
from engine.words import INDOOR, LIMIT, PERIOD, RECEIVER, VERDICT

_KEYS = ("receiver", "period", "indoor", "indoor_verdict", "indoor_limit", "least_window", "outdoor")


def indoor_answer(project: Project, result: Result) -> Answer:
    assessment, needs = assess(project, result), window_needs(project, result)
    rooms, notes = assessment.rooms, [str(note) for note in indoor_notes(project, result)]
    if any(limit and limit.whole_db for limit in map(indoor_limit, project.receivers)):
        notes.insert(0, say("Judged in whole dB: 45.4 meets 45.", "정수로 반올림하여 판정합니다(45.4는 45 만족)."))
    rows: list[list[Cell]] = []
    entries: list[list[Cell]] = []
    for index, (receiver, need) in enumerate(zip(project.receivers, needs, strict=True)):
        for period in result.levels if receiver.room else ():
            verdict, limit = rooms.verdict(period, index), float(rooms.limits[period][index])
            indoor, outdoor = float(assessment.indoor[period][index]), float(result.free_levels[period][index])
            rows.append([receiver.name, period_name(period), indoor, verdict.words, limit, str(need or ""), outdoor])
            entries.append([receiver.name, period, indoor, verdict.key, limit, need.rating if need else None, outdoor])
    headers = [
        *(map(str, (RECEIVER, PERIOD, INDOOR, VERDICT, LIMIT))),
        *(say("Least window", "최소 창호"), say("Outdoor, free", "실외(반사 제외)")),
    ]
    tables = [
        Table(headers, rows, say("Rooms, in dBA", "실별 소음도(dBA)")),
        windows_table(floor_needs(project, result)),
    ]
    document = {"results": [dict(zip(_KEYS, entry, strict=True)) for entry in entries]}
    return Answer(list(_findings(project, assessment)), tables, notes, lambda: document, Table(_KEYS, entries))


def _findings(project: Project, assessment: Assessment) -> Iterator[str]:
    yield say(
        "Receivers with a room: {rooms:,} of {all:,}. Over the indoor limit: {over:,}.",
        "실이 있는 수음점: {all:,}개 중 {rooms:,}개. 실내 기준 초과: {over:,}개.",
        rooms=sum(receiver.room is not None for receiver in project.receivers),
        all=len(project.receivers),
        over=int(assessment.rooms.exceeding().sum()),
    )
