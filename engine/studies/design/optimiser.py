"""Solves the model with HiGHS, by branch and bound.

Two things keep that quick. Few limits bind, so the solver is given only the rows that its solutions have broken so far
(row generation). And the linear relaxation, in which a panel may take a fraction of a height, is solved first: it gives
a lower bound on the cost, and shows near which heights the whole solution is likely to lie.
"""

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.studies.design.highs import Highs, Programme, Solution
from engine.studies.design.model import Estimate
from engine.studies.design.panels import Panels, Wall
from engine.studies.design.programme import PLACE_GAP, Choices, Stretches
from engine.studies.design.progress import Clock
from engine.studies.design.rules import Rules

GAP = 0.002  # of the cost: a wall this near to the bound ends a solve
_FEW_ROWS, _GAP_OF_MANY_ROWS = 8, 0.005  # the last tenths of a percent then take most of the time
_WIDE_GAP = 0.015  # beyond this, the heights round the relaxed solution were not enough
_ROWS_PER_ROUND = 12
_MAX_ROUNDS = 40
_MAX_WHOLE_ROUNDS = 3
_NEARLY_BINDING, _MAX_NEARLY_BINDING = 0.97, 40
_FEW_VARIABLES = 200  # with more, the search for whom to serve lets heights be fractions, and rounds them
_COARSE_HEIGHTS = 10
_NODES = 300  # a count, unlike a time, gives the same wall on every machine
_LONGEST_SOLVE_S = 15.0
_SHARE_OF_TIME_LEFT = 0.5  # the rest is for checking what was found


class Optimiser:
    """Finds walls and bounds on an `Estimate`.

    Its walls are proposals, which the search has yet to calculate in full.
    """

    def __init__(self, panels: Panels, rules: Rules, highs: Highs, clock: Clock) -> None:
        self._panels, self._rules, self._highs, self._clock = panels, rules, highs, clock
        self._binding: Indices = np.zeros(0, np.int64)  # rows of the constraints, kept from one solve to the next

    def bound(self, estimate: Estimate, open_heights: Mask, stretches: Stretches | None = None) -> float:
        """The least cost where panels may take fractions of heights; inf where the limits cannot be met."""
        return self._relaxed(estimate, Choices(self._panels, self._rules, open_heights), stretches)[1]

    def rounded(self, estimate: Estimate, open_heights: Mask, stretches: Stretches | None = None) -> Wall | None:
        """A quick, buildable guess from that relaxed solution."""
        choices = Choices(self._panels, self._rules, open_heights)
        values = self._relaxed(estimate, choices, stretches)[0]
        return None if values is None else self._rules.mended(choices.wall(values))

    def least(
        self, estimate: Estimate, open_heights: Mask, to_beat: float, stretches: Stretches | None = None
    ) -> tuple[Wall | None, float]:
        """A buildable wall, unless none can cost less than `to_beat`; and the bound on the cost of any.

        The heights round the relaxed solution are tried first, and all open heights only if that leaves a wide gap.
        """
        choices = Choices(self._panels, self._rules, open_heights)
        values, bound = self._relaxed(estimate, choices, stretches)
        if values is None or bound >= to_beat:
            return None, bound
        energy_ratios = choices.energy_ratios(estimate, values)
        nearest = np.argsort(-energy_ratios)[:_MAX_NEARLY_BINDING]
        rows = nearest[energy_ratios[nearest] >= min(_NEARLY_BINDING, energy_ratios.max(initial=0))]
        low, high = choices.wall(values, 0.99), self._rules.mended(choices.wall(values, 0.01))
        height_indices = np.arange(open_heights.shape[1])
        near = open_heights & (height_indices >= low[:, None] - 1) & (height_indices <= high[:, None] + 1)
        wall = None if stretches else self._whole(estimate, near, rows, None)[0]
        if wall is None or min(self._panels.cost(wall), to_beat) > bound * (1 + _WIDE_GAP):
            other, whole_bound = self._whole(estimate, open_heights, rows, stretches)
            wall = min((one for one in (wall, other) if one is not None), key=self._panels.cost, default=None)
            bound = max(bound, whole_bound)
        return (high if wall is None and not stretches and bound < np.inf else wall), bound

    def serving_most(
        self, estimate: Estimate, places: Indices, open_heights: Mask, start: Wall, to_beat: int
    ) -> tuple[Wall, Indices] | None:
        """The fewest places to give up, and a rough wall for the rest; None unless they are fewer than `to_beat`."""
        whole, height_indices, rules = (
            open_heights.sum() <= _FEW_VARIABLES,
            np.arange(open_heights.shape[1]),
            self._rules,
        )
        if not whole:
            coarse = height_indices[::-1] % -(-len(height_indices) // _COARSE_HEIGHTS) == 0
            open_heights, rules = (
                open_heights & (coarse | (height_indices == self._panels.lowest[:, None])),
                rules.take(slice(0)),
            )
        choices, energy_ratios, rows = (
            Choices(self._panels, rules, open_heights),
            estimate.energy_ratios(start),
            np.zeros(0, np.int64),
        )
        choice = None
        for _ in range(_MAX_ROUNDS):
            if not len(broken := _worst(energy_ratios, rows, 2 * _ROWS_PER_ROUND)):
                break
            rows = np.append(rows, broken)
            programme = choices.serving_most(estimate.take(rows), places[rows], estimate, whole)
            values = self._solve(programme, PLACE_GAP / len(rows), _LONGEST_SOLVE_S / 3).values
            if values is None or (given_up := choices.given_up(values)).sum() >= to_beat:  # more rows only add to them
                return None
            energy_ratios = choices.energy_ratios(estimate, values)
            choice = self._rules.mended(choices.mean_wall(values)), np.unique(places[rows])[given_up]
        return choice

    def _relaxed(
        self, estimate: Estimate, choices: Choices, stretches: Stretches | None
    ) -> tuple[Floats | None, float]:
        """The relaxation's values (None if it has none) and its cost, adding broken rows until there are none."""
        rows = np.flatnonzero(np.isin(estimate.rows, self._binding))
        values, bound = None, 0.0
        for _ in range(_MAX_ROUNDS):
            solution = self._solve(choices.cheapest(estimate.take(rows), False, stretches))
            bound = max(bound, choices.cost_of(solution.bound))
            if solution.values is None:
                return None, bound
            values, energy_ratios = solution.values, choices.energy_ratios(estimate, solution.values)
            self._binding = estimate.rows[rows[energy_ratios[rows] > _NEARLY_BINDING]]
            if not len(broken := _worst(energy_ratios, rows, _ROWS_PER_ROUND)):
                break
            rows = np.append(rows, broken)
        return values, bound

    def _whole(
        self, estimate: Estimate, open_heights: Mask, rows: Indices, stretches: Stretches | None
    ) -> tuple[Wall | None, float]:
        """The same in whole numbers, starting from the given rows. Gives a wall and the solver's bound."""
        choices, wall, bound = Choices(self._panels, self._rules, open_heights), None, 0.0
        for _ in range(_MAX_ROUNDS if stretches else _MAX_WHOLE_ROUNDS):
            gap = GAP if stretches or len(rows) <= _FEW_ROWS else _GAP_OF_MANY_ROWS
            solution = self._solve(choices.cheapest(estimate.take(rows), True, stretches), gap)
            bound = max(bound, choices.cost_of(solution.bound))
            if solution.values is None:
                return (wall if bound < np.inf else None), bound
            wall = choices.wall(solution.values)
            if not len(broken := _worst(estimate.energy_ratios(wall), rows, _ROWS_PER_ROUND)):
                break
            rows = np.append(rows, broken)
        return wall, bound

    def _solve(self, programme: Programme, gap: float = GAP, longest_s: float = _LONGEST_SOLVE_S) -> Solution:
        self._clock.tick()
        seconds = max(0.05, min(longest_s, _SHARE_OF_TIME_LEFT * self._clock.left_s))
        if not programme.whole.any():  # cut short, it would give nothing
            return self._highs.solve(programme)
        return self._highs.solve(programme, mip_rel_gap=gap, node_limit=_NODES, time_limit=seconds)


def _worst(energy_ratios: Floats, known: Indices, count: int) -> Indices:
    """The rows that are most over their limits, other than the known ones."""
    over = np.setdiff1d(np.flatnonzero(energy_ratios > 1 + 1e-5), known)
    worst: Indices = over[np.argsort(-energy_ratios[over])[:count]]
    return worst
