"""Receivers whose level may be too low because the site stops short of a road.

The rule follows the one for the length of a road: what lies over four times as far away as the nearest road adds
little. A receiver may be screened from its nearest road, so it reaches 100 m at least. These figures are ours.
"""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, PlanPoints
from engine.errors import Problem
from engine.geometry.primitives.lines import nearest_segments, plan_line, points_at
from engine.geometry.primitives.plane import plan_of
from engine.language import Phrase
from engine.model.coordinates import Points, plan_length
from engine.prediction.checks.inspection import Inspection, each
from engine.prediction.checks.road_length import TIMES_THE_DISTANCE

FARTHEST_M = 290.0  # under the usual radius of a site, so that the homes at its centre are not named

_NEAREST_M = 100.0
_STEP_M = 10.0
_MOST_STEPS = 1000  # of one line
_SAME_ROAD_M = 4.0  # beyond its lanes


def to_missing_roads(inspection: Inspection) -> Floats:
    """Each receiver's distance from a road that was left out; infinite where that is too far to matter.

    Where a road has been added since, nothing is missing.
    """
    project = inspection.project
    if not project.roads_beyond or not project.receivers:
        return np.full(len(project.receivers), np.inf)
    missing = np.concatenate([_spots_along(line) for line in project.roads_beyond])
    missing = np.delete(missing, inspection.abreast(missing, _SAME_ROAD_M).point)
    places, place = np.unique(inspection.receivers[0], return_inverse=True)
    to_missing, to_present = (_distances(places, spots)[place] for spots in (missing, inspection.heeded_roads.point))
    return np.where(to_missing < np.clip(TIMES_THE_DISTANCE * to_present, _NEAREST_M, FARTHEST_M), to_missing, np.inf)


def near_missing_roads(inspection: Inspection) -> Iterator[Problem]:
    """The nearest first."""
    distances = to_missing_roads(inspection)
    message = Phrase(
        "is about {m:.0f} m from a road that the site's edge leaves out, so its level may be too low: import a"
        " larger extent, or the next sheet",
        "대상지 경계 밖이어서 빠진 도로가 약 {m:.0f} m 거리에 있어 소음도가 낮게 나올 수 있습니다. 범위를 넓히거나"
        " 인접 도엽과 함께 다시 가져오세요",
    )
    yield from each(
        inspection.project.receivers, np.isfinite(distances), distances, message, "position", least_first=True
    )


def _spots_along(line: Points) -> PlanPoints:
    length = plan_length(line)
    return plan_of(points_at(plan_line(line), np.linspace(0, length, min(int(length / _STEP_M) + 2, _MOST_STEPS))))


def _distances(points: PlanPoints, spots: PlanPoints) -> Floats:
    """From each point to the nearest spot; infinite beyond FARTHEST_M."""
    nearest = nearest_segments(points, spots, spots, FARTHEST_M)
    distances: Floats = np.abs(points - np.append(spots, np.inf)[nearest])
    return distances
