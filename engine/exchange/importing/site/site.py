"""One site from start to end: extent, sheets, streets, terrain, objects, account."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from engine.errors import refuse
from engine.exchange.importing.adding import add, clear
from engine.exchange.importing.coordinates import FAR_M, gap_m, warn_far
from engine.exchange.importing.features import Job, all_points
from engine.exchange.importing.site import account
from engine.exchange.importing.site.beyond import note_roads_beyond
from engine.exchange.importing.site.borders import lines_once
from engine.exchange.importing.site.buildings import building_objects, touching, walled_buildings
from engine.exchange.importing.site.carriageways import drawn_backward, pair_up
from engine.exchange.importing.site.chains import Piece, chains_of
from engine.exchange.importing.site.cross_sections import Edges, layout_of
from engine.exchange.importing.site.extent import chosen_extent
from engine.exchange.importing.site.long_sections import levels_of
from engine.exchange.importing.site.roads import Network, Part, name_parts, parts_of, tunnels_of
from engine.exchange.importing.site.sheets import Sheets, lines_of, read_sheets
from engine.exchange.importing.site.streets import Buildings, Street, name_streets, streets_of
from engine.exchange.importing.site.structures import spans_of, structures_of, width_of
from engine.exchange.importing.site.terrain import SheetTerrain
from engine.exchange.importing.site.themes import OBJECT_THEMES, THEMES
from engine.exchange.importing.traffic.streets import street_of
from engine.exchange.origins import SITE_FROM, filled
from engine.files import FilePath
from engine.geometry.primitives.plane import plan_of
from engine.language import Phrase, printable
from engine.model.objects import NOTE, SiteObject
from engine.model.settings import Area
from engine.model.sources import SHOULDER_M
from engine.words import few

_LOOK_BEYOND_M = 300.0  # for the abutments, portals and contours that set a road's level within the extent
_TERRAIN_BEYOND_M = 50.0
_NARROWEST_ROAD_M = 2.5  # less is a footpath
_SAME_ROAD_M = 2.0


def import_site(paths: Sequence[FilePath], job: Job) -> tuple[SiteObject, ...]:
    """Changes the job's project, and gives the objects that it added."""
    chosen = chosen_extent(paths, job)
    wanted = chosen and _grown(chosen, _LOOK_BEYOND_M)
    sheets = read_sheets(paths, THEMES, wanted and wanted.bounds, job)
    drawn = sheets.coverage()
    if drawn.is_empty or (chosen and not chosen.intersects(drawn)):
        raise refuse(_nothing_there(paths, job))
    extent, window = chosen or _grown(drawn, 0.0), wanted or _grown(drawn, _TERRAIN_BEYOND_M)
    shapely.prepare([extent, window])
    clear(("roads", "tunnels", "buildings", "contours"), job)
    there = np.array([point[:2] for point in job.project.plan_points()]).reshape(-1, 2)
    if gap_m(corners := shapely.get_coordinates(extent), there) > FAR_M:
        warn_far(corners, there, job)

    outlines = walled_buildings(sheets, extent, job)
    structures, neighbours = structures_of(sheets), Buildings(outlines)
    chains = chains_of(_pieces(sheets, window, extent, job))
    spans = spans_of(structures, chains)
    if backward := drawn_backward(chains, spans, neighbours):
        chains = [chain.reversed() if chain in backward else chain for chain in chains]
        spans = spans_of(structures, chains)
        job.findings.assumed += [account.KEEPS_RIGHT] * any(extent.intersects(chain.line) for chain in backward)
    pair_up(chains, spans, neighbours)
    streets = streets_of(chains)
    chains = [chain for street in streets for chain in street.chains]
    footways = Edges(sheets.features("footways"))
    boundaries = None if all(chain.main.total_width for chain in chains) else Edges(sheets.features("road_edges"))
    layouts = {chain: layout_of(chain, spans[chain], footways, boundaries) for chain in job.each(chains)}
    decks = [span.structure.outline for chain in chains for span in spans[chain] if span.structure.is_deck]
    relief = SheetTerrain(sheets.features("contours"), _grown(window, _TERRAIN_BEYOND_M), decks, job)
    network = Network(spans, layouts, levels_of(chains, spans, layouts, relief), relief.terrain is not None)

    kept = _new_parts(streets, network, extent, job)
    in_use = {name for road in job.project.roads for name in (road.name, street_of(road.name))}
    name_streets([street for street, _ in kept], spans, neighbours, in_use)
    for street, own in kept:
        name_parts(street.name, own)
    parts = [part for _, own in kept for part in own]
    tunnels = [tunnel for part in parts for tunnel in tunnels_of(part, network)]
    buildings = building_objects(touching(outlines, extent), job)
    contours = _terrain(relief, parts, buildings, network, extent, job)
    if not (parts or buildings or contours or job.findings.doubts):
        raise refuse(_nothing_there(paths, job))

    _set_area(extent, bool(len(there)), job)
    _note_sheets(paths, job)
    note_roads_beyond(chains, network, extent, drawn, job)
    by_kind: dict[str, Sequence[SiteObject]] = {"roads": [part.road for part in parts], "tunnels": tunnels}
    by_kind |= {"buildings": buildings, "contours": contours}
    added = add({kind: objects for kind, objects in by_kind.items() if objects}, job)
    account.tell_gaps(sheets, chosen, drawn, network, job)
    account.tell_structures(structures, sheets, parts, network, extent, job)
    account.tell_misfits(parts, network, relief, job)
    account.tell_streets(kept, network, job)
    return added


def _grown(shape: Any, margin: float) -> Any:
    return shapely.box(*(np.array(shape.bounds) + np.array([-1, -1, 1, 1]) * margin))


def _nothing_there(paths: Sequence[FilePath], job: Job) -> Phrase:
    points = all_points(read_sheets(paths, OBJECT_THEMES, None, job).features(*OBJECT_THEMES))[:, :2]
    if not len(points):
        return Phrase("has no roads, buildings or contours", "도로, 건물, 등고선이 없습니다")
    return Phrase(
        "has nothing within the extent; it covers {box} (west,south,east,north)",
        "지정한 범위에 아무것도 없습니다. 도엽의 범위: {box} (서,남,동,북)",
        box=",".join(f"{edge:.0f}" for edge in (*points.min(axis=0), *points.max(axis=0))),
    )


def _pieces(sheets: Sheets, window: Any, extent: Any, job: Job) -> list[Piece]:
    pieces, footpaths = [], 0.0
    for feature in lines_once(sheets.by_file("roads")):
        line = shapely.LineString(feature.points[:, :2])
        if 0 < feature.values.get("total_width", 0) < _NARROWEST_ROAD_M and feature.values.get("lanes", 1) == 1:
            footpaths += line.intersection(extent).length
            continue
        for part in [line] if window.covers(line) and line.length else lines_of(line.intersection(window)):
            pieces.append(Piece.of(feature, plan_of(shapely.get_coordinates(part))))
    if footpaths:
        message = Phrase(
            "{m:,.0f} m of paths under {wide:g} m wide are no roads",
            "폭 {wide:g} m 미만의 길 {m:,.0f} m는 도로가 아님",
            m=footpaths,
            wide=_NARROWEST_ROAD_M,
        )
        job.findings.assumed.append(message)
    return pieces


def _new_parts(streets: Sequence[Street], network: Network, extent: Any, job: Job) -> list[tuple[Street, list[Part]]]:
    """Each street's roads within the extent, but for where the project has one already; the largest first."""
    old = shapely.STRtree([shapely.LineString([point[:2] for point in road.points]) for road in job.project.roads])
    kept = []
    for street in job.each(streets):
        free = extent
        for chain in street.chains:
            for index in old.query(chain.line, "dwithin", 2 * _SAME_ROAD_M):
                road, axis = job.project.roads[index], old.geometries[index]
                strip = axis.buffer(max(_SAME_ROAD_M, road.half_width), cap_style="flat")
                if chain.line.intersection(strip).length > min(
                    4 * road.half_width + 5, 0.8 * chain.length, 0.8 * axis.length
                ):
                    free = free.difference(strip)
                    job.findings.warn(account.ALREADY_THERE, road.name)
        if parts := parts_of(street, network, free):
            kept.append((street, parts))
    return sorted(kept, key=lambda one: -sum(part.road.lanes**2 * (part.end - part.start) for part in one[1]))


def _terrain(
    relief: SheetTerrain, parts: list[Part], buildings: list[SiteObject], network: Network, extent: Any, job: Job
) -> Sequence[SiteObject]:
    """The contours and verges, far enough to cover the extent and the buildings that reach out of it."""
    corners = [*shapely.get_coordinates(extent), *(point for building in buildings for point in building.own_points)]
    box = _grown(shapely.multipoints(corners), _TERRAIN_BEYOND_M)
    known = shapely.MultiPoint([point[:2] for one in job.project.contours for point in one.points]).convex_hull
    roads = [part.road for part in parts]
    spans = [span for part in parts for span in network.spans[part.chain]]
    covered = shapely.union_all([span.line.buffer(width_of(span.chain) / 2 + 2 * SHOULDER_M) for span in spans])
    return [*relief.contours(box, roads, known), *relief.verges(roads, covered, box.difference(known))]


def _note_sheets(paths: Sequence[FilePath], job: Job) -> None:
    line = printable(str(filled(SITE_FROM, files=few(Path(path).name for path in paths))))
    if line not in job.project.note:
        note = "\n".join(filter(None, (job.project.note, line)))
        job.project = replace(job.project, note=note[: NOTE.longest])


def _set_area(extent: Any, adds_to_site: bool, job: Job) -> None:
    if adds_to_site and (old := job.project.area):
        extent = shapely.union(extent, shapely.box(old.x[0], old.y[0], old.x[1], old.y[1]))
    west, south, east, north = (float(round(edge)) for edge in extent.bounds)
    job.project = replace(job.project, area=Area(x=(west, max(east, west + 1)), y=(south, max(north, south + 1))))
    box = f"{west:.0f},{south:.0f},{east:.0f},{north:.0f}"
    job.findings.changed.append(Phrase("the area is {box}", "예측 영역: {box}", box=box))
