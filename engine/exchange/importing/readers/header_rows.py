"""Finding a table's header among the titles above it.

Each of the first rows is tried as the header's last row, alone and with one or two rows above it as the names of groups
of columns. The choice that names the most fields wins; of equals, the first and tallest.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from engine.exchange.importing.columns.columns import cell_words, chosen_columns
from engine.exchange.importing.columns.headers import (
    direction_and_rest,
    field_of,
    lane_and_rest,
    quantity_of,
    recognise,
)
from engine.exchange.importing.columns.numbers import ALL_UNITS, is_number
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.exchange.importing.features import Job
from engine.exchange.importing.readers.sheets import HEADER_ROWS, filled_cells
from engine.exchange.importing.traffic.count_layouts import hour_columns
from engine.words import squeezed

_FEWEST_BANDS = 6


def find_header(rows: Sequence[Sequence[Any]], job: Job) -> tuple[int, int, int, list[str]]:
    """How many fields the header names, how many rows stand above it, the number of its last row, and its texts."""
    chosen = {squeezed(word) for word in chosen_columns(job).values() if word and not word.isdigit()}
    texts = [[cell_words(cell) for cell in row] for row in rows[:HEADER_ROWS]]
    best: tuple[int, int, int, list[str]] = (0, 0, 0, [])
    for last, row in enumerate(texts):
        if job.kind == "traffic" and best[0] < 3 and (hours := hour_columns(row)):
            above = texts[last - 1] if last and len(set(filled_cells(texts[last - 1]))) > 1 else []
            return len(hours), last, last + 1, [own or upper for own, upper in zip_longest(row, above, fillvalue="")]
        if sum(cell[-1:].isdigit() and is_number(cell) for cell in row) > len(filled_cells(row)) / 2 and not _has_bands(
            row, job
        ):
            continue
        for first in range(last, max(last - 3, -1), -1):
            if len(set(filled_cells(texts[first]))) < (1 if first == last else 2) and not _is_group(texts[first]):
                break
            headers = _stacked(texts[first : last + 1], job.kind)
            fields = {found[0] for header in headers if (found := recognise(header, job.kind))}
            score = len(fields) + len(chosen.intersection(map(squeezed, headers)))
            known = [header for header in headers if recognise(header, job.kind)]
            score += len({split(header)[0] for header in known for split in (direction_and_rest, lane_and_rest)} - {""})
            is_taller = best[2] == last + 1 and _reaches_down(texts[first], row)
            was_title = len(set(filled_cells(best[3]))) == 1 < len(set(filled_cells(headers)))
            if score > best[0] or (score == best[0] and (is_taller or was_title)):
                best = score, first, last + 1, headers
    return best


def _reaches_down(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether some header stands in both rows, or in the upper one alone, as in a header of several rows."""
    return any(text and below in (text, "") for text, below in zip(upper, lower, strict=False))


def _has_bands(row: Sequence[str], job: Job) -> bool:
    keys = {field_of(cell, job.kind) for cell in row} if job.kind == "point_sources" else set()
    return sum(key.startswith("band.") for key in keys) >= _FEWEST_BANDS and "band.1000" in keys


def _is_group(row: Sequence[str]) -> bool:
    """A lone text is a title if it stands first, and else names a group of columns."""
    return bool(filled_cells(row)) and not row[0]


def _stacked(rows: Sequence[Sequence[str]], kind: str) -> list[str]:
    """Each column's header, joined with the group names above it where that makes a known one."""
    headers: list[str] = []
    groups = [""] * (len(rows) - 1)
    for *above, own in zip_longest(*rows, fillvalue=""):
        for level, text in enumerate(above):
            if text:
                groups[level:] = [text, *[""] * (len(groups) - level - 1)]
        parts = list(dict.fromkeys(filled_cells([*groups, own] if own else above)))
        joined = [" ".join(parts[start:]) for start in range(len(parts))]
        if len(parts) > 1 and own.strip("()[] ").lower() in ALL_UNITS:
            joined = [f"{' '.join(parts[start:-1])} ({own.strip('()[] ')})" for start in range(len(parts) - 1)]
        known = next((start for start, header in enumerate(joined) if recognise(header, kind)), None)
        if known is None:
            headers.append(joined[-1] if joined else "")
        else:
            headers.append(_with_groups(joined[known], parts[:known], above, kind))
    return headers


def _with_groups(header: str, groups: Sequence[str], above: Sequence[str], kind: str) -> str:
    """Add in brackets what a group's name says of the numbers, such as their unit, so that it is not lost."""
    quantity = quantity_of(field_of(header, kind), kind)
    for group in groups if quantity else ():
        words = qualifiers(group, quantity)
        if words.said or (words.rest and group in above and quantity != "place"):
            items = re.split(r"(?<![dD][bB])[(\[]|(?<![bB]\(\w)[)\]]", group)
            header += f" ({', '.join(filter(None, map(str.strip, items)))})"
    return header
