"""Whether a site is sampled at all, and in rounds of what size.

It depends on the site alone: not on the receivers, so that each gets the same level in any company, and as far as
possible not on the barriers, so that before and after are calculated alike.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, PlanPoints
from engine.geometry.site.scene import Scene
from engine.methods.base import Method

ERRORS_DB = {"standard": 0.22, "draft": 0.75}  # more paths are drawn for a receiver whose error is greater

# Standard deviations in a reported error. The second figure is for a draft or a high order, whose sample may miss rare,
# loud paths and so look too sure.
_DEVIATIONS = (2.0, 2.3)
_LOOSER = (1, 1, 1.4, 1.8)  # by order of reflection: rare chains of faces make a high order slow to settle
_PROBES = 16
_TOWN_WALLS = 1000  # within reach; among so many, a sample is quicker than the full search
_DEAR = 40_000  # the cost of a receiver, in paths over open ground: about 20 ms
_DEAR_WITH_BARRIERS = 400_000
_FIRST_ROUND = {"standard": 19.0, "draft": 5.0}  # paths, times the cube root of those of the full search
_GROWTH = (1, 1.5, 4, 10, 25, 60, 150)
_FEWEST_SPARED = 5  # times the paths of a first round: with fewer, a sample saves nothing
_LEAST_ROUNDS = 3
_WORTH_A_ROUND = 1 / 12  # of the paths of the full search


@dataclass(frozen=True)
class Plan:
    """How a site is sampled."""

    error_db: float  # the aim for each level's error
    deviations: float  # how many estimated standard deviations make an error
    budgets: tuple[float, ...]  # paths for each receiver, round by round
    settle_by: float = np.inf  # the `time.monotonic()` from which no level is refined beyond its first round


def plan_for(scene: Scene, method: Method, settle_by: float = np.inf) -> Plan | None:
    """The plan for a site, or None where the full search is asked for or is cheap.

    The cost of the full search is estimated from the pieces and walls within reach of a few points on the roads.
    """
    settings, legs, walls = scene.project.calculation, scene.legs, scene.walls
    if settings.precision == "exact" or not len(legs):
        return None
    probes = legs.start[:: -(-len(legs) // _PROBES), None]

    def within_reach(points: PlanPoints, weights: Floats | float = 1.0) -> float:
        return float(((np.abs(points - probes) <= settings.max_distance) * weights).sum() / len(probes))

    order = min(settings.reflection_order, method.max_reflection_order)
    hilly = 4 if scene.is_hilly else 1
    pieces = max(within_reach(legs.start, np.where(legs.pieces, legs.pieces, 0.5 * hilly)), 1)
    sides = within_reach(walls.start[~walls.is_barrier])
    paths, each = _full_paths(pieces, sides, order), hilly + sides / 1000
    if sides < _TOWN_WALLS and paths * each < _DEAR:
        barrier_faces = 2 * sum(len(barrier.points) - 1 for barrier in scene.project.barriers)
        if (paths := _full_paths(pieces, sides + barrier_faces, order)) * each < _DEAR_WITH_BARRIERS:
            return None
    first = _FIRST_ROUND[settings.precision] * min(paths, 1e6) ** (1 / 3)
    if paths < _FEWEST_SPARED * _FIRST_ROUND["standard"] * paths ** (1 / 3):
        return None
    worthwhile = sum(first * growth < paths * _WORTH_A_ROUND for growth in _GROWTH)
    return Plan(
        ERRORS_DB[settings.precision] * _LOOSER[order],
        _DEVIATIONS[settings.precision == "draft" or order > 1],
        tuple(first * one for one in _GROWTH[: max(worthwhile, _LEAST_ROUNDS)]),
        settle_by,
    )


def _full_paths(pieces: float, faces: float, order: int) -> float:
    """About how many paths one receiver has in full: a rough fit to a flat town, a hill town and a corridor."""
    images = sum(faces / 2 * (3 + faces / 200) ** deeper for deeper in range(order))
    return pieces + images * min(pieces, 1 + pieces / 250)
