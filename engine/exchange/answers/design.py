"""A barrier design in words, as tables and as JSON, the same for the command and the app."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from engine.arrays import Indices
from engine.exchange.answers.answer import Answer
from engine.language import Phrase, period_name, printable, say
from engine.model.receivers import Receiver, indoor_limit
from engine.studies.assessment.barrier_schedule import schedule, schedule_table
from engine.studies.assessment.result_notes import unassessed_notes
from engine.studies.assessment.verdicts import Assessment, Judgement, Verdict, assess
from engine.studies.design.designing import Amount, Design
from engine.text_tables import Cell, Table
from engine.words import AFTER, BEFORE, EXCESS, GAIN, LIMIT, PERIOD, RECEIVER, VERDICT, some_names

_TOLD_BY_TITLE = (1, 4, 7)  # the schedule's road, side and material
_SHORT_TABLE, _SHORT_BESIDE_ADVICE, _WORST_SHOWN = 24, 6, 3  # rows of a brief answer


@dataclass(frozen=True)
class Outcome:
    """At one receiver in one period, outdoors or in its room. dBA; NaN where there is none."""

    receiver: str
    period: str
    in_room: bool
    before: float
    after: float
    limit: float
    excess: float
    verdict: Verdict
    excess_with_tallest: float  # only where receivers remain


class DesignTables:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.runs = [run for run in schedule(design.after.project) if run.barrier in design.options.barrier]
        self.outcomes = list(_outcomes(design))
        self.remaining = [outcome for outcome in self.outcomes if outcome.verdict == Verdict.EXCEEDS]
        project, result = design.after.project, design.after.result
        self.unassessed = list(unassessed_notes(assess(project, result), result.receivers, project.periods))

    def answer(self, *, brief: bool = False) -> Answer:
        """A brief one leaves out the long tables, and names only the worst of those that remain."""
        levels, runs, shortfalls = self.levels(), self._narrow_schedule(), self.shortfalls()
        tables, notes = [levels, runs, shortfalls], list(self.notes())
        if brief:
            most = _SHORT_BESIDE_ADVICE if self.remaining else _SHORT_TABLE
            short = [table for table in (levels, runs) if len(table.rows) <= most]
            if len(short) < 2 or len(self.remaining) > _WORST_SHOWN:
                notes.append(
                    say(
                        "Long tables are left out: --full prints them, and --format csv gives the levels.",
                        "긴 표는 생략했습니다. --full은 모든 표를, --format csv는 소음도를 출력합니다.",
                    )
                )
            tables = [*short, self._worst(shortfalls)]
        findings = [*self.figures(), self.verdict(), *self.reservations(), *self.unassessed]
        return Answer(findings, tables, notes, self.document, warnings=self.design.warnings)

    def flat(self) -> Table:
        entries = [_entry(outcome) for outcome in self.outcomes]
        return Table(list(entries[0]), [[_flat_cell(value) for value in entry.values()] for entry in entries])

    def reservations(self) -> Iterator[str]:
        """What became of the margin and of the second opinion, among those who meet their limits."""
        design, options = self.design, self.design.options
        short, disputed = (some_names(self._named(some)) for some in (design.short_of_margin, design.disputed))
        if len(design.short_of_margin):
            yield say(
                "Within the limit, but not by {margin:g} dB: {names}.",
                "기준은 만족하나 여유치 {margin:g} dB에는 미달: {names}.",
                margin=options.margin,
                names=short,
            )
        elif options.margin:
            yield say(
                "Whoever meets the limits does so by {margin:g} dB or more.",
                "기준을 만족하는 수음점은 모두 {margin:g} dB 이상 여유가 있습니다.",
                margin=options.margin,
            )
        if len(design.disputed):
            yield say(
                "Still over a limit by the second opinion only: {names}.",
                "기준은 만족하나 교차 검토에서는 초과: {names}.",
                names=disputed,
            )
        elif options.second_opinion:
            yield say(
                "Whoever meets the limits does so by the second opinion too, calm and downwind.",
                "기준을 만족하는 수음점은 교차 검토의 무풍과 순풍에서도 만족합니다.",
            )

    def schedule(self) -> Table:
        return schedule_table(self.runs)

    def levels(self) -> Table:
        rows: list[list[Cell]] = [
            [*_names(one), one.before, one.after, one.before - one.after, one.limit, one.excess, one.verdict.words]
            for one in self.outcomes
        ]
        headers = [RECEIVER, PERIOD, BEFORE, AFTER, GAIN, LIMIT, EXCESS, VERDICT]
        return Table(list(map(str, headers)), rows, say("Levels, dBA", "소음도, dBA"))

    def shortfalls(self) -> Table:
        headers = [RECEIVER, PERIOD, AFTER, LIMIT, EXCESS, say("With tallest wall", "최대 높이일 때")]
        rows: list[list[Cell]] = [
            [*_names(o), o.after, o.limit, o.excess, o.excess_with_tallest] for o in self.remaining
        ]
        return Table(list(map(str, headers)), rows, say("Still over a limit", "기준 초과 수음점"))

    def verdict(self) -> str:
        design = self.design
        if not self.remaining:
            if self.unassessed:
                return say("Every limit that could be assessed is met.", "평가할 수 있는 기준은 모두 만족합니다.")
            if design.amount.area:
                return say("Every limit is met.", "모든 기준을 만족합니다.")
            return say("Every limit is met with no new wall.", "새 방음벽 없이 모든 기준을 만족합니다.")
        wall = Phrase("The wall is designed for the others.", "방음벽은 나머지 수음점에 맞추었습니다.")
        if not design.amount.area:
            wall = Phrase(
                "No wall within the bounds is enough for any of them, so none is proposed."
                " To retain a barrier as it is drawn, set `existing` to keep.",
                "범위 안의 어떤 방음벽으로도 기준을 만족하지 못해 신설을 제안하지 않습니다."
                " 입력된 방음벽을 남기려면 `existing`을 keep으로 지정하세요.",
            )
        return say(
            "Still over a limit, by up to {most:.1f} dB: {names}. {wall}",
            "여전히 기준 초과(최대 {most:.1f} dB): {names}. {wall}",
            wall=wall,
            most=max(outcome.excess for outcome in self.remaining),
            names=some_names(list(dict.fromkeys(outcome.receiver for outcome in self.remaining))),
        )

    def figures(self) -> Iterator[str]:
        design, amount = self.design, self.design.amount
        if design.timed_out:
            yield say(
                "The time limit ended the search: a better wall may exist.",
                "제한 시간으로 탐색을 끝냈습니다. 더 나은 안이 있을 수 있습니다.",
            )
        if not amount.area:
            return
        yield say(
            "New wall: {size}, {length:,.0f} m long, up to {height:g} m high.",
            "신설 방음벽: {size}, 연장 {length:,.0f} m, 최고 {height:g} m.",
            size=self._size(amount),
            length=amount.length,
            height=amount.height,
        )
        if design.uniform and design.saving is not None:
            yield say(
                "Best uniform wall: {size}, {length:,.0f} m by {height:g} m. Saving: {saving:.1%}.",
                "최적의 균일 높이 방음벽: {size}, 연장 {length:,.0f} m, 높이 {height:g} m. 절감률 {saving:.1%}.",
                size=self._size(design.uniform),
                length=design.uniform.length,
                height=design.uniform.height,
                saving=design.saving,
            )
        elif not design.timed_out:
            yield say("No uniform wall was found that does as well.", "같은 효과의 균일 높이 방음벽은 찾지 못했습니다.")
        if design.bound is not None:
            yield say(
                "Solver's bound: {bound:,.0f}{unit}. Gap: {gap:.1%}.",
                "솔버의 하한: {bound:,.0f}{unit}. 차이 {gap:.1%}.",
                bound=design.bound,
                unit="" if design.priced else " m²",
                gap=design.gap,
            )

    def notes(self) -> Iterator[str]:
        design = self.design
        if design.amount.area and design.bound is not None:
            yield say(
                "The bound assumes that each panel acts alone, and that side paths and reflections between panels stay"
                " as in a wall near this one. It is an estimate, not a proof.",
                "하한은 각 패널이 따로 작용하고, 측면 회절과 패널 간 반사가 이 설계안 부근과 같다고 가정합니다. 증명이"
                " 아닌 추정입니다.",
            )
            if design.coupled:
                yield say(
                    "These lines screen or reflect each other's sound, so a quite different wall may be cheaper.",
                    "방음벽끼리 서로의 소리를 가리거나 반사하므로, 전혀 다른 배치가 더 저렴할 수 있습니다.",
                )
        yield say(
            "Levels are from a full calculation. Before is with nothing new on these lines.",
            "소음도는 전체 계산의 결과입니다. 대책 전은 이 선에 새 방음벽이 없는 상태입니다.",
        )
        if any(errors.any() for errors in design.after.result.errors.values()):
            yield say(
                "The site's paths are sampled, the same ones for every wall. The wall is designed to meet each limit by"
                " more than the level's error.",
                "전파 경로는 표본 계산했으며 모든 안에 같은 표본을 썼습니다. 방음벽은 소음도의 오차만큼 여유를 두고"
                " 기준을 만족하도록 설계했습니다.",
            )

    def document(self) -> dict[str, Any]:
        design = self.design
        return {
            "method": design.after.result.method,
            "objective": "cost" if design.priced else "area",
            "met": not self.remaining,
            **asdict(design.amount),
            "bound": design.bound,
            "gap": design.gap,
            "uniform": asdict(design.uniform) if design.uniform else None,
            "saving": design.saving,
            "not_assessed": self.unassessed,
            "timed_out": design.timed_out,
            "margin": design.options.margin,
            "short_of_margin": self._named(design.short_of_margin),
            "disputed": self._named(design.disputed) if design.options.second_opinion else None,
            "schedule": [asdict(run) | {"area": run.area} for run in self.runs],
            "remaining": [_entry(outcome) for outcome in self.remaining],
            "results": [_entry(outcome) for outcome in self.outcomes],
        }

    def _named(self, receivers: Indices) -> list[str]:
        return [self.design.after.project.receivers[number].name for number in receivers]

    def _worst(self, shortfalls: Table) -> Table:
        if len(self.remaining) <= _WORST_SHOWN:
            return shortfalls
        ranked = sorted(zip(self.remaining, shortfalls.rows, strict=True), key=lambda pair: -pair[0].excess)
        title = say(
            "Still over a limit: the worst of {count:,} receivers",
            "기준 초과 수음점 {count:,}개 중 초과량이 큰 곳",
            count=len(self.design.remaining),
        )
        return replace(shortfalls, title=title, rows=[row for _, row in ranked[:_WORST_SHOWN]])

    def _narrow_schedule(self) -> Table:
        """What is the same all along a barrier goes in the title, so that the rest fits 80 columns."""
        table = self.schedule()
        kinds = dict.fromkeys(tuple(str(row[column]) for column in (0, *_TOLD_BY_TITLE)) for row in table.rows[:-1])
        title = "\n".join(printable(f"{name}: {', '.join(filter(None, facts))}") for name, *facts in kinds)
        left_out = _TOLD_BY_TITLE if len(kinds) == len({kind[0] for kind in kinds}) else _TOLD_BY_TITLE[::2]
        narrow = table.with_columns([column for column in range(len(table.headers)) if column not in left_out])
        return replace(narrow, title=title, rows=narrow.rows if self.runs else [])

    def _size(self, amount: Amount) -> str:
        area = f"{amount.area:,.0f} m²"
        if not self.design.priced:
            return area
        return say("{area}, cost {cost:,.0f}", "{area}, 공사비 {cost:,.0f}", area=area, cost=amount.cost)


def _outcomes(design: Design) -> Iterator[Outcome]:
    cases = (design.before, design.after)
    before, after = (assess(case.project, case.result) for case in cases)
    for index, receiver in enumerate(design.after.project.receivers):
        for period, outdoors in design.after.result.levels.items():
            for indoor in (False, True) if receiver.room else (False,):
                levels = (
                    (before.indoor[period], after.indoor[period])
                    if indoor
                    else (cases[0].result.levels[period], outdoors)
                )
                limit, excess, verdict = _judged(after, receiver, index, period, indoor)
                at_best, judged_by = design.with_tallest.get((index, period, indoor), np.nan), indoor_limit(receiver)
                at_best = float(np.floor(at_best + 0.5) if indoor and judged_by and judged_by.whole_db else at_best)
                earlier, later = (float(some[index]) for some in levels)
                yield Outcome(receiver.name, period, indoor, earlier, later, limit, excess, verdict, at_best - limit)


def _judged(
    assessment: Assessment, receiver: Receiver, index: int, period: str, indoor: bool
) -> tuple[float, float, Verdict]:
    """The limit, the excess and the verdict. Of two indoor limits, the stricter counts."""
    own_is_indoor = bool(receiver.room and receiver.limit and receiver.limit.indoor)
    judgements: list[Judgement] = [assessment.rooms] * indoor + [assessment] * (own_is_indoor == indoor)
    if not judgements:
        return np.nan, np.nan, Verdict.NO_LIMIT
    chosen = min(judgements, key=lambda one: (one.highest_passing[period][index], not one.verdict(period, index)))
    return float(chosen.limits[period][index]), float(chosen.excess[period][index]), chosen.verdict(period, index)


def _names(outcome: Outcome) -> tuple[str, str]:
    period = period_name(outcome.period)
    return outcome.receiver, say("{period} indoors", "{period} 실내", period=period) if outcome.in_room else period


def _flat_cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    cell: Cell = None if isinstance(value, float) and np.isnan(value) else value
    return cell


def _entry(outcome: Outcome) -> dict[str, Any]:
    return vars(outcome) | {"verdict": outcome.verdict.key}
