"""A drawing's labels, each in a place of its own: one for each object, and a small table for a stack of floors."""

import cmath
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from engine.exchange.exporting.layers import Figure, Layer
from engine.exchange.stacks import floor_spans, stack_name, stacks_of
from engine.geometry.primitives.lines import midpoint
from engine.language import period_name, printable, say
from engine.studies.assessment.verdicts import Verdict
from engine.text_tables import Cell, cell_text, text_width

_TEXT_M, _TABLE_TEXT_M, _LEAST_TEXT_M = 1.5, 0.9, 0.2  # heights of capitals
_LINE_STEP = 1.7  # of the height
_MOST_FLOORS = 8  # rows of a stack's table
_RINGS = 7  # of places tried round an object, before the letters are made smaller
_BUCKET_M = 16.0
_UNLABELLED = ("contours", "spot_heights")
_MERELY_NUMBERED = re.compile(r"(B|Street)\d+( \(.*\))?")  # the names that an import gives to what has none
_MOST_NUMBERED = 30  # objects of a kind, among which such names are still written
_DOT_M = 0.4  # a leader takes up its room as a row of squares this far apart
_FIRST = ("receivers", "barriers", "point_sources", "tunnels", "roads")

Box = tuple[float, float, float, float]  # left, bottom, right, top


@dataclass(frozen=True)
class Lettering:
    """The first row is a name; the others are levels. Places are those of each cell's lower left corner."""

    cells: Sequence[tuple[int, str, tuple[float, float, float]]]  # row, text, place
    height: float
    leader: Sequence[tuple[float, float]]  # from the object, where the label had to move away


def letterings(layers: Sequence[Layer]) -> Iterator[Lettering]:
    """Place each label clear of the others, in smaller letters if need be. One that finds no room is left out."""
    room = _Sheet()
    for x, y, _ in {tuple(one.rings[0][0]) for layer in layers if layer.name == "receivers" for one in layer.figures}:
        room.marks.take((x - 0.5, y - 0.5, x + 0.5, y + 0.5))
    for layer in sorted(layers, key=lambda layer: (*_FIRST, layer.name).index(layer.name)):
        for point, rows, height in _wanted(layer) if layer.name not in _UNLABELLED else ():
            while height >= _LEAST_TEXT_M and not (found := _placed(room, point, rows, height, layer.shape == "area")):
                height /= 2
            if height >= _LEAST_TEXT_M and found:
                yield found


def text_length(text: str) -> float:
    """In heights of a capital, and generous: the font is the reader's."""
    return sum(
        1.5 if text_width(letter) > 1 or letter in "MWmw@%" else 1.1 if letter.isupper() else 0.9 for letter in text
    )


def _wanted(layer: Layer) -> Iterator[tuple[list[float], list[list[str]], float]]:
    """Each label's point, its rows of cells, and the height of its letters."""
    if layer.shape == "point":
        for rows in stacks_of(np.array([figure.rings[0][0] for figure in layer.figures])):
            stack = sorted((layer.figures[row] for row in rows), key=lambda figure: figure.rings[0][0, 2])
            cells = _table(stack) if len(stack) > 1 else [[_name(stack[0])], *_level_line(stack[0].values)]
            yield stack[0].rings[0][0].tolist(), cells, _TABLE_TEXT_M if len(stack) > 1 else _TEXT_M
        return
    for figure in layer.figures:
        points, name = figure.rings[0], _name(figure)
        if layer.name == "barriers":
            for run, heights in figure.wall_runs(bool):
                span = "~".join(f"{height:g}" for height in sorted({min(heights), max(heights)}))
                yield from [(midpoint(run).tolist(), [[f"{name} H={span} m"]], _TEXT_M)] if heights[0] else ()
        elif len(layer.figures) > _MOST_NUMBERED and _MERELY_NUMBERED.fullmatch(name):
            continue
        elif layer.shape == "line":
            yield midpoint(points).tolist(), [[name]], _TEXT_M
        else:
            fitting = 0.8 * np.ptp(points[:, 0]) / max(text_length(name), 1)
            yield points[:-1].mean(axis=0).tolist(), [[name]], round(float(np.clip(fitting, 0.5, _TEXT_M)), 1)


def _name(figure: Figure) -> str:
    return printable(str(figure.values["name"]))


def _levels(values: Mapping[str, Cell]) -> dict[str, Cell]:
    return {key.removeprefix("level_"): level for key, level in values.items() if key.startswith("level_")}


def _level_line(values: Mapping[str, Cell]) -> list[list[str]]:
    levels = [
        f"{period_name(period)} {text}" for period, level in _levels(values).items() if (text := cell_text(level))
    ]
    return [[printable(f"{' / '.join(levels)} dBA")]] if levels else []


def _table(stack: Sequence[Figure]) -> list[list[str]]:
    """From the top floor down. A tall stack keeps its ends, its loudest floors, and some between."""
    title, periods = stack_name(list(map(_name, stack))), list(_levels(stack[0].values))
    levels = np.array([list(_levels(figure.values).values()) for figure in stack], dtype=float)
    if not np.isfinite(levels).any():
        return [[title]]
    floors = [figure.values.get("floor") for figure in stack]
    loudest = np.nan_to_num(levels, nan=-np.inf).argmax(axis=0).tolist()
    between = np.linspace(0, len(stack) - 1, _MOST_FLOORS - 1).round().astype(int).tolist()
    every = range(len(stack)) if len(stack) <= _MOST_FLOORS else ()
    kept = sorted(list(dict.fromkeys([0, len(stack) - 1, *loudest, *every, *between]))[:_MOST_FLOORS], reverse=True)
    marks = [
        _name(one) if floor is None else say("{n}F", "{n}층", n=floor) for one, floor in zip(stack, floors, strict=True)
    ]
    rows = [[title], ["dBA", *(printable(period_name(period)) for period in periods)]]
    rows += [[marks[row], *(cell_text(level) or "-" for level in levels[row].tolist())] for row in kept]
    for verdict in (Verdict.EXCEEDS, Verdict.NOT_ASSESSED):  # of all floors, listed or not
        judged = ([one.values.get(f"verdict_{period}") for period in periods] for one in stack)
        if found := [floor for floor, words in zip(floors, judged, strict=True) if verdict.words in words]:
            numbers = [floor for floor in found if isinstance(floor, int)]
            spans = say("{n}F", "{n}층", n=floor_spans(numbers))
            rows.append([f"{verdict.words}: {spans if len(numbers) == len(found) else f'{len(found)}/{len(stack)}'}"])
    return rows


def _placed(room: "_Sheet", point: list[float], rows: list[list[str]], height: float, upon: bool) -> Lettering | None:
    table = [row for row in rows if len(row) > 1]
    columns = np.cumsum([0, *(max(map(text_length, column)) + 0.6 for column in zip(*table, strict=True))]) * height
    width = max(columns[-1], *(text_length(row[0]) * height for row in rows))
    tall, (x, y, z) = len(rows) * _LINE_STEP * height, point
    places = [(0, 0j)] * upon + list(product(range(_RINGS), _WAYS))
    for tidy, (ring, way) in product((True, False), places):  # leaders cross texts only where nothing else fits
        gap = 1 + ring * max(tall / 2, 2 * height)
        left = x + way.real * gap + (np.sign(round(way.real, 1)) - 1) * width / 2
        bottom = y + way.imag * gap + (np.sign(round(way.imag, 1)) - 1) * tall / 2
        nearest = min(max(x, left), left + width), min(max(y, bottom), bottom + tall)
        leader = [(x, y), nearest] if ring or (way and table) else []
        if room.take((left, bottom, left + width, bottom + tall), leader, tidy):
            cells = [
                (place, text, (left + offset, bottom + tall - (place + 0.8) * _LINE_STEP * height, z))
                for place, row in enumerate(rows)
                for text, offset in zip(row, columns.tolist(), strict=False)
            ]
            return Lettering(cells, height, leader)
    return None


_WAYS = [cmath.rect(1, eighth * math.pi / 4) for eighth in (1, 7, 3, 5, 0, 4, 2, 6)]


class _Room:
    """The boxes taken so far, by the squares of the plan that they touch."""

    def __init__(self) -> None:
        self._taken: dict[tuple[int, int], list[Box]] = {}

    def is_free(self, box: Box) -> bool:
        left, bottom, right, top = box
        others = (other for square in _squares(box) for other in self._taken.get(square, ()))
        return not any(left < c and a < right and bottom < d and b < top for a, b, c, d in others)

    def take(self, box: Box) -> None:
        for square in _squares(box):
            self._taken.setdefault(square, []).append(box)


class _Sheet:
    """What is drawn so far: the receivers' marks, the texts, and their leaders."""

    def __init__(self) -> None:
        self.marks, self.texts, self.leaders = _Room(), _Room(), _Room()

    def take(self, box: Box, leader: Sequence[tuple[float, float]], tidy: bool) -> bool:
        """Whether there was room. A tidy label lies on no leader, and its own leader crosses no text."""
        if not (self.texts.is_free(box) and self.marks.is_free(box)) or (tidy and not self.leaders.is_free(box)):
            return False
        spots = np.linspace(leader[0], leader[1], int(math.dist(*leader) / _DOT_M) + 2).tolist() if leader else []
        dots = [(x - _DOT_M / 2, y - _DOT_M / 2, x + _DOT_M / 2, y + _DOT_M / 2) for x, y in spots]
        if tidy and not all(map(self.texts.is_free, dots)):
            return False
        self.texts.take(box)
        for dot in dots:
            self.leaders.take(dot)
        return True


def _squares(box: Box) -> Iterator[tuple[int, int]]:
    west, south, east, north = (math.floor(edge / _BUCKET_M) for edge in box)
    return product(range(west, east + 1), range(south, north + 1))
