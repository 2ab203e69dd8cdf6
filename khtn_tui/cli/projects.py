"""Loading, calculating and saving the projects that a command names."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from engine.errors import in_file, refuse
from engine.language import Phrase, printable
from engine.model.fields import unknown
from engine.model.project import Project
from engine.model.records import Record
from engine.model.storage import backup_notice, load, save
from engine.model.toml_text import read_toml
from engine.prediction.predict import predict
from engine.prediction.result import Progress
from engine.studies.comparison.projects import Case
from khtn_tui.cli.output import progress_line, tell

R = TypeVar("R", bound=Record)

NOT_SAVED = Phrase("nothing was saved (--dry-run)", "저장하지 않았습니다 (--dry-run)")


def chosen(arguments: argparse.Namespace, path: str | None = None) -> Project:
    """PROJECT, or else that at `path`, with --method and --precision applied."""
    project = load(arguments.project if path is None else path)
    settings = {key: value for key in ("method", "precision") if (value := getattr(arguments, key))}
    return replace(project, calculation=replace(project.calculation, **settings))


def loaded_or_new(path: str) -> Project:
    return load(path) if Path(path).exists() else Project()


def read_input(record: type[R], path: str) -> R:
    with in_file(path):
        return record.from_table(read_toml(path))


def chosen_periods(arguments: argparse.Namespace, periods: Sequence[str]) -> tuple[str, ...]:
    given = [arguments.period] if isinstance(arguments.period, str) else arguments.period or periods
    for period in given:
        if period not in periods:
            raise refuse(unknown(period, periods), f"--period {period}")
    return tuple(dict.fromkeys(given))


@contextmanager
def working_on(path: str) -> Iterator[Progress]:
    """Shows the progress, and names the file in every error."""
    with in_file(path), progress_line() as progress:
        yield progress


def calculated(project: Project, path: str, jobs: int | None, beside: Sequence[Project] = ()) -> Case:
    with working_on(path) as progress:
        return Case(project, predict(project, jobs=jobs, progress=progress, beside=beside))


def store(project: Project, path: str) -> None:
    if backup := save(project, path):
        tell(printable(str(backup_notice(backup))))
