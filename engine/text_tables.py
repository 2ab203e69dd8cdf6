"""Rows of cells as aligned text, CSV, or tab-separated text to paste. Users' text stays text in each."""

import csv
import io
import math
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from engine.language import printable

Cell = str | int | float | None  # None and NaN are empty
Rows = Iterable[Sequence[Cell]]


@dataclass(frozen=True)
class Table:
    """For the terminal, the app and the report alike."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    groups: Sequence[str | None] = ()  # by column: those of a group stay together on a narrow page; None is left out
    decimals: Sequence[int | None] = ()  # by column, else 1; None shows an input as it was typed
    alerts: Collection[str] = ()  # words that stand out, such as the verdict "exceeds"

    @property
    def column_decimals(self) -> Sequence[int | None]:
        return self.decimals or [1] * len(self.headers)

    def with_columns(self, kept: Sequence[int]) -> "Table":
        headers, decimals = [self.headers[c] for c in kept], [self.column_decimals[c] for c in kept]
        rows = [[row[c] for c in kept] for row in self.rows]
        return Table(headers, rows, self.title, decimals=decimals, alerts=self.alerts)

    def texts(self) -> list[list[str]]:
        """Users' line breaks are kept."""
        decimals = self.column_decimals
        return [
            [plain_lines(c) if isinstance(c, str) else cell_text(c, d) for c, d in zip(row, decimals, strict=True)]
            for row in self.rows
        ]


def plain_lines(text: str) -> str:
    """Users' text with its line breaks, and no other control character."""
    return "\n".join(map(printable, text.splitlines()))


def text_width(text: str) -> int:
    """In terminal cells: Hangul fills two."""
    if text.isascii():
        return len(text)
    return sum(map(_letter_width, unicodedata.normalize("NFC", text)))


def cell_text(cell: Cell, decimals: int | None = 1) -> str:
    if isinstance(cell, float):
        return format(cell, "z.10g" if decimals is None else f"z.{decimals}f") if math.isfinite(cell) else ""
    return "" if cell is None else printable(str(cell))


def aligned_table(headers: Sequence[str], rows: Rows, decimals: int | None = 1) -> str:
    """Columns that hold numbers are set right, the others left."""
    rows = list(rows)
    numeric = [any(isinstance(row[column], int | float) for row in rows) for column in range(len(headers))]
    lines = [[cell_text(cell, decimals) for cell in row] for row in (headers, *rows)]
    widths = [max(map(text_width, column)) for column in zip(*lines, strict=True)]
    return "\n".join(" ".join(map(_padded, line, widths, numeric)).rstrip() for line in lines)


def delimited_table(headers: Sequence[str], rows: Rows, delimiter: str = ",", decimals: int = 3) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        [_inert(cell) if isinstance(cell, str) else cell_text(cell, decimals) for cell in row]
        for row in (headers, *rows)
    )
    return text.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe leads."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _padded(text: str, width: int, right: bool) -> str:
    gap = " " * (width - text_width(text))
    return gap + text if right else text + gap


def _letter_width(letter: str) -> int:
    return 0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
