"""What the user may choose of a design."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from engine.errors import Problem
from engine.language import Phrase
from engine.model.containers import ListOf
from engine.model.fields import Choice, Flag, Number, Text, expected, metres, plain_number
from engine.model.records import Record
from engine.model.tunnels import USUAL_REDUCTION_DB

MAX_HEIGHTS = 200
SHORTEST_RUN_M = 40.0
GREATEST_STEP_M = 2.0
LINING_ABSORPTION = 0.8

_PRICE = re.compile(r"(?:(.+)=)?\s*(\d{1,12}|\d{1,3}(?:,\d{3}){1,3})(\.\d{1,9})?\s*(?:@\s*(\d{1,3}(?:\.\d{1,9})?))?")


@dataclass(frozen=True)
class Price:
    """One entry of the prices that were typed."""

    per_m2: float
    up_to: float  # the greatest height of a panel at this price
    barrier: str  # or "" for all that have no price of their own


@dataclass(frozen=True, kw_only=True)
class Prices(Text):
    """[BARRIER=]PRICE[@HEIGHT], with semicolons between several."""

    longest: int = 5000

    def read(self, raw: object) -> str:
        text = super().read(str(plain_number(raw)) if type(raw) in (int, float) else raw).strip()
        read_prices(text)
        return text


def read_prices(text: str) -> list[Price]:
    prices = []
    for entry in filter(None, map(str.strip, text.split(";"))):
        match = _PRICE.fullmatch(entry)
        per_m2 = float(match[2].replace(",", "") + (match[3] or "")) if match else 0.0
        if not match or not per_m2:
            wanted = Phrase("a price such as 250000, 250000@6 or south=250000", "250000, 250000@6, south=250000 형식")
            raise expected(wanted, entry)
        prices.append(Price(per_m2, float(match[4] or math.inf), (match[1] or "").strip()))
    return prices


_BARRIERS = ListOf(
    "Barriers",
    "방음벽",
    item=Text(),
    fewest=1,
    help=Phrase("The lines along which the wall may stand.", "방음벽을 세울 수 있는 선으로 쓸 방음벽."),
)
_MIN_HEIGHT = metres(
    "Lowest height", "최소 높이", 0.1, 100, Phrase("A panel is this high or more, or is left out.", "패널의 최소 높이.")
)
_MAX_HEIGHT = metres("Greatest height", "최대 높이", 0.1, 100, Phrase("Above the foot.", "하단으로부터의 높이."))
_STEP = metres(
    "Height step", "높이 간격", 0.01, 100, Phrase("Counted from the lowest height.", "최소 높이부터 세는 간격.")
)
_PANEL = metres(
    "Panel length", "패널 길이", 0.5, 1e5, Phrase("The stretch that has one height.", "높이가 같은 한 구간의 길이.")
)
_MAX_STEP = metres(
    "Greatest step",
    "최대 단차",
    0,
    100,
    Phrase(
        "Between neighbouring panels. If not given: 2 m, or one height step if that is more.",
        "이웃한 패널의 높이 차. 지정하지 않으면 2 m와 높이 간격 중 큰 값입니다.",
    ),
)
_MIN_RUN = metres(
    "Shortest run",
    "최소 연장",
    0,
    1e5,
    Phrase(
        "Of a wall, and of a gap between two. If not given: 40 m and two panels.",
        "방음벽과 그 사이 개구부의 최소 길이. 지정하지 않으면 40 m 이상이면서 패널 2개 이상입니다.",
    ),
)
_EXISTING = Choice(
    "Present panels",
    "기존 패널",
    options={
        "replace": Phrase("Design afresh", "새로 설계"),
        "raise": Phrase("Keep or raise", "유지 또는 증고"),
        "keep": Phrase("Keep as they are", "그대로 유지"),
    },
    help=Phrase(
        "Whether the barrier's present heights already stand. If so, only what is added counts.",
        "방음벽의 현재 높이가 이미 설치된 것인지 여부. 그렇다면 추가분만 셉니다.",
    ),
)
_PRICES = Prices(
    "Price per m²",
    "m²당 단가",
    help=Phrase(
        "For the least cost instead of the least area: 250000; up to a height, 250000@6; of one barrier, south=250000.",
        "면적 대신 공사비를 최소화합니다: 250000, 높이별은 250000@6, 방음벽별은 south=250000.",
    ),
)
_FOOTING = Number(
    "Footing price per m",
    "기초 m당 단가",
    low=0,
    high=1e12,
    help=Phrase("For each metre of new wall, whatever its height.", "높이와 무관하게 신설 구간 1 m마다 드는 비용."),
)
_TIME_LIMIT = Number(
    "Time limit",
    "제한 시간",
    unit="s",
    low=0.1,
    high=1e6,
    help=Phrase("Then the best wall so far is given.", "시간이 지나면 그때까지의 최선안을 제시합니다."),
)
_MARGIN = Number(
    "Margin",
    "여유치",
    unit="dB",
    low=0,
    high=20,
    help=Phrase("By which each limit is to be met.", "각 기준보다 이만큼 낮아지도록 설계합니다."),
)
_SECOND_OPINION = Flag(
    "Second opinion",
    "교차 검토",
    help=Phrase(
        "Meet the limits by CNOSSOS-EU's propagation too, in calm and in downwind air.",
        "CNOSSOS-EU 전파식의 무풍과 순풍에서도 기준을 만족하도록 설계합니다.",
    ),
)
_ADVICE = Flag(
    "Advice",
    "대안 검토",
    help=Phrase(
        "Where no wall is enough, work out quiet pavement, noise tunnels and windows.",
        "방음벽으로 부족하면 저소음 포장, 방음터널, 창호를 검토합니다.",
    ),
)
_ROADS = ListOf(
    "Roads to treat",
    "대책 대상 도로",
    item=Text(),
    help=Phrase(
        "For pavement and tunnels. If not given: the road by the barrier, with what continues it or runs beside it.",
        "저소음 포장과 방음터널의 대상. 지정하지 않으면 방음벽 옆 도로와, 그에 이어지거나 나란한 도로입니다.",
    ),
)
_MAX_GAIN = Number(
    "Pavement's most gain",
    "포장 최대 저감량",
    unit="dB",
    low=0.5,
    high=20,
    help=Phrase(
        "The most that a quiet pavement may be credited with, at the end of its life.",
        "공용 기간 말 기준으로 저소음 포장에 인정할 수 있는 최대 저감량.",
    ),
)
_TUNNEL_HEIGHT = metres("Tunnel's height", "방음터널 높이", 4, 30, Phrase("Above the road.", "노면으로부터의 높이."))
_TUNNEL_REDUCTION = Number(
    "Tunnel panels' R",
    "방음터널 투과손실",
    unit="dB",
    low=5,
    high=100,
    help=Phrase("The sound reduction index of its walls and roof.", "벽과 지붕 방음판의 투과손실."),
)
_TUNNEL_LINING = metres(
    "Tunnel's lining",
    "방음터널 흡음 높이",
    0,
    30,
    Phrase("Up to this height its walls absorb 0.8.", "이 높이까지 벽의 흡음률을 0.8로 봅니다."),
)
_TUNNEL_PRICE = Number(
    "Tunnel price per m²",
    "방음터널 m²당 단가",
    low=0,
    high=1e12,
    help=Phrase("Of its walls and roof, with the frame.", "골조를 포함한 벽과 지붕 면적 기준."),
)
_PAVEMENT_PRICE = Number(
    "Pavement price per m²", "포장 m²당 단가", low=0, high=1e12, help=Phrase("Of the lanes.", "차로 면적 기준.")
)


@dataclass(frozen=True, kw_only=True)
class DesignOptions(Record):
    """What a design is asked for. The flags of the command and the fields of the form are made from it."""

    barrier: Annotated[tuple[str, ...], _BARRIERS]
    min_height: Annotated[float, _MIN_HEIGHT] = 2.0
    max_height: Annotated[float, _MAX_HEIGHT] = 15.0
    step: Annotated[float, _STEP] = 0.5
    panel: Annotated[float, _PANEL] = 20.0
    max_step: Annotated[float | None, _MAX_STEP] = None
    min_run: Annotated[float | None, _MIN_RUN] = None
    existing: Annotated[str, _EXISTING] = "replace"
    price: Annotated[str, _PRICES] = ""
    footing_price: Annotated[float, _FOOTING] = 0.0
    time_limit: Annotated[float | None, _TIME_LIMIT] = None
    margin: Annotated[float, _MARGIN] = 0.0
    second_opinion: Annotated[bool, _SECOND_OPINION] = False
    advice: Annotated[bool, _ADVICE] = True
    road: Annotated[tuple[str, ...], _ROADS] = ()
    max_gain: Annotated[float, _MAX_GAIN] = 5.0
    tunnel_height: Annotated[float, _TUNNEL_HEIGHT] = 7.0
    tunnel_reduction: Annotated[float, _TUNNEL_REDUCTION] = USUAL_REDUCTION_DB
    tunnel_lining: Annotated[float, _TUNNEL_LINING] = 2.0
    tunnel_price: Annotated[float, _TUNNEL_PRICE] = 0.0
    pavement_price: Annotated[float, _PAVEMENT_PRICE] = 0.0

    @property
    def heights(self) -> list[float]:
        count = math.floor((self.max_height - self.min_height) / self.step + 1e-9) + 1
        return [round(self.min_height + number * self.step, 9) for number in range(count)]

    @property
    def greatest_step(self) -> float:
        return max(GREATEST_STEP_M, self.step) if self.max_step is None else self.max_step

    def conflicts(self) -> Iterator[Problem]:
        if self.max_height < self.min_height:
            yield Problem(Phrase("is under the lowest height", "최소 높이보다 낮습니다"), ("max_height",))
        elif len(self.heights) > MAX_HEIGHTS:
            message = Phrase(
                "gives {count:,} heights, over the limit of {limit}",
                "높이가 {count:,}가지가 되어 한도 {limit}가지를 넘습니다",
                count=len(self.heights),
                limit=MAX_HEIGHTS,
            )
            yield Problem(message, ("step",))
        for key in ("footing_price", "tunnel_price", "pavement_price"):
            if getattr(self, key) and not read_prices(self.price):
                yield Problem(Phrase("needs a price per m² of wall too", "방음벽의 m²당 단가도 필요합니다"), (key,))
        if self.tunnel_lining > self.tunnel_height:
            yield Problem(Phrase("is over the tunnel's height", "방음터널 높이보다 높습니다"), ("tunnel_lining",))
