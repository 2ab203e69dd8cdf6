"""The levels as a table: one row for each receiver, the worst first."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from rich.segment import Segment
from rich.style import Style

from engine.exchange.answers.results import PeriodTable, ResultTable
from engine.language import Phrase, period_name, say
from engine.model.settings import METHOD_NAMES
from engine.studies.assessment.verdicts import UNASSESSED, Verdict
from khtn_tui.document import Document
from khtn_tui.panes.result_chart import CHARTS
from khtn_tui.panes.result_columns import Placed, ResultRows
from khtn_tui.panes.verdict import LOOKS, SIGNS
from khtn_tui.screens.base.frame import CALCULATING, STACKED_BELOW, Tabular
from khtn_tui.widgets import looks
from khtn_tui.widgets.table import Table

_RESULTS_HELP = Phrase(
    "A-weighted levels in dB, with the periods side by side. The verdict is over all periods, and rooms too. "
    "A limit such as '45 in' is for the indoor level. "
    "'over' is the level less its limit: ✗ exceeds, ? is not assessed. 'diff.' is predicted less measured. "
    "Ctrl+W switches between the worst first and the project's order. "
    "1, 2 and 3 chart the bands, level against distance and level against floor, for the period under the cursor; "
    "4 shows a block as floors by facades. Enter explains this level. "
    "Results follow small projects by themselves; F5 calculates any. Stale results are those from before the last "
    "edit. Ctrl+L pins these as the baseline, so that the table and the chart show what a change gains.",
    "A 가중 소음도(dB)를 시간대별로 나란히 보여 줍니다. 판정은 모든 시간대와 실내를 종합한 것입니다. "
    "'실내 45'와 같은 기준은 실내 소음도에 적용합니다. "
    "'초과량'은 소음도에서 기준을 뺀 값이며 ✗는 초과, ?는 미평가입니다. '차이'는 예측 - 실측입니다. "
    "Ctrl+W는 불리한 순과 입력 순을 전환합니다. "
    "1, 2, 3은 커서가 있는 시간대의 주파수별, 거리별, 층별 차트이고 4는 층별·외벽별 표입니다. "
    "Enter는 이 소음도의 내역을 보여 줍니다. "
    "작은 프로젝트는 자동으로 계산하며 F5는 언제나 계산합니다. 이전 결과는 마지막 수정 전의 결과입니다. "
    "Ctrl+L로 비교안으로 고정하면 표와 차트에 저감량이 나옵니다.",
)
_LEAST_NAME_ROOM = 14  # cells
_MEANINGS = {
    "doubt": Phrase("it may be over the limit after all", "실제로는 기준을 넘을 수 있음"),
    "difference": Phrase("predicted less measured", "예측 - 실측"),
    "error": Phrase("sampling error", "표본 오차"),
    "indoor": Phrase("housing-indoor is judged in whole dB", "공동주택 실내 기준은 정수로 반올림하여 판정"),
}


class ResultsTable(Table):
    """Its cursor and the document's selected receiver and period follow each other."""

    def __init__(self, document: Document, show_chart: Callable[[str], None]) -> None:
        super().__init__(id="results", classes="panel")
        self.document = document
        self.table: ResultTable | None = None
        self.worst_first = True
        self.busy: Callable[[], bool] = bool  # whether a calculation that was asked for is under way
        self._views = {str(number): partial(show_chart, chart) for number, chart in enumerate(CHARTS, 1)}
        self.show_block: Callable[[], None] = lambda: None  # opens the floors by facades
        self._placed: Sequence[Placed] = ()
        self._shown: tuple[object, ...] = ()
        self._places: dict[str, int] = {}
        self._following = self._dimmed = self._under_receivers = False

    def follow(self, *, under_receivers: bool, anew: bool = False) -> None:
        """Under the grid of receivers it takes that order, so that the two cursors move together."""
        document, self._following = self.document, True
        if under_receivers != self._under_receivers:
            self._under_receivers = under_receivers
            if not self.is_sorted:
                self.unsort()
        if (lack := self._lack()) != self.placeholder:
            self.placeholder = lack
            self.refresh()
        shown = (document.result, document.baseline, self.app.size.width)
        if anew or self._shown != shown:
            self._shown = shown
            self._fill()
        if self._dimmed != document.stale:
            self._dimmed = document.stale
            self.forget_rows()
            self.keep_cursor()
        index, period = self.selected_receiver, document.period
        if index is not None and not self.anchor_cell:
            if index != self.index:
                self.move_to_index(index)
            if self.place != (index, period):
                self.move_to(self.row, next((c for c, one in enumerate(self._placed) if one.period == period), None))
        self._following = False

    @property
    def selected_receiver(self) -> int | None:
        kind, name = self.document.selected or ("", "")
        return self._places.get(name) if kind == "receivers" else None

    @property
    def place(self) -> tuple[int, str] | None:
        """The receiver and period under the cursor. On its name, the period is its worst."""
        if self.index is None or not isinstance(self.rows, ResultRows):
            return None
        return self.index, self.rows.period_at(self.index, self._placed[self.column])

    @property
    def heading(self) -> str:
        if not self.table:
            return say("Results", "결과")
        order = say(", worst first", ", 불리한 순") if self._ranked and not self.is_sorted else ""
        stale = say(" (STALE: F5)", " (이전 결과: F5)") if self.document.stale else ""
        levels = say("Levels, {method} dBA", "소음도, {method} dBA", method=METHOD_NAMES[self.table.result.method])
        return levels + (stale or order)

    @property
    def has_faults(self) -> bool:
        return self.table is not None and any(map(self.table.standing.count, (Verdict.EXCEEDS, Verdict.NOT_ASSESSED)))

    @property
    def has_limits(self) -> bool:
        return self.table is not None and bool(self.table.standing.verdicts.any())

    @property
    def gap(self) -> int:
        return 2

    @property
    def name_room(self) -> int:
        left = self.rows.name_room if isinstance(self.rows, ResultRows) else 0
        return min(super().name_room, max(left, _LEAST_NAME_ROOM))

    def announce(self) -> None:
        if self.table and (place := self.place):
            self.document.select(("receivers", self.table.result.receivers[place[0]]), place[1])

    def move_to(self, row: int, column: int | None = None, *, select: bool = False) -> None:
        super().move_to(row, column, select=select)
        if self.is_focused and not self._following:
            self.announce()

    def go_to_worst(self) -> None:
        if self.table and self.rows:
            self.move_to(self.order.index(self.table.standing.worst_first[0]), 0)

    def switch_order(self) -> None:
        self.worst_first = self.is_sorted or not self.worst_first
        self.unsort()

    def usual_order(self) -> Sequence[int]:
        return self.table.standing.worst_first if self.table and self._ranked else super().usual_order()

    def in_full(self) -> Tabular | None:
        """To copy or export: a row for each receiver and period, in the project's order unless a column was sorted."""
        if not (table := self.table):
            return None
        rows = PeriodTable(len(self.rows), table.periods, table.columns)
        receivers, count = self.order if self.is_sorted else range(len(self.rows)), len(table.periods)
        return table.headers, [rows[index * count + period] for index in receivers for period in range(count)]

    def commands(self) -> Mapping[str, Callable[[], bool | None]]:
        return {**super().commands(), **self._views, str(len(CHARTS) + 1): self.show_block}

    def shown_at(self, row: int, column: int) -> tuple[str, Style]:
        text, style = self._judged(self.order[row], self._placed[column], self.text_at(row, column))
        return text, looks.FAINT if self.document.stale else style

    def hint(self) -> str:
        if self.anchor_cell or not self.rows:
            return super().hint()
        placed, place = self._placed[self.column], f"{self.row + 1:,}/{self.row_count:,}"
        if placed.period is None:
            keys = say("1 bands  2 distance  3 floors  4 block", "1 주파수  2 거리  3 층  4 건물")
            return self.with_columns_beyond(f"{place}  {keys}")
        meaning = f" ({_MEANINGS[placed.column.key]})" if placed.column.key in _MEANINGS else ""
        what = f"{placed.column.title}, {period_name(placed.period)}: {self.text_at(self.row, self.column)}{meaning}"
        return self.with_columns_beyond(f"{place}  {what}")

    def help_text(self) -> str:
        return f"{_RESULTS_HELP}\n\n{super().help_text()}"

    @property
    def _ranked(self) -> bool:
        """Without any limit, none is worse than another."""
        return self.worst_first and not self._under_receivers and self.has_limits

    def _judged(self, index: int, placed: Placed, text: str) -> tuple[str, Style]:
        assert self.table
        key, assessment = placed.column.key, self.table.assessment
        if key == "doubt":
            return text, looks.WARNING
        if key == "standing":
            return text, LOOKS[Verdict(self.table.standing.verdicts[index])]
        if key == "limit" and text and (limit := self.table.project.receivers[index].limit) and limit.indoor:
            return say("{db:g} in", "실내 {db:g}", db=limit.levels[placed.period or ""]), looks.FAINT
        if placed.period is None or key not in ("level", "excess", "indoor", "difference"):
            return text, looks.FAINT if key in ("limit", "error") else looks.PLAIN
        if key in ("excess", "difference") and text:
            text = f"{placed.column.read(index, placed.period):+.1f}"  # just under its limit is -0.0
        if key == "difference":
            return text, looks.PLAIN
        verdict = (assessment.rooms if key == "indoor" else assessment).verdict(placed.period, index)
        verdict = Verdict.NOT_ASSESSED if verdict in UNASSESSED else verdict
        marked = verdict in (Verdict.EXCEEDS, Verdict.NOT_ASSESSED)
        text = (text or say("no sound", "소음 없음")) if key == "level" else f"{text} {SIGNS[verdict] * marked:1}"
        return text, LOOKS[verdict] if marked else looks.PLAIN

    def _lack(self) -> str:
        project = self.document.project
        if self.busy():
            return str(CALCULATING)
        if not (project.roads or project.point_sources):
            return say(
                "No results yet. Add a road and a receiver, then press F5.",
                "결과가 없습니다. 도로와 수음점을 입력하고 F5를 누르세요.",
            )
        if not project.receivers:
            return say(
                "No receivers yet. Ctrl+G makes them: 4 along a building's facades, 3 floor by floor.",
                "수음점이 없습니다. Ctrl+G로 만드세요: 4 건물 외벽, 3 층별.",
            )
        return say("Not calculated: F5", "계산 전: F5")

    def _fill(self) -> None:
        document = self.document
        if document.result is None or document.calculated is None:
            self.table, self._places, self._placed = None, {}, ()
            self.show((), ())
            return
        self.table = ResultTable(document.calculated, document.result, baseline=document.baseline)
        self._places = {name: index for index, name in enumerate(document.result.receivers)}
        rows = ResultRows(self.table, self.app.size.width)
        self._placed = rows.columns
        self.show([placed.header for placed in rows.columns], rows)

    def marker_at(self, row: int) -> Segment:
        """A failing period may be out of sight to the right."""
        verdict = Verdict(self.table.standing.verdicts[self.order[row]]) if self.table else Verdict.NO_LIMIT
        marked = verdict in (Verdict.EXCEEDS, Verdict.NOT_ASSESSED) and not self.document.stale
        narrow = self.app.size.width < STACKED_BELOW
        return Segment(SIGNS[verdict], LOOKS[verdict]) if marked and narrow else super().marker_at(row)
