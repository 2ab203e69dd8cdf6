"""A sheet's pieces of centre line, and the unbroken chains that they are joined into."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from engine.arrays import Floats, Mask, PlanPoints, components
from engine.exchange.importing.columns import national, vocabulary
from engine.exchange.importing.features import Feature
from engine.exchange.importing.site.sheets import word
from engine.geometry.primitives.lines import distances_along
from engine.geometry.primitives.plane import plan_rows

STATION_M = 5.0  # the most between two stations
FINE_STEP_M = 0.25  # to which the ends of a stretch are found

_SAME_NODE_M = 1.0
_HEADING_OVER_M = 15.0
_SHARPEST_TURN = np.radians(50)  # through a junction, between pieces that match
_SHARPEST_OTHER_TURN = np.radians(30)  # between alleys, or where the lanes change
_LONGEST_MOUTH_M = 100.0
_EXPRESSWAY = "A0023211"


@dataclass(frozen=True, eq=False)
class Piece:
    points: PlanPoints
    name: str = ""
    lanes: int = 0  # 0 where the sheet gives none, and likewise the width
    total_width: float = 0.0  # from boundary to boundary, footways included
    one_way: bool = False
    divided: bool = False
    expressway: bool = False
    pavement: str = "asphalt"
    directed: bool = True  # whether the order of its points says which way its traffic runs

    @classmethod
    def of(cls, feature: Feature, points: PlanPoints) -> "Piece":
        values = feature.values
        coded = national.code_of(feature.place) == _EXPRESSWAY
        return cls(
            points,
            word(feature, "street") or word(feature, "name") or values.get("name", ""),
            int(values.get("lanes", 0)),
            values.get("total_width", 0.0),
            values.get("one_way", False),
            word(feature, "divided") in vocabulary.YES,
            coded or values.get("road_type") == "expressway" or "전용" in word(feature, "motor_only"),
            values.get("pavement", "asphalt"),
        )

    @cached_property
    def along(self) -> Floats:
        return distances_along(self.points)

    @property
    def length(self) -> float:
        return float(self.along[-1])

    def outward(self, end: int) -> complex:
        """The direction in which it leaves its first (0) or last (1) point."""
        reach = min(_HEADING_OVER_M, self.length)
        away = np.interp(self.length - reach if end else reach, self.along, self.points) - self.points[-end]
        return complex(away / max(abs(away), 1e-9))


@dataclass(eq=False)
class Chain:
    """Pieces that continue each other. What varies along it is held at evenly spaced stations."""

    pieces: list[Piece]
    points: PlanPoints
    joints: Floats  # the chainage of its ends, and of where each two pieces meet
    nodes: list[int]  # at those joints
    goes_on: tuple[bool, bool]  # whether any other piece meets its first and its last point
    opposites: list["Chain"] = field(default_factory=list)  # the other carriageway

    @cached_property
    def along(self) -> Floats:
        return distances_along(self.points)

    @property
    def length(self) -> float:
        return float(self.along[-1])

    @cached_property
    def line(self) -> Any:
        return shapely.LineString(plan_rows(self.points))

    @cached_property
    def stations(self) -> Floats:
        return np.linspace(0, self.length, max(3, int(np.ceil(self.length / STATION_M)) + 1))

    @cached_property
    def main(self) -> Piece:
        """The longest piece of those with the commonest number of lanes."""
        return commonest(self.pieces, np.diff(self.joints))

    def at(self, chainage: ArrayLike) -> PlanPoints:
        points: PlanPoints = np.interp(np.asarray(chainage, float), self.along, self.points)
        return points

    def heading(self, chainage: ArrayLike) -> PlanPoints:
        run = self.at(np.add(chainage, STATION_M)) - self.at(np.subtract(chainage, STATION_M))
        heading: PlanPoints = run / np.maximum(np.abs(run), 1e-9)
        return heading

    def piece_at(self, chainage: float) -> Piece:
        return self.pieces[int(np.searchsorted(self.joints[1:-1], chainage))]

    def stretches_in(self, area: Any) -> list[tuple[float, float]]:
        """From and to which chainages it lies within a polygon."""
        if area.covers(self.line):
            return [(0.0, self.length)]
        steps = np.linspace(0, self.length, int(self.length / FINE_STEP_M) + 2)
        spots = self.at(steps)
        inside = shapely.intersects_xy(area, spots.real, spots.imag)
        return [(float(steps[first]), float(steps[last])) for first, last in runs(inside) if last > first]

    def reversed(self) -> "Chain":
        joints = self.length - self.joints[::-1]
        return Chain(self.pieces[::-1], self.points[::-1], joints, self.nodes[::-1], self.goes_on[::-1])


def segments(start: PlanPoints, end: PlanPoints) -> Any:
    return shapely.linestrings(np.stack([plan_rows(start), plan_rows(end)], axis=1))


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def commonest(pieces: Sequence[Piece], lengths: Floats) -> Piece:
    lanes = np.array([piece.lanes for piece in pieces])
    return pieces[int(np.argmax(lengths * (lanes == np.bincount(lanes, lengths).argmax())))]


def chains_of(pieces: Sequence[Piece]) -> list[Chain]:
    """Ends within a metre of each other are a node.

    At each node the ends that best continue each other are linked, then the best of the rest, and so on: so both
    streets of a crossroads run through it.
    """
    if not pieces:
        return []
    ends = np.array([piece.points[[0, -1]] for piece in pieces]).ravel()  # piece n has the ends 2n and 2n + 1
    node = components(len(ends), *KDTree(plan_rows(ends)).query_pairs(_SAME_NODE_M, output_type="ndarray").T).tolist()
    kept = [n for n, piece in enumerate(pieces) if node[2 * n] != node[2 * n + 1] or piece.length > 5 * _SAME_NODE_M]
    meeting = defaultdict(list)
    for end in (2 * n + side for n in kept for side in (0, 1)):
        meeting[node[end]].append(end)
    pieces = _without_slips(pieces, [here for here in meeting.values() if len(here) == 2])
    linked: dict[int, int] = {}
    for here in meeting.values():
        costs = ((_cost(pieces, one, other, len(here) == 2), one, other) for one, other in combinations(here, 2))
        for cost, one, other in sorted(costs):
            if np.isfinite(cost) and one not in linked and other not in linked:
                linked |= {one: other, other: one}
    chains, used = [], set[int]()
    for start in [*(end for n in kept for end in (2 * n, 2 * n + 1) if end not in linked), *(2 * n for n in kept)]:
        entries, entry = [], start  # the end by which each piece is entered; the last starts are for rings
        while entry >= 0 and entry // 2 not in used:
            used.add(entry // 2)
            entries.append(entry)
            entry = linked.get(entry ^ 1, -1)
        if entries:
            nodes = [node[end] for end in (*entries, entries[-1] ^ 1)]
            chains.append(_chain(pieces, entries, nodes, (len(meeting[nodes[0]]) > 1, len(meeting[nodes[-1]]) > 1)))
    return chains


def _without_slips(pieces: Sequence[Piece], plain_joints: list[list[int]]) -> list[Piece]:
    """A sheet may call the mouth of a one-way bore two-way. A short piece that only leads into one is one-way too."""
    mended = list(pieces)
    for _ in range(3):  # a mouth may be in several pieces
        for ends in plain_joints:
            own, other = sorted((end // 2 for end in ends), key=lambda index: mended[index].one_way)
            piece, sequel = mended[own], mended[other]
            if sequel.one_way > piece.one_way and sequel.lanes == piece.lanes and piece.length < _LONGEST_MOUTH_M:
                mended[own] = replace(piece, one_way=True, directed=False)
    return mended


def _cost(pieces: Sequence[Piece], one: int, other: int, alone: bool) -> float:
    """The cost of linking two ends: their turn, and more if they differ. `alone` if nothing else meets there."""
    a, b = pieces[one // 2], pieces[other // 2]
    head_on = a.one_way and a.directed and b.directed and one % 2 == other % 2
    if a is b or a.one_way != b.one_way or (a.name and b.name and a.name != b.name):
        return np.inf
    turn = abs(float(np.angle(-a.outward(one % 2) * b.outward(other % 2).conjugate())))
    fewer, more = sorted((a.lanes, b.lanes))
    if fewer == more and a.expressway == b.expressway:
        sharpest = 2 * _SHARPEST_TURN if alone else _SHARPEST_OTHER_TURN if more == 1 else _SHARPEST_TURN
        cost = turn + (a.name != b.name) / 4 + 2 * head_on
        return cost if turn < sharpest and (alone or not head_on or turn < _SHARPEST_OTHER_TURN / 2) else np.inf
    similar = fewer == 0 or (fewer > 1 and 2 * fewer >= more) or (alone and more - fewer < 3)
    return turn + 1 if similar and not head_on and turn < _SHARPEST_OTHER_TURN * (1 + alone) else np.inf


def _chain(pieces: Sequence[Piece], entries: list[int], nodes: list[int], goes_on: tuple[bool, bool]) -> Chain:
    own = [pieces[entry // 2] for entry in entries]
    lines = [piece.points[:: -1 if entry % 2 else 1] for piece, entry in zip(own, entries, strict=True)]
    points = np.concatenate([lines[0][:1], *(line[1:] for line in lines)])
    joints = distances_along(points)[np.cumsum([0, *(len(line) - 1 for line in lines)])]
    chain = Chain(own, points, joints, nodes, goes_on)
    votes = (piece.length * (-1) ** entry for piece, entry in zip(own, entries, strict=True) if piece.directed)
    return chain if sum(votes) >= 0 else chain.reversed()  # traffic runs as most of it was drawn
