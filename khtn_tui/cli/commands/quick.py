"""`khtn quick`: levels beside an endless road, with no file. Its flags are the fields of `Quick`."""

import argparse
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.errors import InputError, Problem, refuse
from engine.exchange.quick_table import quick_results, quick_table
from engine.language import Phrase, say
from engine.model.containers import ListOf
from engine.model.fields import Choice, Number
from engine.model.project import Project
from engine.model.records import Attribute
from engine.model.settings import METHOD_NAMES
from engine.model.storage import backup_notice, load, save
from engine.studies.quick import SCENE_NAME, Quick, QuickAnswer, assumptions, quick
from engine.text_tables import delimited_table
from khtn_tui.cli import options
from khtn_tui.cli.layout import fitted_tables, page_width, paragraphs
from khtn_tui.cli.output import as_json, deliver, progress_line, tell, warn

EXAMPLE = "khtn quick --flow 5000 --heavy 20 --speed 100 --distance 25 50 100 --barrier 4"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for attribute in Quick.attributes().values():
        parser.add_argument(
            _flag(attribute.key), required=attribute.required, help=_help(attribute), **_kind(attribute)
        )
    options.add_format(parser)
    parser.add_argument(
        "--save", metavar="FILE", help=say("save the scene as a project", "모델을 프로젝트로 저장합니다")
    )


def run(arguments: argparse.Namespace) -> int:
    given = {key: value for key in Quick.attributes() if (value := getattr(arguments, key)) is not None}
    given |= {
        key: [number for word in value for number in word] for key, value in given.items() if isinstance(value, list)
    }
    try:
        chosen = Quick.from_table(given)
    except InputError as error:
        raise InputError(*_by_flag(error.problems)) from None
    with progress_line() as progress:
        answer = quick(chosen, progress)
    answer = replace(answer, result=replace(answer.result, warnings=_by_flag(answer.result.warnings)))
    if arguments.save is not None:
        _save(answer.project, arguments.save)
    warn(answer.result.warnings)
    match options.chosen_format(arguments):
        case "json":
            deliver(as_json(quick_results(answer).document()))
        case "csv":
            results = quick_results(answer)
            deliver(delimited_table(results.keys, results))
        case _:
            deliver(_page(answer, page_width()))
    return 0


def _page(answer: QuickAnswer, width: int) -> str:
    columns, rows = quick_table(answer)
    title = say(
        "{method}, Leq in dBA beside an endless road; metres from its centre line",
        "{method}, 무한 직선 도로의 등가소음도 dBA. 거리는 중심선 기준(m)",
        method=METHOD_NAMES[answer.result.method],
    )
    table = fitted_tables([str(column.title) for column in columns], rows, [column.group for column in columns], width)
    return f"{paragraphs([title, *assumptions(answer.options)], width)}\n\n{table}"


def _save(project: Project, path: str) -> None:
    older = None
    with suppress(InputError):  # no file, or no project
        older = load(path) if Path(path).is_file() else None
    if older and older.name != SCENE_NAME:
        raise refuse(
            Phrase("holds another project; choose a new file", "다른 프로젝트가 들어 있습니다. 새 파일을 지정하세요"),
            file=path,
        )
    if backup := save(project, path):
        tell(str(backup_notice(backup)))


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _by_flag(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    return tuple(replace(p, field=(_flag(p.field[0]),)) if p.field and not p.kind else p for p in problems)


def _help(attribute: Attribute) -> str:
    field, default = attribute.field, attribute.default
    text = f"{field.label}{f' ({field.unit})' if field.unit else ''}. {field.help or ''}".rstrip()
    if not attribute.required and default is not None:
        written = field.write(default)
        text += say(" Default: {value}", " 기본값: {value}", value=written[0] if isinstance(written, list) else written)
    return text.replace("%", "%%")


def _kind(attribute: Attribute) -> dict[str, Any]:
    field = attribute.field
    if isinstance(field, Choice):
        return {"choices": field.options}
    if isinstance(field, ListOf) and isinstance(field.item, Number):
        return {"type": _numbers(field.item), "nargs": "+", "action": "extend", "metavar": "M"}
    assert isinstance(field, Number)
    return {"type": options.number(field), "metavar": "M" if field.unit == "m" else "N"}


def _numbers(field: Number) -> Callable[[str], list[float]]:
    """Reads 25,50,100 as three numbers, but will not guess at 1,200."""

    def read(text: str) -> list[float]:
        if re.fullmatch(r"[1-9],\d{3}", text) and int(text.replace(",", "")) <= field.high:
            raise argparse.ArgumentTypeError(
                say(
                    "{text} may be one number or two; leave out the comma",
                    "{text}: 숫자 하나인지 둘인지 알 수 없습니다. 쉼표를 빼세요",
                    text=text,
                )
            )
        return [options.number(field)(part) for part in text.removesuffix(",").split(",")]

    return read
