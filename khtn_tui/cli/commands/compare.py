"""`khtn compare`: two projects receiver by receiver, or the methods on one."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

from engine.errors import refuse
from engine.exchange.comparison_tables import ComparisonTable, statistics_table
from engine.language import printable, say
from engine.model.fields import unknown
from engine.model.settings import METHOD_NAMES
from engine.studies.comparison import Comparison
from engine.studies.differences import input_differences, mismatches
from engine.text_tables import aligned_table, delimited_table
from khtn_tui.cli import method_comparison, options
from khtn_tui.cli.cases import calculated, other_project
from khtn_tui.cli.layout import fitted_tables, page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, warn
from khtn_tui.cli.overwriting import spare_inputs

EXAMPLE = "khtn compare before.toml after.toml"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    other = say("a second project; without it, the methods are compared", "비교할 프로젝트. 없으면 예측식을 비교합니다")
    parser.add_argument("other", nargs="?", metavar="OTHER", help=other)
    options.add_method(parser)
    options.add_period(parser)
    options.add_format(parser)
    options.add_output(parser)
    options.add_jobs(parser)
    method_comparison.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    spare_inputs(arguments.output, arguments.project, arguments.other)
    if arguments.other is None:
        from khtn_tui.cli.method_comparison import compare_methods

        return compare_methods(arguments)
    first, second = options.chosen_project(arguments), other_project(arguments, arguments.other)
    periods = tuple(dict.fromkeys(first.periods + second.periods))
    if arguments.period is not None and arguments.period not in periods:
        raise refuse(unknown(arguments.period, periods), f"--period {arguments.period}")
    a, b = calculated(first, arguments.project, arguments.jobs), calculated(second, arguments.other, arguments.jobs)
    warnings = [
        *(replace(warning, file=arguments.project) for warning in a.result.warnings),
        *(replace(warning, file=arguments.other) for warning in b.result.warnings),
        *mismatches(a, b, ("A", "B")),
    ]
    warn(warnings)
    table = ComparisonTable(Comparison(a, b, periods if arguments.period is None else [arguments.period]))
    match options.chosen_format(arguments):
        case "json":
            deliver(as_json(table.document() | {"warnings": warnings}), arguments.output)
        case "csv":
            deliver(delimited_table(table.keys, table), arguments.output, for_excel=True)
        case _:
            deliver("\n\n".join(filter(None, _page(table, arguments))), arguments.output)
    return 0


def _page(table: ComparisonTable, arguments: argparse.Namespace) -> Iterator[str]:
    width, a, b = page_width(arguments.output), table.comparison.a.case, table.comparison.b.case
    yield "\n".join(
        f"{label}: {printable(file)} ({METHOD_NAMES[case.result.method]}, dBA)"
        for label, file, case in (("A", arguments.project, a), ("B", arguments.other, b))
    )
    yield paragraphs(input_differences(a.project, b.project), width)
    if table:
        yield fitted_tables(table.headers, table, [column.group for column in table.columns], width)
    yield paragraphs(table.summary(), width)
    if table.has_measurements:
        yield aligned_table(*statistics_table(table.statistics()))
