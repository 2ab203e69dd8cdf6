"""What `khtn` and `iso9613` share: the manual's emission, and the terms that both take from ISO 9613-2."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from engine.arrays import Floats
from engine.decibels import to_level
from engine.emission.khtn import LOWEST_SPEED_KMH, power_per_metre_db
from engine.errors import Problem
from engine.geometry.paths.over_top import PathDifferences
from engine.geometry.paths.paths import Paths, Reflection
from engine.geometry.paths.profiles import region_factors
from engine.geometry.site.faces import Faces
from engine.geometry.site.lanes import SourceLine
from engine.geometry.site.walls import Obstacle
from engine.language import Phrase
from engine.methods.barrier_terms import Reflectors, absorption_of
from engine.methods.base import AIR, REFLECTION, SPREADING, Method, Terms, counted_traffic, float32
from engine.model.project import Project
from engine.model.sources import Road
from engine.propagation.air import absorption_db_per_m
from engine.propagation.ground import general_ground_db
from engine.propagation.reflection import absorption_loss_db, farthest_reflected_source, small_face_db
from engine.propagation.screening import over_top_db, weather_factor
from engine.propagation.spreading import spreading_db

_LOWEST_BARRIER_M = 0.5


class OctaveMethod(Method):
    max_reflection_order = 3
    has_side_paths = True
    absorbing_from: ClassVar[float]  # the α from which a face does not reflect

    def __init__(self, project: Project, wavelength: Floats) -> None:
        super().__init__(project)
        air = project.environment
        self.wavelength = wavelength
        self._air_db_per_m = float32(absorption_db_per_m(air.temperature, air.humidity, air.pressure))[:, None]
        self._reflectors = Reflectors(project, partial(absorption_loss_db, absorbing_from=self.absorbing_from))

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        return power_per_metre_db(road.traffic[period], road.pavement) - to_level(road.lanes)

    def reflects(self, obstacle: Obstacle) -> bool:
        return min(absorption_of(obstacle)) < self.absorbing_from

    @abstractmethod
    def apparent_size(self, paths: Paths, reflection: Reflection) -> Floats:
        """The least extent of each reflecting face, as its ray sees it."""

    @abstractmethod
    def greatest_apparent_size(self, faces: Faces, cosine: Floats) -> Floats:
        """The most that `apparent_size` can be at an angle in plan."""

    def farthest_reflected(self, faces: Faces, cosine: Floats, after: Floats) -> Floats:
        return farthest_reflected_source(
            self.greatest_apparent_size(faces, cosine), after, float(self.wavelength[-1, 0])
        )

    def free_field_terms(self, paths: Paths) -> Terms:
        terms = {SPREADING: spreading_db(float32(paths.rays.spread)), AIR: self._air_db_per_m * float32(paths.length)}
        for reflection in paths.reflections:
            loss = self._reflectors.loss_db(paths, reflection)
            before = reflection.along * paths.length / paths.rays.plan_length
            size = self.apparent_size(paths, reflection)
            loss += small_face_db(float32(size), float32(before), float32(paths.length - before), self.wavelength)
            terms[REFLECTION] = terms[REFLECTION] + loss if REFLECTION in terms else loss
        return terms

    @staticmethod
    def general_ground(paths: Paths) -> Floats:
        measures = (*region_factors(paths), paths.source_height, paths.receiver_height, paths.rays.plan_length)
        return general_ground_db(*map(float32, measures))

    def over_top(self, paths: Paths, top: PathDifferences) -> Floats:
        """Dz of paths whose line of sight is cut."""
        weather = weather_factor(top.first_leg, top.last_leg, paths.length.take(top.path), top.path_difference)
        return over_top_db(float32(top.path_difference * weather), float32(top.between), self.wavelength)

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return over_top_db(path_difference * weather, np.zeros(len(weather)), self.wavelength)

    def warnings(self) -> Iterator[Problem]:
        yield from super().warnings()
        for road, period, traffic in counted_traffic(self.project):
            slow = [name for name, stream in traffic.items() if stream.flow and stream.speed < LOWEST_SPEED_KMH]
            if slow:
                message = Phrase(
                    "the emission formula holds from {least:g} km/h; the lower speed is used as it is",
                    "음향파워 산정식은 {least:g} km/h 이상에서 유효합니다. 더 낮은 속도를 그대로 사용합니다",
                    least=LOWEST_SPEED_KMH,
                )
                yield road.problem(message, "traffic", period, slow[0], "speed")
        for barrier in self.project.barriers:
            if barrier.material != "terrain" and any(0 < height < _LOWEST_BARRIER_M for height in barrier.leg_heights):
                message = Phrase(
                    "is under {least:g} m: with the source on the road surface, so low a wall earns too much",
                    "{least:g} m 미만입니다. 소음원이 노면에 있어 낮은 벽의 효과가 과대평가됩니다",
                    least=_LOWEST_BARRIER_M,
                )
                yield barrier.problem(message, "height")
