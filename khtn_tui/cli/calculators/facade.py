"""`khtn calc facade`: a facade's insulation, the level behind it and the window that it needs."""

import argparse

from engine.errors import in_file, refuse
from engine.exchange.sheets.facade import facade_sheet
from engine.language import Phrase, say
from engine.model.fields import Integer
from engine.model.storage import backup_notice, load, save
from engine.studies.facade_check import FacadeInput, check_facade
from engine.studies.room_assignment import RoomAssignment, bare_room, with_rooms
from khtn_tui.cli import options
from khtn_tui.cli.calculators import sheets
from khtn_tui.cli.output import tell

EXAMPLE = "khtn calc facade projects/calculators/facade.toml"

_CHOICE_FLAGS = ("receivers", "building", "from_floor")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sheets.add_file(parser)
    sheets.add_delivery(parser)
    group = parser.add_argument_group(say("to give receivers this room", "이 실을 수음점에 적용하기"))
    group.add_argument("--apply-to", metavar="PROJECT", help=say("the result goes to -o", "결과는 -o에 저장합니다"))
    group.add_argument("--receivers", metavar="PATTERN", help=say("such as '101-*'", "예: '101-*'"))
    group.add_argument("--building", metavar="NAME", help=say("those of one building", "이 건물의 수음점만"))
    floor = options.number(Integer(low=-10, high=200))
    group.add_argument("--from-floor", type=floor, metavar="N", help=say("and up", "이 층 이상만"))


def run(arguments: argparse.Namespace) -> int:
    given = sheets.read_input(FacadeInput, arguments.file, arguments)
    choice = {key: value for key in _CHOICE_FLAGS if (value := getattr(arguments, key)) is not None}
    if arguments.apply_to:
        _apply(RoomAssignment.from_table(bare_room(given).to_table() | choice), arguments.apply_to, arguments.output)
    elif choice:
        raise refuse(Phrase("is required to choose receivers", "수음점을 고르려면 필요합니다"), "--apply-to")
    else:
        sheets.deliver_sheet(facade_sheet(given, check_facade(given)), arguments)
    return 0


def _apply(assignment: RoomAssignment, path: str, output: str | None) -> None:
    if output is None:
        raise refuse(Phrase("is required with --apply-to", "--apply-to에는 필요합니다"), "-o")
    with in_file(path):
        project = with_rooms(load(path), assignment)
    if backup := save(project, output):
        tell(str(backup_notice(backup)))
    count = sum(map(assignment.chooses, project.receivers))
    tell(say("Receivers given the room: {count:,}", "실을 적용한 수음점: {count:,}개", count=count))
