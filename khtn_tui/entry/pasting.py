"""Cells to and from tab-separated text, as a spreadsheet copies it."""

import csv
import io
import re
from collections.abc import Iterable

_LIKE_A_FORMULA = r"(?=\s*[=+@-])(?!-[0-9.]+$)"  # a spreadsheet runs such a cell, unless an apostrophe leads


def copied_text(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([re.sub(f"^{_LIKE_A_FORMULA}", "'", cell) for cell in row] for row in rows)
    return text.getvalue()


def pasted_rows(text: str) -> list[list[str]]:
    """Rows may end in any way, and cells may be quoted."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\n")
    try:
        rows = list(csv.reader(io.StringIO(lines), delimiter="\t", strict=True))
    except csv.Error:  # a stray quote, which is then just text
        rows = [line.split("\t") for line in lines.split("\n")]
    return [[re.sub(f"^'{_LIKE_A_FORMULA}", "", " ".join(cell.splitlines())) for cell in row] or [""] for row in rows]
