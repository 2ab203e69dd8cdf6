"""DXF drawings, through ezdxf."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import refuse, require
from engine.exchange.importing import limits
from engine.exchange.importing.columns import national
from engine.exchange.importing.features import AvailableLayer, Feature, Job, Layer, all_points, numbered, reading
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.korean_grids import in_korean_grid
from engine.exchange.importing.lengths import METRES_IN
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.readers.cad_blocks import Entities, Setting
from engine.exchange.importing.readers.cad_drafting import (
    drawn_once,
    joined_lines,
    nested_rings,
    read_labels,
    stack_solids,
)
from engine.exchange.importing.readers.cad_entities import (
    ARC_TOLERANCE_M,
    BODIES,
    FILLS,
    TEXTS,
    forms_for,
    shapes_of,
    spelt_out,
    text_spots,
)
from engine.exchange.importing.readers.cad_exports import CRS_PROPERTY, exported_cells, heed_edits
from engine.exchange.importing.readers.centre_lines import warn_of_dashes, warn_of_edges
from engine.exchange.importing.readers.local_files import UTF16_MARKS, LocalFile
from engine.exchange.importing.shapes import NOT_GIVEN_M
from engine.files import decode
from engine.language import Phrase
from engine.model.project import AREA_KINDS

# By $INSUNITS: 0 is none, and 1, inches, is only ever a template's default.
_DECLARED_UNITS = {0: "m", 1: "m", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km"}
_USUAL_SIZE_M = {"buildings": (0.5, 1000), "barriers": (0.5, 10_000), "roads": (1, 50_000), "contours": (0.5, 50_000)}
_LEAST_RELIEF_M = 0.5
_LOOSE = ("LINE", "ARC")
_THICKNESS = Phrase("a line's thickness is its height", "선의 두께(thickness)를 높이로 봄")
_CLIPPED = Phrase(
    "what a block's clip boundary hides was left out; --hidden reads it all",
    "블록의 자르기 경계(XCLIP)에 가려진 부분은 뺐습니다. --hidden으로 모두 읽습니다",
)

Member = tuple[str, Any, Setting]  # an entity, after its place


def drawing_offers(file: LocalFile, job: Job) -> list[AvailableLayer]:
    require("site", "ezdxf", "shapely")
    with reading("DXF"):
        entities = Entities(job, _opened(file, job))
        entities.collect()
    offers = []
    for name, members in sorted(entities.by_layer.items()):
        shown = [not setting.hidden for entity, setting in members if entity.dxftype() in forms_for(job.kind)]
        offers.append(AvailableLayer(name, partial(_layer, name, entities), bool(shown), hidden=not any(shown)))
    return offers


def _opened(file: LocalFile, job: Job) -> Any:
    from ezdxf.filemanagement import read, readfile

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # or it prints each oddity that it passes over
    content = file.content(limits.DRAWING_MB)
    if content.startswith(b"AutoCAD Binary DXF"):
        return readfile(file.plain_copy())
    text = _text(content, job).replace("\r\n", "\n").replace("\r", "\n")
    if " \n" in text:
        text = "\n".join(line.rstrip(" ") for line in text.split("\n"))
    if not re.search(r"(?m)^ *EOF\b", text[-2000:]):
        raise ValueError(Phrase("it does not end with EOF", "끝에 EOF가 없습니다"))
    return read(io.StringIO(text))


def _text(content: bytes, job: Job) -> str:
    """Korean drawings are often CP949 under a Western header, so the header's code page comes last."""
    if content.startswith(UTF16_MARKS):
        return decode(content)[0]
    declared = re.search(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d{3,4})\b", content[:20_000], re.IGNORECASE)
    page = f"cp{declared[1].decode()}" if declared else "cp1252"
    likely = ["utf-8-sig", "cp949", page] if page in ("cp1252", "cp949") else ["utf-8-sig", page]
    for encoding in [job.options.encoding] if job.options.encoding else likely:
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    job.findings.warn(
        Phrase("some letters could not be read; see --encoding", "읽지 못한 글자가 있습니다. --encoding 참고")
    )
    return content.decode(job.options.encoding or "cp949", "replace")


def _layer(name: str, entities: Entities) -> Layer:
    job, drawing = entities.job, entities.drawing
    with reading("DXF"):
        members = _wanted_members(name, entities)
        features, loose = _features(members, 1.0, replace(job, findings=(heard := Findings())))
        if (metres := _metres_in_unit(features, loose, drawing, job)) != 1:
            features, loose = _features(members, metres, replace(job, findings=(heard := Findings())))
        if metres < 1:
            _keep_heights_in_metres(features + loose, metres, job)
        job.findings.assumed += heard.assumed
        for message, places in heard.doubts.items():
            job.findings.warn(message, *dict.fromkeys(places))
        if job.kind in ("roads", "barriers"):
            features, loose = drawn_once(features, job), drawn_once(loose, job)
        features += joined_lines(loose, job)
        if job.kind == "buildings":
            stack_solids(features, job)
        if job.kind in AREA_KINDS:
            features = nested_rings(features, job)
        if job.kind not in ("contours", "roads"):
            read_labels(features, _labels(name, entities, metres), job)
        if job.kind == "roads":
            warn_of_edges(name, features, job)
            warn_of_dashes(name, features, job)
    headers = list(dict.fromkeys(header for feature in features for header in feature.cells))
    crs = spelt_out(drawing.header.custom_vars.get(CRS_PROPERTY, ""))
    return Layer(name, headers, features, crs, plan_in_metres=metres != 1, z_in_metres=metres != 1)


def _wanted_members(name: str, entities: Entities) -> list[Member]:
    """The entities that CAD shows. A layer that shows nothing is read all the same if --layer names it in full."""
    job, members = entities.job, list[Member]()
    for number, (entity, setting) in enumerate(entities.by_layer[name], 1):
        form, place = entity.dxftype(), numbered(name, number)
        is_mesh = form == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if form in forms_for(job.kind) and not is_mesh:
            members.append((place, entity, setting))
        elif (is_mesh or form in BODIES) and not setting.hidden:
            message = Phrase(
                "{form} entities cannot be read, and were left out; draw their outlines as polylines",
                "{form} 요소는 읽을 수 없어 뺐습니다. 외곽선을 폴리선으로 그리세요",
                form="MESH" if is_mesh else form,
            )
            job.findings.warn(message, place)
        elif form not in TEXTS:
            job.findings.skip(Phrase("{form} entities", "{form} 요소", form=form), place)
    if job.options.hidden:
        return members
    shown = [member for member in members if not member[2].hidden]
    insists = not shown and name.lower() in entries_of(job.options.layer.lower())
    for place, _, setting in members:
        if setting.hidden and insists:
            message = Phrase(
                "read as --layer names it, though hidden in CAD: {why}",
                "CAD에서는 숨겨져 있지만 --layer로 지정되어 읽었습니다: {why}",
                why=setting.hidden,
            )
            job.findings.warn(message, place)
        elif setting.hidden:
            message = Phrase(
                "left out as hidden in CAD (see --hidden): {why}",
                "CAD에서 숨겨져 있어 뺐습니다(--hidden 참고): {why}",
                why=setting.hidden,
            )
            job.findings.warn(message, place)
    return members if insists else shown


def _features(members: list[Member], metres: float, job: Job) -> tuple[list[Feature], list[Feature]]:
    """The whole shapes, and the loose lines and arcs that may join into some."""
    whole, loose, points = list[Feature](), list[Feature](), 0
    for member in job.each(members):
        form = member[1].dxftype()
        for feature in _features_of(member, metres, job):
            is_open = job.kind in AREA_KINDS and (feature.points[0] != feature.points[-1]).any()
            (loose if (form in _LOOSE or is_open) and form not in FILLS else whole).append(feature)
            points += len(feature.points)
        limits.POINTS.check(points)
    return whole, loose


def _features_of(member: Member, metres: float, job: Job) -> Iterator[Feature]:
    place, entity, setting = member
    exported = exported_cells(entity)
    for shape, given in shapes_of(entity, job.kind, ARC_TOLERANCE_M / metres / setting.scale):
        drawn, rise = setting.in_world(given), setting.rise(entity) if job.kind in ("buildings", "barriers") else 0.0
        if rise < 0 and np.abs(drawn[:, 2]).max() * metres > NOT_GIVEN_M:  # it hangs from its line
            drawn = drawn + np.array([0, 0, rise])
        height, parts = round(abs(rise) * metres, 6), setting.shown(drawn, whole=job.kind in AREA_KINDS)
        if not parts or parts[0] is not drawn:
            job.findings.warn(_CLIPPED, place)
        for part in parts:
            feature = Feature(place, {**setting.cells, **exported}, shape, (part * metres).round(6))
            if exported:
                heed_edits(feature, height, job)
            elif height:
                feature.cells["height"] = height
                job.findings.assumed.append(_THICKNESS)
            yield feature


def _metres_in_unit(whole: list[Feature], loose: list[Feature], drawing: Any, job: Job) -> float:
    """The metres in one unit of the drawing. It often declares its template's unit, so map coordinates overrule it."""
    if job.options.unit:
        return METRES_IN[job.options.unit]
    declared = _DECLARED_UNITS.get(drawing.units, f"$INSUNITS {drawing.units}")
    unit = declared if declared in METRES_IN else "m"
    points = all_points(whole + loose)[:, :2]
    if not len(points := points[np.isfinite(points).all(axis=1)]):
        return 1.0
    bulk = np.percentile(points, (10, 90), axis=0, method="nearest")  # without a legend at the origin
    sizes = [np.ptp(shape.points[:, :2], axis=0).max() for shape in whole if len(shape.points) > 1]
    size, (least, most) = np.median(sizes or np.nan), _USUAL_SIZE_M.get(job.kind, (0, np.inf))
    plans = bulk, bulk[:, ::-1]
    if any(map(in_korean_grid, plans)) and np.ptp(bulk, axis=0).max() < 50_000 and not size > most:
        unit = "m"
    elif any(in_korean_grid(plan / 1000) for plan in plans):
        unit = "mm"
    if size * METRES_IN[unit] < least or size * METRES_IN[unit] > most:
        message = Phrase(
            "is needed: read in {unit}, a typical shape would be {size:,.2f} m across",
            "단위를 지정하세요. {unit} 단위로 읽으면 보통 도형의 크기가 {size:,.2f} m입니다",
            unit=unit,
            size=size * METRES_IN[unit],
        )
        raise refuse(message, "--unit")
    if unit != "m" or declared != "m":
        message = Phrase(
            "the drawing declares {declared} and was read in {unit}; if that is wrong, give --unit",
            "도면의 단위는 {declared}이며 {unit} 단위로 읽었습니다. 틀렸다면 --unit을 지정하세요",
            declared=declared,
            unit=unit,
        )
        job.findings.warn(message)
    return METRES_IN[unit]


def _keep_heights_in_metres(features: list[Feature], metres: float, job: Job) -> None:
    """A map that was scaled up to millimetres in plan often keeps its z and thickness in metres."""
    thick = [feature for feature in features if isinstance(feature.cells.get("height"), float)]
    highest = max([np.abs(all_points(features)[:, 2]).max(initial=0), *(one.cells["height"] for one in thick)])
    if not _LEAST_RELIEF_M <= highest / metres < _LEAST_RELIEF_M / metres:
        return
    for feature in features:
        feature.points = (feature.points / np.array([1, 1, metres])).round(6)
    for feature in thick:
        feature.cells["height"] = round(feature.cells["height"] / metres, 6)
    message = Phrase(
        "in the drawing's unit no z or thickness would reach {m:g} m, so they were read as metres; check them",
        "도면 단위로는 z와 두께가 모두 {m:g} m 미만이어서 m 단위로 읽었습니다. 확인하세요",
        m=_LEAST_RELIEF_M,
    )
    job.findings.warn(message)


def _labels(name: str, entities: Entities, metres: float) -> list[tuple[str, Floats]]:
    """The texts that show on the same layer and, for buildings, on the national map's layers of names."""
    job, labels = entities.job, []
    for layer, members in entities.by_layer.items():
        if layer == name or (job.kind == "buildings" and national.holds_building_names(layer)):
            reads_hidden = job.options.hidden or (layer == name and all(setting.hidden for _, setting in members))
            for entity, setting in members:
                if entity.dxftype() in TEXTS and (reads_hidden or not setting.hidden):
                    text = spelt_out(entity.plain_text())
                    spots = setting.in_world(text_spots(entity, text))
                    if setting.shown(spots[:1], whole=True):
                        labels.append((" ".join(text.split()), spots[:, :2] * metres))
    return labels
