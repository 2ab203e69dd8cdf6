"""The shape and the softness of the ground."""

from dataclasses import dataclass
from typing import Annotated

from engine.language import Phrase
from engine.model.coordinates import Line, Outline, Points, Position
from engine.model.fields import Number
from engine.model.objects import SiteObject
from engine.model.obstacles import HOLES

_CONTOUR_HELP = Phrase(
    "A contour or break line, each point with its z. A single point is a spot height.",
    "등고선 또는 지형 변화선. 점마다 z가 필요하며, 점이 하나면 표고점입니다.",
)


def ground_factor(en: str, ko: str) -> Number:
    scale = Phrase(
        "The soft share of the ground: 0 is paving or water, 1 is grass or fields.",
        "부드러운 지면의 비율. 0은 포장면이나 수면, 1은 풀밭이나 농지입니다.",
    )
    return Number(en, ko, low=0, high=1, help=scale)


@dataclass(frozen=True, kw_only=True)
class Contour(SiteObject):
    kind = "contours"
    prefix = "C"

    points: Annotated[Points, Line("Points", "좌표", item=Position(fewest=3), fewest=1, help=_CONTOUR_HELP)]


@dataclass(frozen=True, kw_only=True)
class GroundArea(SiteObject):
    """A later one overrides an earlier one."""

    kind = "ground_areas"
    prefix = "G"

    outline: Annotated[Points, Outline("Outline", "외곽선")]
    g: Annotated[float, ground_factor("Ground factor G", "지면계수")]
    holes: Annotated[tuple[Points, ...], HOLES] = ()
