"""Results go to standard output or a file; warnings and progress go to standard error."""

import argparse
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from engine.errors import Problem
from engine.exchange.answers.answer import CSV_ENCODING, Answer
from engine.files import write_atomically
from engine.language import Phrase, say
from engine.prediction.forecast import SHORTER_RUN, Forecast
from engine.prediction.result import Progress
from engine.warning_groups import one_by_one, summarised
from engine.words import NAMES_LISTED
from khtn_tui.cli.layout import Drawings, page, page_width, paragraphs

_PROGRESS_INTERVAL_S = 0.5

_every_warning = False


def tell(line: str) -> None:
    try:
        print(line, file=sys.stderr)
    except OSError:  # the results may still have somewhere to go
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Send a failed stream to nowhere, or its last flush would fail again on exit."""
    if stream in (sys.__stdout__, sys.__stderr__):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def add_warnings_flag(parser: argparse.ArgumentParser) -> None:
    told = say("list each warning, not one line a sort", "같은 종류의 경고를 묶지 않고 모두 보여 줍니다")
    parser.add_argument("--all-warnings", action="store_true", help=told)


def list_every_warning(wanted: bool) -> None:
    global _every_warning
    _every_warning = wanted


def warn(warnings: Iterable[Problem]) -> None:
    shown = one_by_one(warnings) if _every_warning else summarised(warnings)
    for warning in shown:
        tell(say("warning: {problem}", "경고: {problem}", problem=warning))
    if any(len(warning.members) > NAMES_LISTED for warning in shown):
        tell(say("(--all-warnings lists each)", "(--all-warnings로 하나씩 볼 수 있습니다)"))


def deliver(*sentences: str) -> None:
    print(paragraphs(filter(None, sentences), page_width()))


def deliver_answer(answer: Answer, arguments: argparse.Namespace, drawings: Drawings = lambda _: ()) -> None:
    """Print the warnings, then write the answer in the format that --format, or else the suffix of -o, asks for."""
    warn(answer.warnings)
    output = arguments.output if "answer_formats" in arguments else None
    match arguments.format or (output or "").lower().rpartition(".")[2]:
        case "json":
            text, encoding = answer.as_json() + "\n", "utf-8"
        case "csv":
            text, encoding = answer.as_csv(), CSV_ENCODING
        case _:
            text, encoding = page(answer, page_width(output), drawings) + "\n", "utf-8"
    if output is None:
        sys.stdout.write(text)
    else:
        write_atomically(output, text.encode(encoding, "replace"))


@contextmanager
def progress_line(shorter: Phrase = SHORTER_RUN) -> Iterator[Progress]:
    """Says once how long a long run will take, and how to make it `shorter`. A terminal also sees the share done."""
    started = shown = time.monotonic()
    forecast = Forecast(shorter)

    def show(done: int, total: int) -> None:
        nonlocal shown
        now, notice = time.monotonic(), forecast.notice(done, total)
        if notice:
            tell(f"\r{notice}" if shown > started else notice)
        if done and now - shown >= _PROGRESS_INTERVAL_S and sys.stderr.isatty():
            shown, left = now, divmod(round(forecast.left_s), 60)
            line = say(
                "{n:.0%} done, {m}:{s:02} left", "{n:.0%} 완료, {m}:{s:02} 남음", n=done / total, m=left[0], s=left[1]
            )
            print(f"\r{line:<32}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown > started:
            print(f"\r{'':<40}\r", end="", file=sys.stderr, flush=True)
