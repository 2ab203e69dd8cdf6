"""Widgets that take their keys straight from the app.

Textual queues a key for the focused widget, so keys that arrive in a burst over a slow line can reach a widget that
an earlier key has just left. The app hands each key to these widgets itself, one after another.
"""

from textual import events
from textual.geometry import Offset
from textual.message import Message
from textual.widget import Widget

from khtn_tui.failures import Guarded


class Keyed(Widget, Guarded, can_focus=True):
    ALLOW_SELECT = False

    class HintChanged(Message):
        """Without a key having been pressed."""

    hint_lines = 1

    @property
    def is_focused(self) -> bool:
        """At once, where `has_focus` follows only after a message."""
        return self.is_attached and self.screen.focused is self

    def take_key(self, event: events.Key) -> bool:
        """Whether the key was used."""
        raise NotImplementedError

    def take_paste(self, text: str) -> None:
        raise NotImplementedError

    def hint(self) -> str:
        """For the status bar."""
        return ""

    def place_terminal_cursor(self, x: int, y: int) -> None:
        """An input method composes Hangul where the terminal's own cursor stands."""
        if self.has_focus:
            self.app.cursor_position = self.content_region.offset + Offset(x, y)
