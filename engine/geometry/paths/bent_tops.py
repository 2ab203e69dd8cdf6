"""The edges of bent barriers, for paths that begin, end or turn under an overhang.

The tip of an overhang is held as a wall of its own, which is right for a path that crosses both it and the knee. A
path from under the overhang is different. Toward the road it is free below the tip, and cut above it. Through the wall
it must first go back round the tip: it gets an edge just past its end, so high that the way over it is as long.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Indices, Mask, PlanPoints, argmax_by
from engine.geometry.paths.edges import Edges
from engine.geometry.paths.sight_lines import SightLines
from engine.geometry.primitives.plane import left_of, nearest_fraction, unit
from engine.geometry.site.scene import Scene
from engine.geometry.site.walls import Role
from engine.model.coordinates import SAME_SPOT_M

_PAST_THE_END_M = 0.01


def round_bent_tops(paths: SightLines, edges: Edges) -> Edges:
    """The edges of walls that paths cross, with those of knees and tips put right by the rules above.

    The knee is the top of the upright part, and the tip is the free edge of the part that leans out from it.
    """
    scene, role = paths.scene, paths.scene.walls.role.take(edges.number)
    rows = np.flatnonzero((role == Role.KNEE) | (role == Role.TIP))
    bent, is_tip = edges.take(rows), role.take(rows) == Role.TIP
    leg, corners, corner_z = paths.leg_at(bent.path, bent.along), np.array(paths.corners), np.array(paths.corner_z)
    legs = bent.path * len(corners) + leg
    rise = np.where(is_tip & ~np.isin(legs, legs[~is_tip]), -np.abs(bent.rise), bent.rise)  # past the wall's end
    more = []
    for end, outermost in ((0, 0), (1, len(corners) - 2)):
        z = corner_z[leg + end, bent.path]
        row, knee, tip, under = _beside_a_knee(scene, corners[leg + end, bent.path], z, bent.number)
        rise[row] = np.where(is_tip[row] & under, -bent.rise[row], bent.rise[row])
        back = under & ~is_tip[row] & (leg[row] == outermost)
        more.append(_back_round(paths, bent.path[row[back]], tip[back], scene.tips[knee[back]], bool(end)))
    mended = edges.rise.copy()
    mended[rows] = rise
    return Edges.joined([replace(edges, rise=mended), *more])


def _beside_a_knee(
    scene: Scene, points: PlanPoints, z: Floats, crossed: Indices
) -> tuple[Indices, Indices, PlanPoints, Mask]:
    """The points that lie, in plan, within the overhang of the barrier whose wall each has crossed.

    Gives their rows, their places in `Scene.knees`, the tip as (distance out) + i (height above the point), and
    whether each is under the overhang.
    """
    row, knee = scene.knee_tree.near(points, float(np.abs(scene.overhangs[0]).max()))
    walls = scene.walls.take(scene.knees.take(knee))
    (left, up), point = scene.overhangs.take(walls.obstacle, axis=1), points.take(row)
    fraction = nearest_fraction(point, walls.start, walls.end)
    away = np.abs(point - walls.start - (walls.end - walls.start) * fraction)
    inside = (away < np.abs(left)) & (walls.obstacle == scene.walls.obstacle.take(crossed.take(row)))
    inside &= np.sign(left) * left_of(unit(walls.end - walls.start), point - walls.start) > -SAME_SPOT_M
    found = np.flatnonzero(inside)
    nearest = argmax_by(row[found], -away[found], len(points))
    found = found[nearest[nearest >= 0]]
    headroom, out = (walls.top + walls.climb * fraction - z.take(row))[found], np.abs(left[found])
    away, up = away[found], up[found]
    return row[found], knee[found], out - away + 1j * (headroom + up), headroom + up * away / out > 0


def _back_round(paths: SightLines, path: Indices, tip: PlanPoints, number: Indices, at_receiver: bool) -> Edges:
    """An upright edge just past one end of each path, with the same path difference as the way back round the tip."""
    length, climb = paths.rays.plan_length.take(path), paths.climb.take(path) * (-1 if at_receiver else 1)
    way, step = np.abs(tip) + np.hypot(length + tip.real, climb - tip.imag), np.minimum(_PAST_THE_END_M, length / 2)
    height = (way**2 - (length - step) ** 2 - climb**2) / (2 * np.maximum(way - climb, SAME_SPOT_M))
    return Edges(path, length - step if at_receiver else step, height - climb * step / length, number)
