"""Finds the column of each field, and turns its cells into values that are checked as a project file's are."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from unicodedata import normalize

from engine.errors import InputError, Problem, refuse
from engine.exchange.importing.columns import national, vocabulary
from engine.exchange.importing.columns.headers import (
    by_datum,
    field_named,
    fields_of,
    meaning,
    quantity_of,
    recognise,
    unit_of,
)
from engine.exchange.importing.columns.measures import column_words, question, question_columns
from engine.exchange.importing.columns.numbers import decimal_marks, is_ambiguous, prefix_and_unit, read_number
from engine.exchange.importing.columns.qualifiers import qualifiers
from engine.exchange.importing.columns.spectra import gather_spectra
from engine.exchange.importing.columns.unused import doubt_unused_columns
from engine.exchange.importing.columns.vehicles import FlowReader
from engine.exchange.importing.features import Feature, Job, Layer
from engine.language import Phrase
from engine.model.conditions import Conditions
from engine.model.containers import ListOf, OneOrMany
from engine.model.fields import Choice, Field, Flag, Number, Text, expected, plain_number, unknown
from engine.model.limits import LimitField
from engine.model.toml_text import parse_toml
from engine.words import few, squeezed

MAX_FAULTS = 20  # told at once

_EMPTY = ("", "-", "–", "—")
_NO_READING = re.compile(r"-(1|9+)(\.0+)?|#?n/?a|nan|null|missing|결측|미수집|미측정|점검|장애|고장", re.IGNORECASE)
_SAYS_NO_MORE = {  # by field
    "limit": re.compile(r"^\s*(≤|≦|<=)\s*(?=\d)|\s*이하\s*$"),
    "floors": re.compile(r"^\s*(지하|B) ?\d+ ?[층F]?[ /,~]+", re.IGNORECASE),  # basements, as in B2/15F
}
_NOT_LAEQ = ("other_level", "unweighted")
_ZERO_IS_UNKNOWN = ("height", "floors", "lanes", "total_width")  # in maps of buildings and roads


def chosen_columns(job: Job) -> dict[str, str]:
    """--column, as the header or number given for each field."""
    return {_field_key(word, job, "--column"): header for word, header in job.options.pairs("column").items()}


def given_values(job: Job) -> dict[str, Any]:
    """--set, as values of fields."""
    values = {}
    for word, text in job.options.pairs("set").items():
        key = _field_key(word, job, "--set")
        try:
            values[key] = _value(text, field_named(key, job.kind), ".", "")
        except InputError as error:
            raise refuse(error.problems[0].message, f"--set {word}") from None
    return values


def read_columns(layer: Layer, job: Job) -> None:
    """Keep the rows asked for, find each field's column, and fill each feature's values."""
    job.findings.columns |= {header: "" for header in layer.headers if header not in job.findings.columns}
    _keep_wanted_rows(layer, job)
    layer.fields = _match_headers(layer, job)
    used = {header: key for key, headers in layer.fields.items() for header in headers}
    job.findings.columns |= used
    _tell_columns(layer, used, job)
    question_columns(layer, job)
    doubt_unused_columns(layer, job)
    flows = FlowReader(layer, job)
    marks = _decimal_marks(layer, job)
    faults: list[Problem] = []
    for feature in job.each(layer.features):
        for key, headers in layer.fields.items():
            header = next((header for header in headers if not is_empty(feature.cells.get(header))), None)
            if header is not None:
                faults += _read_cell(feature, key, header, marks.get(header), layer, job)
        flows.convert(feature)
        if len(faults) >= MAX_FAULTS:
            break
    if faults:
        raise InputError(*faults)
    gather_spectra(layer, job)


def is_empty(cell: object) -> bool:
    if isinstance(cell, str):
        return cell.strip() in _EMPTY
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def cell_words(cell: object) -> str:
    """A cell as text, with its Hangul composed, and without the apostrophe that keeps a leading = from being run."""
    text = "" if cell is None else normalize("NFC", str(plain_number(cell) if isinstance(cell, float) else cell))
    return re.sub(r"^'(?=\s*[-=+@])", "", text.replace("\u00a0", " ").replace("\0", "").strip())


def _field_key(word: str, job: Job, option: str) -> str:
    if field_named(word, job.kind):
        return word
    if found := recognise(word, job.kind):
        return found[0]
    raise refuse(unknown(word, fields_of(job.kind)), f"{option} {word}")


def _header_named(word: str, layer: Layer, option: str) -> str:
    alike = [header for header in layer.headers if header == word]
    alike += [header for header in layer.headers if squeezed(header) == squeezed(word)]
    alike += [header for header in layer.headers if squeezed(re.sub(r"[(\[].*", "", header)) == squeezed(word)]
    if alike:
        return alike[0]
    if re.fullmatch(r"[1-9][0-9]{0,3}", word) and int(word) <= len(layer.headers):
        return layer.headers[int(word) - 1]
    message = Phrase(
        "{layer} has no column {word}; it has: {names}",
        "{layer}에 {word} 열이 없습니다. 있는 열: {names}",
        layer=layer.name,
        word=word,
        names=few(layer.headers, 40) or "-",
    )
    raise refuse(message, option)


def _keep_wanted_rows(layer: Layer, job: Job) -> None:
    wanted = Conditions(
        replace(one, field=_header_named(one.field, layer, "--where")) for one in job.options.conditions
    )
    if not wanted:
        return
    kept, others = [], []
    for feature in layer.features:
        if wanted.hold({header: cell_words(feature.cells.get(header)) for header in wanted.fields}.get):
            kept.append(feature)
        else:
            others.append(feature.place)
    layer.features = kept
    first, *more = wanted.each
    reason = Phrase("not {where}", "{where} 조건에 맞지 않음", where=job.options.where)
    if first.operator == "=" and not more:
        reason = Phrase("{column} is not {value}", "{column} 값이 {value} 아님", column=first.field, value=first.wanted)
    job.findings.skip(reason, *others)


def _match_headers(layer: Layer, job: Job) -> dict[str, list[str]]:
    chosen = {
        key: [_header_named(word, layer, "--column")] if word else [] for key, word in chosen_columns(job).items()
    }
    taken = {header for headers in chosen.values() for header in headers}
    register = national.register_fields(layer, job)
    ranked: dict[str, list[tuple[int, str]]] = {}
    for header in layer.headers:
        found = (register[header], 0) if header in register else recognise(header, job.kind, layer.is_table)
        if found and found[0] not in chosen and header not in taken and not _is_other_level(found[0], header, job):
            ranked.setdefault(found[0], []).append((found[1], header))
    if any(key.startswith("band.") for key in ranked):  # beside them, a power is their total
        ranked.pop("power", None)
    fields = {}
    for key, candidates in ranked.items():
        headers = [header for _, header in sorted(candidates, key=lambda candidate: candidate[0])]
        if isinstance(field_named(key, job.kind), Text):
            fields[key] = headers if key in ("name", "note") else headers[:1]
        else:
            fields[key] = [_only_column(key, headers, layer)]
    return fields | {key: headers for key, headers in chosen.items() if headers}


def _is_other_level(key: str, header: str, job: Job) -> bool:
    if quantity_of(key, job.kind) != "level" or column_words(key, header, job).said.keys().isdisjoint(_NOT_LAEQ):
        return False
    job.findings.warn(Phrase("levels that are not LAeq were left out", "LAeq가 아닌 소음도는 뺐습니다"), header)
    return True


def _only_column(key: str, headers: list[str], layer: Layer) -> str:
    """Of several columns for one field, the one that has values, or any if they agree."""
    if len(headers) == 1:
        return headers[0]
    columns = {tuple(cell_words(row.cells.get(header)) for row in layer.features): header for header in headers[::-1]}
    filled = [header for cells, header in columns.items() if any(cells)] or headers[:1]
    if len(filled) > 1:
        message = Phrase(
            "the columns {names} could each be {key}; choose with --column '{key}={first}'",
            "{names} 열이 모두 {key}일 수 있습니다. --column '{key}={first}'처럼 지정하세요",
            names=few(headers),
            key=short_key(key),
            first=headers[0],
        )
        raise refuse(message)
    return filled[0]


def short_key(key: str) -> str:
    """A field's key as it is shown, and as --column takes it too."""
    return ".".join(filter(None, key.split(".")[1:])) if key.startswith("traffic.") else key


def _tell_columns(layer: Layer, used: Mapping[str, str], job: Job) -> None:
    shown = {header: short_key(key) for header, key in used.items() if not key.startswith("count.")}
    if pairs := ", ".join(key if header == key else f"{key}={header}" for header, key in shown.items()):
        job.findings.read.append(Phrase("columns {pairs}", "열 {pairs}", pairs=pairs))
    reason = Phrase("columns not used (see --column)", "쓰지 않은 열 (--column 참고)")
    told = job.findings.skipped.get(reason, [])
    filled = (header for header in layer.headers if any(not is_empty(row.cells.get(header)) for row in layer.features))
    job.findings.skip(reason, *(header for header in filled if header not in used and header not in told))


def _decimal_marks(layer: Layer, job: Job) -> dict[str, str | None]:
    """For each column of numbers: what its own cells show, else the other columns', else the file's habit."""
    columns = {
        headers[0]: [cell for row in layer.features if isinstance(cell := row.cells.get(headers[0]), str)]
        for key, headers in layer.fields.items()
        if isinstance(field_named(key, job.kind), Number | OneOrMany)
    }
    if job.options.decimal:
        return dict.fromkeys(columns, "." if job.options.decimal == "point" else ",")
    doubtful = {header: cell for header, cells in columns.items() if (cell := next(filter(is_ambiguous, cells), ""))}
    shown = {header: decimal_marks(cells) for header, cells in columns.items()} if doubtful else {}
    marks: dict[str, str | None] = {}
    for header, example in doubtful.items():
        evidence = shown[header] or set().union(*shown.values())
        marks[header] = next(iter(evidence)) if len(evidence) == 1 else None
        if not evidence and (mark := _habitual_mark(example, layer)):
            marks[header] = mark
            if mark not in example or layer.separator != ",":
                message = Phrase(
                    "numbers such as 1{sign}234 are {value} (see --decimal)",
                    "1{sign}234 같은 숫자는 {value}(으)로 읽음 (--decimal 참고)",
                    sign="." if "." in example else ",",
                    value="1.234" if mark in example else "1234",
                )
                job.findings.assumed.append(message)
    return marks


def _habitual_mark(example: str, layer: Layer) -> str | None:
    if any(key.startswith("count.") for key in layer.fields):  # whole vehicles
        return "," if "." in example else "."
    if layer.separator == ";" or (layer.separator == "\t" and "," in example):
        return None
    return "."


def _read_cell(feature: Feature, key: str, header: str, mark: str | None, layer: Layer, job: Job) -> list[Problem]:
    cell = feature.cells[header]
    if key in _ZERO_IS_UNKNOWN and job.kind in ("buildings", "roads") and cell in (0, "0"):
        return []
    if key.endswith(".speed") and "hour" in layer.fields and cell in (0, "0"):  # of an hour without vehicles
        return []
    if "hour" in layer.fields and key.startswith(("traffic.", "count.")) and _NO_READING.fullmatch(cell_words(cell)):
        message = Phrase(
            "'{mark}' was taken for no reading", "'{mark}' 표시는 결측으로 보았습니다", mark=cell_words(cell)
        )
        job.findings.warn(message, f"{feature.place}, {header}")
        return []
    if quantity_of(key, job.kind) and (prefix := prefix_and_unit(cell)[0]):
        key = _heed_prefix(prefix, key, header, job)
    field = field_named(key, job.kind)
    if isinstance(cell, str) and (needless := _SAYS_NO_MORE.get(key.partition(".")[0])):
        cell = needless.sub("", cell)
    if isinstance(cell, str) and (isinstance(field, Choice | Flag) or key == "type"):
        cell = national.in_words(cell)
        if cell in national.SAYS_NOTHING:
            return []
    try:
        feature.values[key] = _value(cell, field, mark, unit_of(header))
    except InputError as error:
        if layer.is_table:
            return [replace(error.problems[0], field=(f"{feature.place}, {header}",))]
        message = Phrase(
            "{column} left out: {why}", "{column} 값을 뺐습니다: {why}", column=header, why=error.problems[0].message
        )
        if len(job.findings.doubts) >= MAX_FAULTS and message not in job.findings.doubts:
            message = Phrase(
                "{column} left out: not a usable value", "{column} 값을 뺐습니다: 쓸 수 없는 값", column=header
            )
        job.findings.warn(message, feature.place)
    return []


def _heed_prefix(prefix: str, key: str, header: str, job: Job) -> str:
    """The field that a number such as EL.35.2 or GL+1.5 belongs to."""
    meant = by_datum(key, prefix, job.kind)
    words = qualifiers(prefix, quantity := quantity_of(meant, job.kind))
    if words.rest or {"height": "elevation", "elevation": "above_ground"}.get(quantity) in words.said:
        question(prefix.upper(), header, job)
    elif meant != key:
        message = Phrase(
            "numbers marked {prefix} are {key}",
            "{prefix} 표시가 있는 숫자는 {key}(으)로 봄",
            prefix=prefix.upper(),
            key=meant,
        )
        job.findings.assumed.append(message)
    return meant


def _value(cell: object, field: Field | None, mark: str | None, column_unit: str) -> Any:
    """A cell's value as a project file would hold it, checked by its field."""
    assert field is not None
    raw: object = cell_words(cell)
    text = str(raw)
    if isinstance(field, Text):
        return field.read(text)
    if isinstance(cell, list | dict):
        raw = cell
    elif text.startswith(("[", "{")) and text.endswith(("]", "}")) and not isinstance(field, Number):
        raw = parse_toml(f"value = {text}")["value"]
    elif isinstance(field, Number) or (isinstance(field, OneOrMany) and isinstance(field.many.item, Number)):
        raw = read_number(cell, mark, field.unit, column_unit)
    elif isinstance(field, OneOrMany) and isinstance(field.many.item, Text):
        raw = text
    elif isinstance(field, ListOf | OneOrMany):
        raw = [read_number(word) for word in re.split(r"[\s,;]+", text)]
    elif isinstance(field, Flag):
        if squeezed(text) not in vocabulary.YES | vocabulary.NO or text.startswith("-"):
            raise expected(Phrase("yes or no", "예 또는 아니요"), cell)
        raw = squeezed(text) in vocabulary.YES
    elif isinstance(field, Choice):
        raw = meaning(text, _spellings(field)) or text
    elif isinstance(field, LimitField) and text[:1].isdigit():
        levels = [read_number(level, mark, "dBA") for level in re.sub(r"\((\d+)\)", r"/\1", text).split("/")]
        if len(levels) > 2:
            raise expected(Phrase("day/night, such as 65/55", "주간/야간 (예: 65/55)"), cell)
        raw = {"day": levels[0], "night": levels[-1]}
    field.read(raw)
    return raw


def _spellings(field: Choice) -> dict[str, list[str]]:
    return {
        key: [*map(squeezed, (key, label.en, label.ko)), *vocabulary.CHOICE_WORDS.get(key, ())]
        for key, label in field.options.items()
    }
