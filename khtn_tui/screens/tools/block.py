"""A block of flats as its elevation reads: floors by facades."""

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from engine.exchange.answers.results import ResultTable
from engine.exchange.facades import block_members, facade_of
from engine.language import Phrase, period_name, printable, say
from engine.prediction.result import Result
from engine.studies.assessment.verdicts import Verdict
from engine.text_tables import Cell
from engine.words import BUILDING, FLOOR, PERIOD
from khtn_tui.panes.result_chart import ResultChart
from khtn_tui.panes.verdict import LOOKS, SIGNS, receiver_summary
from khtn_tui.screens.base.tool import Key, ToolScreen
from khtn_tui.widgets import looks
from khtn_tui.widgets.dialogs import Pick
from khtn_tui.widgets.menu import Item
from khtn_tui.widgets.table import Table

_NO_BUILDING = Phrase("No building", "건물 없음")
_OVER_ELSEWHERE = "!"


class _Floors(Table):
    hint_lines = 3

    chart: ResultChart  # of the column under the cursor
    results: ResultTable
    period = ""
    receivers: list[list[int | None]]

    def receiver_at(self, row: int, column: int) -> int | None:
        return self.receivers[self.order[row]][column - 1] if column and self.rows else None

    def cursor_moved(self) -> None:
        super().cursor_moved()
        if self.rows and (index := self.receiver_at(self.row, self.column)) is not None:
            self.chart.follow(self.results, (index, self.period), None)
            self.chart.border_title = Text(printable(self.chart.heading))

    def shown_at(self, row: int, column: int) -> tuple[str, Style]:
        text, index = self.text_at(row, column), self.receiver_at(row, column)
        if index is None:
            return text, looks.PLAIN
        verdict = Verdict(self.results.standing.verdicts[index])
        if verdict == Verdict.EXCEEDS and self.results.assessment.verdict(self.period, index) != verdict:
            return f"{text} {_OVER_ELSEWHERE}", looks.WARNING
        if verdict in (Verdict.EXCEEDS, Verdict.NOT_ASSESSED):
            return f"{text} {SIGNS[verdict]}", LOOKS[verdict]
        return f"{text}  ", looks.PLAIN

    def hint(self) -> str:
        index = self.receiver_at(self.row, self.column)
        signs = say(
            "✗ over  ! over in another period or indoors  ? not assessed", "✗ 초과  ! 다른 시간대·실내 초과  ? 미평가"
        )
        return f"{'' if index is None else receiver_summary(self.results, index, self.period)}\n{signs}"


class BlockScreen(ToolScreen):
    DEFAULT_CSS = """
    BlockScreen Table { width: 1fr; }
    BlockScreen ResultChart { width: 60; display: none; }
    BlockScreen.-wide ResultChart { display: block; }
    """
    HEADING = Phrase("Floors by facades", "층별·외벽별 소음도")
    HELP_TEXT = Phrase(
        "A row for each floor and a column for each spot along the walls, with the way that it faces. Enter selects "
        "the receiver and goes back.",
        "행은 층, 열은 외벽을 따라 놓인 지점과 그 방향입니다. Enter를 누르면 그 수음점을 선택하고 돌아갑니다.",
    )
    KEYS = (Key("f4", "choose_building", BUILDING), Key("f7", "next_period", PERIOD))
    LIVE = True

    def compose_body(self) -> ComposeResult:
        self.table = _Floors(classes="panel")
        self.members: dict[str, list[int]] = {}
        self.table.chart = ResultChart(classes="panel")
        self.table.chart.kind = "floor"
        yield Horizontal(self.table, self.table.chart)

    def run(self) -> None:
        self.with_result(self._begin)

    def action_choose_building(self) -> None:
        items = [Item(name, name or str(_NO_BUILDING), self._tally(name)) for name in self.members]
        self.app.push_screen(Pick(str(BUILDING), items, self._show))

    def action_next_period(self) -> None:
        if self.members:
            periods = self.table.results.periods
            self.table.period = periods[(periods.index(self.table.period) + 1) % len(periods)]
            self._show(self.building)

    def on_table_chosen(self) -> None:
        if (index := self.table.receiver_at(self.table.row, self.table.column)) is not None:
            self.document.select(("receivers", self.table.results.result.receivers[index]), self.table.period)
            self.close()

    def _begin(self, result: Result) -> None:
        """At the selected receiver or building, or else at the worst."""
        table, project = self.table, self.document.project
        table.results, self.members = ResultTable(project, result), block_members(project, result)
        homes = {index: name for name, members in self.members.items() for index in members}
        if not homes:
            table.placeholder = say(
                "No receiver stands at a building or has a floor. Ctrl+G 4 on the main screen places them.",
                "건물이나 층이 정해진 수음점이 없습니다. 주 화면에서 Ctrl+G 4로 만드세요.",
            )
            table.redraw()
            return
        standing, selected = table.results.standing, self.document.selected
        housed = [index for index in standing.worst_first if index in homes]
        chosen = (i for i in housed if selected in (("receivers", result.receivers[i]), ("buildings", homes[i])))
        index = next(chosen, housed[0])
        table.period = standing.periods[index]
        self._show(homes[index])
        row = next(row for row, receivers in enumerate(table.receivers) if index in receivers)
        table.move_to(table.order.index(row), table.receivers[row].index(index) + 1)
        self.update_bars()

    def _tally(self, building: str) -> str:
        verdicts = self.table.results.standing.verdicts[self.members[building]].tolist()
        over, unassessed = verdicts.count(Verdict.EXCEEDS), verdicts.count(Verdict.NOT_ASSESSED)
        due = len(verdicts) - verdicts.count(Verdict.NO_LIMIT)
        if not due:
            return say("no limits set", "기준 없음")
        parts = [say("{over:,} of {due:,} over", "{due:,}곳 중 {over:,}곳 초과", over=over, due=due)]
        return ", ".join(parts + [say("{n:,} not assessed", "미평가 {n:,}곳", n=unassessed)] * bool(unassessed))

    def _show(self, building: str) -> None:
        table, self.building = self.table, building
        result = table.results.result
        block = facade_of(table.results.project, result.positions, building, self.members[building])
        table.receivers = [[None if index < 0 else index for index in row] for row in block.receivers[::-1].tolist()]
        rows: list[list[Cell]] = [
            [floor, *(None if index is None else float(result.levels[table.period][index]) for index in receivers)]
            for floor, receivers in zip(block.floors[::-1], table.receivers, strict=True)
        ]
        spots = (f"{spot} {side}".strip() for spot, side in zip(block.spots, block.sides, strict=True))
        table.show([str(FLOOR) if block.numbered else "z", *spots], rows)
        title = f"{building or _NO_BUILDING}, {period_name(table.period)}, dBA: {self._tally(building)}"
        table.border_title = Text(printable(title))
