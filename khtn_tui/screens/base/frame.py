"""What the main screen and the tools share: keys, the status line, background work, help, copy and export."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.notifications import SeverityLevel
from textual.screen import Screen

from engine.errors import Cancelled, Problem, refuse
from engine.files import write_atomically
from engine.language import Phrase, say
from engine.prediction.forecast import SHORTER_RUN, Forecast, duration
from engine.prediction.result import Progress
from engine.text_tables import Cell, delimited_table
from engine.words import wrote
from khtn_tui.background import Background
from khtn_tui.document import Document
from khtn_tui.failures import Guarded, failure_text
from khtn_tui.widgets import looks
from khtn_tui.widgets.bars import KeyBar, StatusBar, key_names
from khtn_tui.widgets.dialogs import CANCEL, AskPath, Choose, Notice, Reply
from khtn_tui.widgets.keyed import Keyed
from khtn_tui.widgets.sheet import Sheet
from khtn_tui.widgets.table import Table

T = TypeVar("T")
Tabular = tuple[Sequence[str], Sequence[Sequence[Cell]]]  # headers, rows

_SEVERITY_LOOKS = {"information": looks.GOOD, "warning": looks.WARNING, "error": looks.ERROR}
_BAR_CELLS = 20
STACKED_BELOW = 72  # columns, below which panes stand one above the other
WIDE_FROM, TALL_FROM = 120, 36  # columns and lines, from which there is room for more panes
CALCULATING = Phrase("Calculating. Esc cancels", "계산 중입니다. Esc 취소")


@dataclass(frozen=True)
class Key:
    key: str  # several are joined by commas
    action: str  # calls the screen's action_NAME; may have arguments, as in Textual's bindings
    label: Phrase


class FrameScreen(Screen[None], Guarded):
    DEFAULT_CSS = """
    FrameScreen { layout: vertical; overflow: hidden hidden; }
    FrameScreen VerticalScroll { scrollbar-background: ansi_default; scrollbar-color: ansi_cyan; }
    FrameScreen .panel { border-top: solid ansi_bright_black; border-title-color: ansi_default; }
    FrameScreen .panel:focus-within {
        border-top: heavy ansi_cyan; border-title-color: ansi_cyan; border-title-style: bold reverse;
    }
    FrameScreen.-wide.-tall .panel { border: round ansi_bright_black; }
    FrameScreen.-wide.-tall .panel:focus-within { border: heavy ansi_cyan; }
    """
    HORIZONTAL_BREAKPOINTS = [(0, "-tiny"), (STACKED_BELOW, "-narrow"), (WIDE_FROM, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (TALL_FROM, "-tall")]  # noqa: RUF012

    HELP_TEXT: ClassVar[Phrase | None] = None
    SHORTER: ClassVar[Phrase] = SHORTER_RUN  # how to make its long work shorter

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.background = Background(self, self._show_progress, self.fail)
        self.status_bar, self.key_bar = StatusBar(), KeyBar()
        self.message = ""  # in the status line, until the next key
        self._progress_message = ""
        self._forecast, self._long_run, self._doing = Forecast(self.SHORTER), "", ""

    def keys(self) -> Sequence[Key]:
        raise NotImplementedError

    def footer_keys(self) -> Sequence[Key]:
        return self.keys()

    def compose_bars(self) -> ComposeResult:
        yield self.status_bar
        yield self.key_bar

    def action_for(self, key: str) -> str | None:
        return next((known.action for known in self.keys() if key in known.key.split(",")), None)

    def tell(self, message: Phrase | str, severity: SeverityLevel = "information") -> None:
        """Show a message in the status line, until the next key."""
        self.message = str(message)
        self.status_bar.tell(self.message, _SEVERITY_LOOKS[severity])

    def tell_progress(self, message: Phrase | str) -> None:
        """A message that goes when the work ends."""
        self._progress_message = str(message)
        self.tell(message)

    def tell_written(self, path: Path, warnings: Sequence[Problem] = ()) -> None:
        self.tell_with_warnings(wrote(path), warnings)

    def tell_with_warnings(self, message: Phrase | str, warnings: Sequence[Problem]) -> None:
        self.tell("\n".join([str(message), *first_warning(warnings)]), "warning" if warnings else "information")

    def fail(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.tell(say("Cancelled", "취소했습니다"), "warning")
        else:
            self.tell(failure_text(error), "error")

    def update_bars(self) -> None:
        if not self.message:
            keyed = self.focused if isinstance(self.focused, Keyed) else None
            self.status_bar.tell(keyed.hint() if keyed else "", looks.PLAIN, keyed.hint_lines if keyed else 1)
        self.key_bar.show_keys([(key.key, str(key.label)) for key in self.footer_keys()])

    def work(self, task: Callable[[Progress], T], done: Callable[[T], object], doing: Phrase | str = "") -> None:
        """Run `task(progress)` on a thread, then `done(its value)` on the screen. It replaces any earlier work.

        `doing` names the work before its progress bar, where the screen alone would not tell.
        """

        def finish(outcome: T) -> None:
            if self.message == self._progress_message:
                self.message = ""
            done(outcome)
            self.update_bars()

        self._forecast, self._long_run, self._doing = Forecast(self.SHORTER), "", str(doing)
        self.background.start(task, finish)

    def cancel_work(self) -> bool:
        busy = self.background.busy
        if busy:
            self.background.cancel()
            self.fail(Cancelled())
        return busy

    def interrupt(self) -> bool:
        """Ctrl+C, which copies where there is nothing to cancel."""
        return self.cancel_work()

    def ask_path_to_write(self, heading: Phrase | str, suggested: str, then: Callable[[Path], object]) -> None:
        """Ask for a file name, and before replacing a file. A name without a suffix gets the suggested one.

        The open project's own file is refused.
        """

        def confirm(path: Path) -> None:
            path = path if path.suffix or not path.name else path.with_suffix(Path(suggested).suffix)
            if not os.path.lexists(path):
                then(path)
                return
            if self.document.path and os.path.realpath(path) == os.path.realpath(self.document.path):
                raise refuse(Phrase("is the open project", "열려 있는 프로젝트입니다"), file=str(path))
            question = say("{path} exists. Replace it?", "{path} 파일이 이미 있습니다. 바꿀까요?", path=path)
            answers: list[Reply] = [CANCEL, (say("Replace", "바꾸기"), lambda: then(path))]
            self.app.push_screen(Choose(question, answers))

        self.app.push_screen(AskPath(str(heading), confirm, suggested))

    def ask_path_to_read(
        self, heading: Phrase | str, then: Callable[[Path], object], suffixes: Sequence[str] = ()
    ) -> None:
        self.app.push_screen(AskPath(str(heading), then, suffixes=suffixes))

    def tabular(self) -> Tabular | None:
        """What is copied and exported: the table with the focus, or else the first that has rows."""
        table = self._table_in_use()
        return (table.headers, table.ordered_rows()) if table else None

    def action_copy(self) -> None:
        sheet, table = self.focused if isinstance(self.focused, Sheet) else None, self._table_in_use()
        if sheet and sheet.row_count and sheet.anchor_cell:
            text = sheet.selection_text()
        elif tabular := self.tabular():
            text = delimited_table(*tabular, "\t", max(table.decimals, default=1) if table else 1)
        elif sheet and sheet.row_count:
            text = sheet.selection_text()
        else:
            self.tell(say("Nothing to copy yet", "아직 복사할 내용이 없습니다"), "warning")
            return
        self.copy_text(text)

    def copy_text(self, text: str) -> None:
        self.app.copy_to_clipboard(text)
        message = Phrase(
            "Copied {n:,} lines. If your terminal blocks that, Ctrl+E writes a file",
            "{n:,}줄을 복사했습니다. 터미널이 막으면 Ctrl+E로 파일에 저장하세요",
            n=len(text.splitlines()),
        )
        self.tell(message)

    def action_export(self) -> None:
        tabular = self.tabular()
        if tabular is None:
            self.tell(
                say("Nothing to export yet: F5 calculates", "아직 내보낼 내용이 없습니다. F5로 계산하세요"), "warning"
            )
            return

        def write(path: Path) -> None:
            write_atomically(path, delimited_table(*tabular).encode("utf-8-sig"))  # Korean Excel needs the mark
            self.tell_written(path)

        self.ask_path_to_write(say("Export CSV", "CSV 내보내기"), self.document.suggested_path(".csv"), write)

    def action_next_panel(self, step: int = 1) -> None:
        if step > 0:
            self.focus_next()
        else:
            self.focus_previous()

    def action_help(self) -> None:
        """A widget explains itself with a `help_text()` method. Only its first paragraph comes before the screen's."""
        nodes = self.focused.ancestors_with_self if self.focused else []
        texts = [str(node.help_text()) for node in nodes if hasattr(node, "help_text")]
        keys = "\n".join(f"{key_names(key.key):<14} {key.label}" for key in self.keys())
        first, _, rest = "\n\n".join(filter(None, texts)).partition("\n\n")
        parts = (first, str(self.HELP_TEXT or ""), rest, keys)
        self.app.push_screen(Notice(say("Help", "도움말"), "\n\n".join(part for part in parts if part)))

    def on_resize(self, event: events.Resize) -> None:
        self.update_bars()

    def on_descendant_focus(self) -> None:
        self.update_bars()

    def on_keyed_hint_changed(self) -> None:
        self.update_bars()

    def on_unmount(self) -> None:
        self.background.cancel()

    def _show_progress(self, done: int, total: int) -> None:
        share, tiny = min(done / max(total, 1), 1), self.app.size.width < STACKED_BELOW
        cells = _BAR_CELLS // 4 if tiny else _BAR_CELLS
        bar = f"{self._doing} {('█' * round(share * cells)).ljust(cells, '·')}".lstrip()
        self._long_run = self._forecast.notice(done, total) or self._long_run
        line = say("{bar} {share:.0%}  Esc cancels", "{bar} {share:.0%}  Esc 취소", bar=bar, share=share)
        if self._long_run:
            left = say("about {time} left", "약 {time} 남음", time=duration(max(self._forecast.left_s, 10)))
            line += f"; {left}" if tiny else f"; {left}\n{self.SHORTER}"
        self.tell_progress(line)

    def _table_in_use(self) -> Table | None:
        tables = [self.focused] if isinstance(self.focused, Table) else []
        tables += [table for table in self.query(Table) if all(node.display for node in table.ancestors_with_self)]
        return next((table for table in tables if table.rows), None)


def first_warning(warnings: Sequence[Problem]) -> list[str]:
    """A line for the status bar that counts the others, or no line."""
    more = say(" (and {n} more)", " (외 {n}건)", n=len(warnings) - 1) if len(warnings) > 1 else ""
    return [f"{warning}{more}" for warning in warnings[:1]]
