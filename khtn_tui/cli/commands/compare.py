"""`khtn compare`: two projects receiver by receiver, or the methods on one."""

import argparse
from dataclasses import replace

from engine.errors import refuse
from engine.exchange.answers.comparison import ComparisonTable
from engine.exchange.answers.methods import MethodTables
from engine.exchange.answers.pavements import PavementTables
from engine.language import Phrase, say
from engine.model.project import Project
from engine.model.settings import METHOD_NAMES
from engine.model.sources import PAVEMENTS
from engine.studies.comparison.differences import input_differences
from engine.studies.comparison.methods import compare_methods
from engine.studies.comparison.pavements import compare_pavements
from engine.studies.comparison.projects import Comparison
from engine.studies.comparison.receiver_rows import AXES
from khtn_tui.cli import options, projects
from khtn_tui.cli.method_chart import method_chart
from khtn_tui.cli.output import deliver_answer
from khtn_tui.cli.overwriting import InputPath

EXAMPLE = "khtn compare before.toml after.toml"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    other = say("a second project; without it, the methods are compared", "비교할 프로젝트. 없으면 예측식을 비교합니다")
    parser.add_argument("other", nargs="?", type=InputPath, metavar="OTHER", help=other)
    options.add_method(parser)
    options.add_period(parser, several=True)
    options.add_delivery(parser)
    options.add_jobs(parser)
    group = parser.add_argument_group(say("without OTHER", "OTHER가 없을 때"))
    chart = say("what the chart runs against; default: what has most receivers", "차트의 축. 기본값: 수음점이 많은 쪽")
    group.add_argument("--chart", choices=AXES, help=chart)
    gain = say(
        "instead of the methods, what a pavement gains: {names} or all",
        "예측식 대신 포장 변경의 저감량: {names} 또는 all",
        names=", ".join(PAVEMENTS),
    )
    group.add_argument("--pavement", choices=[*PAVEMENTS, "all"], metavar="NAME", action="append", help=gain)
    roads = say("a road to pave, once for each; default: all", "포장을 바꿀 도로 (여러 번 지정 가능). 기본값: 전부")
    group.add_argument("--road", metavar="NAME", action="append", help=roads)


def run(arguments: argparse.Namespace) -> int:
    _check_flags(arguments)
    project = projects.chosen(arguments)
    if arguments.other is not None:
        _compare_projects(project, projects.chosen(arguments, arguments.other), arguments)
    elif arguments.pavement:
        _compare_pavements(project, arguments)
    else:
        _compare_methods(project, arguments)
    return 0


def _check_flags(arguments: argparse.Namespace) -> None:
    for key in ("pavement", "chart", "road"):
        if getattr(arguments, key) and arguments.other is not None:
            raise refuse(Phrase("is for one project only", "프로젝트가 하나일 때만 씁니다"), f"--{key}")
    if arguments.road and not arguments.pavement:
        raise refuse(Phrase("needs --pavement", "--pavement와 함께 써야 합니다"), "--road")
    if arguments.chart and arguments.pavement:
        raise refuse(Phrase("does not go with --pavement", "--pavement와 함께 쓸 수 없습니다"), "--chart")


def _compare_projects(first: Project, second: Project, arguments: argparse.Namespace) -> None:
    periods = projects.chosen_periods(arguments, list(dict.fromkeys(first.periods + second.periods)))
    files = (arguments.project, arguments.other)
    a = projects.calculated(first, arguments.project, arguments.jobs, [second])
    b = projects.calculated(second, arguments.other, arguments.jobs, [first])
    sides = list(zip("AB", files, (a, b), strict=True))
    headings = [f"{label}: {file} ({METHOD_NAMES[case.result.method]}, dBA)" for label, file, case in sides]
    warnings = [replace(warning, file=file) for _, file, case in sides for warning in case.result.warnings]
    table = ComparisonTable(Comparison(a, b, periods))
    deliver_answer(table.answer([*headings, *input_differences(first, second)], warnings), arguments)


def _compare_pavements(project: Project, arguments: argparse.Namespace) -> None:
    periods = projects.chosen_periods(arguments, project.periods)
    pavements = list(PAVEMENTS if "all" in arguments.pavement else dict.fromkeys(arguments.pavement))
    with projects.working_on(arguments.project) as progress:
        study = compare_pavements(project, pavements, arguments.road or [], arguments.jobs, progress)
    deliver_answer(PavementTables(study, periods).answer(), arguments)


def _compare_methods(project: Project, arguments: argparse.Namespace) -> None:
    periods = projects.chosen_periods(arguments, project.periods)
    with projects.working_on(arguments.project) as progress:
        tables = MethodTables(compare_methods(project, arguments.jobs, progress), periods)
    charted = periods if project.receivers else ()
    deliver_answer(
        tables.answer(), arguments, lambda width: (method_chart(tables, p, arguments.chart, width) for p in charted)
    )
