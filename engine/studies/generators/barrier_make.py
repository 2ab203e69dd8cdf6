"""The options for a special barrier, which the generators and the quick check share."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from engine.language import Phrase
from engine.model.fields import Number, metres
from engine.model.obstacles import Barrier
from engine.model.panels import Overhang, Tier

REDUCTION = Number(
    "Panels' reduction",
    "방음판 투과손실",
    unit="dB",
    low=0,
    high=100,
    help=Phrase(
        "Without it, a wall is opaque unless it is transparent, and a noise tunnel has 25 dB.",
        "생략하면 방음벽은 투명형만 투과음을 계산하고, 방음터널은 25 dB입니다.",
    ),
)
TOP_GAIN = Barrier.attributes()["top_gain"].field
BEND_OUT = metres("Top bent out", "꺾임 수평 길이", 0, 20, Phrase("Toward the road.", "도로 쪽으로 꺾인 길이."))
BEND_UP = metres(
    "Top bent up", "꺾임 수직 높이", 0, 20, Phrase("Above the wall's height.", "방음벽 높이 위로 더한 높이.")
)
GLASS_FROM = metres(
    "Glass from height",
    "투명판 시작 높이",
    0,
    1000,
    Phrase("The material up to here, and glass above.", "이 높이까지는 선택한 재질, 그 위는 유리인 혼합형입니다."),
)


class Make(Protocol):
    @property
    def reduction(self) -> float | None: ...
    @property
    def top_gain(self) -> float: ...
    @property
    def bend_out(self) -> float: ...
    @property
    def bend_up(self) -> float: ...
    @property
    def glass_from(self) -> float | None: ...


def made_as(barrier: Barrier, make: Make, road_side: str) -> Barrier:
    """The barrier with these options. The road lies on its `road_side`, left or right."""
    return replace(
        barrier,
        reduction=make.reduction,
        top_gain=make.top_gain,
        overhang=Overhang(side=road_side, out=make.bend_out, up=make.bend_up)
        if make.bend_out or make.bend_up
        else None,
        tiers=() if make.glass_from is None else (Tier(height=make.glass_from), Tier(material="glass")),
    )


def special_keys(make: Make) -> Iterator[str]:
    """The keys of the special options that are given."""
    yield from (key for key in ("reduction", "glass_from") if getattr(make, key) is not None)
    yield from (key for key in ("top_gain", "bend_out", "bend_up") if getattr(make, key))
