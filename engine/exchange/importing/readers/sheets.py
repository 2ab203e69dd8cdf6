"""Grids of cells, and text tables as such."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from engine.errors import InputError, refuse
from engine.exchange.importing import limits
from engine.exchange.importing.columns.columns import is_empty
from engine.exchange.importing.features import Job, row_place
from engine.exchange.importing.readers.local_files import LocalFile
from engine.files import decode
from engine.language import Phrase

HEADER_ROWS = 60  # the header is sought among these

_SEPARATORS = "\t;|,"  # a comma last, as it also stands inside numbers
_SPACED_NUMBERS = re.compile(r"\d +-?[\d.]+ +-?\d")  # as survey instruments and elevation models write points

CellIndex = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True)
class Grid:
    name: str
    rows: list[list[Any]]  # from row 1 on
    separator: str = ""
    hidden: bool = False
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    notes: list[str] = field(default_factory=list)  # the comments on its cells that state a unit
    doubts: dict[CellIndex, Phrase] = field(default_factory=dict)
    unseen: dict[Phrase, list[str]] = field(default_factory=dict)  # places that Excel hides, by warning


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def filled_cells(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if not is_empty(cell)]


def text_of(file: LocalFile, job: Job) -> str:
    content = file.content(limits.TABLE_MB)
    try:
        text, encoding = decode(content, job.options.encoding)
    except InputError as error:
        why = error.problems[0].message
        raise refuse(Phrase("{why}, or name its --encoding", "{why}. 또는 --encoding을 지정하세요", why=why)) from None
    name = encoding.upper().removesuffix("-SIG")
    job.findings.read.append(Phrase("text in {encoding}", "{encoding} 텍스트", encoding=name))
    return re.sub(r"\r\n?", "\n", text)


def likely_separators(text: str) -> list[str]:
    """The one that cuts the first lines most evenly comes first."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return [separator for separator in _SEPARATORS if separator == declared[1]] or [","]

    def evenness(separator: str) -> int:
        widths = Counter(len(row) for row in first_rows(text, separator) if len(row) > 1)
        return max(widths.values(), default=0)

    if not any(map(evenness, _SEPARATORS)) and _SPACED_NUMBERS.search(text[:10_000]):
        return [" "]
    return sorted(_SEPARATORS, key=evenness, reverse=True)


def first_rows(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):  # the whole reading reports it, if this separator is the right one
        rows.extend(islice(_cut(text[:100_000], separator), HEADER_ROWS))
    return [row[: limits.COLUMNS.most] for row in rows]


def text_grid(name: str, text: str, separator: str) -> Grid:
    limits.ROWS.check(text.count("\n"))
    limits.CELLS.check(text.count(separator))
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a cell may hold a long line as WKT
    rows: list[list[str]] = []
    try:
        rows.extend(_cut(re.sub(r'" +(?=[,;\t|\n]|$)', '"', text), separator, strict=True))
    except csv.Error:
        message = Phrase("has a quotation mark that is not closed rightly", "따옴표가 올바르게 닫히지 않았습니다")
        raise refuse(message, row_place(len(rows) + 1)) from None
    limits.COLUMNS.check(max(map(len, rows), default=0))
    return Grid(name, rows, separator)


def _cut(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
