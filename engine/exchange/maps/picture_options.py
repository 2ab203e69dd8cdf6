"""What the user may choose about a map's picture. It stands apart so that a map without one starts quickly."""

from dataclasses import dataclass
from typing import Annotated

from engine.language import Phrase
from engine.model.fields import Flag
from engine.model.limits import Limit, LimitField
from engine.model.records import Record

# Of a facade map.
COLOURINGS = {"excess": Phrase("By excess", "초과량으로 채색"), "level": Phrase("By level", "소음도로 채색")}

_CELLS = Flag(
    "Raw cells",
    "격자 그대로",
    help=Phrase(
        "In a picture, each point fills its own square, without smoothing.",
        "그림에서 등음선으로 다듬지 않고 격자점마다 한 칸을 칠합니다.",
    ),
)
_LIMIT = LimitField(
    "Limit's contour",
    "기준 등음선",
    unit="dBA",
    help=Phrase(
        "The limit whose contour a picture shows. Leave empty for those of the receivers.",
        "그림에 등음선을 그릴 기준. 비워 두면 수음점의 기준입니다.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class PictureOptions(Record):
    cells: Annotated[bool, _CELLS] = False
    limit: Annotated[Limit | None, _LIMIT] = None
