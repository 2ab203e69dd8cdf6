"""The truth about the inputs: where they came from, what was assumed, and how precise the levels are."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.exchange import origins
from engine.exchange.report.blocks import Block, Notes, table
from engine.language import Phrase, say
from engine.methods.base import Method
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.model.settings import PRECISIONS
from engine.model.sources import VEHICLE_CLASSES, Road
from engine.prediction.result import Result
from engine.text_tables import Cell, Table
from engine.words import ITEM, some_names

_SCHEMES = {
    "survey": Phrase("The road traffic survey's 12 classes", "도로교통량 조사 12종"),
    "toll": Phrase("Toll classes", "통행료 차종"),
}
_COUNTED_WORDS = {
    "other": Phrase("unclassified", "미분류"),
    "large_truck": Phrase("large trucks", "대형화물"),
    "medium_truck": Phrase("medium trucks", "중형화물"),
    "truck": Phrase("trucks", "화물차"),
    "trailer": Phrase("trailers", "트레일러"),
    "bus": Phrase("buses", "버스"),
    "small_bus": Phrase("small buses", "소형버스"),
    "van": Phrase("vans", "승합차"),
    "taxi": Phrase("taxis", "택시"),
    "mini": Phrase("mini cars", "경차"),
    "special": Phrase("special vehicles", "특수차"),
    "motorcycle": Phrase("motorcycles", "이륜차"),
}


def input_blocks(project: Project) -> Iterator[Block]:
    rows: list[list[Cell]] = [*_site_rows(project), *_road_rows(project), *_building_rows(project)]
    headings = [str(ITEM), say("Source or assumption", "출처 또는 가정"), say("Applies to", "적용 대상")]
    yield table(say("Where the inputs come from", "입력 자료의 출처와 가정값"), headings, rows)
    mapping = _class_table(project.roads)
    yield mapping
    yield Notes(list(_class_notes(project, bool(mapping.rows))))


def precision_note(project: Project, result: Result, periods: Sequence[str]) -> str:
    precision = PRECISIONS[project.calculation.precision]
    worst = max((np.nanmax(result.errors[p], initial=0) for p in periods if p in result.errors), default=0)
    if not worst:
        return say(
            "Precision: {precision}. No level rests on a sample of its paths.",
            "계산 정밀도: {precision}. 전파 경로를 표본으로 계산한 소음도는 없습니다.",
            precision=precision,
        )
    return say(
        "Precision: {precision}. The site is large, so levels come from a sample of their paths. Each one's error"
        " against the full search is estimated to hold 19 times in 20, and is at most {worst:.2f} dB. Where a limit"
        " lay within it, more paths were taken, or all. The method's own error is not part of it.",
        "계산 정밀도: {precision}. 대상지가 넓어 전파 경로의 표본으로 계산했습니다. 모든 경로를 계산한 값과의 오차는"
        " 수음점마다 95 % 수준으로 추정했으며 최대 {worst:.2f} dB입니다. 기준이 오차 범위 안에 든 수음점은 경로를"
        " 늘리거나 모두 계산했습니다. 예측식 자체의 오차는 여기에 들어 있지 않습니다.",
        precision=precision,
        worst=worst,
    )


def _site_rows(project: Project) -> Iterator[list[Cell]]:
    sheets = [one["files"] for line in project.note.splitlines() if (one := origins.found(origins.SITE_FROM, line))]
    if sheets:
        source = say(
            "From the map sheet {files}. It gives no road levels: they were fitted to its contours and spot heights.",
            "수치지형도 {files}에서 가져왔습니다. 노면 표고는 도엽에 없어 등고선과 표고점에 맞추었습니다.",
            files=", ".join(sheets),
        )
        yield [say("Map sheet", "수치지형도"), source, say("terrain, buildings, roads", "지형, 건물, 도로")]


def _road_rows(project: Project) -> Iterator[list[Cell]]:
    heard = [road for road in project.roads if road.periods]
    traffic, lanes, structures = say("Traffic", "교통량"), say("Lanes", "차로 수"), say("Tunnel or deck", "터널·교량")
    groups: dict[tuple[str, str], list[str]] = {}
    for road in heard:
        facts = [(traffic, _traffic_origin(road))] if road.traffic else []
        facts += [(say("Lane width", "차로폭"), text) for text in _width_origin(road)]
        if origins.found(origins.LANES_ASSUMED, road.note) is not None:
            facts.append((lanes, str(origins.LANES_ASSUMED)))
        facts += [(structures, account) for account in origins.structure_accounts(road.note)]
        for fact in facts:
            groups.setdefault(fact, []).append(road.name)
    for tunnel in project.tunnels:
        for account in origins.structure_accounts(tunnel.note):
            groups.setdefault((structures, account), []).append(tunnel.name)
    if silent := [road.name for road in project.roads if not road.periods]:
        groups[
            traffic, say("None was given, so their noise is left out.", "입력하지 않아 소음을 계산하지 않았습니다.")
        ] = silent
    order = list(dict.fromkeys(item for item, _ in groups))
    for item, text in sorted(groups, key=lambda fact: order.index(fact[0])):
        yield [item, text, some_names(groups[item, text])]


def _traffic_origin(road: Road) -> str:
    if count := origins.count_in(road.note):
        return say("Imported from the count {facts}", "조사 자료에서 가져옴: {facts}", facts=", ".join(count.facts))
    return say("Entered by the user", "사용자 입력")


def _width_origin(road: Road) -> Iterator[str]:
    """A width that was changed since the import is the user's."""
    for sentence in (origins.WIDTH_ASSUMED, origins.WIDTH_BY_FOOTWAYS):
        if (noted := origins.found(sentence, road.note)) and abs(float(noted["m"]) - road.width) < 1e-3:
            yield str(origins.filled(sentence, m=road.width))


def _building_rows(project: Project) -> Iterator[list[Cell]]:
    by_floors = [building for building in project.buildings if not building.height]
    item = say("Building heights", "건물 높이")
    for storey_m in sorted({building.storey_height for building in by_floors}):
        count = sum(building.storey_height == storey_m for building in by_floors)
        rule = say(
            "Not given: taken as the floors times {m:g} m.", "층수에 층고 {m:g} m를 곱한 가정값입니다.", m=storey_m
        )
        yield [
            item,
            rule,
            say("{n:,} of {all:,} buildings", "건물 {all:,}개 중 {n:,}개", n=count, all=len(project.buildings)),
        ]
    guessed = [b.name for b in by_floors if b.floors == 1 and origins.found(origins.FLOORS_ASSUMED, b.note) is not None]
    if guessed:
        rule = say("The sheet gives no floors: one was assumed.", "도엽에 층수가 없어 1층으로 가정했습니다.")
        yield [item, rule, some_names(guessed)]


def _class_table(roads: Sequence[Road]) -> Table:
    counts = [count for road in roads if road.traffic and (count := origins.count_in(road.note))]
    rows: list[list[Cell]] = [
        [
            file,
            str(_SCHEMES.get(scheme, scheme)),
            ", ".join(map(_counted_class, counted)),
            str(VEHICLE_CLASSES.get(vehicles, say("left out", "제외"))),
        ]
        for file, scheme, classes in dict.fromkeys((one.facts[0], one.scheme, one.classes) for one in counts)
        for vehicles, counted in classes
    ]
    headings = [
        *(say("File", "파일"), say("Scheme of the count", "조사 차종 체계")),
        *(say("Classes counted", "조사 차종"), say("Calculated as", "계산 차종")),
    ]
    return table(say("The class mapping that the import used", "교통량을 가져올 때 적용한 차종 대응"), headings, rows)


def _counted_class(word: str) -> str:
    return say("class {n}", "{n}종", n=word) if word.isdigit() else str(_COUNTED_WORDS.get(word, word))


def _class_notes(project: Project, imported: bool) -> Iterator[str]:
    if imported:
        yield say(
            "No official mapping from counted classes is known. This is the program's or the user's choice.",
            "조사 차종과 계산 차종의 공식 대응은 확인되지 않았습니다. 위 대응은 기본값이거나 사용자의 선택입니다.",
        )
    mapping = method_named(project.calculation.method).class_mapping
    if any(road.traffic for road in project.roads) and not (imported and mapping == Method.class_mapping):
        yield say("Vehicle classes in the method: {mapping}", "예측식의 차종 구분: {mapping}", mapping=mapping)
