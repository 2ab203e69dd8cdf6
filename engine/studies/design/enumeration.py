"""Small problems: every buildable wall is listed, and each that the model cannot rule out is calculated in full."""

import numpy as np

from engine.arrays import Floats, Indices, run_starts
from engine.studies.design.model import Estimate, Model
from engine.studies.design.panels import Wall
from engine.studies.design.rules import Rules
from engine.studies.design.trials import Trials

MAX_WALLS = 2_000_000  # buildable or not
_MAX_CHECKS = 400
_LEAST_DOUBT = 0.1  # of an energy ratio; it grows with the errors that the checks reveal
_RATIOS_PER_BATCH = 1_000_000


def try_all_likely(trials: Trials, rules: Rules, model: Model) -> None:
    """Exhaustive search, which catches a better wall that the model's errors hid. It does nothing on a large problem.

    The walls that could beat the best are taken in the order of how nearly the model passes them. Each is calculated at
    its few loudest rows, and in full if those pass. It ends where the model fails a wall by more than it has been seen
    to err.
    """
    panels, constraints = trials.panels, trials.constraints
    if np.log(panels.tallest - panels.lowest + 1).sum() > np.log(MAX_WALLS):
        return
    walls = _buildable_walls(trials, rules)
    costs = panels.of(panels.costs, walls).sum(axis=1) * (1 + 1e-11)
    model.take_in(trials.exceeded)
    checks, doubt = 0, _LEAST_DOUBT
    while True:
        best = trials.best
        estimate = model.estimate(best)
        estimate = estimate.take(np.argsort(estimate.rows))
        # To be better, a cheaper wall may fail at as many places as the best one; any other must fail at one fewer.
        may_fail = best.unserved - (costs >= best.cost)
        deciding = _deciding_ratios(trials, estimate, walls, may_fail)
        for number in np.argsort(deciding):
            if deciding[number] > 1 + doubt or checks >= _MAX_CHECKS:
                return
            checks += 1
            predicted = estimate.energy_ratios(walls[number])
            loudest = np.sort(np.argsort(-predicted)[: 2 * best.unserved + 3])
            rows = np.isin(np.arange(len(constraints)), estimate.rows[loudest])
            energy_ratios = trials.energy_ratios(walls[number], rows)
            doubt = max(doubt, 3 * np.minimum(predicted[loudest] - energy_ratios, deciding[number]).max())
            if constraints.where(rows).unserved_count(energy_ratios) <= may_fail[number]:
                trials.run(walls[number].astype(np.int64))
                if trials.best is not best:
                    break
        else:
            return


def _buildable_walls(trials: Trials, rules: Rules) -> Wall:
    """Shaped (walls, panels). Where the best wall serves all, those that cost more are left out."""
    panels, best = trials.panels, trials.best
    walls, dearest = panels.lowest[None].astype(np.uint8), np.inf if best.unserved else best.cost
    free = np.flatnonzero(panels.lowest < panels.tallest)
    settled_by = np.where(np.isin(rules.panel, free), rules.panel, -1).max(axis=0)
    for panel in free:
        settled, grown = rules.where(settled_by == panel), []
        for height_index in range(panels.lowest[panel], panels.tallest[panel] + 1):
            trials.clock.tick()
            walls[:, panel] = height_index
            cheap = walls[panels.of(panels.costs, walls).sum(axis=1) <= dearest * (1 + 1e-11)]
            grown.append(cheap[~settled.broken(cheap).any(axis=1)])
        walls = np.concatenate(grown)
    return walls


def _deciding_ratios(trials: Trials, estimate: Estimate, walls: Wall, may_fail: Indices) -> Floats:
    """For each wall, the energy ratio of the loudest place that must pass; inf where its cost can buy no better."""
    deciding, places = np.full(len(walls), np.inf), run_starts(trials.constraints.place[estimate.rows])
    hopeful, size = np.flatnonzero(may_fail >= 0), max(1, _RATIOS_PER_BATCH // len(estimate.rows))
    for start in range(0, len(hopeful), size):
        trials.clock.tick()
        batch = hopeful[start : start + size]
        energy_ratios = estimate.rest[:, None] + sum(
            estimate.table[:, n, height_indices] for n, height_indices in enumerate(walls[batch].T)
        )
        ordered = -np.sort(-np.maximum.reduceat(energy_ratios, places), axis=0)
        deciding[batch] = np.pad(ordered, ((0, 1), (0, 0)))[may_fail[batch], np.arange(len(batch))]
    return deciding
