"""Small changes to a wall, chosen on the model: to repair one that fails, and to pare and smooth one that holds."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.studies.design.model import Estimate
from engine.studies.design.panels import Panels, Wall, step_roughness
from engine.studies.design.rules import Rules

_AIM = 0.9998  # a little under the limit, since the model is not exact
_WATCHED_ROWS = 24
_MAX_PAIRED = 300  # panels on either side of an exchange
_TRIES_PER_MOVE = 200


class Moves:
    """Greedy local search: each method proposes walls that differ from a given one in a panel or two.

    The solver stops a little short of the optimum, and knows nothing of how a wall looks. These moves take up that
    slack.
    """

    def __init__(self, panels: Panels, rules: Rules) -> None:
        self._panels, self._rules = panels, rules

    def raised(self, estimate: Estimate, wall: Wall) -> Wall | None:
        """The wall with the one raising that takes away most excess for its cost; None where none helps."""
        panels, energy_ratios = self._panels, estimate.energy_ratios(wall)
        watched = estimate.take(np.argsort(-energy_ratios)[:_WATCHED_ROWS])
        changes = watched.table - watched.table[:, np.arange(len(wall)), wall][..., None]
        before = watched.energy_ratios(wall)
        relief = _excess(before) - _excess(before[:, None, None] + changes)
        extra = panels.costs - panels.of(panels.costs, wall)[:, None]
        worth = np.where(extra > 0, relief / np.maximum(extra, 1e-9), 0)
        best, best_worth = None, 0.0
        for flat in np.argsort(-worth, axis=None)[:_TRIES_PER_MOVE]:
            panel, height_index = np.unravel_index(flat, worth.shape)
            if worth[panel, height_index] <= best_worth:
                break
            moved = self._rules.mended(_with(wall, [panel], [height_index]))  # its neighbours may have to follow
            gain = (_excess(energy_ratios) - _excess(estimate.energy_ratios(moved))) / max(
                panels.cost(moved) - panels.cost(wall), 1e-9
            )
            if gain > best_worth:
                best, best_worth = moved, float(gain)
        return best

    def bettered(self, estimate: Estimate, wall: Wall) -> Wall | None:
        """A cheaper wall, or a smoother one as cheap, by one panel going down a step and perhaps another up."""
        panels, energy_ratios = self._panels, estimate.energy_ratios(wall)
        ceilings, now = np.maximum(energy_ratios, _AIM), (panels.cost(wall), panels.roughness(wall))
        for moved in self._exchanges(estimate, wall, ceilings - energy_ratios):
            better = (panels.cost(moved), panels.roughness(moved)) < now
            if better and self._rules.allow(moved) and (estimate.energy_ratios(moved) <= ceilings).all():
                return moved
        return None

    def lowerings(self, estimate: Estimate, wall: Wall, doubt: float) -> Iterator[Wall]:
        """Buildable walls with one panel a step lower, which the model fails by less than `doubt`; likeliest first."""
        lower = np.maximum(wall - 1, self._panels.lowest)
        worst = (estimate.energy_ratios(wall)[:, None] + estimate.changes(wall, lower)).max(axis=0, initial=0)
        for panel in np.argsort(worst):
            moved = _with(wall, [panel], [lower[panel]])
            if lower[panel] < wall[panel] and worst[panel] < 1 + doubt and self._rules.allow(moved):
                yield moved

    def _exchanges(self, estimate: Estimate, wall: Wall, room: Floats) -> Iterator[Wall]:
        """Such walls, the most promising first. The ends stay, as the model knows little of the paths round them."""
        panels, tight = self._panels, np.argsort(room)[:_WATCHED_ROWS]
        watched, standing = estimate.take(tight), panels.of(panels.heights, wall) > 0
        lower, higher = np.maximum(wall - 1, panels.lowest), np.minimum(wall + 1, panels.tallest)
        (down_cost, down_rough), (up_cost, up_rough) = self._effects(wall, lower), self._effects(wall, higher)
        down = _smoothest((lower < wall) & (panels.of(panels.heights, lower) > 0), down_rough)
        up = _smoothest((higher > wall) & standing, up_rough)

        def paired(downs: Floats, ups: Floats) -> Floats:
            """The last column has no panel going up."""
            none = np.zeros((*ups.shape[:-1], 1))
            sums: Floats = downs[..., down, None] + np.append(ups[..., up], none, axis=-1)[..., None, :]
            return sums

        fits = (paired(watched.changes(wall, lower), watched.changes(wall, higher)) <= room[tight, None, None]).all(0)
        cost, rough = (paired(down_cost, up_cost) / panels.costs.max()).round(9), paired(down_rough, up_rough)
        one, other = np.nonzero(fits & ((cost < 0) | ((cost == 0) & (rough < 0))))
        for pair in np.lexsort((rough[one, other], cost[one, other]))[:_TRIES_PER_MOVE]:
            falling, rising = down[one[pair]], up[other[pair] : other[pair] + 1]
            yield _with(wall, [falling, *rising], [lower[falling], *higher[rising]])

    def _effects(self, wall: Wall, height_indices: Wall) -> tuple[Floats, Floats]:
        """What moving each panel alone to another height adds to the cost, and to the roughness."""
        panels = self._panels
        old, new, joined = (
            panels.of(panels.heights, wall),
            panels.of(panels.heights, height_indices),
            np.diff(panels.line) == 0,
        )
        before, rougher = step_roughness(np.diff(old)), np.zeros(len(wall))
        rougher[:-1] += (step_roughness(old[1:] - new[:-1]) - before) * joined
        rougher[1:] += (step_roughness(new[1:] - old[:-1]) - before) * joined
        return panels.of(panels.costs, height_indices) - panels.of(panels.costs, wall), rougher


def _excess(energy_ratios: Floats) -> Floats:
    total: Floats = np.maximum(energy_ratios - _AIM, 0).sum(axis=0)
    return total


def _smoothest(movable: Mask, rougher: Floats) -> Indices:
    panels = np.flatnonzero(movable)
    return panels[np.argsort(rougher[panels], kind="stable")[:_MAX_PAIRED]]


def _with(wall: Wall, panels: list[np.integer], height_indices: list[np.integer]) -> Wall:
    moved = wall.copy()
    moved[panels] = height_indices
    return moved
