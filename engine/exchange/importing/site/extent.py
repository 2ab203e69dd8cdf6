"""How much of the sheets a site takes: a box, or a radius round a point or a building."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
import shapely

from engine.errors import InputError, refuse
from engine.exchange.importing.clipping import clip_box
from engine.exchange.importing.columns.numbers import read_number
from engine.exchange.importing.features import Job
from engine.exchange.importing.options import USUAL_RADIUS_M, entries_of
from engine.exchange.importing.shapes import in_plan
from engine.exchange.importing.site.buildings import block_name
from engine.exchange.importing.site.sheets import read_sheets
from engine.files import FilePath
from engine.language import Phrase
from engine.model.conditions import pattern_test
from engine.words import few

_SAME_ESTATE_M = 200.0  # between neighbouring blocks


def chosen_extent(paths: Sequence[FilePath], job: Job) -> Any:
    """A polygon in the project's coordinates, or None for all that the sheets hold."""
    options = job.options
    if not options.around:
        if options.radius:
            raise refuse(Phrase("needs --around", "--around가 필요합니다"), "--radius")
        return shapely.box(*clip_box(job)) if options.clip else None
    centre = _point(options.around) or _buildings_named(options.around, paths, job)
    radius = options.radius or USUAL_RADIUS_M
    if not options.radius:
        job.findings.assumed.append(
            Phrase("a radius of {m:g} m (see --radius)", "반경 {m:g} m (--radius 참고)", m=radius)
        )
    return centre.buffer(radius, quad_segs=16)


def _point(text: str) -> Any:
    try:
        x, y = map(read_number, entries_of(text))
    except (InputError, ValueError):
        return None
    return shapely.Point(x, y) if max(abs(x), abs(y)) < 1e8 else None


def _buildings_named(name: str, paths: Sequence[FilePath], job: Job) -> Any:
    """The hull of one building, or of an estate's blocks: the project's, or else the sheets'."""
    named = [(building.name, shapely.Polygon(building.outline)) for building in job.project.buildings]
    if not _matching(name, named):
        features = read_sheets(paths, ("buildings",), None, job).features("buildings")
        named += [(own, in_plan(feature)) for feature in features if (own := block_name(feature))]
    found = _matching(name, named)
    if not found:
        alike = few(get_close_matches(name, {own for own, _ in named}, 5, 0.4))
        message = Phrase(
            "is neither x,y nor the name of a building on the sheets. Names like it: {alike}",
            "x,y도 아니고 도엽에 있는 건물 이름도 아닙니다. 비슷한 이름: {alike}",
            alike=alike or "-",
        )
        raise refuse(message, f"--around {name}")
    names, outlines = zip(*found, strict=True)
    groups = shapely.get_parts(shapely.union_all(shapely.buffer(outlines, _SAME_ESTATE_M / 2)))
    if len(groups) > 1:
        firsts = [int(np.argmax(shapely.intersects(group, outlines))) for group in groups]
        message = Phrase(
            "names buildings in {n} places; give one as x,y: {places}",
            "같은 이름의 건물이 {n}곳에 있습니다. x,y로 하나를 지정하세요: {places}",
            n=len(groups),
            places="; ".join(
                f"{names[i]} {outlines[i].centroid.x:.0f},{outlines[i].centroid.y:.0f}" for i in firsts[:8]
            ),
        )
        raise refuse(message, f"--around {name}")
    job.findings.read.append(Phrase("the site lies round {names}", "중심 건물: {names}", names=few(names, 4)))
    return shapely.GeometryCollection(outlines).convex_hull


def _matching(name: str, named: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """The buildings of that name, or its blocks; or else those whose name holds it, whatever its spaces."""
    whole, block, part = map(pattern_test, (name, f"{name} *", f"*{name.replace(' ', '')}*"))
    exact = [one for one in named if whole(one[0]) or block(one[0])]
    return exact or [one for one in named if part(one[0].replace(" ", ""))]
