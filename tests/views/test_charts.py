import numpy as np
import pytest
from rich.cells import cell_len

from engine.decibels import BAND_LABELS
from khtn_tui.views.charts import BandChart, Plot, Series, chart_text

LEVELS = np.array([40, 48, 55, 60, 63, 58, 50, 44.0])


def test_bars_rise_with_their_levels_and_series_differ_without_colour():
    plot = Plot(
        [Series("before", LEVELS + 10), Series("수음점 [/b]", LEVELS)], BAND_LABELS, bars=True, y_range=(30, 75)
    )
    heading, *lines = chart_text(plot, 70, 22).plain.splitlines()
    assert heading == "░ before  █ 수음점 [/b]"
    assert lines[-1].split() == list(BAND_LABELS)
    for mark in "░█":
        heights = [sum(line[column] == mark for line in lines) for column in range(70)]
        bars = [height for height, before in zip(heights[1:], heights, strict=False) if height and not before]
        assert np.corrcoef(bars, LEVELS)[0, 1] > 0.98


@pytest.mark.parametrize("bars", [True, False])
def test_no_value_and_no_size_ends_the_process(bars):
    random = np.random.default_rng(3)
    wild = [np.nan, np.inf, -np.inf, -1e9, 1e300, 0, 1e-12, 55, 55, -3]
    for _ in range(60):
        count, columns, rows = random.integers(0, 12), int(random.integers(0, 90)), int(random.integers(0, 20))
        series = [
            Series("s", random.choice(wild, count), random.choice(wild, count)) for _ in range(random.integers(3))
        ]
        lines = chart_text(Plot(series, bars=bars, x_label="x"), columns, rows).plain.splitlines()
        assert lines[-1].startswith("No ") or (len(lines) <= rows and max(map(cell_len, lines)) <= columns)


@pytest.mark.parametrize("bars", [True, False])
def test_ascii_mode_is_ascii(ascii_mode, bars):
    ascii_mode()
    assert chart_text(Plot([Series("a", LEVELS)], BAND_LABELS, bars=bars), 50, 12).plain.isascii()


@pytest.mark.parametrize("size", [(45, 10), (60, 14), (100, 30)])
def test_the_band_chart_prints_its_levels_and_has_one_range_at_every_size(size):
    chart = BandChart()
    chart.show(LEVELS + 0.25 * np.arange(8))
    *lines, labels, values = chart_text(chart.plot, *size).plain.splitlines()
    assert labels.split() == list(BAND_LABELS) and values.split()[:2] == ["40.0", "48.2"] and len(values.split()) == 8
    assert lines[1].startswith("70") and lines[-2].startswith("30") and len(lines) + 2 == size[1]
