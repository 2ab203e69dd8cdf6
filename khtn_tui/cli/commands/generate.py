"""`khtn generate`: the app's generators. The flags of each are the fields of its Record."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.language import Phrase, say
from engine.model.project import Project
from engine.model.storage import load
from engine.studies.generators.berm import Berm, berm
from engine.studies.generators.cross_section import CrossSection, cross_section
from engine.studies.generators.cut_road import CutRoad, cut_road
from engine.studies.generators.facade_receivers import FacadeReceivers, facade_receivers
from engine.studies.generators.floor_receivers import FloorReceivers, floor_receivers
from engine.studies.generators.generated import Generated
from engine.studies.generators.grid_receivers import GridReceivers, grid_receivers
from engine.studies.generators.join_roads import JoinRoads, join_roads
from engine.studies.generators.line_receivers import LineReceivers, line_receivers
from engine.studies.generators.noise_tunnel import NoiseTunnel, noise_tunnel
from engine.studies.generators.parallel_barrier import ParallelBarrier, parallel_barrier
from engine.studies.generators.quiet_pavement import QuietPavement, quiet_pavement
from engine.studies.generators.split_road import SplitRoad, split_road
from engine.words import wrote
from khtn_tui.cli import options, projects, searching
from khtn_tui.cli.output import add_warnings_flag, deliver, warn
from khtn_tui.cli.overwriting import check_place, check_project_name
from khtn_tui.cli.record_flags import RecordFlags

EXAMPLE = "khtn generate facade-receivers site.toml --building 101 --limit housing-outdoor"


@dataclass(frozen=True)
class Generator:
    summary: Phrase
    flags: RecordFlags[Any]
    generate: Callable[[Project, Any], Generated]
    example: str


_CHAINAGES = {"start": "CHAINAGE", "end": "CHAINAGE"}

GENERATORS = {
    "line-receivers": Generator(
        Phrase("receivers along a line", "직선 등간격 수음점"),
        RecordFlags(LineReceivers),
        line_receivers,
        "--start 0 30 --end 0 120 --spacing 30",
    ),
    "grid-receivers": Generator(
        Phrase("receivers on a grid", "격자 수음점"),
        RecordFlags(GridReceivers),
        grid_receivers,
        "--x 0 100 --y 20 60",
    ),
    "floor-receivers": Generator(
        Phrase("receivers floor by floor", "층별 수음점"),
        RecordFlags(FloorReceivers),
        floor_receivers,
        "--position 0 50 --top-floor 5 --limit day=65,night=55",
    ),
    "facade-receivers": Generator(
        Phrase("receivers along facades", "건물 외벽 수음점"),
        RecordFlags(FacadeReceivers, names={"buildings": "--building"}, metavars=searching.METAVARS),
        facade_receivers,
        "--building '10*' --limit housing-outdoor",
    ),
    "parallel-barrier": Generator(
        Phrase("a barrier parallel to a road", "도로와 나란한 방음벽"),
        RecordFlags(ParallelBarrier, metavars=_CHAINAGES),
        parallel_barrier,
        "--road main --start 0+100 --end 0+300 --height 5",
    ),
    "noise-tunnel": Generator(
        Phrase("a noise tunnel, full or half", "방음터널, 반방음터널"),
        RecordFlags(NoiseTunnel, metavars=_CHAINAGES),
        noise_tunnel,
        "--road main --start 0+100 --end 0+400 --reduction 25",
    ),
    "quiet-pavement": Generator(
        Phrase("a stretch of quiet pavement", "저소음 포장 구간"),
        RecordFlags(QuietPavement, metavars=_CHAINAGES),
        quiet_pavement,
        "--road main --start 0+100 --end 0+400 --gain 3",
    ),
    "berm": Generator(
        Phrase("an earth berm", "방음둑"),
        RecordFlags(Berm, metavars=_CHAINAGES),
        berm,
        "--road main --start 0+100 --end 0+400 --height 4",
    ),
    "split-road": Generator(
        Phrase("a road as its two directions", "도로를 방향별로 나누기"),
        RecordFlags(SplitRoad),
        split_road,
        "--road main --forward-share 60",
    ),
    "cut-road": Generator(
        Phrase("a road split in two at a chainage or a point", "도로를 측점이나 지점에서 둘로 나누기"),
        RecordFlags(CutRoad, metavars={"at": "CHAINAGE"}),
        cut_road,
        "--road main --at 0+350",
    ),
    "join-roads": Generator(
        Phrase("roads that continue each other, as one", "이어지는 도로를 하나로 잇기"),
        RecordFlags(JoinRoads, names={"roads": "--road"}),
        join_roads,
        "--road 'main-*' --name main",
    ),
    "cross-section": Generator(
        Phrase("a straight road with its slopes, barrier and receivers", "직선 도로와 비탈, 방음벽, 수음점"),
        RecordFlags(CrossSection, only=[key for key in CrossSection.attributes() if key != "afresh"]),
        cross_section,
        "--flow 5000 --heavy 20 --distance 25 50 --barrier 4",
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(metavar="KIND", required=True)
    for name, generator in GENERATORS.items():
        summary, example = (
            str(generator.summary),
            options.example(f"khtn generate {name} site.toml {generator.example}"),
        )
        kind = kinds.add_parser(name, help=summary, description=summary, epilog=example)
        options.add_project(kind, may_be_new=True)
        generator.flags.add_to(kind)
        options.add_output(
            kind,
            say("a new project; default: add to PROJECT", "새 프로젝트. 기본값: PROJECT에 추가"),
            (check_project_name, check_place),
        )
        options.add_dry_run(kind)
        add_warnings_flag(kind)
        kind.set_defaults(generator=generator)


def run(arguments: argparse.Namespace) -> int:
    generator: Generator = arguments.generator
    project = load(arguments.project) if arguments.output else projects.loaded_or_new(arguments.project)
    with generator.flags.naming(arguments.project):
        made = generator.generate(project, generator.flags.read(arguments))
    target = arguments.output or arguments.project
    if not arguments.dry_run:
        projects.store(made.project, target)
    warn(generator.flags.named(made.warnings))
    added = say("Added: {listing}", "추가: {listing}", listing=made.listing())
    deliver(added, str(projects.NOT_SAVED) if arguments.dry_run else wrote(target))
    return 0
