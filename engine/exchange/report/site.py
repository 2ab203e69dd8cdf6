"""The report's tables of obstacles, ground, receivers and rooms."""

from collections.abc import Iterator, Sequence

from engine.exchange.answers.results import REFLECTION_WORDS
from engine.exchange.report.blocks import Block, Heading, Notes, table
from engine.exchange.report.described import (
    BAND_HEADINGS,
    band_words,
    coordinate_columns,
    field_title,
    field_value,
    keys_in_use,
    objects_table,
)
from engine.exchange.report.settings import limit_name
from engine.exchange.report.structures import special_barriers
from engine.exchange.report.tunnels import tunnel_tables
from engine.geometry.site.placing import building_grounds
from engine.insulation.facade import element_label, traffic_rating_db
from engine.language import say
from engine.model.ground import GroundArea
from engine.model.objects import GEOMETRY_KEYS
from engine.model.obstacles import Barrier
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.rooms import FacadeElement, Room
from engine.prediction.result import Result
from engine.studies.assessment.result_notes import own_reflections
from engine.text_tables import Cell, Table
from engine.words import LIMIT, NAME, RECEIVER, some_names

_MOST_LISTED = 200  # buildings, ground areas and points come from maps by the thousand
_OWN_TABLES = ("roads", "barriers", "receivers", "point_sources", "buildings", "contours", "ground_areas", "tunnels")


def site_blocks(project: Project, result: Result, periods: Sequence[str]) -> Iterator[Block]:
    yield Notes(list(_site_notes(project)))
    rows: list[list[Cell]] = [
        [b.name, field_value(b, "material"), *b.face_absorption, _flag(b.open_below), b.absorption_note, b.note]
        for b in project.barriers
        if not b.tiers
    ]
    title = {key: field_title(attribute.field) for key, attribute in Barrier.attributes().items()}
    yield table(
        say("Barriers and their absorption", "방음벽과 흡음률"),
        [
            *(title["name"], title["material"]),
            *(Heading(text, None) for text in BAND_HEADINGS),
            *(title["open_below"], title["absorption_note"], title["note"]),
        ],
        rows,
    )
    yield special_barriers(project.barriers)
    yield _line_table(project)
    yield from tunnel_tables(project, periods)
    facades = set(result.facades)
    buildings = [b for b in project.buildings if len(project.buildings) <= _MOST_LISTED or b.name in facades]
    heights: dict[str, Sequence[Cell]] = {
        say("Ground level, m", "지반고, m"): building_grounds(project.with_objects("buildings", buildings)).tolist(),
        say("Height, m", "높이, m"): [building.roof_height for building in buildings],
        say("Absorption", "흡음률"): [band_words(building.absorption) for building in buildings],
    }
    yield objects_table(buildings, ("name", "floors", "note"), heights)
    area_keys = ("name", "g", "woods_height", "houses_height", "houses_cover", "note")
    yield objects_table(project.ground_areas[:_MOST_LISTED], keys_in_use(GroundArea, area_keys, result.method), {})
    for kind, field in OBJECT_FIELDS.items():
        if kind not in _OWN_TABLES:
            keys = [key for key in field.record.attributes() if key not in (*GEOMETRY_KEYS.values(), "holes")]
            yield objects_table(project.objects(kind), keys_in_use(field.record, keys, result.method), {})


def receiver_tables(project: Project, result: Result) -> Iterator[Table]:
    reflections = [str(REFLECTION_WORDS[flag]) for flag in own_reflections(project, result)]
    extra = coordinate_columns(result.positions) | {
        say("Own facade's reflection", "외벽 반사"): reflections,
        str(LIMIT): [limit_name(receiver.limit) if receiver.limit else "" for receiver in project.receivers],
    }
    keys = ("name", "flats", "ground_z", "g_middle", "g_receiver", "signal_distance", "note")
    yield objects_table(project.receivers, keys, extra)
    yield _room_table(project)


def _line_table(project: Project) -> Table:
    """The points of roads and barriers as they were typed, unless there are too many to read."""
    lines = project.roads + project.barriers
    listed = lines if _point_count(project) <= _MOST_LISTED else ()
    rows: list[list[Cell]] = [
        [
            line.name,
            str(OBJECT_FIELDS[line.table_name].label),
            *point[:2],
            point[2] if len(point) > 2 else say("on the ground", "지면"),
        ]
        for line in listed
        for point in line.points
    ]
    headings = [
        Heading(str(NAME)),
        Heading(say("Kind", "종류")),
        *(Heading(f"{axis}, m", 2) for axis in "xyz"),
    ]
    return table(say("Road centre lines and barrier feet", "도로 중심선과 방음벽 하단 좌표"), headings, rows)


def _point_count(project: Project) -> int:
    return sum(len(line.points) for line in project.roads + project.barriers)


def _room_table(project: Project) -> Table:
    rooms: dict[str, tuple[Room, list[str]]] = {}
    for receiver in project.receivers:
        if receiver.room:
            rooms.setdefault(repr(receiver.room), (receiver.room, []))[1].append(receiver.name)
    room_keys, element_keys = ("volume", "reverberation", "shape"), ("area", "count", "exposure")
    headings = [
        Heading(str(RECEIVER)),
        *(Heading(field_title(Room.attributes()[key].field), None) for key in room_keys),
        Heading(say("Element", "부재")),
        *(Heading(field_title(FacadeElement.attributes()[key].field), None) for key in element_keys),
        Heading("Rw + Ctr, dB", 0),
        Heading(say("By band, dB", "밴드별, dB")),
    ]
    rows: list[list[Cell]] = [
        [
            some_names(names) if place == 0 else None,
            *(field_value(room, key) if place == 0 else None for key in room_keys),
            str(element_label(room, place)),
            *(field_value(element, key) for key in element_keys),
            traffic_rating_db(element),
            " ".join(f"{value:g}" for value in element.spectrum or ()),
        ]
        for room, names in rooms.values()
        for place, element in enumerate(room.elements)
    ]
    return table(say("Rooms", "실내 조건"), headings, rows)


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
    if _point_count(project) > _MOST_LISTED:
        yield say(
            "The {n:,} points of roads and barriers are in the project file.",
            "도로와 방음벽의 좌표 {n:,}개는 프로젝트 파일에 있습니다.",
            n=_point_count(project),
        )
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


def _flag(value: bool) -> str:
    return say("yes", "예") if value else ""
