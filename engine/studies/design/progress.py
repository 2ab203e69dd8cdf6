"""Progress, cancelling and the time limit."""

import math
import time

from engine.prediction.result import Progress

_TOTAL = 1000
_WATCHED_S = 2.0  # the pace of a calculation is judged over at least this
_GRACE_S = 5.0  # by which the calculations that cannot be left out may overrun a limit
_TO_FINISH = 0.25  # of the time kept back for those levels: for the receivers that are left by then
_STRAIGHT = 0.8  # of the expected time, after which progress creeps


class OutOfTime(Exception):
    """Ends the search, which leaves the best wall so far."""


class TooSlow(Exception):
    """Even the levels before and after cannot be had within the time limit."""

    def __init__(self, needed_s: float) -> None:
        self.needed_s = needed_s


class Clock:
    """Reports a design's progress, and ends its search when the time is up.

    A search has no count of steps to report. So its length is foreseen from the pace of the first calculation of every
    receiver, and progress is the share of that time which has gone.
    """

    def __init__(self, progress: Progress | None, time_limit_s: float | None) -> None:
        self._progress, self._limit_s = progress, time_limit_s or math.inf
        self._started = time.monotonic()
        self._expected_s, self._reserve_s, self._done = math.inf, 0.0, 0.0
        self.may_stop = False  # not until there is a wall to give, nor while its levels are calculated

    @property
    def spent_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def left_s(self) -> float:
        """For the search: the time for the levels of its answer is kept back."""
        return self._limit_s - self.spent_s - self._reserve_s

    @property
    def settle_by(self) -> float:
        """The `time.monotonic()` at which the levels of the answer must stop being refined, to be ready in time."""
        return self._started + self._limit_s - _TO_FINISH * self._reserve_s

    @property
    def is_late(self) -> bool:
        return time.monotonic() >= self.settle_by

    def pacing(self, whole: float, least: float, reserve: float) -> Progress:
        """The progress of that first calculation.

        The design takes about `whole` times as long, and no less than `least` times, of which `reserve` come after the
        search.
        """
        began, marks = self.spent_s, list[tuple[float, float]]()

        def watch(done: int, total: int) -> None:
            now, share = self.spent_s, done / max(total, 1)
            marks.append((now, share))
            since, before = marks[0]  # the first step also builds the indexes
            if share == 1 or (now - since >= _WATCHED_S and share > before):
                one_s = (now - since) / (share - before) if share > before else now - began
                self._expected_s, self._reserve_s = min(since + whole * one_s, self._limit_s), reserve * one_s
                if share < 1 and since + least * one_s > self._limit_s + _GRACE_S:
                    raise TooSlow(since + least * one_s)
            self.tick()

        return watch

    def tick(self, *_: int) -> None:
        """Call often. Raises Cancelled or OutOfTime."""
        if self._progress:
            share = self.spent_s / self._expected_s
            if share > _STRAIGHT:
                share = 1 - (1 - _STRAIGHT) ** 2 / (share + 1 - 2 * _STRAIGHT)
            self._done = min(max(self._done, share), 0.999)
            self._progress(math.ceil(self._done * _TOTAL), _TOTAL)
        if self.may_stop and self.left_s <= 0:
            raise OutOfTime


class Stages:
    """One measure of progress, and one time limit, for several pieces of work in turn."""

    def __init__(self, progress: Progress | None, count: int, time_limit_s: float | None, spent_s: float) -> None:
        """`spent_s` of the limit have gone already."""
        self._progress, self._count, self._earlier_s = progress, count, spent_s
        self._whole, self._done = Clock(None, time_limit_s), 0.0
        self.stage = 0

    @property
    def spent_s(self) -> float:
        return self._earlier_s + self._whole.spent_s

    def clock(self, share: float) -> Clock:
        """For a design that may take this share of the time that is left."""
        self.report(0, 1)
        return Clock(self.report, share * (self._whole.left_s - self._earlier_s))

    def report(self, done: int, total: int) -> None:
        """Of the present stage. Raises Cancelled or OutOfTime."""
        if self._whole.left_s <= self._earlier_s:
            raise OutOfTime
        if self._progress:
            self._done = max(self._done, (self.stage + done / max(total, 1)) / self._count)
            self._progress(math.floor(self._done * _TOTAL), _TOTAL)
