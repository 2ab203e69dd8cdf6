"""Units of length, as tables, drawings, alignments and grids spell them."""

import re

from engine.words import squeezed

METRES_IN = {"m": 1.0, "mm": 0.001, "cm": 0.01, "dm": 0.1, "km": 1000.0, "ft": 0.3048, "in": 0.0254}  # for --unit

_PREFIXES = {"": "m", "milli": "mm", "centi": "cm", "deci": "dm", "kilo": "km"}
SPELLINGS = {  # the metres in each; in lower case, without spaces
    **METRES_IN,
    **{
        prefix + word: METRES_IN[unit]
        for prefix, unit in _PREFIXES.items()
        for word in ("meter", "meters", "metre", "metres")
    },
    **dict.fromkeys(("foot", "feet", "피트"), METRES_IN["ft"]),
    **dict.fromkeys(("inch", "inches"), METRES_IN["in"]),
    "미터": 1.0,
    "mile": 1609.344,
}

_US_FOOT_M = 1200 / 3937
_US_FOOT = re.compile(r"us(survey)?(ft|foot|feet)|(ft|foot|feet)us")
_SAYS_NO_MORE = re.compile(r"^international|(asl|amsl|above.*)$")


def metres_in(unit: str) -> float | None:
    """Of a unit that a file declares, such as `US survey foot` or `m a.s.l.`; None if it is no unit of length."""
    word = _SAYS_NO_MORE.sub("", squeezed(unit))
    return _US_FOOT_M if _US_FOOT.fullmatch(word) else SPELLINGS.get(word)
