"""A table of traffic onto the project's roads: a count by hour, or flows by period."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from unicodedata import normalize

from engine.errors import InputError, refuse
from engine.exchange.importing.columns.columns import given_values
from engine.exchange.importing.columns.headers import is_vehicle_count
from engine.exchange.importing.columns.measures import question_file_name
from engine.exchange.importing.features import Feature, Job, Layer
from engine.exchange.importing.traffic.count_classes import class_mapping, counted_classes
from engine.exchange.importing.traffic.count_layouts import direction_in
from engine.exchange.importing.traffic.count_notes import count_dates, with_origin
from engine.exchange.importing.traffic.counted_roads import Directions, rows_by_direction, rows_by_road
from engine.exchange.importing.traffic.counts import period_flows, tallies_of
from engine.exchange.importing.traffic.flows import Flows, Speeds, flows_in, given_speeds, period_named, with_speeds
from engine.exchange.importing.traffic.road_checks import doubt_fit
from engine.exchange.importing.traffic.streets import silent_sequels, street_of
from engine.language import Phrase, say
from engine.model.sources import Road
from engine.words import few

_LABELS = ("road", "direction", "date", "site", "part", "class")
_SAYS_NO_MORE = {  # 상행선 is 상행, Northbound is NB or N, and 1차로 is 1
    "direction": "(?<=행)선$|방[향면]$|[-/._]|(?<=^[nsew])(?:orth|outh|ast|est)?(?:-?bound|/?b)?$",
    "part": "차[로선]$|^lane",
}
_DATE_LIKE = re.compile(
    r"\d ?[-./월] ?\d|^([01]\d[0-3]\d|\d{6}|\d{8})$|\d ?일|요일|평일|주말|휴일|day|weekend", re.IGNORECASE
)


def import_traffic(layers: list[Layer], file_name: str, job: Job) -> list[Road]:
    """Changes the job's project, and gives the roads that it changed."""
    rows = _rows(layers, job)
    for layer in layers:
        question_file_name(file_name, layer, job)
    classes = list(dict.fromkeys(number for layer in layers for number in counted_classes(layer)))
    mapping = class_mapping(classes, job) if classes else {}
    hourly = any("hour" in row.values for row in rows)
    if classes and not hourly:
        message = Phrase(
            "a count needs a column of hours; name it with --column hour=HEADER",
            "조사 자료에는 시간대 열이 필요합니다. --column hour=열제목으로 지정하세요",
        )
        raise refuse(message)
    if hourly and not job.options.basis:
        job.findings.assumed.append(
            Phrase(
                "each period's mean flow; the KHTN manual asks for its peak hour (--basis peak)",
                "시간대 평균 교통량. KHTN 지침서는 첨두시간 교통량을 요구함 (--basis peak)",
            )
        )
    if not job.project.roads:
        if hourly and len({row.values.get("road") for row in rows}) == 1:
            _tell_flows(file_name, _counted_flows(file_name, rows_by_direction(rows, job), mapping, job)[0], job)
        raise refuse(
            Phrase(
                "the project has no roads yet; import them first", "프로젝트에 도로가 없습니다. 도로를 먼저 가져오세요"
            )
        )
    assigned, changed = rows_by_road(rows, job), {}
    roads = {road.name: road for road in job.project.roads}
    basis = job.options.basis or ("mean" if hourly else None)
    totals: dict[tuple[str, int], tuple[Flows, Speeds]] = {}  # worked out once for all parts of a street
    dates: dict[tuple[str, int], str] = {}
    for name, counted in assigned.items():
        label, directions = counted.label, counted.directions
        if (key := (label, id(directions))) not in totals:
            totals[key] = _counted_flows(label, directions, mapping, job) if hourly else _table_flows(directions, job)
            dates[key] = count_dates(counted, "\n".join(layer.titles for layer in layers)) if hourly else ""
            job.findings.read += [
                Phrase("{label}: {dates}", "{label}: {dates}", label=label, dates=dates[key])
            ] * hourly
        flows, speeds = totals[key]
        if counted.shared:
            label = say("{street}, each carriageway", "{street}, 상·하행 각각", street=label)
            flows = {period: {vehicles: flow / 2 for vehicles, flow in own.items()} for period, own in flows.items()}
        _tell_flows(label, flows, job)
        doubt_fit(roads[name], flows, assigned, job)
        road = _with_traffic(roads[name], flows, speeds, basis, job)
        changed[name] = with_origin(road, file_name, counted, dates[key], job)
    job.project = job.project.with_objects("roads", (changed.get(road.name, road) for road in job.project.roads))
    if sequels := silent_sequels(list(changed.values()), job.project.roads):
        message = Phrase(
            "this traffic stops where these roads go on, and they have none yet",
            "이 교통량이 끝나는 곳에서 이어지는 도로에는 아직 교통량이 없습니다",
        )
        job.findings.warn(message, *sequels)
    return list(changed.values())


def _rows(layers: list[Layer], job: Job) -> list[Feature]:
    given = given_values(job)
    for layer in layers:
        if not any(map(is_vehicle_count, (*layer.fields, *given))):
            message = Phrase(
                "has no columns of vehicles among: {names}. Name them, as in --column 1종=HEADER,day.heavy=HEADER",
                "교통량 열을 찾지 못했습니다. 있는 열: {names}. --column 1종=열제목,day.heavy=열제목처럼 지정하세요",
                names=few(layer.headers, 20),
            )
            raise refuse(message)
        carried = _meaning_of_name(layer, job) if len(layers) > 1 else {}
        for row in layer.features:  # a label is often typed only where it changes
            carried |= {key: row.values[key] for key in ("road", "direction", "date", "site") if key in row.values}
            row.values = given | carried | row.values
            if period_named(row.values.get("hour", "")) in ("day", "evening", "night"):  # 시간대 means both
                row.values["period"] = row.values.pop("hour")
    rows = [row for layer in layers for row in layer.features]
    _unify_labels(rows, job)
    return rows


def _unify_labels(rows: list[Feature], job: Job) -> None:
    """Labels that differ only in case or spaces get one spelling: the project's, or else the first."""
    names = [name for road in job.project.roads for name in (road.name, street_of(road.name))]
    for key in _LABELS:
        own = names if key == "road" else []
        labels = dict.fromkeys([*own, *(row.values[key] for row in rows if key in row.values)])
        first: dict[str, str] = {}
        spelling = {label: first.setdefault(_folded(label, key), label) for label in labels}
        spelling |= {name: name for name in own}
        for row in rows:
            if key in row.values:
                row.values[key] = spelling[row.values[key]]


def _folded(label: str, key: str) -> str:
    text = "".join(normalize("NFKC", label).casefold().split())
    return re.sub(_SAYS_NO_MORE[key], "", text) if key in _SAYS_NO_MORE else text


def _meaning_of_name(sheet: Layer, job: Job) -> dict[str, str]:
    """What the name of one sheet among several says: a date, to be averaged, or a direction, to be added."""
    date = sheet.name.replace(direction := direction_in(sheet.name), "").strip(" _-()")
    values = {"date": date or sheet.name} if _DATE_LIKE.search(sheet.name) else {}
    if values:
        job.findings.assumed.append(Phrase("sheets named by date are averaged", "날짜 이름의 시트는 평균함"))
    if direction:
        values["direction"] = direction
    if not values and sheet.fields.keys().isdisjoint(("direction", "road", "date", "site")):
        message = Phrase("sheets were taken for directions, and added up", "시트를 방향으로 보고 더했습니다")
        job.findings.warn(message, sheet.name)
        values["direction"] = sheet.name
    return values


def _counted_flows(name: str, directions: Directions, mapping: Mapping[str, str], job: Job) -> tuple[Flows, Speeds]:
    label = f"{name} ({' + '.join(directions)})" if any(directions) else name
    tallies = {direction: tallies_of(rows, mapping, job) for direction, rows in directions.items()}
    totals = [sum(sum(tally.vehicles.values()) for tally in direction) for direction in tallies.values()]
    parts = f" ({' + '.join(f'{total:,.0f}' for total in totals)})" if len(totals) > 1 else ""
    job.findings.read.append(
        Phrase(
            "{label}: {n:,.0f} vehicles{parts}", "{label}: {n:,.0f}대{parts}", label=label, n=sum(totals), parts=parts
        )
    )
    return period_flows(tallies, label, job)


def _tell_flows(name: str, flows: Flows, job: Job) -> None:
    for period, by_class in flows.items():
        text = ", ".join(f"{vehicles} {flow:,.1f}" for vehicles, flow in by_class.items())
        values = {"road": name, "period": period, "text": text}
        job.findings.read.append(Phrase("{road}, {period}, veh/h: {text}", "{road}, {period}, 대/시: {text}", **values))


def _table_flows(directions: Directions, job: Job) -> tuple[Flows, Speeds]:
    """Rows of flows by period. Directions add up, and their speeds are averaged by flow."""
    streams: dict[tuple[str, str], dict[str, dict[str, float]]] = {}
    for direction, rows in directions.items():
        for row in rows:
            try:
                traffic = with_speeds(*flows_in(row.values, job), given_speeds(job), {("", ""): math.nan})
            except InputError as error:
                raise refuse(error.problems[0].message, ", ".join([row.place, *error.problems[0].field])) from None
            for period, vehicles in [(name, each) for name in traffic for each in traffic[name]]:
                if direction in streams.setdefault((period, vehicles), {}):
                    message = Phrase(
                        "gives {period}.{vehicles} again; choose rows with --where HEADER=VALUE",
                        "{period}.{vehicles} 값이 또 나옵니다. --where 열제목=값으로 행을 고르세요",
                        period=period,
                        vehicles=vehicles,
                    )
                    raise refuse(message, row.place)
                streams[period, vehicles][direction] = traffic[period][vehicles]
    flows: Flows = {}
    speeds: Speeds = {}
    for (period, vehicles), parts in streams.items():
        for direction in directions.keys() - parts.keys():
            message = Phrase("flows that the direction {name} lacks", "{name} 방향에 없는 교통량", name=direction)
            job.findings.warn(message, f"{period}.{vehicles}")
        flow = flows.setdefault(period, {})[vehicles] = sum(part["flow"] for part in parts.values())
        speed = sum(part["speed"] * (part["flow"] / flow if flow else 1 / len(parts)) for part in parts.values())
        if not math.isnan(speed):
            speeds[period, vehicles] = round(speed, 6)
    return flows, speeds


def _with_traffic(road: Road, flows: Flows, speeds: Speeds, basis: str | None, job: Job) -> Road:
    """The periods that the table has replace the road's; its other periods stay, unless they are empty."""
    if not flows:
        raise refuse(
            Phrase("the table has no flows for it", "표에 이 도로의 교통량이 없습니다"), kind="roads", name=road.name
        )
    try:
        traffic = with_speeds(flows, speeds, given_speeds(job))
    except InputError:
        traffic = with_speeds(flows, speeds, given_speeds(job), _own_speeds(road))
        job.findings.assumed.append(
            Phrase("the road keeps its speeds (see --speed)", "도로의 기존 속도를 유지함 (--speed 참고)")
        )
    if overruled := [period for period in flows if period in road.power]:
        job.findings.warn(
            Phrase(
                "{road} has a measured power, which overrules its traffic",
                "{road}에는 실측 음향파워레벨이 있어 교통량보다 우선합니다",
                road=road.name,
            ),
            *overruled,
        )
    kept = {period: old for period, old in road.traffic.items() if any(stream.flow for stream in old.values())}
    table = replace(road, traffic=kept, flow_basis=basis).to_table()
    try:
        return Road.from_table(table | {"traffic": table.get("traffic", {}) | traffic})
    except InputError as error:
        raise InputError(*(replace(problem, kind="roads", name=road.name) for problem in error.problems)) from None


def _own_speeds(road: Road) -> Speeds:
    moving: Mapping[tuple[str, str], float] = {
        (period, vehicles): stream.speed
        for period, traffic in road.traffic.items()
        for vehicles, stream in traffic.items()
        if stream.flow
    }
    return {("", vehicles): speed for (_, vehicles), speed in reversed(list(moving.items()))} | dict(moving)
