"""The base of the building calculators: a form beside its charts, maps and tables, with the findings below."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar
from weakref import WeakKeyDictionary

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Static

from engine.errors import in_file, refuse
from engine.exchange.sheets import sheet as sheets
from engine.files import write_atomically
from engine.language import Phrase, printable, say
from engine.model.records import Record
from engine.model.toml_text import format_toml, read_toml
from engine.text_tables import delimited_table
from khtn_tui.cli.output import as_json
from khtn_tui.document import Document
from khtn_tui.entry.drafts import Draft
from khtn_tui.examples import examples_folder
from khtn_tui.screens.tool import Key, ToolScreen
from khtn_tui.views.charts import Chart, Plot
from khtn_tui.views.heat import Heat, HeatGrid
from khtn_tui.widgets import looks
from khtn_tui.widgets.brief_form import BriefForm
from khtn_tui.widgets.table import Table

R = TypeVar("R", bound=Record)
View = Plot | Heat | sheets.Table

CALCULATOR_KEYS = (
    Key("f7", "next_view", Phrase("View", "보기")),
    Key("f8", "all_fields", Phrase("All fields", "모든 항목")),
    Key("f9", "toggle_form", Phrase("Widen", "넓게")),
    Key("ctrl+o", "open_input", Phrase("Open", "열기")),
    Key("ctrl+s", "save_input", Phrase("Save", "저장")),
)
CALCULATOR_HELP = Phrase(
    "F7 goes through the charts and tables, and F9 gives them the whole width. F8 shows the seldom used fields too. "
    "Ctrl+O and Ctrl+S open and save the input as TOML. Ctrl+E writes CSV, or JSON to a name ending in .json.",
    "F7은 차트와 표를 차례로 보여 주고 F9는 이를 화면 전체 폭으로 넓힙니다. F8은 드물게 쓰는 항목도 보여 줍니다. "
    "Ctrl+O와 Ctrl+S는 입력을 TOML로 열고 저장합니다. Ctrl+E는 CSV로, 이름이 .json으로 끝나면 JSON으로 저장합니다.",
)

_TALL_ROWS = 36  # from which a picture and a table show together
_left_drafts: WeakKeyDictionary[Document, dict[str, Draft]] = WeakKeyDictionary()  # so that Escape loses no typing


class CalculatorScreen(ToolScreen, Generic[R]):
    DEFAULT_CSS = """
    CalculatorScreen Horizontal { height: 1fr; }
    CalculatorScreen BriefForm { width: 40; height: 1fr; }
    CalculatorScreen.-wide BriefForm { width: 60; }
    CalculatorScreen #remarks { height: auto; max-height: 5; padding: 0 1; scrollbar-size-vertical: 1; }
    CalculatorScreen.-tall #remarks { max-height: 9; }
    """
    KEYS: ClassVar[Sequence[Key]] = CALCULATOR_KEYS
    NAME: ClassVar[str]  # of its example in projects/calculators, and of the files that it writes

    record: type[R]

    def initial(self) -> Draft:
        return example_input(self.NAME)

    def rare_keys(self, values: Mapping[str, Any]) -> Iterable[str]:
        return ()

    def form_settings(self) -> dict[str, Any]:
        return {}

    def compose_body(self) -> ComposeResult:
        self.form = BriefForm(self.record, self.rare_keys, **self.form_settings())
        self.form.load(_left_drafts.get(self.document, {}).get(self.NAME) or self.initial())
        self.chart, self.heat, self.table, self.remarks = Chart(), HeatGrid(), Table(classes="panel"), Static()
        self.sheet: sheets.Sheet | None = None
        self._views: Sequence[View] = ()
        self._turn = 0
        yield Horizontal(self.form, Vertical(self.chart, self.heat, self.table))
        yield VerticalScroll(self.remarks, id="remarks", classes="panel")

    def options(self) -> R:
        """Leaves a cell that is being typed in open."""
        return self.form.valid if self.form.editor and self.form.valid else self.form.value()

    def show(self, sheet: sheets.Sheet | None, views: Sequence[View] = ()) -> None:
        self.sheet, self._views = sheet, views
        lines = [Text(printable(line), "bold") for line in sheet.findings] if sheet else []
        lines += [Text(printable(line), looks.WARNING) for line in sheet.notes] if sheet else []
        self.remarks.update(Text("\n").join(lines))
        self._arrange()

    def help_text(self) -> str:
        return str(CALCULATOR_HELP)

    def input_from(self, table: Mapping[str, Any]) -> Record:
        return self.record.from_table(table)

    def on_mount(self) -> None:
        self.form.focus()
        self._arrange()

    def on_resize(self, event: object) -> None:
        self._arrange()

    def on_unmount(self) -> None:
        _left_drafts.setdefault(self.document, {})[self.NAME] = self.form.draft

    def on_record_form_changed(self) -> None:
        self.outdate()

    def outdate(self) -> None:
        """Results never stand beside numbers that they do not belong to."""
        if not self.LIVE or self.form.valid is None:
            self.background.cancel()
            self.show(None)

    def action_next_view(self) -> None:
        self._turn += 1
        self._arrange()

    def action_all_fields(self) -> None:
        self.form.toggle_rare_fields()

    def action_toggle_form(self) -> None:
        self.form.commit()
        self.form.display = not self.form.display
        self._arrange()
        if self.form.display:
            self.form.focus()

    def action_open_input(self) -> None:
        def read(path: Path) -> None:
            with in_file(path):
                self.form.edited(self.input_from(read_toml(path)).to_table())

        self.ask_path_to_read(say("Open an input", "입력 열기"), read, (".toml",))

    def action_save_input(self) -> None:
        text = format_toml(self.form.value().to_table())
        self._ask_to_write(say("Save the input", "입력 저장"), ".toml", {".toml": text.encode()})

    def action_export(self) -> None:
        if self.sheet is None:
            super().action_export()
            return
        table = delimited_table(self.sheet.flat.headers, self.sheet.flat.rows).encode("utf-8-sig")
        contents = {".csv": table, ".json": as_json(self.sheet.document).encode()}
        self._ask_to_write(say("Export CSV or JSON", "CSV 또는 JSON 내보내기"), ".csv", contents)

    def _ask_to_write(self, heading: str, suffix: str, contents: Mapping[str, bytes]) -> None:
        def write(path: Path) -> None:
            if self.document.path and path.resolve() == self.document.path.resolve():
                raise refuse(Phrase("is the open project", "열려 있는 프로젝트입니다"), file=str(path))
            write_atomically(path, contents.get(path.suffix.lower(), contents[suffix]))
            self.tell(say("Wrote {path}", "{path} 파일을 저장했습니다", path=path))

        self.ask_path_to_write(heading, self.document.suggested_path(f"-{self.NAME}{suffix}"), write)

    def _arrange(self) -> None:
        """The view whose turn it is; on a tall screen, with the last one before it of the other sort."""
        count = len(self._views)
        latest = [self._views[(self._turn - back) % count] for back in range(count)]
        if self._turn < count:
            latest = [*self._views[: self._turn + 1][::-1], *self._views[self._turn + 1 :]]
        latest = latest if self.app.size.height >= _TALL_ROWS else latest[:1]
        picture = next((view for view in latest if not isinstance(view, sheets.Table)), None)
        table = next((view for view in latest if isinstance(view, sheets.Table)), None)
        self.chart.display, self.heat.display = isinstance(picture, Plot), isinstance(picture, Heat)
        self.table.display = table is not None or picture is None
        if isinstance(picture, Plot):
            self.chart.show_plot(picture)
        elif picture and picture is not self.heat.heat:
            self.heat.show(picture)
        self._show_table(table or sheets.Table([], []))
        place = say("F7: view {n} of {count}", "F7: 보기 {n}/{count}", n=self._turn % (count or 1) + 1, count=count)
        self.query_one("#remarks").border_title = Text(place) if count > 1 else None
        if not (self.focused and self.focused.display and self.focused.id != "remarks"):
            next((widget for widget in (self.form, self.heat, self.table) if widget.display), self.form).focus()

    def _show_table(self, table: sheets.Table) -> None:
        incomplete = say("Complete the form to see the results.", "입력을 마치면 결과가 나옵니다.")
        waiting = incomplete if self.form.valid is None else say("F5 calculates.", "F5로 계산합니다.")
        self.table.placeholder = say("Nothing to list.", "표시할 항목이 없습니다.") if self.sheet else waiting
        self.table.border_title = Text(table.title.rstrip(":"))
        self.table.show(table.headers, table.rows)

    def tabular(self) -> tuple[Sequence[str], Sequence[Sequence[Any]]] | None:
        """Also while a picture has the table's place."""
        first = next(((view.headers, view.rows) for view in self._views if isinstance(view, sheets.Table)), None)
        return super().tabular() or first


def example_input(name: str) -> dict[str, Any]:
    return read_toml(examples_folder() / "calculators" / f"{name}.toml")
