"""A barrier at the edge of a road's shoulder moves out when the road is widened over it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.geometry.site.plan_lines import legs_of
from engine.language import say
from engine.model.objects import SiteObject
from engine.model.obstacles import Barrier
from engine.model.project import Project
from engine.model.sources import SHOULDER_M, Road
from engine.words import some_names

_AT_THE_EDGE_M = 0.02  # only the app puts one this exactly there; a surveyed barrier stays, and is warned of


def clear_of_lanes(project: Project, edits: Iterable[tuple[SiteObject, SiteObject]]) -> Project:
    """`edits` are roads, before and after."""
    for old, new in edits:
        assert isinstance(old, Road) and isinstance(new, Road)
        if project.barriers and old.points == new.points and new.half_width >= old.half_width + SHOULDER_M:
            project = project.with_objects("barriers", [_moved(one, old, new) for one in project.barriers])
    return project


def moved_barriers_note(kind: str, before: Project, after: Project) -> str:
    pairs = zip(before.barriers, after.barriers, strict=False) if kind == "roads" else ()
    if names := [new.name for old, new in pairs if old.points != new.points]:
        return say(
            "Moved out to the new shoulder: {names}", "새 길어깨 끝으로 옮긴 방음벽: {names}", names=some_names(names)
        )
    return ""


def _moved(barrier: Barrier, old: Road, new: Road) -> Barrier:
    centre_line, points = legs_of([(0, old.points)]), []
    for point in barrier.points:
        feet, _ = centre_line.nearest(spot := np.array(point[:2]))
        foot = feet[np.hypot(*(feet - spot).T).argmin()]
        offset_m = float(np.hypot(*(spot - foot)))
        if abs(offset_m - old.half_width - SHOULDER_M) > _AT_THE_EDGE_M:
            return barrier
        x, y = (foot + (spot - foot) * (new.half_width + SHOULDER_M) / offset_m).round(2).tolist()
        points.append((x, y, *point[2:]))
    return replace(barrier, points=tuple(points))
