"""The noise map: coarse at once, then finer."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from engine.errors import Problem, refuse
from engine.exchange.maps.picture import verdicts_in_view
from engine.exchange.maps.picture_options import PictureOptions
from engine.exchange.maps.writing import SUFFIXES, check_output, is_picture, write_map
from engine.geometry.site.section import cut_to_nearest_road
from engine.language import Phrase, say
from engine.model.project import Project
from engine.model.settings import Area
from engine.model.storage import load
from engine.prediction.forecast import SHORTER_MAP
from engine.prediction.result import Progress
from engine.studies.comparison.before import without_barriers
from engine.studies.maps.grid import grid_for
from engine.studies.maps.mapping import MapJob, NoiseMap, on_cores, refine_map
from engine.studies.maps.options import MapOptions
from engine.words import PERIOD
from khtn_tui.screens.base.frame import CALCULATING
from khtn_tui.screens.base.tool import Key, ToolScreen
from khtn_tui.views.map_view import MapView
from khtn_tui.widgets.dialogs import Choose, Reply
from khtn_tui.widgets.form import RecordForm

_SCREEN_POINTS = 12_000  # without a spacing: more than a large terminal has cells


@dataclass(frozen=True, kw_only=True)
class _Options(PictureOptions, MapOptions):
    """Of the map, and then of its exported picture."""


class MapScreen(ToolScreen):
    DEFAULT_CSS = """
    MapScreen RecordForm { display: none; max-height: 8; }
    MapScreen.-tall RecordForm, MapScreen.-options RecordForm { display: block; }
    """
    HEADING = Phrase("Noise map", "소음지도")
    HELP_TEXT = Phrase(
        "Points are calculated as receivers are, or interpolated where their neighbours agree; those inside "
        "buildings are empty. The map appears "
        "coarsely and then refines; Esc stops it. The legend's row gives the level at the cursor. Space shows letters "
        "for colours. F3 maps the vertical section from the cursor to the nearest road. Zoom in, and F9 maps what is "
        "in view more finely. F8 subtracts another design's levels, so a gain is negative. Ctrl+E writes .csv, .asc, "
        ".tif, .geojson, .png or .svg. For a long job use `khtn map`, which can resume.",
        "격자점은 수음점과 같은 방법으로 계산하되 이웃한 점이 잘 맞는 곳은 보간하며, 건물 안은 비워 둡니다. "
        "성긴 지도부터 점차 세밀해지고 Esc로 "
        "멈춥니다. 범례 줄에 커서 위치의 소음도가 나옵니다. Space는 색 대신 문자로 표시합니다. F3은 커서에서 가장 "
        "가까운 도로까지의 수직 단면 지도, F9는 확대한 범위만의 세밀한 지도입니다. F8은 다른 안의 소음도를 빼므로 "
        "저감량은 음수입니다. Ctrl+E는 .csv, .asc, .tif, .geojson, .png, .svg로 저장합니다. 긴 계산은 중단 후 "
        "이어서 할 수 있는 `khtn map`을 쓰세요.",
    )
    KEYS = (
        Key("f4", "options", Phrase("Options", "설정")),
        Key("ctrl+e", "export", Phrase("Export", "내보내기")),
        Key("f3", "section", Phrase("Section", "단면")),
        Key("f8", "difference", Phrase("Difference", "차이")),
        Key("f7", "next_period", PERIOD),
        Key("f9", "map_view", Phrase("Map the view", "보이는 범위")),
    )
    LIVE = True
    SHORTER = SHORTER_MAP

    noise_map: NoiseMap | None = None
    stride: int | None = None  # of the rows and columns that are done
    _minus: Project | None = None
    _area: Area | None = None  # in place of the project's

    def compose_body(self) -> ComposeResult:
        self.form, self.view = RecordForm(_Options), MapView(self.document.project)
        yield self.form
        yield self.view

    def on_mount(self) -> None:
        self.set_focus(self.view)

    @property
    def period(self) -> str:
        periods = self.noise_map.job.periods if self.noise_map else self.document.project.periods
        return self.document.period if self.document.period in periods else periods[0]

    def run(self) -> None:
        options = self.form.value()
        self.background.cancel()
        self.noise_map = self.stride = None
        self.view.show(None)
        project, minus = self.document.project, self._minus
        if self._area:
            options = replace(options, area=(self._area.x[0], self._area.y[0], self._area.x[1], self._area.y[1]))
        grid = grid_for(project, options, _SCREEN_POINTS)
        shared = tuple(period for period in project.periods if minus is None or period in minus.periods)
        self.noise_map = noise_map = NoiseMap(MapJob(project, grid, shared or project.periods, minus))
        self.view.begin(noise_map.job)

        def refine(progress: Progress) -> list[Problem]:
            for stride in refine_map(noise_map, on_cores(), progress):
                self.call_later(self._refined, noise_map, stride)
            return noise_map.job.warnings()

        self.work(refine, lambda warnings: self.tell_with_warnings(noise_map.accuracy(), warnings))
        self.tell_progress(CALCULATING)

    def action_options(self) -> None:
        opening = self.focused is not self.form
        self.set_class(opening, "-options")
        self.set_focus(self.form if opening else self.view)

    def action_next_period(self) -> None:
        periods = self.noise_map.job.periods if self.noise_map else self.document.project.periods
        self.document.set_period(periods[(periods.index(self.period) + 1) % len(periods)])
        self._show()

    def action_section(self) -> None:
        """From the cursor to the nearest road; or back to the plan."""
        in_plan = "section" not in self.form.draft
        cut = cut_to_nearest_road(self.document.project, self.view.cursor) if in_plan else None
        ends = cut and [[round(x, 1), round(y, 1)] for x, y in (cut.start, cut.end)]
        self.form.assign(section=ends, spacing=None, height=None, area=None, around=None)
        self.action_run()

    def action_map_view(self) -> None:
        """What is in view; or, where nothing was zoomed, the whole area again."""
        if "section" in self.form.draft:
            raise refuse(Phrase("only a horizontal map can be narrowed", "평면 지도에서만 범위를 좁힐 수 있습니다"))
        self._area = None if self.view.fitted else _area_in(self.view)
        self.action_run()

    def action_difference(self) -> None:
        document = self.document
        edited = document.path is not None and document.saved.project != document.project
        others = {
            say("The pinned baseline", "고정한 비교안"): document.baseline_project,
            say("The project as last saved", "마지막으로 저장한 상태"): document.saved.project if edited else None,
            say("The project without its barriers", "방음벽이 없는 상태"): without_barriers(document.project),
        }
        answers: list[Reply] = [(label, partial(self._subtract, other)) for label, other in others.items() if other]
        answers.append((say("Another project file", "다른 프로젝트 파일"), self._ask_other))
        answers.append((say("Nothing: show the levels", "없음: 소음도 표시"), partial(self._subtract, None)))
        self.app.push_screen(Choose(say("Subtract the levels of:", "소음도를 뺄 대상:"), answers))

    def action_copy(self) -> None:
        if self.focused is self.view:
            self.copy_text(self.view.canvas().text())
        else:
            super().action_copy()

    def action_export(self) -> None:
        noise_map, period = self.noise_map, self.period
        if noise_map is None or self.stride != 1:
            self.tell(
                say("The map is not finished: F5 calculates it", "지도가 완성되지 않았습니다. F5로 계산하세요"),
                "warning",
            )
            return

        looks = self.form.value()

        def write(path: Path) -> None:
            def task(progress: Progress) -> list[Problem]:
                check_output(noise_map.job, path)
                verdicts = verdicts_in_view(noise_map.job, period, progress=progress) if is_picture(path) else None
                return write_map(noise_map, period, path, looks, verdicts)

            self.tell(say("Writing...", "저장 중..."))
            self.work(task, partial(self.tell_written, path))

        heading = say("Write the map: {list}", "지도 저장: {list}", list=" ".join(SUFFIXES))
        self.ask_path_to_write(heading, self.document.suggested_path("-map.csv"), write)

    def _ask_other(self) -> None:
        heading = say("The project to subtract", "소음도를 뺄 프로젝트")
        self.ask_path_to_read(heading, lambda path: self.work(lambda _: load(path), self._subtract), (".toml",))

    def _subtract(self, minus: Project | None) -> None:
        self._minus = minus
        self.action_run()

    def _refined(self, noise_map: NoiseMap, stride: int) -> None:
        if noise_map is self.noise_map:
            self.stride = stride
            self._show()

    def _show(self) -> None:
        if self.noise_map and self.stride:
            self.view.show_map(self.noise_map, self.period, self.stride)


def _area_in(view: MapView) -> Area:
    """Widened to round numbers."""
    step, (left, bottom, right, top) = view.viewport.round_length(2), view.viewport.bounds(*view.size)
    x, y = (
        (math.floor(low / step) * step, math.ceil(high / step) * step) for low, high in ((left, right), (bottom, top))
    )
    return Area(x=x, y=y).checked()
