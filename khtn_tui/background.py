"""Slow work on a thread, so that the screen stays alive."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from textual.message_pump import MessagePump

from engine.errors import Cancelled
from engine.prediction.result import Progress

T = TypeVar("T")

THREAD_NAME = "khtn-work"
_PROGRESS_INTERVAL_S = 0.3


class Background:
    """One task at a time: starting another cancels the last, whose outcome is then never delivered.

    The callbacks run on the screen's own thread.
    """

    def __init__(self, owner: MessagePump, progressed: Progress, failed: Callable[[Exception], None]) -> None:
        self._owner, self._progressed, self._failed = owner, progressed, failed
        self._current: object | None = None
        self.turn = threading.RLock()  # a cancelled task runs on to its next report, and tasks may share state

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(self, task: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        self._current = ticket = object()
        threading.Thread(target=self._run, args=(ticket, task, done), name=THREAD_NAME, daemon=True).start()

    def cancel(self) -> None:
        self._current = None

    def _run(self, ticket: object, task: Callable[[Progress], T], done: Callable[[T], object]) -> None:
        reported = time.monotonic()

        def progress(finished: int, total: int) -> None:
            nonlocal reported
            if self._current is not ticket:
                raise Cancelled
            if time.monotonic() - reported >= _PROGRESS_INTERVAL_S:
                reported = time.monotonic()
                self._send(lambda: self._progressed(finished, total) if self._current is ticket else None)

        try:
            with self.turn:
                progress(0, 1)
                outcome = task(progress)
        except Exception as error:
            self._send(partial(self._finish, ticket, partial(self._failed, error)))
        else:
            self._send(partial(self._finish, ticket, partial(done, outcome)))

    def _send(self, callback: Callable[[], None]) -> None:
        try:
            self._owner.call_later(callback)
        except RuntimeError:  # the app has ended
            self.cancel()

    def _finish(self, ticket: object, deliver: Callable[[], object]) -> None:
        if self._current is ticket:
            self._current = None
            try:
                deliver()
            except Exception as error:
                self._failed(error)
