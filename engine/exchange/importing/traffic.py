"""A table of traffic onto the project's roads: a count by hour, or flows by period."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase

from engine.errors import InputError, refuse
from engine.exchange.importing.columns import given_values
from engine.exchange.importing.count_classes import class_mapping, counted_classes
from engine.exchange.importing.counts import period_flows, tallies_of
from engine.exchange.importing.features import Feature, Job, Layer
from engine.exchange.importing.findings import few
from engine.exchange.importing.flows import Flows, Speeds, flows_in, given_speeds, period_named, with_speeds
from engine.exchange.importing.headers import squeezed
from engine.exchange.importing.options import listed
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.sources import Road
from engine.studies.generators.split_road import SplitRoad, split_road

Directions = dict[str, list[Feature]]  # rows by direction; "" where none is named

_BOTH = ("양방향", "양방", "왕복", "합계", "계", "전체", "both", "total", "all", "bothdirections", "twoway")


def import_traffic(layers: list[Layer], job: Job) -> list[Road]:
    """Changes the job's project, and gives the roads that it changed."""
    rows = _rows(layers, job)
    counted = list(dict.fromkeys(number for layer in layers for number in counted_classes(layer)))
    mapping = class_mapping(counted, job) if counted else {}
    hourly = any("hour" in row.values for row in rows)
    if counted and not hourly:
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
    assigned, changed = _assigned(rows, job), {}
    roads = {road.name: road for road in job.project.roads}
    for name, directions in assigned.items():
        label = f"{name} ({' + '.join(directions)})" if any(directions) else name
        if hourly:
            tallies = [tallies_of(rows, mapping, job) for rows in directions.values()]
            total = sum(sum(tally.vehicles.values()) for direction in tallies for tally in direction)
            job.findings.read.append(Phrase("{label}: {n:,.0f} vehicles", "{label}: {n:,.0f}대", label=label, n=total))
            flows, speeds = period_flows(tallies, label, job)
        else:
            flows, speeds = _table_flows(directions, job)
        basis = job.options.basis or ("mean" if hourly else None)
        changed[name] = _with_traffic(roads[name], flows, speeds, basis, job)
    job.project = job.project.with_objects("roads", (changed.get(road.name, road) for road in job.project.roads))
    return list(changed.values())


def _rows(layers: list[Layer], job: Job) -> list[Feature]:
    given = given_values(job)
    for layer in layers:
        if not any(key.startswith("count.") or key.endswith(".flow") for key in (*layer.fields, *given)):
            message = Phrase(
                "has no columns of vehicles among: {names}. Name them, as in --column 1종=HEADER,day.heavy=HEADER",
                "교통량 열을 찾지 못했습니다. 있는 열: {names}. --column 1종=열제목,day.heavy=열제목처럼 지정하세요",
                names=few(layer.headers, 20),
            )
            raise refuse(message)
        carried = {"direction": layer.name} if len(layers) > 1 and "direction" not in layer.fields else {}
        for row in layer.features:  # a label is often typed only where it changes
            carried |= {key: row.values[key] for key in ("road", "direction", "date", "site") if key in row.values}
            row.values = given | carried | row.values
            if period_named(row.values.get("hour", "")) in ("day", "evening", "night"):  # 시간대 means both
                row.values["period"] = row.values.pop("hour")
    return [row for layer in layers for row in layer.features]


def _assigned(rows: list[Feature], job: Job) -> dict[str, Directions]:
    """The rows that each road gets, by the road's name."""
    names = [road.name for road in job.project.roads]
    if not names:
        raise refuse(
            Phrase(
                "the project has no roads yet; import them first", "프로젝트에 도로가 없습니다. 도로를 먼저 가져오세요"
            )
        )
    by_road: dict[str, list[Feature]] = {}
    for row in rows:
        by_road.setdefault(row.values.get("road", ""), []).append(row)
    known = set(names)
    if job.options.road or known.isdisjoint(by_road):
        if len(by_road) > 1:
            message = Phrase(
                "holds several roads ({roads}); name the project's roads so, or choose with --where HEADER=VALUE",
                "여러 도로의 자료입니다({roads}). 프로젝트의 도로 이름을 맞추거나 --where 열제목=값으로 고르세요",
                roads=few(by_road),
            )
            raise refuse(message)
        if not job.options.road and (counted := next(iter(by_road))):
            message = Phrase(
                "the table's road, {name}, is the project's (see --road)",
                "표의 도로 {name}을(를) 프로젝트의 도로로 봄 (--road 참고)",
                name=counted,
            )
            job.findings.assumed.append(message)
        return _on_roads(_directions(rows, job), job.options.road, job)
    assigned: dict[str, Directions] = {}
    for name, own in by_road.items():
        if name in known:
            assigned |= _on_whole_road(name, _directions(own, job), job)
        else:
            job.findings.warn(
                Phrase("skipped, as the project has no such road", "프로젝트에 없는 도로라서 건너뛰었습니다"), name
            )
    return assigned


def _directions(rows: list[Feature], job: Job) -> Directions:
    sites = dict.fromkeys(row.values.get("site", "") for row in rows)
    if len(sites) > 1:
        message = Phrase(
            "holds several counting sites ({sites}); choose one with --where '{header}={first}'",
            "여러 조사 지점의 자료입니다({sites}). --where '{header}={first}'처럼 하나를 고르세요",
            sites=few(sites),
            header=next((header for header, key in job.findings.columns.items() if key == "site"), "site"),
            first=next(iter(sites)),
        )
        raise refuse(message)
    directions: Directions = {}
    for row in rows:
        directions.setdefault(row.values.get("direction", ""), []).append(row)
    sums = [name for name in directions if squeezed(name) in _BOTH]
    singles = [name for name in directions if name not in sums]
    for name in [] if not sums else sums if len(singles) > 1 else singles:
        reason = Phrase("{direction}, which the other rows include", "다른 행과 겹치는 {direction}", direction=name)
        job.findings.skip(reason, *(row.place for row in directions.pop(name)))
    return directions


def _on_roads(directions: Directions, wanted: str, job: Job) -> dict[str, Directions]:
    names = [road.name for road in job.project.roads]
    if "=" in wanted and wanted not in names:
        assigned: dict[str, Directions] = {}
        for direction, pattern in (pairs := job.options.pairs("road")).items():
            if direction not in directions:
                raise refuse(unknown(direction, directions), f"--road {direction}")
            for name in _roads_named(pattern, names):
                assigned.setdefault(name, {})[direction] = directions[direction]
        for direction in directions.keys() - pairs.keys():
            job.findings.warn(
                Phrase("a direction has no road, and was left out", "도로를 지정하지 않은 방향을 뺐습니다"), direction
            )
        return assigned
    if not wanted and len(names) > 1:
        own = {direction: [name for name in names if direction and direction in name] for direction in directions}
        if all(len(roads) == 1 for roads in own.values()) and len({roads[0] for roads in own.values()}) == len(own):
            return {roads[0]: {direction: directions[direction]} for direction, roads in own.items()}
        message = Phrase(
            "is needed, to say which road was counted: {names}",
            "교통량을 넣을 도로를 지정하세요: {names}",
            names=few(names, 20),
        )
        raise refuse(message, "--road")
    chosen = _roads_named(wanted, names) if wanted else names
    return {name: rows for road in chosen for name, rows in _on_whole_road(road, directions, job).items()}


def _roads_named(patterns: str, names: list[str]) -> list[str]:
    found = []
    for pattern in [patterns] if patterns in names else listed(patterns) or [patterns]:
        matches = [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]
        if not matches:
            raise refuse(unknown(pattern, names), f"--road {pattern}")
        found += matches
    return list(dict.fromkeys(found))


def _on_whole_road(name: str, directions: Directions, job: Job) -> dict[str, Directions]:
    if job.options.split:
        return _split(name, directions, job)
    if len(directions) > 1:
        if next(road for road in job.project.roads if road.name == name).one_way:
            message = Phrase(
                "is one-way, but the count has two directions; choose as in --road '{direction}={road}'",
                "일방통행 도로인데 자료에는 방향이 둘입니다. --road '{direction}={road}'처럼 지정하세요",
                direction=next(iter(directions)),
                road=name,
            )
            raise refuse(message, kind="roads", name=name)
        job.findings.assumed.append(
            Phrase(
                "the directions are summed, and shared over all lanes (see --split)",
                "방향별 교통량을 더해 모든 차로에 나눔 (--split 참고)",
            )
        )
    return {name: directions}


def _split(name: str, directions: Directions, job: Job) -> dict[str, Directions]:
    if len(directions) != 2:
        raise refuse(Phrase("needs a count of two directions", "방향이 둘인 자료가 필요합니다"), "--split")
    if job.options.split not in directions:
        raise refuse(unknown(job.options.split, directions), f"--split {job.options.split}")
    order = sorted(directions, key=lambda direction: direction != job.options.split)
    forward, backward = (f"{name[:150]} {direction[:40]}" for direction in order)
    try:
        halves = split_road(job.project, SplitRoad(road=name, forward_name=forward, backward_name=backward))
    except InputError as error:
        uneven = Phrase("needs a two-way road with an even number of lanes", "차로 수가 짝수인 양방향 도로여야 합니다")
        raise refuse(uneven, "--split", kind="roads", name=name) from error
    job.project = halves.project
    for warning in halves.warnings:
        job.findings.warn(warning.message)
    return {road.name: {direction: directions[direction]} for road, direction in zip(halves.added, order, strict=True)}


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
    for period, by_class in flows.items():
        text = ", ".join(f"{vehicles} {flow:,.1f}" for vehicles, flow in by_class.items())
        job.findings.read.append(
            Phrase(
                "{road}, {period}, veh/h: {text}",
                "{road}, {period}, 대/시: {text}",
                road=road.name,
                period=period,
                text=text,
            )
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
