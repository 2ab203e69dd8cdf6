"""Every upright surface of a scene in one table: the legs of barriers, the sides of buildings, and then others.

The others are the sides and ends of noise tunnels, which count as barriers that close in a ring, and the tips of bent
tops, each as a wall of its own beside the one that carries it.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, components
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.primitives.lines import mitres
from engine.geometry.primitives.plane import TINY_M, distance_between_segments, plan_of
from engine.geometry.primitives.polygons import Polygons
from engine.geometry.site.ground import ground_of
from engine.geometry.site.placing import Buildings, barrier_line
from engine.geometry.site.shells import Shell, shells_of
from engine.model.obstacles import Barrier, Building
from engine.model.project import Project
from engine.model.tunnels import Tunnel

TOUCHING_M = 0.1

Obstacle = Barrier | Building | Tunnel


class Role(IntEnum):
    """What part a wall plays, where it is more than a plain upright sheet."""

    PLAIN = 0
    KNEE = 1  # a wall that carries a bent top
    TIP = 2
    SHELL_SIDE = 3
    SHELL_END = 4


@dataclass(frozen=True, eq=False)
class Walls(Columns):
    """A row for each straight, upright sheet of no thickness. Its top is the edge over which sound is diffracted.

    A building is only its ring of walls: a path over its flat roof crosses two of them, and so has two edges.
    """

    start: PlanPoints  # a building's inside is to the left
    end: PlanPoints
    top: Floats  # z at the start
    climb: Floats  # of the top, from start to end
    height: Floats
    depth: Floats  # how far its face reaches below the top: a building's goes on down a slope
    obstacle: Indices  # its place in `obstacles_of`
    building: Indices  # its place among the buildings, or -1
    is_barrier: Mask
    is_terrain: Mask  # it stands for a bank, and so has no ends for sound to go round
    open_below: Mask  # sound can pass under its foot, as under a parapet on a bridge
    role: Indices

    def top_at(self, wall: Indices, fraction: Floats) -> Floats:
        top: Floats = self.top.take(wall) + fraction * self.climb.take(wall)
        return top


def obstacles_of(project: Project) -> tuple[Obstacle, ...]:
    """Barriers, buildings and noise tunnels, in the order by which `obstacle` columns number them."""
    return (*project.barriers, *project.buildings, *(tunnel for tunnel in project.tunnels if tunnel.is_shell))


def walls_of(project: Project, buildings: Buildings) -> Walls:
    outlines, building = buildings.footprints, buildings.footprints.shape
    roof, ground = buildings.roofs[building], buildings.grounds[building]
    foot = ground
    if project.contours:
        corners = ground_of(project).heights(outlines.starts)
        foot = np.minimum(ground, np.minimum(corners, corners[outlines.following]))
    no, level = np.zeros(len(building), bool), np.zeros(len(building))
    owners = building + len(project.barriers), building
    flags = no, no, no, np.full(len(building), Role.PLAIN)
    sides = Walls(outlines.starts, outlines.ends, roof, level, roof - ground, roof - foot, *owners, *flags)
    shells = (_shell_walls(project, shell) for shell in shells_of(project))
    tips = (_barrier_walls(project, number, True) for number, one in enumerate(project.barriers) if one.is_bent)
    return Walls.joined([barrier_walls(project), sides, *shells, *tips])


def barrier_walls(project: Project) -> Walls:
    kinds = (complex,) * 2 + (float,) * 4 + (np.int64,) * 2 + (bool,) * 3 + (np.int64,)
    none = Walls(*(np.zeros(0, dtype) for dtype in kinds))
    return Walls.joined([none, *(_barrier_walls(project, number) for number in range(len(project.barriers)))])


def touching_groups(walls: Walls) -> Indices:
    """The same number, from 0, for walls that are joined by touching."""
    return components(len(walls), *_touching_pairs(walls))


def overlapping_groups(walls: Walls, footprints: Polygons) -> Indices:
    """The same, and what stands within a building's outline is joined to it."""
    one, other = _touching_pairs(walls)
    inner, building = footprints.containing((walls.start + walls.end) / 2)
    sides = np.flatnonzero(walls.building >= 0)
    outer = sides[np.searchsorted(walls.building[sides], building)]
    solid = ~walls.is_terrain[inner]
    return components(len(walls), np.concatenate([one, inner[solid]]), np.concatenate([other, outer[solid]]))


def body_groups(walls: Walls) -> Indices:
    """The same number, from 0, for the walls of a building, and for an unbroken run of a barrier at one height."""
    broken = (np.roll(walls.end, 1) != walls.start) | (np.roll(walls.height, 1) != walls.height)
    begins = (np.diff(walls.obstacle, prepend=-1) != 0) | (walls.is_barrier & broken)
    return np.cumsum(begins, dtype=np.int64) - 1


def _touching_pairs(walls: Walls) -> tuple[Indices, Indices]:
    middles, lengths = (walls.start + walls.end) / 2, np.abs(walls.end - walls.start)
    one, other = CircleTree.of_segments(walls.start, walls.end).near(middles, lengths / 2 + TOUCHING_M)
    one, other = one[one < other], other[one < other]
    gap = distance_between_segments(walls.start[one], walls.end[one], walls.start[other], walls.end[other])
    touch = (gap <= TOUCHING_M + TINY_M) & (walls.is_terrain[one] == walls.is_terrain[other])
    return one[touch], other[touch]


def _barrier_walls(project: Project, number: int, tips: bool = False) -> Walls:
    barrier = project.barriers[number]
    foot, heights = barrier_line(project, barrier)
    line, z = plan_of(foot), foot[:, 2]
    each, standing = np.ones(len(heights), bool), (heights > 0) & (np.abs(np.diff(line)) > TINY_M)
    if tips and barrier.overhang:
        line, heights = line + barrier.overhang.left * mitres(line), heights + barrier.overhang.up
    role = Role.TIP if tips else Role.KNEE if barrier.is_bent else Role.PLAIN
    shape = line[:-1], line[1:], z[:-1] + heights, np.diff(z), heights, heights
    flags = each, each & (barrier.material == "terrain"), each & barrier.open_below, np.full(len(each), role)
    return Walls(*shape, np.full(len(each), number), np.full(len(each), -1), *flags).where(standing)


def _shell_walls(project: Project, shell: Shell) -> Walls:
    """With the inside to their left, as a building's."""
    ring, legs = shell.ring, len(shell.z) - 1
    line, z, each = plan_of(ring), ring[:, 2], np.ones(len(ring) - 1, bool)
    role, kept, heights = each * Role.SHELL_SIDE, each.copy(), each * shell.height
    role[[-1, legs]], kept[[-1, legs]] = Role.SHELL_END, shell.closed_ends
    before = (
        len(project.barriers) + len(project.buildings) + sum(one.is_shell for one in project.tunnels[: shell.tunnel])
    )
    owners = np.full(len(each), before), np.full(len(each), -1)
    flags = each, ~each, each & project.roads[shell.bores[0].road].bridge, role
    walls = Walls(line[:-1], line[1:], z[:-1] + heights, np.diff(z), heights, heights, *owners, *flags)
    return walls.where(kept & (np.abs(np.diff(line)) > TINY_M))
