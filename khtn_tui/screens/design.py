"""Barrier design: the options, then the wall with its schedule and levels, and F4 to accept it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar
from weakref import WeakKeyDictionary

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widget import Widget
from textual.widgets import Static

from engine.errors import InputError, refuse
from engine.exchange.design_tables import DesignTables
from engine.language import Phrase, say
from engine.model.project import Project
from engine.studies.assessment import Verdict
from engine.studies.design.designing import Elevation, design
from engine.studies.design.options import DesignOptions
from engine.studies.design.panels import NO_LINE
from khtn_tui.document import Document
from khtn_tui.entry.drafts import Draft
from khtn_tui.screens.frame import Tabular
from khtn_tui.screens.generating import labelled
from khtn_tui.screens.tool import Key, ToolScreen
from khtn_tui.views.elevation import elevation_lines
from khtn_tui.widgets import looks
from khtn_tui.widgets.form import RecordForm
from khtn_tui.widgets.table import Table

T = TypeVar("T")

_TALL_ROWS = 36  # from which an elevation and a table show together


@dataclass
class _Session:
    """Outlives the screen, so that Escape loses neither the typing nor a design that took minutes."""

    draft: Draft
    project: Project | None = None
    tables: DesignTables | None = None


@dataclass(frozen=True)
class _Listing:
    title: str
    table: Tabular
    over: frozenset[int] = frozenset()  # rows


_sessions: WeakKeyDictionary[Document, _Session] = WeakKeyDictionary()


class ElevationView(Widget):
    DEFAULT_CSS = "ElevationView { height: 1fr; }"
    wall: Elevation | None = None

    def render(self) -> Text:
        lines = elevation_lines(self.wall, *self.content_size) if self.wall else []
        return Text("\n".join(lines), no_wrap=True, overflow="crop")


class DesignScreen(ToolScreen):
    DEFAULT_CSS = """
    DesignScreen #top { height: 11; }
    DesignScreen RecordForm { width: 44; height: 1fr; }
    DesignScreen.-wide RecordForm { width: 60; }
    DesignScreen #findings { padding: 0 1; scrollbar-size-vertical: 1; }
    """
    HEADING = Phrase("Design a barrier", "방음벽 설계")
    RUN_LABEL = Phrase("Design", "설계")
    KEYS = (
        Key("f4", "accept", Phrase("Accept", "적용")),
        Key("f7", "next_view", Phrase("View", "보기")),
        Key("f9", "toggle_form", Phrase("Enlarge", "크게")),
    )
    HELP_TEXT = Phrase(
        "F5 chooses a height for each panel along the named barriers, so that every receiver meets its limits with the "
        "least area or cost. Esc cancels; with a time limit you get the best wall so far instead. F7 goes through the "
        "elevation, the schedule and the levels. The project changes only with F4, as one step of undo.",
        "F5는 모든 수음점이 기준을 만족하면서 면적이나 공사비가 최소가 되도록 패널별 높이를 정합니다. Esc는 취소하며, "
        "제한 시간을 주면 그때까지의 최선안을 얻습니다. F7은 입면도, 조서, 소음도를 차례로 보여 줍니다. 프로젝트는 "
        "F4를 눌러야 바뀌며, 한 번에 실행 취소할 수 있습니다.",
    )

    @property
    def tables(self) -> DesignTables | None:
        """The design, while it belongs to the project and to what the form says."""
        tables, current = self._session.tables, self._session.project == self.document.project
        return tables if tables and current and tables.design.options == self.form.valid else None

    def compose_body(self) -> ComposeResult:
        self._lines = [barrier.name for barrier in self.document.project.barriers if barrier.material != "terrain"]
        self._session = _sessions.setdefault(self.document, _Session({}))
        self.form = RecordForm(DesignOptions, self._initial(), choices={"barrier": self._lines})
        self.findings, self.elevation, self.table = Static(), ElevationView(classes="panel"), Table(classes="panel")
        self._turn = 0
        self._asked: DesignOptions | None = None
        yield Horizontal(self.form, VerticalScroll(self.findings, id="findings"), id="top")
        yield from (self.elevation, self.table)

    def run(self) -> None:
        if not self.document.project.barriers:
            raise refuse(NO_LINE)
        options, project = self.form.value(), self.document.project
        self._asked = options

        def keep(tables: DesignTables) -> None:
            self._session.project, self._session.tables, self._turn = project, tables, 0
            self._show()
            self.tell(say("F4 accepts this wall; F7 shows more", "F4로 적용하고, F7로 더 봅니다"))

        self.work(lambda progress: DesignTables(design(project, options, progress=progress)), keep)

    def fail(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.tell(labelled(error.problems[0], DesignOptions), "error")
        else:
            super().fail(error)

    def tabular(self) -> Tabular | None:
        return super().tabular() or (self.tables.schedule() if self.tables else None)

    def action_accept(self) -> None:
        self.form.commit()
        if self.tables is None:
            self.tell(say("Nothing to accept yet: F5 designs", "아직 적용할 안이 없습니다. F5로 설계하세요"), "warning")
            return
        after = self.tables.design.after
        self.apply(after.project, self.HEADING)
        self.document.set_result(after.result, after.project)

    def action_next_view(self) -> None:
        self._turn += 1
        self._show()

    def action_toggle_form(self) -> None:
        self.form.commit()
        top = self.query_one("#top")
        top.display = not top.display
        self.set_focus(self.form if top.display else self.table if self.table.display else None)

    def on_resize(self, event: object) -> None:
        self._show()

    def on_unmount(self) -> None:
        self._session.draft = self.form.draft

    def on_record_form_changed(self) -> None:
        if self.form.valid != self._asked:  # F5 itself ends an edit, whose message comes after it
            self.cancel_work()
        self._show()

    def _initial(self) -> Draft:
        selected = self.document.selected_name("barriers")
        names = [name for name in self._session.draft.get("barrier", ()) if name in self._lines]
        return {**self._session.draft, "barrier": names or ([selected] if selected in self._lines else self._lines[:1])}

    def _show(self) -> None:
        """The view whose turn it is; on a tall screen, with the last one before it of the other sort."""
        tables = self.tables
        self.findings.update(_findings(tables) if tables else Text(self._invitation(), looks.FAINT))
        walls, listings = (tables.design.elevations, _listings(tables)) if tables else ((), [])
        tall = self.app.size.height >= _TALL_ROWS
        views: list[Elevation | _Listing] = [*walls, *listings[:1] * (not tall), *listings[1:]]
        turn = self._turn % max(len(views), 1)
        seen = [*listings[:1], *views[: turn + 1]][::-1] if tall else views[turn : turn + 1]
        self.elevation.wall = next((view for view in seen if isinstance(view, Elevation)), None)
        listing = next((view for view in seen if isinstance(view, _Listing)), None)
        place = say("F7: view {n} of {count}", "F7: 보기 {n}/{count}", n=turn + 1, count=len(views))
        self.elevation.display, self.table.display = self.elevation.wall is not None, listing is not None
        self.elevation.border_title = Text(place)
        self.elevation.refresh()
        self.table.show(*(listing.table if listing else ([], [])), row_style=_marking(listing))
        self.table.border_title = Text((listing.title if listing else "") + ("" if tall else f", {place}"))
        if not self.query_one("#top").display and listing:
            self.table.focus()

    def _invitation(self) -> str:
        if not self._lines:
            return str(NO_LINE)
        return say(
            "F5 finds the least wall along these barriers that meets the receivers' limits. The project changes only "
            "when you accept it with F4.",
            "F5를 누르면 이 방음벽 선을 따라 수음점의 기준을 만족하는 최소 방음벽을 찾습니다. F4로 적용해야 프로젝트가 "
            "바뀝니다.",
        )


def _findings(tables: DesignTables) -> Text:
    lines = [Text(tables.verdict(), looks.ERROR if tables.remaining else looks.GOOD), *map(Text, tables.figures())]
    lines += [Text(f"! {warning}", looks.WARNING) for warning in tables.design.warnings]
    return Text("\n").join([*lines, *(Text(note, looks.FAINT) for note in tables.notes())])


def _listings(tables: DesignTables) -> list[_Listing]:
    over = frozenset(row for row, outcome in enumerate(tables.outcomes) if outcome.verdict == Verdict.EXCEEDS)
    headers, rows = tables.schedule()
    area_first = _swapping_last_two(headers), [_swapping_last_two(row) for row in rows]  # so that 80 columns show it
    listings = [
        _Listing(say("Schedule", "조서"), area_first),
        _Listing(say("Levels, dBA", "소음도 dBA"), tables.levels(), over),
    ]
    return listings + [_Listing(say("Still over a limit", "기준 초과 수음점"), tables.shortfalls())] * bool(over)


def _swapping_last_two(cells: list[T]) -> list[T]:
    return [*cells[:-2], cells[-1], cells[-2]]


def _marking(listing: _Listing | None) -> Callable[[int], Style | None]:
    return lambda row: looks.ERROR if listing and row in listing.over else None
