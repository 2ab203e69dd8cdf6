"""The yardstick: the cheapest wall of one height, in one stretch on each line."""

from itertools import product

import numpy as np

from engine.arrays import Mask
from engine.studies.design.model import Model
from engine.studies.design.optimiser import Optimiser
from engine.studies.design.panels import Wall
from engine.studies.design.programme import Stretches
from engine.studies.design.rules import Rules
from engine.studies.design.trials import Trial, Trials

_ONE_STRETCH = Stretches(most=1)
_CORRECTIONS = 5
_DOUBT = 0.02  # of the cost, by which a bound from the model may be too high


class UniformWalls:
    """Searches for that wall, against which a design's saving is stated.

    Its trials count toward the best wall too, so a design is never dearer than the yardstick.
    """

    def __init__(self, trials: Trials, rules: Rules) -> None:
        self._trials, self._rules = trials, rules
        self._tried = [trials.bare]
        self.searched = False  # until then, only whole lines were tried

    @property
    def best(self) -> Trial | None:
        """Of those that serve all that the best wall does."""
        wanted = self._trials.wanted
        return min((trial for trial in self._tried if trial.meets(wanted)), key=lambda trial: trial.cost, default=None)

    def try_wall(self, wall: Wall) -> Trial:
        self._tried.append(self._trials.run(self._rules.mended(wall)))
        return self._tried[-1]

    def try_whole_lines(self) -> None:
        """Finds the least height that serves along the whole lines, by bisection.

        It needs no model, and so comes early.
        """
        panels = self._trials.panels
        failing, holding = 0, len(panels.height_options) - 1
        while holding - failing > 1:
            height_index = (failing + holding) // 2
            if self.try_wall(panels.level(height_index)).meets(self._trials.wanted):
                holding = height_index
            else:
                failing = height_index

    def try_stretches(self, model: Model, optimiser: Optimiser, first_anchor: Trial, on: Mask | bool = True) -> None:
        """For each height, solves for the shortest stretch, beginning with the height whose bound is least.

        `on` marks the panels that may be built.
        """
        trials, panels = self._trials, self._trials.panels
        estimate, height_indices = model.estimate(first_anchor, trials.wanted), range(1, len(panels.height_options))
        bounds = [
            (optimiser.bound(estimate, self._open(height_index, on), _ONE_STRETCH), height_index)
            for height_index in height_indices
        ]
        for bound, height_index in sorted(bounds):
            if bound < self._to_beat():
                self._try_height(model, optimiser, first_anchor, self._open(height_index, on))
        self._shorten()
        self.searched = True

    def _try_height(self, model: Model, optimiser: Optimiser, anchor: Trial, open_heights: Mask) -> None:
        trials, panels = self._trials, self._trials.panels
        for _ in range(_CORRECTIONS):
            wall = optimiser.least(model.estimate(anchor, trials.wanted), open_heights, self._to_beat(), _ONE_STRETCH)[
                0
            ]
            if wall is None or panels.cost(wall) >= self._to_beat() or (wall == anchor.wall).all():
                break
            anchor = self.try_wall(wall)
        wider = panels.widened(anchor.wall)  # the model cannot see what goes round the ends
        if anchor.cost < panels.cost(wider) < self._to_beat() and open_heights[np.arange(len(wider)), wider].all():
            self.try_wall(wider)

    def _shorten(self) -> None:
        """Take panels off the ends of the best, while it holds."""
        panels = self._trials.panels
        for line, end in product(range(len(panels.lines)), (0, -1)):
            while (best := self.best) and len(
                new := np.flatnonzero((best.wall > panels.lowest) & (panels.line == line))
            ):
                shorter = np.where(np.arange(len(panels)) == new[end], panels.lowest, best.wall)
                if not self._rules.allow(shorter) or self.try_wall(shorter) is not self.best:
                    break

    def _to_beat(self) -> float:
        best = self.best
        return best.cost * (1 + _DOUBT) if best else np.inf

    def _open(self, height_index: int, on: Mask | bool) -> Mask:
        panels = self._trials.panels
        height_indices = np.arange(len(panels.height_options))
        open_heights: Mask = (height_indices == panels.lowest[:, None]) | (
            height_indices == panels.level(height_index, on)[:, None]
        )
        return open_heights
