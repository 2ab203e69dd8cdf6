"""Labels and turns of phrase that many tables, reports and screens share."""

import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

from engine.language import Phrase, printable, say

NAME = Phrase("Name", "이름")
ROAD = Phrase("Road", "도로")
METHOD = Phrase("Method", "예측식")
ITEM = Phrase("Item", "항목")
RECEIVER = Phrase("Receiver", "수음점")
PERIOD = Phrase("Period", "시간대")
LEVEL = Phrase("Level", "소음도")
INDOOR = Phrase("Indoor", "실내")
LIMIT = Phrase("Limit", "기준")
EXCESS = Phrase("Excess", "초과량")
VERDICT = Phrase("Verdict", "판정")
UNASSESSED_TITLE = Phrase("Not assessed", "미평가")
GAIN = Phrase("Gain", "저감량")
BEFORE = Phrase("Before", "대책 전")
AFTER = Phrase("After", "대책 후")
BUILDING = Phrase("Building", "건물")
FLOOR = Phrase("Floor", "층")

COMPASS = {  # anticlockwise from the x axis
    "east": Phrase("east", "동"),
    "north-east": Phrase("north-east", "북동"),
    "north": Phrase("north", "북"),
    "north-west": Phrase("north-west", "북서"),
    "west": Phrase("west", "서"),
    "south-west": Phrase("south-west", "남서"),
    "south": Phrase("south", "남"),
    "south-east": Phrase("south-east", "남동"),
}

NAMES_LISTED = 5
_LONGEST_NAME = 60  # letters


def wrote(path: object) -> str:
    return say("Wrote {file}", "{file} 파일을 저장했습니다", file=path)


def few(names: Iterable[str], most: int = 8) -> str:
    """The first few distinct names, with dots for the rest. It has no words, so it suits a `Phrase`."""
    distinct = list(dict.fromkeys(names))
    short = (name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..." for name in distinct[:most])
    return ", ".join(short) + ", ..." * (len(distinct) > most)


def some_names(names: Sequence[str]) -> str:
    """For a sentence that has no count of its own: the first few, and how many more."""
    listed, more = printable(", ".join(names[:NAMES_LISTED])), len(names) - NAMES_LISTED
    return say("{listed} and {more:,} more", "{listed} 외 {more:,}개", listed=listed, more=more) if more > 0 else listed


def squeezed(text: str) -> str:
    """Letters and digits only, in lower case: the form in which typed words are matched."""
    return re.sub(r"[\W_]", "", normalize("NFKC", text).lower())
