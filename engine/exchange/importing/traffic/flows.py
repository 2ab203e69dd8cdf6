"""Columns of flows and speeds into a road's traffic."""

import re
from collections.abc import Mapping
from typing import Any

from engine.errors import InputError, refuse
from engine.exchange.importing.columns import vocabulary
from engine.exchange.importing.columns.headers import meaning
from engine.exchange.importing.columns.numbers import read_number
from engine.exchange.importing.features import Feature, Job
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.traffic.count_classes import merge_named_vehicles
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.sources import PARTS_OF_CLASS, VEHICLE_CLASSES, Stream

Flows = dict[str, dict[str, float]]  # vehicles an hour, by period and class
Speeds = dict[tuple[str, str], float]  # by period and class; "" stands for any
TrafficTable = dict[str, dict[str, dict[str, float]]]  # as a project file holds it

IDLE_SPEED_KMH = 60.0  # a stream needs a speed, even without vehicles

_GROUP_OF = {part: whole for whole, parts in PARTS_OF_CLASS.items() for part in parts}


def road_traffic(feature: Feature, values: Mapping[str, Any], job: Job) -> TrafficTable:
    """A road with neither flows nor power gets a flow of 0, and a warning."""
    flows, speeds = flows_in(values, job)
    if not flows and not any(key.startswith("power") for key in values):
        flows = {period: {"light": 0.0} for period in job.project.periods}
        job.findings.warn(
            Phrase(
                "roads without traffic are silent until you import a count or type flows and speeds",
                "교통량이 없는 도로는 조사 자료를 가져오거나 교통량과 속도를 입력할 때까지 소음을 내지 않습니다",
            ),
            feature.label,
        )
    return with_speeds(flows, speeds, given_speeds(job))


def flows_in(values: Mapping[str, Any], job: Job) -> tuple[Flows, Speeds]:
    """From a row's `traffic.PERIOD.CLASS.QUANTITY` values; its own period and class fill what they leave open."""
    own_period = period_named(values.get("period", ""))
    own_class = class_named(values["class"], "class") if "class" in values else ""
    found: dict[str, dict[tuple[str, str], float]] = {"flow": {}, "speed": {}, "share": {}}
    for key, value in values.items():
        if key.startswith("traffic."):
            _, period, vehicles, quantity = key.split(".")
            found[quantity][period or own_period, (vehicles or own_class).removesuffix("all")] = value
    merge_named_vehicles(found["flow"], found["speed"], job)
    flows: Flows = {}
    for (period, vehicles), flow in found["flow"].items():
        if not period:
            job.findings.assumed.append(
                Phrase("flows with no period are the day's", "시간대가 없는 교통량은 주간으로 봄")
            )
        flows.setdefault(period or "day", {})[vehicles] = flow
    shares = {period: share for (period, _), share in found["share"].items()}
    return {
        period: _by_class(given, shares.get(period, shares.get("")), job) for period, given in flows.items()
    }, found["speed"]


def with_speeds(flows: Flows, *sources: Speeds) -> TrafficTable:
    """Each stream takes its speed from the first source that has one for it. The file's order does not matter."""
    periods = [*(period for period in vocabulary.PERIOD_WORDS if period in flows), *flows]
    return {
        period: {
            vehicles: {"flow": flow, "speed": _speed(period, vehicles, flow, sources)}
            for vehicles in VEHICLE_CLASSES
            if (flow := flows[period].get(vehicles)) is not None
        }
        for period in dict.fromkeys(periods)
    }


def given_speeds(job: Job) -> Speeds:
    """--speed, as in `100, large=80, night.car=110`."""
    speeds: Speeds = {}
    for entry in entries_of(job.options.speed):
        subject, _, number = entry.rpartition("=")
        period, _, vehicles = subject.strip().rpartition(".")
        if not period and meaning(vehicles, vocabulary.PERIOD_WORDS):
            period, vehicles = vehicles, ""
        key = period_named(period), vehicles and class_named(vehicles, "--speed").removesuffix("all")
        if key[1] not in ("", *VEHICLE_CLASSES):
            raise refuse(unknown(vehicles, VEHICLE_CLASSES), f"--speed {vehicles}")
        if key in speeds:
            raise refuse(Phrase("gives two speeds for the same vehicles", "같은 차종의 속도가 둘입니다"), "--speed")
        try:
            speeds[key] = Stream.attributes()["speed"].field.read(read_number(number, unit="km/h"))
        except InputError as error:
            raise refuse(error.problems[0].message, "--speed") from None
    return speeds


def period_named(word: str) -> str:
    return meaning(re.sub(r"\(.*", "", word), vocabulary.PERIOD_WORDS) or word


def class_named(word: str, field: str) -> str:
    if vehicles := meaning(word, vocabulary.CLASS_WORDS):
        return vehicles
    raise refuse(unknown(word, VEHICLE_CLASSES), f"{field} {word}")


def _by_class(flows: dict[str, float], heavy_percent: float | None, job: Job) -> dict[str, float]:
    """A total is shared out by the heavy share or the heavy flow; beside the light classes it is only their sum."""
    total = flows.pop("", None)
    if flows.keys() & {"heavy", "medium", "large"} == {"heavy", "medium"}:
        flows["large"] = flows.pop("heavy")
        job.findings.assumed.append(
            Phrase("beside medium vehicles, heavy ones are large", "중형차와 나란한 heavy는 대형차로 봄")
        )
    if total is None or any(_GROUP_OF.get(vehicles, vehicles) == "light" for vehicles in flows):
        if total is not None and abs(total - sum(flows.values())) > max(2.0, 0.01 * total):
            job.findings.warn(
                Phrase(
                    "a total differs from the sum of its classes, which were used",
                    "합계가 차종별 합과 다릅니다. 차종별 값을 썼습니다",
                )
            )
        return flows
    if not flows:
        if heavy_percent is None and total:
            message = Phrase(
                "a total flow needs its share of heavy vehicles; give a column or --set heavy.share=PERCENT",
                "전체 교통량에는 대형차 비율이 필요합니다. 열을 추가하거나 --set heavy.share=퍼센트를 지정하세요",
            )
            raise refuse(message)
        if 0 < (heavy_percent or 0) < 1:
            job.findings.warn(
                Phrase(
                    "heavy shares are read as percent, and some are under 1",
                    "대형차 비율은 %로 읽는데 1보다 작은 값이 있습니다",
                )
            )
        flows = {"heavy": round(total * (heavy_percent or 0) / 100, 6)}
    elif 0 < flows.get("heavy", 0) <= 100 < total and meaning(
        header := job.findings.header_of("traffic..heavy.flow"), vocabulary.CLASS_WORDS
    ):  # the header names the class alone, and says neither vehicles nor percent
        message = Phrase(
            "{header} was read as vehicles an hour; if it is a percentage, give --column 'heavy.share={header}'",
            "{header} 열을 시간당 대수로 읽었습니다. 비율(%)이라면 --column 'heavy.share={header}'를 지정하세요",
            header=header,
        )
        job.findings.warn(message)
    job.findings.assumed.append(Phrase("light = all - heavy vehicles", "소형차류 = 전체 - 대형차류"))
    return {"light": round(total - sum(flows.values()), 6), **flows}


def _speed(period: str, vehicles: str, flow: float, sources: tuple[Speeds, ...]) -> float:
    for speeds in sources:
        for kin in (vehicles, _GROUP_OF.get(vehicles, vehicles), ""):
            if speed := speeds.get((period, kin)) or speeds.get(("", kin)):
                return speed
    if not flow:
        return IDLE_SPEED_KMH
    message = Phrase(
        "is needed, as the file has no speed for {vehicles}: give km/h, such as 100 or 100,large=80",
        "파일에 {vehicles}의 속도가 없습니다. 100 또는 100,large=80처럼 km/h로 지정하세요",
        vehicles=vehicles,
    )
    raise refuse(message, "--speed")
