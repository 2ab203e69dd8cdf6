"""The report's tables of what went in."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.building.facade import element_label, traffic_rating_db
from engine.decibels import BAND_LABELS, sum_levels
from engine.exchange.report.blocks import Block, Heading, Notes, Table, table
from engine.exchange.report.findings import period_label
from engine.exchange.result_tables import PERIOD, RECEIVER
from engine.geometry.lines import chainages
from engine.geometry.placing import building_grounds, road_centre_line, spot_positions
from engine.language import Phrase, say
from engine.methods.registry import method_named
from engine.model.fields import Choice, Field
from engine.model.limits import Limit, legal_source
from engine.model.objects import SiteObject
from engine.model.obstacles import Barrier
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.records import Record
from engine.model.rooms import FacadeElement, Room
from engine.model.sources import PARTS_OF_CLASS, VEHICLE_CLASSES, Road, Traffic
from engine.prediction.result import Result
from engine.studies.assumptions import own_reflections, some_names
from engine.studies.indoor import indoor_limit
from engine.text_tables import Cell

_MOST_LISTED = 200  # of the buildings and ground areas, which come from maps by the thousand
_ROAD = Phrase("Road", "도로")
_BAND_HEADINGS = [f"{label} Hz" for label in BAND_LABELS]


def settings_table(project: Project) -> Table:
    records = (project.calculation, project.environment)
    iso_only = () if project.calculation.method == "iso9613" else ("ground_method", "c0")
    rows: list[list[Cell]] = [
        [_title(attribute.field), _shown(record, key)]
        for record in records
        for key, attribute in record.attributes().items()
        if key not in iso_only
    ]
    if project.crs:
        rows.append([_title(Project.attributes()["crs"].field), project.crs])
    return table(say("Settings", "계산 조건"), [say("Item", "항목"), Heading(say("Value", "값"), None)], rows)


def limit_table(project: Project) -> Table:
    limits = [limit for r in project.receivers for limit in _distinct(r.limit, indoor_limit(r))]
    uses = Counter(map(repr, limits))
    periods = list(dict.fromkeys(period for limit in limits for period in limit.levels))
    rows: list[list[Cell]] = []
    for key, limit in {repr(limit): limit for limit in limits}.items():
        legal = legal_source(limit)
        name = f"{legal.label} ({limit.name})" if legal else limit.name or say("Own figures", "직접 입력")
        law = str(legal.law) if legal else say("Figures entered by the user", "사용자가 입력한 값")
        rows.append([name, *map(limit.levels.get, periods), _rule(limit), uses[key], law])
    headings: list[Heading | str] = [
        say("Limit", "기준"),
        *(Heading(period_label(period), None) for period in periods),
        *(say("Rule", "판정 방법"), Heading(say("Receivers", "수음점 수"), 0), say("Law", "근거 법령")),
    ]
    return table(say("Limits (dBA)", "적용 기준 (dBA)"), headings, rows)


def source_tables(project: Project, periods: Sequence[str]) -> Iterator[Table]:
    keys = ("name", "lanes", "width", "median", "one_way", "bridge", "pavement", "correction", "sources", "note")
    shapes = [_length_and_gradient(project, road) for road in project.roads]
    extra = {say("Length, m", "연장, m"): 0, say("Steepest grade, %", "최대 종단경사, %"): 1}
    yield _objects_table(project.roads, keys, {title: [shape[i] for shape in shapes] for title, i in extra.items()})
    yield _traffic_table(project, periods)
    method = method_named(project.calculation.method)
    yield _power_table(
        say("Measured sound power per metre, as entered (dBA)", "입력한 단위길이당 실측 음향파워레벨 (dBA)"),
        [(road.name, p, road.power.get(p)) for road in project.roads for p in periods],
    )
    yield _power_table(
        say(
            "Sound power per metre, on the level and with corrections (dBA)",
            "평탄 구간의 단위길이당 음향파워레벨, 보정 포함 (dBA)",
        ),
        [(road.name, p, method.road_power(road, p)) for road in project.roads for p in periods if method.has_bands],
    )
    places = spot_positions(project, project.point_sources).reshape(-1, 3)
    yield _objects_table(project.point_sources, ("name", "note"), _coordinates(places))
    yield _power_table(
        say("Sound power of point sources (dBA)", "점소음원의 음향파워레벨 (dBA)"),
        [(source.name, p, source.power_in(p)) for source in project.point_sources for p in periods],
    )


def site_blocks(project: Project, result: Result) -> Iterator[Block]:
    yield Notes(list(_site_notes(project)))
    rows: list[list[Cell]] = [
        [b.name, _shown(b, "material"), *b.face_absorption, _flag(b.open_below), b.absorption_note, b.note]
        for b in project.barriers
    ]
    title = {key: _title(attribute.field) for key, attribute in Barrier.attributes().items()}
    yield table(
        say("Barriers and their absorption", "방음벽과 흡음률"),
        [
            *(title["name"], title["material"]),
            *(Heading(text, None) for text in _BAND_HEADINGS),
            *(title["open_below"], title["absorption_note"], title["note"]),
        ],
        rows,
    )
    facades = set(result.facades)
    buildings = [b for b in project.buildings if len(project.buildings) <= _MOST_LISTED or b.name in facades]
    heights: dict[str, Sequence[Cell]] = {
        say("Ground level, m", "지반고, m"): building_grounds(project.with_objects("buildings", buildings)).tolist(),
        say("Height, m", "높이, m"): [building.roof_height for building in buildings],
        say("Absorption", "흡음률"): [_span(building.absorption) for building in buildings],
    }
    yield _objects_table(buildings, ("name", "floors", "note"), heights)
    yield _objects_table(project.ground_areas[:_MOST_LISTED], ("name", "g", "note"), {})


def receiver_tables(project: Project, result: Result) -> Iterator[Table]:
    reflections = {True: say("counted", "포함"), False: say("left out", "제외"), None: ""}
    extra = _coordinates(result.positions) | {
        say("Own facade's reflection", "외벽 반사"): [reflections[flag] for flag in own_reflections(project, result)],
        say("Limit", "기준"): [receiver.limit.name if receiver.limit else "" for receiver in project.receivers],
    }
    keys = ("name", "ground_z", "g_middle", "g_receiver", "signal_distance", "note")
    yield _objects_table(project.receivers, keys, extra)
    yield _room_table(project)


def _room_table(project: Project) -> Table:
    rooms: dict[str, tuple[Room, list[str]]] = {}
    for receiver in project.receivers:
        if receiver.room:
            rooms.setdefault(repr(receiver.room), (receiver.room, []))[1].append(receiver.name)
    room_keys, element_keys = ("volume", "reverberation", "shape"), ("area", "count", "exposure")
    headings = [
        Heading(str(RECEIVER)),
        *(Heading(_title(Room.attributes()[key].field), None) for key in room_keys),
        Heading(say("Element", "부재")),
        *(Heading(_title(FacadeElement.attributes()[key].field), None) for key in element_keys),
        Heading("Rw + Ctr, dB", 0),
        Heading(say("By band, dB", "밴드별, dB")),
    ]
    rows: list[list[Cell]] = [
        [
            some_names(names) if place == 0 else None,
            *(_shown(room, key) if place == 0 else None for key in room_keys),
            str(element_label(room, place)),
            *(_shown(element, key) for key in element_keys),
            traffic_rating_db(element),
            " ".join(f"{value:g}" for value in element.spectrum or ()),
        ]
        for room, names in rooms.values()
        for place, element in enumerate(room.elements)
    ]
    return table(say("Rooms", "실내 조건"), headings, rows)


def _traffic_table(project: Project, periods: Sequence[str]) -> Table:
    given = [(road, p, road.traffic[p]) for road in project.roads for p in periods if p in road.traffic]
    headings: list[Heading | str] = [str(_ROAD), str(PERIOD), say("Flows are", "교통량 기준")]
    for label in VEHICLE_CLASSES.values():
        headings += [
            Heading(say("{label}, veh/h", "{label}, 대/시", label=label), None),
            Heading(f"{label}, km/h", None),
        ]
    headings += [Heading(say("Total, veh/h", "합계, 대/시"), 0), say("Heavy, %", "대형차 혼입률, %")]
    headings.append(say("Mean speed, km/h", "평균 속도, km/h"))
    rows: list[list[Cell]] = []
    for road, period, traffic in given:
        if period not in road.power:  # measured power replaces the traffic
            streams = [traffic.get(vehicle) for vehicle in VEHICLE_CLASSES]
            figures = [figure for s in streams for figure in ((s.flow, s.speed) if s else (None, None))]
            basis = _shown(road, "flow_basis") or say("not stated", "미지정")
            rows.append([road.name, period_label(period), basis, *figures, *_totals(traffic)])
    return table(say("Traffic", "교통량"), headings, rows)


def _totals(traffic: Traffic) -> list[Cell]:
    """The flow, the heavy share in percent, and the mean speed by vehicle."""
    flow = sum(stream.flow for stream in traffic.values())
    if not flow:
        return [0, None, None]
    heavy = sum(traffic[vehicle].flow for vehicle in ("heavy", *PARTS_OF_CLASS["heavy"]) if vehicle in traffic)
    return [flow, 100 * heavy / flow, sum(stream.flow * stream.speed for stream in traffic.values()) / flow]


def _power_table(title: str, powers: Sequence[tuple[str, str, Sequence[float] | Floats | None]]) -> Table:
    rows: list[list[Cell]] = [
        [name, period_label(period), *map(float, bands), float(sum_levels(bands))]
        for name, period, bands in powers
        if bands is not None
    ]
    return table(title, [say("Name", "이름"), str(PERIOD), *_BAND_HEADINGS, say("Overall", "합성")], rows)


def _site_notes(project: Project) -> Iterator[str]:
    if heights := [point[2] for contour in project.contours for point in contour.points]:
        yield say(
            "The terrain is triangulated from {n:,} contours and spot heights, from {low:.1f} to {high:.1f} m.",
            "지형은 등고선과 표고점 {n:,}개({low:.1f} ~ {high:.1f} m)를 삼각망으로 구성했습니다.",
            n=len(project.contours),
            low=min(heights),
            high=max(heights),
        )
    else:
        yield say("The project has no contours.", "프로젝트에 등고선이 없습니다.")
    if len(project.buildings) > _MOST_LISTED:
        yield say(
            "All {n:,} buildings were calculated; only those with a receiver are listed.",
            "건물 {n:,}개를 모두 계산했으며, 표에는 수음점이 있는 건물만 실었습니다.",
            n=len(project.buildings),
        )
    if len(project.ground_areas) > _MOST_LISTED:
        yield say(
            "All {n:,} ground areas were calculated; only the first {listed} are listed.",
            "지면 영역 {n:,}개를 모두 계산했으며, 표에는 처음 {listed}개만 실었습니다.",
            n=len(project.ground_areas),
            listed=_MOST_LISTED,
        )


def _objects_table(objects: Sequence[SiteObject], keys: Sequence[str], extra: Mapping[str, Sequence[Cell]]) -> Table:
    """Described fields as they were typed, with derived columns after the name."""
    if not objects:
        return Table("", [], [])
    attributes = objects[0].attributes()
    name, *headings = (Heading(_title(attributes[key].field), None) for key in keys)
    rows = (
        [item.name, *(column[row] for column in extra.values()), *(_shown(item, key) for key in keys[1:])]
        for row, item in enumerate(objects)
    )
    return table(str(OBJECT_FIELDS[objects[0].kind].label), [name, *extra, *headings], rows)


def _coordinates(points: Floats) -> dict[str, Sequence[Cell]]:
    return {f"{axis}, m": values.tolist() for axis, values in zip("xyz", points.T, strict=True)}


def _length_and_gradient(project: Project, road: Road) -> tuple[float, float]:
    line = road_centre_line(project, road)
    runs_m = np.diff(chainages(line))
    gradients = np.abs(np.diff(line[:, 2]))[runs_m > 0] / runs_m[runs_m > 0]
    return float(runs_m.sum()), 100 * float(gradients.max(initial=0))


def _distinct(*limits: Limit | None) -> list[Limit]:
    return list({repr(limit): limit for limit in limits if limit}.values())


def _rule(limit: Limit) -> str:
    words = [say("indoors", "실내")] if limit.indoor else []
    words += [say("rounded to 1 dB", "정수 반올림")] if limit.whole_db else []
    return ", ".join([*words, say("under", "미만") if limit.strict else say("up to", "이하")])


def _title(field: Field) -> str:
    return f"{field.label}, {field.unit}" if field.unit else str(field.label)


def _shown(record: Record, key: str) -> Cell:
    field, value = record.attributes()[key].field, getattr(record, key)
    if isinstance(value, bool):
        return say("yes", "예") if value else say("no", "아니요")
    if isinstance(field, Choice) and value is not None:
        return str(field.options[value])
    cell: Cell = say("no limit", "제한 없음") if value == math.inf else value
    return cell


def _flag(value: bool) -> str:
    return say("yes", "예") if value else ""


def _span(values: Sequence[float]) -> Cell:
    return f"{values[0]:g}" if min(values) == max(values) else " ".join(f"{value:g}" for value in values)
