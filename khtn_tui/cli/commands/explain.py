"""`khtn explain`: where a receiver's level comes from."""

import argparse
from collections.abc import Iterator, Sequence

from engine.decibels import BAND_LABELS
from engine.errors import in_file
from engine.exchange import explanation_tables as tables
from engine.exchange.explanation_document import explanation_document
from engine.language import printable, say
from engine.model.fields import Integer
from engine.studies.explain import Explanation
from engine.studies.explained_path import WAYS
from engine.text_tables import Rows
from khtn_tui.cli import options
from khtn_tui.cli.layout import fitted_tables, page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, warn
from khtn_tui.cli.overwriting import spare_inputs

EXAMPLE = "khtn explain site.toml 101-3F --period night --paths 5"

_MOST_OBJECTS = 8  # in each table; JSON has them all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument("receiver", metavar="RECEIVER", help=say("its name", "수음점 이름"))
    options.add_method(parser)
    options.add_period(parser)
    parser.add_argument(
        "--paths",
        type=options.number(Integer(low=0, high=1000)),
        default=3,
        metavar="N",
        help=say("paths to show term by term; default: 3", "감쇠항을 보여 줄 경로 수. 기본값: 3"),
    )
    options.add_format(parser, ("table", "json"))
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    project = options.chosen_project(arguments)
    period, *other_periods = options.chosen_periods(arguments, project)
    spare_inputs(arguments.output, arguments.project)
    with in_file(arguments.project):
        explanation = Explanation(project, arguments.receiver, period)
        warn(explanation.warnings)
    paths = explanation.strongest_paths(arguments.paths)
    if options.chosen_format(arguments) == "json":
        deliver(as_json(explanation_document(explanation, paths)), arguments.output)
    else:
        blocks = _page(explanation, paths, other_periods, page_width(arguments.output))
        deliver("\n\n".join(filter(None, blocks)), arguments.output)
    return 0


def _page(explanation: Explanation, paths: Sequence[int], other_periods: Sequence[str], width: int) -> Iterator[str]:
    yield paragraphs([tables.title(explanation), *tables.notes(explanation)], width)
    if explanation.path_count:
        for heading, lines in tables.breakdowns(explanation, _MOST_OBJECTS).items():
            rows = [tables.part_row(explanation, line) for line in lines]
            yield _fitted(tables.part_headers(explanation, heading), rows, width)
    for place, number in enumerate(paths, 1):
        path = explanation.path(number)
        heading = say(
            "Path {place} of {count:,}: {way}, {share:.1%} of the sound.",
            "경로 {place}/{count:,}: {way}, 기여율 {share:.1%}.",
            place=place,
            count=explanation.path_count,
            way=str(WAYS[path.way]).lower(),
            share=explanation.share(explanation.paths_part([number]).energy),
        )
        sentences = paragraphs([heading, *tables.path_sentences(path)], width)
        yield f"{sentences}\n{_fitted(*tables.term_table(path), width)}"
    if other_periods:
        names = printable(", ".join(other_periods))
        yield paragraphs(
            [say("--period explains another: {n}.", "다른 시간대({n})는 --period로 봅니다.", n=names)], width
        )


def _fitted(headers: Sequence[str], rows: Rows, width: int) -> str:
    groups = ["name", *("bands" if header in BAND_LABELS else "level" for header in headers[1:])]
    return fitted_tables(headers, rows, groups, width)
