"""What the building calculators share: a TOML file in, and a sheet out."""

import argparse
from collections.abc import Iterable
from typing import TypeVar

from engine.errors import in_file
from engine.exchange.sheets.sheet import Sheet, Table
from engine.language import printable, say
from engine.model.records import Record
from engine.model.toml_text import read_toml
from engine.text_tables import aligned_table, delimited_table
from khtn_tui.cli import options
from khtn_tui.cli.layout import page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver
from khtn_tui.cli.overwriting import spare_inputs

Input = TypeVar("Input", bound=Record)


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=say("the input, in TOML", "입력 파일 (TOML)"))


def add_delivery(parser: argparse.ArgumentParser) -> None:
    options.add_format(parser)
    options.add_output(parser)


def read_input(record: type[Input], path: str, arguments: argparse.Namespace) -> Input:
    spare_inputs(arguments.output, path)
    with in_file(path):
        return record.from_table(read_toml(path))


def deliver_sheet(sheet: Sheet, arguments: argparse.Namespace, more_tables: Iterable[Table] = ()) -> None:
    match options.chosen_format(arguments):
        case "json":
            deliver(as_json(sheet.document), arguments.output)
        case "csv":
            deliver(delimited_table(sheet.flat.headers, sheet.flat.rows), arguments.output, for_excel=True)
        case _:
            width = page_width(arguments.output)
            findings, notes = (paragraphs(map(printable, lines), width) for lines in (sheet.findings, sheet.notes))
            tables = [_titled(table, width) for table in (*sheet.tables, *more_tables)]
            deliver("\n\n".join(filter(None, (findings, *tables, notes))), arguments.output)


def _titled(table: Table, width: int) -> str:
    return "\n".join(filter(None, (paragraphs([table.title], width), aligned_table(table.headers, table.rows))))
