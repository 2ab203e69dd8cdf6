"""The main roads that a verdict of "meets" leaves out, because they have no traffic in its period.

A map sheet brings every street and no traffic, and a street comes in several parts. A level is right for the traffic
that was given, so nothing else tells that the night, one carriageway or the next avenue was forgotten. A silent road
is named if it lies near a receiver that meets, and either has traffic in another period or is a main road: one of four
lanes, or as many as the widest with traffic, but never a single lane. A one-way road's lanes count twice.
"""

from itertools import compress

import numpy as np

from engine.geometry.primitives.plane import plan_of_points
from engine.model.project import Project
from engine.model.sources import Road
from engine.studies.assessment.verdicts import Assessment, Verdict
from engine.studies.editing.places import Shapes

NEAR_M = 200.0
_MAIN_LANES = 4
_CELL_M = 10.0  # receivers are rounded to this, so that a stack of floors is one place


def roads_left_out(project: Project, assessment: Assessment, period: str) -> list[str]:
    """The names of those roads, the nearest first."""
    widest = max((_lanes(road) for road in project.roads if road.sounds_in(period)), default=_MAIN_LANES)
    least = max(2, min(widest, _MAIN_LANES))
    silent = [
        road
        for road in project.roads
        if not road.sounds_in(period)
        and ((road.lanes > 1 and _lanes(road) >= least) or any(map(road.sounds_in, road.periods)))
    ]
    meets = np.any([one.verdicts[period] == Verdict.MEETS for one in (assessment, assessment.rooms)], axis=0)
    if not silent or not meets.any():
        return []
    places = plan_of_points(one.position for one in compress(project.receivers, meets))
    places = np.unique(np.round(places / _CELL_M)) * _CELL_M
    homes = Shapes(places, places, np.zeros(len(places), np.intp), 1)
    distances = Shapes.of(project, "roads", silent).distances(homes, NEAR_M)
    return [silent[index].name for index in np.argsort(distances, kind="stable") if distances[index] <= NEAR_M]


def _lanes(road: Road) -> int:
    return road.lanes * (2 if road.one_way else 1)
