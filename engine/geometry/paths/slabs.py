"""Bridge decks as screens for the sound of other roads. The rule is this project's own: see docs/structures.md.

A deck is a slab with air under it, so it is no wall: sound goes round it on both sides. Where the line of sight pierces
a deck, there is an upper way and a lower way, each over one edge, and the method adds the two as energy.

All is worked in the section square to the deck. There a point is (distance in from the edge that the path crosses) + i
(height above the deck), and a parapet is one more point that the upper way has to clear.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, argmax_by, ranges
from engine.geometry.paths.edges import OPEN_BELOW_M, Edges
from engine.geometry.paths.sight_lines import SightLines
from engine.geometry.primitives.plane import unit

_ON_THE_DECK_M = 2.0  # a parapet stands within this of it, across and in height


@dataclass(frozen=True, eq=False)
class Slabs(Columns):
    """A row for each path that meets one. The lengths are shaped (2, rows): the upper way, and the lower."""

    path: Indices
    edge: Indices  # a row of `Scene.decks`
    first_leg: Floats  # from the source to the edge, in space
    last_leg: Floats  # from the edge to the receiver


def slabs_met(paths: SightLines, crossed: Edges, parapets: Edges) -> tuple[Slabs, Indices]:
    """For each path that a deck screens, the two ways round it. Of several decks, the one that screens most counts.

    `crossed` are the edges of other roads' decks, and `parapets` the tops of walls that the source lies under. Also
    gives the rows of the parapets that are now part of a slab, and so must not count again as walls.
    """
    rays, z = paths.rays, crossed.rise + paths.sight_z(crossed.path, crossed.along)
    source_z, receiver_z = rays.source_z.take(crossed.path) - z, rays.receiver_z.take(crossed.path) - z
    rows = np.flatnonzero((np.abs(source_z) > OPEN_BELOW_M) & (source_z * receiver_z < 0))
    if not len(rows):
        return Slabs(rows, rows, np.zeros((2, 0)), np.zeros((2, 0))), rows
    crossed, z, source_z, receiver_z = crossed.take(rows), z[rows], source_z[rows], receiver_z[rows]
    path, length, corners = crossed.path, rays.plan_length.take(crossed.path), np.array(paths.corners)
    leg, across = paths.leg_at(path, crossed.along), paths.scene.bridges.across.take(crossed.number)
    inward = (unit(corners[leg + 1, path] - corners[leg, path]) * unit(across).conj()).real
    source, receiver = -crossed.along * inward + 1j * source_z, (length - crossed.along) * inward + 1j * receiver_z
    width, every = np.abs(across), np.arange(len(path))

    row, parapet = _pairs(path, parapets.path)
    tops = parapets.take(parapet)
    top = (tops.along - crossed.along[row]) * inward[row] + 1j * (
        tops.rise + paths.sight_z(tops.path, tops.along) - z[row]
    )
    height = paths.scene.walls.height.take(tops.number)
    on_it = (np.abs(top.real - width[row] / 2) < width[row] / 2 + _ON_THE_DECK_M) & (
        np.abs(top.imag - height) < _ON_THE_DECK_M
    )
    met = _pierces(paths, crossed, z, length * source_z / (source_z - receiver_z), inward, width)
    met &= (receiver_z > 0) | (receiver.real < 0) | (receiver.real > width)  # one under the deck has a rule of its own
    met[row[on_it & (tops.rise > 0) & (tops.rise < height)]] = True

    owner, points = np.concatenate([every, every, row[on_it]]), np.concatenate([0 * source, width + 0j, top[on_it]])
    first, last = np.abs(points - source[owner]), np.abs(receiver[owner] - points)
    above = ((points - source[owner]) * (receiver - source)[owner].conj()).imag * inward[owner] > 0
    difference = first + last - np.abs(receiver - source)[owner]
    upper, lower = np.where(above, difference, -difference), np.where(above, -difference, difference)
    ways = np.array(
        [argmax_by(owner, upper, len(path)), argmax_by(owner[: 2 * len(path)], lower[: 2 * len(path)], len(path))]
    )
    in_space = np.hypot(1, length * np.sqrt(np.maximum(1 - inward**2, 0)) / (first + last)[ways])

    some = np.flatnonzero(met)
    best = argmax_by(path[some], difference[ways].min(axis=0)[some], len(paths))
    chosen = some[best[best >= 0]]
    slabs = Slabs(path, crossed.number, first[ways] * in_space, last[ways] * in_space).take(chosen)
    return slabs, parapet[on_it & np.isin(row, chosen)]


def _pierces(paths: SightLines, crossed: Edges, z: Floats, along: Floats, inward: Floats, width: Floats) -> Mask:
    """Whether the point at which each path passes the deck's level is on the deck, which may have ended or turned."""
    depth, bridges = (along - crossed.along) * inward, paths.scene.bridges
    pierces: Mask = (depth > 0) & (depth < width)
    rows = np.flatnonzero(pierces)
    above = bridges.overhead(_points_at(paths, crossed.path[rows], along[rows]), z[rows] - OPEN_BELOW_M)
    owners = (bridges.edges.owner.take(edge) for edge in (above.edge, crossed.number[rows]))
    pierces[rows] = (above.edge >= 0) & bridges.same_structure(*owners)
    return pierces


def _points_at(paths: SightLines, path: Indices, along: Floats) -> PlanPoints:
    leg, corners = paths.leg_at(path, along), np.array(paths.corners)
    begins = np.array([np.zeros(len(paths)), *(reflection.along for reflection in paths.reflections)])[leg, path]
    points: PlanPoints = corners[leg, path] + unit(corners[leg + 1, path] - corners[leg, path]) * (along - begins)
    return points


def _pairs(one: Indices, other: Indices) -> tuple[Indices, Indices]:
    """The rows of each pair of equal values."""
    order = np.argsort(other, kind="stable")
    first = np.searchsorted(other[order], one)
    row, place = ranges(first, np.searchsorted(other[order], one, "right") - first)
    return row, order[place]
