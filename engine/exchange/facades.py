"""Receivers set out on each block's unfolded walls: a column for each spot, and a row for each floor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Indices, PlanPoints
from engine.exchange.stacks import stack_name, stacks_of
from engine.geometry.primitives.plane import nearest_fraction, plan_of, unit
from engine.geometry.primitives.polygons import Polygons
from engine.language import Phrase
from engine.model.obstacles import Building
from engine.model.project import Project
from engine.prediction.result import Result
from engine.words import COMPASS

_SIDES = [Phrase("".join(word[0] for word in key.upper().split("-")), words.ko) for key, words in COMPASS.items()]
_LONGEST_SPOT_NAME = 3  # letters that a column has room for


@dataclass(frozen=True, eq=False)
class Facade:
    """Columns run as one sees them from outside, from left to right."""

    name: str
    building: Building | None
    floors: Sequence[float]  # upward, with those that have no receiver; elevations in metres, unless `numbered`
    numbered: bool
    receivers: Indices  # (floors, columns): places in the project, or -1
    spots: Sequence[str]  # each column's mark
    points: Floats
    outwards: PlanPoints  # the way that each column faces

    @property
    def members(self) -> Indices:
        return self.receivers[self.receivers >= 0]

    @property
    def sides(self) -> list[str]:
        eighths = np.rint(np.angle(self.outwards) / (np.pi / 4)).astype(int)
        return [str(_SIDES[eighth]) if self.building else "" for eighth in eighths]

    def parts(self, most_columns: int) -> Iterator["Facade"]:
        for part in np.array_split(np.arange(len(self.spots)), -(-len(self.spots) // most_columns)):
            own = slice(part[0], part[-1] + 1)
            columns = {"spots": self.spots[own], "points": self.points[own], "outwards": self.outwards[own]}
            yield replace(self, receivers=self.receivers[:, own], **columns)  # type: ignore[arg-type]


def homes_of(project: Project, result: Result) -> list[str]:
    """The name of each receiver's building; empty where it has none."""
    return [facade or receiver.building for facade, receiver in zip(result.facades, project.receivers, strict=True)]


def block_members(project: Project, result: Result) -> dict[str, list[int]]:
    """The receivers of each building. Those that have a floor but no building go together, under an empty name."""
    members: dict[str, list[int]] = {}
    for index, home in enumerate(homes_of(project, result)):
        if home or project.receivers[index].floor is not None:
            members.setdefault(home, []).append(index)
    return members


def facades_of(project: Project, result: Result) -> list[Facade]:
    """Of the receivers that have a floor."""
    blocks = block_members(project, result).items()
    on_floors = ((name, [row for row in rows if project.receivers[row].floor is not None]) for name, rows in blocks)
    return [facade_of(project, result.positions, name, rows) for name, rows in on_floors if rows]


def facade_of(project: Project, positions: Floats, name: str, members: Sequence[int]) -> Facade:
    """Where a member has no floor, the rows are the elevations at which any stands."""
    rows, building = np.array(members), next((one for one in project.buildings if one.name == name), None)
    numbers = [floor for row in members if (floor := project.receivers[row].floor) is not None]
    numbered = len(numbers) == len(rows)
    own: list[float] = [*numbers] if numbered else positions[rows, 2].round(1).tolist()
    floor_of = dict(zip(members, own, strict=True))
    columns = [column for stack in stacks_of(positions[rows]) for column in _one_to_a_floor(floor_of, rows[stack])]
    points = positions[[next(iter(column.values())) for column in columns], :2]
    order, outwards = _round_the_walls(building, plan_of(points)) if building else _in_a_row(plan_of(points))
    columns = [columns[place] for place in order]
    between = {*range(min(numbers), max(numbers))} - {0} if numbered else set()
    floors = sorted({*own, *between})
    receivers = np.array([[column.get(floor, -1) for column in columns] for floor in floors])
    spots = [stack_name([project.receivers[row].name for row in column.values()], name) for column in columns]
    if max(map(len, spots)) > _LONGEST_SPOT_NAME or len(set(spots)) < len(spots) or name in spots:
        spots = [str(number) for number in range(1, len(spots) + 1)]
    return Facade(name, building, floors, numbered, receivers, spots, points[order], outwards[order])


def _one_to_a_floor(floor_of: Mapping[int, float], stack: Indices) -> list[dict[float, int]]:
    """A second receiver on a floor begins another column, so that none is hidden."""
    columns: list[dict[float, int]] = [{}]
    for row in stack.tolist():
        if floor_of[row] in columns[-1]:
            columns.append({})
        next(column for column in columns if floor_of[row] not in column)[floor_of[row]] = row
    return columns


def _round_the_walls(building: Building, spots: PlanPoints) -> tuple[Indices, PlanPoints]:
    """The order of the spots, anticlockwise round the building, and the way that each faces.

    It starts after the longest stretch of wall without a receiver, or at the first spot if they are evenly spread.
    """
    walls = Polygons([(building.outline, *building.holes)])
    runs = walls.ends - walls.starts
    shares = nearest_fraction(spots[:, None], walls.starts, walls.ends)
    wall = np.abs(walls.starts + runs * shares - spots[:, None]).argmin(axis=1)
    lengths = np.abs(runs)
    along = (lengths.cumsum() - lengths)[wall] + (lengths * shares)[np.arange(len(spots)), wall]
    order = np.argsort(along, kind="stable")
    gaps = np.diff(along[order], prepend=along.max() - lengths.sum())
    first = gaps.argmax() if gaps.max() > 2 * np.median(gaps) else order.argmin()
    return np.roll(order, -first), -1j * unit(runs[wall])


def _in_a_row(spots: PlanPoints) -> tuple[Indices, PlanPoints]:
    along = spots.real if np.ptp(spots.real) >= np.ptp(spots.imag) else spots.imag
    return np.argsort(along, kind="stable"), np.full(len(spots), 1j)
