"""The linear model: each row's energy ratio as a sum over the panels, corrected to agree with one full calculation.

Nearly every path that a wall affects crosses just one panel, or is reflected by one, and depends on that panel's height
alone. So the engine is run with a whole line at each height in turn, and each path's energy is booked to its panel
(`shares.py`). That gives a table by row, panel and height, from which any wall is estimated by one sum. It takes one
run for each height, and not one for each panel and height.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Indices, Mask, argmax_by
from engine.errors import refuse
from engine.geometry.primitives.plane import plan_of_points
from engine.language import Phrase
from engine.prediction.parallel import in_parallel
from engine.studies.design.panels import Panels, Wall
from engine.studies.design.shares import Probe, Shares
from engine.studies.design.trials import Trial, Trials

MAX_ENTRIES = 100_000_000  # rows x panels x heights
_PATHS_PER_TASK = 60_000
_PATHS_PER_FILL = 1_000_000  # beyond this, fewer heights are run and the rest interpolated
_FEWEST_HEIGHTS, _MOST_HEIGHTS = 9, 40
_PATHS_PER_WALL = 10  # what it costs to build a scene
_PILOT_ROWS = 4
_FEW_RECEIVERS = 48
_NEAR_LIMIT = 0.9
_COUPLED = 0.02  # of a row's energy ratio


@dataclass(frozen=True, eq=False)
class Estimate:
    """The model of some rows, made exact at one wall (the anchor). Its values are energy ratios."""

    rows: Indices  # of the constraints
    table: Floats  # (rows, panels, heights)
    rest: Floats  # (rows,) what passes no panel, and all that the table misses at that wall

    def energy_ratios(self, wall: Wall) -> Floats:
        return self.rest + _through(self.table, wall)

    def changes(self, wall: Wall, height_indices: Wall) -> Floats:
        """What moving each panel alone to another height adds, shaped (rows, panels)."""
        every = np.arange(len(wall))
        changes: Floats = self.table[:, every, height_indices] - self.table[:, every, wall]
        return changes

    def take(self, rows: Indices | Mask) -> "Estimate":
        return Estimate(self.rows[rows], self.table[rows], self.rest[rows])


class Model:
    """Holds the table, and fills it in as rows are needed.

    Each line's part is found with the others held as in one wall.

    Most receivers are quieter than a neighbour whatever the wall. So of many, it takes in only the loudest behind each
    panel, and then those that a full calculation shows near their limits.
    """

    def __init__(self, trials: Trials) -> None:
        self._trials, panels = trials, trials.panels
        self._rows: Indices = np.zeros(0, np.int64)
        self._table = np.zeros((0, *panels.heights.shape), np.float32)
        self._about: dict[int, Wall] = {}
        self._nearest_joint = nearest_joints(trials.panels)[trials.constraints.receiver]
        self.in_series = self.mirrored = False  # whether paths that matter meet two lines

    def refresh(self, about: Wall, line: int | None = None) -> None:
        """Makes the table of one line, or of all, with the other lines as in `about`. What still holds is kept."""
        panels = self._trials.panels
        for one in range(len(panels.lines)) if line is None else [line]:
            if one not in self._about or (self._about[one] != about)[panels.line != one].any():
                self._about[one] = about
                self._fill(np.arange(len(self._rows)), one)

    def estimate(self, anchor: Trial, wanted: Mask | None = None) -> Estimate:
        """The model corrected to agree with `anchor`: of the wanted rows, or else of all that it holds."""
        if wanted is not None:
            self.watch(anchor, wanted)
        chosen = np.ones(len(self._rows), bool) if wanted is None else wanted[self._rows]
        table = self._table if chosen.all() else self._table[chosen]
        rows = self._rows[chosen]
        return Estimate(rows, table, anchor.energy_ratios[rows] - _through(table, anchor.wall))

    def watch(self, trial: Trial, wanted: Mask) -> bool:
        """Takes in the rows that are loud in a trial, if any that it lacks has failed. Says whether it did."""
        lacking = wanted & self._trials.exceeded
        lacking[self._rows] = False
        if len(self._rows) and not (lacking & (trial.energy_ratios > 1)).any():
            return False
        self.take_in(lacking & (trial.energy_ratios > _NEAR_LIMIT) if len(self._rows) else lacking, trial.energy_ratios)
        return True

    def take_in(self, rows: Mask, priority: Floats | None = None) -> None:
        """Adds rows to the table.

        If they are many and have a `priority`, only the foremost receiver by each joint is.
        """
        receiver, new = self._trials.constraints.receiver, np.setdiff1d(np.flatnonzero(rows), self._rows)
        if priority is not None and len(np.unique(receiver[new])) > _FEW_RECEIVERS:
            joint = np.unique(self._nearest_joint[new], return_inverse=True)[1]
            foremost = new[argmax_by(joint, priority[new], joint.max() + 1)]
            new = new[np.isin(receiver[new], receiver[foremost])]
        if not len(new):
            return
        known, size = len(self._rows), self._trials.panels.heights.size
        if (known + len(new)) * size > MAX_ENTRIES:
            message = Phrase(
                "limits x panels x heights come to {count:,}, over the limit of {limit:,}; use longer panels",
                "기준 수 x 패널 수 x 높이 수가 {count:,}로 한도 {limit:,}를 넘습니다. 패널 길이를 늘리세요",
                count=(known + len(new)) * size,
                limit=MAX_ENTRIES,
            )
            raise refuse(message, "panel")
        self._rows = np.concatenate([self._rows, new])
        self._table = np.concatenate([self._table, np.zeros((len(new), *self._table.shape[1:]), np.float32)])
        for line in self._about:
            self._fill(np.arange(known, len(self._rows)), line)

    def _fill(self, places: Indices, line: int) -> None:
        by_opinion = self._trials.constraints.by_opinion[self._rows[places]]
        self._fill_alike(places[~by_opinion], line, False)
        self._fill_alike(places[by_opinion], line, True)

    def _fill_alike(self, places: Indices, line: int, by_opinion: bool) -> None:
        """Runs the engine for some rows of the table, with one line at each height.

        A pilot run on a few receivers shows the cost. If it is high, only some heights are run, and the rest
        interpolated.
        """
        trials, panels = self._trials, self._trials.panels
        if not len(places):
            return
        places, on_line = places[np.argsort(self._rows[places])], np.flatnonzero(panels.line == line)
        constraints = trials.constraints.take(self._rows[places])

        @lru_cache(maxsize=2)
        def probe(height_index: int) -> Probe:
            wall = np.where(panels.line == line, panels.level(height_index), self._about[line])
            return Probe(panels, wall, line, by_opinion)

        def run(task: tuple[int, slice]) -> Shares:
            return probe(task[0]).shares(constraints.take(task[1]))

        pilot = constraints.take(slice(None, None, -(-len(constraints) // _PILOT_ROWS)))
        receivers = np.unique(constraints.receiver, return_index=True)[1]
        piloted = probe(len(panels.height_options) - 1).shares(pilot)
        paths_each = 1 + piloted.paths / len(np.unique(pilot.receiver))
        work_each_height = paths_each * len(receivers) + _PATHS_PER_WALL * piloted.walls
        height_indices = _heights_to_run(
            panels.height_options, int(_PATHS_PER_FILL / len(panels.lines) / work_each_height)
        )
        starts = receivers[:: max(1, int(_PATHS_PER_TASK / paths_each))].tolist()
        chunks = [slice(start, stop) for start, stop in zip(starts, [*starts[1:], len(constraints)], strict=True)]
        tasks = [(height_index, chunk) for height_index in height_indices.tolist() for chunk in chunks]
        found = np.zeros((len(constraints), len(on_line), len(panels.height_options)), np.float32)
        jobs = trials.jobs if work_each_height * len(height_indices) > 5 * _PATHS_PER_TASK else 1
        for (height_index, chunk), shares in zip(tasks, in_parallel(run, tasks, jobs), strict=True):
            trials.clock.tick()
            found[chunk, :, height_index] = shares.energy_ratios[:, on_line]
            noticeable = _COUPLED * np.maximum(shares.energy_ratios.sum(axis=1), 1)
            self.in_series |= bool((shares.in_series > noticeable).any())
            self.mirrored |= bool((shares.mirrored > noticeable).any())
        _interpolate(found, height_indices, panels.heights[on_line])
        self._table[np.ix_(places, on_line)] = found


def nearest_joints(panels: Panels) -> Indices:
    """The joint between panels that is nearest to each receiver. It groups the receivers along a wall."""
    joints = plan_of_points(point for line in panels.lines for point in line.joint_points)
    return np.array([np.abs(joints - complex(*one.position[:2])).argmin() for one in panels.project.receivers])


def _through(table: Floats, wall: Wall) -> Floats:
    energy_ratios: Floats = table[:, np.arange(len(wall)), wall].sum(axis=1, dtype=np.float64)
    return energy_ratios


def _heights_to_run(height_options: Floats, affordable: int) -> Indices:
    """As many of the heights as can be afforded, closer together low down, where a step does most."""
    count, roots = int(np.clip(affordable, _FEWEST_HEIGHTS, _MOST_HEIGHTS)), np.sqrt(height_options[1:])
    if count >= len(height_options):
        return np.arange(len(height_options))
    aims = np.linspace(roots[0], roots[-1], count - 1)
    return np.unique([0, *(1 + np.abs(roots - aims[:, None]).argmin(axis=1))])


def _interpolate(table: Floats, known: Indices, heights: Floats) -> None:
    """Fill the other heights, straight in decibels."""
    for height_index in np.setdiff1d(np.arange(table.shape[2]), known):
        above = np.searchsorted(known, height_index)
        low, high = known[above - 1], known[above]
        share = (heights[:, height_index] - heights[:, low]) / np.maximum(heights[:, high] - heights[:, low], 1e-9)
        table[..., height_index] = table[..., low] ** (1 - share) * table[..., high] ** share
