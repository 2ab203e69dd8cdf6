"""The two lines at the top: the file and its latest level, and the tabs."""

from collections.abc import Callable

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual import events

from engine.language import printable
from khtn_tui.panes.arrangement import TABS
from khtn_tui.widgets import looks
from khtn_tui.widgets.bars import Bar


class TitleBar(Bar):
    def show_title(self, title: str, dirty: bool, state: str, style: Style) -> None:
        width, state = self.app.size.width, printable(state)
        state = looks.fitted(state, min(cell_len(state), width * 2 // 3))
        room = width - cell_len(state) - len(" KHTN  * ")
        title = looks.fitted(printable(title), min(cell_len(printable(title)), room)) + ("*" if dirty else "")
        self.show(Text.assemble((" KHTN ", looks.CURSOR), " ", looks.fitted(title, room + 2), (state, style)))


class TabBar(Bar):
    def __init__(self, chosen: Callable[[str], None]) -> None:
        super().__init__()
        self._chosen = chosen
        self._starts: dict[str, int] = {}

    def show_tabs(self, current: str, marks: dict[str, str]) -> None:
        """Where they do not fit, the longest names are cut shorter."""
        names, width = {tab: str(name) for tab, name in TABS.items()}, self.app.size.width
        spare = width - sum(map(cell_len, (*names.values(), *marks.values()))) - len(names) + 1
        spare -= current in (next(iter(names)), list(names)[-1])  # its outer bracket has no gap to stand in
        while spare < 0 and len(names[longest := max(names, key=lambda tab: (tab != current, len(names[tab])))]) > 1:
            spare, names[longest] = spare + cell_len(names[longest][-1]), names[longest][:-1]
        pad, text = " " * max(0, min(spare // len(names), 2)), Text()
        for tab, name in names.items():
            text.append("[" if tab == current else "" if text.plain.rstrip()[-1:] in ("]", "") else " ", looks.HEADING)
            self._starts[tab] = text.cell_len
            style = looks.CURSOR if tab == current else looks.WARNING if tab in marks else looks.PLAIN
            text.append(name + marks.get(tab, ""), style).append("]" * (tab == current) + pad, looks.HEADING)
        text.rstrip()
        self.show(text)

    def on_click(self, event: events.Click) -> None:
        self._chosen([tab for tab, start in self._starts.items() if start <= max(event.x, 0)][-1])
