"""A widget that sends the terminal only the lines that have changed, since the line to the user may be slow."""

from textual.geometry import Region
from textual.strip import Strip

from khtn_tui.widgets.keyed import Keyed


class Lines(Keyed):
    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._sent: dict[int, Strip] = {}
        self._comparing = False

    def draw_line(self, y: int) -> Strip:
        raise NotImplementedError

    def redraw(self) -> None:
        if self.is_mounted and not self._comparing:
            self._comparing = True
            self.call_later(self._refresh_changed_lines)

    def render_line(self, y: int) -> Strip:
        self._sent[y] = self.draw_line(y)
        return self._sent[y]

    def _refresh_changed_lines(self) -> None:
        self._comparing, (width, height) = False, self.content_size
        if changed := [Region(0, y, width, 1) for y in range(height) if self.draw_line(y) != self._sent.get(y)]:
            self.refresh(*changed)
