"""Finds where many rays cross many edges in plan: the ray casting on which all screening rests.

A ray is any straight segment, usually a path or one leg of it. The edges are walls, creases of the ground or borders of
ground areas. Testing every ray against every edge would be far too slow in a town, so a grid (`edge_grid.py`) first
picks the edges along each ray's way. Each of those is turned into the frame of its ray, where the ray is the real axis,
and crosses it if its two ends lie on opposite sides.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, batches, ranges
from engine.errors import refuse
from engine.geometry.primitives.edge_grid import DirectionalGrid, Sight
from engine.geometry.primitives.plane import TINY_M, unit
from engine.language import Phrase

MAX_MEETINGS_PER_LEG = 100  # on average; a town's walls have about 3

_SAMPLED_LEGS = 100
_FEW_EDGES = 6  # up to here, testing all is quicker than looking up
_CROSSINGS_PER_CELL = 2.0
_EDGES_PER_COLUMN = 4  # at least: a lone wall would otherwise get many, nearly empty columns
_TESTS_PER_STEP = 32_000  # keeps each step within the cache
_END_GAP_M = 1e-5  # an edge at a ray's very end, such as the wall that reflects it, is not crossed


@dataclass(frozen=True, eq=False)
class Crossings(Columns):
    """A row for each point at which a ray crosses an edge."""

    ray: Indices
    edge: Indices
    distance: Floats  # from the ray's start
    fraction: Floats  # along the edge, 0 to 1
    leftward: Mask  # the ray passes from the edge's right to its left


class EdgeIndex:
    """A fixed set of edges, ready to be crossed. Its grid is built when first needed; a few need none."""

    def __init__(self, starts: PlanPoints, ends: PlanPoints, tops: Floats | None = None) -> None:
        """`tops` is the greatest z of each edge. With it, rays that pass high above edges can skip them."""
        self.starts, self.ends, self._tops = starts, ends, tops

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def crossings_per_metre(self) -> float:
        """About how many edges a metre of ray crosses, in the parts of the site that have any.

        It sizes cells and steps. A line in a random direction crosses 2 / π times the length of edge per unit area
        (as in Buffon's needle).
        """
        if len(self) <= _FEW_EDGES:
            return 0.0
        lengths = np.abs(self.ends - self.starts)
        patch = 6 * max(lengths.mean(), 1.0)
        patches = np.unique(np.round(np.concatenate([self.starts, self.ends]) / patch))
        return float(2 / np.pi * max(lengths.sum(), 1.0) / (len(patches) * patch**2))

    def crossings(
        self, ray_starts: PlanPoints, ray_ends: PlanPoints, heights: tuple[Floats, Floats] | None = None
    ) -> Crossings:
        """Every crossing of the rays with the edges, in no order.

        A ray through a corner crosses both its edges. One that runs along an edge does not cross it.

        Given the rays' `heights` at both ends, edges that lie wholly under a ray may be left out.
        """
        if len(self) <= _FEW_EDGES or not len(ray_starts):
            return self._with_every_edge(ray_starts, ray_ends)
        runs = ray_ends - ray_starts
        lengths = np.abs(runs)
        turns = runs.conj() * (1 / np.maximum(lengths, 1e-30))
        origins = ray_starts * turns
        sight = Sight(*heights, self._cell_tops) if heights and self._tops is not None else None
        visits, parts = self._grid.visits(ray_starts, ray_ends, lengths, _END_GAP_M, sight), []
        for step in batches(visits.count, _TESTS_PER_STEP):
            some = visits.take(step)
            visit, entry = ranges(some.first, some.count)
            edge = self._grid.edges.take(entry)
            turn, origin = turns.take(some.ray).take(visit), origins.take(some.ray)
            first, second, aside = self.starts.take(edge), self.ends.take(edge), origin.imag.take(visit)
            first *= turn
            second *= turn
            pairs = ((first.imag - aside) * (second.imag - aside) < 1e-3).nonzero()[0]
            first, second, visit = first.take(pairs), second.take(pairs), visit.take(pairs)
            origin = origin.take(visit)
            first -= origin  # now in the frame of the ray
            second -= origin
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

    def _with_every_edge(self, ray_starts: PlanPoints, ray_ends: PlanPoints) -> Crossings:
        """Tests each ray against each edge by the same rules, without the grid, which is quicker for a few.

        Where two lines meet, along either of them, is a ratio of two cross products.
        """
        none = np.zeros(0, np.int64)
        parts = [Crossings(none, none, np.zeros(0), np.zeros(0), none > 0)]
        if not len(ray_starts) or not len(self):
            return parts[0]
        origin = self.starts[0]
        x, y = ray_starts.real - origin.real, ray_starts.imag - origin.imag
        east, north = ray_ends.real - ray_starts.real, ray_ends.imag - ray_starts.imag
        for edge, (start, run) in enumerate(zip(self.starts - origin, self.ends - self.starts, strict=True)):
            if (size := abs(run)) <= 10 * TINY_M:
                continue
            before, across = (
                (y - start.imag) * run.real - (x - start.real) * run.imag,
                north * run.real - east * run.imag,
            )
            if not (straddles := before * (before + across) < 0).any():
                continue
            aside = (start.imag - y) * east - (start.real - x) * north
            with np.errstate(all="ignore"):  # for a ray along the edge
                fraction = aside / across
            ray = (straddles & (np.abs(fraction - 0.5) <= 0.5 + TINY_M / size)).nonzero()[0]
            across, length = across.take(ray), np.sqrt(east.take(ray) ** 2 + north.take(ray) ** 2)
            distance = before.take(ray) / -across * length
            proper = (
                (distance > _END_GAP_M) & (distance < length - _END_GAP_M) & (np.abs(across) > 10 * TINY_M * length)
            )
            parts.append(
                Crossings(ray, np.full(len(ray), edge), distance, fraction.take(ray), across > 0).where(proper)
            )
        return Crossings.joined([part for part in parts if len(part)] or parts[:1])

    @cached_property
    def _cell_tops(self) -> Floats:
        assert self._tops is not None
        return self._grid.cell_tops(self._tops)

    @cached_property
    def _grid(self) -> DirectionalGrid:
        extent = np.hypot(np.ptp(self.starts.real), np.ptp(self.starts.imag))
        cell_length = max(_CROSSINGS_PER_CELL / self.crossings_per_metre, extent * _EDGES_PER_COLUMN / len(self))
        return DirectionalGrid(self.starts, self.ends, cell_length)


@dataclass(frozen=True, eq=False)
class Parts(Columns):
    """Parts of segments, in order: each is the stretch of one segment between two fractions of its length."""

    segment: Indices
    low: Floats
    high: Floats

    def between(self, starts: PlanPoints, ends: PlanPoints) -> tuple[PlanPoints, PlanPoints]:
        """The two ends in plan of each part, given those of the whole segments."""
        start, run = starts[self.segment], (ends - starts)[self.segment]
        return start + run * self.low, start + run * self.high


def split_at(cutters: EdgeIndex, starts: PlanPoints, ends: PlanPoints) -> Parts:
    """Cuts segments wherever they cross an edge of `cutters`. A segment that crosses none comes back as one part."""
    crossings, lengths = cutters.crossings(starts, ends), np.abs(ends - starts)
    segment = np.concatenate([np.arange(len(starts)), crossings.ray])
    low = np.concatenate([np.zeros(len(starts)), crossings.distance / lengths[crossings.ray]])
    order = np.lexsort((low, segment))
    segment, low = segment[order], low[order]
    high = np.ones(len(low))
    high[:-1] = np.where(segment[1:] == segment[:-1], low[1:], 1.0)
    return Parts(segment, low, high).where((high - low) * lengths[segment] > TINY_M)


def refuse_tangle(index: EdgeIndex, kind: str) -> None:
    """Raises an input error that names `kind`, if a sample of the index's legs meet too many others.

    No site has such lines, and untangling them would not end.
    """
    if len(index) <= MAX_MEETINGS_PER_LEG:
        return
    some = np.linspace(0, len(index) - 1, _SAMPLED_LEGS).astype(np.int64)
    starts, ends = index.starts[some], index.ends[some]
    beyond = 0.001 * unit(ends - starts)  # so that legs which meet at their ends count
    meetings = len(index.crossings(starts - beyond, ends + beyond)) / _SAMPLED_LEGS
    if meetings > MAX_MEETINGS_PER_LEG:
        message = Phrase(
            "each leg meets about {count:,.0f} others, over the limit of {limit}: are objects repeated or scrambled?",
            "구간마다 약 {count:,.0f}개의 다른 구간과 만납니다(한도 {limit}). 점 순서나 중복된 요소를 확인하세요",
            count=meetings,
            limit=MAX_MEETINGS_PER_LEG,
        )
        raise refuse(message, kind=kind)
