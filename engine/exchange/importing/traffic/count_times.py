"""A count's date and time, where they are spread over several columns, joined into one cell each."""

import re
from collections.abc import Callable, Sequence

from engine.exchange.importing.columns.columns import cell_words
from engine.exchange.importing.columns.headers import field_of, recognise
from engine.exchange.importing.features import Feature
from engine.exchange.importing.traffic.hours import DAY_MINUTES, hour_span
from engine.words import squeezed

_YEAR, _MONTH, _DAY = "년|[년연]도|year|yyyy", "월|month", "일|day|dd"
_MINUTE = "분|minutes?|min|mi"
_END = "종료(?:시[각간])?|끝|end(?:time)?|until|to"
_LENGTH = "(?:집계|조사|수집)?(?:간격|주기|interval|duration)(?:분|min|minutes)?"


def joined_times(names: list[str], rows: list[Feature]) -> list[str]:
    """Changes the rows, and gives the headers that are left."""
    clocks = [(found[1], name) for name in names if (found := recognise(name, "traffic")) and found[0] == "hour"]
    if not clocks:
        return names
    hour, names = min(clocks)[1], list(names)

    def join(target: str, parts: Sequence[str], how: Callable[..., str | None]) -> None:
        """Only if every row allows it."""
        texts = [how(*(cell_words(row.cells.get(part)) for part in parts)) for row in rows] if all(parts) else []
        if texts and all(texts):
            for row, text in zip(rows, texts, strict=True):
                row.cells[target] = text
            names[:] = [name for name in dict.fromkeys([*names, target]) if name == target or name not in parts]

    def named(pattern: str) -> str:
        return next((name for name in names if re.fullmatch(pattern, squeezed(name))), "")

    if not any(field_of(name, "traffic") == "date" for name in names):
        join("date", [named(_YEAR), named(_MONTH), named(_DAY)], _date)
        join("date", [named(_MONTH), named(_DAY)], _date)
    join(hour, [hour, named(_MINUTE)], _clock)
    join(hour, [hour, named(_LENGTH)], _lasting)
    for name in (named(_END), *names[names.index(hour) + 1 :][:2]):  # an end without a header may follow a column of ~
        if name in names and field_of(name, "traffic") in ("", "hour"):
            join(hour, [hour, name], _until)
    return names


def _date(*parts: str) -> str | None:
    numbers = [part.rstrip("년월일") for part in parts]
    return "/".join(numbers) if all(map(str.isdecimal, numbers)) else None


def _clock(hour: str, minute: str) -> str | None:
    hour, minute = hour.removesuffix("시"), minute.removesuffix("분")
    return f"{hour}:{minute:0>2}" if re.fullmatch(r"\d\d?:[0-5]?\d", f"{hour}:{minute}") else None


def _lasting(start: str, minutes: str) -> str | None:
    length = re.fullmatch(r"(\d\d?) ?(?:분|min)?", minutes)
    return _span(start, int(length[1])) if length else None


def _until(start: str, end: str) -> str | None:
    """An end is written as a time of day, since a bare number may be anything."""
    first, last = hour_span(start), hour_span(end) if re.search("[:시]", end) else None
    return _span(start, (last.start - first.start) % DAY_MINUTES) if first and last else None


def _span(start: str, minutes: int) -> str | None:
    """Such as `2025-03-04 07:00~07:15`. A time with a zone, or with an end of its own, is left alone."""
    first = hour_span(start)
    if not first or first.minutes or first.offset is not None or not minutes:
        return None
    times = ("{:02}:{:02}".format(*divmod(at, 60)) for at in (first.start, first.start + minutes))
    return f"{first.date} {'~'.join(times)}".strip()
