"""A designed wall's elevation in text, with chainage rising to the right."""

import math

import numpy as np

from engine.language import printable, say
from engine.studies.chainage import chainage_text
from engine.studies.design.designing import Elevation
from khtn_tui.views.glyphs import glyph

_ROW_HEIGHTS_M = (0.5, 1, 2, 3, 4, 5, 10, 20, 50, 100, 1000)
_MARGIN = 5  # the heights' labels and their axis
_LABEL_GAP = 3
FRAME_LINES = 3  # the title, the ground and the chainages


def elevation_lines(wall: Elevation, width: int, most_lines: int) -> list[str]:
    joints, chainages, heights, existing = wall.joints, wall.chainages, wall.heights, wall.existing
    if chainages[-1] < chainages[0]:
        joints, chainages, heights, existing = joints[-1] - joints[::-1], chainages[::-1], heights[::-1], existing[::-1]
    columns = max(width - _MARGIN - 1, 10)
    columns -= columns % len(heights) if columns >= len(heights) else 0  # so that equal panels look equal
    panel = np.searchsorted(joints, (np.arange(columns) + 0.5) / columns * joints[-1]) - 1
    most_rows = max(most_lines - FRAME_LINES, 1)
    row_m = next(row_m for row_m in _ROW_HEIGHTS_M if row_m * most_rows >= heights.max())
    lines = [_title(wall)]
    for row in reversed(range(math.ceil(heights.max() / row_m))):
        cells = (_cell(heights[one] / row_m - row, existing[one] / row_m - row) for one in panel)
        lines.append(f"{(row + 1) * row_m:>4g}{glyph('┤', '|')}{''.join(cells)}".rstrip())
    places = np.rint(joints / joints[-1] * columns).astype(int).tolist()
    return [*lines, *_ground(places, [chainage_text(chainage) for chainage in chainages], width)]


def _title(wall: Elevation) -> str:
    title = say("{name}: height in m, by chainage", "{name}: 측점별 높이(m)", name=printable(wall.barrier))
    return title + say("; {mark} stands already", ", {mark} 기존", mark=glyph("░", ":")) * bool(wall.existing.any())


def _cell(filled: float, standing: float) -> str:
    """Each is a share of the row's height, and may lie outside 0 to 1."""
    if standing > 0 and standing >= min(filled, 1) / 2:
        return glyph("░", ":")
    return glyph(" ▁▂▃▄▅▆▇█", " ___===##")[min(max(math.ceil(8 * filled - 1e-6), 0), 8)]


def _ground(places: list[int], labels: list[str], width: int) -> list[str]:
    """A tick and a label at every so many joints, each label starting under its tick."""
    ground, names = [glyph("─", "-")] * places[-1], ""
    needed = max(map(len, labels)) + _LABEL_GAP
    strides = (times * 10**power for power in range(4) for times in (1, 2, 5))
    stride = next(stride for stride in strides if stride * places[-1] >= needed * (len(places) - 1))
    for place, label in zip(places[::stride], labels[::stride], strict=True):
        if _MARGIN + place + len(label) <= width and (not names or len(names) < place):
            ground[place : place + 1] = glyph("┬", "+")
            names = names.ljust(place) + label
    return [f"{0:>4}{glyph('┴', '+')}{''.join(ground)}", f"{'STA.':<{_MARGIN}}{names}"]
