"""Verdicts in a few words: the project's, for the top line, and one receiver's."""

import math
from collections.abc import Iterator

import numpy as np
from rich.style import Style

from engine.exchange.answers.results import ResultTable
from engine.language import period_name, say
from engine.studies.assessment.verdicts import Verdict
from khtn_tui.widgets import looks

SIGNS = {Verdict.EXCEEDS: "✗", Verdict.NOT_ASSESSED: "?", Verdict.MEETS: "✓", Verdict.NO_LIMIT: ""}
LOOKS = {
    Verdict.EXCEEDS: looks.ERROR,
    Verdict.NOT_ASSESSED: looks.WARNING,
    Verdict.MEETS: looks.GOOD,
    Verdict.NO_LIMIT: looks.HEADING,
}


def project_verdict(table: ResultTable, stale: bool) -> tuple[list[str], Style]:
    """Its wordings, the fullest first. Even the shortest counts those over and those not assessed."""
    standing = table.standing
    if not standing.worst_first:
        return [], looks.PLAIN
    verdict = Verdict(standing.verdicts[standing.worst_first[0]])
    wordings, look = list(_wordings(table, verdict)), LOOKS[verdict]
    doubts = table.doubtful.doubts
    on_edge, outermost = (
        int(np.any(list(one.values()), axis=0).sum()) for one in (doubts.on_low_edge, doubts.near_site_edge)
    )
    if verdict == Verdict.MEETS and table.doubtful.left_out:
        wordings, look, verdict = list(_without_roads(table, wordings[-1])), looks.WARNING, Verdict.NOT_ASSESSED
    elif verdict == Verdict.MEETS and (count := outermost or on_edge):
        doubt = say("{n:,} only by a low edge", "{n:,}곳은 낮은 모서리 덕분", n=count)
        if outermost:
            doubt = say("{n:,} near the site's edge", "{n:,}곳은 대상지 경계 부근", n=count)
        wordings, look = [*(f"{one}; {doubt}" for one in wordings), f"{wordings[-1]} ({count}?)"], looks.WARNING
    lead = say("STALE, was: ", "이전 결과: ") if stale else f"{SIGNS[verdict]} ".lstrip()
    return [lead + wording for wording in wordings], looks.WARNING if stale else look


def receiver_summary(table: ResultTable, index: int, period: str) -> str:
    """One period's level and verdict. Where it meets and another period does not, that other is named."""
    cells = {column.key: column.read(index, period) for column in table.columns if column.group != "bands"}
    level = say("no sound", "소음 없음") if cells["level"] is None else f"{cells['level']:z.1f} dBA"
    change = f"({-gain:+z.1f})" if isinstance(gain := cells.get("gain"), float) else ""
    verdict, overall = cells.get("verdict"), Verdict(table.standing.verdicts[index])
    if overall in (Verdict.EXCEEDS, Verdict.NOT_ASSESSED) and table.assessment.verdict(period, index) == Verdict.MEETS:
        verdict = f"({SIGNS[overall]} {_failing_period(table, index)} {overall.words})"
    words = (cells["receiver"], period_name(period), level, change, verdict, cells.get("doubt"))
    return " ".join(str(word) for word in words if word)


def _worst_period(table: ResultTable, index: int) -> str:
    standing = table.standing
    when = period_name(standing.periods[index])
    return say("{period} indoors", "{period} 실내", period=when) if standing.indoors[index] else when


def _failing_period(table: ResultTable, index: int) -> str:
    """One that is not assessed may have no levels at all."""
    if table.standing.verdicts[index] == Verdict.EXCEEDS:
        return _worst_period(table, index)
    judgements = (table.assessment, table.assessment.rooms)
    return period_name(next(period for one in judgements for period, why in one.reasons.items() if why[index]))


def _without_roads(table: ResultTable, count: str) -> Iterator[str]:
    (name, periods), *others = table.doubtful.left_out.items()
    first = name if len(periods) == len(table.periods) else f"{name} {period_name(periods[0])}"
    names = first + say(" (and {n} more)", " (외 {n}건)", n=len(others)) * bool(others)
    yield say("{count}, but no traffic on {names}", "{count}, 단 교통량 없음: {names}", count=count, names=names)
    yield say("{count}; silent roads: {n:,}", "{count}, 교통량 없는 도로 {n:,}", count=count, n=len(others) + 1)
    yield say("traffic missing", "교통량 누락")


def _wordings(table: ResultTable, verdict: Verdict) -> Iterator[str]:
    standing = table.standing
    over, unassessed, met = map(standing.count, (Verdict.EXCEEDS, Verdict.NOT_ASSESSED, Verdict.MEETS))
    due, worst, free = over + unassessed + met, standing.worst_first[0], standing.count(Verdict.NO_LIMIT)
    name, period = table.result.receivers[worst], standing.periods[worst]
    when, amount = _worst_period(table, worst), f"{standing.excess[worst]:+.1f}"
    open_count = say("{n:,} not assessed", "미평가 {n:,}곳", n=unassessed)
    if verdict == Verdict.NOT_ASSESSED:
        count = say("{met:,} of {due:,} meet", "{due:,}곳 중 {met:,}곳 만족", met=met, due=due)
        yield from (f"{open_count} ({name}{', …' * (unassessed > 1)}); {count}", f"{open_count}; {count}", open_count)
        return
    if verdict == Verdict.NO_LIMIT:
        level = table.result.levels[period][worst]
        heard = f"{level:z.1f} dBA" if math.isfinite(level) else say("no sound", "소음 없음")
        loudest = say("No limits set: loudest", "기준 없음: 최대")
        yield from (f"{loudest} {name}, {when}, {heard}", f"{name} {when} {heard}", heard)
        return
    if verdict == Verdict.EXCEEDS:
        count = say("{over:,} of {due:,} over", "{due:,}곳 중 {over:,}곳 초과", over=over, due=due)
        brief = say("{over}/{due} over", "{over}/{due} 초과", over=over, due=due)
        count, brief = (f"{count}, {open_count}", f"{brief}, {unassessed}?") if unassessed else (count, brief)
        which = say("worst", "최대")
    else:
        count = say("{met:,} of {due:,} meet", "{due:,}곳 중 {met:,}곳 만족", met=met, due=due)
        brief = say("{met}/{due} meet", "{met}/{due} 만족", met=met, due=due)
        count += say(", {n:,} without a limit", ", 기준 없음 {n:,}곳", n=free) * bool(free)
        which = say("closest", "최소 여유")
    yield f"{count}: {which} {name}, {when}, {amount} dB"
    yield from (f"{count}: {name} {when} {amount}", f"{brief}: {name} {when} {amount}", f"{brief}: {name} {amount}")
    yield from (f"{brief}, {amount} dB", brief)
