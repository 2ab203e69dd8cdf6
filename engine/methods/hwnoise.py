"""The expressway formula of Heo and Kwon (1994), KHTN's forerunner. docs/methods/hwnoise.md marks what is ours."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.decibels import to_level
from engine.emission.classes import density_db, heavy_and_light, mean_speed, total_flow
from engine.emission.hwnoise import mean_vehicle_power_db
from engine.errors import Problem
from engine.geometry.paths.paths import Paths
from engine.geometry.site.lanes import SourceLine
from engine.language import Phrase
from engine.methods import ignored, ranges
from engine.methods.asj_screening import screening_db
from engine.methods.base import SCREENING, SPREADING, Method, Terms, counted_traffic, float32
from engine.methods.over_crests import over_walls_and_crests
from engine.model.sources import TWO_CLASSES, Road, Stream
from engine.propagation.asj import diffraction_db
from engine.propagation.spreading import half_space_db

# Eq. 4's 1 / (4 d s) is a row of sources in free space, so its PWL holds the road's reflection. Taking that out
# gives a true power, which can share the half space of measured powers and point sources.
_ROAD_REFLECTION_DB = 3.0103
_SPEEDS_KMH = (60.0, 120.0)  # our reading of the paper's "medium and high speeds"
_FARTHEST_MEASURED_M = 80.0  # table 1, from the road's edge
_EDGE_M = 5.0  # from the outer lane's centre to that edge


class Hwnoise(Method):
    letter = "H"
    has_bands = False
    class_mapping = Phrase(
        "Heavy: large, medium and heavy. All vehicles have the mean speed of the traffic.",
        "대형차: 대형차·중형차·대형차류. 속도는 전체 차량의 평균.",
    )
    ignores = (*ignored.BEYOND_ROAD_METHODS, ignored.reflections, ignored.ground_factors, ignored.gradients)

    @classmethod
    def own_classes(cls, road: Road, period: str) -> dict[Phrase, list[Stream]]:
        heavy, light = heavy_and_light(road.traffic[period])
        return {
            TWO_CLASSES[name]: [Stream(flow=total_flow(group), speed=mean_speed(heavy + light))] if group else []
            for name, group in (("heavy", heavy), ("light", light))
        }

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        heavy, light = cls.own_classes(road, period).values()
        if not heavy + light:
            return np.array([-np.inf])
        whole = Stream(flow=total_flow(heavy + light), speed=mean_speed(heavy + light))
        power = mean_vehicle_power_db(whole.speed, total_flow(heavy) / whole.flow) + density_db(whole)
        return np.array([power - _ROAD_REFLECTION_DB - to_level(road.lanes)])

    def attenuation(self, paths: Paths) -> Terms:
        """Along an endless lane this sums to the paper's eq. 4."""
        screening = over_walls_and_crests(paths, lambda some, edges: {SCREENING: screening_db(some, edges)})
        return {SPREADING: half_space_db(float32(paths.rays.spread))} | screening

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return diffraction_db(path_difference)

    def warnings(self) -> Iterator[Problem]:
        project = self.project
        yield from super().warnings()
        for road, period, _ in counted_traffic(project):
            heavy, light = self.own_classes(road, period).values()
            yield from ranges.speeds(project, road, period, heavy + light, _SPEEDS_KMH, ranges.USED_AS_IT_IS)
        yield from ranges.pavements(
            project, project.roads, ["asphalt", "porous_asphalt", "treated_concrete"], "concrete"
        )
        yield from ranges.receivers_farther(project, _FARTHEST_MEASURED_M + _EDGE_M)
