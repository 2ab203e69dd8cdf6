"""`khtn compare PROJECT`: the methods side by side, or what a change of pavement gains."""

import argparse
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from engine.errors import in_file, refuse
from engine.exchange.method_tables import MethodTables, class_mappings, traffic_table
from engine.exchange.pavement_tables import PavementTables
from engine.exchange.result_tables import PeriodTable
from engine.exchange.sheets.sheet import Table
from engine.language import Phrase, printable, say
from engine.model.sources import PAVEMENTS
from engine.studies import method_comparison
from engine.studies.pavements import compare_pavements
from engine.studies.receiver_rows import AXES
from engine.text_tables import aligned_table, delimited_table, text_width
from khtn_tui.cli import options
from khtn_tui.cli.layout import fitted_tables, page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, progress_line, warn

_CHART_ROWS = 30
_ROADS_LISTED = 3


class _OneProjectFlag(argparse.Action):
    """Collects its values, and refuses to follow a second project."""

    def __call__(
        self, parser: argparse.ArgumentParser, found: argparse.Namespace, value: Any, flag: Any = None
    ) -> None:
        if found.other is not None:
            parser.error(say("{flag} is for one project only", "{flag}은(는) 프로젝트가 하나일 때만 씁니다", flag=flag))
        setattr(found, self.dest, [*getattr(found, self.dest), value])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(say("without OTHER", "OTHER가 없을 때"))
    chart = say("what the chart runs against; default: what has most receivers", "차트의 축. 기본값: 수음점이 많은 쪽")
    group.add_argument("--chart", choices=AXES, action=_OneProjectFlag, default=[], help=chart)
    gain = say(
        "instead of the methods, what a pavement gains: {names} or all",
        "예측식 대신 포장 변경의 저감량: {names} 또는 all",
        names=", ".join(PAVEMENTS),
    )
    pavements = [*PAVEMENTS, "all"]
    group.add_argument("--pavement", choices=pavements, metavar="NAME", action=_OneProjectFlag, default=[], help=gain)
    roads = say("a road to pave, once for each; default: all", "포장을 바꿀 도로 (여러 번 지정 가능). 기본값: 전부")
    group.add_argument("--road", metavar="NAME", action=_OneProjectFlag, default=[], help=roads)


def compare_methods(arguments: argparse.Namespace) -> int:
    if arguments.road and not arguments.pavement:
        raise refuse(Phrase("needs --pavement", "--pavement와 함께 써야 합니다"), "--road")
    project = options.chosen_project(arguments)
    periods, width = options.chosen_periods(arguments, project), page_width(arguments.output)
    if arguments.pavement:
        pavements = list(PAVEMENTS if "all" in arguments.pavement else dict.fromkeys(arguments.pavement))
        with in_file(arguments.project), progress_line() as progress:
            study = compare_pavements(project, pavements, arguments.road, arguments.jobs, progress)
        warn(study.warnings)
        gains = PavementTables(study, periods)
        _deliver(arguments, gains, lambda: _pavement_page(gains, width))
    else:
        with in_file(arguments.project), progress_line() as progress:
            comparison = method_comparison.compare_methods(project, arguments.jobs, progress)
        warn(comparison.warnings)
        tables = MethodTables(comparison, periods)
        _deliver(arguments, tables, lambda: _method_page(tables, (arguments.chart or [None])[-1], width))
    return 0


def _deliver(
    arguments: argparse.Namespace, tables: MethodTables | PavementTables, page: Callable[[], Iterator[str]]
) -> None:
    match options.chosen_format(arguments):
        case "json":
            deliver(as_json(tables.document()), arguments.output)
        case "csv":
            flat = tables.flat()
            deliver(delimited_table(flat.keys, flat), arguments.output, for_excel=True)
        case _:
            deliver("\n\n".join(filter(None, page())), arguments.output)


def _pavement_page(tables: PavementTables, width: int) -> Iterator[str]:
    roads = printable(", ".join(tables.study.roads[:_ROADS_LISTED])) + ", ..." * (
        len(tables.study.roads) > _ROADS_LISTED
    )
    yield say("Paving {roads}, by {m}", "{roads} 포장 변경 ({m})", roads=roads, m=tables.study.now.result.method)
    yield from _receiver_tables(tables.by_receiver(), width)
    yield _titled(tables.summary())


def _method_page(tables: MethodTables, axis: str | None, width: int) -> Iterator[str]:
    yield from _receiver_tables(tables.by_receiver(), width)
    if tables.comparison.project.receivers:
        yield _titled(tables.summary())
        yield _titled(tables.statistics()) if tables.has_measurements else ""
        yield from (_chart(tables, period, axis, width) for period in tables.periods)
    entries = tables.traffic()
    roads = list(dict.fromkeys(entry.road for entry in entries))
    for road, period in dict.fromkeys((one.road, one.period) for one in entries if one.road in roads[:_ROADS_LISTED]):
        table = traffic_table(one for one in entries if (one.road, one.period) == (road, period))
        lines = aligned_table(table.headers[2:], [row[2:] for row in table.rows]).split("\n")
        yield paragraphs([printable(f"{table.title}: {road}, {period}"), *lines], width)
    if len(roads) > _ROADS_LISTED:
        yield say("--format json has the traffic of all roads.", "모든 도로의 교통량은 --format json에 있습니다.")
    yield paragraphs(class_mappings(), width)


def _receiver_tables(tables: Sequence[tuple[str, PeriodTable]], width: int) -> Iterator[str]:
    for title, table in tables:
        rows = [row for row in table if any(cell is not None for cell in row[2:])]
        if rows:
            yield f"{title}\n{fitted_tables(table.headers, rows, [one.group for one in table.columns], width)}"


def _titled(table: Table) -> str:
    return "\n".join(filter(None, (table.title, aligned_table(table.headers, table.rows))))


def _chart(tables: MethodTables, period: str, axis: str | None, width: int) -> str:
    """A line for each receiver, on which each method's initial stands at its level."""
    row, methods = tables.rows.through(*tables.rows.longest(axis)), tables.comparison.methods
    shown = np.unique(np.linspace(0, len(row.x) - 1, _CHART_ROWS).round().astype(int))
    levels = np.array([one.levels[period][row.receivers[shown]] for one in methods.values()]).T
    if not np.isfinite(levels).any() or (len(shown) < 2 and axis is None):
        return ""
    margin = max(text_width(str(row.label)), 8)
    cells = max(width - margin - 6, 20)
    step = 5 * math.ceil((np.nanmax(levels) - np.nanmin(levels) + 5) / 5 / (cells // 6))
    low = step * math.floor(np.nanmin(levels) / step)
    ticks = range(low, math.floor(np.nanmax(levels)) + step + 1, step)
    pitch = cells // (len(ticks) - 1)
    lines = [f"{row.label}{' ' * (margin - text_width(str(row.label)))} " + "".join(f"{t:<{pitch}}" for t in ticks)]
    for x, at_receiver in zip(row.x[shown], levels, strict=True):
        marks = list(("." + " " * (pitch - 1)) * (len(ticks) - 1) + ".")
        for name, level in zip(methods, at_receiver, strict=True):
            if np.isfinite(level):
                place = round((level - low) / step * pitch)
                marks[place] = name[0].upper() if marks[place] in " ." else "*"
        lines.append(f"{round(x, 1):>{margin}g} {''.join(marks)}")
    legend = say(
        "{period}, dBA: each method by its initial; * is several",
        "{period}, dBA: 예측식의 첫 글자, *는 겹침",
        period=printable(period),
    )
    return "\n".join([legend, *map(str.rstrip, lines)])
