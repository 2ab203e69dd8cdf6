"""The table within a grid: its header, and its rows without titles, totals and footnotes."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

from engine.errors import refuse
from engine.exchange.importing import limits
from engine.exchange.importing.columns.columns import cell_words, is_empty
from engine.exchange.importing.columns.headers import (
    field_of,
)
from engine.exchange.importing.columns.numbers import ALL_UNITS, is_number
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.exchange.importing.features import AvailableLayer, Feature, Job, Layer, row_place
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.readers.header_rows import find_header
from engine.exchange.importing.readers.local_files import LocalFile
from engine.exchange.importing.readers.sheet_doubts import check_merged, doubt_cells, tell_unseen
from engine.exchange.importing.readers.sheets import (
    HEADER_ROWS,
    Grid,
    filled_cells,
    first_rows,
    likely_separators,
    text_grid,
    text_of,
)
from engine.exchange.importing.readers.workbooks import workbook_grids
from engine.exchange.importing.traffic.count_layouts import as_one_layout, direction_in, hour_columns
from engine.exchange.importing.traffic.hours import hour_span
from engine.language import Phrase
from engine.words import few

_TOTAL = re.compile(
    r"((grand|sub|day|night|daily)[ -]?)?(totals?|sum|average|mean)\W*(\(.*\))?"
    r"|(.*(합 *계|소 *계|총 *계|총합| 계)|계|평 *균)\W*(\(.*\))?",
    re.IGNORECASE,
)
_BELOW_COUNT = re.compile(r"계|주간|야간|첨두|최[대소]|구성비|비율|%|\b(peak|max|min|share|day|night)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[※*#`<]|(주|자료|출처|단위|비고|notes?|source)\s*\d*\s*[:)]", re.IGNORECASE)
_SOURCE = re.compile(r"\W*(자료|출처|source)", re.IGNORECASE)
_DITTOS = frozenset(("〃", '"', "″", "”", "''", "상동", "上同", "同上", "ditto"))
_ROW_LABELS = ("name", "hour", "road", "period", "class")


def text_offers(file: LocalFile, job: Job) -> list[AvailableLayer]:
    def read() -> Layer:
        text = text_of(file, job)
        separator = max(likely_separators(text), key=lambda sign: find_header(first_rows(text, sign), job)[0])
        return _table(text_grid(file.name.stem, text, separator), file.name.stem, job)

    return [AvailableLayer(file.name.stem, read)]


def workbook_offers(file: LocalFile, job: Job) -> list[AvailableLayer]:
    """A hidden sheet is read only by its own name, or with --hidden: a pattern passes over it."""
    offers = []
    named = [name.lower() for name in (job.options.layer, *entries_of(job.options.layer))]
    for grid in workbook_grids(file, job):
        fits = find_header(grid.rows, job)[0] > 1
        if grid.hidden and not job.options.hidden and grid.name.lower() not in named:
            if fits or job.options.layer:
                message = Phrase("hidden sheets were left out (see --hidden)", "숨겨진 시트는 뺐습니다 (--hidden 참고)")
                (job.findings.warn if fits else job.findings.skip)(message, grid.name)
            continue
        offers.append(AvailableLayer(grid.name, partial(_table, grid, file.name.stem, job), fits=fits))
    return offers


def _table(grid: Grid, file_name: str, job: Job) -> Layer:
    """Titles, headings and footnotes are kept as the layer's titles, since they may state a unit or a direction."""
    tell_unseen(grid, job)
    _, first, start, headers = find_header(grid.rows, job)
    if not headers:
        doubt_cells(grid, (), len(grid.rows), job)
        start, headers = _without_known_header(grid, job)
        first = start
    else:
        doubt_cells(grid, headers, start, job)
    limits.ROWS.check((len(grid.rows) - start) * len(hour_columns(headers)))  # each cell becomes a row
    width = max(len(headers), *map(len, grid.rows))
    names = _distinct([*headers, *[""] * (width - len(headers))])
    labels = _label_columns(names, job)
    above = {number: _texts(row) for number, row in enumerate(grid.rows[:first], 1) if filled_cells(row)}
    places = (f"{row_place(number)} ({' '.join(texts)})" for number, texts in above.items())
    job.findings.skip(Phrase("above the header", "머리글 위의 행"), *places)
    titles = [" ".join(texts) for texts in above.values()]
    headings_above = [text for row in grid.rows[: max(start - 1, 0)] for text in _lone_text(row)]
    heading = next(filter(None, map(direction_in, reversed(headings_above))), "")
    features, headings = dict[int, Feature](), list[str]()
    for number, row in enumerate(job.each(grid.rows[start:]), start + 1):
        feature = Feature(row_place(number), dict(zip(names, row, strict=False)))
        last = next(reversed(features.values()), None)
        if not filled_cells(row):
            continue
        if job.kind == "traffic" and (direction := direction_in("".join(_lone_text(row)))):
            titles += _lone_text(row)
            heading = heading if _FOOTNOTE.match(titles[-1]) else direction
        elif not features and (units := _units(row, names)):
            names = [f"{name} ({unit})" if unit else name for name, unit in zip_longest(names, units)]
            labels = _label_columns(names, job)
        elif start and row == grid.rows[start - 1]:
            job.findings.skip(Phrase("the header again", "반복된 머리글"), feature.place)
        elif _is_summary(feature, last, labels, job):
            job.findings.skip(Phrase("totals", "합계 행"), feature.place)
        elif _is_data(feature, row, job):
            if grid.separator and filled_cells(row[len(headers) :]):
                raise refuse(_too_many_cells(grid.separator), feature.place)
            _fill_dittos(feature, last)
            features[number - 1] = feature
            headings.append(heading)
        else:
            titles += _lone_text(row)
    check_merged(grid, names, features, job)
    rows = list(features.values())
    if job.kind == "traffic":
        own_direction = direction_in(grid.name) or direction_in(file_name)
        names, rows = as_one_layout(names, rows, [heading or own_direction for heading in headings])
    titles = [
        text[:1000]
        for text in [grid.name] * (not grid.separator) + [*titles, *grid.notes][:100]
        if not _SOURCE.match(text)
    ]
    return Layer(grid.name, names, rows, is_table=True, separator=grid.separator, titles="\n".join(titles))


def _fill_dittos(row: Feature, above: Feature | None) -> None:
    """A ditto mark stands for the cell above. 상동 means the same, but is also the name of a place."""
    for name, cell in row.cells.items():
        if above and isinstance(cell, str) and (mark := cell.strip()) in _DITTOS:
            earlier = above.cells.get(name)
            if mark != "상동" or is_number(earlier) or direction_in(str(earlier)):
                row.cells[name] = earlier


def _label_columns(names: Sequence[str], job: Job) -> list[str]:
    return [name for name in names if field_of(name, job.kind) in _ROW_LABELS]


def _texts(row: Sequence[Any]) -> list[str]:
    """The row's distinct texts, so that a merged cell's comes once."""
    return list(dict.fromkeys(" ".join(cell_words(cell).split()) for cell in filled_cells(row)))


def _lone_text(row: Sequence[Any]) -> list[str]:
    """The text of a row that is a title or a heading: at most two texts, and no number."""
    cells = _texts(row)
    return cells if len(cells) <= 2 and not any(map(is_number, cells)) else []


def _without_known_header(grid: Grid, job: Job) -> tuple[int, list[str]]:
    filled = [row for row in grid.rows if filled_cells(row)]
    if not filled:
        raise refuse(Phrase("is empty", "내용이 없습니다"))
    if (
        job.kind == "contours"
        and not job.options.column
        and list(map(is_number, filled_cells(filled[0]))) == [True] * 3
    ):
        job.findings.assumed.append(
            Phrase("three columns without a header are x, y, z", "머리글 없는 세 열을 x, y, z로 봄")
        )
        return 0, ["x", "y", "z"]
    if not job.options.column:
        first = max(filled[:HEADER_ROWS], key=lambda row: len(filled_cells(row)))
        message = Phrase(
            "has no header that is known for {kind}, in: {row}. Name the columns by header or number, as in "
            "--column x=2,y=3",
            "{kind}의 머리글을 찾지 못했습니다: {row}. --column x=2,y=3처럼 열의 제목이나 번호를 지정하세요",
            kind=job.kind,
            row=few(map(cell_words, filled_cells(first)), 20),
        )
        raise refuse(message)
    start = next((number for number, row in enumerate(grid.rows) if any(map(is_number, row))), 0)
    return start, [""] * len(grid.rows[start])


def _distinct(headers: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, header in enumerate(headers, 1):
        name = " ".join(header.split())
        names[f"{name} (#{number})" if name in names else name or f"#{number}"] = None
    return list(names)


def _units(row: Sequence[Any], names: Sequence[str]) -> list[str]:
    """The texts of a row of units under the header, known or not; none if the row is anything else."""
    texts = ["" if is_empty(cell) else cell_words(cell) for cell in row]
    texts = ["" if text == name else text for text, name in zip(texts, names, strict=False)]
    units = [text[1:-1].strip() if re.fullmatch(r"[(\[].*[)\]]", text) else text for text in texts]
    has_unit = any(
        unit.lower() in ALL_UNITS or (len(unit) < 30 and (unit != text or qualifiers(unit, "flow").said))
        for unit, text in zip(units, texts, strict=True)
    )
    is_data = any(map(is_number, row)) or any(
        field_of(name, "roads") == "geometry" and text for name, text in zip(names, texts, strict=False)
    )
    return units if has_unit and not is_data and not _FOOTNOTE.match("".join(texts)) else []


def _is_summary(row: Feature, above: Feature | None, labels: Sequence[str], job: Job) -> bool:
    """A row of totals or means. Below a count's hours, also one of peaks, shares or a period's sums."""
    words = [cell.strip() for cell in filled_cells([*row.cells.values()]) if isinstance(cell, str) and len(cell) < 40]
    own = filled_cells([cell_words(row.cells.get(label))[:40] for label in labels])
    if any(map(_TOTAL.fullmatch, [*own, *words[:1]] if own and job.kind == "traffic" else own or words)):
        return True
    if job.kind != "traffic" or not above or not any(map(is_number, row.cells.values())):
        return False
    clock = next((label for label in labels if field_of(label, job.kind) == "hour"), next(iter(row.cells)))
    time, before = (cell_words(one.cells.get(clock)) for one in (row, above))
    return bool(_BELOW_COUNT.search(time) and hour_span(before) and not hour_span(time))


def _is_data(feature: Feature, row: Sequence[Any], job: Job) -> bool:
    """Not a footnote, nor any other row with just one text."""
    texts = set(map(str, filled_cells(row)))
    if len(texts) == 1 and not is_number(text := texts.pop()) and not re.match(r"[A-Za-z ]+\([-\d( ]", text):
        if _FOOTNOTE.match(text.strip()):
            job.findings.skip(Phrase("footnotes", "주석 행"), f"{feature.place} ({text.strip()})")
        else:
            message = Phrase(
                "rows with one text and no numbers were skipped", "숫자 없이 글만 있는 행을 건너뛰었습니다"
            )
            job.findings.warn(message, f"{feature.place} ({text[:30]})")
        return False
    return True


def _too_many_cells(separator: str) -> Phrase:
    return Phrase(
        "has more cells than the header; a number or text with {sign!r} in it needs quotation marks",
        "머리글보다 셀이 많습니다. {sign!r}이(가) 들어 있는 숫자나 글은 따옴표로 묶어야 합니다",
        sign=separator,
    )
