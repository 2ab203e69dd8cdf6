"""`khtn calc partition`: the insulation between two rooms, with its paths ranked."""

import argparse

from engine.building.partition import insulation_of
from engine.building.partition_input import Partition
from engine.exchange.sheets.partition import partition_sheet
from khtn_tui.cli.calculators import sheets

EXAMPLE = "khtn calc partition projects/calculators/partition.toml --format json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sheets.add_file(parser)
    sheets.add_delivery(parser)


def run(arguments: argparse.Namespace) -> int:
    partition = sheets.read_input(Partition, arguments.file, arguments)
    sheets.deliver_sheet(partition_sheet(partition, insulation_of(partition)), arguments)
    return 0
