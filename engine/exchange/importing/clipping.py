"""Keeping only what matters: a box, a band along the roads, and no more contour points than needed."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, refuse, require
from engine.exchange.importing.columns.numbers import read_number
from engine.exchange.importing.features import Bounds, Feature, Job, Layer
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.shapes import in_plan, shapely_parts
from engine.exchange.importing.system_checks import measures_truly
from engine.exchange.reference_systems import crs_named
from engine.geometry.primitives.lines import chainages
from engine.language import Phrase

_WINDOW_MARGIN_M = 100.0


def window_in(crs: str, job: Job) -> Bounds | None:
    """A box round the clip in a file's own coordinates, so that the rest of a large file need not be read."""
    region = _region(job)
    if region is None or region.is_empty or job.options.x_is == "north":
        return None
    window: Bounds = region.envelope.buffer(_WINDOW_MARGIN_M).bounds
    if not crs:
        return window if job.project.crs else None
    if not job.project.crs:
        return window if measures_truly(crs, np.array(window[:2])) else None
    import pyproj

    transformer = pyproj.Transformer.from_crs(crs_named(job.project.crs), crs_named(crs, "--crs"), always_xy=True)
    return transformer.transform_bounds(*window)


def clip(layer: Layer, job: Job) -> None:
    """Roads and contours are cut at the edge; whatever else touches the region is kept whole."""
    region = _region(job)
    if region is None:
        return
    kept, outside = [], []
    for feature in job.each(layer.features):
        plan = in_plan(feature)
        parts = [feature] if region.intersects(plan) else []
        if parts and _can_be_cut(feature, job) and not region.covers(plan):
            parts = _cut(feature, region)
            if job.kind == "roads":
                message = Phrase(
                    "roads were cut at the clip, so levels near its edge will be too low",
                    "도로를 범위 경계에서 잘랐으므로 경계 근처의 소음도가 낮게 나옵니다",
                )
                job.findings.warn(message, feature.label)
        kept += parts
        outside += [] if parts else [feature.label]
    job.findings.skip(Phrase("outside the clip", "자를 범위 밖"), *outside)
    layer.features = kept


def thin(features: list[Feature], tolerance_m: float, job: Job) -> None:
    """Douglas-Peucker, in plan and in profile. The points that stay are the line's own."""
    require("site", "shapely")
    before = sum(len(feature.points) for feature in features)
    for feature in job.each(features):
        if len(feature.points) > 2:
            feature.points = thinned(feature.points, tolerance_m)
    message = Phrase(
        "contours thinned from {before:,} to {after:,} points, moving at most {tolerance:g} m",
        "등고선의 점을 {before:,}개에서 {after:,}개로 줄임 (최대 {tolerance:g} m 이동)",
        before=before,
        after=sum(len(feature.points) for feature in features),
        tolerance=tolerance_m,
    )
    job.findings.changed.append(message)


def thinned(points: Floats, tolerance_m: float, in_height_m: float | None = None) -> Floats:
    import shapely

    def kept(view: Floats, tolerance: float) -> Any:
        numbered = shapely.LineString(np.column_stack([view, np.arange(len(view))]))  # z carries each point's index
        return shapely.get_coordinates(numbered.simplify(tolerance), include_z=True)[:, 2].astype(int)

    chosen = kept(points[:, :2], tolerance_m)
    if np.ptp(points[:, 2]) > 0:
        along = chainages(points)
        profile = kept(np.column_stack([along, points[:, 2]]), in_height_m or tolerance_m)
        pieces = [start + kept(points[start : end + 1, :2], tolerance_m) for start, end in pairwise(profile)]
        chosen = np.unique(np.concatenate(pieces))
    remaining: Floats = points[chosen]
    return remaining


def _region(job: Job) -> Any:
    if not job.options.clip and job.options.near_roads is None:
        return None
    require("site", "shapely")
    import shapely

    regions = [shapely.box(*clip_box(job))] if job.options.clip else []
    if job.options.near_roads is not None:
        if not job.project.roads:
            raise refuse(Phrase("the project has no roads yet", "프로젝트에 아직 도로가 없습니다"), "--near-roads")
        lines = [shapely.LineString([point[:2] for point in road.points]) for road in job.project.roads]
        regions.append(shapely.union_all(shapely.buffer(lines, job.options.near_roads, quad_segs=16)))
    region = shapely.intersection_all(regions)
    shapely.prepare(region)
    return region


def clip_box(job: Job) -> Bounds:
    if job.options.clip.strip().lower() == "area":
        area = job.project.covered_area()
        return area.x[0], area.y[0], area.x[1], area.y[1]
    try:
        west, south, east, north = map(read_number, entries_of(job.options.clip))
        if -1e9 < west < east < 1e9 and -1e9 < south < north < 1e9:
            return west, south, east, north
    except (InputError, ValueError):
        pass
    raise refuse(Phrase("write it as west,south,east,north or as area", "서,남,동,북 또는 area로 입력하세요"), "--clip")


def _can_be_cut(feature: Feature, job: Job) -> bool:
    """Only roads and contours are cut, and not one where only some points have a z."""
    even = len(set(np.isnan(feature.points[:, 2]).tolist())) == 1
    return job.kind in ("roads", "contours") and len(feature.points) > 1 and even


def _cut(feature: Feature, region: Any) -> list[Feature]:
    import shapely

    given = 2 if np.isnan(feature.points[0, 2]) else 3
    line = shapely.LineString(feature.points[:, :given])
    parts = []
    for _, points, _ in shapely_parts(shapely.line_merge(line.intersection(region), directed=True)):
        parts.append(replace(feature, points=points.round(3), values=dict(feature.values)))
        if "chainage" in feature.values:  # it counts from the first point
            parts[-1].values["chainage"] = round(feature.values["chainage"] + line.project(shapely.Point(points[0])), 3)
    return parts
