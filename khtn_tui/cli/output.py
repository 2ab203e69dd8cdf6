"""Results go to standard output or a file; warnings and progress go to standard error."""

import json
import math
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from engine.errors import Problem
from engine.files import write_atomically
from engine.language import say
from engine.prediction.result import Progress

_PROGRESS_INTERVAL_S = 0.5


def tell(line: str) -> None:
    print(line, file=sys.stderr)


def warn(warnings: Iterable[Problem]) -> None:
    for warning in warnings:
        tell(say("warning: {problem}", "경고: {problem}", problem=warning))


def deliver(text: str, output: str | None = None, *, for_excel: bool = False) -> None:
    """Print a result, or write it to a file. Korean Excel reads UTF-8 only after a byte-order mark."""
    text = text if text.endswith("\n") else text + "\n"
    if output is None:
        sys.stdout.write(text)
    else:
        write_atomically(output, text.encode("utf-8-sig" if for_excel else "utf-8"))


def as_json(document: object) -> str:
    """Unrounded; a number that is not finite becomes null."""
    return json.dumps(_plain(document), ensure_ascii=False, allow_nan=False)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Shows the share done and the time left, on a terminal only."""
    started = shown = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal shown
        now = time.monotonic()
        if done and now - shown >= _PROGRESS_INTERVAL_S and sys.stderr.isatty():
            shown, left = now, divmod(round((now - started) * (total - done) / done), 60)
            line = say(
                "{n:.0%} done, {m}:{s:02} left", "{n:.0%} 완료, {m}:{s:02} 남음", n=done / total, m=left[0], s=left[1]
            )
            print(f"\r{line:<32}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown > started:
            print(f"\r{'':<40}\r", end="", file=sys.stderr, flush=True)


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Problem) else value
