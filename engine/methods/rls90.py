"""RLS-90 (Germany), by its segment method. docs/methods/rls90.md marks what is unconfirmed, and what is ours."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats
from engine.decibels import sum_levels, to_energy, to_level
from engine.emission import rls90 as emission
from engine.emission.classes import heavy_and_light, mean_speed, total_flow
from engine.emission.khtn import ASPHALT_SPECTRUM_DB
from engine.errors import Problem
from engine.geometry.paths.canyons import Canyons
from engine.geometry.paths.over_top import over_all
from engine.geometry.paths.paths import Paths
from engine.geometry.paths.profiles import PathProfile, clearance
from engine.geometry.site.lanes import SourceLine
from engine.geometry.site.scene import Scene
from engine.geometry.site.walls import obstacles_of
from engine.language import Phrase
from engine.memo import Memo
from engine.methods import ignored, ranges
from engine.methods.barrier_terms import Reflectors
from engine.methods.base import (
    AIR,
    GROUND,
    REFLECTION,
    SCREENING,
    SECOND_HAND,
    SPREADING,
    KeyedPhrase,
    Method,
    Terms,
    counted_traffic,
    float32,
)
from engine.model.project import Project
from engine.model.sources import Road, Stream, in_period
from engine.propagation import rls90 as terms
from engine.propagation.ground import alternative_ground_db
from engine.propagation.reflection import NO_REFLECTION_DB
from engine.propagation.spreading import half_space_db

MULTIPLE_REFLECTION = KeyedPhrase("multiple_reflection", Phrase("Multiple reflection", "다중 반사"))
TRAFFIC_LIGHTS = KeyedPhrase("traffic_lights", Phrase("Traffic lights", "신호등 할증"))

_LORRIES, _CARS = Phrase("Over 2.8 t", "2.8톤 초과"), Phrase("Up to 2.8 t", "2.8톤 이하")
_SOURCE_HEIGHT_M = 0.5
_CHARTED_FLOWS = (10, 10_000)  # vehicles an hour


class Rls90(Method):
    letter = "R"
    provenance = SECOND_HAND
    lines_by_lane = False
    has_bands = False
    max_reflection_order = 1
    uses_gradient = True
    class_mapping = Phrase(
        "Over 2.8 t: the road's over_2_8t, or else large, medium and heavy. Each group has its mean speed.",
        "2.8톤 초과: 도로의 over_2_8t, 없으면 대형차·중형차·대형차류. 속도는 각 그룹의 평균.",
    )
    ignores = (*ignored.BEYOND_ROAD_METHODS, ignored.ground_factors)

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        self._reflectors = Reflectors(project, _reflection_class_db)
        self._reflection_db = np.append(self._reflectors.least_db, np.float32(NO_REFLECTION_DB))
        self._canyons = Memo[tuple[Canyons, Floats]](1)

    @classmethod
    def source_lines(cls, road: Road) -> Sequence[SourceLine]:
        return [SourceLine(lane, _SOURCE_HEIGHT_M) for lane in sorted({0, road.lanes - 1})]

    @classmethod
    def own_classes(cls, road: Road, period: str) -> dict[Phrase, list[Stream]]:
        lorries, cars = heavy_and_light(road.traffic[period], in_period(road.over_2_8t, period))
        return {_LORRIES: _as_one(lorries), _CARS: _as_one(cars)}

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        lorries, cars = cls.own_classes(road, period).values()
        flow = total_flow(lorries + cars)
        if not flow:
            return np.array([-np.inf])
        speeds = (cars or lorries)[0].speed, (lorries or cars)[0].speed
        percent = 100 * total_flow(lorries) / flow
        level = emission.emission_level_db(flow, percent, *speeds, road.surface or road.pavement, gradient)
        return np.array([level + emission.POWER_OVER_EMISSION_DB - to_level(len(cls.source_lines(road)))])

    def attenuation(self, paths: Paths) -> Terms:
        length, count = float32(paths.length), len(paths)
        mean_height = PathProfile(paths, clearance(paths)).mean(
            np.arange(count), np.zeros(count), paths.rays.plan_length
        )
        ground, screening = alternative_ground_db(float32(mean_height), length), np.zeros(count, np.float32)
        if len(paths.screens):
            top = over_all(paths, paths.screens)[0]
            legs = top.first_leg, top.between, top.last_leg, length.take(top.path), top.path_difference
            ground[top.path], screening[top.path] = 0, terms.screening_db(*map(float32, legs))
        found = {SPREADING: half_space_db(float32(paths.rays.spread)), AIR: terms.air_db(length)}
        return found | {GROUND: ground, SCREENING: screening} | self._reflections(paths) | _traffic_lights(paths)

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return terms.edge_db(path_difference * weather)

    def warnings(self) -> Iterator[Problem]:
        project = self.project
        yield from super().warnings()
        for road, period, traffic in counted_traffic(project):
            groups = self.own_classes(road, period).values()
            for streams, limits in zip(groups, (emission.LORRY_SPEEDS_KMH, emission.CAR_SPEEDS_KMH), strict=True):
                yield from ranges.speeds(project, road, period, streams, limits, ranges.HELD_AT_THE_LIMIT)
            flow = total_flow(traffic.values())
            if flow and not _CHARTED_FLOWS[0] <= flow <= _CHARTED_FLOWS[1]:
                message = Phrase(
                    "RLS-90's charts span 10 to 10,000 vehicles an hour",
                    "RLS-90의 도표는 시간당 10 ~ 10,000대 범위입니다",
                )
                yield road.problem(message, "traffic", period)
        plain = [road for road in project.roads if not road.surface]
        yield from ranges.pavements(project, plain, ["treated_concrete"], "concrete")
        yield from ranges.weight_shares(project, "over_2_8t")
        yield from ranges.receivers_nearer(project, 5)
        yield from ranges.receivers_farther(project, 2000)
        if project.calculation.reflection_order > 1 and obstacles_of(project):
            message = Phrase(
                "RLS-90 traces the first reflection only, and adds a term for the rest",
                "RLS-90은 1차 반사만 추적하고 나머지는 다중 반사 보정으로 반영합니다",
            )
            yield Problem(message, ("calculation", "reflection_order"))

    def _reflections(self, paths: Paths) -> Terms:
        scene, found = paths.scene, Terms()
        for reflection in paths.reflections:
            loss = self._reflectors.loss_db(paths, reflection)
            found[REFLECTION] = np.where(
                terms.tall_enough(scene.faces.height.take(reflection.face), reflection.along), loss, NO_REFLECTION_DB
            )
        if self.project.calculation.reflection_order and len(scene.walls) > 1:
            canyons, gain = self._canyons.get(scene, lambda: self._canyon_gains(scene))
            if gain.any():
                found[MULTIPLE_REFLECTION] = -gain.take(canyons.stations(paths)) * scene.legs.in_the_clear.take(
                    paths.rays.leg
                )
        return found

    def _canyon_gains(self, scene: Scene) -> tuple[Canyons, Floats]:
        """The lower side gives the height, and the more absorbing side the class."""
        canyons = Canyons(scene)
        left, right = canyons.left, canyons.right
        loss = np.maximum(self._reflection_db.take(left.obstacle), self._reflection_db.take(right.obstacle))
        width = np.maximum(left.distance + right.distance, 1e-3)
        return canyons, float32(terms.multiple_reflection_db(np.minimum(left.height, right.height), width, loss))


def _as_one(streams: list[Stream]) -> list[Stream]:
    return [Stream(flow=total_flow(streams), speed=mean_speed(streams))] if streams else []


def _traffic_lights(paths: Paths) -> Terms:
    surcharge = float32(terms.traffic_light_db(paths.receivers.signal_distance))
    return {TRAFFIC_LIGHTS: -surcharge.take(paths.rays.receiver) * paths.on_road} if surcharge.any() else {}


def _reflection_class_db(absorption: Floats) -> Floats:
    """-DE: of the four classes, the nearest to what each column of octaves loses of traffic noise."""
    spectrum = to_energy(ASPHALT_SPECTRUM_DB - sum_levels(ASPHALT_SPECTRUM_DB))
    loss = -to_level(np.maximum(spectrum @ (1 - absorption), 1e-6))
    nearest = np.abs(loss[:, None] - terms.REFLECTION_LOSSES_DB).argmin(axis=1)
    losses: Floats = terms.REFLECTION_LOSSES_DB.take(nearest)
    return losses
