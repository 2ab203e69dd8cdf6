"""Features into the project's objects, checked as a project file's are."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, Problem, refuse
from engine.exchange.importing.columns.columns import MAX_FAULTS, given_values
from engine.exchange.importing.features import Feature, Job, Layer
from engine.exchange.importing.findings import at_places
from engine.exchange.importing.traffic.flows import road_traffic
from engine.geometry.site.ground import ground_of
from engine.language import Phrase
from engine.model.fields import plain_number
from engine.model.objects import Shape, SiteObject
from engine.model.obstacles import Building
from engine.model.project import OBJECT_FIELDS, POINT_KINDS
from engine.model.tunnels import Tunnel
from engine.words import few

Table = dict[str, Any]

EAR_ABOVE_FLOOR_M = 1.2  # 공동주택의 소음측정기준

_SAME_LEVEL_M = 0.051  # typed to a decimetre
_NARROWEST_LANE_M, _WIDEST_LANE_M = 1.5, 7.0
_GROUND_LIKE = re.compile(r"(표고|해발고도|해발|고도|E\.?L\.?) ?([(\[].*)?")
_ONE_OF = ({"height", "floors", "top"}, {"width", "total_width"})  # --set fills one only where all are missing


class _Lacks(Exception):
    """An object has no value for a field that we must not make up."""

    def __init__(self, what: Phrase, key: str) -> None:
        self.what, self.key = what, key


def objects_of(layers: list[Layer], job: Job) -> list[SiteObject]:
    """A table's faults stop the import. A map's are skipped with a warning, unless nothing is left."""
    record, given = OBJECT_FIELDS[job.kind].record, given_values(job)
    objects, faults, lacking = list[SiteObject](), list[Problem](), dict[tuple[Phrase, str], list[str]]()
    filled = dict.fromkeys(given, 0)
    for layer in layers:
        for feature in job.each(layer.features):
            missing = {key: value for key, value in given.items() if _is_missing(key, feature, job)}
            try:
                objects.append(record.from_table(_nested(_SHAPERS[job.kind](feature, feature.values | missing, job))))
                filled |= {key: filled[key] + 1 for key in missing}
            except _Lacks as lack:
                lacking.setdefault((lack.what, lack.key), []).append(feature.label)
            except InputError as error:
                if layer.is_table or error.problems[0].field in (("--speed",), ("--classes",)):
                    faults += [replace(p, field=(", ".join([feature.label, *p.field[:1]]),)) for p in error.problems]
                else:
                    job.findings.warn(Phrase("skipped: {why}", "건너뜀: {why}", why=error.problems[0]), feature.label)
            if len(faults) >= MAX_FAULTS:
                raise InputError(*faults)
    for (what, key), places in lacking.items():
        if not objects or (any(layer.is_table for layer in layers) and job.kind != "buildings"):
            faults.append(Problem(_lack_message(what, key, places, layers)))
        else:
            job.findings.warn(
                Phrase(
                    "skipped, with no {what}; see --set {key}=",
                    "{what} 값이 없어 건너뛰었습니다. --set {key}= 참고",
                    what=what,
                    key=key,
                ),
                *places,
            )
    if faults:
        raise InputError(*faults)
    for key, count in filled.items():
        if not count:
            job.findings.skip(
                Phrase("--set, as every object has its own", "모든 요소에 값이 있어 쓰지 않은 --set"), key
            )
            continue
        values = {"key": key, "value": plain_number(given[key]), "n": count}
        job.findings.assumed.append(
            Phrase("{key} = {value} for {n:,} that had none", "값이 없는 {n:,}개에 {key} = {value}", **values)
        )
    return objects


def _is_missing(key: str, feature: Feature, job: Job) -> bool:
    if key in ("height", "z") and job.kind in (*POINT_KINDS, "contours"):
        return key not in feature.values and bool(np.isnan(feature.points[:, 2]).any())
    return feature.values.keys().isdisjoint(next((keys for keys in _ONE_OF if key in keys), {key}))


def _lack_message(what: Phrase, key: str, places: list[str], layers: list[Layer]) -> Phrase:
    lack = at_places(Phrase("no {what} is given", "{what} 값이 없습니다", what=what), places)
    message = Phrase(
        "{lack}; give one with --set {key}=VALUE", "{lack}; --set {key}=값으로 지정하세요", lack=lack, key=key
    )
    used = {header for layer in layers for headers in layer.fields.values() for header in headers}
    if spare := few((header for layer in layers for header in layer.headers if header not in used), 30):
        return Phrase(
            "{message}, or with --column {key}=HEADER name its column: {spare}",
            "{message}. 또는 --column {key}=열제목으로 열을 고르세요: {spare}",
            message=message,
            key=key,
            spare=spare,
        )
    return message


def _nested(values: Table) -> Table:
    """`limit.day` and its like go into a table under `limit`."""
    table = {key: value for key, value in values.items() if "." not in key}
    for key, value in values.items():
        head, _, period = key.partition(".")
        if period:
            held = table.get(head, {})
            if not isinstance(held, Mapping | str):
                raise refuse(Phrase("is given twice", "두 번 입력되었습니다"), head)
            table[head] = {**({"name": held} if isinstance(held, str) else held), period: value}
    return table


def _line(feature: Feature, values: Table) -> list[list[float]]:
    """A z that --set gives goes to the points without one."""
    z = values.pop("z", math.nan)
    points = ([x, y, z if math.isnan(own) else own] for x, y, own in feature.points.tolist())
    return [point[:2] if math.isnan(point[2]) else point for point in points]


def _ring(points: Floats) -> Any:
    return points[:, :2].tolist()


def _outlined(feature: Feature, values: Table) -> Table:
    values.pop("z", None)
    return values | {"outline": _ring(feature.points), "holes": [_ring(hole) for hole in feature.holes]}


def _spot(feature: Feature, values: Table, job: Job) -> Table:
    position, ground = _line(feature, values)[0], values.get("ground_z")
    if len(position) == 3 and "height" in values:
        height = values.pop("height")
        if ground is None or abs(ground + height - position[2]) > _SAME_LEVEL_M:
            message = Phrase(
                "z was used and the height was not; if z is the ground, give --column ground_z=HEADER",
                "z를 쓰고 높이는 쓰지 않았습니다. z가 지반고라면 --column ground_z=열제목을 지정하세요",
            )
            job.findings.warn(message, feature.label)
    if len(position) == 3 and ground is None and (header := _ground_like_header(job)):
        message = Phrase(
            "{header} is the point's own z; if it is the ground, give --column 'ground_z={header}'",
            "{header} 열을 점 자체의 z로 봄. 지반고라면 --column 'ground_z={header}'를 지정하세요",
            header=header,
        )
        job.findings.assumed.append(message)
    if len(position) == 2 and "height" not in values:
        values["height"] = _height_of_floor(values, job)
    if len(position) == 2 and ground is not None and not feature.on_ground:
        position.append(round(ground + values.pop("height"), 6))
        job.findings.assumed.append(Phrase("z = ground level + height", "z = 지반고 + 높이"))
    return values | {"position": position}


def _ground_like_header(job: Job) -> str:
    """Lists of sensitive sites give the ground's elevation under the same words."""
    header = job.findings.header_of("z")
    return header if _GROUND_LIKE.fullmatch(header) and not job.options.column else ""


def _height_of_floor(values: Table, job: Job) -> float:
    """A receiver's height from its floor. In a file with a column of heights, an empty one is a slip instead."""
    if values.get("floor", 0) < 1 or not {"height", "z"}.isdisjoint(job.findings.columns.values()):
        raise _Lacks(Phrase("z or height", "z나 높이"), "height")
    storey: float = Building.attributes()["storey_height"].default
    job.findings.warn(
        Phrase(
            "heights were taken from floors: {ear} m above each, with storeys of {storey} m",
            "층에서 높이를 구했습니다: 바닥 위 {ear} m, 층고 {storey} m",
            ear=EAR_ABOVE_FLOOR_M,
            storey=storey,
        )
    )
    return round(EAR_ABOVE_FLOOR_M + storey * float(values["floor"] - 1), 6)


def _road(feature: Feature, values: Table, job: Job) -> Table:
    total = values.pop("total_width", None)
    if total and "width" not in values:
        values["width"] = round((total - values.get("median", 0)) / values.get("lanes", 1), 3)
        job.findings.assumed.append(Phrase("lane width = road width / lanes", "차로폭 = 도로폭 / 차로 수"))
    if values.get("width", 0) > _WIDEST_LANE_M:
        message = Phrase(
            "lanes over {m:g} m wide; for the whole road's width give --column total_width=HEADER, and its lanes",
            "차로폭이 {m:g} m를 넘습니다. 도로 전체의 폭이라면 --column total_width=열제목과 차로 수를 지정하세요",
            m=_WIDEST_LANE_M,
        )
        job.findings.warn(message, feature.label)
    elif values.get("lanes", 1) > 1 and values.get("width", _NARROWEST_LANE_M) < _NARROWEST_LANE_M:
        message = Phrase(
            "lanes under {m:g} m wide; check that the width is the whole road's, and its number of lanes",
            "차로폭이 {m:g} m 미만입니다. 폭이 도로 전체의 것인지와 차로 수를 확인하세요",
            m=_NARROWEST_LANE_M,
        )
        job.findings.warn(message, feature.label)
    if "lanes" not in values:
        job.findings.assumed.append(
            Phrase("one lane, where none are given (see --set lanes=)", "차로 수가 없으면 1차로 (--set lanes= 참고)")
        )
    points, traffic = _line(feature, values), road_traffic(feature, values, job)
    return {key: value for key, value in values.items() if not key.startswith("traffic.")} | {
        "points": points,
        "traffic": traffic,
    }


def _barrier(feature: Feature, values: Table, job: Job) -> Table:
    points, top = _line(feature, values), values.pop("top", None)
    if "height" not in values and top is not None:
        if np.isnan(feature.points[:, 2]).any():
            _doubt_top_without_terrain(feature, job)
        feet = np.where(np.isnan(feature.points[:, 2]), _ground_under(feature, job), feature.points[:, 2])
        heights = (np.asarray(top) - (feet[:-1] + feet[1:]) / 2).round(3).tolist()
        values["height"] = heights[0] if len(set(heights)) == 1 else heights
        job.findings.assumed.append(
            Phrase("height = top - the foot at each leg's middle", "높이 = 상단고 - 구간 중앙의 하단고")
        )
    if "height" not in values:
        raise _Lacks(Phrase("height", "높이"), "height")
    return values | {"points": points}


def _building(feature: Feature, values: Table, job: Job) -> Table:
    top = values.pop("top", None)
    values.pop("type", None)
    if "height" not in values and top is not None:
        if "ground_z" not in values:
            _doubt_top_without_terrain(feature, job)
        values.setdefault("ground_z", round(float(_ground_under(feature, job).mean()), 3))
        values["height"] = round(top - values["ground_z"], 3)
        job.findings.assumed.append(Phrase("height = top - ground level", "높이 = 상단고 - 지반고"))
    if "height" not in values and "floors" not in values:
        raise _Lacks(Phrase("height or number of floors", "높이나 층수"), "height")
    if "height" not in values and "storey_height" not in values:
        storey = Building.attributes()["storey_height"].default
        job.findings.assumed.append(
            Phrase("storeys of {m} m (see --set storey_height=)", "층고 {m} m (--set storey_height= 참고)", m=storey)
        )
    return _outlined(feature, values)


def _doubt_top_without_terrain(feature: Feature, job: Job) -> None:
    if not job.project.contours:
        message = Phrase(
            "the top is an elevation, but the project has no terrain, so its height is taken from 0 m",
            "상단이 표고인데 프로젝트에 지형이 없어 0 m부터 잰 높이로 읽었습니다",
        )
        job.findings.warn(message, feature.label)


def _ground_under(feature: Feature, job: Job) -> Floats:
    return ground_of(job.project).height_at(feature.points[:, :2])


def _contour(feature: Feature, values: Table, _: Job) -> Table:
    points = _line(feature, values)
    if any(len(point) < 3 for point in points):
        raise _Lacks(Phrase("elevation", "표고"), "z")
    return values | {"points": points}


def _ground_area(feature: Feature, values: Table, _: Job) -> Table:
    if "g" not in values:
        raise _Lacks(Phrase("ground factor", "지면계수"), "g")
    return _outlined(feature, values)


def _tunnel(_: Feature, values: Table, __: Job) -> Table:
    """Its road places it, so its own line is not read."""
    if not values.get("road"):
        raise _Lacks(Phrase("road", "도로"), "road")
    if "height" not in values:
        raise _Lacks(Phrase("height", "높이"), "height")
    return {"kind": "underground"} | {key: value for key, value in values.items() if key in Tunnel.attributes()}


_Shaper = Callable[[Feature, Table, Job], Table]
_BY_SHAPE: Mapping[Shape, _Shaper] = {
    "point": _spot,
    "line": lambda feature, values, _: {"points": _line(feature, values)} | values,
    "area": lambda feature, values, _: _outlined(feature, values),
}
_SHAPERS: Mapping[str, _Shaper] = {kind: _BY_SHAPE[field.record.shape] for kind, field in OBJECT_FIELDS.items()} | {
    "roads": _road,
    "barriers": _barrier,
    "tunnels": _tunnel,
    "buildings": _building,
    "contours": _contour,
    "ground_areas": _ground_area,
}
