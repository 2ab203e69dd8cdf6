"""Where a receiver's level comes from. Each line of the breakdown shows its strongest path, drawn and term by term."""

from dataclasses import replace

import numpy as np
from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from engine import text_tables
from engine.errors import refuse
from engine.exchange.answers import explanation as tables
from engine.geometry.site.section import Cut
from engine.language import Phrase, printable, say
from engine.studies.explain import Explanation
from engine.studies.explained_path import WAYS, ExplainedPath
from engine.text_tables import Cell
from engine.words import PERIOD, RECEIVER
from khtn_tui.screens.base.frame import first_warning
from khtn_tui.screens.base.tool import Key, ToolScreen
from khtn_tui.views.site_views import SiteViews
from khtn_tui.widgets import looks
from khtn_tui.widgets.dialogs import Pick
from khtn_tui.widgets.menu import Item
from khtn_tui.widgets.table import Table

_LISTED_PATHS = 5
_MARGIN_M = 15.0  # round a path, in its plan and section

Listing = list[tuple[list[Cell], tables.Line | None]]  # rows; a heading has no line


class ExplainScreen(ToolScreen):
    DEFAULT_CSS = """
    ExplainScreen Horizontal { height: 1fr; }
    ExplainScreen #parts { width: 1fr; }
    ExplainScreen #path { height: auto; max-height: 60%; }
    ExplainScreen #story { height: auto; max-height: 4; padding: 0 1; }
    ExplainScreen #terms { height: 8; }
    ExplainScreen.-tiny SiteViews { display: none; }
    ExplainScreen.-short #story { max-height: 3; }
    """
    HEADING = Phrase("Explain a receiver's level", "수음점 소음도 내역")
    HELP_TEXT = Phrase(
        "The sources add up to the level, and so do the ways. Lanes are numbered from the right, looking along the "
        "road. Under 'Screened by' and 'Reflected by' stands the sound that arrives past each object; a path that "
        "meets two counts for both. The strongest path of the line under the cursor is drawn, with its terms below: "
        "each column adds up, from the power of the piece of lane to the level at the receiver.",
        "소음원별 합과 전달 경로별 합은 각각 전체 소음도와 같습니다. 차로 번호는 도로 진행 방향의 오른쪽부터입니다. "
        "'차폐 요소'와 '반사면'은 각 요소를 거쳐 도달한 소리이며, 두 요소를 거친 경로는 양쪽에 모두 들어갑니다. "
        "커서가 있는 줄의 가장 큰 경로를 그리고 아래에 감쇠항을 보여 줍니다. 각 열을 더하면 수음점 소음도가 됩니다.",
    )
    KEYS = (
        Key("f4", "choose_receiver", RECEIVER),
        Key("f7", "next_period", PERIOD),
        Key("f8", "next_view", Phrase("Plan/section", "평면/단면")),
    )
    LIVE = True

    def compose_body(self) -> ComposeResult:
        self.receiver, self.period = self.document.selected_name("receivers"), self.document.period
        self.explanation: Explanation | None = None
        self.listing: Listing = []
        self.parts, self.terms = Table(id="parts", classes="panel"), Table(id="terms")
        self.views, self.story = SiteViews(classes="panel"), Static(id="story")
        self.views.border_title = say("The path", "전파 경로")
        yield Horizontal(self.parts, self.views)
        yield Vertical(self.story, self.terms, id="path", classes="panel")

    def run(self) -> None:
        project, receiver, period = self.document.project, self.receiver, self.period
        if receiver is None:
            raise refuse(Phrase("The project has no receivers.", "프로젝트에 수음점이 없습니다."))

        def explained() -> tuple[Explanation, Listing]:
            explanation = Explanation(project, receiver, period)
            return explanation, _listing(explanation)

        self.work(lambda _: explained(), lambda outcome: self._show(*outcome))

    def action_choose_receiver(self) -> None:
        def chosen(name: str) -> None:
            self.receiver = name
            self.action_run()

        items = [Item(receiver.name, receiver.name) for receiver in self.document.project.receivers]
        self.app.push_screen(Pick(str(RECEIVER), items, chosen))

    def action_next_period(self) -> None:
        periods = self.document.project.periods
        self.period = periods[(periods.index(self.period) + 1) % len(periods)]
        self.action_run()

    def action_next_view(self) -> None:
        self.views.action_next_arrangement()
        self.call_after_refresh(self._show_path)

    def on_table_highlighted(self, event: Table.Highlighted) -> None:
        if event.table is self.parts:
            self._show_path()

    def on_resize(self, event: events.Resize) -> None:
        self.call_after_refresh(self._show_path)

    def _show(self, explanation: Explanation, listing: Listing) -> None:
        self.explanation, self.listing = explanation, listing
        self.parts.border_title = Text(tables.title(explanation))
        headers = tables.part_headers(explanation, say("Part", "구분"))
        self.parts.show(headers, [row for row, _ in listing], row_style=self._row_style)
        own_first = sorted(explanation.warnings, key=lambda warning: warning.kind != "receivers")
        if remarks := [*first_warning(own_first), *tables.notes(explanation)]:
            self.tell("\n".join(remarks), "warning" if explanation.warnings else "information")

    def _row_style(self, index: int) -> Style | None:
        return None if self.listing[index][1] else looks.HEADING

    def _show_path(self) -> None:
        explanation, index = self.explanation, self.parts.index
        if explanation is None or index is None:
            return
        line = next(line for _, line in self.listing[index:] if line)  # a heading stands for its first line
        path = None if line.part.strongest is None else explanation.path(line.part.strongest)
        selected = ("receivers", explanation.receiver.name)
        lines = (path.route.line, *path.route.side_lines) if path else ()
        self.views.show(explanation.project, self.document.current_result, explanation.period, selected, lines)
        self.views.section.show(replace(self.views.plan.drawing, paths=lines[:1]))  # side paths leave its plane
        heading = say("{of}: the strongest one of its paths", "{of}: 여러 경로 중 가장 큰 하나", of=line.label)
        self.query_one("#path").border_title = Text(printable(heading))
        self.story.update(Text(" ".join(tables.path_sentences(path)) if path else say("None.", "없음.")))
        terms = tables.term_table(path) if path else text_tables.Table([], [])
        self.terms.show(terms.headers, terms.rows)
        if path:
            self._look_at(path)

    def _look_at(self, path: ExplainedPath) -> None:
        """The section runs from the source to the receiver; a reflection is projected onto it."""
        line = path.route.line
        self.views.plan.frame(line, _MARGIN_M)
        cut = Cut((line[0, 0], line[0, 1]), (line[-1, 0], line[-1, 1]))
        if cut.length < 0.1:  # the receiver is straight above the source
            self.views.cut_at(None)
            return
        along = cut.in_own_axes(line)[:, 0]
        start, end = cut.points_at(np.array([along.min() - _MARGIN_M, along.max() + _MARGIN_M])).round(1).tolist()
        self.views.cut_at(Cut(tuple(start), tuple(end)))


def _listing(explanation: Explanation) -> Listing:
    total = tables.Line(say("All", "전체"), explanation.whole)
    listing: Listing = [(tables.part_row(explanation, total), total)]
    if not explanation.path_count:
        return listing
    paths = [
        tables.Line(f"{place}. {WAYS[explanation.path(number).way]}", explanation.paths_part([number]))
        for place, number in enumerate(explanation.strongest_paths(_LISTED_PATHS), 1)
    ]
    for heading, lines in (
        tables.breakdowns(explanation) | {say("Strongest single paths", "가장 큰 개별 경로"): paths}
    ).items():
        listing += [([heading], None), *((tables.part_row(explanation, line), line) for line in lines)]
    return listing
