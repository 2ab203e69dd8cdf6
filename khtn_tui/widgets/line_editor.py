"""A line of text with a caret, drawn by whichever widget is being typed into."""

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events

from khtn_tui.widgets import looks


def typed_letter(event: events.Key) -> str:
    """Empty for any other key."""
    return event.character or "" if event.is_printable else ""


class LineEditor:
    def __init__(self, text: str = "") -> None:
        self.text, self.caret = text, len(text)

    def insert(self, text: str) -> None:
        self._replace(self.caret, self.caret, "".join(letter if letter.isprintable() else " " for letter in text))

    def take_key(self, event: events.Key) -> bool:
        last = len(self.text)
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": last}
        cuts = {"backspace": (self.caret - 1, self.caret), "delete": (self.caret, self.caret + 1), "ctrl+u": (0, last)}
        if event.key in moves:
            self.caret = min(max(moves[event.key], 0), last)
        elif event.key in cuts:
            self._replace(*cuts[event.key], "")
        elif typed_letter(event):
            self.insert(typed_letter(event))
        else:
            return False
        return True

    def caret_column(self, width: int) -> int:
        return cell_len(self.text[self._first_shown(width) : self.caret])

    def segments(self, width: int, style: Style = looks.EDITING) -> list[Segment]:
        """Exactly `width` cells, scrolled to the caret."""
        before, rest = self.text[self._first_shown(width) : self.caret], self.text[self.caret :] or " "
        parts = [Segment(before, style), Segment(rest[0], style + looks.CARET), Segment(rest[1:], style)]
        return Segment.adjust_line_length(parts, width, style)

    def _first_shown(self, width: int) -> int:
        first = max(0, self.caret - width)
        while first < self.caret and cell_len(self.text[first : self.caret]) >= width:
            first += 1
        return first

    def _replace(self, start: int, end: int, text: str) -> None:
        start = max(start, 0)
        self.text, self.caret = self.text[:start] + text + self.text[end:], start + len(text)
