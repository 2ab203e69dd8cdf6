"""Noise limits: the named Korean ones, and the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import refuse
from engine.language import Phrase
from engine.model.containers import ByName, as_table, read_each
from engine.model.fields import Field, Flag, Number, Text, unknown

LEVELS = ByName(item=Number(unit="dBA", low=0, high=150))


@dataclass(frozen=True)
class Limit:
    levels: Mapping[str, float]  # dBA by period; other periods are not judged
    name: str = ""
    strict: bool = False  # a level equal to the limit fails
    indoor: bool = False  # judged on the indoor level


NAMED_LIMITS = {
    limit.name: limit
    for limit in (
        Limit({"day": 50.0, "night": 40.0}, "general-ga"),
        Limit({"day": 55.0, "night": 45.0}, "general-na"),
        Limit({"day": 65.0, "night": 55.0}, "general-da"),
        Limit({"day": 70.0, "night": 65.0}, "general-ra"),
        Limit({"day": 65.0, "night": 55.0}, "roadside-ga"),
        Limit({"day": 65.0, "night": 55.0}, "roadside-na"),
        Limit({"day": 70.0, "night": 60.0}, "roadside-da"),
        Limit({"day": 75.0, "night": 70.0}, "roadside-ra"),
        Limit({"day": 68.0, "night": 58.0}, "traffic-residential"),
        Limit({"day": 73.0, "night": 63.0}, "traffic-commercial"),
        Limit({"day": 65.0, "night": 65.0}, "housing-outdoor", strict=True),
        Limit({"day": 45.0, "night": 45.0}, "housing-indoor", indoor=True),
        Limit({"day": 55.0}, "school-indoor", indoor=True),
    )
}

_TERMS: Mapping[str, Field] = {"name": Text(), "strict": Flag(), "indoor": Flag()}


@dataclass(frozen=True)
class LimitField(Field):
    """A name, or levels by period. A name is saved with its numbers, which then win, since laws change."""

    def read(self, raw: object) -> Limit:
        table = {"name": raw} if isinstance(raw, str) else as_table(raw)
        keys = [key for key in _TERMS if key in table]
        terms = dict(zip(keys, read_each((key, _TERMS[key].read, table[key]) for key in keys), strict=True))
        levels = LEVELS.read({key: level for key, level in table.items() if key not in _TERMS})
        if levels:
            return Limit(levels, **terms)
        name = terms.get("name", "")
        if not name:
            raise refuse(Phrase("give a limit's name, or levels by period", "기준 이름이나 시간대별 값이 필요합니다"))
        if name not in NAMED_LIMITS:
            raise refuse(unknown(name, NAMED_LIMITS), name)
        return Limit(**vars(NAMED_LIMITS[name]) | terms)

    def write(self, value: Limit) -> object:
        terms = {key: getattr(value, key) for key in _TERMS if getattr(value, key)}
        return terms | {period: LEVELS.item.write(level) for period, level in value.levels.items()}
