"""`khtn explain`: where a receiver's level comes from."""

import argparse
from dataclasses import replace

from engine.errors import in_file
from engine.exchange.answers.explanation import explanation_answer
from engine.language import say
from engine.model.fields import Integer
from engine.studies.explain import Explanation
from khtn_tui.cli import options, projects
from khtn_tui.cli.output import deliver_answer

EXAMPLE = "khtn explain site.toml 101-3F --period night --paths 5"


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
    options.add_delivery(parser, ("table", "json"))


def run(arguments: argparse.Namespace) -> int:
    project = projects.chosen(arguments)
    period, *other_periods = projects.chosen_periods(arguments, project.periods)
    with in_file(arguments.project):
        answer = explanation_answer(Explanation(project, arguments.receiver, period), arguments.paths)
    if other_periods:
        hint = say(
            "--period explains another: {n}.", "다른 시간대({n})는 --period로 봅니다.", n=", ".join(other_periods)
        )
        answer = replace(answer, notes=[*answer.notes, hint])
    deliver_answer(answer, arguments)
    return 0
