"""The report as a workbook: a sheet for its words, one for each table, and one for the pictures."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from engine.exchange.report.blocks import Notes, Picture, Report, Table
from engine.exchange.workbook import Sheet, write_workbook
from engine.files import FilePath, write_atomically
from engine.language import printable, say

_PICTURE_WIDTH_PX = 900
_ROW_HEIGHT_PX = 20


def write_xlsx(report: Report, path: FilePath) -> None:
    from openpyxl import load_workbook

    blocks = [block for chapter in report.chapters for block in chapter.blocks]
    tables = [block for block in blocks if isinstance(block, Table)]
    pictures = [block for block in blocks if isinstance(block, Picture)]
    sheets: dict[str, Sheet] = {say("Report", "보고서"): ([report.title, report.subtitle], _words(report))}
    for number, table in enumerate(tables, 1):
        sheets[f"{number} {table.title}"] = ([heading.text for heading in table.headings], table.rows)
    with TemporaryDirectory() as folder:  # the shared writer streams, so it can add no pictures
        write_workbook(Path(folder) / "cells.xlsx", sheets, decimals=None)
        workbook = load_workbook(Path(folder) / "cells.xlsx")
    for sheet, table in zip(workbook.worksheets[1:], tables, strict=True):
        _format(sheet, table)
    _add_pictures(workbook.create_sheet(say("Figures", "그림")), pictures)
    content = io.BytesIO()
    workbook.save(content)
    write_atomically(path, content.getvalue())


def _words(report: Report) -> Iterator[list[str]]:
    """Every sentence, and the full title of each table, which a sheet's name cuts short."""
    tables = 0
    for chapter in report.chapters:
        for block in chapter.blocks:
            if isinstance(block, Notes):
                yield from ([chapter.title, line] for line in block.lines)
            elif isinstance(block, Table):
                tables += 1
                yield [chapter.title, say("Sheet {n}: {title}", "시트 {n}: {title}", n=tables, title=block.title)]


def _format(sheet: Any, table: Table) -> None:
    """Numbers are stored whole, and shown as the other formats show them."""
    from openpyxl.styles import Font

    alert = Font(bold=True, color="B3261E")
    for heading, column in zip(table.headings, sheet.iter_cols(min_row=2), strict=False):
        for cell in column:
            if cell.value in table.alerts:
                cell.font = alert
            elif heading.decimals is not None and cell.data_type == "n":
                cell.number_format = f"{0:.{heading.decimals}f}"
    sheet.print_title_rows = "1:1"


def _add_pictures(sheet: Any, pictures: Sequence[Picture]) -> None:
    from openpyxl.drawing.image import Image

    row = 1
    for number, picture in enumerate(pictures, 1):
        sheet.cell(row, 1, f"{say('Figure', '그림')} {number}. {printable(picture.title)}")
        image = Image(io.BytesIO(picture.png))
        image.width, image.height = _PICTURE_WIDTH_PX, round(image.height * _PICTURE_WIDTH_PX / image.width)
        sheet.add_image(image, f"A{row + 1}")
        row += image.height // _ROW_HEIGHT_PX + 4
