"""Warnings of one sort as one, so that a town does not bury one warning under five hundred of another."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.errors import Problem
from engine.language import Phrase
from engine.words import NAMES_LISTED, few

_FEWEST_GROUPED = 3


def summarised(warnings: Iterable[Problem]) -> tuple[Problem, ...]:
    """In the order in which each sort first comes."""
    sorts: dict[object, list[Problem]] = {}
    for place, warning in enumerate(warnings):
        words = tuple(value for _, value in warning.message.values if isinstance(value, Phrase))
        sort = warning.file, warning.kind, warning.field[:1], warning.message.en, words
        sorts.setdefault(sort if warning.name and not warning.members else place, []).append(warning)
    kept = []
    for alike in sorts.values():
        several = len(alike) >= _FEWEST_GROUPED and len({warning.name for warning in alike}) > 1
        kept += [as_one(alike)] if several else alike
    return tuple(kept)


def as_one(alike: Sequence[Problem]) -> Problem:
    """With a count of the objects and a few names. Where their figures differ, the first speaks for all."""
    first, names = alike[0], list(dict.fromkeys(warning.name for warning in alike))
    if len(alike) == 1:
        return first
    values = {"message": first.message, "count": len(names), "names": few(names, NAMES_LISTED)}
    if any(warning.message != first.message for warning in alike):
        message = Phrase("{message} ({count:,} alike: {names})", "{message} (같은 경고 {count:,}개: {names})", **values)
        return replace(first, message=message, members=tuple(alike))
    message = Phrase("{message} ({count:,}: {names})", "{message} ({count:,}개: {names})", **values)
    field = first.field if all(warning.field == first.field for warning in alike) else first.field[:1]
    return replace(first, message=message, name="", field=field, members=tuple(alike))


def one_by_one(warnings: Iterable[Problem]) -> list[Problem]:
    return [replace(each, file=warning.file) for warning in warnings for each in warning.members or (warning,)]
