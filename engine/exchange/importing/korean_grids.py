"""Where Korea lies in its map grids, to tell east from north and metres from millimetres when a file does not say."""

import numpy as np

from engine.arrays import Floats

_DEGREES = (124.0, 33.0, 132.0, 39.0)  # west, south, east, north
_GRIDS = (
    (0.0, -50_000.0, 430_000.0, 700_000.0),  # the belts; the central one is stretched over the whole mainland
    (700_000.0, 1_400_000.0, 1_400_000.0, 2_100_000.0),  # UTM-K
)
_SITE_GRID_M = 40_000  # nearer to an axis than this, coordinates are taken for a site's own
_BELTS = {125: 5185, 127: 5186, 129: 5187, 131: 5188}  # EPSG code by central meridian


def in_korean_grid(points: Floats) -> bool:
    return bool((points[:, :2] > _SITE_GRID_M).all()) and any(_within(points, box) for box in _GRIDS)


def in_korean_degrees(points: Floats) -> bool:
    return _within(points, _DEGREES)


def grid_for(longitude: float, latitude: float) -> str:
    """The current Korean belt of a place, or abroad its UTM zone."""
    if in_korean_degrees(np.array([[longitude, latitude]])):
        return f"EPSG:{_BELTS[min(_BELTS, key=lambda meridian: abs(meridian - longitude))]}"
    return f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6)}"


def _within(points: Floats, box: tuple[float, float, float, float]) -> bool:
    return len(points) > 0 and bool(((points[:, :2] >= box[:2]) & (points[:, :2] <= box[2:])).all())
