"""The lines above and below every screen."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual.widgets import Static

from engine.language import printable
from khtn_tui.failures import Guarded
from khtn_tui.widgets import looks

_MOST_STATUS_LINES = 4


class Bar(Static, Guarded):
    """Sends nothing to the terminal unless its text changes."""

    ALLOW_SELECT = False
    DEFAULT_CSS = "Bar { height: 1; text-wrap: nowrap; text-overflow: ellipsis; }"

    shown = Text()

    def show(self, text: Text, *, layout: bool = False) -> None:
        if (text, text.style) != (self.shown, self.shown.style):
            self.shown = text
            self.update(text, layout=layout)


class StatusBar(Bar):
    """A message until the next key, or else a hint about what has the focus."""

    DEFAULT_CSS = "StatusBar { height: auto; min-height: 1; }"

    def tell(self, message: str, style: Style, most_lines: int = _MOST_STATUS_LINES) -> None:
        width = max(10, self.app.size.width)
        lines = [
            part for line in message.split("\n")[: most_lines + 1] for part in looks.wrapped(printable(line), width)
        ]
        if len(lines) > most_lines:
            lines[most_lines - 1 :] = [looks.fitted(" ".join(lines[most_lines - 1 :]) + " " * width, width)]
        self.show(Text("\n".join(lines), style), layout=len(lines) != self.shown.plain.count("\n") + 1)


class KeyBar(Bar):
    def show_keys(self, keys: Sequence[tuple[str, str]]) -> None:
        """As many as fit, in order."""
        text = Text()
        for key, label in keys:
            if text.cell_len + cell_len(f"{key} {label}") <= self.app.size.width:
                text.append(key, looks.CURSOR).append(f" {label} ")
        text.rstrip()
        self.show(text)


def key_name(key: str) -> str:
    """`ctrl+s` as `Ctrl+S`; of several keys, the first."""
    names = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}
    return "+".join(names.get(part, part.capitalize()) for part in key.split(",")[0].split("+"))
