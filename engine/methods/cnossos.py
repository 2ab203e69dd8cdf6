"""CNOSSOS-EU for roads (Directive 2002/49/EC, annex II). docs/methods/cnossos.md marks what is ours."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from engine.arrays import Floats
from engine.decibels import sum_levels, to_level
from engine.emission import cnossos as emission
from engine.emission.classes import density_db
from engine.emission.driving import USUAL_DRIVING, Driving
from engine.errors import Problem
from engine.geometry.primitives.plane import distance_to_segment, plan_of_points
from engine.geometry.site.junctions import REACH_M
from engine.geometry.site.lanes import SourceLine
from engine.language import Phrase
from engine.methods import ignored, ranges
from engine.methods.base import counted_traffic
from engine.methods.cnossos_propagation import CnossosPropagation
from engine.model.sources import Road, Stream

_SOURCE_HEIGHT_M = 0.05
_CATEGORIES = {  # and their shares of each class
    Phrase("Category 1", "1종(소형)"): {"car": 1.0, "light_truck": 1.0, "light": 1.0},
    Phrase("Category 2", "2종(중형)"): {"medium": 1.0, "heavy": 0.5},
    Phrase("Category 3", "3종(대형)"): {"large": 1.0, "heavy": 0.5},
}


class Cnossos(CnossosPropagation):
    letter = "C"
    provenance = Phrase(
        "CNOSSOS-EU is the 2021 edition as ISO/TR 17534-4 reads it. Neither text was available: it is built from other"
        " publications. Its vehicles and road surfaces are European, and have not been checked on Korean roads.",
        "CNOSSOS-EU는 2021년판을 ISO/TR 17534-4의 해석에 따라 적용했으며, 원문이 아닌 다른 문헌을 바탕으로"
        " 구현했습니다. 차량과 노면 자료는 유럽의 것으로, 국내 도로에서는 검증하지 않았습니다.",
    )
    uses_gradient = True
    class_mapping = Phrase(
        "Category 1: car, light_truck and light. 2: medium. 3: large. Heavy is half 2 and half 3.",
        "1종: 승용차·소형화물차·소형차류. 2종: 중형차. 3종: 대형차. 대형차류는 2종과 3종에 절반씩.",
    )

    @classmethod
    def source_lines(cls, road: Road) -> Sequence[SourceLine]:
        return [SourceLine(lane, _SOURCE_HEIGHT_M) for lane in range(road.lanes)]

    @classmethod
    def own_classes(cls, road: Road, period: str) -> dict[Phrase, list[Stream]]:
        counted = [(name, stream) for name, stream in road.traffic[period].items() if stream.flow]
        return {
            category: [replace(stream, flow=stream.flow * shares[name]) for name, stream in counted if name in shares]
            for category, shares in _CATEGORIES.items()
        }

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        return cls.driven_power(road, period, line, gradient, USUAL_DRIVING)

    @classmethod
    def driven_power(cls, road: Road, period: str, line: SourceLine, gradient: float, driving: Driving) -> Floats:
        directions, powers = road.directions(line.lane), [np.full(8, -np.inf)]
        climbs = {gradient * direction for direction in directions}
        for category, streams in enumerate(cls.own_classes(road, period).values(), 1):
            for stream, climb in product(streams, climbs):
                power = emission.vehicle_power_db(category, stream.speed, _surface(road), climb, driving)
                powers.append(power + density_db(stream))
        return sum_levels(powers, axis=0) - to_level(road.lanes * len(climbs))

    def warnings(self) -> Iterator[Problem]:
        project = self.project
        yield from super().warnings()
        slowest = Phrase(
            "a slower vehicle has the power of 20 km/h, and a faster one its own",
            "더 느리면 20 km/h의 음향파워로, 더 빠르면 그대로 계산합니다",
        )
        of_surface = Phrase(
            "the road surface's term is used beyond its range", "이 노면의 보정을 범위 밖에서 그대로 사용합니다"
        )
        for road, period, traffic in counted_traffic(project):
            limits = emission.SURFACE_SPEEDS_KMH[_surface(road)]
            remedy = slowest if limits == emission.SPEEDS_KMH else of_surface
            yield from ranges.speeds(project, road, period, traffic.values(), limits, remedy)
        steepest = emission.STEEPEST_PERCENT
        steep = [
            one for one in project.roads if one.traffic and ignored.steepest_percent(project, one) > steepest + 1e-6
        ]
        held = Phrase(
            "climbs by over {percent:g} %, where CNOSSOS-EU's gradient term stops growing",
            "종단경사가 {percent:g} %를 넘습니다. CNOSSOS-EU의 경사 보정은 그 이상 커지지 않습니다",
            percent=steepest,
        )
        yield from ignored.about_all(steep, held, "points")
        astray = Phrase(
            "has a junction over {reach:g} m from the road, which changes nothing",
            "도로에서 {reach:g} m 넘게 떨어진 교차로는 반영되지 않습니다",
            reach=REACH_M,
        )
        yield from ignored.about_all([road for road in project.roads if _has_stray_junction(road)], astray, "junctions")


def _surface(road: Road) -> str:
    return road.cnossos_surface or emission.SURFACE_OF_PAVEMENT[road.pavement]


def _has_stray_junction(road: Road) -> bool:
    line = plan_of_points(road.points if road.junctions else ())
    points = plan_of_points((junction.x, junction.y) for junction in road.junctions)
    return bool((distance_to_segment(points[:, None], line[:-1], line[1:]) > REACH_M).all(axis=1).any())
