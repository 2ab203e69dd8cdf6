"""Facade maps: a block's walls unfolded, with a cell for each receiver, and a key plan of the columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.arrays import Floats, Indices
from engine.exchange.facades import Facade
from engine.exchange.pictures import styles
from engine.exchange.pictures.figures import CM_PER_INCH
from engine.exchange.pictures.frames import colour_bar_under, north_arrow
from engine.exchange.pictures.labels import Labels
from engine.exchange.pictures.site_plan import draw_buildings, draw_road_surfaces, draw_structures
from engine.language import say
from engine.model.project import Project
from engine.studies.assessment.verdicts import UNASSESSED, Verdict
from engine.studies.maps.classes import LEVEL_CLASSES, Classes
from engine.words import FLOOR, UNASSESSED_TITLE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.path import Path

MOST_COLUMNS = 20  # across a page, in all its panels
EXCESS_CLASSES = Classes(
    (-10, -5, -3, 0, 3, 5, 10),
    ("#8fc3a0", "#b4d9bd", "#d3ead5", "#eef7ea", "#fdc98d", "#f58d5b", "#d6453d", "#8f1426"),
)

_PANELS_CM, _PANEL_GAP_CM, _KEY_CM = 13.0, 0.7, 3.0
_WIDEST_CELL_CM, _HIGHEST_CELL_CM, _HIGHEST_PANEL_CM = 1.3, 0.42, 14.0
_LEAST_NUMBERED_CM = 0.2  # a lower cell has no room for its level
_GREY = "#d0d3d8"


@dataclass(frozen=True, eq=False)
class State:
    """One period's figures, before or after, for all the project's receivers."""

    title: str
    levels: Floats
    excess: Floats
    verdicts: Indices


def panel_size(facade: Facade, states: int) -> tuple[float, float]:
    """In cm."""
    floors, columns = facade.receivers.shape
    width = min((_PANELS_CM - _PANEL_GAP_CM * (states - 1)) / states, columns * _WIDEST_CELL_CM)
    return width, min(floors * _HIGHEST_CELL_CM, _HIGHEST_PANEL_CM)


def draw_facade(
    figure: "Figure", corner_cm: Floats, project: Project, facade: Facade, states: Sequence[State], by_excess: bool
) -> None:
    """The panels side by side from their upper left corner, and then the key plan."""
    width, height = panel_size(facade, len(states))
    page = figure.get_size_inches() * CM_PER_INCH

    def axes_at(left: float, size: tuple[float, float]) -> "Axes":
        corner = corner_cm + np.array([left, -size[1]])
        return figure.add_axes((*corner / page, *size / page), autoscale_on=False)

    for place, state in enumerate(states):
        axes = axes_at(place * (width + _PANEL_GAP_CM), (width, height))
        _cells(axes, facade, state, by_excess, (width, height))
        _letter(axes, facade, state.title, (width, height), first=not place)
    _key_plan(axes_at(len(states) * (width + _PANEL_GAP_CM) - 0.3, (_KEY_CM, _KEY_CM)), project, facade)


def facade_width(facade: Facade, states: int) -> float:
    return states * (panel_size(facade, states)[0] + _PANEL_GAP_CM) - 0.3 + _KEY_CM


def facade_colour_bar(figure: "Figure", by_excess: bool) -> None:
    if by_excess:
        label = say("Colour: level less limit (dB). Numbers: level (dBA)", "색: 소음도 - 기준 (dB). 숫자: 소음도 (dBA)")
        colour_bar_under(figure, EXCESS_CLASSES, label)
    else:
        colour_bar_under(figure, LEVEL_CLASSES, say("Level (dBA)", "소음도 (dBA)"))


def cell_classes(state: State, by_excess: bool) -> Indices:
    """-1 where there is nothing to colour. At the limit itself, the verdict decides the side."""
    if not by_excess:
        return np.where(state.verdicts == Verdict.NOT_ASSESSED, -1, LEVEL_CLASSES.of(state.levels))
    sided = np.where(state.verdicts == Verdict.EXCEEDS, np.maximum(state.excess, 0), np.minimum(state.excess, -1e-9))
    return EXCESS_CLASSES.of(sided)


def _cells(axes: "Axes", facade: Facade, state: State, by_excess: bool, size_cm: tuple[float, float]) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba_array

    row, column = np.nonzero(facade.receivers >= 0)
    own, centres = facade.receivers[row, column], np.column_stack([column, row])
    verdicts, square = state.verdicts[own], np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
    unassessed, over = np.isin(verdicts, UNASSESSED), verdicts == Verdict.EXCEEDS
    classes = cell_classes(state, by_excess)[own]
    palette = to_rgba_array([*(EXCESS_CLASSES if by_excess else LEVEL_CLASSES).colours, _GREY, "white"])
    fills = palette[np.where((classes < 0) & unassessed, -2, classes)]
    axes.add_collection(PolyCollection(list(centres[:, None] + square), facecolors=fills, edgecolors="white", lw=0.4))
    cell_cm = np.divide(size_cm, facade.receivers.shape[::-1])
    inner = square * (1 - 0.06 / cell_cm).clip(0.3)
    marks: dict[str, tuple[Any, dict[str, Any]]] = {
        say("Over the limit", "기준 초과"): (over, {"edgecolor": "black", "linewidth": 0.6}),
        str(UNASSESSED_TITLE): (unassessed, {"edgecolor": "#8a9099", "linewidth": 0, "hatch": "////"}),
    }
    for label, (chosen, looks) in marks.items():
        if chosen.any():
            axes.add_collection(PolyCollection(list(centres[chosen, None] + inner), facecolor="none", **looks))
            axes.fill([], [], facecolor="none", label=label, **looks)
    if (facade.receivers < 0).any():
        axes.fill([], [], facecolor="white", edgecolor=_GREY, lw=0.6, label=say("No receiver", "수음점 없음"))
    shown = np.isfinite(state.levels[own]) & (verdicts != Verdict.NOT_ASSESSED)
    if cell_cm[1] >= _LEAST_NUMBERED_CM and shown.any():
        inches = min(cell_cm[0] / 2.8, cell_cm[1] * 0.72, 0.25) / CM_PER_INCH  # of the font
        dark = fills[shown, :3] @ (0.3, 0.59, 0.11) < 0.47
        texts = [f"{level:z.1f}" for level in state.levels[own][shown]]
        _numbers(axes, texts, centres[shown], inches, np.where(dark, "white", "black"))


def _numbers(axes: "Axes", texts: Sequence[str], centres: Floats, inches: float, colours: Any) -> None:
    """As outlines: thousands of those draw far faster than as many texts."""
    from matplotlib.collections import PathCollection
    from matplotlib.transforms import Affine2D

    looks: dict[str, Any] = {"facecolors": colours, "linewidths": 0, "clip_on": False, "in_layout": False}
    numbers = PathCollection(list(map(_number, texts)), offsets=centres, offset_transform=axes.transData, **looks)
    numbers.set_transform(Affine2D().scale(inches) + axes.figure.dpi_scale_trans)
    axes.add_collection(numbers, autolim=False)


@cache
def _number(text: str) -> "Path":
    """The outline of a number, in a font of size 1, centred on the origin."""
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    if len(text) == 1:
        glyph = TextPath((0, 0), text, size=1)
        return Path(np.asarray(glyph.vertices) - (_advance(text) / 2, 0.365), glyph.codes)
    widths = np.array(list(map(_advance, text)))
    middles = widths.cumsum() - widths / 2 - widths.sum() / 2
    glyphs = zip(map(_number, text), middles, strict=True)
    return Path.make_compound_path(*(Path(np.asarray(one.vertices) + np.array([x, 0]), one.codes) for one, x in glyphs))


def _advance(letter: str) -> float:
    return 0.64 if letter.isdigit() else 0.34  # in DejaVu Sans


def _letter(axes: "Axes", facade: Facade, title: str, size_cm: tuple[float, float], first: bool) -> None:
    floors, columns = facade.receivers.shape
    step = int(np.ceil(0.26 * floors / size_cm[1]))
    axes.set(xlim=(-0.5, columns - 0.5), ylim=(-0.5, floors - 0.5), xticks=[], yticks=[])
    cell_cm = np.divide(size_cm, (columns, floors))
    if first:
        rows, left = np.arange(floors)[::step], -0.5 - 0.28 / cell_cm[0]
        centres = np.column_stack([np.full(len(rows), left), rows])
        _numbers(axes, [str(facade.floors[row]) for row in rows], centres, 6.5 / 72, "black")
        axes.text(left - 0.3 / cell_cm[0], (floors - 1) / 2, str(FLOOR), ha="right", va="center")
    for column, (spot, side) in enumerate(zip(facade.spots, facade.sides, strict=True)):
        axes.text(column, -0.5 - 0.08 / cell_cm[1], f"{spot}\n{side}".strip(), ha="center", va="top", size=6.5)
    axes.set_title(title, size=8.5, pad=4, y=1)
    for corner in np.flatnonzero(np.array(facade.sides[1:]) != np.array(facade.sides[:-1])):
        axes.axvline(corner + 0.5, color=styles.BUILDING_EDGE, linewidth=0.6)


def _key_plan(axes: "Axes", project: Project, facade: Facade) -> None:
    points = np.vstack([facade.points, *([facade.building.outline] if facade.building else [])])
    middle, half = (points.min(axis=0) + points.max(axis=0)) / 2, 0.68 * np.ptp(points, axis=0).max() + 8
    axes.set(xlim=(middle[0] - half, middle[0] + half), ylim=(middle[1] - half, middle[1] + half), xticks=[], yticks=[])
    axes.set_title(say("Key plan", "위치도"), size=8.5, pad=4, y=1)
    axes.set_label(styles.NOT_IN_LEGEND)
    draw_road_surfaces(axes, project)
    draw_structures(axes, project.with_objects("buildings", ()))
    draw_buildings(axes, [facade.building] if facade.building else [])
    axes.plot(*facade.points.T, "k.", markersize=2.5, zorder=9)
    labels = Labels(axes)
    for spot, point, outward in zip(facade.spots, facade.points, facade.outwards, strict=True):
        ways = [
            (round(way.real), round(way.imag))
            for way in outward * np.exp(0.25j * np.pi * np.array([0, 1, -1, 4, 3, -3, 2, -2]))
        ]
        labels.beside(spot, [point], ways, 1, size=5.5)
    north_arrow(axes)
