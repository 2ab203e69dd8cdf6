"""What each column's numbers measure, by all that the table says of them. What is not understood is questioned."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import refuse
from engine.exchange.importing.columns import vocabulary
from engine.exchange.importing.columns.headers import field_of, quantity_of, remarks_of, unit_of
from engine.exchange.importing.columns.numbers import ALL_UNITS
from engine.exchange.importing.columns.qualifiers import Qualifiers, qualifiers
from engine.exchange.importing.features import Job, Layer
from engine.language import Phrase

_STATED_UNITS = re.compile(r"(?:단\s*위|\bunits?)\s*[:：=]\s*((?:[^()\[\]\n]|\(\w\))+)", re.IGNORECASE)
_FLOW_UNITS = re.compile(r"[^\s(\[:]*(?:(?<!시간)대|veh[a-z]*|pcu) ?/ ?[^\s)\],]+", re.IGNORECASE)
_WEIGHTING_HEADER = re.compile(r"weight|특성|가중|청감", re.IGNORECASE)
_MOST_TEXTS = 30
_NOT_HOURLY = {
    "daily": Phrase("daily or longer totals", "하루 이상의 합계"),
    "pcu": Phrase("passenger car units", "승용차 환산 대수"),
    "per_lane": Phrase("flows per lane", "차로당 교통량"),
    "some_lanes": Phrase("flows of only some lanes", "일부 차로만의 교통량"),
    "cumulative": Phrase("running totals", "누적 교통량"),
}
_UNHEEDED = {  # by quantity: what a title may say, and a column that does not would be misread
    "speed": ("speed_unit",),
    "level": ("other_level", "unweighted"),
    "power": ("other_level", "pressure"),
    "height": ("elevation", "above_road"),
    "elevation": ("above_ground",),
}


@dataclass(frozen=True)
class FlowUnit:
    factor: float = 1.0  # into vehicles an hour, or into vehicles where no time is stated
    is_rate: bool = False


def question_columns(layer: Layer, job: Job) -> None:
    """Warn of what headers, titles and footnotes say and the import cannot follow."""
    for key, (header, *_) in layer.fields.items():
        if not (quantity := quantity_of(key, job.kind)):
            continue
        own = column_words(key, header, job)
        unheeded = [
            own.said[word] for word in (*_UNHEEDED.get(quantity, ()), "speed_unit", "length_unit") if word in own.said
        ]
        unheeded = [words for words in unheeded if words != unit_of(header)]
        if unheeded or (own.rest and field_of(header, job.kind, layer.is_table) == key):
            question(" ".join(dict.fromkeys([*unheeded, own.rest])).strip(), header, job)
        if quantity == "level" and "decibel" in own.said and key.startswith("measured"):
            job.findings.assumed.append(Phrase("measured levels in dB are dBA", "dB로 적힌 실측값은 dBA로 봄"))
        _question_title(key, header, quantity, layer, job)
    for stated in _stated_units(layer):
        for unit in filter(None, map(str.strip, re.split(r",(?!\d)", stated.lower()))):
            if unit.replace(" ", "") not in ALL_UNITS and all(
                qualifiers(unit, quantity).rest for quantity in ("flow", "speed", "height", "level", "power")
            ):
                message = Phrase("units in the title were not understood", "제목의 단위를 이해하지 못했습니다")
                job.findings.warn_once(message, unit)


def question_remarks(header: str, layer: Layer, job: Job) -> None:
    """Warn where a column that is not read says what the others' numbers are: a unit, a datum, Lmax, a weighting."""
    texts = short_texts(header, layer)
    if _WEIGHTING_HEADER.search(header):
        texts = [f"dB({text})" if len(text) < 4 else text for text in texts]
    for key, (own, *_) in layer.fields.items() if texts else ():
        quantity = quantity_of(key, job.kind)
        meanings = {"length_unit"} if quantity == "height" and not unit_of(own) else set()
        if quantity in _UNHEEDED and not _is_settled(key, own, quantity, layer):
            meanings |= {*_UNHEEDED[quantity], "unweighted"} - column_words(key, own, job).said.keys()
        for text in texts if meanings else ():
            words = qualifiers(text, quantity)
            if not words.rest and not meanings.isdisjoint(words.said) and text.lower() != unit_of(own):
                message = Phrase(
                    "the column {header} says '{words}', but these columns were read as they stand; check them",
                    "{header} 열에 '{words}'이(가) 있지만 이 열은 적힌 그대로 읽었습니다. 확인하세요",
                    header=header,
                    words=text,
                )
                job.findings.warn_once(message, own)


def question_file_name(name: str, layer: Layer, job: Job) -> None:
    """A table of flows may say only in its file's name that they are daily, or the night's."""
    flows = {key: headers[0] for key, headers in layer.fields.items() if key.endswith(".flow")}
    if not layer.is_table or "hour" in layer.fields or qualifiers(layer.titles, "flow").is_rate:
        return
    said = qualifiers(name.replace("_", " "), "flow").said
    for key, header in flows.items():
        words = [said[one] for one in _NOT_HOURLY if one in said and not column_words(key, header, job).is_rate]
        for word in (*words, *_night_words(name, key, layer)):
            message = Phrase(
                "the file's name says '{words}', but these columns were read as they stand; check them",
                "파일 이름에 '{words}'이(가) 있지만 이 열은 적힌 그대로 읽었습니다. 확인하세요",
                words=word,
            )
            job.findings.warn_once(message, header)


def short_texts(header: str, layer: Layer) -> list[str]:
    """A column's distinct texts, if it has few, as a column of units or kinds has; else none."""
    texts: dict[str, None] = {}
    for row in layer.features:
        if isinstance(cell := row.cells.get(header), str) and 0 < len(cell) < 60:
            texts[cell.strip()] = None
            if len(texts) > _MOST_TEXTS:
                return []
    return list(texts)


def column_words(key: str, header: str, job: Job) -> Qualifiers:
    """What a header says of its numbers: its remarks, or all of it if only --column made it this field."""
    words = remarks_of(header, job.kind) if field_of(header, job.kind) == key else header
    unit = unit_of(header) if quantity_of(key, job.kind) in ("flow", "level", "power") else ""
    return qualifiers(f"{words} ; {unit}", quantity_of(key, job.kind))


def question(words: str, place: str, job: Job) -> None:
    message = Phrase(
        "'{words}' was not understood, and the numbers were read as they stand; check them",
        "'{words}'을(를) 이해하지 못해 숫자를 적힌 그대로 읽었습니다. 확인하세요",
        words=words[:60],
    )
    job.findings.warn_once(message, place)


def flow_unit(key: str, header: str, row_words: str, period: str, layer: Layer, job: Job) -> FlowUnit:
    """The unit of a column's vehicles. What the cell and its row say (`row_words`), and the header, beat the title."""
    by_hour = "hour" in layer.fields and not period
    row, own = qualifiers(row_words, "flow"), column_words(key, header, job)
    stated = qualifiers(" ; ".join(_stated_units(layer)), "flow")
    title = qualifiers(layer.titles, "flow")
    said = {**own.said, **row.said}
    if row.rest:
        question(row.rest, header, job)
    if "part" in layer.fields:
        said.pop("per_lane", None)
    if meaning := next((one for one in _NOT_HOURLY if one in said), ""):
        whole = re.search(rf"[^\s;(\[]*{re.escape(said[meaning])}[^\s;)\]]*", f"{header} {row_words}", re.IGNORECASE)
        raise refuse(_not_hourly(whole[0] if whole else said[meaning], meaning), header)
    timed = next((words for words in (row, own) if words.is_rate), None)
    if timed is None and "duration" in said:
        question(said["duration"], header, job)
    _heed_flow_title(title, stated, timed is not None, by_hour, header, layer, job)
    if timed is None and title.said.keys() & {"per_time", "hourly", "per_period"}:
        timed = title if not by_hour or 0 < title.minutes <= 60 else None
    if by_hour and not (row.is_rate or own.is_rate) and 0 < title.minutes <= 60:
        _doubt_title_against_rows(title, timed is not None, header, layer, job)
    if words := "direction" not in layer.fields and (said.get("one_way") or title.said.get("one_way")):
        message = Phrase(
            "'{words}' says that the flows are of one direction; a two-way road needs both",
            "'{words}': 한 방향의 교통량입니다. 양방향 도로에는 두 방향이 모두 필요합니다",
            words=words,
        )
        job.findings.warn_once(message, header)
    factor = 1000.0 if "thousands" in {*said, *title.said} else 1.0
    if timed:
        factor *= 60 / _minutes(timed, key.split(".")[1] or period if key.startswith("traffic.") else period, header)
    if factor != 1:
        message = Phrase(
            "{header} was multiplied by {factor:g}, as its unit asks",
            "{header} 열은 단위에 따라 {factor:g}배 함",
            header=header,
            factor=factor,
        )
        job.findings.assumed.append(message)
    return FlowUnit(factor, timed is not None)


def question_mixed_units(units: Mapping[str, FlowUnit], job: Job) -> None:
    """Warn of columns without the unit that others have: it is often typed over the first column only."""
    if any(unit.factor != 1 for unit in units.values()):
        message = Phrase(
            "columns without the unit that their neighbours have were read as they stand",
            "옆 열에는 있는 단위가 없는 열은 적힌 그대로 읽었습니다",
        )
        if bare := [header for header, unit in units.items() if unit == FlowUnit()]:
            job.findings.warn_once(message, *bare)


def _stated_units(layer: Layer) -> list[str]:
    """What titles and footnotes give as a unit, and do not merely mention."""
    return _STATED_UNITS.findall(layer.titles) + _FLOW_UNITS.findall(layer.titles)


def _minutes(words: Qualifiers, period: str, header: str) -> int:
    """The time that a number of vehicles covers. Over an hour, it must be the whole day or night period."""
    whole = 60 * len(vocabulary.PERIOD_HOURS.get(period, ()))
    minutes = whole if "per_period" in words.said else words.minutes
    if 0 < minutes <= 60 or 0 < minutes == whole:
        return minutes
    message = Phrase(
        "says {words}, but hourly flows are needed; a whole day's are written veh/16 h, and a night's veh/8 h",
        "{words}(이)라고 적혀 있지만 시간당 교통량이 필요합니다. "
        "주간 합계는 대/16시간, 야간 합계는 대/8시간으로 적으세요",
        words=" ".join(words.said.values()),
    )
    raise refuse(message, header)


def _not_hourly(words: str, meaning: str) -> Phrase:
    return Phrase(
        "is in {words}, which means {what}; the whole road's vehicles an hour are needed",
        "단위가 {words}({what})입니다. 도로 전체의 시간당 대수가 필요합니다",
        words=words,
        what=_NOT_HOURLY[meaning],
    )


def _heed_flow_title(
    title: Qualifiers, stated: Qualifiers, is_timed: bool, by_hour: bool, header: str, layer: Layer, job: Job
) -> None:
    """A day's count by hour is often titled daily. What a title only mentions is warned of, not refused."""
    said = dict(title.said)
    if is_timed or by_hour:
        said.pop("daily", None)
    if "part" in layer.fields:
        said.pop("per_lane", None)
    meaning = next((one for one in ("daily", "pcu") if one in said), "")
    if meaning and not is_timed and (not by_hour or meaning in stated.said):
        message = Phrase(
            "its title says {word} ({what}), but hourly flows are needed; if they are, add (veh/h) to the headers",
            "제목에 {word}({what})이(가) 있지만 시간당 교통량이 필요합니다. 맞다면 머리글에 (대/시)를 붙이세요",
            word=said[meaning],
            what=_NOT_HOURLY[meaning],
        )
        raise refuse(message)
    if "per_lane" in said and "per_lane" in stated.said:
        raise refuse(_not_hourly(said["per_lane"], "per_lane"), header)
    for meaning in filter(said.__contains__, _NOT_HOURLY):
        _warn_of_title(f"{said[meaning]} ({_NOT_HOURLY[meaning]})", header, job)
    if "duration" in said and not (is_timed or by_hour or title.minutes == 60 or "per_time" in said):
        _warn_of_title(said["duration"], header, job)


def _doubt_title_against_rows(title: Qualifiers, is_followed: bool, header: str, layer: Layer, job: Job) -> None:
    """Quarter hours under `per hour`, or whole hours under `15 minutes`, may be meant either way."""
    times = (str(row.cells.get(layer.fields["hour"][0])) for row in layer.features)
    has_parts = any(re.search(r"(?<![:+])\d\d?(?::|시 ?)(?!00|59)\d\d", time) for time in times)
    if is_followed and has_parts and title.minutes == 60:
        message = Phrase(
            "the title says per hour, so parts of an hour were averaged; if they are counts, take that unit out",
            "제목의 단위가 시간당이어서 한 시간 미만의 값을 평균했습니다. 실제 대수라면 그 단위를 지우세요",
        )
        job.findings.warn(message)
    elif not is_followed and not has_parts and title.minutes < 60:
        _warn_of_title(title.said["duration"], header, job)


def _question_title(key: str, header: str, quantity: str, layer: Layer, job: Job) -> None:
    said = qualifiers(layer.titles, quantity).said
    if (
        "length_unit" in said
        and not unit_of(header)
        and not re.search(r"\d ?" + said["length_unit"], layer.titles.lower())
    ):
        message = Phrase(
            "the title says {unit}, but columns without a unit were read in metres; add ({unit}) to their headers",
            "제목의 단위는 {unit}이지만 단위 없는 열은 m로 읽었습니다. 머리글에 ({unit})을 붙이세요",
            unit=said["length_unit"],
        )
        job.findings.warn_once(message, header)
    for meaning in () if _is_settled(key, header, quantity, layer) else _UNHEEDED.get(quantity, ()):
        if meaning in said:
            _warn_of_title(said[meaning], header, job)
    for word in _night_words(layer.titles, key, layer):
        _warn_of_title(word, header, job)


def _is_settled(key: str, header: str, quantity: str, layer: Layer) -> bool:
    """Whether the column's own header, or the columns beside it, leave no doubt of what it measures."""
    return {
        "speed": bool(unit_of(header)),
        "level": "eq" in header.lower() or key.startswith("limit"),
        "elevation": "height" in layer.fields or not key.startswith(("z", "top")),
        "height": not layer.fields.keys().isdisjoint(("z", "z1", "top", "ground_z")),
    }.get(quantity, False)


def _night_words(text: str, key: str, layer: Layer) -> list[str]:
    """Those in a text, if this is a flow that names no period, and so is taken for the day's."""
    if key.startswith("traffic..") and key.endswith(".flow") and layer.fields.keys().isdisjoint(("period", "hour")):
        return [word for word in vocabulary.PERIOD_WORDS["night"][:-1] if word in text.lower()]
    return []


def _warn_of_title(words: str, header: str, job: Job) -> None:
    message = Phrase(
        "a title or note says '{words}', but these columns were read as they stand; check them",
        "제목이나 주석에 '{words}'이(가) 있지만 이 열은 적힌 그대로 읽었습니다. 확인하세요",
        words=words,
    )
    job.findings.warn_once(message, header)
