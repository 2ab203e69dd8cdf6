"""The report's tables of settings and limits."""

from collections import Counter
from collections.abc import Iterator

from engine.exchange.report.blocks import Heading, table
from engine.exchange.report.described import field_title, field_value, keys_in_use
from engine.language import period_name, say
from engine.model.limits import LEGAL_LIMITS, Limit, legal_source
from engine.model.project import Project
from engine.model.receivers import indoor_limit
from engine.text_tables import Cell, Table
from engine.words import ITEM, LIMIT, some_names


def settings_table(project: Project) -> Table:
    records = (project.calculation, project.environment)
    rows: list[list[Cell]] = [
        [field_title(record.attributes()[key].field), field_value(record, key)]
        for record in records
        for key in keys_in_use(type(record), record.attributes(), project.calculation.method)
    ]
    if project.crs:
        rows.append([field_title(Project.attributes()["crs"].field), project.crs])
    return table(say("Settings", "계산 조건"), [str(ITEM), Heading(say("Value", "값"), None)], rows)


def limits_in_words(project: Project) -> Iterator[str]:
    """One sentence, or none without a limit."""
    named = (f"{limit_name(limit)} ({_figures(limit)})" for limit in _distinct(*_limits(project)))
    if limits := list(named):
        yield say("Limits: {limits}.", "적용 기준: {limits}.", limits=some_names(limits))


def limit_table(project: Project) -> Table:
    limits = _limits(project)
    uses = Counter(map(repr, limits))
    periods = list(dict.fromkeys(period for limit in limits for period in limit.levels))
    rows: list[list[Cell]] = []
    for key, limit in {repr(limit): limit for limit in limits}.items():
        legal = legal_source(limit)
        law = str(legal.law) if legal else say("Figures entered by the user", "사용자가 입력한 값")
        rows.append([limit_name(limit), *map(limit.levels.get, periods), _rule(limit), uses[key], law])
    headings: list[Heading | str] = [
        str(LIMIT),
        *(Heading(period_name(period), None) for period in periods),
        *(say("Rule", "판정 방법"), Heading(say("Receivers", "수음점 수"), 0), say("Law", "근거 법령")),
    ]
    return table(say("Limits (dBA)", "적용 기준 (dBA)"), headings, rows)


def limit_name(limit: Limit) -> str:
    if legal := legal_source(limit):
        return str(legal.label)
    if limit.name in LEGAL_LIMITS:
        return say("{limit}, with changed figures", "{limit} (수치 변경)", limit=LEGAL_LIMITS[limit.name].label)
    return limit.name or say("Own figures", "직접 입력")


def _limits(project: Project) -> list[Limit]:
    """Those of each receiver and of its room."""
    return [limit for one in project.receivers for limit in _distinct(one.limit, indoor_limit(one))]


def _figures(limit: Limit) -> str:
    figures = (
        say("{period} {bound} {db:g} dBA", "{period} {db:g} dBA {bound}", period=period, bound=_bound(limit), db=level)
        for period, level in limit.levels.items()
    )
    return say("indoors, ", "실내 ") * limit.indoor + ", ".join(figures)


def _distinct(*limits: Limit | None) -> list[Limit]:
    return list({repr(limit): limit for limit in limits if limit}.values())


def _rule(limit: Limit) -> str:
    words = [say("indoors", "실내")] if limit.indoor else []
    words += [say("rounded to 1 dB", "정수 반올림")] if limit.whole_db else []
    return ", ".join([*words, _bound(limit)])


def _bound(limit: Limit) -> str:
    return say("under", "미만") if limit.strict else say("up to", "이하")
