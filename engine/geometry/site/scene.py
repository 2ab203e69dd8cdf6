"""A project's geometry as arrays, with the indexes that paths are found in. Each part is built when first used."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.geometry.primitives.circle_tree import CircleTree
from engine.geometry.primitives.edge_index import EdgeIndex, refuse_tangle
from engine.geometry.primitives.plane import plan_of_points
from engine.geometry.site.blocks import Blocks
from engine.geometry.site.corners import Corners, corners_of
from engine.geometry.site.creases import Creases
from engine.geometry.site.decks import Decks
from engine.geometry.site.edge_numbers import EdgeNumbers
from engine.geometry.site.faces import Faces, faces_of
from engine.geometry.site.ground import ground_of
from engine.geometry.site.ground_cover import GroundCover
from engine.geometry.site.junctions import cut_near_junctions
from engine.geometry.site.lanes import SourceLine, in_the_open, legs_of
from engine.geometry.site.placing import Buildings
from engine.geometry.site.walls import Role, body_groups, overlapping_groups, touching_groups, walls_of
from engine.model.coordinates import Point
from engine.model.project import Project

_LEVEL_GROUND_M = 0.05


class Scene:
    """All that a calculation knows of a site, whatever the receivers and the traffic.

    - The sources are `legs`: straight stretches of lanes, and point sources.
    - What screens is `walls`, the creases of the `ground`, and the edges of `decks`. `edge_numbers` numbers them all.
    - What reflects is `faces`. What casts the border of a shadow is `corners`. Side paths go round `blocks` or
      `bodies`.
    - `cover` gives the ground factor G.

    An `..._index` finds what a ray crosses, and a `..._tree` finds what lies near a point or in a wedge.
    """

    def __init__(
        self, project: Project, lines: Sequence[Sequence[SourceLine]], reflecting: Mask, cut_at: Sequence[Point] = ()
    ) -> None:
        """`lines` holds the source lines of each road; `reflecting` says which barriers and buildings reflect."""
        self.project = project
        self.ground = ground_of(project)
        self.buildings = Buildings(project)
        self.cover = GroundCover(project.ground_areas, project.environment.ground)
        self.walls = walls_of(project, self.buildings)
        self.wall_index = EdgeIndex(self.walls.start, self.walls.end)
        refuse_tangle(self.wall_index, "barriers, buildings")
        self.legs = in_the_open(cut_near_junctions(legs_of(project, lines), project), self.buildings, self.wall_index)
        self.leg_lengths: Floats = self.legs.length
        self.leg_tree = CircleTree.of_segments(self.legs.start, self.legs.end, lows=self.legs.lowest_z)
        self.cut_at = plan_of_points(cut_at)
        self._reflecting = reflecting

    @cached_property
    def continuing_legs(self) -> Mask:
        """Those that begin where the one before, on the same line and pavement, ends."""
        legs = self.legs
        joined: Mask = (np.roll(legs.line, 1) == legs.line) & (np.abs(np.roll(legs.end, 1) - legs.start) < 0.01)
        joined &= np.roll(legs.quiet, 1) == legs.quiet
        return joined

    @cached_property
    def is_hilly(self) -> bool:
        creases = self.ground.creases
        return bool(len(creases) and np.ptp(np.concatenate([creases.start_z, creases.end_z])) > _LEVEL_GROUND_M)

    @cached_property
    def wall_tree(self) -> CircleTree:
        return CircleTree.of_segments(self.walls.start, self.walls.end)

    @cached_property
    def faces(self) -> Faces:
        return faces_of(self.walls, self.wall_index, self.buildings, self._reflecting)

    @cached_property
    def face_tree(self) -> CircleTree:
        return CircleTree.of_segments(self.faces.start, self.faces.end)

    @cached_property
    def corners(self) -> Corners:
        return Corners.joined([corners_of(self.walls, self.buildings.footprints), Corners.of_posts(self.cut_at)])

    @cached_property
    def corner_tree(self) -> CircleTree:
        return CircleTree(self.corners.point, np.zeros(len(self.corners)))

    @cached_property
    def blocks(self) -> Blocks:
        """Barriers and buildings that touch, as one."""
        return Blocks(self.walls, overlapping_groups(self.walls, self.buildings.footprints))

    @cached_property
    def bodies(self) -> Blocks:
        """Each building, and each run of a barrier at one height, by itself."""
        return Blocks(self.walls, body_groups(self.walls))

    @cached_property
    def screen_of_wall(self) -> Indices:
        """Its obstacle, or for the walls of noise tunnels a number that joined ones share."""
        screen, shells = self.walls.obstacle.copy(), self.walls.role >= Role.SHELL_SIDE
        screen[shells] = screen.max(initial=0) + 1 + touching_groups(self.walls.where(shells))
        return screen

    @cached_property
    def overhangs(self) -> Floats:
        """How far each barrier's top is bent: a row of metres to its left, and a row of metres up."""
        bends = [(one.overhang.left, one.overhang.up) if one.overhang else (0, 0) for one in self.project.barriers]
        return np.array(bends, np.float64).reshape(-1, 2).T

    @cached_property
    def knees(self) -> Indices:
        """The walls that carry a bent top, in the order of their `tips`."""
        return np.flatnonzero(self.walls.role == Role.KNEE)

    @cached_property
    def tips(self) -> Indices:
        return np.flatnonzero(self.walls.role == Role.TIP)

    @cached_property
    def knee_tree(self) -> CircleTree:
        return CircleTree.of_segments(self.walls.start[self.knees], self.walls.end[self.knees])

    @cached_property
    def bridges(self) -> Decks:
        return Decks(self.project.roads, self.ground)

    @property
    def decks(self) -> Creases:
        """The edges of bridges, each owned by its road."""
        return self.bridges.edges

    @cached_property
    def deck_index(self) -> EdgeIndex:
        return EdgeIndex(self.decks.start, self.decks.end)

    @cached_property
    def edge_numbers(self) -> EdgeNumbers:
        return EdgeNumbers(self.project, self.walls, self.ground.creases, self.decks)

    @cached_property
    def crossings_per_metre(self) -> float:
        return sum(index.crossings_per_metre for index in (self.wall_index, self.ground.index, self.cover.index))
