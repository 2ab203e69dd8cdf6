"""Counts by hour into the flows of the day (06-22) and the night (22-06)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.errors import refuse
from engine.exchange.importing.columns.columns import cell_words
from engine.exchange.importing.columns.headers import is_vehicle_count
from engine.exchange.importing.columns.measures import column_words
from engine.exchange.importing.columns.vehicles import RATES
from engine.exchange.importing.columns.vocabulary import PERIOD_HOURS
from engine.exchange.importing.features import Feature, Job
from engine.exchange.importing.traffic.count_classes import LEFT_OUT, class_number
from engine.exchange.importing.traffic.count_gaps import Counts, compare_directions, without_gaps
from engine.exchange.importing.traffic.flows import Flows, Speeds, flows_in
from engine.exchange.importing.traffic.hours import DAY_MINUTES, KOREA_OFFSET_MINUTES, Span, date_and_rest, hour_span
from engine.language import Phrase
from engine.model.fields import expected
from engine.model.records import REQUIRED
from engine.words import few

_FEWEST_ROWS = 12  # of a date, to show its own interval
_NO_YEAR = "1900-"  # Excel's first days, which times filled down past midnight run into


@dataclass(frozen=True)
class Tally:
    """One row of a count."""

    row: Feature
    date: str
    start: int  # minutes after midnight
    minutes: int
    vehicles: Mapping[str, float]  # by class
    speeds: Speeds


def tallies_of(rows: Sequence[Feature], mapping: Mapping[str, str], job: Job) -> list[Tally]:
    """Takes the rows of one direction of one road, and gives each its date, its time and its vehicles by class."""
    rows = _with_vehicles(rows, job)
    spans = _spans(rows)
    if any(span.start > DAY_MINUTES for span in spans):  # the clock runs on past midnight: 24:00, 25:00
        spans = [span._replace(start=span.start % DAY_MINUTES) for span in spans]
    heading = column_words("hour", job.findings.header_of("hour"), job).said
    spans = [_in_local_time(span, "utc" in heading, job) for span in spans]
    hours = [span.start // 60 for span in spans]
    if max(hours) == 12 and (12, 1) in pairwise(hours):
        message = Phrase(
            "its hours go from 12 to 1; write them on the 24-hour clock",
            "시각이 12시 다음에 1시로 이어집니다. 24시간제로 적으세요",
        )
        raise refuse(message)
    starts = sorted({span.start for span in spans})
    step, steps = _step(starts), _steps_by_date(spans, job)
    shift = 0
    if "ending" in heading and not any(span.minutes for span in spans):
        shift = step
        job.findings.assumed.append(Phrase("each time is the end of its count", "각 시각은 조사 구간의 끝으로 봄"))
    elif starts[-1] == DAY_MINUTES and starts[0] > 0:
        shift = step
        job.findings.warn(
            Phrase(
                "hours that run to 24 were read as each hour's end", "24까지 있는 시각은 각 시간의 끝으로 읽었습니다"
            )
        )
    tallies = []
    for row, span in zip(rows, spans, strict=True):
        start, minutes = (span.start - shift) % DAY_MINUTES, span.minutes or steps[span.date]
        tallies.append(Tally(row, span.date, start, minutes, *_vehicles(row, minutes, mapping, job)))
    _refuse_repeats(tallies)
    _tell_parts_of_hours(tallies, job)
    return tallies


def period_flows(directions: Mapping[str, Sequence[Tally]], label: str, job: Job) -> tuple[Flows, Speeds]:
    """The flows of these directions together, and the mean speeds where the count has any."""
    counts = {name: without_gaps(_counts(tallies), name or label, job) for name, tallies in directions.items()}
    compare_directions(counts, job)
    rates = [_hourly_rates(counts[name], tallies) for name, tallies in directions.items()]
    flows: Flows = {}
    speeds: Speeds = {}
    for period, all_hours in PERIOD_HOURS.items():
        hours = [hour for hour in all_hours if all(hour in by_hour for by_hour in rates)]
        if len(hours) < len(all_hours):
            message = Phrase(
                "{label}: only {n} of the {period}'s {total} hours were counted, and only those are used",
                "{label}: {period} {total}시간 중 {n}시간만 조사되어 그 시간만 썼습니다",
                label=label,
                period=period,
                n=len(hours),
                total=len(all_hours),
            )
            job.findings.warn(message)
        if not hours:
            continue
        if job.options.basis == "peak":
            hours = [max(hours, key=lambda hour: sum(sum(by_hour[hour].values()) for by_hour in rates))]
            job.findings.read.append(
                Phrase(
                    "{label}: the {period}'s peak hour is {start:02}-{end:02}",
                    "{label}: {period} 첨두시간 {start:02}~{end:02}시",
                    label=label,
                    period=period,
                    start=hours[0],
                    end=hours[0] + 1,
                )
            )
        totals: Counter[str] = Counter()
        for by_hour in rates:
            for hour in hours:
                totals.update(by_hour[hour])
        flows[period] = {vehicles: round(total / len(hours), 6) for vehicles, total in totals.items()}
        used = [tally for tallies in directions.values() for tally in tallies if tally.start // 60 in hours]
        speeds |= {(period, vehicles): speed for vehicles, speed in _mean_speeds(used).items()}
    return flows, speeds


def date_of(row: Feature) -> str:
    """A row's date, from its own column, its sheet's name or its time, spelt one way for each day."""
    own = date_and_rest(row.values.get("hour", ""))[0]
    date, rest = date_and_rest(given := row.values.get("date", ""))
    given = given if not date else date if not rest or hour_span(rest) else f"{date} {rest}"
    return given if own == given or own.startswith(_NO_YEAR) else f"{given} {own}".strip()


def _with_vehicles(rows: Sequence[Feature], job: Job) -> list[Feature]:
    """Leave out the empty rows, which a counter writes while it is out of order."""
    kept = []
    for row in rows:
        if any(map(is_vehicle_count, row.values)):
            kept.append(row)
        else:
            message = Phrase("rows with no vehicles were left out", "교통량이 비어 있는 행은 뺐습니다")
            job.findings.warn(message, row.place)
    if not kept:
        raise refuse(Phrase("has no vehicles", "교통량이 없습니다"), rows[0].place)
    return kept


def _spans(rows: Sequence[Feature]) -> list[Span]:
    """Among times, a date alone is its midnight, as some programs write it."""
    spans, has_times = [], any(hour_span(row.values.get("hour", "")) for row in rows)
    for row in rows:
        text = row.values.get("hour", "")
        is_midnight = has_times and text and not date_and_rest(text)[1]
        if not (span := Span("", 0, 0) if is_midnight else hour_span(text)):
            wanted = Phrase("one hour or a part of one, such as 07시~08시", "한 시간 이내의 시간대 (예: 07시~08시)")
            raise refuse(expected(wanted, text).problems[0].message, row.place)
        spans.append(span._replace(date=date_of(row) + span.date * span.date.startswith(_NO_YEAR)))
    return spans


def _step(starts: Sequence[int]) -> int:
    """The minutes that a row covers, where only its start is given."""
    return min([60, *(later - earlier for earlier, later in pairwise(starts))])


def _steps_by_date(spans: Sequence[Span], job: Job) -> dict[str, int]:
    """One date may be counted by the hour and another by its quarters. A date with few rows follows the others."""
    starts: dict[str, set[int]] = {}
    for span in spans:
        starts.setdefault(span.date, set()).add(span.start)
    finest = _step(sorted(set().union(*starts.values())))
    steps = {date: _step(sorted(own)) if len(own) >= _FEWEST_ROWS else finest for date, own in starts.items()}
    if coarser := dict.fromkeys(span.date for span in spans if not span.minutes and steps[span.date] > finest):
        message = Phrase(
            "on these dates the rows are further apart, so each was taken to cover a longer time",
            "이 날짜는 행의 시간 간격이 더 넓어 각 행이 더 긴 시간의 교통량이라고 보았습니다",
        )
        job.findings.warn(message, *coarser)
    return steps


def _in_local_time(span: Span, is_utc: bool, job: Job) -> Span:
    """Day and night go by the site's clock. So UTC is moved to Korean time; any other zone is taken as local."""
    if span.offset == 0 or (is_utc and span.offset is None):
        message = Phrase(
            "times in UTC were moved to Korea's zone, 9 hours on; if they are local, remove the zone",
            "UTC 시각을 한국 시간(+9시간)으로 옮겼습니다. 현지 시각이라면 시간대 표시를 지우세요",
        )
        job.findings.warn(message)
        return span._replace(start=(span.start + KOREA_OFFSET_MINUTES) % DAY_MINUTES)
    if span.offset not in (None, KOREA_OFFSET_MINUTES):
        message = Phrase(
            "times in a zone other than Korea's were read as the site's own clock",
            "한국이 아닌 시간대의 시각을 대상지의 현지 시각으로 읽었습니다",
        )
        job.findings.warn(message)
    return span


def _tell_parts_of_hours(tallies: Sequence[Tally], job: Job) -> None:
    if any(tally.minutes < 60 and RATES in tally.row.values for tally in tallies):
        message = Phrase(
            "the parts of an hour are rates, as their unit says, so they are averaged and not added",
            "한 시간 미만의 값은 단위에 따라 환산 교통량으로 보아 더하지 않고 평균함",
        )
        job.findings.assumed.append(message)
    covered: Counter[int] = Counter()
    for start, minutes in {tally.start: tally.minutes for tally in tallies}.items():
        covered[start // 60] += minutes
    partial = [f"{hour:02}:00" for hour, minutes in sorted(covered.items()) if minutes < 60]
    message = Phrase(
        "hours that were counted in part were scaled up to 60 minutes", "일부만 조사된 시간은 60분으로 환산했습니다"
    )
    if len(partial) == len(covered):  # a sample of each hour
        job.findings.assumed.append(message)
    elif partial:
        job.findings.warn(message, *partial)


def _vehicles(row: Feature, minutes: int, mapping: Mapping[str, str], job: Job) -> tuple[Mapping[str, float], Speeds]:
    values = {key: value for key, value in row.values.items() if key != "period"}
    values |= {key: values[key] * minutes / 60 for key in values.get(RATES, ())}
    if not mapping:
        flows, speeds = flows_in(values | {"period": "hour"}, job)
        if flows.keys() - {"hour"}:
            raise refuse(Phrase("has no vehicles", "교통량이 없습니다"), row.place)
        return flows.get("hour", {}), {("", vehicles): speed for (_, vehicles), speed in speeds.items()}
    total = values.get("traffic..all.flow")
    counts = {key.removeprefix("count."): value for key, value in values.items() if key.startswith("count.")}
    if number := class_number(values.get("class", "")):
        if "traffic...flow" not in values:
            raise refuse(REQUIRED, f"{row.place}, flow")
        counts = {number: values["traffic...flow"]}
    elif not counts:
        raise refuse(Phrase("has no vehicles", "교통량이 없습니다"), row.place)
    elif total is not None and abs(total - sum(counts.values())) > 0.5:
        job.findings.warn(
            Phrase(
                "the total differs from the classes' sum, which was used",
                "합계가 차종별 합과 달라 차종별 값을 썼습니다",
            ),
            row.place,
        )
    elif total is None and len(counts) < len(mapping):
        job.findings.warn(Phrase("empty cells were read as no vehicles", "빈 셀은 0대로 읽었습니다"), row.place)
    vehicles = dict.fromkeys(mapping.values(), 0.0)
    for number, count in counts.items():
        vehicles[mapping[number]] += count
    vehicles.pop(LEFT_OUT, None)
    return vehicles, flows_in({key: value for key, value in values.items() if key.endswith(".speed")}, job)[1]


def _refuse_repeats(tallies: Sequence[Tally]) -> None:
    seen: dict[object, Feature] = {}
    for tally in tallies:
        first = seen.setdefault((tally.date, tally.start, *map(tally.row.values.get, ("class", "part"))), tally.row)
        if first is not tally.row:
            differing = (h for h, cell in first.cells.items() if cell_words(cell) != cell_words(tally.row.cells.get(h)))
            message = Phrase(
                "counts the same hour as {first}; choose rows with --where HEADER=VALUE, average them with "
                "--column date=HEADER, or add them up with --column part=HEADER. The rows differ in: {headers}",
                "{first}과 같은 시간대입니다. --where 열제목=값으로 행을 고르거나, "
                "--column date=열제목으로 평균하거나, --column part=열제목으로 더하세요. 값이 다른 열: {headers}",
                first=first.place,
                headers=few(differing, 4) or "-",
            )
            raise refuse(message, tally.row.place)


def _counts(tallies: Sequence[Tally]) -> Counts:
    counts: Counts = {}
    for tally in tallies:
        own = counts.setdefault((tally.date, tally.start), {})
        for vehicles, count in tally.vehicles.items():
            series = tally.row.values.get("part", ""), vehicles
            own[series] = own.get(series, 0.0) + count
    return counts


def _hourly_rates(counts: Counts, tallies: Sequence[Tally]) -> dict[int, dict[str, float]]:
    """Vehicles an hour, by hour and class: each lane's mean over the days and parts of the hour that it was counted."""
    lengths = {(tally.date, tally.start): tally.minutes for tally in tallies}
    sums: dict[tuple[int, str, str], list[float]] = {}
    for slot, own in counts.items():
        for series, count in own.items():
            vehicles_and_minutes = sums.setdefault((slot[1] // 60, *series), [0.0, 0.0])
            vehicles_and_minutes[0] += count
            vehicles_and_minutes[1] += lengths[slot]
    rates: dict[int, dict[str, float]] = {}
    for (hour, _, vehicles), (count, minutes) in sums.items():
        by_class = rates.setdefault(hour, {})
        by_class[vehicles] = by_class.get(vehicles, 0.0) + count * 60 / minutes
    return rates


def _mean_speeds(tallies: Sequence[Tally]) -> dict[str, float]:
    """Each class's mean speed, weighted by the vehicles counted."""
    measured: dict[str, list[tuple[float, float]]] = {}
    for tally in tallies:
        for (_, vehicles), speed in tally.speeds.items():
            weight = tally.vehicles.get(vehicles, sum(tally.vehicles.values()))
            measured.setdefault(vehicles, []).append((speed, weight))
    return {
        vehicles: round(sum(speed * weight for speed, weight in pairs) / total, 1)
        for vehicles, pairs in measured.items()
        if (total := sum(weight for _, weight in pairs))
    }
