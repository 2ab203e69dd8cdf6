"""The report's tables of roads, traffic and sound power."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.decibels import sum_levels
from engine.exchange.report.appendix import LONG_TABLE
from engine.exchange.report.blocks import Heading, table
from engine.exchange.report.described import BAND_HEADINGS, coordinate_columns, field_value, keys_in_use, objects_table
from engine.geometry.primitives.lines import chainages
from engine.geometry.site.placing import point_positions, road_centre_line
from engine.language import period_name, say
from engine.methods.base import counted_traffic
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.model.sources import PARTS_OF_CLASS, VEHICLE_CLASSES, WEIGHT_SHARES, Road, Traffic
from engine.text_tables import Cell, Table
from engine.words import NAME, PERIOD, ROAD

_METHOD_INPUTS = ("flow_type", "surface", "cnossos_surface", "pavement_age", "road_type", *WEIGHT_SHARES)


def source_tables(project: Project, periods: Sequence[str]) -> Iterator[Table]:
    keys = ("name", "lanes", "width", "median", "one_way", "bridge", "pavement", "correction", "sources", "note")
    roads = [road for road in project.roads if road.periods]  # the warnings count the others
    shapes = [_length_and_gradient(project, road) for road in roads]
    extra = {say("Length, m", "연장, m"): 0, say("Steepest grade, %", "최대 종단경사, %"): 1}
    yield objects_table(roads, keys, {title: [shape[i] for shape in shapes] for title, i in extra.items()})
    if inputs := keys_in_use(Road, _METHOD_INPUTS, project.calculation.method):
        listed = objects_table(roads, ("name", *inputs), {})
        if len(listed.headers) > 1:
            yield replace(listed, title=say("Roads: inputs of this method", "도로: 이 예측식의 입력값"))
    if keys_in_use(Road, ["junctions"], project.calculation.method):
        rows: list[list[Cell]] = [
            [road.name, one.x, one.y, field_value(one, "type")] for road in roads for one in road.junctions
        ]
        yield table(say("Junctions", "교차로"), [str(ROAD), "x, m", "y, m", say("Type", "종류")], rows)
    traffic = _traffic_table(project, periods)
    if len(traffic.rows) > LONG_TABLE:  # which leaves for the appendix
        column = list(traffic.headers).index(say("Class", "차종"))
        totals = [row for row in traffic.rows if row[column] == say("Total", "합계")]
        others = [place for place in range(len(traffic.headers)) if place != column]
        yield replace(traffic, rows=totals, title=say("Traffic of all classes", "교통량 합계")).with_columns(others)
    yield traffic
    method, temperature = method_named(project.calculation.method), project.environment.temperature
    yield _power_table(
        say("Measured sound power per metre, as entered (dBA)", "입력한 단위길이당 실측 음향파워레벨 (dBA)"),
        [(road.name, p, road.power.get(p)) for road in project.roads for p in periods],
    )
    yield _power_table(
        say(
            "Sound power per metre, on the level and with corrections (dBA)",
            "평탄 구간의 단위길이당 음향파워레벨, 보정 포함 (dBA)",
        ),
        [
            (road.name, p, method.road_power(road, p, temperature))
            for road in project.roads
            for p in periods
            if method.has_bands
        ],
    )
    places = point_positions(project, project.point_sources).reshape(-1, 3)
    yield objects_table(project.point_sources, ("name", "note"), coordinate_columns(places))
    yield _power_table(
        say("Sound power of point sources (dBA)", "점소음원의 음향파워레벨 (dBA)"),
        [(source.name, p, source.power_in(p)) for source in project.point_sources for p in periods],
    )


def _traffic_table(project: Project, periods: Sequence[str]) -> Table:
    flows = [stream.flow for *_, traffic in counted_traffic(project) for stream in traffic.values()]
    headings: list[Heading | str] = [
        *(str(ROAD), str(PERIOD), say("Flows are", "교통량 기준"), say("Class", "차종")),
        Heading(say("Flow, veh/h", "교통량, 대/시"), 1 if any(flow % 1 for flow in flows) else 0),
        *(say("Mean speed, km/h", "평균 속도, km/h"), say("Heavy, %", "대형차 혼입률, %")),
    ]
    rows: list[list[Cell]] = [
        [road.name, period_name(period), field_value(road, "flow_basis") or say("not stated", "미지정"), *figures]
        for road, period, traffic in counted_traffic(project)
        if period in periods
        for figures in _class_rows(traffic)
    ]
    return table(say("Traffic", "교통량"), headings, rows)


def _class_rows(traffic: Traffic) -> Iterator[list[Cell]]:
    """Each class, and then the total with its mean speed by vehicle and its heavy share."""
    for vehicle, stream in traffic.items():
        yield [str(VEHICLE_CLASSES[vehicle]), stream.flow, stream.speed, None]
    if flow := sum(stream.flow for stream in traffic.values()):
        heavy = sum(traffic[vehicle].flow for vehicle in ("heavy", *PARTS_OF_CLASS["heavy"]) if vehicle in traffic)
        speed = sum(stream.flow * stream.speed for stream in traffic.values()) / flow
        yield [say("Total", "합계"), flow, speed, 100 * heavy / flow]


def _power_table(title: str, powers: Sequence[tuple[str, str, Sequence[float] | Floats | None]]) -> Table:
    rows: list[list[Cell]] = [
        [name, period_name(period), *map(float, bands), float(sum_levels(bands))]
        for name, period, bands in powers
        if bands is not None
    ]
    return table(title, [str(NAME), str(PERIOD), *BAND_HEADINGS, say("Overall", "합성")], rows)


def _length_and_gradient(project: Project, road: Road) -> tuple[float, float]:
    line = road_centre_line(project, road)
    runs_m = np.diff(chainages(line))
    gradients = np.abs(np.diff(line[:, 2]))[runs_m > 0] / runs_m[runs_m > 0]
    return float(runs_m.sum()), 100 * float(gradients.max(initial=0))
