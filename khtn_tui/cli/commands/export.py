"""`khtn export`: geometry and levels for GIS, CAD or Excel."""

import argparse

from engine.exchange.exporting.exporter import FORMATS, export_project, format_of, has_levels
from engine.language import say
from engine.model.project import OBJECT_FIELDS
from khtn_tui.cli import options, projects
from khtn_tui.cli.output import deliver, warn
from khtn_tui.cli.overwriting import check_place

EXAMPLE = "khtn export site.toml -o site.gpkg"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    suffixes = say("its suffix sets the format: {known}", "확장자가 형식을 정합니다: {known}", known=" ".join(FORMATS))
    options.add_output(parser, suffixes, (format_of, check_place), required=True)
    kinds = say("write only one of: {kinds}", "한 종류만 내보냅니다: {kinds}", kinds=", ".join(OBJECT_FIELDS))
    parser.add_argument("--as", dest="kind", choices=OBJECT_FIELDS, metavar="KIND", help=kinds)
    parser.add_argument("--no-levels", action="store_true", help=say("do not calculate", "계산하지 않습니다"))
    options.add_method(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    project = projects.chosen(arguments)
    result = None
    if has_levels(project, arguments.kind) and not arguments.no_levels:
        result = projects.calculated(project, arguments.project, arguments.jobs).result
        warn(result.warnings)
    exported = export_project(project, arguments.output, result, arguments.kind)
    warn(exported.warnings)
    deliver(str(exported.summary))
    return 0
