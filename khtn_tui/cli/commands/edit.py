"""`khtn edit`: change or delete the objects that `khtn list` would show."""

import argparse
from dataclasses import replace

from engine.errors import Problem, refuse
from engine.exchange.answers.listing import listing_answer
from engine.language import Phrase, say
from engine.model.project import OBJECT_FIELDS, Project
from engine.model.storage import load
from engine.studies.editing.finding import Found, Search
from engine.studies.editing.references import without
from engine.words import some_names, wrote
from khtn_tui.cli import options, projects, searching
from khtn_tui.cli.layout import page, page_width
from khtn_tui.cli.output import deliver, warn
from khtn_tui.cli.overwriting import check_place, check_project_name
from khtn_tui.entry.assignments import Assignments

EXAMPLE = "khtn edit site.toml roads '퇴계로*' --set flow.day=2400 --set flow.night=700 --set heavy=12 --set speed=60"

_MOST_ROWS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    searching.add_search(parser)
    told = say(
        "such as lanes=4, limit=roadside-ga or traffic.day.light.flow=900; FIELD= clears it. A road's traffic is also "
        "flow.PERIOD (two_way_flow.PERIOD for a pair of carriageways), heavy in percent, and speed. May be repeated",
        "예: lanes=4, limit=roadside-ga, traffic.day.light.flow=900. 항목= 은 값을 지웁니다. 교통량은 flow.시간대"
        "(상·하행 합계는 two_way_flow.시간대), heavy(%%), speed로도 입력합니다. 여러 번 쓸 수 있습니다",
    )
    change = parser.add_mutually_exclusive_group(required=True)
    change.add_argument("--set", metavar="FIELD=VALUE", action="append", help=told)
    change.add_argument("--delete", action="store_true", help=say("delete them", "삭제합니다"))
    elsewhere = say("a new project; default: change PROJECT", "새 프로젝트. 기본값: PROJECT를 수정")
    options.add_output(parser, elsewhere, (check_project_name, check_place))
    options.add_dry_run(parser)


def run(arguments: argparse.Namespace) -> int:
    search, project = searching.search_of(arguments), load(arguments.project)
    with searching.FLAGS.naming(arguments.project):
        _check_search(search, arguments.delete)
        found = Found(project, arguments.kind, search)
        if not found.places:
            raise refuse(Phrase("nothing fits, so nothing is changed", "조건에 맞는 것이 없습니다"), kind=found.kind)
        changed, warnings, account = _delete(found) if arguments.delete else _set(found, arguments.set)
    target = arguments.output or arguments.project
    saving = not arguments.dry_run and (changed != project or arguments.output)
    if saving:
        projects.store(changed, target)
    warn(warnings)
    print(account)
    if saving or arguments.dry_run:
        deliver(wrote(target) if saving else str(projects.NOT_SAVED))
    return 0


def _check_search(search: Search, deleting: bool) -> None:
    if search.near and search.within is None and search.first is None:
        raise refuse(Phrase("needs --within or --first", "--within이나 --first가 필요합니다"), "near")
    if deleting and replace(search, sort=()) == Search():
        raise refuse(Phrase("say which: '*' is all of them", "대상을 지정하세요. 전부는 '*'입니다"), "--delete")


def _delete(found: Found) -> tuple[Project, list[Problem], str]:
    names = [one.name for one in found.objects]
    account = say(
        "{label}: {n:,} deleted ({names})",
        "{label}: {n:,}개 삭제 ({names})",
        label=OBJECT_FIELDS[found.kind].label,
        n=len(names),
        names=some_names(names),
    )
    return *without(found.project, found.kind, names), account


def _set(found: Found, texts: list[str]) -> tuple[Project, list[Problem], str]:
    """The account shows the first few, with their new values."""
    kind, assignments = found.kind, Assignments(found.kind, texts)
    project = assignments.applied(found.project, found.places)
    objects = [project.objects(kind)[place] for place in found.places]
    count = sum(old != new for old, new in zip(found.objects, objects, strict=True))
    first_few = Found(project, kind, Search(names=tuple(one.name for one in objects[:_MOST_ROWS])))
    told = say(
        "{label}: {n:,} changed, of {all:,} chosen",
        "{label}: 선택한 {all:,}개 중 {n:,}개 수정",
        label=OBJECT_FIELDS[kind].label,
        n=count,
        all=len(objects),
    )
    answer = replace(listing_answer(first_few, assignments.paths), notes=[told])
    return project, list(assignments.warnings(objects)), page(answer, page_width(), lambda _: ())
