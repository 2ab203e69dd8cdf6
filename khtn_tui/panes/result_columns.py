"""The columns of a result laid out with one row for each receiver, and its periods side by side.

Any column of ResultTable appears by itself, once for each period, at the far right. A line in `_BESIDE_LEVEL` brings it
next to its level, unless day and night would then not both be in sight.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload

from rich.cells import cell_len

from engine.exchange.answers.results import Column, ResultTable
from engine.language import Phrase, period_name
from engine.studies.assessment.verdicts import Verdict
from engine.text_tables import Cell
from engine.words import VERDICT
from khtn_tui.screens.base.frame import STACKED_BELOW

_BESIDE_LEVEL: dict[str, Phrase | str] = {  # short headers by key, in order
    "error": "±",
    "limit": Phrase("limit", "기준"),
    "excess": Phrase("over", "초과량"),
    "doubt": Phrase("doubt", "유의"),
    "gain": Phrase("gain", "저감"),
    "measured": Phrase("measured", "실측"),
    "difference": Phrase("diff.", "차이"),
    "indoor": Phrase("indoor", "실내"),
}
_GIVING_WAY = ((), ("error",), ("error", "limit", "measured"))  # in turn, until day and night both show their excess
_LEAST_WIDTH = 6  # cells of a column with the gap after it
_ONCE = ("not_assessed", "x", "y", "z", "facade_reflection")  # the same in every period
_SAID_OTHERWISE = ("receiver", "period", "level", "verdict", "indoor_verdict")


@dataclass(frozen=True)
class Placed:
    column: Column
    header: str
    period: str | None = None  # None takes the receiver's worst


class ResultRows(Sequence[list[Cell]]):
    """Rows are made when they are asked for. Empty columns are left out."""

    def __init__(self, table: ResultTable, width: int) -> None:
        self.table, known = table, {column.key: column for column in table.columns}
        self._filled: dict[tuple[str, str | None], bool] = {}  # by column and period
        verdicts = table.standing.verdicts
        overall = Column("standing", VERDICT, "verdict", lambda index, _: Verdict(verdicts[index]).words)
        name, verdict = (Placed(column, str(column.title)) for column in (known["receiver"], overall))
        narrow, name_width = width < STACKED_BELOW, max(map(cell_len, table.result.receivers), default=0)
        tried = _GIVING_WAY[:-1] if "indoor" in known else _GIVING_WAY  # only the limit says that an excess is indoors
        for giving_way in _GIVING_WAY[-1:] if narrow else tried:
            near = [key for key in _BESIDE_LEVEL if key in known and key not in giving_way]
            placed = [] if narrow else [verdict]
            for period in table.periods:
                placed.append(Placed(known["level"], _capital(period), period))
                placed += [Placed(known[key], str(_BESIDE_LEVEL[key]), period) for key in near]
            first = (one for one in filter(self._has_values, placed) if one.period in (None, *table.periods[:2]))
            self.name_room = width - 2 - sum(map(_likely_width, first))
            if min(name_width, width // 2) <= self.name_room:
                break
        far = [column for key, column in known.items() if key not in (*near, *_ONCE, *_SAID_OTHERWISE)]
        placed += [verdict] * narrow + [Placed(known[key], str(known[key].title)) for key in _ONCE if key in known]
        for period in table.periods:
            prefix = f"{_capital(period)} " * (len(table.periods) > 1)
            placed += [Placed(column, f"{prefix}{column.title}", period) for column in far]
        self.columns = [name, *filter(self._has_values, placed)]

    def __len__(self) -> int:
        return len(self.table.result.receivers)

    @overload
    def __getitem__(self, index: int) -> list[Cell]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[Cell]]: ...
    def __getitem__(self, index: int | slice) -> list[Cell] | list[list[Cell]]:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        return [self._read(placed, index) for placed in self.columns]

    def period_at(self, index: int, placed: Placed) -> str:
        return self.table.standing.periods[index] if placed.period is None else placed.period

    def _read(self, placed: Placed, index: int) -> Cell:
        return placed.column.read(index, self.period_at(index, placed))

    def _has_values(self, placed: Placed) -> bool:
        key = placed.column.key, placed.period
        if key not in self._filled:
            cells = (self._read(placed, index) for index in range(len(self)))
            self._filled[key] = key[0] == "level" or any(cell not in (None, "") for cell in cells)
        return self._filled[key]


def _likely_width(placed: Placed) -> int:
    """With the gap after it. An excess has its sign and its mark."""
    return max(cell_len(placed.header) + 2, _LEAST_WIDTH + 3 * (placed.column.key == "excess"))


def _capital(period: str) -> str:
    name = period_name(period)
    return name[:1].upper() + name[1:]
