"""One import from start to end: file, layers, values, coordinates, clip, objects, project."""

from collections import Counter
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import compress
from pathlib import Path

import numpy as np

from engine.errors import in_file, refuse, require
from engine.exchange.importing import limits
from engine.exchange.importing.adding import add, clear
from engine.exchange.importing.clipping import clip, thin
from engine.exchange.importing.columns import national
from engine.exchange.importing.columns.columns import read_columns
from engine.exchange.importing.coordinates import adopt_chosen_crs, place, warn_of_strays
from engine.exchange.importing.features import Feature, Job, Layer
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.levels import mend_lost_levels, settle_wall_levels, warn_of_edited_roofs
from engine.exchange.importing.objects import objects_of
from engine.exchange.importing.options import ImportOptions, applies, flag
from engine.exchange.importing.osm_tags import keep_screens
from engine.exchange.importing.readers.layers import chosen_layers
from engine.exchange.importing.readers.local_files import local_files
from engine.exchange.importing.readers.table_shapes import shape_rows
from engine.exchange.importing.road_tags import direct_roads, translate_tags, tunnels_for
from engine.exchange.importing.shapes import keep_usable, ring_area, tidy
from engine.exchange.importing.traffic.traffic import import_traffic
from engine.files import FilePath
from engine.language import Phrase
from engine.model.objects import SiteObject
from engine.model.project import Project
from engine.prediction.result import Progress
from engine.words import few


@dataclass(frozen=True)
class Imported:
    project: Project  # with the change made
    objects: tuple[SiteObject, ...]  # those added or changed, as named there


def import_file(
    project: Project,
    path: FilePath | list[FilePath],
    options: ImportOptions,
    findings: Findings,
    progress: Progress | None = None,
) -> Imported:
    """From one file or a list, which is empty for traffic that --set states.

    Raises InputError where a file is ambiguous or unusable. `findings` is filled either way.
    """
    paths = path if isinstance(path, list) else [path]
    _refuse_stray_options(options)
    _refuse_wrong_number(paths, options)
    job = Job(project, options, findings, progress)
    with in_file(", ".join(map(str, paths))):
        adopt_chosen_crs(job)
        objects = _IMPORTERS.get(options.kind, _import_kind)(paths, job)
    return Imported(job.project, objects)


def _import_site(paths: list[FilePath], job: Job) -> tuple[SiteObject, ...]:
    require("site", "shapely", "scipy", "pyproj")
    from engine.exchange.importing.site.site import import_site

    return import_site(paths, job)


def _import_traffic(paths: list[FilePath], job: Job) -> tuple[SiteObject, ...]:
    if paths:
        roads = import_traffic(_read_layers(paths, job), Path(paths[0]).name, job)
    else:
        roads = import_traffic([Layer("--set", [], [Feature("--set", {})])], job.options.set, job)
    job.findings.changed.append(Phrase("roads given traffic: {n:,}", "교통량을 넣은 도로 {n:,}개", n=len(roads)))
    return tuple(roads)


def _import_kind(paths: list[FilePath], job: Job) -> tuple[SiteObject, ...]:
    layers = _read_layers(paths, job)
    if job.kind != "tunnels":
        _prepare_shapes(layers, job)
    from_sheet = any(national.is_sheet_layer(layer.name, job.kind) and not layer.is_table for layer in layers)
    if from_sheet and job.kind in ("roads", "buildings") and all(map(find_spec, ("shapely", "scipy"))):
        from engine.exchange.importing.site.loose_pieces import heed_sheet

        heed_sheet(paths, layers, job)
    objects = objects_of(layers, job)
    if not objects:
        raise refuse(
            Phrase("nothing is left to import as {kind}", "{kind}(으)로 가져올 것이 남지 않았습니다", kind=job.kind)
        )
    clear([job.kind], job)
    added = add({job.kind: objects}, job)
    tunnels = tunnels_for(layers, added, job) if job.kind == "roads" else []
    return (*added, *add({"tunnels": tunnels}, job)) if tunnels else added


_IMPORTERS = {"site": _import_site, "traffic": _import_traffic}
_FINISHERS = {"roads": direct_roads, "barriers": settle_wall_levels, "buildings": warn_of_edited_roofs}


def _refuse_wrong_number(paths: list[FilePath], options: ImportOptions) -> None:
    if not paths and not (options.kind == "traffic" and options.set):
        message = Phrase(
            "a file is needed; only traffic can be stated without one, as in {example}",
            "파일이 필요합니다. 교통량만 파일 없이 입력할 수 있습니다: {example}",
            example="--set day.light.flow=2000,day.heavy.flow=200,night.light.flow=600,night.heavy.flow=80 --speed 60",
        )
        raise refuse(message)
    if len(paths) > 1 and options.kind == "traffic":
        raise refuse(Phrase("import traffic from one file at a time", "교통량은 한 번에 한 파일씩 가져오세요"))


def _refuse_stray_options(options: ImportOptions) -> None:
    for key in options.to_table():
        if not applies(key, options.kind):
            raise refuse(
                Phrase("does not go with --as {kind}", "--as {kind}와(과) 함께 쓸 수 없습니다", kind=options.kind),
                flag(key),
            )


def _read_layers(paths: list[FilePath], job: Job) -> list[Layer]:
    layers, shapes, points = [], 0, 0
    for path in paths:
        with in_file(path), local_files(path) as files:
            for offer in chosen_layers(files, job):
                layers.append(layer := offer.read())
                shapes, points = shapes + len(layer.features), points + sum(len(f.points) for f in layer.features)
                limits.SHAPES.check(shapes)
                limits.POINTS.check(points)
    for layer in layers:
        if job.kind == "roads":
            translate_tags(layer, job)
        elif job.kind in ("buildings", "barriers"):
            keep_screens(layer, job)
        read_columns(layer, job)
        if layer.is_table:
            job.findings.read.append(
                Phrase("{layer}: {n:,} rows", "{layer}: {n:,}행", layer=layer.name, n=len(layer.features))
            )
    if not any(layer.features for layer in layers):
        if job.options.where or job.options.clip or job.options.near_roads:
            raise refuse(
                Phrase("has nothing that --where or the clip lets through", "--where나 자를 범위에 맞는 것이 없습니다")
            )
        raise refuse(Phrase("has no rows or shapes to read", "읽을 행이나 도형이 없습니다"))
    return layers


def _prepare_shapes(layers: list[Layer], job: Job) -> None:
    rest = job.project.with_objects(job.kind, ()) if job.options.replace else job.project
    site = np.array([point[:2] for point in rest.plan_points()]).reshape(-1, 2)
    for layer in layers:
        if layer.is_table:
            shape_rows(layer, job)
        keep_usable(layer, job)
        place(layer, job, site)
        tidy(layer, job)
        mend_lost_levels(layer, job)
        if job.kind in _FINISHERS:
            _FINISHERS[job.kind](layer, job)
    warn_of_strays([feature for layer in layers for feature in layer.features], job)
    _tell_shapes(layers, job)
    if job.kind == "buildings":
        _drop_open_roofs(layers, job)
    for layer in layers:
        clip(layer, job)
    if job.options.thin:
        thin([feature for layer in layers for feature in layer.features], job.options.thin, job)


def _tell_shapes(layers: list[Layer], job: Job) -> None:
    features = [feature for layer in layers for feature in layer.features]
    counts = Counter(feature.shape for feature in features)
    area = sum(ring_area(f.points) - sum(map(ring_area, f.holes)) for f in features if f.shape == "area")
    length = sum(np.hypot(*np.diff(f.points[:, :2], axis=0).T).sum() for f in features if f.shape == "line")
    floors = int(sum(feature.values.get("floors", 0) for feature in features))
    parts = {
        Phrase(
            "outlines: {n:,}, {area:,.0f} m²", "외곽선 {n:,}개, {area:,.0f} m²", n=counts["area"], area=area
        ): counts["area"],
        Phrase("floors: {n:,}", "층수 합계 {n:,}", n=floors): floors,
        Phrase("lines: {n:,}, {m:,.2f} m", "선 {n:,}개, {m:,.2f} m", n=counts["line"], m=length): counts["line"],
        Phrase("points: {n:,}", "점 {n:,}개", n=counts["point"]): counts["point"],
    }
    if names := few(layer.name for layer in layers if not layer.is_table):
        job.findings.read.append(Phrase("layers {names}", "레이어 {names}", names=names))
    job.findings.read += [phrase for phrase, count in parts.items() if count]


def _drop_open_roofs(layers: list[Layer], job: Job) -> None:
    """Leave out the national map's roofs without walls, unless the user asked for just those."""
    open_roofs = [[national.has_no_walls(layer.name, feature) for feature in layer.features] for layer in layers]
    if (job.options.layer or job.options.where) and all(map(all, open_roofs)):
        return
    for layer, flags in zip(layers, open_roofs, strict=True):
        reason = Phrase("roofs without walls, which do not screen", "소음을 가리지 못하는 무벽건물")
        job.findings.skip(reason, *(feature.label for feature in compress(layer.features, flags)))
        layer.features = list(compress(layer.features, (not is_open for is_open in flags)))
