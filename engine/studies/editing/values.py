"""An object's values by name: its own fields, such as `traffic.day.light.flow`, and those worked out from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from engine.errors import refuse
from engine.language import Phrase, current_language, period_name
from engine.model.containers import ByName, ListOf, OneOrMany
from engine.model.coordinates import Points, plan_length
from engine.model.fields import Field, Flag, Number, Text, plain_number, unknown
from engine.model.key_words import field_words
from engine.model.limits import LEVELS, Limit, LimitField
from engine.model.objects import SiteObject
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.records import Nested, Record
from engine.studies.editing.traffic import TRAFFIC_FIGURES, traffic_figure
from engine.words import squeezed

Place = tuple[str | int, ...]  # keys and list indices, outermost first

DISTANCE = "distance"  # from the place searched near

_FIGURE_LABELS = {
    DISTANCE: Phrase("distance", "거리"),
    "area": Phrase("area", "면적"),
    "length": Phrase("length", "연장"),
    "total_width": Phrase("total_width", "도로 전폭"),
    "roof_height": Phrase("roof_height", "건물 높이"),
    "flow": Phrase("flow", "교통량"),
    "two_way_flow": Phrase("two_way_flow", "양방향 교통량"),
    "heavy": Phrase("heavy", "대형차 비율"),
    "speed": Phrase("speed", "속도"),
}
_LIMIT_TERMS: dict[str, Field] = {"name": Text(), "strict": Flag(), "indoor": Flag()}


@dataclass(frozen=True)
class Quantity:
    key: str  # in its one spelling
    field: Field
    of: Callable[[Any], object]

    @property
    def is_number(self) -> bool:
        return isinstance(self.field.many.item if isinstance(self.field, OneOrMany) else self.field, Number)


def quantity(project: Project, kind: str, path: str) -> Quantity:
    """Raises InputError for a name that this kind does not have."""
    record, (first, _, period) = OBJECT_FIELDS[kind].record, path.strip().partition(".")
    if worked_out := _worked_out(record).get(path.strip().casefold()):
        return Quantity(path.strip().casefold(), Number(), worked_out)
    if kind == "roads" and first in TRAFFIC_FIGURES:
        period = period or ("day" if "day" in project.periods else project.periods[0])
        if period not in (*project.periods, "day", "night"):
            raise refuse(unknown(period, project.periods), path)
        return Quantity(f"{first}.{period}", Number(), lambda road: traffic_figure(road, first, period))
    place, fields = locate(record, path)
    key = ".".join(step if isinstance(step, str) else str(step + 1) for step in place)
    return Quantity(key, fields[-1], lambda one: _value_at(one, place, fields[-1]))


def quantity_words(kind: str, key: str) -> str:
    """A quantity's title in the present language. In English it is the key, as it is typed."""
    if current_language() == "en":
        return key
    name, _, period = key.partition(".")
    if name in _FIGURE_LABELS:
        return f"{period_name(period)} {_FIGURE_LABELS[name]}" if period else str(_FIGURE_LABELS[name])
    return field_words(kind, key.split(".")) or key


def locate(record: type[SiteObject], path: str) -> tuple[Place, list[Field]]:
    """Where a field lies in the object's table, and the description of each step there. Lists count from one."""
    first, *rest = path.strip().split(".")
    attributes = record.attributes()
    labels = {squeezed(word): key for key, one in attributes.items() for word in (one.field.en, one.field.ko)}
    key = first if first in attributes else (labels | {squeezed(key): key for key in attributes}).get(squeezed(first))
    if key is None and first in _worked_out(record):
        raise refuse(Phrase("follows from other fields", "다른 항목에서 계산되는 값입니다"), path)
    if key is None:
        others = [*_worked_out(record), *(TRAFFIC_FIGURES if "traffic" in attributes else ())]
        raise refuse(unknown(first, [*attributes, *others]), path)
    place: list[str | int] = [key]
    fields = [attributes[key].field]
    for word in rest:
        step, field = _step_into(fields[-1], word, path)
        place.append(step)
        fields.append(field)
    return tuple(place), fields


def _step_into(field: Field, word: str, path: str) -> tuple[str | int, Field]:
    match field:
        case OneOrMany():
            return _step_into(field.many, word, path)
        case Nested() if word in field.record.attributes():
            return word, field.record.attributes()[word].field
        case Nested():
            raise refuse(unknown(word, field.record.attributes()), path)
        case ByName() if field.keys is not None and word not in field.keys:
            raise refuse(unknown(word, field.keys), path)
        case ByName() if word and "*" not in word:
            return word, field.item
        case LimitField() if word:
            return word, _LIMIT_TERMS.get(word, LEVELS.item)
        case ListOf() if word.isdecimal() and 1 <= int(word[:9]) <= field.most:
            return int(word[:9]) - 1, field.item
    raise refuse(Phrase("has no part {word}", "{word} 항목이 없습니다", word=repr(word)), path)


def _value_at(node: Any, place: Place, field: Field) -> object:
    for step in place:
        if isinstance(node, Limit):
            node = getattr(node, str(step)) if step in _LIMIT_TERMS else node.levels.get(str(step))
        elif isinstance(node, Record):
            node = getattr(node, str(step))
        elif isinstance(node, Mapping):
            node = node.get(step)
        elif isinstance(node, tuple) and isinstance(step, int):
            node = node[step] if step < len(node) else None
    if isinstance(node, Limit):
        return node.name or "/".join(str(plain_number(level)) for level in node.levels.values())
    return None if node is None or node == {} else field.write(node)


def _worked_out(record: type[SiteObject]) -> dict[str, Callable[[Any], object]]:
    """x and y are the middle of an object's extent."""
    found: dict[str, Callable[[Any], object]] = {"x": lambda one: _middle(one, 0), "y": lambda one: _middle(one, 1)}
    keys = record.attributes()
    if record.shape == "area":
        found["area"] = lambda one: round(_area(one.outline) - sum(map(_area, one.holes)), 1)
    else:
        found["z"] = lambda one: _middle(one, 2)
    if "points" in keys:
        found["length"] = lambda one: round(plan_length(one.points), 1)
    if "lanes" in keys:
        found["total_width"] = lambda road: round(2 * road.half_width, 3)
    if "floors" in keys:
        found["roof_height"] = lambda building: round(building.roof_height, 3)
    return found


def _middle(one: SiteObject, axis: int) -> float | None:
    values = [point[axis] for point in one.own_points if axis < len(point)]
    return round((min(values) + max(values)) / 2, 3) if values else None


def _area(ring: Points) -> float:
    x0, y0 = ring[0]
    legs = zip(ring, (*ring[1:], ring[0]), strict=True)
    return abs(sum((a[0] - x0) * (b[1] - y0) - (b[0] - x0) * (a[1] - y0) for a, b in legs)) / 2
