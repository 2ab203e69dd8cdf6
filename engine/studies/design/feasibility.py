"""Whom a wall can serve. The tallest need not serve the most, since it reflects to the far side."""

from dataclasses import replace

import numpy as np

from engine.arrays import Mask
from engine.studies.design.model import Model
from engine.studies.design.optimiser import Optimiser
from engine.studies.design.trials import Trial, Trials

_CHOICES = 2  # of whom to give up
_CORRECTIONS = 5
_ROUNDING_RATIO = 0.003  # held back, since a relaxed solution is rounded


def serve_more(trials: Trials, model: Model, optimiser: Optimiser, open_heights: Mask) -> None:
    """Looks for a wall that leaves fewer places over a limit than the best so far, whatever it costs.

    This is a maximum feasible subsystem problem: the solver chooses the fewest places to give up, and a wall is then
    aimed at the rest. Anything better that is found is left in `trials`.
    """
    anchor = trials.best
    model.watch(anchor, trials.wanted)
    model.take_in(~trials.wanted, -anchor.energy_ratios)
    for _ in range(_CHOICES):
        if not (_within_reach(trials, model, anchor) & ~trials.wanted).any():
            return
        model.take_in(~trials.wanted)
        aimed = _within_reach(trials, model, anchor)
        estimate = model.estimate(anchor, aimed)
        places = trials.constraints.place[estimate.rows]
        to_beat = len(np.unique(places[~trials.wanted[estimate.rows]]))
        choice = optimiser.serving_most(estimate, places, open_heights, trials.best.wall, to_beat)
        if choice is None:
            return
        aimed &= ~np.isin(trials.constraints.place, choice[1])
        anchor = _aim_at(aimed, trials.run(choice[0]), trials, model, optimiser, open_heights)
        if anchor.meets(aimed):
            return


def _aim_at(aimed: Mask, trial: Trial, trials: Trials, model: Model, optimiser: Optimiser, open_heights: Mask) -> Trial:
    """Corrects a wall until it meets the `aimed` rows.

    Each miss holds more back, for rounding and the model's errors.
    """
    for misses in range(1, _CORRECTIONS + 1):
        if trial.meets(aimed):
            break
        estimate = model.estimate(trial, aimed)
        wall = optimiser.rounded(replace(estimate, rest=estimate.rest + misses * _ROUNDING_RATIO), open_heights)
        if wall is None:
            break
        trial = trials.run(wall)
    return trial


def _within_reach(trials: Trials, model: Model, anchor: Trial) -> Mask:
    """The rows of the places that would pass if each panel were at its best for them."""
    estimate, least_ratios = model.estimate(anchor), np.minimum(anchor.energy_ratios, trials.best.energy_ratios)
    least_ratios[estimate.rows] = estimate.rest + estimate.table.min(axis=2).sum(axis=1)
    return trials.constraints.served(least_ratios)
