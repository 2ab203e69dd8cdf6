"""The design of a large site, where one calculation of every receiver takes a minute and a search needs a hundred.

Only a few receivers decide a wall: those that the tallest one barely serves, and the loudest behind each stretch. So
the search is run on a shortlist of them, and its wall is then checked at all that could fail. Those that do join the
list, and the search is run again. In optimisation this is called lazy constraint generation.

Levels here are sampled, and a wall must meet a limit by more than the level's error.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Indices, Mask, argmax_by
from engine.geometry.primitives.plane import plan_of_points
from engine.studies.design.levels import Levels
from engine.studies.design.model import nearest_joints
from engine.studies.design.panels import Wall
from engine.studies.design.rules import Rules
from engine.studies.design.search import WallSearch

_LISTED, _ADDED = 30, 16  # receivers, at first and after each check
_SEARCHES = 2
_RECEIVERS_PER_SEARCH = 2500  # calculations of one receiver, after which a search gives its best
_REFLECTED, _UNREFLECTED = 0.5, 0.95  # under this energy ratio with no new wall, no wall can make a row fail
_SLACK = 0.8  # a listed row that the best wall leaves under this decides nothing


class Shortlist:
    """Runs the searches and the checks.

    `wall` starts as the tallest, and is replaced only by one that has been checked.

    Rows that no wall could change, and those that none can serve, are set aside at the start.
    """

    def __init__(self, levels: Levels, rules: Rules, bare: Floats) -> None:
        """`bare` holds every row's energy ratio with nothing new on the lines."""
        self._levels, self._rules, panels, constraints = levels, rules, levels.panels, levels.constraints
        reflecting = any(min(line.barrier.face_absorption) < 1 for line in panels.lines)
        near = self._of_receivers(constraints.receiver[bare > (_REFLECTED if reflecting else _UNREFLECTED)])
        self._bare, self._tallest = bare, bare.copy()
        self._tallest[near] = levels.energy_ratios(rules.mended(panels.tallest), near)
        servable = constraints.served(self._tallest) | constraints.served(bare)
        self._open: Mask = servable & (np.maximum(bare, self._tallest) > _UNREFLECTED)  # a wall could pass or fail it
        self.wall = rules.mended(panels.tallest) if self._open.any() else panels.lowest  # it holds at every moment
        self.search: WallSearch | None = None  # the last
        self._listed = self._open
        self.checked = not self._open.any()  # whether `wall` is that search's own

    def run(self, searching: Callable[[Mask], WallSearch]) -> None:
        """`searching` makes a search of some rows. After OutOfTime, call `settle`."""
        if not self._open.any():
            return
        joint = nearest_joints(self._levels.panels)[self._levels.constraints.receiver]
        listed = self._foremost(self._open, self._tallest, joint, _LISTED * 2 // 3)
        listed |= self._foremost(self._open & ~listed, self._bare, joint, _LISTED - _LISTED * 2 // 3)
        if len(np.unique(self._levels.constraints.receiver[self._open])) <= _LISTED + _ADDED:
            listed = self._open
        for _ in range(_SEARCHES):
            earlier, self.search, self._listed = self.search, searching(listed), listed
            self._levels.allow(_RECEIVERS_PER_SEARCH)
            self.search.run(earlier.trials.best.wall if earlier else None)
            self._levels.allow(None)
            failing, ratios = self._check(self.search.trials.best.wall)
            if not failing.any():
                self.wall, self.checked = self.search.trials.best.wall, True
                return
            kept = listed.copy()
            kept[listed] = self.search.trials.best.energy_ratios > _SLACK
            listed = kept | self._foremost(failing, ratios, self._stacks(), _ADDED)

    def settle(self, may_calculate: bool) -> None:
        """Raise the last search's wall, a step at a time, until it holds at the receivers that were not listed."""
        if self.checked or not self.search or not may_calculate:
            return
        panels, wall = self._levels.panels, self.search.trials.best.wall
        self._levels.allow(None)
        failing = self._check(wall)[0]
        self.checked = not failing.any()
        while failing.any():
            wider = panels.widened(wall) if (wall > panels.lowest).any() else panels.level(1)
            raised = self._rules.mended(np.minimum(wider + (wider > panels.lowest), panels.tallest))
            if (raised == wall).all() or panels.cost(raised) >= panels.cost(self.wall):
                return
            wall = raised
            failing[failing] = self._levels.energy_ratios(wall, failing) > 1
        self.wall = wall

    def holds(self, wall: Wall) -> bool:
        """Of a wall that serves the listed rows: whether it serves the others too."""
        return not self._check(wall)[0].any()

    def _check(self, wall: Wall) -> tuple[Mask, Floats]:
        """The rows off the list that a wall fails though the tallest does not, and the energy ratios."""
        rows, ratios = self._open & ~self._listed, np.zeros(len(self._open))
        ratios[rows] = self._levels.energy_ratios(wall, rows)
        return (ratios > 1) & (self._tallest <= 1), ratios

    def _foremost(self, rows: Mask, priority: Floats, group: Indices, most: int) -> Mask:
        """The rows of the receiver with the highest priority in each group, and of no more than `most` receivers."""
        row = np.flatnonzero(rows)
        first = argmax_by(group[row], priority[row], int(group.max()) + 1)
        first = row[first[first >= 0]]
        first = first[np.argsort(-priority[first], kind="stable")[:most]]
        return self._open & self._of_receivers(self._levels.constraints.receiver[first])

    def _of_receivers(self, receivers: Indices) -> Mask:
        return np.isin(self._levels.constraints.receiver, receivers)

    def _stacks(self) -> Indices:
        """The same number for rows whose receivers stand above one another."""
        points = plan_of_points(one.position for one in self._levels.panels.project.receivers)
        return np.unique(points.round(), return_inverse=True)[1][self._levels.constraints.receiver]
