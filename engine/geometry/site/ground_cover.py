"""How soft the ground is: the ground areas, flattened into borders that know the G on either side."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, PlanPoints
from engine.geometry.primitives.edge_index import EdgeIndex, refuse_tangle, split_at
from engine.geometry.primitives.plane import unit
from engine.geometry.primitives.polygons import Polygons
from engine.model.ground import GroundArea

_NUDGE_M = 0.00023 + 0.00017j  # so that no path between round numbers runs exactly through a corner
_PROBE_M = 0.002


class GroundCover:
    """The ground factor G, from 0 (hard) to 1 (soft), anywhere on a site. Of areas that overlap, the later one counts.

    Overlaps are settled once, here: the outlines are cut where they cross, and G is looked up on both sides of each
    part. Parts with the same G on both are dropped. A path then needs only its crossings with `index`, and no test of
    which area a point is in.
    """

    def __init__(self, areas: Sequence[GroundArea], default_g: float) -> None:
        self._areas = Polygons([(area.outline, *area.holes) for area in areas])
        self._g = np.array([*(area.g for area in areas), default_g])
        starts, ends = self._areas.starts + _NUDGE_M, self._areas.ends + _NUDGE_M
        outlines = EdgeIndex(starts, ends)
        refuse_tangle(outlines, "ground_areas")
        starts, ends = split_at(outlines, starts, ends).between(starts, ends)
        middle, aside = (starts + ends) / 2, 1j * _PROBE_M * unit(ends - starts)
        left, right = self.g_at(middle + aside), self.g_at(middle - aside)
        border = left != right
        self.left_g, self.right_g = left[border], right[border]
        self.index = EdgeIndex(starts[border], ends[border])

    def g_at(self, points: PlanPoints) -> Floats:
        point, area = self._areas.containing(points - _NUDGE_M)
        latest = np.full(len(points), -1)
        np.maximum.at(latest, point, area)
        return self._g.take(latest)
