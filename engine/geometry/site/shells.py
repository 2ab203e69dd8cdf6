"""The shells of noise tunnels: boxes that follow a road, and the strips of them through which sound leaves.

No path is followed inside a shell. The sound of the lanes in it is taken to fill it, and to leave by its portals,
panels and openings in shares that `prediction/tunnel_power.py` works out. So the walls and roof are divided lengthwise
into strips, and each strip is a line source just outside. To all other sound the shell is an obstacle.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.arrays import Floats, Indices, PlanPoints
from engine.geometry.primitives.lines import distances_along, nearest_on_line
from engine.geometry.primitives.plane import TINY_M, rows_of
from engine.geometry.primitives.polygons import Polygons
from engine.geometry.site.bores import Bore, Mouth, bores_of
from engine.geometry.site.ground import ground_of
from engine.memo import Memo
from engine.model.project import Project
from engine.model.tunnels import Tunnel

STRIP_CLEAR_M = 0.1  # a strip's line lies this far outside the shell

_WIDEST_STRIP_M = 5.0
_SAME_SIZE_M = 0.1

StripKind = Literal["wall", "roof", "open_side", "slot"]


@dataclass(frozen=True, eq=False)
class Shell:
    """The box of one noise tunnel. It runs the way of its first bore's road, and arrays have a value for each knot."""

    bores: tuple[Bore, ...]  # of the carriageways that share it
    middle: PlanPoints
    across: PlanPoints  # from there, a metre to the left
    z: Floats  # of the road
    share: Floats  # of its length, from 0 to 1
    open_side: int  # 1 left, -1 right, 0 neither
    closed_ends: tuple[bool, bool]  # false where a shell of the same size carries on

    @property
    def tunnel(self) -> int:
        return self.bores[0].tunnel

    @property
    def width(self) -> float:
        return self.bores[0].width

    @property
    def height(self) -> float:
        return self.bores[0].height

    @property
    def ring(self) -> Floats:
        """Its foot as rows of x, y, z: along the right side, back along the left, and closed."""
        right, left = (rows_of(self.line(side * self.width / 2), self.z) for side in (-1, 1))
        return np.vstack([right, left[::-1], right[:1]])

    def line(self, left_m: float) -> PlanPoints:
        line: PlanPoints = self.middle + left_m * self.across
        return line

    def runs_against(self, bore: Bore) -> bool:
        return _are_opposed(self.bores[0], bore)

    def opening(self, mouth: Mouth) -> Mouth:
        """A mouth of one of its bores, moved into the plane of its own end."""
        end = 0 if abs(mouth.centre - self.middle[0]) < abs(mouth.centre - self.middle[-1]) else -1
        outward = (-1j if end else 1j) * self.across[end] / abs(self.across[end])
        return replace(mouth, point=complex(self.middle[end]), outward=complex(outward), aside=0.0)


@dataclass(frozen=True, eq=False)
class Strip:
    """A band along a shell, as the source line of what one road's traffic sends through it."""

    shell: Shell
    bore: Bore
    kind: StripKind
    width: float  # u, round the cross-section
    left: float  # of its line, from the shell's middle
    height: float  # of its line, above the road

    @property
    def is_opening(self) -> bool:
        return self.kind in ("open_side", "slot")

    @property
    def facing(self) -> int:
        """1 to the left of its own road, -1 to the right, 0 upward."""
        side = int(np.sign(self.left)) * (self.kind in ("wall", "open_side"))
        return -side if self.shell.runs_against(self.bore) else side


_shells = Memo[tuple[Shell, ...]]()


def shells_of(project: Project) -> tuple[Shell, ...]:
    if not any(tunnel.is_shell for tunnel in project.tunnels):
        return ()
    return _shells.get((ground_of(project), project.roads, project.tunnels), lambda: tuple(_all_shells(project)))


def strips_of(project: Project) -> list[Strip]:
    return [
        Strip(shell, bore, *band)
        for shell in shells_of(project)
        for bore in shell.bores
        for band in _bands(shell, project.tunnels[shell.tunnel])
    ]


def slot_width(tunnel: Tunnel, width: float) -> float:
    return min(tunnel.slot, width)


def enclosing_tunnels(project: Project, points: PlanPoints, z: Floats) -> Indices:
    """The noise tunnel that each point is in, or -1. Under a bridge is outside."""
    found, shells = np.full(len(points), -1), shells_of(project)
    if not shells:
        return found
    outlines = Polygons([(tuple(map(tuple, shell.ring[:-1, :2].tolist())),) for shell in shells])
    point, owner = outlines.containing(points)
    for number in np.unique(owner).tolist():
        shell, some = shells[number], point[owner == number]
        along = nearest_on_line(rows_of(shell.middle, shell.z), rows_of(points[some], z[some]))[0]
        above = z[some] - np.interp(along, distances_along(shell.middle), shell.z)
        lowest = -0.5 if project.roads[shell.bores[0].road].bridge else -np.inf
        found[some[(above > lowest) & (above < shell.height)]] = shell.tunnel
    return found


def _all_shells(project: Project) -> Iterator[Shell]:
    bores = bores_of(project)
    for number, tunnel in enumerate(project.tunnels):
        own = [bore for bore in bores if bore.tunnel == number and tunnel.is_shell]
        own.sort(key=lambda bore: tunnel.road_names.index(project.roads[bore.road].name))
        remaining = own
        while remaining:
            sharing = tuple(bore for bore in remaining if _share_a_shell(remaining[0], bore))
            side = {"left": 1, "right": -1, None: 0}[tunnel.open] * (-1 if _are_opposed(own[0], remaining[0]) else 1)
            yield _shell(project, bores, sharing, side)
            remaining = [bore for bore in remaining if bore not in sharing]


def _shell(project: Project, every: Sequence[Bore], bores: tuple[Bore, ...], open_side: int) -> Shell:
    lead = bores[0]
    start, end = lead.mouths
    line = ground_of(project).alignment(project.roads[lead.road]).with_knots_at(np.array([start.along, end.along]))
    first, last = (int(np.abs(line.chainages - mouth.along).argmin()) for mouth in lead.mouths)
    knots = np.arange(first, last + 1)
    knots = knots[np.diff(line.chainages[knots], prepend=-1.0) > TINY_M]
    share = (line.chainages[knots] - line.chainages[first]) / (line.chainages[last] - line.chainages[first])
    aside = np.interp(line.chainages, (start.along, end.along), (-start.aside, end.aside))
    right, left = (line.abreast(aside + side * lead.width / 2)[knots] for side in (-1, 1))
    middle, across = (right + left) / 2, (left - right) / lead.width

    def is_closed(mouth: Mouth) -> bool:
        onward = every[mouth.onward[0]] if mouth.onward else None
        if onward is None or not project.tunnels[onward.tunnel].is_shell:
            return True
        return max(abs(onward.width - lead.width), abs(onward.height - lead.height)) > _SAME_SIZE_M

    return Shell(bores, middle, across, line.z[knots], share, open_side, (is_closed(start), is_closed(end)))


def _are_opposed(one: Bore, other: Bore) -> bool:
    first, second = (bore.mouths[1].point - bore.mouths[0].point for bore in (one, other))
    return (first * second.conjugate()).real < 0


def _share_a_shell(lead: Bore, bore: Bore) -> bool:
    mouths = bore.mouths[:: -1 if _are_opposed(lead, bore) else 1]
    return all(abs(one.centre - other.centre) < lead.width / 4 for one, other in zip(lead.mouths, mouths, strict=True))


def _bands(shell: Shell, tunnel: Tunnel) -> Iterator[tuple[StripKind, float, float, float]]:
    """(kind, width, left, height), as in `Strip`."""
    half, slot = shell.width / 2, slot_width(tunnel, shell.width) / 2
    for side in (-1, 1):
        for width, height in _equal_parts(0, shell.height):
            yield "open_side" if side == shell.open_side else "wall", width, side * (half + STRIP_CLEAR_M), height
    roofs: list[tuple[StripKind, float, float]] = [("roof", -half, half)]
    if slot:
        roofs = [("roof", -half, -slot), ("slot", -slot, slot), ("roof", slot, half)]
    for kind, low, high in roofs:
        yield from ((kind, width, left, shell.height + STRIP_CLEAR_M) for width, left in _equal_parts(low, high))


def _equal_parts(low: float, high: float) -> Iterator[tuple[float, float]]:
    """The width and the middle of each."""
    count = math.ceil((high - low) / _WIDEST_STRIP_M - 1e-9)
    return (((high - low) / count, low + (high - low) * (part + 0.5) / count) for part in range(count))
