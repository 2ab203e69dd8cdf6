"""A project with its state before mitigation, for the commands that show both."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from engine.exchange.report.subject import Subject
from engine.language import say
from engine.model.project import Project
from engine.studies.comparison.before import WITHOUT_BARRIERS, Before, other_file, without_measures
from khtn_tui.cli import projects
from khtn_tui.cli.overwriting import InputPath


def add_before(parser: argparse.ArgumentParser) -> None:
    before = say(
        "the project before mitigation; default: this one without its barriers, noise tunnels and quiet stretches",
        "대책 전 프로젝트. 기본값: 이 프로젝트에서 방음벽, 방음터널, 저소음 포장 구간을 뺀 상태",
    )
    parser.add_argument("--before", type=InputPath, metavar="OTHER", help=before)


def calculated_subject(arguments: argparse.Namespace, project: Project, periods: Sequence[str]) -> Subject:
    if arguments.before is None:
        earlier, meaning = without_measures(project) or (None, WITHOUT_BARRIERS)
    else:
        earlier, meaning = projects.chosen(arguments, arguments.before), other_file(arguments.before)
    after = projects.calculated(project, arguments.project, arguments.jobs)
    path = arguments.before or arguments.project
    before = Before(projects.calculated(earlier, path, arguments.jobs, [project]), meaning) if earlier else None
    return Subject(after, before, Path(arguments.project).name, periods)


def meaning_line(subject: Subject) -> str:
    return say("Before: {meaning}", "대책 전: {meaning}", meaning=subject.before.meaning) if subject.before else ""
