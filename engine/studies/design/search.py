"""The course of a design: solve on the model, check in full, correct the model, and solve again.

A full calculation of one wall takes too long to try many, and a level does not follow the heights smoothly. But it is
nearly a sum of what comes by way of each panel, and on such a model (`model.py`) the best wall is an integer programme.
What the model misses, such as the sound round the ends, is measured by calculating that wall in full, and added to the
model as a constant. This is known as surrogate optimisation with an additive correction.

1. The tallest wall and walls of one height are tried, so that there is soon an answer to fall back on.
2. If some places are still over a limit, a wall that serves more is looked for (`feasibility.py`).
3. A quick guess from the relaxed programme shows which receivers decide.
4. The programme is solved and corrected in turn: near that guess, then over all heights, then near the best.
5. Local search pares and smooths the best wall (`moves.py`). A small problem is also enumerated (`enumeration.py`).
"""

from contextlib import suppress

import numpy as np

from engine.arrays import Mask
from engine.studies.design.enumeration import try_all_likely
from engine.studies.design.feasibility import serve_more
from engine.studies.design.highs import Highs
from engine.studies.design.levels import OutOfWork
from engine.studies.design.model import Model
from engine.studies.design.moves import Moves
from engine.studies.design.optimiser import GAP, Optimiser
from engine.studies.design.panels import Wall
from engine.studies.design.programme import Stretches
from engine.studies.design.rules import Rules
from engine.studies.design.trials import Trial, Trials
from engine.studies.design.uniform import UniformWalls

_CORRECTIONS = 3
_REPAIRS = 8
_ROUNDS = 4  # of making the model anew, where lines depend on each other
_WORTH_A_ROUND = 0.01  # of the cost
_PARINGS, _WORTH_A_TRY = 24, 0.001
_DOUBT = 0.003  # of an energy ratio, for a change of one height
_NEAR_HEIGHTS = 2
_LEAK_AT_ENDS_M2 = 40.0  # about the wall that makes up for the sound round two ends, which the model cannot see


class WallSearch:
    """One search, for the rows of its `trials`.

    It may be cut short, so its findings are in `trials.best`, `uniform.best` and `bound` at every moment. `bound` is
    the cost under which the model allows no wall.
    """

    def __init__(self, trials: Trials, rules: Rules, highs: Highs) -> None:
        self.trials, self.uniform, self.model = trials, UniformWalls(trials, rules), Model(trials)
        self.bound = np.inf  # until one is known
        self._panels, self._rules, self._clock = trials.panels, rules, trials.clock
        self._optimiser, self._moves = Optimiser(trials.panels, rules, highs, trials.clock), Moves(trials.panels, rules)
        self._height_indices = np.arange(len(trials.panels.height_options))
        self._every_height: Mask = self._height_indices >= trials.panels.lowest[:, None]

    def run(self, hint: Wall | None = None) -> None:
        """`hint` is a wall that is thought to be nearly right. A search that runs out of work keeps its best."""
        with suppress(OutOfWork):
            self._run(hint)

    def _run(self, hint: Wall | None) -> None:
        trials, model, clock = self.trials, self.model, self._clock
        if not trials.bare.unserved or (self._panels.lowest == self._panels.tallest).all():
            self.bound = 0.0
            return
        tallest = self.uniform.try_wall(self._panels.tallest)
        clock.may_stop = True
        self.uniform.try_whole_lines()
        model.refresh(trials.best.wall)
        if hint is not None:
            self._repair(trials.run(hint))
        self._serve_more()
        guess = self._first_guess()
        self.bound = self._optimiser.bound(model.estimate(trials.best, trials.wanted), self._every_height)
        self.uniform.try_stretches(model, self._optimiser, self.uniform.best or tallest)
        self._improve(self._near(guess.wall), guess)
        self._improve(self._every_height)
        if model.in_series or model.mirrored:
            self._improve_coupled_lines()
        self._improve(self._near(trials.best.wall))
        self._pare()
        if model.in_series or self.uniform.best is None:
            self.uniform.try_stretches(model, self._optimiser, trials.best)
        try_all_likely(trials, self._rules, model)
        self._renew_bound()

    def _serve_more(self) -> None:
        serve_more(self.trials, self.model, self._optimiser, self._every_height)

    def _first_guess(self) -> Trial:
        """A rough wall, rounded from the relaxed programme, with each stretch charged for the sound round its ends.

        Being near the answer, it shows which receivers decide and how much goes round the ends.
        """
        trials, guess, panels = self.trials, self.trials.best, self._panels
        ends = Stretches(cost=_LEAK_AT_ENDS_M2 * panels.costs[:, -1].sum() / panels.added_areas[:, -1].sum())
        for _ in range(_REPAIRS):
            wall = self._optimiser.rounded(self.model.estimate(guess, trials.wanted), self._every_height, ends)
            if wall is None or not self.model.watch(guess := trials.run(wall), trials.wanted):
                break
        self._repair(guess)
        return guess

    def _improve(self, open_heights: Mask, anchor: Trial | None = None) -> None:
        """Solves, calculates that wall in full, and solves again with it as the anchor, while a gain is likely."""
        trials = self.trials
        anchor, seen = anchor or trials.best, []
        for _ in range(_CORRECTIONS):
            seen.append(anchor)
            estimate = self.model.estimate(anchor, trials.wanted)
            wall, bound = self._optimiser.least(estimate, open_heights, trials.best.cost * (1 - GAP))
            if open_heights is self._every_height and bound < np.inf:
                self.bound = bound
            if wall is None:
                return
            anchor = trials.run(wall)
            self._repair(anchor)
            if anchor in seen or anchor.cost >= trials.best.cost:
                return

    def _repair(self, trial: Trial) -> None:
        """Raise a wall until it holds, or costs no less than the best."""
        trials = self.trials
        for _ in range(_REPAIRS):
            if trial.meets(trials.wanted):
                return
            wall = self._raised(trial)
            if wall is None:  # perhaps the sound goes round the ends, which the model cannot see
                wall = self._rules.mended(self._panels.widened(trial.wall))
            if not trial.cost < self._panels.cost(wall) < trials.best.cost:
                return
            trial = trials.run(wall)

    def _raised(self, trial: Trial) -> Wall | None:
        """Until the model passes it, or it costs as much as the best. None where no raising is enough."""
        estimate, wall = self.model.estimate(trial, self.trials.wanted), trial.wall
        while (estimate.energy_ratios(wall) > 1).any() and self._panels.cost(wall) < self.trials.best.cost:
            self._clock.tick()
            if (raised := self._moves.raised(estimate, wall)) is None:
                return None
            wall = raised
        return wall

    def _improve_coupled_lines(self) -> None:
        """A line's part of the model holds only while the others stay as they were, so it is made anew."""
        trials, model, panels = self.trials, self.model, self._panels
        if model.in_series:  # one line may do all the work
            model.refresh(panels.lowest)
            for line in range(len(panels.lines)):
                alone = self.uniform.try_wall(panels.level(len(panels.height_options) - 1, panels.line == line))
                if alone.meets(trials.wanted):
                    self.uniform.try_stretches(model, self._optimiser, alone, panels.line == line)
                    self._improve(self._one_line(line, alone.wall), alone)
        for done in range(_ROUNDS):
            before = trials.best
            for line in range(len(panels.lines)):
                model.refresh(trials.best.wall, line)
                if model.in_series:
                    self._improve(self._one_line(line, trials.best.wall))
            if not done:
                self._serve_more()
            self._improve(self._every_height)
            if model.in_series:
                self._improve(self._near(trials.best.wall))
            if trials.best.unserved == before.unserved and trials.best.cost >= before.cost * (1 - _WORTH_A_ROUND):
                return

    def _pare(self) -> None:
        """Local search. The model proposes, and full calculations decide.

        First a chain of changes is made on the model alone, and halved until its last wall holds. Then single panels
        are lowered where the model is in doubt.
        """
        trials, tries = self.trials, 0
        estimate, wall = self.model.estimate(trials.best, trials.wanted), trials.best.wall
        chain = []
        while (bettered := self._moves.bettered(estimate, wall)) is not None:
            self._clock.tick()
            chain.append(wall := bettered)
        while chain and not trials.run(chain[-1]).meets(trials.wanted):
            del chain[len(chain) // 2 :]
        while True:
            best, wanted = trials.best, trials.wanted
            for wall in self._moves.lowerings(self.model.estimate(best, wanted), best.wall, _DOUBT):
                if (tries := tries + 1) > _PARINGS or best.cost - self._panels.cost(wall) < _WORTH_A_TRY * best.cost:
                    return
                tightest = wanted & (best.energy_ratios >= np.sort(best.energy_ratios[wanted])[-20:][0])
                if (trials.energy_ratios(wall, tightest) <= 1).all() and trials.run(wall) is trials.best:
                    break
            else:
                return

    def _renew_bound(self) -> None:
        """Finds the bound again with the model made exact at the best wall, unless the last is just under its cost."""
        trials = self.trials
        if trials.best.cost * (1 - _WORTH_A_ROUND) <= self.bound < trials.best.cost:
            return
        wall, bound = self._optimiser.least(
            self.model.estimate(trials.best, trials.wanted), self._every_height, trials.best.cost * (1 - _WORTH_A_ROUND)
        )
        self.bound = bound
        if wall is not None and self._panels.cost(wall) < trials.best.cost:
            self._repair(trials.run(wall))

    def _near(self, wall: Wall) -> Mask:
        """The heights close to a wall's. Its ends stay, so that the correction for the paths round them holds."""
        heights = self._panels.heights
        same_ends = (heights > 0) == (self._panels.of(heights, wall) > 0)[:, None]
        near: Mask = self._every_height & same_ends & (np.abs(self._height_indices - wall[:, None]) <= _NEAR_HEIGHTS)
        return near

    def _one_line(self, line: int, others: Wall) -> Mask:
        """Every height for the panels of one line, with the others held as they are."""
        return np.where(
            (self._panels.line == line)[:, None], self._every_height, self._height_indices == others[:, None]
        )
