"""The answer: who exceeds, by how much, what is proposed, and what remains."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.exchange.report.blocks import Block, Conclusion, Heading, Notes, table
from engine.exchange.report.findings import summary_table
from engine.exchange.report.flats import counted, flats_of
from engine.exchange.report.measures import proposal
from engine.exchange.report.settings import limits_in_words
from engine.exchange.report.subject import Subject
from engine.exchange.stacks import floor_spans
from engine.language import period_name, say
from engine.studies.assessment.result_notes import unassessed_notes
from engine.studies.assessment.standing import Standing
from engine.text_tables import Cell, Table
from engine.words import AFTER, BEFORE, RECEIVER, UNASSESSED_TITLE, some_names

_MOST_PLACES = 8  # that the page has room for


def first_page(subject: Subject, warnings: int) -> Iterator[Block]:
    receivers = subject.after.project.receivers
    flats = flats_of(receivers)
    yield Conclusion(_conclusion(subject, flats))
    lines = [*limits_in_words(subject.after.project), *_before(subject, flats), *_proposal(subject)]
    lines += [*_effect(subject, flats), *_worst(subject), *_reservations(subject, flats)]
    if warnings:
        lines.append(
            say("Read the warnings with it: there are {n:,}.", "경고 {n:,}건을 함께 확인해야 합니다.", n=warnings)
        )
    yield Notes(lines)
    yield from _place_tables(subject, flats)
    yield summary_table(subject)
    if any(one.flats is None and known for one, known in zip(receivers, np.isfinite(flats), strict=True)):
        rule = say(
            "Each facade receiver counts as one flat, so a flat with receivers on two facades counts twice. Flats"
            " without a receiver are not counted.",
            "세대 수는 외벽 수음점 하나를 한 세대로 센 값입니다. 두 외벽에 수음점이 있는 세대는 두 번 세고, 수음점이"
            " 없는 세대는 세지 않았습니다.",
        )
        yield Notes([rule])


def _conclusion(subject: Subject, flats: Floats) -> str:
    now = subject.standing
    if not now.due.any():
        return say("No receiver has a limit, so nothing is judged.", "기준을 정한 수음점이 없어 판정하지 않았습니다.")
    due = counted(now.due, flats)
    if now.over.any():
        text = say(
            "Over the limit: {over} of {due}, by up to {most:.1f} dB.",
            "{due} 중 {over}이 기준을 초과하며, 최대 초과량은 {most:.1f} dB입니다.",
            due=due,
            over=counted(now.over, flats),
            most=now.most_over(),
        )
    elif now.unassessed.any():
        text = say(
            "It is not shown that the limits are met: they are at {met} of {due}.",
            "{due} 중 기준 만족을 확인한 곳은 {met}뿐입니다.",
            due=due,
            met=counted(now.meets, flats),
        )
    else:
        text = say("The limits are met everywhere: at {due}.", "{due} 모두 기준을 만족합니다.", due=due)
    if now.unassessed.any():
        text += say(" Not assessed: {n}.", " {n}은 평가하지 못했습니다.", n=counted(now.unassessed, flats))
    if len(subject.periods) < len(subject.after.result.levels):
        periods = some_names(list(map(period_name, subject.periods)))
        text += say(" This is for {periods} only.", " {periods}에 한한 결과입니다.", periods=periods)
    return say("After mitigation. {text}", "대책 후 {text}", text=text) if subject.before else text


def _before(subject: Subject, flats: Floats) -> Iterator[str]:
    if subject.before and (then := subject.standing_before) and then.due.any():
        found = say("no receiver was found over its limit", "기준 초과로 판정된 수음점이 없습니다")
        if then.over.any():
            found = say(
                "{over} over the limit, by up to {most:.1f} dB",
                "{over} 초과, 최대 {most:.1f} dB",
                over=counted(then.over, flats),
                most=then.most_over(),
            )
        yield say(
            "Before ({meaning}): {found}.", "대책 전({meaning}): {found}.", meaning=subject.before.meaning, found=found
        )


def _proposal(subject: Subject) -> Iterator[str]:
    if subject.before:
        measures = proposal(subject.before.case.project, subject.after.project)
        text = "; ".join(measures) or say("nothing; no input differs", "없음(입력 자료가 같음)")
        yield say("Proposed: {text}.", "저감 대책: {text}.", text=text)
    elif subject.standing.over.any():
        yield say("This report compares no mitigation.", "이 보고서에는 대책 전후의 비교가 없습니다.")


def _effect(subject: Subject, flats: Floats) -> Iterator[str]:
    now, then = subject.standing, subject.standing_before
    if then is None:
        return
    groups = {
        say("Brought within the limit", "대책으로 기준 만족"): then.over & now.meets,
        say("Still over it", "대책 후에도 초과"): then.over & now.over,
        say("Over the limit only afterwards", "대책 후에만 초과"): now.over & ~then.over,
    }
    if sentences := [f"{words}: {counted(chosen, flats)}." for words, chosen in groups.items() if chosen.any()]:
        yield " ".join(sentences)


def _worst(subject: Subject) -> Iterator[str]:
    """The receiver farthest over its limit; or, where all meet, the one nearest to it."""
    now, assessment = subject.standing, subject.assessment
    if not now.over.any() and (now.unassessed.any() or not now.meets.any()):
        return
    worst = now.worst_first[0]
    period, receiver = now.periods[worst], subject.after.project.receivers[worst]
    indoors = now.indoors[worst] or bool(receiver.limit and receiver.limit.indoor)
    where = say("The least margin", "여유가 가장 작은 곳")
    yield say(
        "{where} is at {name}, {when}: {level:.1f} dBA against {limit:g} dBA.",
        "{where}: {name}, {when} {level:.1f} dBA(기준 {limit:g} dBA).",
        where=say("The greatest excess", "초과량이 가장 큰 곳") if now.over.any() else where,
        name=receiver.name,
        when=period_name(period) + say(", indoors", " 실내") * indoors,
        level=(assessment.indoor if indoors else subject.after.result.levels)[period][worst],
        limit=(assessment.rooms if now.indoors[worst] else assessment).limits[period][worst],
    )


def _reservations(subject: Subject, flats: Floats) -> Iterator[str]:
    assessment, now = subject.assessment, subject.standing
    if (over := np.array([assessment.rooms.exceeding(period) for period in subject.periods])).any():
        yield say(
            "Indoors, over the room's limit: {n}, by up to {most:.1f} dB.",
            "실내 기준 초과: {n}, 최대 {most:.1f} dB.",
            n=counted(np.logical_or.reduce(over), flats),
            most=np.array([assessment.rooms.excess[period] for period in subject.periods])[over].max(),
        )
    yield from subject.doubtful.findings()
    yield from unassessed_notes(assessment, subject.after.result.receivers, subject.periods)
    if now.due.any() and not now.due.all():
        yield say(
            "Without a limit, and so not judged: {n}.", "기준이 없어 판정하지 않음: {n}.", n=counted(~now.due, flats)
        )
    if others := [period for period in subject.after.result.levels if period not in subject.periods]:
        yield say(
            "This report leaves out these periods, and says nothing of their limits: {periods}.",
            "이 보고서에서 뺀 시간대(기준 만족 여부를 다루지 않음): {periods}.",
            periods=some_names(list(map(period_name, others))),
        )


def _place_tables(subject: Subject, flats: Floats) -> Iterator[Table]:
    """A row for each building, and for each receiver that stands at none. The worst come first."""
    now, then = subject.standing, subject.standing_before
    places: dict[tuple[str, bool], list[int]] = {}
    for index in np.flatnonzero(now.due).tolist():
        building = subject.buildings[index]
        places.setdefault((building or subject.after.result.receivers[index], bool(building)), []).append(index)

    def weight(rows: list[int]) -> tuple[float, bool, float]:
        return now.most_over(rows), bool(now.unassessed[rows].any()), then.most_over(rows) if then else 0

    named = sorted(((name, rows) for (name, _), rows in places.items()), key=lambda one: weight(one[1]), reverse=True)
    if len(named) > _MOST_PLACES:
        rest = [index for _, rows in named[_MOST_PLACES - 1 :] for index in rows]
        others = say("{n:,} other places", "그 밖의 {n:,}곳", n=len(named) - _MOST_PLACES + 1)
        named[_MOST_PLACES - 1 :] = [(others, rest)]
    states = {f"{BEFORE}\n": then, f"{AFTER}\n": now} if then else {"": now}
    headings: list[Heading | str] = [say("Building or receiver", "건물·지점"), Heading(str(RECEIVER), 0)]
    for state in states:
        headings += [
            Heading(state + say("Over limit", "초과 수"), 0),
            Heading(state + say("Flats over", "초과 세대"), 0),
        ]
        headings.append(state + say("Over by up to, dB", "최대 초과량, dB"))
    headings += [list(states)[-1] + say("Floors over", "초과 층"), Heading(str(UNASSESSED_TITLE), 0)]
    receivers, cells = subject.after.project.receivers, list[list[Cell]]()
    for name, rows in named:
        floors = [floor for index in rows if now.over[index] and (floor := receivers[index].floor) is not None]
        figures = (cell for state in states.values() for cell in _figures(state, flats, rows))
        cells.append([name, len(rows), *figures, floor_spans(floors), int(now.unassessed[rows].sum()) or None])
    yield table(say("Who exceeds, in any period", "건물·지점별 기준 초과 현황 (전 시간대)"), headings, cells)


def _figures(standing: Standing, flats: Floats, rows: list[int]) -> list[Cell]:
    """The receivers over their limit, their flats, and the greatest excess."""
    exceeding = np.array(rows)[standing.over[rows]].tolist()
    homes = None if np.isnan(flats[exceeding or rows]).all() else int(np.nansum(flats[exceeding]))
    return [len(exceeding), homes, standing.most_over(rows) if exceeding else None]
