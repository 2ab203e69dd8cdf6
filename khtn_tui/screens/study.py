"""The base of tools that show several tables in turn, and keep their warnings behind a key."""

from collections.abc import Sequence

from rich.text import Text

from engine.errors import Problem
from engine.exchange.sheets import sheet
from engine.language import Phrase, say
from khtn_tui.document import Document
from khtn_tui.screens.dialogs import Notice
from khtn_tui.screens.tool import Key, ToolScreen
from khtn_tui.widgets.table import Table

VIEW_KEY = Key("f7", "next_view", Phrase("View", "보기"))
NOTES_KEY = Key("f4", "notes", Phrase("Warnings", "경고"))


class StudyScreen(ToolScreen):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = Table(classes="panel")
        self.warnings: Sequence[Problem] = ()
        self._views: Sequence[sheet.Table] = ()
        self._turn = 0

    def show_views(self, views: Sequence[sheet.Table], warnings: Sequence[Problem]) -> None:
        self._views, self.warnings = views, warnings
        self._show_view()
        if warnings:
            self.tell(
                say("Warnings: {count}. F4 lists them", "경고 {count}건. F4로 봅니다", count=len(warnings)), "warning"
            )

    def action_next_view(self) -> None:
        self._turn += 1
        self._show_view()

    def action_notes(self) -> None:
        text = "\n".join(map(str, self.warnings)) or say("There are none.", "없습니다.")
        self.app.push_screen(Notice(str(NOTES_KEY.label), text))

    def _show_view(self) -> None:
        if not self._views:
            self.table.placeholder, self.table.border_title = say("F5 calculates.", "F5로 계산합니다."), None
            self.table.show([], [])
            return
        turn = self._turn % len(self._views)
        view = self._views[turn]
        self.table.placeholder = say("Nothing to list.", "표시할 항목이 없습니다.")
        self.table.show(view.headers, view.rows)
        self.table.border_title = Text(f"{view.title} (F7: {turn + 1}/{len(self._views)})")
