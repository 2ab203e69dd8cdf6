"""`khtn calc tyre`: tyre noise, the vehicle powers measured in a tunnel, and Leq from L50."""

import argparse

from engine.exchange.sheets.tyre import tyre_sheet
from engine.language import say
from engine.model.fields import Choice, Number
from engine.studies.tyre import TyreInput, tyre_noise
from khtn_tui.cli import options
from khtn_tui.cli.calculators import sheets

EXAMPLE = "khtn calc tyre --speed 100 --pavement concrete --l50 80"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    saved = say("an input in TOML, which the flags override", "입력 파일 (TOML). 플래그가 우선합니다")
    parser.add_argument("file", nargs="?", metavar="FILE", help=saved)
    for key, attribute in TyreInput.attributes().items():
        field = attribute.field
        usual = say(" (default: {value})", " (기본값: {value})", value=field.write(attribute.default))
        told = f"{field.label}{usual if attribute.default else ''}. {field.help or ''}"
        if isinstance(field, Number):
            parser.add_argument(f"--{key}", type=options.number(field), metavar=field.unit.upper(), help=told)
        elif isinstance(field, Choice):
            parser.add_argument(f"--{key}", choices=field.options, help=told)
        else:
            parser.add_argument(f"--{key}", action="store_true", default=None, help=told)
    sheets.add_delivery(parser)


def run(arguments: argparse.Namespace) -> int:
    saved = sheets.read_input(TyreInput, arguments.file, arguments).to_table() if arguments.file else {}
    flags = {key: value for key in TyreInput.attributes() if (value := getattr(arguments, key)) is not None}
    sheets.deliver_sheet(tyre_sheet(tyre_noise(TyreInput.from_table(saved | flags))), arguments)
    return 0
