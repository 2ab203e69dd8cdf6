"""Checks of -o, before any work: a slip must cost the user neither a project nor an hour."""

import argparse
import os
from contextlib import suppress
from pathlib import Path

from engine.errors import refuse
from engine.language import Phrase

_NO_TEXT = {".toml", ".xlsx", ".xls", ".html", ".htm", ".pdf", ".png", ".svg", ".tif", ".dxf", ".shp", ".gpkg"}


class InputPath(str):
    """The type of every argument that names a file to read, so that -o can spare it."""


def check_outputs(arguments: argparse.Namespace) -> None:
    given = vars(arguments)
    inputs = [word for value in given.values() for word in _each(value) if isinstance(word, InputPath)]
    for output in _each(given.get("output")):
        for check in arguments.output_checks:
            check(output)
        for path in inputs:
            _spare(path, output)
        if "answer_formats" in given and not given.get("apply_to"):
            _check_answer_name(output, arguments)


def check_project_name(output: str) -> None:
    if Path(output).suffix.lower() in _NO_TEXT - {".toml"} | {".json", ".csv", ".md"}:
        message = Phrase("-o takes the new project, a .toml file", "-o에는 새 프로젝트(.toml)를 지정합니다")
        raise refuse(message, file=output)


def _each(value: str | list[str] | None) -> list[str]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _spare(path: str, output: str) -> None:
    with suppress(OSError):  # an output that does not exist yet is no input
        if Path(output).is_file() and Path(output).samefile(path):
            message = Phrase("is an input; choose another file for -o", "입력 파일입니다. -o에 다른 파일을 지정하세요")
            raise refuse(message, file=output)


def check_place(output: str) -> None:
    path = Path(output)
    if path.is_dir():
        why = Phrase("this is a folder", "폴더입니다")
    elif not path.parent.is_dir():
        why = Phrase("no such folder", "폴더가 없습니다")
    elif not os.access(path if path.exists() else path.parent, os.W_OK):
        why = Phrase("permission denied", "권한이 없습니다")
    else:
        return
    raise refuse(
        Phrase("no file can be written there: {why}", "그 위치에 저장할 수 없습니다: {why}", why=why), file=output
    )


def _check_answer_name(output: str, arguments: argparse.Namespace) -> None:
    suffixes = [".txt" if name == "table" else f".{name}" for name in arguments.answer_formats]
    if Path(output).suffix.lower() in (_NO_TEXT | {".csv"}).difference(suffixes):
        message = Phrase(
            "this command writes {suffixes}", "이 명령은 {suffixes} 파일을 저장합니다", suffixes=", ".join(suffixes)
        )
        raise refuse(message, file=output)
