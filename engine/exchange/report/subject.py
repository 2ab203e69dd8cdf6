"""What a report is about: the project, and what "before" means for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Indices
from engine.errors import refuse
from engine.exchange.answers.doubts import DoubtfulVerdicts
from engine.exchange.facades import homes_of
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.project import Project
from engine.studies.assessment.second_opinion import SecondOpinion
from engine.studies.assessment.standing import Standing, standing_of
from engine.studies.assessment.verdicts import Assessment, assess
from engine.studies.comparison.before import Before
from engine.studies.comparison.projects import Case, Side
from engine.studies.maps.mapping import NoiseMap

MAX_SHOWN_RECEIVERS = 24
MAX_RESULT_ROWS = 100_000
_USUALLY_SHOWN = 4
_ONE_SECTION_M = 10.0  # receivers closer than this in plan share a section
_ONE_BLOCK_M = 50.0  # likewise, at one building


@dataclass(frozen=True, eq=False)
class Maps:
    """Each list has the map before, if there is one, and then the map after."""

    plans: list[NoiseMap]
    sections: list[NoiseMap]


@dataclass(frozen=True, eq=False)
class Subject:
    after: Case
    before: Before | None = None
    file: str = ""
    only_periods: Sequence[str] = ()  # else all
    named_receivers: Sequence[str] = ()  # those that get a section and a band chart; else the worst
    facade_colours: str = "excess"  # or "level"; anything else leaves the facade maps out
    opinion: SecondOpinion | None = None
    maps: Maps | None = None

    @property
    def periods(self) -> Sequence[str]:
        return self.only_periods or tuple(self.after.result.levels)

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.after.project, self.after.result)

    @cached_property
    def earlier(self) -> Side | None:
        """The figures before, in the rows of the present receivers, and judged by their present limits."""
        if self.before is None:
            return None
        limits = {receiver.name: receiver.limit for receiver in self.after.project.receivers}
        project = self.before.case.project
        judged = project.with_objects("receivers", (replace(r, limit=limits.get(r.name)) for r in project.receivers))
        return Side(Case(judged, self.before.case.result), self.after.result.receivers, self.periods)

    @cached_property
    def doubtful(self) -> DoubtfulVerdicts:
        return DoubtfulVerdicts(self.after.project, self.after.result, self.assessment, self.periods, self.opinion)

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.after.result, self.assessment, self.periods)

    @cached_property
    def standing_before(self) -> Standing | None:
        """In the rows of the present receivers; None where the state before has none of the periods."""
        earlier = self.earlier
        if not earlier or not (periods := [one for one in self.periods if one in earlier.case.result.levels]):
            return None
        project, result = earlier.case.project, earlier.case.result
        return standing_of(result, assess(project, result), periods).in_rows(earlier.rows.tolist())

    @cached_property
    def buildings(self) -> list[str]:
        return homes_of(self.after.project, self.after.result)

    def deciding_period(self, receivers: Sequence[int] | Indices, among: Sequence[str] = ()) -> str:
        """The period of these receivers' greatest excess; without a limit, their loudest."""
        rows, by_weight = np.array(receivers, int), (self.assessment.excess, self.after.result.levels)
        return max(
            among or self.periods,
            key=lambda period: [np.fmax.reduce(values[period][rows], initial=-np.inf) for values in by_weight],
        )

    @cached_property
    def shown(self) -> list[int]:
        """The named receivers; else the worst at each of a few places. Those that could not be judged come last."""
        result = self.after.result
        if self.named_receivers:
            return [result.receivers.index(name) for name in dict.fromkeys(self.named_receivers)]
        unjudged = self.standing.unassessed & np.isnan(self.standing.excess)
        left = np.array(sorted(self.standing.worst_first, key=unjudged.__getitem__), int)
        buildings, shown = np.array(self.buildings, dtype=object), list[int]()
        while len(left) and len(shown) < _USUALLY_SHOWN:
            shown.append(int(left[0]))
            apart_m = np.linalg.norm(result.positions[left, :2] - result.positions[left[0], :2], axis=1)
            same_block = (buildings[left] == buildings[left[0]]) & (buildings[left] != "")
            left = left[apart_m > np.where(same_block, _ONE_BLOCK_M, _ONE_SECTION_M)]
        return shown


def check_size(project: Project, periods: Sequence[str]) -> None:
    if (rows := len(project.receivers) * len(periods)) > MAX_RESULT_ROWS:
        message = Phrase(
            "{rows:,} results (receivers x periods) are over a report's limit of {limit:,}; export them as CSV",
            "결과 {rows:,}건(수음점 x 시간대)은 보고서 한도 {limit:,}건을 넘습니다. CSV로 내보내세요",
            rows=rows,
            limit=MAX_RESULT_ROWS,
        )
        raise refuse(message, "receivers")


def check_receivers(project: Project, names: Sequence[str], field: str) -> None:
    known = dict.fromkeys(receiver.name for receiver in project.receivers)
    for name in names:
        if name not in known:
            raise refuse(unknown(name, known), f"{field} {name}")
    if len(set(names)) > MAX_SHOWN_RECEIVERS:
        raise refuse(
            Phrase("name at most {n} receivers", "수음점은 {n}개까지 지정할 수 있습니다", n=MAX_SHOWN_RECEIVERS), field
        )
