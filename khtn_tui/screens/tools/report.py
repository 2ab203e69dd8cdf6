"""Report: choose a format and what "before" means, then a file."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from textual.app import ComposeResult

from engine.errors import Problem
from engine.exchange.maps.picture_options import COLOURINGS
from engine.exchange.pictures.figures import require_pictures
from engine.exchange.report.cautions import report_warnings
from engine.exchange.report.facade_maps import at_buildings, write_facade_maps
from engine.exchange.report.findings import summary_table
from engine.exchange.report.noise_maps import plan_grid, with_maps
from engine.exchange.report.subject import Subject, check_receivers, check_size
from engine.exchange.report.writing import check_target, write_report
from engine.language import Phrase, say
from engine.model.containers import ListOf
from engine.model.fields import Choice, Flag, Text
from engine.model.records import Record
from engine.prediction.result import Progress
from engine.studies.assessment.second_opinion import second_opinion
from engine.studies.comparison.before import Before
from engine.studies.comparison.projects import Case
from engine.studies.maps.mapping import on_cores
from engine.studies.maps.options import SPACING, MapOptions
from khtn_tui.screens.base.baseline import STATES, STATES_HELP, AgainstScreen
from khtn_tui.widgets.form import RecordForm

_FORMATS = {
    "html": Phrase("HTML, to print or paste", "HTML (인쇄, 붙여넣기용)"),
    "docx": Phrase("Word, to edit there or in HWP", "워드 (한글·워드 편집용)"),
    "xlsx": Phrase("Excel", "엑셀"),
    "md": Phrase("Markdown", "마크다운"),
    "png": Phrase("Facade maps alone, as a picture", "입면 소음지도만 (그림)"),
}
_NOTHING = "none"
_LEAVE_OUT = {_NOTHING: Phrase("Leave out", "싣지 않음")}
_BEFORE = Choice("Before", "대책 전", options=STATES | _LEAVE_OUT, help=STATES_HELP)
_RECEIVERS = ListOf(
    "Sections at",
    "단면도 수음점",
    item=Text(),
    help=Phrase(
        "The receivers that get a section and a band chart, one a cell. Leave empty for the worst four places.",
        "단면도와 주파수 그래프를 그릴 수음점(한 칸에 하나씩). 비워 두면 가장 불리한 네 곳입니다.",
    ),
)
_MAPS = Flag(
    "Noise maps",
    "소음지도",
    help=Phrase(
        "Before, after, their difference and a section. In a town they take minutes.",
        "대책 전후 지도와 그 차이, 단면 소음지도. 시가지에서는 몇 분이 걸립니다.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class ReportOptions(Record):
    format: Annotated[str, Choice("Format", "형식", options=_FORMATS)] = "html"
    before: Annotated[str, _BEFORE] = _NOTHING
    receivers: Annotated[tuple[str, ...], _RECEIVERS] = ()
    second_opinion: Annotated[bool, Flag("Second opinion", "교차 검토")] = True
    facades: Annotated[str, Choice("Facade maps", "입면 소음지도", options=COLOURINGS | _LEAVE_OUT)] = "excess"
    maps: Annotated[bool, _MAPS] = False
    around: Annotated[str, MapOptions.attributes()["around"].field] = ""
    spacing: Annotated[float | None, SPACING] = None

    @property
    def area(self) -> MapOptions | None:
        wanted = self.maps or self.around or self.spacing
        return MapOptions(around=self.around, spacing=self.spacing) if wanted else None


class ReportScreen(AgainstScreen):
    HEADING = Phrase("Report", "보고서")
    RUN_LABEL = Phrase("Write", "저장")
    HELP_TEXT = Phrase(
        "Writes who exceeds and what remains, the inputs, plan, sections, facade maps, levels before and after, "
        "barriers and warnings, in the app's present language. HWP opens the Word file. The HTML is one file, to print "
        "from a browser. Noise maps cover the receivers' surroundings, or those of the buildings named.",
        "초과 현황과 대책 후 남는 초과, 입력 자료, 평면도, 단면도, 입면 소음지도, 대책 전후 소음도, 방음벽 조서, "
        "경고를 앱의 현재 언어로 저장합니다. 워드 파일은 한글에서도 열립니다. HTML은 파일 하나이며 브라우저에서 "
        "인쇄합니다. 소음지도는 수음점 주변 또는 지정한 건물 주변을 그립니다.",
    )

    def compose_body(self) -> ComposeResult:
        self.form = RecordForm(ReportOptions, {"before": self.likely_state() or _NOTHING})
        self.form.plan.headings = {"maps": say("Maps on a grid", "격자 소음지도")}
        self.table.border_title = say("Summary", "요약")
        self.table.placeholder = say(
            "F5 asks for a file and writes the report in English. Its summary then shows here.",
            "F5를 누르면 파일 이름을 묻고 한국어 보고서를 저장합니다. 그 요약이 여기에 나옵니다.",
        )
        yield from (self.form, self.table)

    def run(self) -> None:
        options, project = self.form.value(), self.document.project
        check_size(project, project.periods)
        check_receivers(project, options.receivers, f"{_RECEIVERS.label}:")
        suggested = self.document.suggested_path(f"-report.{options.format}")
        if options.format == "png":
            require_pictures()
            at_buildings(project)
        else:
            check_target(Path(suggested).name)
            if options.area:
                plan_grid(project, options.area)

        def ask_for_file(after: Case, before: Before | None) -> None:
            subject = Subject(after, before, self._file_note(), (), options.receivers, options.facades)
            summary = summary_table(subject)
            self.table.show(summary.headers, summary.rows)
            self.ask_path_to_write(self.HEADING, suggested, lambda path: self._write(subject, options, path))

        if options.before == _NOTHING:
            self.with_result(lambda result: ask_for_file(Case(project, result), None))
        else:
            self.with_before(options.before, ask_for_file)

    def _file_note(self) -> str:
        """A report must not cite a file that holds other inputs."""
        path, saved = self.document.path, self.document.project == self.document.saved.project
        if path is None:
            return ""
        return (
            path.name
            if saved
            else say("{file}, with unsaved changes", "{file} (저장하지 않은 변경 포함)", file=path.name)
        )

    def _write(self, subject: Subject, options: ReportOptions, path: Path) -> None:
        def task(progress: Progress) -> list[Problem]:
            if options.format == "png":
                return write_facade_maps(subject, path)
            check_target(path)
            opinion = second_opinion(subject.after.project, progress=progress) if options.second_opinion else None
            whole = replace(subject, opinion=opinion)
            write_report(
                with_maps(whole, options.area, on_cores(), progress) if options.area else whole, path, progress
            )
            return []

        def written(left_out: list[Problem]) -> None:
            count = len(report_warnings(subject))
            line = say(
                "Wrote {path}; warnings in it: {n}", "{path} 파일을 저장했습니다. 경고 {n}건", path=path, n=count
            )
            self.tell(" ".join([line, *map(str, left_out)]), "warning" if count or left_out else "information")

        self.work(task, written)
