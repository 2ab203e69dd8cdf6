"""The classes into which a map's values fall, and their colours: the same on screen and in pictures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Floats, Indices
from engine.studies.rounding import round_step

# Ever darker, so that the order survives a grey print and colour blindness.
_QUIET_TO_LOUD = ("#f4f9e8", "#d3efb4", "#f6e27a", "#fbb651", "#f4803c", "#dc4a38", "#a91e4c", "#6b1462", "#2c1654")
_LESS_TO_MORE = ("#16457f", "#4a8fc4", "#b3d5e8", "#f5f5f5", "#f8c3a4", "#d9674f", "#8f1426")
_MOST_CLASSES = 11


@dataclass(frozen=True)
class Classes:
    """Class i runs from edge i - 1 up to, but without, edge i. The first and the last are open."""

    edges: tuple[float, ...]
    colours: tuple[str, ...]  # #rrggbb, one more than the edges

    @classmethod
    def between(cls, edges: Sequence[float], diverging: bool = False) -> Self:
        ramp = np.array(
            [list(bytes.fromhex(colour[1:])) for colour in (_LESS_TO_MORE if diverging else _QUIET_TO_LOUD)]
        )
        places = np.linspace(0, len(ramp) - 1, len(edges) + 1)
        mixed = np.column_stack([np.interp(places, np.arange(len(ramp)), channel) for channel in ramp.T])
        return cls(tuple(map(float, edges)), tuple(f"#{bytes(rgb).hex()}" for rgb in np.rint(mixed).astype(np.uint8)))

    @classmethod
    def spanning(cls, values: Floats) -> Self:
        """Round steps over the values' range."""
        finite = values[np.isfinite(values)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
        step = round_step(max(high - low, 0.1) / (_MOST_CLASSES - 1))
        first = math.floor(low / step) + 1
        return cls.between([round(n * step, 9) for n in range(first, max(math.ceil(high / step), first + 1))])

    def of(self, values: Floats) -> Indices:
        """-1 for an empty value."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.edges, values, side="right"))


LEVEL_CLASSES = Classes.between(range(35, 85, 5))
DIFFERENCE_CLASSES = Classes.between((-15, -10, -5, -3, -1, 1, 3, 5, 10, 15), diverging=True)
