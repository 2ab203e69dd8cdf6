"""Each verdict checked by CNOSSOS-EU's propagation, with the project's own sound power, in calm and in downwind air."""

import math
from dataclasses import dataclass

from engine.methods.borrowed_power import CALM, DOWNWIND, cnossos_with_power_of
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.prediction.predict import predict_together
from engine.prediction.result import Progress, Result


@dataclass(frozen=True, eq=False)
class SecondOpinion:
    """Each can be assessed like the project's own result, whose `method` it names: that gave the sound power."""

    calm: Result
    downwind: Result


def second_opinion(
    project: Project, jobs: int | None = None, progress: Progress | None = None, settle_by: float = math.inf
) -> SecondOpinion:
    lender = method_named(project.calculation.method)
    methods = [cnossos_with_power_of(lender, weather)(project) for weather in (CALM, DOWNWIND)]
    return SecondOpinion(*predict_together(methods, jobs, progress, settle_by))
