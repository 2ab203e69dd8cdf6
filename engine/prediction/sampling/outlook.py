"""How much traffic lies in each direction from each face, roughly: a mirror that looks at the main road matters more.

Sources and faces are both gathered into square cells, and the table holds, for each cell of faces and each sector of
the compass, the power that lies there, weakened by its distance. That weakening follows 1 / r near the face, where the
way on to the receiver makes up most of a path, and falls faster than 1 / r² far away, where more is screened. Its form
was chosen by trial, for the least error in a given time.
"""

import numpy as np

from engine.arrays import Floats, Indices, PlanPoints, batches, ranges, sum_by
from engine.geometry.site.lanes import Legs

_SECTORS = 32
_CELL_M = 30.0
_MOST_CELLS = 1200  # of either kind; a larger site gets larger cells
_TO_RECEIVER_M = 200.0  # a usual way on from the face
_ALL_ROUND, _FLATTER = 0.1, 0.7  # a share of the mean, and a power: no direction is written off
_PAIRS_PER_STEP = 100_000


class Outlook:
    """The traffic that each face looks at, by direction.

    It is smoothed and flattened, since it only steers the chances of `mirrors.py` and must rule out none.
    """

    def __init__(self, faces: PlanPoints, counted: Indices, legs: Legs, power: Floats) -> None:
        """`faces` are their middles, of which the `counted` set the cells; `power` is for a metre of each leg."""
        self._cell, centres = _gathered(faces[counted], np.ones(len(counted)))[:2]
        self._cell = np.bincount(counted, self._cell + 1, len(faces)).astype(np.int64)
        length = np.abs(legs.end - legs.start)
        parts = (length / _CELL_M).astype(np.int64) + 1
        leg, part = ranges(0, parts * (power > 0))
        points = legs.start[leg] + (legs.end - legs.start)[leg] * (part + 0.5) / parts[leg]
        _, sources, strength = _gathered(points, (power * length / parts)[leg])
        table = np.zeros((len(centres), _SECTORS))
        for step in batches(np.full(len(centres), len(sources)), _PAIRS_PER_STEP):
            away = (sources - centres[step, None]).astype(np.complex64)
            distance = np.abs(away) + np.float32(_CELL_M)
            place = _sector(away.real, away.imag) + _SECTORS * np.arange(len(away))[:, None]
            energy = strength / (distance * (distance + _TO_RECEIVER_M) * (1 + distance / _TO_RECEIVER_M))
            table[step] = sum_by(place.ravel(), energy.ravel(), table[step].size).reshape(-1, _SECTORS)
        for _ in range(2):
            table = (2 * table + np.roll(table, 1, axis=1) + np.roll(table, -1, axis=1)) / 4
        table /= max(table.mean() if table.size else 0, 1e-30)
        table = (table + _ALL_ROUND * table.mean(axis=1, keepdims=True) + 0.01) ** _FLATTER
        self._table = np.vstack([np.ones(_SECTORS), table]).astype(np.float32).ravel()

    def traffic(self, face: Indices, east: Floats, north: Floats) -> Floats:
        """In a direction from each face; about 1 on average, and 1 for a face that was not counted."""
        traffic: Floats = self._table.take(self._cell.take(face) * _SECTORS + _sector(east, north))
        return traffic


def _sector(east: Floats, north: Floats) -> Indices:
    """By the way round a diamond, which rises as the angle does and is far quicker to find."""
    turn = 1 - east / (np.abs(east) + np.abs(north) + np.float32(1e-6))
    sector: Indices = (np.copysign(turn, north) * np.float32(_SECTORS / 4) + _SECTORS).astype(np.int64)
    return sector & (_SECTORS - 1)


def _gathered(points: PlanPoints, weights: Floats) -> tuple[Indices, PlanPoints, Floats]:
    """Each point's cell, and the middle and the summed weight of each cell."""
    size = _CELL_M
    while True:
        east, north = (np.floor(axis / size).astype(np.int64) for axis in (points.real, points.imag))
        _, first, cell = np.unique((east << 32) + north, return_index=True, return_inverse=True)
        if len(first) <= _MOST_CELLS:
            return cell, (east[first] + 1j * north[first] + (0.5 + 0.5j)) * size, sum_by(cell, weights, len(first))
        size *= 1.5
