"""`khtn design`: the least barrier that meets the limits. Its flags are the fields of `DesignOptions`."""

import argparse
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.errors import InputError, Problem, refuse
from engine.exchange.design_tables import DesignTables
from engine.language import Phrase, printable, say
from engine.model.containers import ListOf
from engine.model.fields import Choice, Field, Number, plain_number
from engine.model.records import Attribute
from engine.model.storage import backup_notice, save
from engine.studies.design.designing import design
from engine.studies.design.options import DesignOptions
from engine.text_tables import aligned_table
from khtn_tui.cli import options
from khtn_tui.cli.layout import page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, progress_line, tell, warn
from khtn_tui.cli.overwriting import spare_inputs
from khtn_tui.views.elevation import elevation_lines

EXAMPLE = "khtn design site.toml --barrier south -o designed.toml --max-height 12"
EXIT_LIMITS_NOT_MET = 1

_ELEVATION_LINES = 18
_TOLD_BY_HEADING = (1, 4, 7)  # the schedule's road, side and material


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_output(parser, required=True)
    for key, attribute in DesignOptions.attributes().items():
        parser.add_argument(_flag(key), required=attribute.required, help=_help(attribute), **_kind(attribute.field))
    options.add_method(parser)
    options.add_format(parser, ("table", "json"))
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    project = options.chosen_project(arguments)
    _check_output(arguments.output, arguments.project)
    given = {key: value for key in DesignOptions.attributes() if (value := getattr(arguments, key)) is not None}
    given["price"] = "; ".join(arguments.price or ())
    try:
        with progress_line() as progress:
            designed = design(project, DesignOptions.from_table(given), arguments.jobs, progress)
    except InputError as error:
        raise InputError(*(_placed(problem, arguments.project) for problem in error.problems)) from None
    if backup := save(designed.after.project, arguments.output):
        tell(str(backup_notice(backup)))
    warn(designed.warnings)
    tables = DesignTables(designed)
    if arguments.format == "json":
        deliver(as_json(tables.document()))
    else:
        deliver("\n\n".join(_page(tables, arguments.output, page_width())))
    return EXIT_LIMITS_NOT_MET if tables.remaining else 0


def _page(tables: DesignTables, output: str, width: int) -> Iterator[str]:
    """The conclusion comes last, where it stays on the screen."""
    yield aligned_table(*tables.levels())
    if tables.runs:
        yield _schedule(tables, width)
        yield from ("\n".join(elevation_lines(wall, width, _ELEVATION_LINES)) for wall in tables.design.elevations)
    if tables.remaining:
        yield aligned_table(*tables.shortfalls())
    wrote = printable(say("Wrote {file}", "{file} 저장 완료", file=output))
    yield paragraphs([*tables.notes(), "", *tables.figures(), tables.verdict(), wrote], width)


def _schedule(tables: DesignTables, width: int) -> str:
    """What is the same all along a barrier goes above the table, so that it fits 80 columns."""
    headers, rows = tables.schedule()
    kinds = dict.fromkeys(tuple(str(row[column]) for column in (0, *_TOLD_BY_HEADING)) for row in rows[:-1])
    heading = paragraphs((printable(f"{name}: {', '.join(filter(None, facts))}") for name, *facts in kinds), width)
    left_out = _TOLD_BY_HEADING if len(kinds) == len({kind[0] for kind in kinds}) else _TOLD_BY_HEADING[::2]
    kept = [column for column in range(len(headers)) if column not in left_out]
    decimals = 1 if all(round(run.height, 1) == run.height for run in tables.runs) else 2
    table = aligned_table([headers[c] for c in kept], ([row[c] for c in kept] for row in rows), decimals)
    return f"{heading}\n{table}"


def _check_output(output: str, project: str) -> None:
    """Before the work, which may be long."""
    spare_inputs(output, project)
    path = Path(output)
    if os.path.isdir(path) or not os.path.isdir(path.parent) or not os.access(path.parent, os.W_OK):  # noqa: PTH112
        raise refuse(Phrase("no file can be written there", "그 위치에 파일을 저장할 수 없습니다"), file=output)
    if path.suffix.lower() in (".json", ".csv", ".html", ".xlsx", ".md"):
        raise refuse(
            Phrase("-o takes the new project, a .toml file", "-o에는 새 프로젝트(.toml)를 지정합니다"), file=output
        )


def _placed(problem: Problem, file: str) -> Problem:
    """An option is named by its flag, and all else by its file."""
    if not problem.kind and problem.field and problem.field[0] in DesignOptions.attributes():
        return replace(problem, field=(" ".join((_flag(problem.field[0]), *problem.field[1:])),))
    return replace(problem, file=problem.file or file)


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _help(attribute: Attribute) -> str:
    field = attribute.field
    text = f"{field.label}{f' ({field.unit})' if field.unit else ''}. {field.help}"
    if not isinstance(field, Number | Choice):
        return text + say(" May be repeated.", " 여러 번 쓸 수 있습니다.")
    return text + say(" Default: {value}", " 기본값: {value}", value=plain_number(attribute.default)) * bool(
        attribute.default
    )


def _kind(field: Field) -> dict[str, Any]:
    if isinstance(field, Choice):
        return {"choices": field.options}
    if isinstance(field, Number):
        return {"type": options.number(field), "metavar": field.unit.upper() or "PRICE"}
    return {"action": "append", "metavar": "NAME" if isinstance(field, ListOf) else "PRICE"}
