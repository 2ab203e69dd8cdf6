"""What a new object starts as: in the middle of the area, beside the first road, and valid."""

from typing import Any

from engine.model.objects import SiteObject
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.sources import SHOULDER_M

_SILENT_TRAFFIC = {"heavy": {"flow": 0, "speed": 80}, "light": {"flow": 0, "speed": 100}}
_BARRIER_HALF_LENGTH_M = 200
_RECEIVER_DISTANCE_M = 50


def new_object(project: Project, kind: str) -> SiteObject:
    """Nameless."""
    area = project.covered_area()
    (west, east), x, y = area.x, round(sum(area.x) / 2), round(sum(area.y) / 2)
    edge = round(y - SHOULDER_M - (project.roads[0].half_width if project.roads else 0), 2)
    half, near = min(_BARRIER_HALF_LENGTH_M, (east - west) / 2), y - _RECEIVER_DISTANCE_M
    tables: dict[str, dict[str, Any]] = {
        "roads": {"points": [[west, y], [east, y]], "traffic": dict.fromkeys(project.periods, _SILENT_TRAFFIC)},
        "barriers": {"points": [[x - half, edge], [x + half, edge]], "height": 3},
        "receivers": {"position": [x, near], "height": 1.5},
        "point_sources": {"position": [x, y], "height": 1, "power": [0] * 8},
        "buildings": {"outline": _box(x - 20, near - 15, x + 20, near - 1), "floors": 1},
        "contours": {"points": [[west, near, 0], [east, near, 0]]},
        "ground_areas": {"outline": _box(west, min(area.y[0], edge - 1), east, edge), "g": 1},
    }
    return OBJECT_FIELDS[kind].record.from_table(tables[kind])


def _box(west: float, south: float, east: float, north: float) -> list[list[float]]:
    return [[west, south], [east, south], [east, north], [west, north]]
