"""Values that go together: typing one keeps the others in step."""

from collections.abc import Mapping

from engine.errors import InputError
from engine.language import USUAL_PERIODS
from engine.model.limits import LEGAL_LIMITS, NAMED_LIMITS, LimitField, legal_source
from khtn_tui.entry.arithmetic import parse_number
from khtn_tui.entry.cells import Cell, Options
from khtn_tui.entry.drafts import Draft, Place, value_at, with_value

_Z, _HEIGHT = ("position", 2), ("height",)


def z_or_height(draft: Draft, cell: Cell, given: frozenset[Place]) -> Draft:
    """A spot has its own z or a height above the ground, so typing one clears the other."""
    for typed, other in ((_Z, _HEIGHT), (_HEIGHT, _Z)):
        if cell.place == typed and typed in given and other not in given:
            return with_value(draft, other, None) or {}
    return draft


def one_for_all(draft: Draft, cell: Cell, given: frozenset[Place]) -> Draft:
    """A list of one is written as that one value."""
    values = value_at(draft, cell.place[:-1])
    if isinstance(values, list) and len(values) == 1:
        return with_value(draft, cell.place[:-1], values[0]) or {}
    return draft


def limit_named(draft: Draft, cell: Cell, given: frozenset[Place]) -> Draft:
    """Choosing a named limit brings its numbers, and clearing the name clears them. `65/55` is day and night."""
    name, limit = value_at(draft, cell.place), cell.place[:-1]
    if any(place[:-1] == limit and place != cell.place for place in given):
        return draft
    if name is None or name in NAMED_LIMITS:
        return with_value(draft, limit, name and LimitField().write(NAMED_LIMITS[name])) or {}
    levels = [parse_number(text) for text in str(name).split("/")]
    if None in levels or len(levels) > len(USUAL_PERIODS):
        return with_value(draft, limit, {"name": name}) or {}
    return with_value(draft, limit, dict(zip(USUAL_PERIODS, levels, strict=False))) or {}


def limit_changed(draft: Draft, cell: Cell, given: frozenset[Place]) -> Draft:
    """A named limit whose figures were changed is no longer that limit."""
    limit = value_at(draft, cell.place[:-1])
    if not isinstance(limit, Mapping) or limit.get("name") not in NAMED_LIMITS:
        return draft
    try:
        lawful = len(limit) > 1 and legal_source(LimitField().read(limit))
    except InputError:
        return draft
    return draft if lawful else with_value(draft, (*cell.place[:-1], "name"), None) or {}


LIMIT_NAMES: Options = {name: legal.label for name, legal in LEGAL_LIMITS.items()}
LIMIT_FIGURES = {
    name: "/".join(f"{level:g}" for level in limit.levels.values()) + " dBA" for name, limit in NAMED_LIMITS.items()
}
