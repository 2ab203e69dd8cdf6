"""Where sheets meet: what both hold is kept once, and a building that the border cuts is made whole."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from engine.arrays import components
from engine.exchange.importing.features import Feature
from engine.exchange.importing.shapes import in_plan, shapely_parts
from engine.exchange.importing.site.sheets import lines_of

_SAME_LINE_M = 0.2
_SHORTEST_OVERLAP_M = 2.0  # less is a crossing or a junction
_CRACK_M = 0.1


def once_each(features: Sequence[Feature]) -> list[Feature]:
    """Without exact twins, whichever way round they are drawn."""
    first: dict[frozenset[bytes], Feature] = {}
    for feature in features:
        first.setdefault(frozenset(map(bytes, feature.points.round(2) + 0.0)), feature)
    return list(first.values())


def lines_once(by_file: Sequence[Sequence[Feature]]) -> list[Feature]:
    """Without the stretches that an earlier file has too."""
    kept: list[Feature] = []
    for features in by_file:
        earlier = shapely.STRtree([in_plan(feature) for feature in kept])
        for feature in (feature for feature in once_each(features) if len(feature.points) > 1):
            line = in_plan(feature)
            near = earlier.geometries[earlier.query(line, "dwithin", _SAME_LINE_M)]
            if not len(near):
                kept.append(feature)
                continue
            strips = shapely.buffer(near, _SAME_LINE_M, cap_style="flat")
            doubled = strips[
                shapely.length(shapely.intersection(strips, line)) > min(_SHORTEST_OVERLAP_M, line.length / 2)
            ]
            if not len(doubled):
                kept.append(feature)
                continue
            rest = lines_of(line.difference(shapely.union_all(doubled)))
            kept += [replace(feature, points=shapely.get_coordinates(part, include_z=True)) for part in rest]
    return kept


def whole_buildings(by_file: Sequence[Sequence[Feature]]) -> list[Feature]:
    """Outlines from two files are one building if they share a wall, or overlap, and have the same floors."""
    features = [feature for features in by_file for feature in features]
    if len(by_file) < 2 or not features:
        return features
    file = np.repeat(np.arange(len(by_file)), [len(features) for features in by_file])
    floors = np.array([feature.values.get("floors", 0) for feature in features])
    outlines = np.array([in_plan(feature) for feature in features])
    one, other = shapely.STRtree(outlines).query(outlines, "dwithin", _CRACK_M)
    across = file[one] < file[other]
    one, other = one[across], other[across]
    grown = shapely.buffer(outlines[one], _CRACK_M, join_style="mitre")
    shared = shapely.intersection(grown, outlines[other])
    alike = (floors[one] == floors[other]) | (floors[one] * floors[other] == 0)
    twins = shapely.area(shared) > shapely.area(outlines[other]) / 2
    joined = twins | (alike & (shapely.length(shared) > 2 * _SHORTEST_OVERLAP_M))
    members: dict[int, list[int]] = {}
    for index, group in enumerate(components(len(features), one[joined], other[joined]).tolist()):
        members.setdefault(group, []).append(index)
    return [whole for group in members.values() for whole in _merged([features[index] for index in group])]


def _merged(parts: list[Feature]) -> list[Feature]:
    if len(parts) == 1:
        return parts
    grown = shapely.buffer([in_plan(part) for part in parts], _CRACK_M, join_style="mitre")
    outline = shapely.union_all(grown).buffer(-_CRACK_M, join_style="mitre").simplify(0.02)
    cells = {header: cell for part in parts[::-1] for header, cell in part.cells.items() if cell}
    values = {key: value for part in parts[::-1] for key, value in part.values.items()}
    return [
        Feature(parts[0].place, cells, "area", ring[:-1].round(3), [hole[:-1].round(3) for hole in holes], dict(values))
        for _, ring, holes in shapely_parts(outline)
    ]
