"""The ASJ RTN-Model 2003 (Japan). docs/methods/asj.md marks what is unconfirmed, and what is ours."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Indices, argmax_by, sum_by
from engine.decibels import sum_levels, to_level
from engine.emission import asj as emission
from engine.emission.classes import HEAVY_CLASSES, density_db
from engine.errors import Problem
from engine.geometry.paths.ground_strips import Carriageways, ground_strips
from engine.geometry.paths.paths import Edges, Paths
from engine.geometry.paths.profiles import own_softness
from engine.geometry.site.lanes import SourceLine
from engine.language import Phrase
from engine.methods import ignored, ranges
from engine.methods.asj_screening import screening_db
from engine.methods.base import AIR, GROUND, SCREENING, SECOND_HAND, SPREADING, Method, Terms, counted_traffic, float32
from engine.methods.over_crests import over_walls_and_crests
from engine.model.project import Project
from engine.model.sources import Road
from engine.propagation import asj as terms
from engine.propagation.spreading import half_space_db

_FIRM_FROM_G, _SOFT_FROM_G = 0.1, 0.5  # below the first, the ground is paved
_GRAZING_M = 1e-4
_POROUS_G = 0.3  # porous asphalt counts as firm ground
_SOFT_GROUND_CAUTION = Phrase(
    "on soft ground ASJ can read 10 dB or more under other methods, most of all behind a bank or a cutting, and a new"
    " wall can raise its level; confirm a verdict by another method",
    "부드러운 지면에서 ASJ는 다른 예측식보다 10 dB 이상 낮을 수 있고(특히 성토·절토 뒤), 방음벽을 세우면 오히려"
    " 높아질 수 있습니다. 판정은 다른 예측식으로 확인하세요",
)


class Asj(Method):
    """Its bands show the source's spectrum: every term is one number for all of them."""

    letter = "A"
    provenance = Phrase(
        "{second_hand} On soft ground it can read 10 dB or more under other methods.",
        "{second_hand} 부드러운 지면에서는 다른 예측식보다 10 dB 이상 낮을 수 있습니다.",
        second_hand=SECOND_HAND,
    )
    uses_gradient = True
    ignores = (*ignored.BEYOND_ROAD_METHODS, ignored.reflections)

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        lines = [
            (road.half_width - offset, road.half_width + offset, _POROUS_G * (road.pavement == "porous_asphalt"))
            for road in project.roads
            for offset in road.lane_offsets
        ]
        self._roads = Carriageways(*np.array(lines + [(0, 0, 0)] * len(project.point_sources), float).reshape(-1, 3).T)
        self._soft_ground = terms.soft_field if project.calculation.soft_ground == "field" else terms.grass

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        directions, powers = road.directions(line.lane), [np.full(8, -np.inf)]
        for name, stream in road.traffic[period].items():
            if not stream.flow:
                continue
            heavy, speed = name in HEAVY_CLASSES, stream.speed
            power = emission.vehicle_power_db(name, speed, road.flow_type == "steady") + density_db(stream)
            if road.pavement == "porous_asphalt":
                power += emission.porous_db(heavy, speed, road.pavement_age, road.road_type == "expressway")
            climbs = (emission.gradient_db(gradient * direction * heavy, speed) for direction in directions)
            powers += [power + climb + emission.spectrum_db(speed) for climb in climbs]
        return sum_levels(powers, axis=0) - to_level(road.lanes * len(directions))

    def attenuation(self, paths: Paths) -> Terms:
        return {
            SPREADING: half_space_db(float32(paths.rays.spread), terms.SPREADING_CONSTANT_DB),
            AIR: terms.air_db(float32(paths.length)),
        } | over_walls_and_crests(paths, self._ground_and_screening)

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return terms.diffraction_db(path_difference)

    def warnings(self) -> Iterator[Problem]:
        project = self.project
        yield from super().warnings()
        for road, period, traffic in counted_traffic(project):
            limits = emission.STEADY_SPEEDS_KMH if road.flow_type == "steady" else emission.NON_STEADY_SPEEDS_KMH
            yield from ranges.speeds(project, road, period, traffic.values(), limits, ranges.USED_AS_IT_IS)
        steep = Phrase(
            "climbs more steeply than ASJ's gradient term allows at this speed; its largest value is used",
            "이 속도에서 ASJ 종단경사 보정의 범위보다 가파릅니다. 범위 안의 최댓값을 사용합니다",
        )
        yield from ignored.about_all([road for road in project.roads if self._too_steep(road)], steep, "points")
        yield from ranges.pavements(project, project.roads, ["concrete", "treated_concrete"], "asphalt")
        if _has_unpaved_ground(project):
            yield Problem(_SOFT_GROUND_CAUTION)
        yield from ranges.receivers_farther(project, 200)
        yield from ranges.receivers_higher(project, 12)
        unfiltered = Phrase(
            "ASJ's bands keep the source's spectrum, so an indoor level behind a screen may be too low",
            "ASJ의 밴드값은 소음원의 스펙트럼 그대로여서, 차폐된 곳의 실내 소음도가 낮게 나올 수 있습니다",
        )
        yield from ignored.about_all([receiver for receiver in project.receivers if receiver.room], unfiltered, "room")

    def _too_steep(self, road: Road) -> bool:
        heavy = [one[name] for one in road.traffic.values() for name in HEAVY_CLASSES if name in one and one[name].flow]
        if not heavy:
            return False
        limit = emission.steepest_climb_percent(max(stream.speed for stream in heavy))
        return ignored.steepest_percent(self.project, road) > limit + 1e-6

    def _ground_and_screening(self, paths: Paths, edges: Edges) -> Terms:
        """An edge ends a strip of ground once it cuts the line of sight. That comes in as the line nears the edge."""
        ground, screening = self._ground_db(paths, edges), screening_db(paths, edges)
        nearness = screening * (screening <= terms.GRAZING_DB) / terms.GRAZING_DB
        if nearness.any():
            ground += (self._ground_db(paths, _grazed(paths, edges)) - ground) * nearness
        return {GROUND: ground, SCREENING: screening}

    def _ground_db(self, paths: Paths, edges: Edges) -> Floats:
        softness, loss = own_softness(paths), np.zeros(len(paths))
        if softness.strips.first.max() >= _FIRM_FROM_G or self._roads.g.any():
            strips = ground_strips(paths, edges, softness, self._roads, _ground_types)
            for ground_type, curve in enumerate((terms.firm_ground, self._soft_ground), 1):
                some = strips.where(strips.ground_type == ground_type)
                each = terms.strip_db(curve, some.length, some.first_height, some.last_height)
                loss += sum_by(some.path, each, len(paths))
        return float32(np.minimum(loss, terms.MOST_GROUND_DB))


def _grazed(paths: Paths, edges: Edges) -> Edges:
    """With the edge that is nearest under a free line of sight lifted up to it."""
    highest = argmax_by(edges.path, edges.rise, len(paths))
    highest, rise = highest[highest >= 0], edges.rise.copy()
    rise[highest] = np.maximum(rise[highest], _GRAZING_M)
    return replace(edges, rise=rise)


def _has_unpaved_ground(project: Project) -> bool:
    given = [project.environment.ground, *(area.g for area in project.ground_areas)]
    given += [g or 0.0 for receiver in project.receivers for g in (receiver.g_middle, receiver.g_receiver)]
    return max(given) >= _FIRM_FROM_G


def _ground_types(g: Floats) -> Indices:
    """0 is paved, 1 firm and 2 soft."""
    types: Indices = (g >= _FIRM_FROM_G).astype(np.int64) + (g >= _SOFT_FROM_G)
    return types
