"""Which field a column's header names.

A field is a key of the kind's record, a part of its geometry, `measured.PERIOD` and the like, `count.N` for a counted
class, or `traffic.PERIOD.CLASS.QUANTITY`, in which what the header leaves open is empty.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import combinations
from unicodedata import normalize

from engine.exchange.importing.columns import vocabulary
from engine.exchange.importing.columns.numbers import ALL_UNITS
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.model.containers import ByName, OneOrMany
from engine.model.coordinates import ELEVATION
from engine.model.fields import Field, Number
from engine.model.limits import LEVELS, LimitField
from engine.model.project import OBJECT_FIELDS, POINT_KINDS
from engine.model.sources import VEHICLE_CLASSES, Stream
from engine.words import squeezed

SHAPEFILE_NAME_LENGTH = 10
OWN_GEOMETRY = ("position", "points", "outline", "holes")

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_MOST_BRACKETS = 5  # that are tried as a part of the field's name
_LEAST_SURE = 99  # a rank
_BAND = re.compile(r"(?:lw[az]?|pwl|power|hz|f)?[ _]*(\d[\d.,]{0,6}) ?(k)? ?(?:hz)?")
_UNIT_AT_END = re.compile(r"[ _,/](m|mm|cm|km|ft|km/h|kmh|veh/h|dba?)$|(%)$")
_COUNTED_CLASS = re.compile(
    r"(?:tra|제|차종)?0?(\d\d?)종(?:교통량|차량)?|(?:class|type|차종)0?(\d\d?)|(?:tra)?(?:미분류|unclassified)"
)
_QUANTITIES: dict[str, Field] = {key: attribute.field for key, attribute in Stream.attributes().items()} | {
    "share": Number(unit="%", low=0, high=100)
}
_QUANTITY_OF = {
    **dict.fromkeys(("x", "y", "east", "north", "x1", "y1", "x2", "y2", "longitude", "latitude"), "place"),
    **{"height": "height", "ground_z": "elevation", "hour": "hour"},
    **{"limit": "level", "measured": "level", "power": "power", "band": "power"},
}


@lru_cache(maxsize=4096)
def unit_of(header: str) -> str:
    return _without_unit(header)[1]


@lru_cache(maxsize=4096)
def recognise(header: str, kind: str, is_table: bool = True) -> tuple[str, int] | None:
    """The field, and the rank of this word for it: lower is surer."""
    found = _reading(header, kind, is_table)
    return found and found[:2]


def remarks_of(header: str, kind: str) -> str:
    """What a header's brackets hold beside the field's name and a known unit."""
    return (_reading(header, kind, True) or ("", 0, ""))[2]


def by_datum(key: str, words: str, kind: str) -> str:
    """A height that is said to be above the sea is an elevation, and the other way round."""
    elevation = "top" if kind in ("barriers", "buildings") else "z" if kind in POINT_KINDS else ""
    if not elevation or key not in ("height", elevation):
        return key
    said = qualifiers(words, "height").said
    return elevation if "elevation" in said else "height" if "above_ground" in said else key


@lru_cache(maxsize=4096)
def quantity_of(key: str, kind: str) -> str:
    """What a field's numbers measure, as `qualifiers` knows them; nothing for a field without numbers."""
    head, field = key.split(".")[0], field_named(key, kind)
    if head in ("traffic", "count"):
        return "flow" if head == "count" else key.rpartition(".")[2]
    if field is ELEVATION:
        return "elevation"
    named = _QUANTITY_OF.get(head, "")
    return named or ("" if not isinstance(field, Number) else "length" if field.unit == "m" else "number")


def field_of(header: str, kind: str, is_table: bool = True) -> str:
    return (recognise(header, kind, is_table) or ("",))[0]


@lru_cache(maxsize=4096)
def field_named(key: str, kind: str, is_table: bool = True) -> Field | None:
    head, *rest = key.split(".")
    if head == "traffic" and len(rest) == 3 and kind in ("roads", "traffic"):
        named = vocabulary.CLASS_WORDS if is_table else ()  # a map's field `bus` says whether buses may pass
        return _QUANTITIES.get(rest[2]) if rest[1] in ("", "all", *VEHICLE_CLASSES, *named) else None
    if head == "count" and len(rest) == 1 and kind == "traffic":
        return _QUANTITIES["flow"] if re.fullmatch(r"\d\d?|other", rest[0], re.ASCII) else None
    if head == "band" and kind == "point_sources":
        return Number(unit="dBA", low=-100, high=200) if ".".join(rest) in vocabulary.THIRDS_HZ else None
    field = fields_of(kind, is_table).get(head)
    if not rest:
        return field
    if isinstance(field, LimitField):
        return LEVELS.item if len(rest) == 1 else None
    periods = field.many if isinstance(field, OneOrMany) else field
    return periods.item if isinstance(periods, ByName) and len(rest) == 1 else None


@cache
def fields_of(kind: str, is_table: bool = True) -> Mapping[str, Field]:
    if kind == "traffic":
        return vocabulary.TRAFFIC_FIELDS
    attributes = OBJECT_FIELDS[kind].record.attributes()
    own = {key: attribute.field for key, attribute in attributes.items() if key not in (*OWN_GEOMETRY, "traffic")}
    extra = vocabulary.EXTRA_FIELDS[""] | vocabulary.EXTRA_FIELDS.get(kind, {})
    return own | extra | (vocabulary.GEOMETRY_FIELDS if is_table else {})


def is_vehicle_count(key: str) -> bool:
    return key.startswith("count.") or key.endswith(".flow")


def direction_and_rest(header: str) -> tuple[str, str]:
    """Of a header such as `상행 1종` or `1종(상행)`, in a count that has its directions side by side."""
    words = vocabulary.DIRECTION_WORDS
    if first := re.fullmatch(rf"({words})[ _:-]*(.+)", header, re.IGNORECASE):
        return first[1], first[2]
    later = re.search(rf" ?\(({words})\)|[ _]({words})$", header[:300], re.IGNORECASE)
    return (later[1] or later[2], header.replace(later[0], "")) if later else ("", header)


def lane_and_rest(header: str) -> tuple[str, str]:
    """Of a header such as `1차로 소형` or `lane 2 heavy`, in a count that has its lanes side by side."""
    found = re.fullmatch(r"(\d ?차[로선]|lane ?\d)[ _:-]+(.+)", header, re.IGNORECASE)
    return (found[1], found[2]) if found else ("", header)


def meaning(word: str, words: Mapping[str, Iterable[str]]) -> str | None:
    word = squeezed(word)
    return next((key for key, spellings in words.items() if word in spellings), None)


@cache
def _words_for(kind: str, is_table: bool) -> dict[str, tuple[str, int]]:
    words: dict[str, tuple[str, int]] = {}
    for key, field in fields_of(kind, is_table).items():
        own = (key, key[:SHAPEFILE_NAME_LENGTH], field.en, field.ko)
        others = (*vocabulary.KIND_ALIASES.get(kind, {}).get(key, ()), *vocabulary.ALIASES.get(key, ()))
        for rank, word in enumerate(filter(None, map(squeezed, (*own, *others)))):
            words.setdefault(word, (key, rank))
    return words


@lru_cache(maxsize=4096)
def _reading(header: str, kind: str, is_table: bool) -> tuple[str, int, str] | None:
    """The field that a header names, the rank of its word for that field, and the remarks that it adds."""
    if len(header) > 300:
        return None
    found = _read_as_written(header, kind, is_table) or _read_with_remark(header, kind, is_table)
    if found and is_vehicle_count(found[0]):  # `day` is a period's name too, but in `vehicles/day` it is a unit
        said = qualifiers(header, "flow").said
        if "daily" in said and "hourly" not in said:
            return found[0], found[1], f"{found[2]} ; {said['daily']}"
    return found


def _read_with_remark(header: str, kind: str, is_table: bool) -> tuple[str, int, str] | None:
    """A remark may lack its brackets, as in `height above ground`. Then all of it must be understood."""
    text, unit = _without_unit(header)
    for gap in reversed(list(re.finditer(r"[ _]+|(?=/)", text.partition("(")[0]))[:_MOST_BRACKETS]):
        remark = re.sub(r"[()\[\]_]", " ", text[gap.end() :]).strip()
        found = _read_as_written(f"{text[: gap.start()]} ({remark}) ({unit})", kind, is_table) if remark else None
        if found and (quantity := quantity_of(found[0], kind)):
            words = qualifiers(remark, quantity)
            if not words.rest and (words.said or "leq" in remark):
                return found[0], _LEAST_SURE, found[2]
    return None


def _read_as_written(header: str, kind: str, is_table: bool) -> tuple[str, int, str] | None:
    """As many brackets as can be are taken for a part of the field's name; the others are remarks."""
    if "." in header and all(header.split(".")) and field_named(header, kind, is_table):
        return header, 0, ""
    for part, rest in (direction_and_rest(header), lane_and_rest(header)) if kind == "traffic" else ():
        found = _reading(rest, kind, True) if part else None
        if found and found[0].startswith(("count.", "traffic.")):
            return found
    text, unit = _without_unit(header)
    brackets, bare = _BRACKETS.findall(text), _BRACKETS.sub(" ", text)
    if kind == "point_sources" and (band := _band(bare)):
        return band, 1, " ; ".join(brackets)
    plain = _named(squeezed(bare), unit, kind, is_table)
    if plain and (key := by_datum(plain[0], " ; ".join([*brackets, unit]), kind)) != plain[0]:
        return key, plain[1], " ; ".join(brackets)
    for count in range(min(len(brackets), _MOST_BRACKETS), 0, -1):
        for kept in combinations(brackets[:_MOST_BRACKETS], count):
            name = "".join(part for n, part in enumerate(_BRACKETS.split(text)) if n % 2 == 0 or part in kept)
            if found_with := _named(squeezed(name), unit, kind, is_table):
                return *found_with, " ; ".join(bracket for bracket in brackets if bracket not in kept)
    return plain and (*plain, " ; ".join(brackets))


def _named(word: str, unit: str, kind: str, is_table: bool) -> tuple[str, int] | None:
    if found := _words_for(kind, is_table).get(word):
        return found
    key = _by_period(word, kind) or _counted_class(word, kind) or _traffic(word, unit, kind)
    return (key, 1) if key and field_named(key, kind, is_table) else None


def _band(text: str) -> str:
    match = _BAND.fullmatch(text.strip())
    if not match or match[1].count(".") > 1:
        return ""
    hertz = f"{float(match[1].replace(',', '')) * (1000 if match[2] else 1):g}"
    return f"band.{hertz}" * (hertz in vocabulary.THIRDS_HZ)


def _without_unit(header: str) -> tuple[str, str]:
    """The header in lower case without its known unit, and that unit. `(a, b)` becomes `(a)(b)`."""
    text = normalize("NFKC", header).lower().strip()
    text = re.sub(r"^([^(\[]*)db ?\((\w{1,3})\)", r"\1(db\2)", text)
    text = re.sub(r"db ?\((\w{1,3})\)", r"db\1", text)
    text = re.sub(r"[ _]((?:대|veh)/[^\s()\[\]]+|el\.m)$", r"(\1)", text) if "(" not in text else text
    text = _BRACKETS.sub(lambda bracket: re.sub(r"[,;](?!\d{3})", ")(", bracket[0]), text)
    for bracket in _BRACKETS.finditer(text):
        if (unit := re.sub(r"^(단위|unit):?| ", "", bracket[1])) in ALL_UNITS:
            return text.replace(bracket[0], " "), unit
    ending = _UNIT_AT_END.search(text)
    return (text[: ending.start()], ending[1] or ending[2]) if ending else (text, "")


def _taken(word: str, words: Mapping[str, Iterable[str]]) -> tuple[str, str]:
    """The key of the first of `words` that stands in `word`, and what is left of it."""
    for key, spellings in words.items():
        for spelling in spellings:
            if spelling in word:
                return key, word.replace(spelling, "", 1)
    return "", word


def _by_period(word: str, kind: str) -> str | None:
    period, rest = _taken(word, vocabulary.PERIOD_WORDS)
    if not period and word[:-1] in ("measured", "power"):  # as our shapefiles have them
        period, rest = vocabulary.PERIOD_LETTERS.get(word[-1], ""), word[:-1]
    found = _words_for(kind, False).get(rest)
    return f"{found[0]}.{period}" if period and found and field_named(f"{found[0]}.{period}", kind) else None


def _counted_class(word: str, kind: str) -> str | None:
    match = _COUNTED_CLASS.fullmatch(word) if kind == "traffic" else None
    return match and f"count.{int(match[1] or match[2]) if match.lastindex else 'other'}"


def _traffic(word: str, unit: str, kind: str) -> str | None:
    if kind not in ("roads", "traffic"):
        return None
    period, rest = _taken(word, vocabulary.PERIOD_WORDS)
    quantity, rest = _taken(rest, vocabulary.QUANTITY_WORDS)
    vehicles, rest = _taken(rest, vocabulary.CLASS_WORDS)
    if vehicles and not period and rest in vocabulary.PERIOD_LETTERS:
        period, rest = vocabulary.PERIOD_LETTERS[rest], ""
    rest = rest.removeprefix("량").removesuffix("비" * (unit == "%"))  # 대형차량, 중차량비(%)
    if rest not in ("", "traffic", "교통량") or not (quantity or vehicles or unit in ("veh/h", "대/시", "대/h")):
        return None
    quantity = quantity or {"%": "share", "km/h": "speed"}.get(unit, "flow")
    if quantity == "share" and vehicles not in ("heavy", "large"):
        return None
    return f"traffic.{period}.{'heavy' if quantity == 'share' else vehicles}.{quantity}"
