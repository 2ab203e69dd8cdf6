"""Millions of numbers as text, to three decimals. Python's own formatting would add a tenth to a map's time.

Each number is looked up in pieces of four bytes, padded with zero bytes that are dropped at the end.
"""

import sys
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats

_Words = NDArray[np.uint32]
_GROUP = 10_000


def rows_text(columns: Sequence[Floats], separator: str) -> bytes:
    """A line for each row. NaN is an empty cell."""
    words = [word for place, column in enumerate(columns) for word in _words(column, separator if place else "")]
    return _joined(np.stack([*words, np.full(len(columns[0]), _word("\n"))], axis=-1))


def matrix_text(values: Floats) -> bytes:
    """A line for each row, with a space before each number."""
    words = np.stack(_words(values, " "), axis=-1).reshape(len(values), -1)
    return _joined(np.column_stack([words, np.full(len(values), _word("\n"))]))


def _words(values: Floats, lead: str) -> list[_Words]:
    padded, bare, decimals = _tables()
    empty = np.isnan(values)
    thousandths = np.rint(np.where(empty, 0, values).astype(np.float64) * 1000).astype(np.int64)
    rest, fraction = np.divmod(np.abs(thousandths), 1000)
    words, begun = [decimals[fraction]], np.ones(values.shape, dtype=bool)
    while begun.any():
        rest, group = np.divmod(rest, _GROUP)
        words.append(np.where(rest > 0, padded[group], bare[group]) * begun)
        begun = rest > 0
    signs = np.where(thousandths < 0, _word(f"{lead}-"), _word(lead))
    return [signs, *(word * ~empty for word in reversed(words))]


def _joined(words: _Words) -> bytes:
    return words.tobytes().translate(None, b"\0")


def _word(text: str) -> np.uint32:
    return np.uint32(int.from_bytes(text.encode(), sys.byteorder))


@cache
def _tables() -> tuple[_Words, ...]:
    forms = (("{:04}", _GROUP), ("{}", _GROUP), (".{:03}", 1000))
    return tuple(np.array(list(map(form.format, range(count))), dtype="S4").view(np.uint32) for form, count in forms)
