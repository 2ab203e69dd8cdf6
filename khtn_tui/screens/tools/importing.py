"""Import: a file, its options, and a preview of what it would add. Ctrl+G makes it one step of undo."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Static

from engine.errors import InputError
from engine.exchange.importing.columns.columns import short_key
from engine.exchange.importing.columns.headers import fields_of, is_vehicle_count
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.importer import Imported, import_file
from engine.exchange.importing.options import KINDS, ImportOptions, applies, entries_of, flag
from engine.exchange.importing.readers.layers import READERS, likely_kind
from engine.exchange.importing.traffic.streets import street_of
from engine.files import FilePath
from engine.language import Phrase, period_name, printable, say
from engine.model.objects import SiteObject
from engine.model.sources import FOUR_CLASSES, VEHICLE_CLASSES
from engine.model.toml_text import format_value
from engine.prediction.result import Progress
from engine.text_tables import Cell
from engine.words import PERIOD, ROAD
from khtn_tui.screens.base.frame import Tabular
from khtn_tui.screens.base.tool import Key, ToolScreen
from khtn_tui.views.site_views import SiteViews
from khtn_tui.widgets import looks
from khtn_tui.widgets.dialogs import Pick
from khtn_tui.widgets.form import RecordForm
from khtn_tui.widgets.menu import Item
from khtn_tui.widgets.table import Table

_SUFFIXES = (*filter(None, READERS), ".zip")
_LABELS = {flag(key): attribute.field.label for key, attribute in ImportOptions.attributes().items()}
_NO_FILE_YET = Phrase(
    "Ctrl+O chooses a file.\nTo type a street's traffic without a file: Esc, then Ctrl+G 04.",
    "Ctrl+O로 파일을 고르세요.\n파일 없이 교통량을 입력하려면 Esc를 누른 뒤 Ctrl+G 04.",
)
_WHOLE_SHEET = Phrase(
    "Reading the whole sheet, which can take a minute.\nFor a part of it, type --around and --radius now.",
    "도엽 전체를 읽는 중입니다. 1분쯤 걸릴 수 있습니다.\n일부만 필요하면 지금 --around, --radius 칸을 입력하세요.",
)


@dataclass(frozen=True)
class Preview:
    paths: tuple[Path, ...]
    options: ImportOptions
    findings: Findings
    outcome: Imported | InputError
    table: Tabular = ((), ())


class ImportScreen(ToolScreen):
    DEFAULT_CSS = """
    ImportScreen Horizontal { height: 1fr; }
    ImportScreen RecordForm { width: 44; height: 1fr; }
    ImportScreen.-wide RecordForm { width: 56; }
    ImportScreen Table { width: 1fr; }
    ImportScreen #findings { height: 1fr; scrollbar-size-vertical: 1; }
    ImportScreen.-tall #findings { height: 18; }
    """
    HEADING = Phrase("Import", "가져오기")
    RUN_LABEL = Phrase("Import", "가져오기")
    APPLIES = "run"
    KEYS = (
        Key("f7", "pick_layer", Phrase("Layers", "레이어")),
        Key("f8", "pick_column", Phrase("Columns", "열")),
        Key("f9", "pick_class", Phrase("Classes", "차종")),
        Key("f4", "switch_view", Phrase("Plan/table", "평면/표")),
        Key("ctrl+o", "pick_file", Phrase("File", "파일")),
        Key("f3", "add_file", Phrase("Add sheet", "도엽 추가")),
        Key("ctrl+l", "pick_street", Phrase("Street", "도로")),
    )
    HELP_TEXT = Phrase(
        "Reads tables (CSV, TSV, XLSX), traffic counts, DXF, LandXML alignments, shapefiles (zipped too), "
        "GeoPackage, GeoJSON, OpenStreetMap's roads and elevation grids. "
        "Whole site takes all of a map sheet: choose its zip, its DXF or any one of its shapefiles, "
        "and add its neighbours with F3. Traffic can be typed under Where missing, with no file; Ctrl+L picks "
        "its street. The lower panel says what was read, assumed and skipped; a name in [ ] is a line of the form. "
        "Nothing changes until Ctrl+G, and Ctrl+Z then undoes the whole import.",
        "표(CSV, TSV, XLSX), 교통량 조사 자료, DXF, LandXML 선형, 셰이프파일(zip 포함), GeoPackage, GeoJSON, "
        "OpenStreetMap 도로, 표고 격자를 읽습니다. "
        "대상지 전체는 도엽을 통째로 가져옵니다. zip, DXF 또는 셰이프파일 하나를 고르고 F3으로 인접 도엽을 더하세요. "
        "교통량은 파일 없이 빠진 값에 입력해도 되며, Ctrl+L로 도로를 고릅니다. "
        "아래 창에 읽은 것, 가정한 것, 건너뛴 것이 나오며 [ ] 안의 이름은 입력란입니다. "
        "Ctrl+G를 누르기 전에는 아무것도 바뀌지 않고, 가져온 뒤에는 Ctrl+Z 한 번으로 되돌립니다.",
    )

    paths: tuple[Path, ...] = ()
    preview: Preview | None = None
    _may_be_traffic = False  # a table whose name does not say what it holds, until its first preview

    def compose_body(self) -> ComposeResult:
        self.form = RecordForm(ImportOptions, {"kind": "receivers"})
        self.views, self.table, self.findings = SiteViews(), Table(), Static()
        self.table.display, self.table.placeholder = False, say("Nothing to show yet", "아직 보여 줄 내용이 없습니다")
        yield Horizontal(self.form, self.views, self.table)
        yield VerticalScroll(self.findings, id="findings", classes="panel")

    def on_mount(self) -> None:
        self.views.show_as("plan")
        self.views.show(self.document.project)
        self.findings.update(Text(str(_NO_FILE_YET)))
        self._fit_form()
        self.call_later(self.action_pick_file)

    def on_record_form_changed(self) -> None:
        self._fit_form()
        if self.form.valid and self._can_read(self.form.valid):
            self._read(self.paths, self.form.valid, self._show)

    def run(self) -> None:
        options = self.form.value()
        if not self._can_read(options):
            self.action_pick_file()
        elif self.preview and (self.preview.paths, self.preview.options) == (self.paths, options):
            self._accept(self.preview)
        else:
            self._read(self.paths, options, self._accept)

    def action_pick_file(self) -> None:
        self.ask_path_to_read(say("File to import", "가져올 파일"), self._open, _SUFFIXES)

    def action_add_file(self) -> None:
        def add(path: Path) -> None:
            self._choose(tuple(dict.fromkeys([*self.paths, path])))
            self.on_record_form_changed()

        self.ask_path_to_read(say("Sheet to add", "더할 도엽"), add if self.paths else self._open, _SUFFIXES)

    def action_switch_view(self) -> None:
        self.views.display, self.table.display = self.table.display, self.views.display

    def action_pick_layer(self) -> None:
        chosen = entries_of(str(self.form.draft.get("layer", "")))

        def toggle(name: str) -> None:
            others = [layer for layer in chosen if layer != name]
            self._assign(layer=", ".join(others if name in chosen else [*chosen, name]))

        items = [Item(name, name, "*" * (name in chosen)) for name in self._found.layers]
        self._pick(say("Layer to add or take away", "더하거나 뺄 레이어"), items, toggle)

    def action_pick_street(self) -> None:
        if self.form.draft.get("kind") != "traffic" or not self.document.project.roads:
            self.tell(say("Only traffic goes on a street", "교통량을 가져올 때만 도로를 고릅니다"), "warning")
            return
        lanes: dict[str, int] = {}
        for road in self.document.project.roads:
            lanes[street_of(road.name)] = max(lanes.get(street_of(road.name), 0), road.lanes)
        items = [Item(name, name, say("{n}-lane", "{n}차로", n=count)) for name, count in lanes.items()]
        self._pick(say("Street that was counted", "교통량을 넣을 도로"), items, lambda name: self._assign(road=name))

    def action_pick_column(self) -> None:
        columns = self._found.columns

        def map_to(header: str, key: str) -> None:
            dropped = {short_key(columns[header]): ""} if columns[header] else {}
            self._add_pairs("column", dropped | ({key: header} if key else {}))

        def pick_field(header: str) -> None:
            fields = [Item("", say("(not used)", "(쓰지 않음)")), *_field_items(str(self.form.draft.get("kind")))]
            self._pick(header, fields, lambda key: map_to(header, key))

        items = [Item(header, header, short_key(key)) for header, key in columns.items()]
        self._pick(say("Column to map", "지정할 열"), items, pick_field)

    def action_pick_class(self) -> None:
        targets = {key: str(label) for key, label in FOUR_CLASSES.items()} | {"none": say("Left out", "제외")}

        def pick_target(number: str) -> None:
            items = [Item(key, label, key) for key, label in targets.items()]
            self._pick(_class_label(number), items, lambda key: self._add_pairs("classes", {number: key}))

        items = [
            Item(number, _class_label(number), targets.get(key, key)) for number, key in self._found.classes.items()
        ]
        self._pick(say("Class to map", "대응을 바꿀 차종"), items, pick_target)

    @property
    def _found(self) -> Findings:
        return self.preview.findings if self.preview else Findings()

    def _pick(self, heading: str, items: list[Item], then: Callable[[str], None]) -> None:
        if items:
            self.app.push_screen(Pick(heading, items, then))
        else:
            self.tell(say("This file has none to choose from", "이 파일에는 고를 것이 없습니다"), "warning")

    def _add_pairs(self, key: str, pairs: Mapping[str, str]) -> None:
        joined = {**self.form.value().pairs(key), **pairs}
        self._assign(**{key: ", ".join(f"{name}={value}" for name, value in joined.items())})

    def _assign(self, **values: str) -> None:
        self.form.assign(**{key: value or None for key, value in values.items()})
        self.on_record_form_changed()

    def _can_read(self, options: ImportOptions) -> bool:
        return bool(self.paths or (options.kind == "traffic" and options.set))

    def _choose(self, paths: tuple[Path, ...]) -> None:
        self.paths, self.preview = paths, None
        self.query_one("#findings").border_title = Text(_file_names(paths))
        self.findings.update(Text(say("Reading...", "읽는 중...")))

    def _open(self, path: Path) -> None:
        self._choose((path,))
        kind = likely_kind(path, self.document.project)
        self._may_be_traffic = kind == "receivers"
        self.form.load({"kind": kind})
        self.on_record_form_changed()

    def _fit_form(self) -> None:
        """Only the options that the chosen kind has."""
        kind = str(self.form.draft.get("kind", ""))
        keys = [key for key in ImportOptions.attributes() if applies(key, kind)]
        if keys != self.form.keys:
            self.form.keys = keys
            self.form.load({key: value for key, value in self.form.draft.items() if key in keys})
            self.views.display, self.table.display = kind != "traffic", kind == "traffic"

    def _read(self, paths: tuple[Path, ...], options: ImportOptions, then: Callable[[Preview], None]) -> None:
        project = self.document.project
        whole_sheets = (path.parent if path.suffix.lower() == ".shp" else path for path in paths)
        files: list[FilePath] = [*dict.fromkeys(whole_sheets if options.kind == "site" else paths)]

        def read(progress: Progress) -> Preview:
            findings = Findings()
            try:
                imported = import_file(project, files, options, findings, progress)
            except InputError as error:
                findings.forget_outcome()
                return Preview(paths, options, findings, error)
            table = _traffic_table(imported) if options.kind == "traffic" else _object_table(imported.objects)
            return Preview(paths, options, findings, imported, table)

        if options.kind == "site" and not (options.around or options.clip) and self.preview is None:
            self.findings.update(Text(_with_labels(str(_WHOLE_SHEET))))
        self.work(read, then)

    def _show(self, preview: Preview) -> None:
        self.preview, findings, outcome = preview, preview.findings, preview.outcome
        if self._may_be_traffic and isinstance(outcome, InputError):
            self._read(preview.paths, ImportOptions(kind="traffic"), self._turn_to_traffic)
        self._may_be_traffic = False
        if isinstance(outcome, InputError):
            lines = [(str(replace(problem, file="")), looks.ERROR) for problem in outcome.problems]
            self.views.show(self.document.project)
        else:
            changes = "; ".join(map(str, findings.changed))
            lines = [(say("After Ctrl+G: {changes}", "Ctrl+G를 누르면: {changes}", changes=changes), looks.GOOD)]
            selected = (outcome.objects[0].table_name, outcome.objects[0].name) if outcome.objects else None
            self.views.show(outcome.project, selected=selected)
        lines += [(f"! {warning}", looks.WARNING) for warning in findings.warnings]
        assumed = replace(findings, read=[], skipped={}, changed=[])
        for part in (assumed, Findings(read=findings.read, skipped=findings.skipped)):
            lines += [(line, looks.PLAIN) for line in part.lines()]  # on a small screen, assumptions matter most
        self.findings.update(Text("\n").join(Text(_with_labels(printable(line)), style) for line, style in lines))
        self.table.show(*preview.table)
        self.query_one("#findings", VerticalScroll).scroll_home(animate=False)

    def _turn_to_traffic(self, preview: Preview) -> None:
        if any(map(is_vehicle_count, preview.findings.columns.values())):
            self.form.load({"kind": "traffic"})
            self._fit_form()
            self._show(preview)

    def _accept(self, preview: Preview) -> None:
        outcome = preview.outcome
        if isinstance(outcome, InputError) or not outcome.objects:
            self._show(preview)
            self.tell(
                say("Nothing was imported; the lower panel says why", "가져온 것이 없습니다. 아래 창을 보세요"), "error"
            )
            return
        self.apply(
            outcome.project,
            Phrase("import {file}", "{file} 가져오기", file=_file_names(preview.paths) or KINDS["traffic"]),
        )
        self.document.select((outcome.objects[0].table_name, outcome.objects[0].name))
        for warning in preview.findings.warnings[:1]:
            self.app.notify(_with_labels(str(warning)), severity="warning")


def _file_names(paths: tuple[Path, ...]) -> str:
    return printable(", ".join(path.name for path in paths))


def _with_labels(message: str) -> str:
    """The engine names an option by its flag and a kind by its key; here they are a line of the form and its choice."""
    message = re.sub(rf"(?<={flag('kind')} )\w+", lambda kind: str(KINDS.get(kind[0], kind[0])), message)
    return re.sub(r"--[a-z][a-z-]*", lambda word: f"[{_LABELS[word[0]]}]" if word[0] in _LABELS else word[0], message)


def _class_label(number: str) -> str:
    if number.isdigit():
        return say("Class {n}", "{n}종", n=number)
    return say("Unclassified", "미분류") if number == "other" else number


def _field_items(kind: str) -> list[Item]:
    items = [Item(key, key, str(field.label)) for key, field in fields_of(kind).items()]
    if kind in ("roads", "traffic"):
        periods, classes = ("day.", "night.", ""), ("all", *VEHICLE_CLASSES)
        keys = [f"{period}{name}.{what}" for period in periods for name in classes for what in ("flow", "speed")]
        items += [Item(key, key) for key in (*keys, *(f"{period}heavy.share" for period in periods))]
    if kind == "traffic":
        items += [Item(f"count.{number}", _class_label(str(number))) for number in range(1, 13)]
    return items


def _object_table(objects: tuple[SiteObject, ...]) -> Tabular:
    """The imported objects of the first kind, which for a whole site is its roads."""
    objects = tuple(each for each in objects if type(each) is type(objects[0]))
    attributes = type(objects[0]).attributes() if objects else {}
    keys = [
        key for key, a in attributes.items() if key != "traffic" and any(getattr(o, key) != a.default for o in objects)
    ]

    def cell(each: SiteObject, key: str) -> Cell:
        value = getattr(each, key)
        if key in ("points", "outline", "holes"):
            return len(value)
        return (
            value
            if isinstance(value, str | float | None) or type(value) is int
            else format_value(attributes[key].field.write(value))
        )

    return [str(attributes[key].field.label) for key in keys], [[cell(each, key) for key in keys] for each in objects]


def _traffic_table(imported: Imported) -> Tabular:
    changed = {each.name for each in imported.objects}
    rows = [
        (period_name(period), str(VEHICLE_CLASSES[vehicles]), stream.flow, stream.speed, road.name)
        for road in imported.project.roads
        if road.name in changed
        for period, traffic in road.traffic.items()
        for vehicles, stream in traffic.items()
    ]
    return [str(PERIOD), say("Class", "차종"), say("veh/h", "대/시"), "km/h", str(ROAD)], rows
