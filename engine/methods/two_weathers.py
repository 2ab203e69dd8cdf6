"""What `xps31133` and `cnossos` share beyond the boundary: two kinds of weather, mixed by their shares of the time."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.errors import Problem
from engine.geometry.paths.paths import Paths
from engine.language import Phrase
from engine.methods import ranges
from engine.methods.barrier_terms import Reflectors
from engine.methods.base import AIR, REFLECTION, SPREADING, KeyedPhrase, Method, Terms, float32
from engine.model.project import Project
from engine.model.settings import USUAL_FAVOURABLE
from engine.model.sources import in_period
from engine.propagation.boundary import WAVELENGTH_M, diffraction_ratio, pure_diffraction_db
from engine.propagation.reflection import absorption_loss_db
from engine.propagation.spreading import spreading_db

_USUAL_PERIODS = {"주간": "day", "낮": "day", "저녁": "evening", "야간": "night", "밤": "night"}


class TwoWeathers(Method):
    max_reflection_order = 3
    conditions = (
        KeyedPhrase("favourable", Phrase("Favourable", "전파에 유리한 조건")),
        KeyedPhrase("homogeneous", Phrase("Homogeneous", "균질 조건")),
    )

    def __init__(self, project: Project, air_db_per_m: Floats) -> None:
        """`air_db_per_m` is shaped (8, 1)."""
        super().__init__(project)
        self.air_db_per_m = air_db_per_m
        self._reflectors = Reflectors(project, absorption_loss_db)

    def condition_shares(self, period: str) -> Sequence[float]:
        share = self._favourable(period)
        return (0.5, 0.5) if share is None else (share, 1 - share)

    def free_field_terms(self, paths: Paths) -> Terms:
        terms = {SPREADING: spreading_db(float32(paths.rays.spread)), AIR: self.air_db_per_m * float32(paths.length)}
        if paths.reflections:
            terms[REFLECTION] = np.sum([self._reflectors.loss_db(paths, one) for one in paths.reflections], axis=0)
        return terms

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return pure_diffraction_db(diffraction_ratio(path_difference, np.zeros(len(weather)), WAVELENGTH_M))

    def warnings(self) -> Iterator[Problem]:
        yield from super().warnings()
        yield from ranges.receivers_lower(self.project, 2)
        yield from ranges.receivers_farther(self.project, 800)
        given, periods = self.project.calculation.favourable, self.project.periods
        for period in periods:
            if self._favourable(period) is None:
                message = Phrase(
                    "has no value for {period}; 0.5 is used",
                    "{period} 시간대의 값이 없어 0.5를 사용합니다",
                    period=period,
                )
                yield Problem(message, ("calculation", "favourable"))
        for period in sorted(given.keys() - {*periods, *USUAL_FAVOURABLE}) if isinstance(given, Mapping) else ():
            unused = Phrase("no source has this period", "이 시간대의 소음원이 없습니다")
            yield Problem(unused, ("calculation", "favourable", period))

    def _favourable(self, period: str) -> float | None:
        """A Korean name for day, evening or night finds their values too."""
        given, usual = self.project.calculation.favourable, _USUAL_PERIODS.get(period, period.lower())
        shares = in_period(given, period), in_period(given, usual), USUAL_FAVOURABLE.get(usual)
        return next((share for share in shares if share is not None), None)
