"""Labels that neither cover one another nor leave their frame. One that finds no room is left out."""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.arrays import Floats
from engine.exchange.pictures.figures import drawable
from engine.exchange.pictures.styles import halo
from engine.geometry.primitives.plane import plan_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Way = tuple[int, int]  # from a point to its label: right and up, each -1, 0 or 1

ROUND: tuple[Way, ...] = ((0, -1), (0, 1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
UPON: tuple[Way, ...] = ((0, 0),)

_MARK_PT = 3.0  # half the side of a marker


class Labels:
    """Make it once the axes have their limits and their place. Lengths are in points on the page."""

    def __init__(self, axes: "Axes") -> None:
        axes.apply_aspect()
        self._axes, self._points_per_dot = axes, 72 / axes.figure.dpi
        self._frame = np.array(axes.bbox.extents) * self._points_per_dot
        self._taken = np.empty((0, 4))  # boxes: left, bottom, right, top

    def keep_clear(self, marks: Floats) -> None:
        spots = self._on_page(marks.reshape(-1, 2))
        self._taken = np.vstack([self._taken, np.hstack([spots - _MARK_PT, spots + _MARK_PT])])

    def beside(
        self, text: str, points: Iterable[Floats], ways: Sequence[Way] = ROUND, gap: float = 4.0, **looks: Any
    ) -> bool:
        """At the first of the points, and on the first of its sides, that has room."""
        half = self._half_size(text, looks)
        for point in points:
            for way in np.array(ways):
                shift = way * (half + gap)
                centre = self._on_page(point) + shift
                if self._take(np.array([[*(centre - half), *(centre + half)]])):
                    self._write(text, point, shift, 0, looks)
                    return True
        return False

    def along(self, text: str, places: Iterable[tuple[Floats, complex]], aside: Sequence[float], **looks: Any) -> bool:
        """Turned to a line, at the first of its (point, direction) that has room. It takes a chain of small boxes."""
        width, height = self._half_size(text, looks)
        steps = np.linspace(height - width, width - height, math.ceil(width / height) + 1)
        for point, direction in places:
            forward = direction / abs(direction) * (1 if direction.real >= 0 else -1)
            for shift in (1j * forward * offset for offset in aside):
                links = complex(*self._on_page(point)) + shift + forward * steps
                centres = plan_rows(links)
                if self._take(np.hstack([centres - 1.1 * height, centres + 1.1 * height])):
                    self._write(text, point, np.array([shift.real, shift.imag]), cmath.phase(forward), looks)
                    return True
        return False

    def width_in_data(self, text: str, **looks: Any) -> float:
        left, right = self._axes.get_xlim()
        return float(2 * self._half_size(text, looks)[0] * (right - left) / (self._frame[2] - self._frame[0]))

    def _on_page(self, points: Floats) -> Floats:
        spots: Floats = self._axes.transData.transform(points) * self._points_per_dot
        return spots

    def _half_size(self, text: str, looks: dict[str, Any]) -> Floats:
        from matplotlib.font_manager import FontProperties
        from matplotlib.textpath import text_to_path

        font = FontProperties(size=looks.setdefault("size", 6.5), weight=looks.get("weight"))
        width = text_to_path.get_text_width_height_descent(drawable(text).replace("\n", " "), font, False)[0]
        return np.array([0.52 * width + 0.8, 0.58 * looks["size"]])

    def _take(self, boxes: Floats) -> bool:
        if (boxes[:, :2] < self._frame[:2]).any() or (boxes[:, 2:] > self._frame[2:]).any():
            return False
        if ((boxes[:, None, :2] < self._taken[:, 2:]) & (boxes[:, None, 2:] > self._taken[:, :2])).all(axis=2).any():
            return False
        self._taken = np.vstack([self._taken, boxes])
        return True

    def _write(self, text: str, point: Floats, shift: Floats, radians: float, looks: dict[str, Any]) -> None:
        self._axes.annotate(
            text.replace("\n", " "),
            (point[0], point[1]),
            (shift[0], shift[1]),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            rotation=math.degrees(radians),
            rotation_mode="anchor",
            path_effects=halo(2.4),
            annotation_clip=False,
            in_layout=False,
            zorder=10,
            **looks,
        )
