"""The sheets of an XLSX workbook as grids of what Excel shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from engine.errors import require
from engine.exchange.importing import limits
from engine.exchange.importing.features import Job, reading, row_place
from engine.exchange.importing.readers.cell_formats import CellFormat, cell_format
from engine.exchange.importing.readers.local_files import LocalFile, check_archive
from engine.exchange.importing.readers.sheets import CellIndex, Grid, column_letter
from engine.exchange.importing.readers.xml_files import xml_tree
from engine.language import Phrase

_ESCAPED = re.compile(r"_x(000[9AD]|005F)_")  # how XLSX stores a tab, a line end or "_"; openpyxl leaves them so
_RAISED = str.maketrans("0123456789)", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾")
_FOOTNOTE_MARK = re.compile("[⁰¹²³⁴-⁹]+⁾")
_CALCULATE_ON_OPENING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_SAVED_UNCALCULATED = re.compile(rb"""calcOnSave=["'](0|false)|calcCompleted=["'](0|false)""")
_LOWEST_ROW_PT = 3.0  # rows and columns dragged shut are not marked as hidden
_WHITE = ("rgb", "FFFFFF")
_WHITES = (_WHITE, ("theme", 0), ("indexed", 1), ("indexed", 9))
_NARROWEST_COLUMN = 0.5  # characters

_UNCALCULATED = Phrase(
    "formulas without a stored value were read as empty; open the file in Excel and save it",
    "저장된 값이 없는 수식은 빈 칸으로 읽었습니다. 엑셀에서 파일을 열어 다시 저장하세요",
)
_STALE = Phrase(
    "the stored values of formulas may be out of date; open the file in Excel, press F9 and save it",
    "수식에 저장된 값이 최신이 아닐 수 있습니다. 엑셀에서 파일을 열어 F9를 누르고 다시 저장하세요",
)
_HIDDEN_ROWS = Phrase(
    "hidden or filtered rows were left out (see --hidden)",
    "숨겨지거나 필터로 걸러진 행은 뺐습니다 (--hidden 참고)",
)
_HIDDEN_COLUMNS = Phrase("hidden columns were left out (see --hidden)", "숨겨진 열은 뺐습니다 (--hidden 참고)")
_HIDDEN_CELLS = Phrase(
    "cells hidden by their number format or colour were left out (see --hidden)",
    "표시 형식이나 글자색으로 숨겨진 셀은 뺐습니다 (--hidden 참고)",
)
_STRUCK_ROWS = Phrase(
    "rows that are struck through were left out (see --hidden)", "취소선이 그어진 행은 뺐습니다 (--hidden 참고)"
)
_STRUCK_PARTS = Phrase(
    "the struck-through parts of these cells were left out", "이 셀에서 취소선이 그어진 부분은 뺐습니다"
)
_CONDITIONS = Phrase(
    "a conditional format may strike out or hide some of these cells, but all were read",
    "조건부 서식으로 취소선이 그어지거나 숨겨진 셀이 있을 수 있지만 모두 읽었습니다",
)
_STRUCK_CELLS = Phrase("cells that are struck through were read", "취소선이 그어진 셀도 읽었습니다")


@dataclass(frozen=True)
class _Style:
    format: CellFormat
    is_struck: bool
    is_invisible: bool  # its text has the colour of its ground


def workbook_grids(file: LocalFile, job: Job) -> list[Grid]:
    """Formulas give the value that Excel last stored. A merged cell gives its value to all that it covers."""
    require("site", "openpyxl")
    from openpyxl.reader.excel import ExcelReader

    content = io.BytesIO(file.content(limits.TABLE_MB))
    with reading("XLSX"), warnings.catch_warnings(action="ignore"):  # of styles and other parts that we do not read
        with zipfile.ZipFile(content) as archive:
            check_archive(archive, limits.TABLE_MB)
            for part in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
                rows_xml = archive.read(part).split(b"row>")[:-1]  # counted before the slow parsing
                limits.ROWS.check(sum(b"v>" in row or b"is>" in row for row in rows_xml))
        reader = ExcelReader(content, read_only=True, data_only=True, keep_links=False, rich_text=True)
        reader.read()
        parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
        settings = reader.archive.read(reader.parser.workbook_part_name)  # openpyxl's own default is to calculate
        grids, cells = [], 0
        for sheet in reader.wb.worksheets:
            with reader.archive.open(parts[sheet.title]) as source:
                grids.append(_grid(sheet, _parser(source, reader.shared_strings), settings, job))
            grids[-1].notes.extend(_unit_notes(reader.archive, parts[sheet.title]))
            cells += sum(map(len, grids[-1].rows))
            limits.CELLS.check(cells)
        return grids


def _unit_notes(archive: zipfile.ZipFile, part: str) -> list[str]:
    from openpyxl.packaging.relationship import get_dependents, get_rels_path
    from openpyxl.xml.constants import COMMENTS_NS

    if (links := get_rels_path(part)) not in archive.namelist():
        return []
    found = (link.target for link in get_dependents(archive, links).find(COMMENTS_NS))
    trees = (xml_tree(archive.read(target)) for target in found if target in archive.namelist())
    texts = ("".join(comment.itertext()) for tree in trees for comment in tree.iter("comment"))
    return [text for text in texts if re.search(r"단위|\bunit", text, re.IGNORECASE)]


def _parser(source: Any, strings: list[str]) -> Any:
    """openpyxl's own sheet parser. Its read-only sheets tell nothing of hidden rows, merged cells or formulas."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    parser = WorkSheetParser(source, strings, data_only=True, rich_text=True)
    parse_cell = parser.parse_cell
    parser.parse_cell = lambda cell: parse_cell(cell) | {"is_formula": cell.find(FORMULA_TAG) is not None}
    return parser


def _grid(sheet: Any, parser: Any, settings: bytes, job: Job) -> Grid:
    grid = Grid(sheet.title, [], hidden=sheet.sheet_state != "visible")
    style_of = cache(partial(_style, sheet))
    formulas: dict[CellIndex, Any] = {}
    struck_rows, size = [], 0
    for done, (number, cells) in enumerate(parser.parse(), 1):
        if job.progress and done % 500 == 0:
            job.progress(0, 1)
        for cell in cells:  # a formula that gave "" has the type of a text
            if cell["is_formula"] and (cell["value"] is not None or cell["data_type"] == "n"):
                formulas[number - 1, cell["column"] - 1] = cell["value"]
        filled = [(cell, style_of(cell["style_id"] or 0)) for cell in cells if cell["value"] is not None]
        if not filled:  # formatting alone is no data
            continue
        width = max(cell["column"] for cell, _ in filled)
        limits.ROWS.check(number)
        limits.COLUMNS.check(width)
        limits.CELLS.check(size := size + width)
        grid.rows.extend([] for _ in range(number - len(grid.rows)))
        row = grid.rows[number - 1] = [None] * width
        if is_struck := all(
            all(struck for _, struck in _runs(cell["value"], style.is_struck)) for cell, style in filled
        ):
            struck_rows.append(number)
        for cell, style in filled:
            spot = number - 1, cell["column"] - 1
            value, has_struck_part = _plain_value(cell["value"], style.is_struck)
            is_blank = style.format.hides(value)
            if value and (is_blank or style.is_invisible) and not job.options.hidden:
                grid.doubts[spot] = _HIDDEN_CELLS
                continue
            row[spot[1]] = value if is_blank else style.format.shown(value, sheet.parent.epoch)
            if has_struck_part:
                grid.doubts[spot] = _STRUCK_PARTS
            elif style.is_struck and not is_struck:
                grid.doubts[spot] = _STRUCK_CELLS
    _doubt_formulas(grid, formulas, settings)
    _spread_merged(grid, parser.merged_cells.mergeCell if parser.merged_cells else ())
    if not job.options.hidden:
        hidden_rows = (int(n) for n, row in parser.row_dimensions.items() if _is_shut(row, "ht", _LOWEST_ROW_PT))
        _leave_out_rows(grid, hidden_rows, _HIDDEN_ROWS)
        _leave_out_rows(grid, struck_rows, _STRUCK_ROWS)
        _leave_out_hidden_columns(grid, parser)
        _doubt_conditions(grid, sheet, parser)
    return grid


def _style(sheet: Any, style_id: int) -> _Style:
    from openpyxl.cell.read_only import ReadOnlyCell

    cell = ReadOnlyCell(sheet, 1, 1, None, style_id=style_id)
    try:
        font, fill, shown = cell.font, cell.fill, cell_format(cell.number_format, cell.style_array.numFmtId)
    except IndexError:  # some programs write no fonts or fills
        return _Style(cell_format("", 0), False, False)
    ground = _colour(fill.fgColor) if fill.fill_type == "solid" else None if fill.fill_type else _WHITE
    return _Style(shown, bool(font.strike), font.color is not None and _colour(font.color) == ground)


def _colour(colour: Any) -> tuple[object, ...]:
    value = colour.value[-6:].upper() if colour.type == "rgb" else colour.value
    return _WHITE if (colour.type, value) in _WHITES and not colour.tint else (colour.type, value, colour.tint)


def _runs(value: Any, is_struck: bool) -> list[tuple[Any, bool]]:
    """The parts of a cell that have fonts of their own, and whether each is struck through. Raised digits stay so."""
    if not isinstance(value, list):
        return [(value, is_struck)]
    return [
        (run, is_struck)
        if isinstance(run, str)
        else (run.text.translate(_RAISED) if run.font.vertAlign == "superscript" else run.text, bool(run.font.strike))
        for run in value
    ]


def _plain_value(value: Any, is_struck: bool) -> tuple[Any, bool]:
    """A correction is often typed beside the old value, which is struck through. Also whether that was dropped."""
    runs = _runs(value, is_struck)
    kept = [text for text, struck in runs if not struck] or [text for text, _ in runs]
    if isinstance(value, list):
        value = _FOOTNOTE_MARK.sub("", "".join(kept))
    if isinstance(value, str) and "_x" in value:
        value = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value).replace("\r\n", "\n")
    return value, len(kept) < len(runs)


def _doubt_formulas(grid: Grid, formulas: dict[CellIndex, Any], settings: bytes) -> None:
    """A program that only writes workbooks stores no value or a 0 for each, and asks Excel to calculate on opening."""
    is_asked, all_zero = _CALCULATE_ON_OPENING.search(settings), not any(formulas.values())
    may_be_stale = is_asked or _SAVED_UNCALCULATED.search(settings) or (all_zero and len(formulas) > 1)
    for (row, column), value in formulas.items():
        if value is None or (is_asked and all_zero):
            grid.doubts[row, column] = _UNCALCULATED
            if value is not None:
                grid.rows[row][column] = None
        elif may_be_stale:
            grid.doubts.setdefault((row, column), _STALE)


def _spread_merged(grid: Grid, ranges: Any) -> None:
    rows = grid.rows
    width, cells = max(map(len, rows), default=0), 0
    for merged in ranges:
        left, top, right, bottom = merged.bounds
        if top > len(rows) or left > len(rows[top - 1]):
            continue
        value, covered, right = rows[top - 1][left - 1], rows[top - 1 : bottom], min(right, width)
        cells += len(covered) * right
        limits.CELLS.check(cells)
        for row in covered:
            row.extend([None] * (right - len(row)))
            row[left - 1 : right] = [value] * (right - left + 1)
        grid.merged.append((range(top - 1, top - 1 + len(covered)), range(left - 1, right)))


def _doubt_conditions(grid: Grid, sheet: Any, parser: Any) -> None:
    """Conditional formats are not worked out, so the user is told of any that can strike out or hide a value."""
    styles = sheet.parent._differential_styles.styles
    for formatting in parser.formatting:
        for style in (styles[rule.dxfId] for rule in formatting.rules if rule.dxfId in range(len(styles))):
            font, code = style.font, style.numFmt.formatCode if style.numFmt else ""
            is_white = font and font.color is not None and _colour(font.color) == _WHITE and not style.fill
            if (font and font.strike) or is_white or code == ";;;":
                grid.unseen.setdefault(_CONDITIONS, []).append(str(formatting.sqref)[:40])


def _is_shut(attributes: dict[str, str], size: str, least: float) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, least)) < least


def _leave_out_rows(grid: Grid, numbers: Iterable[int], why: Phrase) -> None:
    for number in numbers:
        if number <= len(grid.rows) and any(cell is not None for cell in grid.rows[number - 1]):
            grid.rows[number - 1] = []
            grid.unseen.setdefault(why, []).append(row_place(number))


def _leave_out_hidden_columns(grid: Grid, parser: Any) -> None:
    """One <col> element stands for a run of columns."""
    runs = (run for run in parser.column_dimensions.values() if _is_shut(run, "width", _NARROWEST_COLUMN))
    hidden = {n for run in runs for n in range(int(run["min"]) - 1, min(int(run["max"]), limits.COLUMNS.most))}
    hidden &= set(range(max(map(len, grid.rows), default=0)))
    for column in sorted(hidden):
        held = [row for row in grid.rows if column < len(row) and row[column] is not None]
        own = [row[column] for row in held if row.count(row[column]) == 1] or [row[column] for row in held]
        if own:
            grid.unseen.setdefault(_HIDDEN_COLUMNS, []).append(f"{column_letter(column)} ({str(own[0])[:30]})")
        for row in held:
            row[column] = None
