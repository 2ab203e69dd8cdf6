"""`khtn design`: the least barrier that meets the limits, or else what would. Most flags are `DesignOptions`."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

from engine.exchange.answers.advice import OPTION_NAMES, AdviceTables
from engine.exchange.answers.design import DesignTables
from engine.language import Phrase, say
from engine.prediction.forecast import SHORTER_DESIGN
from engine.studies.design.advice.advising import OPTIONS, WALL, Advice, advise, in_full
from engine.studies.design.designing import Design, design
from engine.studies.design.options import DesignOptions
from engine.text_tables import Table
from engine.words import wrote
from khtn_tui.cli import options, projects
from khtn_tui.cli.layout import paragraphs
from khtn_tui.cli.output import deliver_answer, progress_line, tell
from khtn_tui.cli.overwriting import check_place, check_project_name
from khtn_tui.cli.record_flags import RecordFlags
from khtn_tui.views.elevation import elevation_lines

EXAMPLE = "khtn design site.toml --barrier south -o designed.toml --max-height 12"
EXIT_LIMITS_NOT_MET = 1

_ELEVATION_LINES, _ELEVATION_LINES_WITH_ADVICE = 18, 10
_PRICES = dict.fromkeys(("price", "footing_price", "tunnel_price", "pavement_price"), "PRICE")
_DECIBELS = dict.fromkeys(("margin", "max_gain", "tunnel_reduction"), "DB")
_FLAGS = RecordFlags(DesignOptions, metavars=_PRICES | _DECIBELS, joined={"price": "; "})
_SHORTER_ADVICE = Phrase(
    "The wall is saved; this is for the advice, which --no-advice leaves out.",
    "방음벽은 저장했고 대안을 검토하는 중입니다. --no-advice로 생략할 수 있습니다.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_output(parser, say("the new project", "새 프로젝트"), (check_project_name, check_place), required=True)
    _FLAGS.add_to(parser)
    accept = say(
        "where no wall is enough, write this option instead: {keys}",
        "방음벽으로 부족하면 대신 저장할 대안: {keys}",
        keys=", ".join(OPTIONS),
    )
    parser.add_argument("--accept", choices=OPTIONS, default=WALL, metavar="OPTION", help=accept)
    parser.add_argument("--full", action="store_true", help=say("print the long tables too", "긴 표도 모두 출력합니다"))
    options.add_method(parser)
    options.add_format(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    project, chosen = projects.chosen(arguments), _FLAGS.read(arguments)
    with _FLAGS.naming(arguments.project), progress_line(SHORTER_DESIGN) as progress:
        designed = design(project, chosen, arguments.jobs, progress)
    if arguments.accept == WALL:  # now, so that stopping the advice loses nothing
        projects.store(designed.after.project, arguments.output)
    advice, accepted = _advice(designed, arguments), WALL
    if advice and (option := advice.option(arguments.accept)) and option.design:
        designed, accepted = option.design, option.key
    if arguments.accept != WALL:
        projects.store(designed.after.project, arguments.output)
    if accepted != arguments.accept:
        why = Phrase("cannot be offered", "제시할 수 없어") if advice else Phrase("is not needed", "필요하지 않아")
        told = Phrase(
            "warning: --accept: {name} {why}, so the wall alone is written",
            "경고: --accept: {name} 대안은 {why} 방음벽만 저장했습니다",
            name=OPTION_NAMES[arguments.accept],
            why=why,
        )
        tell(str(told))
    _deliver(DesignTables(designed), AdviceTables(advice) if advice else None, accepted, arguments)
    return EXIT_LIMITS_NOT_MET if len(designed.unserved) else 0


def _advice(designed: Design, arguments: argparse.Namespace) -> Advice | None:
    only = "" if arguments.accept == WALL else arguments.accept
    if not len(designed.unserved) or not (only or (designed.options.advice and arguments.format != "csv")):
        return None
    with _FLAGS.naming(arguments.project), progress_line(SHORTER_DESIGN if only else _SHORTER_ADVICE) as progress:
        return in_full(advise(designed, arguments.jobs, progress, only), only, arguments.jobs, progress)


def _deliver(tables: DesignTables, advised: AdviceTables | None, accepted: str, arguments: argparse.Namespace) -> None:
    """On a page the conclusion comes last, where it stays on the screen."""
    answer = replace(tables.answer(brief=not arguments.full and arguments.format != "json"), flat=tables.flat())
    answer = advised.added_to(answer, accepted) if advised else answer
    notes, findings, ending = answer.notes, list(answer.findings), [wrote(arguments.output)]
    if advised and (option := advised.advice.option(accepted)):
        answer = replace(answer, tables=[*answer.tables, *[advised.windows(option)] * arguments.full])
        if accepted == WALL:
            hint = say("--accept OPTION writes one in place of the wall.", "--accept 대안이름으로 채택해 저장합니다.")
            ending = [*advised.findings(), advised.verdict(), hint, *ending]
        else:
            ending = [*advised.findings(), *findings, *ending]
            findings = []

    def drawings(width: int) -> Iterator[Table | str]:
        lines = _ELEVATION_LINES_WITH_ADVICE if advised and not arguments.full else _ELEVATION_LINES
        for wall in tables.design.elevations if tables.runs else ():
            yield "\n".join(elevation_lines(wall, width, lines))
        yield paragraphs(notes, width)
        if advised:
            yield from (paragraphs(findings, width), advised.table())

    if arguments.format != "json":
        answer = replace(answer, findings=[], notes=ending if advised else [*findings, *ending])
    deliver_answer(answer, arguments, drawings)
