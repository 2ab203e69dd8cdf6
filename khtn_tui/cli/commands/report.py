"""`khtn report`: the assessment as DOCX, HTML, XLSX or Markdown."""

import argparse
from dataclasses import replace

from engine.exchange.maps.picture_options import COLOURINGS
from engine.exchange.report.cautions import report_warnings
from engine.exchange.report.noise_maps import plan_grid, with_maps
from engine.exchange.report.subject import check_receivers, check_size
from engine.exchange.report.writing import check_target, write_report
from engine.language import say
from engine.prediction.forecast import SHORTER_MAP
from engine.studies.assessment.result_notes import verdict_summary
from engine.studies.assessment.second_opinion import second_opinion
from engine.studies.maps.mapping import on_cores
from engine.words import wrote
from khtn_tui.cli import options, projects
from khtn_tui.cli.commands.map import AREA_FLAGS
from khtn_tui.cli.output import deliver, progress_line, warn
from khtn_tui.cli.subjects import add_before, calculated_subject, meaning_line

EXAMPLE = "khtn --lang ko report site.toml --map -o report.docx  # or .html, .xlsx, .md"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_output(parser, required=True)
    add_before(parser)
    receiver = say(
        "draw this receiver's section and bands; may be repeated; default: the worst four places",
        "단면도와 주파수 그래프를 그릴 수음점. 여러 번 쓸 수 있습니다. 기본값: 가장 불리한 네 곳",
    )
    parser.add_argument("--receiver", metavar="NAME", action="append", default=[], help=receiver)
    maps = say(
        "add noise maps round the receivers: before, after, their difference and a section. The next six imply it",
        "수음점 주변의 대책 전후 소음지도, 그 차이, 단면 소음지도를 싣습니다. 아래 여섯 옵션을 써도 같습니다",
    )
    parser.add_argument("--map", action="store_true", help=maps)
    AREA_FLAGS.add_to(parser)
    facades = say("what colours the facade maps; default: excess", "입면 소음지도의 채색 기준. 기본값: excess(초과량)")
    parser.add_argument("--facades", choices=[*COLOURINGS, "none"], default="excess", help=facades)
    unchecked = say(
        "leave out the check of each verdict by CNOSSOS-EU, which can take several times as long as the levels",
        "CNOSSOS-EU 교차 검토를 뺍니다. 교차 검토는 소음도 계산의 몇 배가 걸릴 수 있습니다",
    )
    parser.add_argument("--no-second-opinion", action="store_true", help=unchecked)
    options.add_method(parser)
    options.add_period(parser, several=True)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    project = projects.chosen(arguments)
    periods = projects.chosen_periods(arguments, project.periods)
    check_size(project, periods)
    check_receivers(project, arguments.receiver, "--receiver")
    check_target(arguments.output)
    area = AREA_FLAGS.read(arguments) if arguments.map or AREA_FLAGS.given(arguments) else None
    if area:
        with AREA_FLAGS.naming(arguments.project):
            plan_grid(project, area)
    subject = calculated_subject(arguments, project, periods)
    subject = replace(subject, named_receivers=arguments.receiver, facade_colours=arguments.facades)
    warn(report_warnings(subject))
    if not arguments.no_second_opinion:
        with projects.working_on(arguments.project) as progress:
            subject = replace(subject, opinion=second_opinion(project, arguments.jobs, progress))
    if area:
        with progress_line(SHORTER_MAP) as progress:
            subject = with_maps(subject, area, on_cores(arguments.jobs), progress)
    with progress_line() as progress:
        write_report(subject, arguments.output, progress)
    summary = [*verdict_summary(subject.assessment, periods), *subject.doubtful.findings()]
    deliver(wrote(arguments.output), meaning_line(subject), *summary)
    return 0
