"""`khtn calc facade`: a facade's insulation, the level behind it and the window that it needs."""

import argparse

from engine.errors import in_file, refuse
from engine.exchange.answers.facade import facade_answer
from engine.language import Phrase, say
from engine.model.storage import load
from engine.studies.assessment.room_assignment import RoomAssignment, bare_room, with_rooms
from engine.studies.calculators.facade import FacadeInput, check_facade
from engine.words import wrote
from khtn_tui.cli import options, projects
from khtn_tui.cli.output import deliver, deliver_answer
from khtn_tui.cli.overwriting import InputPath, check_project_name
from khtn_tui.cli.record_flags import RecordFlags

EXAMPLE = "khtn calc facade projects/calculators/facade.toml"

_FLAGS = RecordFlags(
    RoomAssignment, only=("receivers", "building", "from_floor", "to_floor"), metavars={"receivers": "PATTERN"}
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_delivery(parser)
    told = say(
        "give this room to the receivers that the next flags choose; the new project goes to -o",
        "다음 옵션으로 고른 수음점에 이 실을 적용합니다. 새 프로젝트는 -o에 저장합니다",
    )
    parser.add_argument("--apply-to", type=InputPath, metavar="PROJECT", help=told)
    _FLAGS.add_to(parser)


def run(arguments: argparse.Namespace) -> int:
    given = projects.read_input(FacadeInput, arguments.file)
    if arguments.apply_to:
        _apply(_FLAGS.read(arguments, **bare_room(given).to_table()), arguments.apply_to, arguments.output)
    elif _FLAGS.given(arguments):
        raise refuse(Phrase("is required to choose receivers", "수음점을 고르려면 필요합니다"), "--apply-to")
    else:
        deliver_answer(facade_answer(given, check_facade(given)), arguments)
    return 0


def _apply(assignment: RoomAssignment, path: str, output: str | None) -> None:
    if output is None:
        raise refuse(Phrase("is required with --apply-to", "--apply-to에는 필요합니다"), "-o")
    check_project_name(output)
    with in_file(path):
        project = with_rooms(load(path), assignment)
    projects.store(project, output)
    count = sum(map(assignment.chooses, project.receivers))
    deliver(say("Receivers given the room: {count:,}", "실을 적용한 수음점: {count:,}개", count=count), wrote(output))
