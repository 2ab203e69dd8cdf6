"""Shapes from a table's rows: a point a row, a leg a row, a vertex a row, or a column of WKT."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, refuse
from engine.exchange.importing.columns.vocabulary import GEOMETRY_FIELDS
from engine.exchange.importing.features import Feature, Job, Layer
from engine.exchange.importing.readers.geojson import parts_of
from engine.exchange.importing.system_checks import is_known
from engine.exchange.reference_systems import crs_name, crs_named
from engine.language import Phrase
from engine.model.project import AREA_KINDS, POINT_KINDS
from engine.model.records import REQUIRED
from engine.words import few

_AXES = (("east", "north"), ("x", "y"), ("x1", "y1"), ("longitude", "latitude"))
_EPSG = re.compile(r"(?:EPSG ?:? ?|SRID=)(\d{4,5})", re.IGNORECASE)
_OLD_DATUM = "korean 1985|tokyo"
_SYSTEM_WORDS = {  # as a table says it, and as it stands in the name of such a system
    r"bessel|베셀|동경 ?(?:측지|좌표|원점)|tokyo": _OLD_DATUM,
    r"서부 ?원점": "west.belt",
    r"중부 ?원점": "central.belt",
    r"동부 ?원점": "east.belt",
    r"동해 ?원점": "east.sea",
}
_DATE = re.compile(r"20\d\d-[01]\d-[0-3]\d")
_WKT = re.compile(r"(?:SRID=\d+;)?\s*([A-Z]+?)\s*(ZM|Z|M)?\s*(\(.*\))", re.DOTALL)


def shape_rows(layer: Layer, job: Job) -> None:
    """Turn the layer's rows into features with points."""
    axes = next((pair for pair in _AXES if all(key in layer.fields for key in pair)), None)
    layer.crs = _stated_crs(layer, axes or (), job)
    if job.kind in POINT_KINDS:
        for row in layer.features:
            row.values.setdefault("name", row.values.get("id", ""))
        _name_floors(layer.features)
    if dated := [row.label for row in layer.features if _DATE.fullmatch(row.values.get("name", ""))]:
        message = Phrase(
            "names that are dates; Excel makes one of a name such as 1-2, unless its cell is text",
            "이름이 날짜입니다. 엑셀은 셀이 텍스트 형식이 아니면 1-2 같은 이름을 날짜로 바꿉니다",
        )
        job.findings.warn(message, *dated)
    if "geometry" in layer.fields:
        layer.axes_known = True
        features = [part for row in job.each(layer.features) for part in _from_wkt(row)]
    elif axes is None:
        message = Phrase(
            "has no columns for x and y among: {names}. Name them, as in --column x=HEADER,y=HEADER",
            "x, y 열을 찾지 못했습니다. 있는 열: {names}. --column x=열제목,y=열제목처럼 지정하세요",
            names=few(layer.headers, 20),
        )
        raise refuse(message)
    else:
        layer.axes_known = axes[0] in ("east", "longitude")
        if axes[0] == "longitude" and not (is_known(layer.crs) and crs_named(layer.crs).is_geographic):
            layer.crs = "EPSG:4326"
        features = _from_columns(layer, axes, job)
    for feature in features:
        own = () if "geometry" not in layer.fields else ("z",)
        feature.values = {
            key: value for key, value in feature.values.items() if key in own or key not in GEOMETRY_FIELDS
        }
    layer.features = features


def _stated_crs(layer: Layer, axes: tuple[str, ...], job: Job) -> str:
    """The one that its rows name; else the headers of its coordinates; else its title. --crs overrules them all."""
    if job.options.crs:
        return ""
    headers = " ".join(layer.fields[key][0] for key in axes)
    in_wkt = (code for row in layer.features for code in _EPSG.findall(row.values.get("geometry", "")[:20]))
    in_rows = dict.fromkeys([*(row.values["crs"] for row in layer.features if "crs" in row.values), *in_wkt])
    stated = in_rows or _EPSG.findall(headers) or _EPSG.findall(layer.titles)
    systems = list(dict.fromkeys(crs_name(text, "--crs") for text in stated))
    if len(systems) > 1:
        message = Phrase(
            "names several coordinate systems ({names}); choose rows with --where, or give one --crs for all",
            "좌표계가 여럿입니다({names}). --where로 행을 고르거나 --crs로 하나를 지정하세요",
            names=few(systems),
        )
        raise refuse(message)
    if not systems and (words := _other_system(f"{headers} {layer.titles}", axes, job)):
        message = Phrase(
            "the table says '{words}', but with no EPSG code its coordinates were not converted; give --crs",
            "표에 '{words}'이(가) 있지만 EPSG 코드가 없어 좌표를 변환하지 않았습니다. --crs를 지정하세요",
            words=words,
        )
        job.findings.warn(message)
    return systems[0] if systems else ""


def _other_system(text: str, axes: tuple[str, ...], job: Job) -> str:
    """Words for a datum or a belt that is not the project's. The belts share one range of numbers."""
    own = crs_named(job.project.crs).name.lower() if is_known(job.project.crs) else ""
    for pattern, in_name in _SYSTEM_WORDS.items():
        found = re.search(pattern, text, re.IGNORECASE)
        is_datum = in_name == _OLD_DATUM
        if found and (is_datum if "longitude" in axes else own and not re.search(in_name, own)):
            return found[0]
    return ""


def _name_floors(rows: list[Feature]) -> None:
    """One point's floors often share a merged cell for their name."""
    uses = Counter(row.values["name"] for row in rows)
    floors = Counter((row.values["name"], row.values.get("floor")) for row in rows)
    for row in rows:
        name, floor = row.values["name"], row.values.get("floor")
        if name and floor and uses[name] > floors[name, floor]:
            row.values["name"] = f"{name[:190]} {floor:g}F"


def _from_columns(layer: Layer, axes: tuple[str, str], job: Job) -> list[Feature]:
    rows = layer.features
    if axes[0] == "x1":
        ends = [(f"x{end}", f"y{end}", f"z{end}") for end in "12"]
        return [replace(row, shape="line", points=np.array([_point(row, end, layer) for end in ends])) for row in rows]
    for row in job.each(rows):
        row.shape, row.points = "point", np.array([_point(row, (*axes, "z"), layer)])
    key = next((key for key in ("name", "id") if key in layer.fields), None)
    if key == "id" and len({row.values.get(key) for row in rows}) == len(rows):  # numbers the rows, not the objects
        key = None
    if job.kind in POINT_KINDS or (job.kind == "contours" and key is None):
        return rows
    if key is None:
        job.findings.assumed.append(
            Phrase("with no names, all rows are one object", "이름이 없어 모든 행을 한 요소로 봄")
        )
    return [_joined(group, layer, job) for group in _groups(rows, key or "name", "order" in layer.fields)]


def _point(row: Feature, keys: tuple[str, ...], layer: Layer) -> list[float]:
    for key in keys[:2]:
        if key not in row.values:
            raise refuse(REQUIRED, f"{row.place}, {layer.fields.get(key, [key])[0]}")
    return [row.values[keys[0]], row.values[keys[1]], row.values.get(keys[2], row.values.get("z", np.nan))]


def _groups(rows: list[Feature], key: str, ordered: bool) -> list[list[Feature]]:
    """Rows that follow one another under one name; a row without a name goes on with the one above."""
    name = ""
    for row in rows:
        name = row.values[key] = row.values.get(key, name)
    if not ordered:
        return [list(group) for _, group in groupby(rows, key=lambda row: row.values[key])]
    groups: dict[str, list[Feature]] = {}
    for row in rows:
        groups.setdefault(row.values[key], []).append(row)
    return [sorted(group, key=lambda row: row.values.get("order", np.inf)) for group in groups.values()]


def _joined(rows: list[Feature], layer: Layer, job: Job) -> Feature:
    rings: dict[float, list[Floats]] = {}
    for row in rows:
        rings.setdefault(row.values.get("ring", 0), []).append(row.points)
    outline, *holes = map(np.concatenate, rings.values())
    keys = dict.fromkeys(key for row in rows for key in row.values if key not in GEOMETRY_FIELDS)
    values = {key: _shared_value(rows, key, layer, job) for key in keys}
    shape: Any = "area" if job.kind in AREA_KINDS else "line" if len(outline) > 1 else "point"
    return Feature(rows[0].place, rows[0].cells, shape, outline, holes, values)


def _shared_value(rows: list[Feature], key: str, layer: Layer, job: Job) -> Any:
    given = [row for row in rows if key in row.values]
    first = given[0].values[key]
    other = next((row for row in given if row.values[key] != first), None)
    if other is None or key == "chainage":
        return first
    if key == "note":
        return "; ".join(dict.fromkeys(row.values[key] for row in given))
    if job.kind == "barriers" and key in ("height", "top"):
        job.findings.assumed.append(
            Phrase("a row's height holds from its point to the next", "각 행의 높이는 그 점에서 다음 점까지 적용함")
        )
        return [first := row.values.get(key, first) for row in rows[:-1]]
    message = Phrase(
        "differs from {place} of the same object; give each stretch its own name",
        "같은 요소의 {place}과 값이 다릅니다. 구간마다 이름을 따로 붙이세요",
        place=given[0].place,
    )
    raise refuse(message, f"{other.place}, {layer.fields[key][0]}")


def _from_wkt(row: Feature) -> Iterator[Feature]:
    """By way of GeoJSON's nested lists, since a text table must not need Shapely."""
    match = _WKT.fullmatch(row.values.get("geometry", "").upper())
    try:
        if not match:
            raise ValueError
        kept = 2 if match[2] == "M" else 3
        lists = re.sub(r"[^(),\s][^(),]*", lambda point: str([*map(float, point[0].split()[:kept])]), match[3])
        coordinates = json.loads(lists.replace("(", "[").replace(")", "]"))
        if match[1].endswith("POINT"):
            coordinates = [np.ravel(point) for point in coordinates]
        geometry = {"type": match[1], "coordinates": coordinates[0] if match[1] == "POINT" else coordinates}
        for shape, points, holes in parts_of(geometry):
            yield Feature(row.place, row.cells, shape, points, holes, dict(row.values))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError):
        message = Phrase(
            "is not a shape in WKT, such as LINESTRING (0 0, 9 0)", "WKT 도형이 아닙니다 (예: LINESTRING (0 0, 9 0))"
        )
        raise refuse(message, row.place) from None
