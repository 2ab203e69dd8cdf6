"""What low edges, missing roads and the second opinion add to a table of results: columns, a list, notes and JSON."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from engine.arrays import Floats, Mask
from engine.exchange.answers.answer import Reader, finite, number_reader
from engine.language import Phrase, period_name, say
from engine.model.project import Project
from engine.model.receivers import indoor_limit
from engine.model.settings import METHOD_NAMES
from engine.prediction.result import Result
from engine.studies.assessment.doubts import doubts_of
from engine.studies.assessment.second_opinion import SecondOpinion
from engine.studies.assessment.silent_roads import NEAR_M, roads_left_out
from engine.studies.assessment.verdicts import Assessment, Judgement, Verdict
from engine.text_tables import Cell, Table, cell_text
from engine.words import LIMIT, PERIOD, RECEIVER, some_names

SECOND_OPINION = Phrase("Second opinion", "교차 검토")
WEATHERS = {"calm": Phrase("Calm", "무풍"), "downwind": Phrase("Downwind", "순풍")}
DOUBT = Phrase("Doubt", "유의")

_LOW_EDGE = Phrase("low edge", "낮은 모서리")
_SITE_EDGE = Phrase("site's edge", "대상지 경계")
_DISPUTED = Phrase("disputed", "판정 상이")


class DoubtfulVerdicts:
    def __init__(
        self,
        project: Project,
        result: Result,
        assessment: Assessment,
        periods: Sequence[str],
        opinion: SecondOpinion | None = None,
    ) -> None:
        self._project, self._result, self._assessment, self._periods = project, result, assessment, periods
        self._opinions = dict(zip(WEATHERS, (opinion.calm, opinion.downwind), strict=True)) if opinion else {}
        self.doubts = doubts_of(project, result, assessment, opinion)

    @cached_property
    def left_out(self) -> dict[str, list[str]]:
        """The periods in which each is silent, of the main roads near a receiver that meets."""
        found: dict[str, list[str]] = {}
        for period in self._periods:
            for name in roads_left_out(self._project, self._assessment, period):
                found.setdefault(name, []).append(period)
        return found

    def columns(self) -> Iterator[tuple[str, Phrase, Reader]]:
        """The key, title and reader of each that would not be empty."""
        for key, result in self._opinions.items():
            yield key, WEATHERS[key], number_reader(result.levels)
        doubts = self.doubts
        sorts = doubts.on_low_edge, doubts.near_site_edge, doubts.may_exceed, doubts.may_meet
        if any(self._anywhere(marks).any() for marks in sorts):
            yield "doubt", DOUBT, self.mark
        if any(self._result.low_edges[period].any() for period in self._periods if period in self._result.low_edges):
            yield "low_edge", Phrase("Edge, dB", "모서리, dB"), lambda index, period: self._owed(index, period) or None

    def mark(self, index: int, period: str) -> str:
        doubts = self.doubts
        marks = doubts.on_low_edge[period][index], doubts.near_site_edge[period][index], doubts.disputed(period, index)
        return ", ".join(map(str, compress((_LOW_EDGE, _SITE_EDGE, _DISPUTED), marks)))

    def entry(self, index: int, period: str) -> dict[str, Any]:
        """The keys that a row of JSON gains."""
        entry: dict[str, Any] = {}
        if owed := self._owed(index, period):
            entry = {"low_edge": owed, "rests_on_low_edge": bool(self.doubts.on_low_edge[period][index])}
        if self.doubts.near_site_edge[period][index]:
            entry["near_site_edge"] = True
        if self._opinions:
            second = entry["second_opinion"] = {}
            for (key, result), judged in zip(self._opinions.items(), self.doubts.weathers, strict=True):
                second[key] = {
                    "level": finite(result.levels[period][index]),
                    "error": result.error(period, index),
                    "verdict": judged.verdict(period, index).key,
                }
                if (indoor := finite(judged.indoor[period][index])) is not None:
                    second[key] |= {"indoor": indoor, "indoor_verdict": judged.rooms.verdict(period, index).key}
            second["disputed"] = self.doubts.disputed(period, index)
        return entry

    def document(self) -> dict[str, Any]:
        """The keys that the whole JSON gains."""
        disputed = [{"receiver": self._result.receivers[index], "period": period} for index, period in self._disputes()]
        document: dict[str, Any] = {"disputed": disputed} if self._opinions else {}
        if self.left_out:
            document["roads_left_out"] = [{"road": name, "periods": silent} for name, silent in self.left_out.items()]
        return document

    def disputed_table(self) -> Table:
        """Those that meet by the project's method come first. A room has a row of its own, with indoor levels."""
        rows = [row for index, period in self._disputes() for row in self._disputed_rows(index, period)]
        headers = [str(RECEIVER), str(PERIOD), str(LIMIT)]
        title = say("Meets by one, exceeds by another (dBA)", "판정이 엇갈리는 수음점 (dBA)")
        return Table([*headers, str(METHOD_NAMES[self._result.method]), *map(str, WEATHERS.values())], rows, title)

    def findings(self) -> Iterator[str]:
        """A sentence for each sort of doubt, with the receivers."""
        for periods in dict.fromkeys(map(tuple, self.left_out.values())):
            yield say(
                '"Meets" leaves out these roads within {m:g} m, which have no traffic ({periods}): {names}.',
                "만족 판정에 빠진, {m:g} m 이내의 교통량 없는 도로({periods}): {names}.",
                m=NEAR_M,
                periods=some_names(list(map(period_name, periods))),
                names=some_names([name for name, silent in self.left_out.items() if tuple(silent) == periods]),
            )
        if names := self._names(self.doubts.near_site_edge):
            yield say(
                "Within the limit, but near a road beyond the site's edge, whose noise is left out: {names}.",
                "기준을 만족하지만 대상지 경계 밖 가까운 도로의 소음이 빠진 수음점: {names}.",
                names=names,
            )
        if names := self._names(self.doubts.on_low_edge):
            yield say(
                "Within the limit only by what a low edge earns, which is doubtful: {names}.",
                "낮은 모서리의 불확실한 감쇠 때문에 기준을 만족하는 수음점: {names}.",
                names=names,
            )
        over, within = self._names(self.doubts.may_exceed), self._names(self.doubts.may_meet)
        if over:
            yield say(
                "Within the limit, but over it by the second opinion: {names}.",
                "기준을 만족하지만 교차 검토에서는 초과하는 수음점: {names}.",
                names=over,
            )
        if within:
            yield say(
                "Over the limit, but within it by the second opinion in one weather or both: {names}.",
                "기준을 초과하지만 교차 검토의 한 조건 이상에서는 만족하는 수음점: {names}.",
                names=within,
            )
        if self._opinions and not (over or within):
            judged = [
                one.verdicts[period] for one in (self._assessment, self._assessment.rooms) for period in self._periods
            ]
            if np.isin(judged, (Verdict.MEETS, Verdict.EXCEEDS)).any():
                yield say("The second opinion disputes no verdict.", "교차 검토와 엇갈리는 판정이 없습니다.")
            else:
                yield say("There is no verdict for the second opinion to check.", "교차 검토할 판정이 없습니다.")

    def explanations(self) -> Iterator[str]:
        """Of the columns."""
        if "low_edge" in (key for key, *_ in self.columns()):
            yield say(
                '"Edge" is about how much higher the level would be without the edges that barely rise above the road.',
                "'모서리'는 노면보다 별로 높지 않은 모서리가 없을 때 소음도가 높아지는 대략의 양입니다.",
            )
        if self._opinions:
            yield say(
                "Calm and Downwind are the second opinion: CNOSSOS-EU's propagation with the project's own sound power."
                " The result of record is that of {method}.",
                "무풍과 순풍은 프로젝트의 음향파워에 CNOSSOS-EU 전파식을 적용한 교차 검토 값입니다. 공식 결과는"
                " {method}의 값입니다.",
                method=METHOD_NAMES[self._result.method],
            )

    def _disputed_rows(self, index: int, period: str) -> Iterator[list[Cell]]:
        every, name = (self._assessment, *self.doubts.weathers), self._result.receivers[index]
        outdoor, indoor = [one.levels for one in (self._result, *self._opinions.values())], [a.indoor for a in every]
        inside, receiver = say("{name} (indoors)", "{name} (실내)", name=name), self._project.receivers[index]
        sorts: list[tuple[str, Sequence[Judgement], Sequence[Mapping[str, Floats]]]] = [
            (inside, every, indoor) if receiver.limit and receiver.limit.indoor else (name, every, outdoor)
        ]
        if indoor_limit(receiver) != receiver.limit:
            sorts.append((inside, [one.rooms for one in every], indoor))
        for label, judgements, levels in sorts:
            verdicts = [one.verdict(period, index) for one in judgements]
            if {Verdict.MEETS, Verdict.EXCEEDS} <= set(verdicts):
                cells = (
                    f"{cell_text(finite(level[period][index]))} {verdict.words}"
                    for level, verdict in zip(levels, verdicts, strict=True)
                )
                yield [label, period_name(period), float(judgements[0].limits[period][index]), *cells]

    def _owed(self, index: int, period: str) -> float:
        return float(self._result.low_edges[period][index]) if period in self._result.low_edges else 0.0

    def _anywhere(self, marks: Mapping[str, Mask]) -> Mask:
        found: Mask = np.logical_or.reduce([marks[period] for period in self._periods])
        return found

    def _names(self, marks: Mapping[str, Mask]) -> str:
        return some_names(list(compress(self._result.receivers, self._anywhere(marks))))

    def _disputes(self) -> list[tuple[int, str]]:
        """Pairs of a receiver and a period."""
        by_period = (
            np.array([marks[p] for p in self._periods]) for marks in (self.doubts.may_exceed, self.doubts.may_meet)
        )
        pairs = (pair for marks in by_period for pair in np.argwhere(marks.T).tolist())
        return list(dict.fromkeys((index, self._periods[period]) for index, period in pairs))
