"""Array types, and the few operations on ragged arrays that the engine is built from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
PlanPoints = NDArray[np.complexfloating[Any, Any]]  # points or vectors in a plane, as x + iy


@dataclass(frozen=True, eq=False)
class Columns:
    """A table held as one array per attribute, with a row for each index of their last axis."""

    def __len__(self) -> int:
        return int(next(iter(vars(self).values())).shape[-1])

    def take(self, rows: Indices | slice) -> Self:
        if isinstance(rows, slice):
            return type(self)(*[column[..., rows] for column in vars(self).values()])
        return type(self)(*[column.take(rows, axis=-1) for column in vars(self).values()])

    def where(self, keep: Mask) -> Self:
        return self if keep.all() else self.take(keep.nonzero()[0])

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        return cls(*[np.concatenate([vars(part)[name] for part in parts], axis=-1) for name in vars(parts[0])])


def ranges(starts: Indices | int, counts: Indices) -> tuple[Indices, Indices]:
    """Every index of the ranges [start, start + count), as (which range, index)."""
    ends = counts.cumsum()
    total = int(ends[-1]) if len(ends) else 0
    if total < 4 * len(counts):  # `repeat` is slow for short, uneven ranges
        owner = np.bincount(ends, minlength=total)[:total].cumsum()
    else:
        owner = np.arange(len(counts)).repeat(counts)
    index = (starts - ends + counts).take(owner)
    index += np.arange(total)
    return owner, index


def run_starts(keys: Indices) -> Indices:
    """Where each run of equal keys begins."""
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    return first.nonzero()[0]


def order_of(keys: Indices) -> Indices:
    """A stable argsort of keys that are not negative.

    numpy's own is quick only for 16 bits. Its plain sort is quick too, so a wider key carries its row in its low bits.
    """
    bits, row_bits = int(keys.max(initial=0)).bit_length(), len(keys).bit_length()
    if bits <= 16 or bits + row_bits > 63:
        return np.argsort(keys.astype(np.uint16) if bits <= 16 else keys, kind="stable")
    order = keys.astype(np.int64) << row_bits | np.arange(len(keys))
    order.sort()
    order &= (1 << row_bits) - 1
    return order


def sorted_pairs(first: Indices, second: Indices) -> tuple[Indices, Indices]:
    """Pairs of numbers that are not negative, in order of the first and then of the second."""
    bits = int(second.max(initial=0)).bit_length()
    keys: Indices = first << bits | second
    keys = np.sort(keys.astype(np.uint32) if keys.max(initial=0) < 2**32 else keys).astype(np.int64, copy=False)
    return keys >> bits, keys & (1 << bits) - 1


def distinct(keys: Indices) -> Indices:
    """The keys in order, each once. Far quicker than np.unique where they are a few sorted runs."""
    keys = np.sort(keys, kind="stable")
    return keys.take(run_starts(keys))


def max_by(group: Indices, values: Floats, groups: int, empty: float = -np.inf) -> Floats:
    greatest = np.full(groups, empty, values.dtype)
    np.maximum.at(greatest, group, values)
    return greatest


def argmax_by(group: Indices, values: Floats, groups: int) -> Indices:
    """The row with the greatest value in each group, or -1 for a group without rows."""
    rows = (values == max_by(group, values, groups).take(group)).nonzero()[0]
    best = np.full(groups, -1)
    best[group.take(rows)] = rows
    return best


def sum_by(group: Indices, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def set_columns(table: Floats, columns: Indices, values: Floats) -> None:
    """table[:, columns] = values, which numpy does twice as slowly."""
    for row, new in zip(table, values, strict=True):
        row[columns] = new


def batches(costs: Floats | Indices, budget: float) -> Iterator[slice]:
    """Consecutive slices, at least one, that each cost about `budget` or less."""
    spent = np.cumsum(costs)
    count = int(np.ceil(spent[-1] / budget)) if len(spent) else 0
    inner = np.searchsorted(spent, spent[-1] * np.arange(1, count) / count).tolist() if count > 1 else []
    return (slice(start, stop) for start, stop in pairwise([0, *sorted(set(inner) - {0}), len(spent)]))


def components(count: int, one: Indices, other: Indices) -> Indices:
    """The connected components of a graph: the same number, from 0, for the items that pairs (`one`, `other`) join.

    This is union-find on arrays. Each pair hooks the higher of its two roots to the lower, until all pairs agree.
    """
    root = np.arange(count)
    while (root[one] != root[other]).any():
        np.minimum.at(root, np.maximum(root[one], root[other]), np.minimum(root[one], root[other]))
        while (root[root] != root).any():
            root = root[root]
    return np.unique(root, return_inverse=True)[1]
