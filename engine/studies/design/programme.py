"""The choice of heights as an integer programme.

There is a 0-1 variable for each panel and each open height but its lowest: whether the panel reaches that height. It
carries the cost, and the change of energy ratio, from the height before. This is the incremental formulation. It is
used in place of one variable for "has just this height" because branching on a variable then halves a panel's range,
and does not merely rule out one height.

The constraints are that a panel reaches a height only if it reaches the one below, that the wall is buildable
(`rules.py`), and that each row's energy ratio is at most 1.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Indices, Mask, run_starts, sum_by
from engine.studies.design.highs import Programme
from engine.studies.design.model import Estimate
from engine.studies.design.panels import MAX_PANELS, Panels, Wall
from engine.studies.design.rules import Rules

PLACE_GAP = 0.06
_NEGLIGIBLE_RATIO = 1e-6
_NEVER, _ALWAYS = -2, -1  # in place of a variable

Block = tuple[Floats, Indices, Indices, Floats]  # values, their rows and columns, and the rows' limits


@dataclass(frozen=True)
class Stretches:
    """A limit on the number of unbroken stretches of new wall on each line, and a charge for each."""

    most: int = MAX_PANELS
    cost: float = 0.0  # of each, beyond that of its panels


class Choices:
    """The variables for some open heights: builds programmes from them, and reads solutions back as walls.

    `open_heights` must leave each panel at least one. `floor` is the wall of the lowest, at which all variables are 0.
    """

    def __init__(self, panels: Panels, rules: Rules, open_heights: Mask) -> None:
        self._panels = panels
        self.floor: Wall = open_heights.argmax(axis=1)
        panel, height_index = np.nonzero(open_heights)
        upper = np.flatnonzero(height_index > self.floor[panel])
        self._panel, self._height_index, self._below = panel[upper], height_index[upper], height_index[upper - 1]
        self._costs = panels.costs[self._panel, self._height_index] - panels.costs[self._panel, self._below]
        self._cost_unit = float(np.abs(self._costs).mean()) if self._costs.any() else 1.0
        self._firsts = run_starts(self._panel)
        self._fixed_blocks = [self._in_order(), self._buildable(rules)]

    def __len__(self) -> int:
        return len(self._panel)

    def cheapest(self, estimate: Estimate, whole: bool, stretches: Stretches | None) -> Programme:
        """The programme for the least cost.

        Unless `whole`, it is the linear relaxation, whose variables may be fractions.
        """
        blocks, costs = [*self._fixed_blocks, self._quiet(estimate)], self._costs
        if stretches:
            blocks += self._beginnings(stretches.most)
            costs = np.append(costs, np.full(len(self._firsts), stretches.cost))
        floor = self._panels.cost(self.floor) / self._cost_unit
        return _stacked(costs / self._cost_unit, floor, blocks, (np.arange(len(costs)) < len(self)) & whole)

    def serving_most(self, estimate: Estimate, places: Indices, tie_break: Estimate, whole: bool) -> Programme:
        """The programme for the fewest places over a limit.

        Each place gets a further 0-1 variable that gives it up, by lifting its rows' limits out of reach (the big-M
        method). Ties go to the wall that is quietest in the rows of `tie_break`.

        A relative gap of `PLACE_GAP / len(places)` is less than one place.
        """
        values, rows, columns, limits = self._quiet(estimate)
        place = np.unique(places, return_inverse=True)[1]
        worst_excess = np.maximum(estimate.rest + estimate.table.max(axis=2).sum(axis=1) - 1, 0) + 1e-3
        excused = (
            np.concatenate([values, -worst_excess]),
            np.concatenate([rows, np.arange(len(place))]),
            np.concatenate([columns, len(self) + place]),
            limits,
        )
        louder = self._changes(tie_break).sum(axis=0)
        costs = np.concatenate([0.3 * louder / (np.abs(louder).sum() + 1e-30), np.ones(place.max() + 1)])
        return _stacked(
            costs, 10.0 * len(places), [*self._fixed_blocks, excused], (np.arange(len(costs)) >= len(self)) | whole
        )

    def given_up(self, values: Floats) -> Mask:
        """Whether each place, in rising order, is given up in a solution of `serving_most`."""
        return values[len(self) : -1] > 0.5

    def cost_of(self, objective: float) -> float:
        return objective * self._cost_unit

    def wall(self, values: Floats, least: float = 0.5) -> Wall:
        """Each panel at the highest height whose variable has at least that value."""
        wall, reached = self.floor.copy(), values[: len(self)] >= least
        np.maximum.at(wall, self._panel[reached], self._height_index[reached])
        return wall

    def mean_wall(self, values: Floats) -> Wall:
        """Where the values are fractions: the nearest heights, open or not, to the heights that they stand for."""
        climbed = sum_by(self._panel, values[: len(self)] * (self._height_index - self._below), len(self.floor))
        wall: Wall = self.floor + np.rint(climbed).astype(np.int64)
        return wall

    def energy_ratios(self, estimate: Estimate, values: Floats) -> Floats:
        """Each row's energy ratio in a solution, whose values may be fractions."""
        energy_ratios: Floats = estimate.energy_ratios(self.floor) + self._changes(estimate) @ values[: len(self)]
        return energy_ratios

    def _changes(self, estimate: Estimate) -> Floats:
        changes = estimate.table[:, self._panel, self._height_index] - estimate.table[:, self._panel, self._below]
        return changes.astype(np.float64)

    def _quiet(self, estimate: Estimate) -> Block:
        """The constraints that each row's energy ratio is at most 1."""
        changes = self._changes(estimate)
        return _dense(changes * (np.abs(changes) > _NEGLIGIBLE_RATIO), 1 - estimate.energy_ratios(self.floor))

    def _in_order(self) -> Block:
        """The constraints that a panel reaches a height only if it reaches the one below."""
        lower = np.flatnonzero(np.diff(self._panel) == 0)
        rows = np.arange(len(lower))
        return np.repeat([-1.0, 1.0], len(lower)), np.tile(rows, 2), np.append(lower, lower + 1), np.zeros(len(lower))

    def _beginnings(self, most: int) -> list[Block]:
        """A further variable for each panel says whether a stretch of new wall begins there."""
        firsts, every = self._firsts, np.arange(len(self._firsts))
        line = self._panels.line[self._panel[firsts]]
        later = 1 + np.flatnonzero(np.diff(line) == 0)
        values = np.repeat([1.0, -1.0, -1.0], [len(every), len(every), len(later)])
        rows, columns = (
            np.concatenate([every, every, later]),
            np.concatenate([firsts, len(self) + every, firsts[later - 1]]),
        )
        counted = np.ones(len(every)), line, len(self) + every, np.full(len(self._panels.lines), float(most))
        return [(values, rows, columns, np.zeros(len(every))), counted]

    def _buildable(self, rules: Rules) -> Block:
        """The rules as constraints. A statement that the open heights already settle becomes a constant."""
        height_indices = self._panels.heights.shape[1]
        column = np.searchsorted(
            self._panel * height_indices + self._height_index, rules.panel * height_indices + rules.height_index
        )
        column = np.where(np.append(self._panel, -1)[column] == rules.panel, column, _NEVER)
        column = np.where(rules.height_index <= self.floor[rules.panel], _ALWAYS, column)
        limits = rules.limit - (rules.sign * (column == _ALWAYS)).sum(axis=0)
        signs = rules.sign * (column >= 0)
        breakable = np.maximum(signs, 0).sum(axis=0) > limits
        signs, column = signs[:, breakable], column[:, breakable]
        term, row = np.nonzero(signs)
        return signs[term, row].astype(np.float64), row, column[term, row], limits[breakable].astype(np.float64)


def _dense(matrix: Floats, limits: Floats) -> Block:
    rows, columns = np.nonzero(matrix)
    return matrix[rows, columns], rows, columns, limits


def _stacked(costs: Floats, constant: float, blocks: list[Block], whole: Mask) -> Programme:
    """A last variable, held at 1, adds the constant: the solver's gap is relative to all of the objective."""
    blocks = [*blocks, (np.array([-1.0]), np.array([0]), np.array([len(costs)]), np.array([-1.0]))]
    values, rows, columns, limits = zip(*blocks, strict=True)
    firsts = np.cumsum([0, *map(len, limits)])
    shifted = np.concatenate([some + first for some, first in zip(rows, firsts, strict=False)])
    entries = np.concatenate(values), (shifted, np.concatenate(columns))
    return Programme(np.append(costs, constant), entries, np.concatenate(limits), np.append(whole, False))
