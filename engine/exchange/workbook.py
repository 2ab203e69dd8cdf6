"""XLSX sheets in which numbers are numbers and users' text stays text."""

import io
import math
import re
from collections.abc import Container, Mapping, Sequence
from itertools import count
from numbers import Integral, Real
from typing import Any

from engine.errors import refuse, require
from engine.files import FilePath, write_atomically
from engine.language import Phrase, printable
from engine.text_tables import Cell, Rows, cell_text, text_width

Sheet = tuple[Sequence[str], Rows]  # headers, rows

MAX_SHEET_ROWS = 1_048_575  # Excel's, less the header
_LONGEST_TITLE = 31
_ROWS_MEASURED = 500  # for the column widths
_WIDEST_COLUMN = 60


def write_workbook(path: FilePath, sheets: Mapping[str, Sheet], decimals: int | None = 1) -> None:
    """Write a sheet for each title, atomically. Floats are stored whole; `decimals` sets how many Excel shows."""
    require("report", "openpyxl")
    from openpyxl import Workbook

    filled = {title: (headers, list(rows)) for title, (headers, rows) in sheets.items()}
    if any(len(rows) > MAX_SHEET_ROWS for _, rows in filled.values()):
        message = Phrase(
            "a sheet holds at most {limit:,} rows; write CSV instead",
            "시트에는 {limit:,}행까지만 들어갑니다. CSV로 저장하세요",
            limit=MAX_SHEET_ROWS,
        )
        raise refuse(message, file=str(path))
    workbook = Workbook(write_only=True)
    number_format = "General" if decimals is None else f"{0:.{decimals}f}"
    for title, (headers, rows) in filled.items():
        sheet = workbook.create_sheet(_free_title(title, {name.lower() for name in workbook.sheetnames}))
        _fill(sheet, headers, rows, number_format)
    content = io.BytesIO()
    workbook.save(content)
    write_atomically(path, content.getvalue())


def _fill(sheet: Any, headers: Sequence[str], rows: list[Sequence[Cell]], number_format: str) -> None:
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    for column, header in enumerate(headers):
        texts = [header, *(cell_text(row[column], 3) for row in rows[:_ROWS_MEASURED] if column < len(row))]
        width = min(max(map(text_width, texts)) + 2, _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column + 1)].width = width
    sheet.freeze_panes = "A2"
    heads = [_cell(sheet, header, number_format) for header in headers]
    for head in heads:
        head.font, head.fill = Font(bold=True), PatternFill("solid", start_color="E7ECF2")
    sheet.append(heads)
    for row in rows:
        sheet.append([_cell(sheet, value, number_format) for value in row])


def _cell(sheet: Any, value: object, number_format: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value is None or isinstance(value, Integral):
        return value
    if isinstance(value, Real):
        cell = WriteOnlyCell(sheet, float(value) if math.isfinite(value) else None)
        cell.number_format = number_format
        return cell
    text = "\n".join(map(printable, str(value).split("\n")))
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # openpyxl takes "=..." for a formula and "#N/A" for an error
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it stays text when edited in Excel
    return cell


def _free_title(title: str, taken: Container[str]) -> str:
    """Excel wants titles short, unique in any case, and without certain signs."""
    stem = re.sub(r"[\\/?*:\[\]]", " ", printable(title)).strip("' ") or "Sheet"
    endings = (f" {number}" if number > 1 else "" for number in count(1))
    titles = (stem[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
    return next(title for title in titles if title.lower() not in taken)
