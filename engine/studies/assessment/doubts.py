"""The verdicts that may not hold: those that rest on a low edge, lack a road, or are disputed by the second opinion."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Mask
from engine.model.project import Project
from engine.prediction.checks.inspection import Inspection
from engine.prediction.checks.site_edge import to_missing_roads
from engine.prediction.result import Result
from engine.studies.assessment.second_opinion import SecondOpinion
from engine.studies.assessment.verdicts import Assessment, Verdict, assess


@dataclass(frozen=True, eq=False)
class Doubts:
    """By period, one value for each receiver. The verdict of its room counts as well as its own."""

    on_low_edge: dict[str, Mask]  # it meets, and would exceed without what low edges earn
    near_site_edge: dict[str, Mask]  # it meets, and stands near a road that the import of the site left out
    may_exceed: dict[str, Mask]  # it meets, but exceeds in calm or in downwind air
    may_meet: dict[str, Mask]  # the other way about
    weathers: tuple[Assessment, ...]  # calm and downwind; none without a second opinion

    def disputed(self, period: str, receiver: int) -> bool:
        return bool(self.may_exceed[period][receiver] or self.may_meet[period][receiver])


def doubts_of(project: Project, result: Result, assessment: Assessment, opinion: SecondOpinion | None = None) -> Doubts:
    weathers = (assess(project, opinion.calm), assess(project, opinion.downwind)) if opinion else ()
    doubts = Doubts({}, {}, {}, {}, weathers)
    lacks_a_road = np.isfinite(to_missing_roads(Inspection(project))) if project.roads_beyond else False
    for period, levels in result.levels.items():
        on_low_edge, near_site_edge, may_exceed, may_meet = np.zeros((4, len(levels)), bool)
        owed = result.low_edges.get(period, np.zeros(len(levels)))
        for own, *others in ((assessment, *weathers), [one.rooms for one in (assessment, *weathers)]):
            meets, exceeds = (own.verdicts[period] == verdict for verdict in (Verdict.MEETS, Verdict.EXCEEDS))
            on_low_edge |= meets & (owed > 0) & (levels + owed > own.highest_passing[period])
            near_site_edge |= meets & lacks_a_road
            for other in others:
                may_exceed |= meets & (other.verdicts[period] == Verdict.EXCEEDS)
                may_meet |= exceeds & (other.verdicts[period] == Verdict.MEETS)
        doubts.on_low_edge[period], doubts.may_exceed[period] = on_low_edge, may_exceed
        doubts.near_site_edge[period], doubts.may_meet[period] = near_site_edge, may_meet
    return doubts
