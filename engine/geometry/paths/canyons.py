"""Street canyons: where a lane runs between two rows of walls or facades, for RLS-90's multiple reflection term.

That term needs the height of the rows and the width between them, which a project does not state. So stations are set
every few metres along each lane, and a ray is cast from each to either side. The nearest wall that runs along the lane
is noted. A moving window then decides where those walls make a row with few enough gaps.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Columns, Floats, Indices, Mask, PlanPoints, argmax_by, batches, ranges
from engine.geometry.paths.paths import Paths
from engine.geometry.primitives.plane import unit
from engine.geometry.site.scene import Scene
from engine.geometry.site.walls import Role

REACH_M = 100.0  # to either side
ROW_M = 50.0  # the length over which a row's gaps are counted, and its height is averaged
MOST_GAPS = 0.3

_PARALLEL_COSINE = 0.94  # within 20°
_SPACING_M = 2.0
_MAX_STATIONS = 300_000  # beyond this they are spaced wider
_STATIONS_PER_STEP = 10_000


@dataclass(frozen=True, eq=False)
class Side(Columns):
    """What stands to one side of each station."""

    distance: Floats
    height: Floats  # 0 where there is nothing
    obstacle: Indices  # or -1


class Canyons:
    """The rows to the `left` and `right` of every station of a scene.

    A path takes those of the station at its source.
    """

    def __init__(self, scene: Scene) -> None:
        legs = scene.legs
        runs = legs.end - legs.start
        lengths = np.abs(runs) * (legs.source < len(scene.project.roads))
        self._counts = (lengths / max(_SPACING_M, lengths.sum() / _MAX_STATIONS)).astype(np.int64) + 1
        self._firsts = np.cumsum(self._counts) - self._counts
        leg, station = ranges(0, self._counts)
        fraction, steps = (station + 0.5) / self._counts[leg], (lengths / self._counts)[leg]
        points = legs.start[leg] + runs[leg] * fraction
        road_z = legs.z[leg] + legs.climb[leg] * fraction - legs.height[leg]
        places = np.cumsum(steps) + 2 * ROW_M * np.cumsum(~scene.continuing_legs)[leg]
        self.left, self.right = (
            _rows(_nearest_walls(scene, points, road_z, unit(runs)[leg], turn), places, steps) for turn in (1j, -1j)
        )

    def stations(self, paths: Paths) -> Indices:
        """The station at which each path starts."""
        legs, leg = paths.scene.legs, paths.rays.leg
        fraction = np.abs(paths.rays.source - legs.start.take(leg)) / np.abs(legs.end - legs.start).take(leg)
        counts = self._counts.take(leg)
        stations: Indices = self._firsts.take(leg) + np.minimum((fraction * counts).astype(np.int64), counts - 1)
        return stations


def _nearest_walls(scene: Scene, points: PlanPoints, road_z: Floats, heading: PlanPoints, turn: complex) -> Side:
    """The nearest wall to one side of each station, of those that run along the lane and rise from about its level."""
    walls, parts = scene.walls, []
    directions = unit(walls.end - walls.start)
    for step in batches(np.ones(len(points)), _STATIONS_PER_STEP):
        found = scene.wall_index.crossings(points[step], points[step] + heading[step] * turn * REACH_M)
        above = walls.top_at(found.edge, found.fraction) - road_z[step][found.ray]
        height = np.minimum(above, walls.height[found.edge])
        overhead = walls.open_below[found.edge] & (above - height > 2)
        parallel = np.abs((directions[found.edge] * heading[step][found.ray].conj()).real) >= _PARALLEL_COSINE
        counted = np.flatnonzero(parallel & (height > 0) & ~overhead & (walls.role[found.edge] != Role.TIP))
        nearest = np.append(counted, -1)[argmax_by(found.ray[counted], -found.distance[counted], len(points[step]))]
        columns = (found.distance, 0.0), (height, 0.0), (walls.obstacle[found.edge], -1)
        parts.append(Side(*(np.append(column, none)[nearest] for column, none in columns)))
    return Side.joined(parts)


def _rows(side: Side, places: Floats, steps: Floats) -> Side:
    """Single walls turned into rows: short ones are left out, small gaps closed, and heights and distances averaged."""
    walled = side.obstacle >= 0

    def total(values: Floats | Mask, before: float) -> Floats:
        """By length, over a stretch that begins that far before each station."""
        running = np.concatenate([[0.0], np.cumsum(values * steps)])
        low, high = np.searchsorted(places, places - before), np.searchsorted(places, places - before + ROW_M, "right")
        found: Floats = running[high] - running[low]
        return found

    ahead, around, behind = (total(walled, before) for before in (0, ROW_M / 2, ROW_M))
    dense = np.maximum(np.maximum(ahead, behind), around) >= (1 - MOST_GAPS) * ROW_M
    in_row = dense & (np.minimum(np.minimum(ahead, behind), around) > 1e-6)
    latest = np.maximum.accumulate(np.where(walled, np.arange(len(places)), 0))
    distance, height = (total(column, ROW_M / 2) / np.maximum(around, 1e-6) for column in (side.distance, side.height))
    return Side(distance, height * in_row, np.where(in_row, side.obstacle[latest], -1))
