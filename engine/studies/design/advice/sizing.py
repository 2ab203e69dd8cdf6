"""How much pavement or tunnel it takes, by full calculations with the tallest wall beside it.

A measure is first tried at its longest, which tells whom it can serve. It is then made as short as will still serve
them: by halving about their middle, and then at each end. Whoever it cannot serve is given up, as in a wall's design.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.model.project import Project
from engine.studies.design.advice.corridor import Reach
from engine.studies.design.advice.measures import Measures, Works
from engine.studies.design.constraints import constraints_of
from engine.studies.design.designing import Design
from engine.studies.design.levels import Levels
from engine.studies.design.panels import Panels, Wall
from engine.studies.design.progress import Clock
from engine.studies.design.rules import rules_of
from engine.studies.editing.references import OTHER_SIDE

GREATEST_GAIN_DB = 20.0  # that a stretch may state
_GAIN_STEP_DB = 0.5
_STEP_M, _SAMPLED_STEP_M = 20.0, 50.0  # of chainage
_BEYOND_M = 1000.0  # the longest measure runs on so far past the last receiver
_TIGHTEST_ROWS, _FEW_ROWS = 8, 48  # of more than a few, the tightest are tried first
_RAISINGS = 3
_PAST_A_HOME = 3.0  # times its distance from the road: four fifths of its sound start within that


class Sizing:
    """Finds the least pavement, tunnel or both, by bisection on lengths and gains.

    Bisection assumes that a longer measure is never worse. Each step is a full calculation, so results are remembered.
    """

    def __init__(self, design: Design, works: Works, receivers: Indices, clock: Clock, jobs: int | None) -> None:
        """Only the given receivers are calculated."""
        project, options = works.project, works.options
        self._design, self._clock, self._jobs = design, clock, jobs
        self._works = replace(works, project=with_receivers(project, receivers))
        self._constraints = constraints_of(self._works.project, options.margin, options.second_opinion)
        along, left = works.corridor.places([one.position[:2] for one in self._works.project.receivers])
        self._along, self._left = along[self._constraints.receiver], left[self._constraints.receiver]
        low, high = np.clip([along.min() - _BEYOND_M, along.max() + _BEYOND_M], *works.corridor.reach).tolist()
        step = _SAMPLED_STEP_M if design.sampled else _STEP_M
        inner = np.arange(math.ceil(low / step + 0.25), math.floor(high / step - 0.25) + 1) * step
        self._stations: list[float] = [low, *inner.tolist(), high]
        self._longest: Reach = (low, high)
        self._levels: dict[Measures, Levels] = {}
        self._tightness = np.zeros(len(self._constraints))

    @cached_property
    def needed_gain(self) -> float | None:
        """Of a pavement that serves all who can be served by one; None where that is nobody more."""
        wanted = self._served(self._paved(GREATEST_GAIN_DB))
        return self._least_gain(wanted, GREATEST_GAIN_DB) if self._helped(wanted).any() else None

    @property
    def any_gain_is_enough(self) -> bool:
        return bool(self._served(self._paved(GREATEST_GAIN_DB)).all())

    def pavement(self) -> Measures | None:
        """It also passes those whom it can only relieve. Like the others, None where it serves nobody more."""
        gain = self.needed_gain and min(self.needed_gain, self._works.options.max_gain)
        measures = self._shortened(self._paved(gain), "pavement") if gain else None
        if measures is None or measures.pavement is None:
            return None
        relieved = self._served(self._paved(GREATEST_GAIN_DB)) & ~self._served(self._paved(measures.gain))
        along, beyond = self._along[relieved], _PAST_A_HOME * np.abs(self._left[relieved])
        start = (along - beyond).min(initial=measures.pavement[0])
        end = (along + beyond).max(initial=measures.pavement[1])
        places = bisect_right(self._stations, start) - 1, bisect_left(self._stations, end)
        start, end = np.take(self._stations, places, mode="clip").tolist()
        return replace(measures, pavement=(start, end))

    def tunnel(self) -> Measures | None:
        return self._shortened(Measures(tunnel=self._longest), "tunnel")

    def half_tunnel(self) -> Measures | None:
        """Open away from those in need. It spans only the near lanes if that serves as many."""
        in_need = self._left[~self._served(Measures())]
        wide = Measures(tunnel=self._longest, open=OTHER_SIDE["left" if np.sign(in_need).sum() > 0 else "right"])
        narrow = replace(wide, near_lanes_only=True)
        return self._shortened(narrow if self._serves(narrow, self._served(wide)) else wide, "tunnel")

    def both(self) -> Measures | None:
        """None also where the pavement adds nobody to those whom a tunnel serves."""
        longest = replace(self._paved(self._works.options.max_gain), tunnel=self._longest)
        if not (self._served(longest) & ~self._served(Measures(tunnel=self._longest))).any():
            return None
        measures = self._shortened(longest, "tunnel")
        return measures and self._shortened(measures, "pavement")

    def rough_wall(self, measures: Measures) -> tuple[Panels, Wall]:
        """For all the receivers: the design's own wall, raised all along as far as those here need."""
        panels, top = self._levels_with(measures).panels, len(self._works.options.heights)
        pairs = zip(panels.lines, self._design.elevations, strict=True)
        heights = np.concatenate([old.heights[np.searchsorted(old.joints, new.middles) - 1] for new, old in pairs])
        designed = np.maximum(panels.lowest, np.searchsorted(panels.height_options, heights + 1e-9) - 1)
        rules, wanted = rules_of(panels, self._works.options), self._served(measures)
        walls = [rules.mended(np.maximum(designed, top * n // _RAISINGS)) for n in range(_RAISINGS + 1)]
        return panels, walls[_least(_RAISINGS, lambda n: self._serves(measures, wanted, walls[n]))]

    def _paved(self, gain: float) -> Measures:
        return Measures(pavement=self._longest, gain=gain)

    def _least_gain(self, wanted: Mask, most: float) -> float:
        steps = round(most / _GAIN_STEP_DB) - 1
        return _GAIN_STEP_DB * (1 + _least(steps, lambda n: self._serves(self._paved(_GAIN_STEP_DB * (n + 1)), wanted)))

    def _shortened(self, longest: Measures, which: str) -> Measures | None:
        wanted, stations = self._served(longest), self._stations
        helped = self._along[self._helped(wanted)]
        if not len(helped):
            return None

        def between(start: int, end: int) -> Measures:
            reach = stations[start], stations[end]
            return replace(longest, tunnel=reach) if which == "tunnel" else replace(longest, pavement=reach)

        @cache
        def serves(start: int, end: int) -> bool:
            return 0 <= start < end < len(stations) and self._serves(between(start, end), wanted)

        middle = bisect_left(stations, (helped.min() + helped.max()) / 2)
        return between(*shortest(len(stations) - 1, middle, serves, thorough=not self._design.sampled))

    def _helped(self, wanted: Mask) -> Mask:
        return wanted & ~self._served(Measures())

    def _served(self, measures: Measures) -> Mask:
        return self._constraints.served(self._ratios(measures, np.ones(len(self._constraints), bool)))

    def _serves(self, measures: Measures, wanted: Mask, wall: Wall | None = None) -> bool:
        tightest = np.zeros(len(wanted), bool)
        if wanted.sum() > _FEW_ROWS:
            tightest[np.argsort(-self._tightness * wanted)[:_TIGHTEST_ROWS]] = True
        return all((self._ratios(measures, rows, wall) <= 1).all() for rows in (tightest & wanted, wanted))

    def _ratios(self, measures: Measures, rows: Mask, wall: Wall | None = None) -> Floats:
        levels = self._levels_with(measures)
        self._tightness[rows] = ratios = levels.energy_ratios(levels.panels.tallest if wall is None else wall, rows)
        return ratios

    def _levels_with(self, measures: Measures) -> Levels:
        self._clock.tick()
        if measures not in self._levels:
            panels = Panels(self._works.built(measures), self._works.options)
            self._levels[measures] = Levels(panels, self._constraints, self._clock, self._jobs)
        return self._levels[measures]


def with_receivers(project: Project, numbers: Indices) -> Project:
    return project.with_objects("receivers", [project.receivers[number] for number in numbers])


def shortest(last: int, middle: int, serves: Callable[[int, int], bool], *, thorough: bool) -> tuple[int, int]:
    """Two of the stations from 0 to `last`, that serve. If `thorough`, one end may grow to spare the other."""

    def about(half: int) -> tuple[int, int]:
        return max(middle - half - 1, 0), min(middle + half + 1, last)

    def trimmed(start: int, end: int) -> tuple[int, int]:
        if serves(start + 1, end):
            start = end - 1 - _least(end - start - 2, lambda more: serves(end - 1 - more, end))
        if serves(start, end - 1):
            end = start + 1 + _least(end - start - 2, lambda more: serves(start, start + 1 + more))
        return start, end

    start, end = trimmed(*about(_least(max(middle, last - middle), lambda half: serves(*about(half)))))
    while thorough and (moved := next((e for e in ((start + 2, end + 1), (start - 1, end - 2)) if serves(*e)), None)):
        start, end = trimmed(*moved)
    return start, end


def _least(known: int, holds: Callable[[int], bool]) -> int:
    """The least whole number from 0 that holds, by halving. `known` does."""
    return bisect_left(range(known), True, key=holds)
