"""What the user chooses for a map."""

from dataclasses import dataclass
from typing import Annotated

from engine.language import Phrase
from engine.model.coordinates import Line, Points, Position
from engine.model.fields import Number
from engine.model.records import Record

SPACING = Number(
    "Spacing",
    "격자 간격",
    unit="m",
    low=0.01,
    high=1e5,
    help=Phrase("Between points. Leave empty for a round one that suits.", "격자점 간격. 비워 두면 자동으로 정합니다."),
)
HEIGHT = Number(
    "Height",
    "높이",
    unit="m",
    low=0,
    high=2000,
    help=Phrase(
        "Above the ground; 1.5 if empty. For a section, how far it reaches above its highest ground.",
        "지면 위 높이. 비워 두면 1.5입니다. 단면 지도에서는 가장 높은 지면에서 지도 상단까지의 높이입니다.",
    ),
)
WITHIN = Number(
    "Within",
    "소음원 주변",
    unit="m",
    low=1,
    high=1e6,
    help=Phrase(
        "Map only this near a road's centre line or a point source. Leave empty for the whole area.",
        "도로 중심선이나 점소음원에서 이 거리 안쪽만 계산합니다. 비워 두면 영역 전체입니다.",
    ),
)
_SECTION = Line(
    "Section",
    "단면",
    item=Position(most=2),
    most=2,
    help=Phrase(
        "Two points in plan, for a vertical map between them. Leave empty for a horizontal map.",
        "수직 단면 지도의 양 끝점. 비워 두면 평면 지도입니다.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class MapOptions(Record):
    spacing: Annotated[float | None, SPACING] = None
    height: Annotated[float | None, HEIGHT] = None
    within: Annotated[float | None, WITHIN] = None
    section: Annotated[Points | None, _SECTION] = None
