"""Loading and calculating the projects that a command names."""

import argparse

from engine.prediction.predict import predict

from engine.errors import in_file
from engine.model.project import Project
from engine.studies.comparison import Case
from khtn_tui.cli.options import chosen_project
from khtn_tui.cli.output import progress_line


def other_project(arguments: argparse.Namespace, path: str) -> Project:
    """A second project, with --method applied as to the first."""
    return chosen_project(argparse.Namespace(**vars(arguments) | {"project": path}))


def calculated(project: Project, path: str, jobs: int | None) -> Case:
    with in_file(path), progress_line() as progress:
        return Case(project, predict(project, jobs=jobs, progress=progress))
