"""Which part of the world a canvas shows."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.arrays import Floats
from engine.studies.rounding import round_step
from khtn_tui.views.canvas import CELL_DOTS, Canvas

Bounds = tuple[float, float, float, float]  # left, bottom, right, top

_FINEST_M, _COARSEST_M = 0.005, 1e7  # of a dot
_LEAST_SPAN_M = 10.0
_MARGIN_CELLS = (14, 3)  # for the rulers and the labels of outer receivers


@dataclass(frozen=True)
class Viewport:
    centre: tuple[float, float]
    dot_m: float  # the width of a dot
    stretch: float = 1.0  # how many times the vertical is exaggerated

    @classmethod
    def fitting(cls, bounds: Bounds, columns: int, rows: int, most_stretch: int = 1) -> Self:
        left, bottom, right, top = bounds
        across = max(right - left, _LEAST_SPAN_M) / (
            max(columns - min(_MARGIN_CELLS[0], columns // 6), 2) * CELL_DOTS[0]
        )
        up = max(top - bottom, _LEAST_SPAN_M / 2) / (max(rows - _MARGIN_CELLS[1], 1) * CELL_DOTS[1])
        stretch = max(times for times in (1, 1.5, 2, 3, 4, 5, 10) if times <= max(1, min(across / up, most_stretch)))
        return cls(((left + right) / 2, (bottom + top) / 2), max(across, up), stretch)

    @property
    def cell_m(self) -> tuple[float, float]:
        return self.dot_m * CELL_DOTS[0], self.dot_m * CELL_DOTS[1] / self.stretch

    def round_length(self, least_cells: int) -> float:
        return round_step(least_cells * self.cell_m[0])

    def dots(self, points: Floats, canvas: Canvas) -> Floats:
        x = (points[:, 0] - self.centre[0]) / self.dot_m + canvas.columns * CELL_DOTS[0] / 2
        y = (self.centre[1] - points[:, 1]) * (self.stretch / self.dot_m) + canvas.rows * CELL_DOTS[1] / 2
        return np.array([x, y]).T

    def cell_centres(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """The world's x of each column, and its y of each row from the top."""
        x = self.centre[0] + (np.arange(columns) + 0.5 - columns / 2) * self.cell_m[0]
        return x, self.centre[1] - (np.arange(rows) + 0.5 - rows / 2) * self.cell_m[1]

    def bounds(self, columns: int, rows: int) -> Bounds:
        (x, y), across, up = self.centre, self.cell_m[0] * columns / 2, self.cell_m[1] * rows / 2
        return x - across, y - up, x + across, y + up

    def panned(self, columns: float, rows_up: float) -> Self:
        (x, y), (across, up) = self.centre, self.cell_m
        return replace(self, centre=(x + columns * across, y + rows_up * up))

    def zoomed(self, factor: float) -> Self:
        return replace(self, dot_m=min(max(self.dot_m / factor, _FINEST_M), _COARSEST_M))


def bounds_of(*point_sets: Floats) -> Bounds | None:
    filled = [points for points in point_sets if len(points)]
    if not filled:
        return None
    left, bottom = (min(float(points[:, axis].min()) for points in filled) for axis in (0, 1))
    right, top = (max(float(points[:, axis].max()) for points in filled) for axis in (0, 1))
    return left, bottom, right, top


def overlap(one: Bounds, other: Bounds) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]
