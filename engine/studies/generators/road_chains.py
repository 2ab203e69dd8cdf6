"""Roads that continue each other, put in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import refuse
from engine.language import Phrase
from engine.model.coordinates import Point, Points
from engine.model.sources import Road
from engine.words import some_names

WIDEST_GAP_M = 5.0  # between the ends of two roads that continue each other


@dataclass(frozen=True)
class Link:
    road: Road
    backwards: bool = False  # the chain runs from its last point to its first

    @property
    def points(self) -> Points:
        return self.road.points[::-1] if self.backwards else self.road.points


def chain_of(roads: Sequence[Road], field: str) -> list[Link]:
    """The roads end to end, in the direction of the first. The chain grows by the road nearest to either end."""
    chain, left = [Link(roads[0])], list(roads[1:])
    while left:
        head, tail = chain[0].points[0], chain[-1].points[-1]
        links = [Link(road, backwards) for backwards in (False, True) for road in left]
        ways = [(_gap(tail, link.points[0]), len(chain), link) for link in links]
        ways += [(_gap(link.points[-1], head), 0, link) for link in links]
        gap_m, place, link = min(ways, key=lambda way: way[0])
        if gap_m > WIDEST_GAP_M:
            message = Phrase(
                "these do not continue {first} in one line: {names}. The nearest end is {gap:,.0f} m away",
                "{first}에 한 줄로 이어지지 않는 도로: {names}. 가장 가까운 끝이 {gap:,.0f} m 떨어져 있습니다",
                first=roads[0].name,
                names=some_names([road.name for road in left]),
                gap=gap_m,
            )
            raise refuse(message, field)
        pair = (chain[-1], link) if place else (link, chain[0])
        if _doubles_back(*pair):
            message = Phrase(
                "{one} and {other} lie side by side; name the roads of one direction only",
                "{one}, {other}은(는) 나란한 도로입니다. 한 방향의 도로만 지정하세요",
                one=pair[0].road.name,
                other=pair[1].road.name,
            )
            raise refuse(message, field)
        chain.insert(place, link)
        left.remove(link.road)
    return chain


def first_chainage(chain: Sequence[Link]) -> float:
    return 0.0 if chain[0].backwards else chain[0].road.chainage


def _gap(one: Point, other: Point) -> float:
    return math.dist(one[:2], other[:2])


def _doubles_back(one: Link, following: Link) -> bool:
    """Whether the chain turns by more than 150 degrees, as where two carriageways meet."""
    arriving, leaving = (
        complex(*end[:2]) - complex(*start[:2]) for start, end in (one.points[-2:], following.points[:2])
    )
    turn = leaving * arriving.conjugate()
    return one.road.opposite == following.road.name or turn.real < -0.866 * abs(turn)
