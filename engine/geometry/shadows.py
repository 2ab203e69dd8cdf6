"""The corners that cast the borders of shadows in each view: where a lane must be cut to be summed well.

Nothing here decides whether a path is screened. A corner that is wrongly taken as hidden only costs accuracy in the
first cuts, which are then refined.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, Plan, ranges
from engine.geometry.plane import left_of, mirrored
from engine.geometry.scene import Scene
from engine.geometry.spots import Spots
from engine.geometry.views import Views

_SECTORS = 256
_HORIZON_REACH_M = 150.0
_HIDING_DETOUR_M = 0.05  # a wall hides what is behind it if sound must go this much farther to clear it
_KEY_SPACING = 16.0  # more than two turns, so that view and angle sort as one number


@dataclass(frozen=True, eq=False)
class Borders(Columns):
    view: Indices
    point: Plan  # the corner, mirrored as the view's eye is
    top: Floats


@dataclass(frozen=True, eq=False)
class Shadows:
    borders: Borders
    clear: Mask  # which views are not wholly behind a near wall


class Horizon:
    """How far each receiver can see in each sector, before a wall that stands well above its lines of sight."""

    def __init__(self, scene: Scene, views: Views, highest_sight_z: Floats) -> None:
        self._views, walls = views, scene.walls
        reach = min(_HORIZON_REACH_M, scene.project.calculation.max_distance)
        view, wall = scene.wall_tree.near(views.eye, reach)
        first, second = views.framed(view, walls.start.take(wall)), views.framed(view, walls.end.take(wall))
        distance = np.maximum(np.abs(first), np.abs(second))
        excess = (walls.top + np.minimum(walls.climb, 0)).take(wall) - highest_sight_z.take(view)
        facing = walls.is_barrier.take(wall) | (left_of(first, second) < 0)
        hiding = np.flatnonzero(
            facing & (excess > np.sqrt(2 * _HIDING_DETOUR_M * distance)) & ~walls.open_below.take(wall)
        )
        low, high = (angle * (_SECTORS / 2 / np.pi) for angle in _angles(first.take(hiding), second.take(hiding)))
        begins = np.ceil(low).astype(np.int64)
        pair, sector = ranges(begins, np.maximum(np.floor(high).astype(np.int64) - begins, 0))
        self._depths = np.full(len(views) * _SECTORS, np.inf)
        pair = hiding.take(pair)
        np.minimum.at(self._depths, self._cells(view.take(pair), sector), distance.take(pair))

    def shows_points(self, view: Indices, points: Plan) -> Mask:
        local = self._views.framed(view, points)
        sector = np.floor(np.angle(local) * (_SECTORS / 2 / np.pi)).astype(np.int64)
        shown: Mask = np.abs(local) <= self._depths.take(self._cells(view, sector)) + 0.01
        return shown

    def shows_segments(self, view: Indices, starts: Plan, ends: Plan, nearest: Floats) -> Mask:
        angles = _angles(self._views.framed(view, starts), self._views.framed(view, ends))
        low, high = (np.floor(angle * (_SECTORS / 2 / np.pi)).astype(np.int64) for angle in angles)
        segment, sector = ranges(low, high - low + 1)
        shown = np.zeros(len(view), bool)
        shown[segment[self._depths.take(self._cells(view.take(segment), sector)) >= nearest.take(segment)]] = True
        return shown

    @staticmethod
    def _cells(view: Indices, sector: Indices) -> Indices:
        cells: Indices = view * _SECTORS + (sector & (_SECTORS - 1))
        return cells


def direct_shadows(scene: Scene, views: Views, horizon: Horizon) -> Shadows:
    borders = _outline_corners(scene, views, np.arange(len(views)), horizon)
    return Shadows(borders, np.ones(len(views), bool))


def mirrored_shadows(scene: Scene, parents: Views, before: Shadows, views: Views, horizon: Horizon) -> Shadows:
    """The corners beyond each face, and those of the parent view that stand before it."""
    back = views.turn.conj() * views.depth
    starts, ends = (views.eye + back * (1 + 1j * slope) for slope in (views.low, views.high))
    clear = before.clear.take(views.parent)
    if not parents.order:
        nearest = views.depth * np.sqrt(1 + np.clip(0, views.low, views.high) ** 2)
        clear = horizon.shows_segments(views.parent, starts, ends, nearest)
    open_views = np.flatnonzero(clear)
    window, _, inherited = borders_across(
        parents, before.borders, views.parent[open_views], starts[open_views], ends[open_views]
    )
    view = open_views.take(window)
    points = mirrored(inherited.point, starts.take(view), 1j * views.turn.take(view).conj())
    own = _outline_corners(scene, views, open_views, None)
    return Shadows(Borders.joined([Borders(view, points, inherited.top), own]), clear)


def borders_across(
    views: Views, borders: Borders, view: Indices, starts: Plan, ends: Plan
) -> tuple[Indices, Floats, Borders]:
    """Where the line from a view's eye through a corner goes on to meet a segment: (segment, fraction, corner)."""
    corners = views.framed(borders.view, borders.point)
    keys, border = borders.view * _KEY_SPACING + np.angle(corners), np.arange(len(corners))
    if not views.order:  # a segment may lie across the angle where the circle closes
        keys, border = np.concatenate([keys, keys + 2 * np.pi]), np.tile(border, 2)
    order = np.argsort(keys)
    keys, border = keys.take(order), border.take(order)
    any_border = np.zeros(len(views), bool)
    any_border[borders.view] = True
    asked = np.flatnonzero(any_border.take(view))
    view = view.take(asked)
    first, second = views.framed(view, starts.take(asked)), views.framed(view, ends.take(asked))
    low, high = _angles(first, second)
    begins = np.searchsorted(keys, view * _KEY_SPACING + low + 1e-7)
    segment, rank = ranges(begins, np.maximum(np.searchsorted(keys, view * _KEY_SPACING + high - 1e-7) - begins, 0))
    border, first, run = border.take(rank), first.take(segment), (second - first).take(segment)
    corner = corners.take(border)
    fraction = left_of(first, corner) / (left_of(corner, run) + 1e-30)
    before = np.flatnonzero(np.abs(corner) < np.abs(first + run * fraction) - 1e-3)
    return asked.take(segment.take(before)), fraction.take(before), borders.take(border.take(before))


def highest_sight_lines(scene: Scene, spots: Spots, views: Views, view: Indices, leg: Indices) -> Floats:
    """For each direct view, the z that no line to one of its legs rises above."""
    highest = spots.z.take(views.spot)
    np.maximum.at(highest, view, (scene.legs.z + np.maximum(scene.legs.climb, 0)).take(leg))
    return highest


def _outline_corners(scene: Scene, views: Views, which: Indices, horizon: Horizon | None) -> Borders:
    corners = scene.corners
    view, corner = views.search(scene.corner_tree, which)
    points = corners.point.take(corner)
    if horizon:
        wanted = np.flatnonzero(horizon.shows_points(view, points))
    else:
        wanted = np.flatnonzero(views.framed(view, points).real > views.depth.take(view) + 1e-3)
    view, corner, points = view.take(wanted), corner.take(wanted), points.take(wanted)
    borders = Borders(view, points, corners.top.take(corner))
    return borders.where(corners.on_outline(corner, points - views.eye.take(view)))


def _angles(first: Plan, second: Plan) -> tuple[Floats, Floats]:
    """The angles between which segments are seen from 0: the lower from -π, the higher less than π above it."""
    one, other = np.angle(first), np.angle(second)
    low, high = np.minimum(one, other), np.maximum(one, other)
    wraps = high - low > np.pi
    return np.where(wraps, high, low), np.where(wraps, low + 2 * np.pi, high)
