"""The rooms of a project: their levels and verdicts, and the window that each floor needs."""

from collections.abc import Iterator

from engine.exchange.sheets.sheet import Sheet, Table
from engine.language import say
from engine.model.project import Project
from engine.prediction.result import Result
from engine.studies.assessment import Assessment, assess
from engine.studies.indoor import floor_needs, indoor_notes, window_needs
from engine.text_tables import Cell

_KEYS = ("receiver", "period", "indoor", "verdict", "indoor_limit", "least_window", "outdoor")


def indoor_sheet(project: Project, result: Result) -> Sheet:
    assessment, needs = assess(project, result), window_needs(project, result)
    rooms, notes = assessment.rooms, [str(note) for note in indoor_notes(project, result)]
    rows: list[list[Cell]] = []
    entries: list[list[Cell]] = []
    for index, (receiver, need) in enumerate(zip(project.receivers, needs, strict=True)):
        for period in result.levels if receiver.room else ():
            verdict, limit = rooms.verdict(period, index), float(rooms.limits[period][index])
            start: list[Cell] = [receiver.name, period, float(assessment.indoor[period][index])]
            outdoor = float(result.free_levels[period][index])
            rows.append([*start, verdict.words, limit, str(need) if need else None, outdoor])
            entries.append([*start, verdict.key, limit, need.rating if need else None, outdoor])
    headers = [
        *(say("Receiver", "수음점"), say("Period", "시간대"), say("Indoor", "실내"), say("Verdict", "판정")),
        *(say("Limit", "기준"), say("Least window", "최소 창호"), say("Outdoor, free", "실외(반사 제외)")),
    ]
    tables = [Table(headers, rows, say("Rooms, in dBA", "실별 소음도(dBA)")), _floors(project, result)]
    document = {"results": [dict(zip(_KEYS, entry, strict=True)) for entry in entries], "notes": notes}
    return Sheet(list(_findings(project, assessment)), tables, notes, document, Table(_KEYS, entries))


def _floors(project: Project, result: Result) -> Table:
    headers = [say("Building", "건물"), say("Floor", "층"), say("Least", "최소"), say("Now", "현재")]
    rows: list[list[Cell]] = [
        [row.building, row.floor, str(row.need), f"{row.need.present:.3g}", row.receiver]
        for row in floor_needs(project, result)
    ]
    title = say("Window's Rw + Ctr by floor", "층별 창호의 Rw + Ctr")
    return Table([*headers, say("Deciding receiver", "결정 수음점")], rows, title)


def _findings(project: Project, assessment: Assessment) -> Iterator[str]:
    yield say(
        "Receivers with a room: {rooms:,} of {all:,}. Over the indoor limit: {over:,}.",
        "실이 있는 수음점: {all:,}개 중 {rooms:,}개. 실내 기준 초과: {over:,}개.",
        rooms=sum(receiver.room is not None for receiver in project.receivers),
        all=len(project.receivers),
        over=int(assessment.rooms.exceeding().sum()),
    )
