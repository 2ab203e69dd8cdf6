"""Line and bar charts. All plotext code is here, because a NaN or a wild value in its core ends the process."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from rich.text import Text
from textual.widget import Widget

from engine.arrays import Floats
from engine.decibels import BAND_LABELS
from engine.language import current_language, printable, say
from engine.studies.rounding import round_ticks
from khtn_tui.views.glyphs import ascii_only, glyph

_COLOURS = (6, 3, 5, 2, 1, 4, 7)  # ANSI: cyan, yellow, magenta, green, red, blue, white
_LINE_MARKS, _BAR_MARKS = ("●◆▲■○×+", "o*x#@%+"), ("█░▒▓#×+", "#:x*@%+")  # each series differs without colour too
_ASCII_FRAME = str.maketrans("─│┌┐└┘├┤┬┴┼", "-|+++++++++")
_LARGEST = 1e9
_SMALLEST_SIZE = (16, 6)
_BAND_SPAN_DB = 40
_FRAME_ROWS = 3  # two edges and the ticks' labels

_Points = Sequence[tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    y: ArrayLike  # what is not finite is left out
    x: ArrayLike | None = None  # else 0, 1, 2, ...

    def points(self) -> tuple[Floats, Floats]:
        y = np.asarray(self.y, dtype=np.float64)
        x = np.arange(len(y), dtype=np.float64) if self.x is None else np.asarray(self.x, dtype=np.float64)
        keep = (np.abs(x) <= _LARGEST) & (np.abs(y) <= _LARGEST)
        return x[keep], y[keep]


@dataclass(frozen=True, eq=False)
class Plot:
    series: Sequence[Series] = ()
    labels: Sequence[str] = ()  # of x = 0, 1, 2, ...
    title: str = ""
    bars: bool = False
    x_label: str = ""
    y_range: tuple[float, float] | None = None
    y_step: float | None = None  # of the ticks; `y_range` then holds exactly, at any size
    values: bool = False  # of the last series, under its bars


class Chart(Widget):
    DEFAULT_CSS = "Chart { width: 1fr; height: 1fr; }"
    ALLOW_SELECT = False

    plot = Plot()
    _drawn: tuple[object, Text] = (None, Text())

    def show_plot(self, plot: Plot) -> None:
        self.plot = plot
        self.refresh()

    def render(self) -> Text:
        """Textual asks more than once for each change."""
        state = (self.plot, self.size, ascii_only(), current_language())
        if state != self._drawn[0]:
            self._drawn = state, chart_text(self.plot, *self.size)
        return self._drawn[1]


class BandChart(Chart):
    """Octave-band levels as bars, beside those of a baseline."""

    def show(self, levels: ArrayLike | None, baseline: ArrayLike | None = None, title: str = "") -> None:
        named = {say("baseline", "비교안"): baseline, "" if baseline is None else say("now", "현재"): levels}
        series = [Series(name, bands) for name, bands in named.items() if bands is not None and levels is not None]
        self.show_plot(Plot(series, BAND_LABELS, title, bars=True, y_range=_band_range(series), y_step=10, values=True))


def chart_text(plot: Plot, columns: int, rows: int) -> Text:
    """The title and the legend are ours, above the chart: plotext's legend would cover the data."""
    order = range(len(plot.series))[:: -1 if plot.bars and len(plot.series) == 2 else 1]  # the later is the solid one
    marks = glyph(*(_BAR_MARKS if plot.bars else _LINE_MARKS))
    looks = [(marks[index % len(marks)], _COLOURS[index % len(_COLOURS)]) for index in order]
    heading = _heading(plot, looks, columns)
    rows -= len(heading)
    if not any(len(series.points()[0]) for series in plot.series):
        body = Text(say("No levels to chart", "표시할 소음도가 없습니다"), "dim")
    elif columns < _SMALLEST_SIZE[0] or rows - bool(plot.x_label) - plot.values < _SMALLEST_SIZE[1]:
        body = Text(say("No room for the chart", "차트를 그릴 공간이 없습니다"), "dim")
    else:
        body = Text.from_ansi(_built(plot, looks, columns, rows))
    return Text("\n", no_wrap=True, overflow="crop").join([*heading, body])


def _heading(plot: Plot, looks: Sequence[tuple[str, int]], columns: int) -> list[Text]:
    lines = [Text(printable(plot.title), "bold")] if plot.title else []
    for series, (mark, colour) in zip(plot.series, looks, strict=True):
        if series.name:
            entry = Text.assemble((mark, f"not bold color({colour})"), (f" {printable(series.name)}", "not bold"))
            if lines and lines[-1].cell_len + entry.cell_len + 2 <= columns:
                lines[-1] += Text("  ") + entry
            else:
                lines.append(entry)
    return lines


def _built(plot: Plot, looks: Sequence[tuple[str, int]], columns: int, rows: int) -> str:
    import plotext

    figure = plotext.figure  # one for the whole process
    figure.clear()
    plotext.terminal.limit(False, False)
    rows -= plot.values
    figure.plot_size(columns, rows).theme("simple")
    points = [series.points() for series in plot.series]
    (low, high), ticks = _y_axis(plot, np.concatenate([y for _, y in points]), rows - _FRAME_ROWS - bool(plot.x_label))
    names = [f"{tick:z.6g}" for tick in ticks]
    figure.ruler("y").lim(low, high).ticks(ticks, names)
    points = [(x, y.clip(low, high)) for x, y in points]
    inner = max(columns - 2 - max(map(len, names)), 2)
    markers = [plotext.marker(mark, plotext.pixel(colour)) for mark, colour in looks]
    values = ""
    if plot.bars:
        middles = _draw_bars(figure, plot.labels, points, markers, low, inner)
        if plot.values:
            values = "\n" + _value_line(plot.series[-1], middles + max(map(len, names)) + 1)
    else:
        threads = [plotext.marker(glyph("braille", "."), plotext.pixel(colour)) for _, colour in looks]
        _draw_lines(figure, plot.labels, points, list(zip(threads, markers, strict=True)), inner)
    if plot.x_label:
        figure.label(printable(plot.x_label))
    built: str = figure.build().string().rstrip("\n") + values
    return built.translate(_ASCII_FRAME) if ascii_only() else built


def _draw_bars(
    figure: Any, labels: Sequence[str], points: _Points, markers: Sequence[object], floor: float, columns: int
) -> Floats:
    """Laid out in whole cells, so that all are equally wide. Returns the middle column of each group."""
    groups = np.unique(np.concatenate([np.arange(len(labels)), *(x for x, _ in points)]))
    pitch = columns // len(groups) or columns / len(groups)
    width = max((pitch - 1 - (pitch > 7)) // len(points), 1)
    lefts = (columns - pitch * len(groups) + pitch - width * len(points)) // 2 + pitch * np.arange(len(groups))
    for index, ((x, y), marker) in enumerate(zip(points, markers, strict=True)):
        starts = (lefts[np.searchsorted(groups, x)] + index * width).clip(0, columns - width)
        for left, top in zip(starts.tolist(), y.tolist(), strict=True):
            figure.draw(figure.rectangle([left, left + width - 1], [floor, top], marker=marker, fill=True))
    names = list(map(printable, labels)) if len(labels) == len(groups) else [f"{x:z.6g}" for x in groups]
    middles: Floats = (lefts + (width * len(points) - 1) // 2).clip(0, columns - 1)
    figure.ruler("x").lim(0, columns - 1).ticks(middles.tolist(), names)
    return middles


def _value_line(series: Series, middles: Floats) -> str:
    """To 0.1 where there is room, else whole, else none."""
    (x, y), pitch = series.points(), np.diff(middles).min(initial=99)
    for decimals in (1, 0):
        texts = [f"{value:z.{decimals}f}" for value in y.tolist()]
        if max(map(len, texts), default=0) < pitch:
            line = ""
            for middle, text in zip(middles[x.astype(int)].tolist(), texts, strict=True):
                line = f"{line} ".ljust(int(middle) - (len(text) - 1) // 2) + text
            return line
    return ""


def _draw_lines(
    figure: Any, labels: Sequence[str], points: _Points, markers: Sequence[tuple[object, object]], columns: int
) -> None:
    for (x, y), (thread, marker) in zip(points, markers, strict=True):
        if len(x):
            every = math.ceil(3 * len(x) / columns)
            figure.draw(figure.signal(x.tolist(), y.tolist(), marker=thread).lines())
            figure.draw(figure.signal(x[::every].tolist(), y[::every].tolist(), marker=marker))
    every_x = np.concatenate([np.arange(len(labels)), *(x for x, _ in points)])
    low, high = float(every_x.min()), float(every_x.max())
    low, high = (low, high) if high - low > 1e-6 else (low - 1, high + 1)
    ticks = list(range(len(labels))) or round_ticks(low, high, (high - low) * 8 / max(columns, 24)).tolist()
    names = list(map(printable, labels)) or [f"{tick:z.10g}" for tick in ticks]
    figure.ruler("x").lim(low, high).ticks(ticks, names)


def _y_axis(plot: Plot, y: Floats, rows: int) -> tuple[tuple[float, float], list[float]]:
    """Its ends and its ticks."""
    if plot.y_range and plot.y_step:
        low, high = plot.y_range
        steps = round((high - low) / plot.y_step)
        counts = (n for n in range(steps, 1, -1) if steps % n == 0 and 2 * n < rows)
        count = next((n for n in counts if (rows - 1) % n == 0 or 3 * n < rows), 1)  # or a tick would be visibly off
        return plot.y_range, np.linspace(low, high, count + 1).tolist()
    heights = _row_values(plot, y, rows)
    return (heights[0], heights[-1]), heights[:: 1 + (len(heights) > 5)]


def _row_values(plot: Plot, y: Floats, rows: int) -> list[float]:
    """A round value for each row, from the bottom, that together hold the range."""
    low, high = plot.y_range or (float(y.min(initial=0 if plot.bars else math.inf)), float(y.max()))
    least = max(high - low, 1e-3 * abs(high), 0.1) / (rows - 1)
    steps = (times * 10.0 ** math.floor(math.log10(least)) for times in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 50))
    step = next(step for step in steps if step >= least and (math.floor(low / step) + rows - 0.5) * step >= high)
    return [(math.floor(low / step) + row) * step for row in range(rows)]


def _band_range(series: Sequence[Series]) -> tuple[float, float] | None:
    """Always equally many decibels, so that the shapes of two spectra can be compared."""
    levels = np.concatenate([np.empty(0), *(one.points()[1] for one in series)])
    if not len(levels):
        return None
    top = 10 * math.ceil(levels.max() / 10)
    return top - _BAND_SPAN_DB, top
