"""Finds where many rays cross many edges, testing each ray only against the edges along its way.

The plane is ruled several times, once for each of a fan of directions, into cells that are long in that direction
and narrow across it. A ray reads the ruling nearest to its own direction, and there only one cell per column.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, Plan, batches, order_of, ranges
from engine.geometry.plane import TINY_M

_DRIFT_ROWS = 0.8  # how far a ray can stray from the row in which it passes the middle of a column
_FEW_EDGES = 6  # up to here, testing all is quicker than looking up
_CROSSINGS_PER_CELL = 2.0
_MAX_RULINGS = 22
_MAX_CELLS = 4_000_000
_MAX_ENTRIES = 3_000_000  # fewer directions are ruled to stay near this
_TESTS_PER_STEP = 8000  # keeps each step within the cache
_END_GAP_M = 1e-5  # an edge at a ray's very end, such as the wall that reflects it, is not crossed


@dataclass(frozen=True, eq=False)
class Crossings(Columns):
    ray: Indices
    edge: Indices
    distance: Floats  # from the ray's start
    fraction: Floats  # along the edge, 0 to 1
    leftward: Mask  # the ray passes from the edge's right to its left


class EdgeIndex:
    def __init__(self, starts: Plan, ends: Plan) -> None:
        self.starts, self.ends = starts, ends

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def crossings_per_metre(self) -> float:
        """A rough mean, where there are edges at all."""
        if len(self) <= _FEW_EDGES:
            return 0.0
        lengths = np.abs(self.ends - self.starts)
        patch = 6 * max(lengths.mean(), 1.0)
        patches = np.unique(np.round(np.concatenate([self.starts, self.ends]) / patch))
        return float(2 / np.pi * max(lengths.sum(), 1.0) / (len(patches) * patch**2))

    def crossings(self, ray_starts: Plan, ray_ends: Plan) -> Crossings:
        """In no order. A ray through a corner crosses both its edges; one that runs along an edge does not cross it."""
        if len(self) <= _FEW_EDGES or not len(ray_starts):
            return self._with_every_edge(ray_starts, ray_ends)
        runs = ray_ends - ray_starts
        lengths = np.abs(runs)
        turns = runs.conj() * (1 / np.maximum(lengths, 1e-30))
        visits, parts = self._rulings.visits(ray_starts, ray_ends, lengths), []
        for step in batches(visits.count, _TESTS_PER_STEP):
            some = visits.take(step)
            visit, entry = ranges(some.first, some.count)
            edge = self._rulings.edges.take(entry)
            origin, turn = ray_starts.take(some.ray).take(visit), turns.take(some.ray).take(visit)
            first, second = self.starts.take(edge), self.ends.take(edge)
            for end in (first, second):  # into the frame of the ray
                end -= origin
                end *= turn
            pairs = (first.imag * second.imag < 1e-3).nonzero()[0]
            first, second, visit = first.take(pairs), second.take(pairs), visit.take(pairs)
            across = first.imag - second.imag
            width = np.abs(across)
            fraction = first.imag / (across + 1e-30)
            distance = first.real + fraction * (second.real - first.real)
            on_edge = (np.abs(fraction - 0.5) * width <= width / 2 + TINY_M) & (width > 10 * TINY_M)
            in_column = (distance >= some.nearest.take(visit)) & (distance < some.farthest.take(visit))
            met = (on_edge & in_column).nonzero()[0]
            ray, edge = some.ray.take(visit.take(met)), edge.take(pairs.take(met))
            parts.append(Crossings(ray, edge, distance.take(met), fraction.take(met), (across > 0).take(met)))
        return Crossings.joined(parts)

    def _with_every_edge(self, ray_starts: Plan, ray_ends: Plan) -> Crossings:
        """The same rules, worked in the frame of each edge, which is quicker where they are few."""
        none = np.zeros(0, np.int64)
        parts = [Crossings(none, none, np.zeros(0), np.zeros(0), none > 0)]
        for edge, (start, end) in enumerate(zip(self.starts, self.ends, strict=True) if len(ray_starts) else ()):
            size = abs(end - start)
            if size <= 10 * TINY_M:
                continue
            first, second = ray_starts - start, ray_ends - start
            first *= (end - start).conjugate() / size
            second *= (end - start).conjugate() / size
            ray = (first.imag * second.imag < 0).nonzero()[0]
            if len(ray) < len(first):
                first, second = first.take(ray), second.take(ray)
            second -= first
            share = -first.imag / second.imag
            along = first.real + share * second.real
            met = (np.abs(along - size / 2) <= size / 2 + TINY_M).nonzero()[0]
            run = second.take(met)
            length = np.abs(run)
            distance = share.take(met) * length
            found = Crossings(ray.take(met), np.full(len(met), edge), distance, along.take(met) / size, run.imag > 0)
            parts.append(
                found.where(
                    (distance > _END_GAP_M)
                    & (distance < length - _END_GAP_M)
                    & (np.abs(run.imag) * size > 10 * TINY_M * length)
                )
            )
        return Crossings.joined([part for part in parts if len(part)] or parts[:1])

    @cached_property
    def _rulings(self) -> "_Rulings":
        return _Rulings(self.starts, self.ends, _CROSSINGS_PER_CELL / self.crossings_per_metre)


@dataclass(frozen=True, eq=False)
class Parts(Columns):
    """Parts of segments, in order: each is the stretch of one segment between two fractions of its length."""

    segment: Indices
    low: Floats
    high: Floats

    def between(self, starts: Plan, ends: Plan) -> tuple[Plan, Plan]:
        start, run = starts[self.segment], (ends - starts)[self.segment]
        return start + run * self.low, start + run * self.high


def split_at(cutters: EdgeIndex, starts: Plan, ends: Plan) -> Parts:
    """Segments, cut wherever they cross an edge."""
    crossings, lengths = cutters.crossings(starts, ends), np.abs(ends - starts)
    segment = np.concatenate([np.arange(len(starts)), crossings.ray])
    low = np.concatenate([np.zeros(len(starts)), crossings.distance / lengths[crossings.ray]])
    order = np.lexsort((low, segment))
    segment, low = segment[order], low[order]
    high = np.ones(len(low))
    high[:-1] = np.where(segment[1:] == segment[:-1], low[1:], 1.0)
    return Parts(segment, low, high).where((high - low) * lengths[segment] > TINY_M)


@dataclass(frozen=True, eq=False)
class _Visits(Columns):
    """The cells that rays read. A crossing counts in the column where it lies, and so only once."""

    ray: Indices
    first: Indices  # of the cell's entries
    count: Indices
    nearest: Floats  # the stretch of the ray that lies in the column
    farthest: Floats


class _Rulings:
    def __init__(self, starts: Plan, ends: Plan, cell_length: float) -> None:
        count = int(np.clip(_MAX_ENTRIES / (5 * len(starts)), 4, _MAX_RULINGS))
        self._turns = np.exp(-1j * np.pi * np.arange(count) / count)
        drift = np.tan(np.pi / (2 * count)) / 2  # a ray's greatest sideways run over half a column of length 1
        corners = np.concatenate([starts, ends])
        self._centre = corners.mean()
        bounds = np.array([_bounds((corners - self._centre) * turn) for turn in self._turns])
        size = bounds[:, 1] - bounds[:, 0]
        mean_length = np.abs(ends - starts).mean()
        finest = max(mean_length / 16, min(count * len(starts) / _MAX_ENTRIES, 1) * mean_length)
        height = max(
            cell_length * drift / _DRIFT_ROWS, finest, np.sqrt((size.real * size.imag).sum() * drift / _MAX_CELLS)
        )
        self._height = max(height, size.imag.sum() / _MAX_CELLS)
        self._length = _DRIFT_ROWS * self._height / drift
        self._lows = bounds[:, 0] - (self._length * 1e-3 + 2j * self._height)
        self._columns = (size.real / self._length).astype(np.int64) + 2
        self._rows = (size.imag / self._height).astype(np.int64) + 5
        cells = self._columns * self._rows
        self._first_cells = np.cumsum(cells) - cells
        entries = [self._entries(starts, ends, ruling) for ruling in range(count)]
        counts = [np.bincount(cell, minlength=total) for (cell, _), total in zip(entries, cells, strict=True)]
        self._firsts = np.concatenate([[0], *counts]).cumsum().astype(np.int32)
        self.edges = np.concatenate([edge.take(order_of(cell)) for cell, edge in entries])

    def visits(self, starts: Plan, ends: Plan, lengths: Floats) -> _Visits:
        count, runs = len(self._turns), (ends - starts).astype(np.complex64)
        ruling = np.rint(np.arctan2(runs.imag, runs.real) * (count / np.pi)).astype(np.int64) % count
        (u0, v0), (u1, v1) = self._in_cells(starts, ruling), self._in_cells(ends, ruling)
        first = np.maximum(np.floor(np.minimum(u0, u1)), 0).astype(np.int64)
        last = np.minimum(np.floor(np.maximum(u0, u1)).astype(np.int64), self._columns.take(ruling) - 1)
        ray, column = ranges(first, np.maximum(last - first + 1, 0) * (u0 != u1))
        advance = u1 - u0 + 1e-30
        slope, rows = (v1 - v0) / advance, self._rows.take(ruling).take(ray)
        row = ((v0 + (0.5 - u0) * slope).take(ray) + column * slope.take(ray)).astype(np.int64)
        cell = self._first_cells.take(ruling).take(ray) + column * rows + np.minimum(np.maximum(row, 0), rows - 1)
        entry = self._firsts.take(cell)
        entries = self._firsts.take(cell + 1) - entry
        used = entries.nonzero()[0]
        ray, column = ray.take(used), column.take(used)
        origin, metres = u0.take(ray), (lengths / advance).take(ray)
        one, other = (column - origin) * metres, (column + 1 - origin) * metres
        nearest = np.maximum(np.minimum(one, other), _END_GAP_M)
        farthest = np.minimum(np.maximum(one, other), lengths.take(ray) - _END_GAP_M)
        return _Visits(ray, entry.take(used), entries.take(used).astype(np.int64), nearest, farthest)

    def _in_cells(self, points: Plan, ruling: Indices | int) -> tuple[Floats, Floats]:
        turned = (points - self._centre) * self._turns.take(ruling) - self._lows.take(ruling)
        return turned.real / self._length, turned.imag / self._height

    def _entries(self, starts: Plan, ends: Plan, ruling: int) -> tuple[Indices, Indices]:
        """Pairs of (cell, edge), for each cell from which a ray could reach the edge within its column."""
        (u0, v0), (u1, v1) = self._in_cells(starts, ruling), self._in_cells(ends, ruling)
        first = (np.minimum(u0, u1) - 1e-6).astype(np.int64)
        edge, column = ranges(first, (np.maximum(u0, u1) + 1e-6).astype(np.int64) - first + 1)
        run, u0, v0, rise = np.where(u0 == u1, 1e-12, u1 - u0)[edge], u0[edge], v0[edge], (v1 - v0)[edge]
        enters = v0 + rise * np.clip((column - 1e-6 - u0) / run, 0, 1)
        leaves = v0 + rise * np.clip((column + 1 + 1e-6 - u0) / run, 0, 1)
        reach = _DRIFT_ROWS + 0.001
        low = (np.minimum(enters, leaves) - reach).astype(np.int64)
        part, cell = ranges(
            column * self._rows[ruling] + low, (np.maximum(enters, leaves) + reach).astype(np.int64) - low + 1
        )
        return cell, edge.take(part)


def _bounds(points: Plan) -> tuple[complex, complex]:
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
