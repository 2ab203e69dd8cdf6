"""A draft is a record as plain TOML values, right or wrong. Changing one makes a new one."""

from collections.abc import Mapping
from typing import Any

from engine.errors import Problem

Draft = Mapping[str, Any]
Place = tuple[str | int, ...]  # keys and list indices, outermost first

_TABLE = (dict, Mapping)  # the first is far quicker to recognise, which tells in a large paste


def value_at(node: Any, place: Place) -> Any:
    """None where there is nothing. A lone value counts as a list of one."""
    for step in place:
        if isinstance(node, _TABLE):
            node = node.get(step)
        elif isinstance(step, int):
            items = _as_list(node)
            node = items[step] if step < len(items) else None
        else:
            return None
    return node


def with_value(node: Any, place: Place, value: object, *, close_gap: bool = False) -> Any:
    """`node` with `value` at `place`. None clears it, and whatever is then left empty.

    A value cleared from a list leaves a gap, unless `close_gap`; an emptied row of a list always closes.
    """
    if not place:
        return value
    step, rest = place[0], place[1:]
    child = with_value(value_at(node, (step,)), rest, value, close_gap=close_gap)
    if isinstance(step, str):
        table = {**(node if isinstance(node, _TABLE) else {}), step: child}
        if child is None:
            del table[step]
        return table or None
    items = _as_list(node)
    if child is None and (rest or close_gap):
        del items[step : step + 1]
    else:
        items += [None] * (step + 1 - len(items))
        items[step] = child
    while items and items[-1] is None:
        items.pop()
    return items or None


def place_of(problem: Problem) -> Place:
    """Problems count list entries from one, as `[1]`."""
    return tuple(
        int(key[1:-1]) - 1 if key[:1] + key[-1:] == "[]" and key[1:-1].isdecimal() else key for key in problem.field
    )


def _as_list(node: object) -> list[Any]:
    if isinstance(node, list | tuple):
        return list(node)
    return [] if node is None or isinstance(node, Mapping) else [node]
