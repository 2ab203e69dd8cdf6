"""What surrounds a drawing: its title, a scale bar, and coordinates along two edges."""

import numpy as np

from engine.studies.rounding import round_ticks
from khtn_tui.views.canvas import NO_PAPER, Canvas, letter_cells
from khtn_tui.views.glyphs import glyph
from khtn_tui.views.viewport import Viewport
from khtn_tui.widgets.looks import fitted

_RULER_STYLE = "dim"


def draw_frame(canvas: Canvas, viewport: Viewport, title: str) -> None:
    canvas.clear_row(0)
    canvas.clear_row(canvas.rows - 1)
    _across(canvas, viewport)
    _upward(canvas, viewport)
    canvas.write(0, 0, fitted(title, canvas.columns).rstrip().replace("…", glyph("…", "~")), "bold")
    scale = f" {_scale_bar(viewport)}"
    column = canvas.columns - len(letter_cells(scale))
    if column >= len(letter_cells(title)):
        canvas.write(column, 0, scale)
    else:
        canvas.write(max(column, 0), 1, scale, paper=NO_PAPER)


def draw_note(canvas: Canvas, note: str) -> None:
    """At the right edge, on the lowest row with room."""
    width = len(letter_cells(note)) + 1
    rows = (row for row in reversed(range(canvas.rows)) if canvas.is_free(canvas.columns - width, row, width))
    canvas.write(canvas.columns - width, next(rows, -1), f" {note}", _RULER_STYLE, NO_PAPER)


def coordinate(value: float, decimals: int = 2) -> str:
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def _scale_bar(viewport: Viewport) -> str:
    length_m = viewport.round_length(5)
    inner = round(length_m / viewport.cell_m[0]) - 1  # the ends stand in the middle of their cells
    left, line, right = tuple(glyph("├─┤", "|-|"))
    length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    stretch = f" z{glyph('×', 'x')}{viewport.stretch:g}" if viewport.stretch != 1 else ""
    return f"{left}{line * inner}{right} {length}{stretch}"


def _across(canvas: Canvas, viewport: Viewport) -> None:
    left, _, right, _ = viewport.bounds(canvas.columns, canvas.rows)
    width = len(f"{max(abs(left), abs(right)):.0f}") + 6
    values = round_ticks(left, right, width * viewport.cell_m[0])
    columns, _, _ = canvas.cells_of(viewport.dots(np.column_stack([values, values]), canvas))
    for column, value in zip(columns.tolist(), values.tolist(), strict=True):
        label = glyph("└", "|") + coordinate(value)
        if column + len(label) <= canvas.columns:  # a number cut short would mislead
            canvas.write(column, canvas.rows - 1, label, _RULER_STYLE)


def _upward(canvas: Canvas, viewport: Viewport) -> None:
    _, bottom, _, top = viewport.bounds(canvas.columns, canvas.rows)
    values = round_ticks(bottom, top, 2.5 * viewport.cell_m[1])
    _, rows, _ = canvas.cells_of(viewport.dots(np.column_stack([values, values]), canvas))
    for row, value in zip(rows.tolist(), values.tolist(), strict=True):
        label = coordinate(value) + " "
        if canvas.is_free(0, row, len(label)):
            canvas.write(0, row, label, _RULER_STYLE, NO_PAPER)
