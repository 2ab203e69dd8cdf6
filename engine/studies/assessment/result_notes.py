"""What a reader must know to use a result, in sentences."""

from collections.abc import Iterator, Sequence
from itertools import compress, product

import numpy as np

from engine.language import period_name, printable, say
from engine.model.project import Project
from engine.model.receivers import indoor_limit
from engine.model.sources import FLOW_BASES
from engine.prediction.result import Result
from engine.studies.assessment.reasons import Reason
from engine.studies.assessment.verdicts import Assessment, Judgement, Verdict
from engine.words import some_names


def own_reflections(project: Project, result: Result) -> list[bool | None]:
    """Whether each receiver's level holds a reflection from its own building; None where it stands at no facade."""
    counted = np.any([result.levels[period] > result.free_levels[period] for period in result.levels], axis=0)
    return [bool(flag) if facade else None for facade, flag in zip(result.facades, counted, strict=True)]


def result_notes(project: Project, result: Result, assessment: Assessment, periods: Sequence[str]) -> list[str]:
    return [
        *_flow_notes(project),
        *_facade_notes(project, result),
        *_silence_notes(result, assessment, periods),
        *_rule_notes(project, result, assessment, periods),
    ]


def verdict_summary(assessment: Assessment, periods: Sequence[str]) -> list[str]:
    """A line for each period that any limit names, and the same for the rooms."""
    rooms = [say("indoors, {line}", "실내 {line}", line=line) for line in _counts(assessment.rooms, periods)]
    return [*_counts(assessment, periods), *rooms]


def unassessed_notes(assessment: Assessment, receivers: Sequence[str], periods: Sequence[str]) -> Iterator[str]:
    """A sentence for each reason, with the periods that have the same receivers together."""
    groups: dict[tuple[Reason, tuple[str, ...]], list[str]] = {}
    for judgement in (assessment, assessment.rooms):
        for period, reason in product(judgement.periods_due(periods), list(Reason)[1:]):
            if names := tuple(compress(receivers, judgement.reasons[period] == reason)):
                groups.setdefault((reason, names), []).append(period)
    for (reason, names), when in groups.items():
        yield say(
            "Not assessed ({periods}; {why}): {names}.",
            "미평가({periods}, {why}): {names}.",
            periods=some_names(list(map(period_name, dict.fromkeys(when)))),
            why=reason.phrase,
            names=_among(names, receivers),
        )


def _counts(judgement: Judgement, periods: Sequence[str]) -> list[str]:
    lines = []
    for period in judgement.periods_due(periods):
        over, met = (
            judgement.count(period, one) if period in periods else 0 for one in (Verdict.EXCEEDS, Verdict.MEETS)
        )
        unassessed = int(np.count_nonzero(judgement.reasons[period]))
        due, parts = over + met + unassessed, []
        if over:
            most = np.nanmax(judgement.excess[period])
            parts.append(
                say(
                    "{over} of {due} over the limit, by up to {most:.1f} dB",
                    "{due}곳 중 {over}곳 기준 초과, 최대 {most:.1f} dB",
                    over=over,
                    due=due,
                    most=most,
                )
            )
        elif met and unassessed:
            parts.append(say("{met} of {due} within the limit", "{due}곳 중 {met}곳 기준 만족", met=met, due=due))
        elif met:
            parts.append(say("{met} of {met} within the limit", "{met}곳 모두 기준 만족", met=met))
        if unassessed:
            parts.append(say("{n} not assessed", "{n}곳 미평가", n=unassessed))
        if parts:
            lines.append(f"{printable(period_name(period))}: {'; '.join(parts)}")
    return lines


def _among(names: Sequence[str], receivers: Sequence[str]) -> str:
    return say("every receiver", "모든 수음점") if len(names) == len(receivers) > 1 else some_names(names)


def _flow_notes(project: Project) -> Iterator[str]:
    for basis, label in FLOW_BASES.items():
        if roads := [road.name for road in project.roads if road.flow_basis == basis]:
            yield say(
                "Flows ({roads}): {basis}.",
                "교통량({roads}): {basis}.",
                roads=some_names(roads),
                basis=str(label).lower(),
            )


def _facade_notes(project: Project, result: Result) -> Iterator[str]:
    reflections = list(zip(result.receivers, own_reflections(project, result), strict=True))
    if counted := [name for name, flag in reflections if flag]:
        yield say(
            "The reflection from the receiver's own facade is counted at {names}.",
            "자기 건물 외벽의 반사음 포함: {names}.",
            names=_among(counted, result.receivers),
        )
    if left_out := [name for name, flag in reflections if flag is False]:
        yield say(
            "No reflection from the receiver's own facade is counted at {names}.",
            "자기 건물 외벽의 반사음 미포함: {names}.",
            names=_among(left_out, result.receivers),
        )


def _silence_notes(result: Result, assessment: Assessment, periods: Sequence[str]) -> Iterator[str]:
    for period in periods:
        untold = np.isnan(result.levels[period]) & (assessment.reasons[period] == Reason.NONE)
        if silent := [result.receivers[index] for index in np.flatnonzero(untold)]:
            yield say(
                "No sound arrives at {names} ({period}).",
                "소리가 도달하지 않는 수음점({period}): {names}.",
                names=_among(silent, result.receivers),
                period=printable(period_name(period)),
            )


def _rule_notes(project: Project, result: Result, assessment: Assessment, periods: Sequence[str]) -> Iterator[str]:
    limits = {receiver.name: receiver.limit for receiver in project.receivers if receiver.limit}
    if strict := [name for name, limit in limits.items() if limit.strict]:
        yield say(
            "The level must be under the limit, not equal to it, at {names}.",
            "기준 미만이어야 하는 수음점(같으면 초과): {names}.",
            names=_among(strict, result.receivers),
        )
    if indoors := [name for name, limit in limits.items() if limit.indoor]:
        yield say(
            "The limit applies to the indoor level at {names}.",
            "실내 소음도로 판정하는 수음점: {names}.",
            names=_among(indoors, result.receivers),
        )
    if any(limit and limit.whole_db for limit in map(indoor_limit, project.receivers)):
        yield say(
            "For housing-indoor the level is rounded to a whole dB before it is judged.",
            "공동주택 실내 기준은 소음도를 정수로 반올림하여 판정합니다.",
        )
    if (np.abs([assessment.excess[period] for period in periods]) < 0.05).any():
        yield say(
            "Where the excess shows as 0.0, the verdict follows the digits that are not shown.",
            "초과량이 0.0으로 보이는 곳은 표시되지 않은 소수 자리까지 비교하여 판정했습니다.",
        )
