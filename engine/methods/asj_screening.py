"""Screening by the ASJ model's path-difference rule, which the 1994 expressway formula borrows."""

import numpy as np

from engine.arrays import Floats, Mask, argmax_by, max_by
from engine.geometry.paths.over_top import in_sight_frame, over_each
from engine.geometry.paths.paths import Edges, Paths
from engine.geometry.primitives.plane import left_of
from engine.geometry.site.walls import Role
from engine.methods.base import float32
from engine.propagation.asj import ONE_BODY_DB, diffraction_db

_SAME_EDGE_M = 0.5  # barrier tops this close along a path belong to one wall


def screening_db(paths: Paths, edges: Edges) -> Floats:
    """Over the edge with the largest path difference, and over the one that then takes most from either leg."""
    screening = np.zeros(len(paths), np.float32)
    if not len(edges):
        return screening
    path_difference = over_each(paths, edges).path_difference
    main = argmax_by(edges.path, path_difference, len(paths))
    screening[main >= 0] = diffraction_db(float32(path_difference.take(main[main >= 0])))
    others = edges.where((main.take(edges.path) != np.arange(len(edges))) & (screening.take(edges.path) > 0))
    if len(others):
        mains = edges.take(main.take(others.path))
        top, other = in_sight_frame(paths, mains), in_sight_frame(paths, others)
        before = others.along < mains.along
        start, end = np.where(before, 0, top), np.where(before, top, paths.length.take(others.path))
        longer = np.abs(other - start) + np.abs(end - other) - np.abs(end - start)
        loss = diffraction_db(float32(np.copysign(longer, left_of(end - start, other - start))))
        screening += max_by(others.path, loss - ONE_BODY_DB * _one_body(paths, mains, others), len(paths), 0.0)
    return screening


def _one_body(paths: Paths, one: Edges, other: Edges) -> Mask:
    """Whether two edges of a path count as one obstacle's.

    They do if they are of one block of buildings, one shell or one bent wall, or all but the same, or either is the
    ground's.

    A wall stands on the ground. Were the two apart, a kerb behind a crest would earn the 5 dB of a second wall.
    """
    same: Mask = np.abs(one.along - other.along) < _SAME_EDGE_M
    same |= paths.is_terrain(one.number) | paths.is_terrain(other.number)
    if paths.scene.project.buildings:
        block = np.append(np.where(paths.scene.walls.is_barrier, -1, paths.scene.blocks.of_wall), -1)
        walls = [paths.scene.edge_numbers.wall_rows(edges.number) for edges in (one, other)]
        blocks = block.take(walls[0]), block.take(walls[1])
        obstacles = (paths.scene.walls.obstacle.take(wall) for wall in walls)
        same |= (blocks[0] >= 0) & (blocks[1] >= 0) & ((blocks[0] == blocks[1]) | np.equal(*obstacles))
    if (role := paths.scene.walls.role).any():
        walls = [paths.scene.edge_numbers.wall_rows(edges.number) for edges in (one, other)]
        shell = (role.take(walls[0]) >= Role.SHELL_SIDE) & (role.take(walls[1]) >= Role.SHELL_SIDE)
        same |= shell & np.equal(*(paths.scene.blocks.of_wall.take(wall) for wall in walls))
        bent = role.take(walls[0]) + role.take(walls[1]) == Role.KNEE + Role.TIP
        same |= bent & np.equal(*(paths.scene.walls.obstacle.take(wall) for wall in walls))
    return same
