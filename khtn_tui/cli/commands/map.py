"""`khtn map`: levels on a grid, in plan or in a vertical section; or on the facades."""

import argparse
import os
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.arrays import Indices
from engine.errors import InputError, Problem, in_file, refuse
from engine.exchange.maps.picture_options import COLOURINGS, PictureOptions
from engine.exchange.maps.writing import SUFFIXES, check_output, check_writable, is_picture, write_map
from engine.exchange.pictures.figures import require_pictures
from engine.language import Phrase, period_name, say
from engine.model.coordinates import COORDINATE
from engine.prediction.forecast import SHORTER_MAP
from engine.studies.maps.grid import grid_for
from engine.studies.maps.journal import journal_at
from engine.studies.maps.mapping import MapJob, NoiseMap, Runner, calculate_map, on_cores
from engine.studies.maps.options import MapOptions
from engine.words import wrote
from khtn_tui.cli import options, projects
from khtn_tui.cli.output import deliver, progress_line, tell, warn
from khtn_tui.cli.overwriting import InputPath
from khtn_tui.cli.record_flags import RecordFlags
from khtn_tui.cli.subjects import add_before, calculated_subject, meaning_line

EXAMPLE = "khtn map site.toml --spacing 5 --period night -o night.tif -o night.png"

JOURNAL_ENDING = ".khtn-tiles"

AREA_FLAGS = RecordFlags(
    MapOptions,
    only=("spacing", "height", "within", "area", "around", "margin"),
    metavars={"area": "W,S,E,N", "around": "NAME|receivers"},
    joined={"around": ","},
)
_LOOKS = RecordFlags(PictureOptions)
_OF_A_GRID = (*AREA_FLAGS.only, *_LOOKS.attributes, "section", "minus", "scheduler")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    formats = say("{list}; may be given several times", "{list}. 여러 번 지정할 수 있습니다", list=" ".join(SUFFIXES))
    options.add_output(parser, formats, checks=(), required=True, action="append")
    AREA_FLAGS.add_to(parser)
    section = say("a vertical map between two points", "두 점 사이의 수직 단면 지도")
    ends = ("X1", "Y1", "X2", "Y2")
    parser.add_argument("--section", type=options.number(COORDINATE), nargs=4, metavar=ends, help=section)
    minus = say("map PROJECT's level less this project's", "PROJECT의 소음도에서 이 프로젝트의 소음도를 뺀 지도")
    parser.add_argument("--minus", type=InputPath, metavar="OTHER", help=minus)
    _LOOKS.add_to(parser)
    facades = say(
        "draw each block's facades floor by floor instead, before and after, coloured by excess or level",
        "격자 대신 건물별·층별 입면 소음지도를 대책 전후로 그립니다. excess는 초과량, level은 소음도로 채색",
    )
    parser.add_argument("--facades", choices=COLOURINGS, help=facades)
    building = say(
        "with --facades: a name or a pattern; may be repeated", "--facades의 대상 건물. 이름이나 패턴, 여러 번 가능"
    )
    parser.add_argument("--building", metavar="NAME", action="append", default=[], help=building)
    add_before(parser)
    options.add_period(parser)
    options.add_method(parser)
    options.add_jobs(parser)
    scheduler = say("calculate on this Dask scheduler's workers", "이 Dask 스케줄러의 워커에서 계산")
    parser.add_argument("--scheduler", metavar="ADDRESS", help=scheduler)


def run(arguments: argparse.Namespace) -> int:
    if arguments.facades:
        return _draw_facades(arguments)
    for key in ("building", "before"):
        if getattr(arguments, key):
            raise refuse(Phrase("goes only with --facades", "--facades와 함께만 씁니다"), f"--{key}")
    job, looks = _job(arguments), _LOOKS.read(arguments)
    (period,) = job.periods
    for output in arguments.output:
        check_output(job, output)
    with in_file(arguments.project):
        warn(AREA_FLAGS.named(job.warnings()))
    journal_path = Path(arguments.output[0] + JOURNAL_ENDING)
    try:
        with _runner(arguments) as runner, journal_at(journal_path, job.fingerprint()) as journal:
            if journal.was_outdated:
                tell(
                    say("The project or the options changed: starting afresh", "입력이 바뀌어 처음부터 다시 계산합니다")
                )
            with progress_line(SHORTER_MAP) as progress:
                noise_map = calculate_map(job, runner, progress, journal, _tell_resumed)
            verdicts = _verdicts(job, arguments) if any(map(is_picture, arguments.output)) else None
            for output in arguments.output:
                warn(write_map(noise_map, period, output, looks, verdicts))
    except (KeyboardInterrupt, InputError):
        if os.path.lexists(journal_path):
            tell(
                say(
                    "Finished tiles are kept: the same command resumes",
                    "끝난 타일은 보관했습니다. 같은 명령으로 이어집니다",
                )
            )
        raise
    deliver(_summary(noise_map, period), noise_map.accuracy())
    return 0


def _verdicts(job: MapJob, arguments: argparse.Namespace) -> Indices:
    from engine.exchange.maps.picture import verdicts_in_view

    with projects.working_on(arguments.project) as progress:
        return verdicts_in_view(job, job.periods[0], arguments.jobs, progress)


def _draw_facades(arguments: argparse.Namespace) -> int:
    from engine.exchange.report.cautions import report_warnings
    from engine.exchange.report.facade_maps import at_buildings, write_facade_maps

    for key in _OF_A_GRID:
        if getattr(arguments, key) is not None:
            raise refuse(Phrase("does not go with --facades", "--facades와 함께 쓸 수 없습니다"), f"--{key}")
    for output in arguments.output:
        if not is_picture(output):
            raise refuse(Phrase("a picture ends in .png or .svg", "그림 파일은 .png 또는 .svg여야 합니다"), file=output)
        check_writable(output)
    require_pictures()
    with in_file(arguments.project):
        project = at_buildings(projects.chosen(arguments), arguments.building, "--building")
    subject = calculated_subject(arguments, project, projects.chosen_periods(arguments, project.periods))
    subject, left_out = replace(subject, facade_colours=arguments.facades), list[Problem]()
    for output in arguments.output:
        left_out = write_facade_maps(subject, output)
    warn([*report_warnings(subject), *left_out])
    deliver(*map(wrote, arguments.output), meaning_line(subject))
    return 0


def _job(arguments: argparse.Namespace) -> MapJob:
    project = projects.chosen(arguments)
    minus = None if arguments.minus is None else projects.chosen(arguments, arguments.minus)
    periods = projects.chosen_periods(arguments, project.periods)[:1]
    section = {"section": [arguments.section[:2], arguments.section[2:]]} if arguments.section else {}
    chosen = AREA_FLAGS.read(arguments, **section)
    with AREA_FLAGS.naming(arguments.project):
        return MapJob(project, grid_for(project, chosen), periods, minus)


def _runner(arguments: argparse.Namespace) -> AbstractContextManager[Runner]:
    if arguments.scheduler is None:
        return nullcontext(on_cores(arguments.jobs))
    from engine.studies.maps.cluster import on_cluster

    return on_cluster(arguments.scheduler)


def _tell_resumed(done: int, total: int) -> None:
    tell(
        say(
            "Resuming: {done} of {total} tiles are done",
            "이어서 계산합니다: 타일 {total}개 중 {done}개 완료",
            done=done,
            total=total,
        )
    )


def _summary(noise_map: NoiseMap, period: str) -> str:
    levels, (rows, columns) = noise_map.levels(period), noise_map.grid.shape
    size = say(
        "{what}: {columns} x {rows} points",
        "{what}: {columns} x {rows}점",
        what=noise_map.caption(period_name(period)),
        columns=columns,
        rows=rows,
    )
    if np.isnan(levels).all():
        return say("{size}, none with a level", "{size}, 소음도가 있는 점이 없습니다", size=size)
    low, high = np.nanmin(levels), np.nanmax(levels)
    return say(
        "{size}, {low:z.1f} to {high:z.1f} {unit}",
        "{size}, {low:z.1f} ~ {high:z.1f} {unit}",
        size=size,
        low=low,
        high=high,
        unit=noise_map.unit,
    )
