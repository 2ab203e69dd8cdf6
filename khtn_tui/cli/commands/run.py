"""`khtn run`: the level at each receiver, with its verdict."""

import argparse
from collections.abc import Iterator

from engine.exchange.result_tables import Column, ResultTable
from engine.language import printable, say
from engine.model.settings import METHOD_NAMES
from engine.studies.assumptions import result_notes, verdict_summary
from engine.studies.indoor import indoor_notes
from engine.text_tables import delimited_table
from khtn_tui.cli import options
from khtn_tui.cli.cases import calculated
from khtn_tui.cli.layout import fitted_tables, page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, warn
from khtn_tui.cli.overwriting import spare_inputs

EXAMPLE = "khtn run site.toml --period night -o levels.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_method(parser)
    options.add_period(parser)
    options.add_format(parser)
    options.add_output(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    project = options.chosen_project(arguments)
    periods = options.chosen_periods(arguments, project)
    spare_inputs(arguments.output, arguments.project)
    result = calculated(project, arguments.project, arguments.jobs).result
    warn(result.warnings)
    table = ResultTable(project, result, periods)
    match options.chosen_format(arguments):
        case "json":
            deliver(as_json(table.document()), arguments.output)
        case "csv":
            deliver(delimited_table(table.keys, table), arguments.output, for_excel=True)
        case _:
            deliver("\n\n".join(filter(None, _page(table, page_width(arguments.output)))), arguments.output)
    return 0


def _page(table: ResultTable, width: int) -> Iterator[str]:
    method = say("{method}, Leq in dBA", "{method}, 등가소음도 dBA", method=METHOD_NAMES[table.result.method])
    yield paragraphs([f"{printable(table.project.name)}: {method}" if table.project.name else method], width)
    if not table:
        yield say("The project has no receivers.", "프로젝트에 수음점이 없습니다.")
        return
    uniform_facades = not {True, False} <= set(table.own_reflections)  # then a note says it
    groups = [None if column.group == "facade" and uniform_facades else _block(column) for column in table.columns]
    yield fitted_tables(table.headers, table, groups, width)
    yield paragraphs(verdict_summary(table.assessment, table.periods), width)
    yield paragraphs(result_notes(table.project, table.result, table.assessment, table.periods), width)
    yield paragraphs(map(str, indoor_notes(table.project, table.result)), width)


def _block(column: Column) -> str:
    """A verdict stays beside the level that it judges."""
    return "level" if column.group == "verdict" else column.group
