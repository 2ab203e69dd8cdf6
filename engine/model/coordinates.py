"""Descriptions of points, lines and outlines. Metres; x east, y north, z absolute."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from engine.errors import Problem, refuse
from engine.language import Phrase
from engine.model.containers import ListOf
from engine.model.fields import Field, Number, expected, plain_number

Point = tuple[float, ...]  # (x, y) lies on the ground; (x, y, z) is absolute
Points = tuple[Point, ...]

MAX_POINTS = 200_000  # of one object
SAME_SPOT_M = 0.001

COORDINATE = Number(unit="m", low=-1e8, high=1e8)
ELEVATION = Number(unit="m", low=-1e4, high=1e4)


@dataclass(frozen=True, kw_only=True)
class Position(ListOf):
    item: Field = COORDINATE
    unit: str = "m"
    fewest: int = 2
    most: int = 3

    def read(self, raw: object) -> Point:
        if not isinstance(raw, list | tuple) or not self.fewest <= len(raw) <= self.most:
            forms = " / ".join(("[x, y]", "[x, y, z]")[self.fewest - 2 : self.most - 1])
            raise expected(Phrase("a point {forms}", "좌표 {forms}", forms=forms), raw)
        point = super().read(raw)
        if len(point) == 3:
            ELEVATION.read(point[2])
        return point


@dataclass(frozen=True, kw_only=True)
class Line(ListOf):
    item: Position = Position()
    unit: str = "m"
    fewest: int = 2
    most: int = MAX_POINTS

    def read(self, raw: object) -> Points:
        points = self._plain_points(self.sized(raw)) or super().read(raw)
        if self.fewest > 1 and all(math.dist(point[:2], points[0][:2]) < SAME_SPOT_M for point in points):
            raise refuse(Phrase("has no length: its points coincide in plan", "모든 점이 평면상 같은 위치입니다"))
        return points

    def write(self, value: Points) -> object:
        return [list(map(plain_number, point)) for point in value]

    def _plain_points(self, raw: Any) -> Points:
        """All at once, if all is plainly right. Else none, and the reading point by point says what is wrong."""
        if not {*map(type, raw)} <= {list, tuple} or not {*map(len, raw)} <= {self.item.fewest, self.item.most}:
            return ()
        if not {*map(type, chain.from_iterable(raw))} <= {int, float}:
            return ()
        far, high = COORDINATE.high, ELEVATION.high
        if not all(abs(p[0]) <= far and abs(p[1]) <= far and (len(p) == 2 or abs(p[2]) <= high) for p in raw):
            return ()
        return tuple([tuple(map(float, point)) for point in raw])


@dataclass(frozen=True, kw_only=True)
class Outline(Line):
    """A ring in plan. It closes by itself; the first point may be repeated."""

    item: Position = Position(most=2)
    fewest: int = 3

    def read(self, raw: object) -> Points:
        points = super().read(raw)
        x0, y0 = points[0]
        x1, y1 = max(points, key=lambda point: math.dist(point, points[0]))
        length = math.hypot(x1 - x0, y1 - y0)
        if all(abs((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) < SAME_SPOT_M * length for x, y in points):
            raise refuse(
                Phrase("has no area: its points lie on one line", "모든 점이 한 직선 위에 있어 면적이 없습니다")
            )
        return points


def plan_length(points: Points) -> float:
    return sum(math.dist(start[:2], end[:2]) for start, end in pairwise(points))


def height_conflicts(position: Point, height: float | None) -> Iterator[Problem]:
    """A spot has either its own z or a height above the ground."""
    if len(position) == 2 and height is None:
        yield Problem(Phrase("is required where position has no z", "위치에 z가 없으면 필요합니다"), ("height",))
    if len(position) == 3 and height is not None:
        yield Problem(Phrase("give this or z, not both", "z와 높이 중 하나만 입력하세요"), ("height",))
