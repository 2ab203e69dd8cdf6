"""The decks of bridges: their long edges, which of them are one structure, and what lies under them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, argmax_by, components
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.primitives.plane import TINY_M, nearest_fraction, unit
from engine.geometry.site.creases import Creases
from engine.geometry.site.ground import Ground
from engine.model.sources import SHOULDER_M, Road

_JOINT_M = 2.0  # roads whose ends are this close continue each other


@dataclass(frozen=True, eq=False)
class Overhead(Columns):
    """For each of some points, the lowest deck above it."""

    edge: Indices  # a row of `Decks.edges` that is that deck's, or -1 under the open sky
    z: Floats
    sides: PlanPoints  # (2, points): on its two long edges, abreast of the point


class Decks:
    """The bridges of a site. A deck is a level strip of no thickness, as wide as its road with the shoulders.

    Only its two long `edges` are held, since those are what sound bends round. A viaduct is often drawn as several
    roads, so bridges whose ends meet are grouped into one structure, and each then screens the others' traffic as it
    does its own.
    """

    def __init__(self, roads: Sequence[Road], ground: Ground) -> None:
        self._roads, self._ground = roads, ground
        self._reach = np.array([road.half_width + SHOULDER_M for road in roads])
        none = Creases.along(np.zeros(1, complex), np.zeros(1), 0)
        edges, centres = [none], [none]
        sides = [np.zeros(0)]
        for number, road in enumerate(roads):
            for line in ground.open_parts(road) if road.bridge else ():
                reach = float(self._reach[number])
                edges += [Creases.along(line.plan(side), line.z, number) for side in (reach, -reach)]
                sides.append(np.repeat([-2 * reach, 2 * reach], len(line.z) - 1))
                centres.append(Creases.along(line.plan(), line.z, number))
        self.edges = Creases.joined(edges)  # each owned by its road
        self.across: PlanPoints = 1j * unit(self.edges.end - self.edges.start) * np.concatenate(sides)  # to the other
        self._centres = Creases.joined(centres)
        self._centres = self._centres.where(np.abs(self._centres.end - self._centres.start) > TINY_M)

    def continues(self, road: Indices, bridge: Indices) -> Mask:
        """Whether each road is a span of the same structure as a bridge, or leads onto it."""
        structure, at_tips = self._structures
        joined: Mask = (at_tips.take(road, axis=1, mode="clip") == structure.take(bridge)).any(axis=0)
        return joined

    def same_structure(self, one: Indices, other: Indices) -> Mask:
        structure = self._structures[0]
        same: Mask = structure.take(one, mode="clip") == structure.take(other, mode="clip")
        return same

    def overhead(self, points: PlanPoints, z: Floats) -> Overhead:
        """The lowest deck above each point, whose elevation is `z`."""
        centres = self._centres
        point, leg = self._tree.near(points, 0.0)
        start, end, reach = centres.start[leg], centres.end[leg], self._reach[centres.owner[leg]]
        fraction = nearest_fraction(points[point], start, end)
        foot, deck_z = start + (end - start) * fraction, centres.z_at(leg, fraction)
        away = (points[point] - foot) * unit(end - start).conj()
        first = np.diff(centres.owner, prepend=-1) != 0
        past_the_end = (first[leg] & (away.real < -TINY_M)) | (np.roll(first, -1)[leg] & (away.real > TINY_M))
        under = np.flatnonzero((np.abs(away) <= reach + 1e-4) & ~past_the_end & (z[point] < deck_z - 0.01))
        lowest_then_nearest = -deck_z[under] - 0.3 * np.abs(away[under])
        chosen = np.append(under, -1)[argmax_by(point[under], lowest_then_nearest, len(points))]
        edge = np.append(np.searchsorted(self.edges.owner, centres.owner[leg]), -1)[chosen]
        foot, across = (np.append(column, 0)[chosen] for column in (foot, 1j * unit(end - start) * reach))
        return Overhead(edge, np.append(deck_z, 0)[chosen], np.array([foot + across, foot - across]))

    @cached_property
    def _tree(self) -> CircleTree:
        start, end = self._centres.start, self._centres.end
        return CircleTree((start + end) / 2, np.abs(end - start) / 2 + self._reach[self._centres.owner])

    @cached_property
    def _structures(self) -> tuple[Indices, Indices]:
        """A number for each road, shared by bridges that join; and that of a bridge at either tip of each, or -1.

        One more place, at the end, stands for the point sources.
        """
        lines = [self._ground.alignment(road) for road in self._roads]
        tips = np.array([line.corners[end] for line in lines for end in (0, -1)])
        z = np.array([line.z[end] for line in lines for end in (0, -1)])
        is_bridge = np.array([road.bridge for road in self._roads])
        one, other = CircleTree(tips, np.zeros(len(tips))).near(tips, _JOINT_M)
        meet = is_bridge[other // 2] & (np.hypot(np.abs(tips[one] - tips[other]), z[one] - z[other]) <= _JOINT_M)
        one, bridge = one[meet], other[meet] // 2
        spans = is_bridge[one // 2]
        structure = components(len(lines) + 1, one[spans] // 2, bridge[spans])
        at_tips = np.full((2, len(lines) + 1), -1)
        at_tips[one % 2, one // 2] = structure[bridge]
        return structure, at_tips
