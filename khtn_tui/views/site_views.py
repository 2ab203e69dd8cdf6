"""The plan and the section as widgets, and the two together with their keys."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from textual import events
from textual.app import ComposeResult
from textual.widget import Widget

from engine.arrays import Floats
from engine.errors import InputError
from engine.geometry.site.section import Cut, Section, section_of
from engine.language import Phrase, say
from engine.model.project import Project
from engine.prediction.result import Result
from engine.studies.editing.places import Shapes, nearest_objects
from khtn_tui.views.canvas import Canvas
from khtn_tui.views.canvas_view import ARROWS, Commands, WorldView
from khtn_tui.views.cuts import CUT_FORMS, AxisCut, ChosenCut, parse_cut, resolve_cut
from khtn_tui.views.drawing import Drawing
from khtn_tui.views.legend import LEAST_ROWS
from khtn_tui.views.plan import close_bounds, draw_plan, object_bounds, selected_legs, site_bounds
from khtn_tui.views.section import draw_section, section_bounds, selected_points
from khtn_tui.views.viewport import Bounds, Viewport
from khtn_tui.widgets.dialogs import Ask

Arrangement = Literal["plan", "section", "both"]

_HELP = Phrase(
    "Arrows pan; + and - (or PgUp, PgDn) zoom; Home fits the receivers, the area or all objects in turn; "
    "End finds the selection.\n"
    "Space: plan, section or both. Enter: where to cut the section; [ and ] move the cut; * stretches heights.\n"
    ". and , choose the labels: overall level, one band, names or none. ! marks a level over its limit.\n"
    "In the main plan, / or a click picks the object at the +, and again the next one there. Shift+arrows move by one "
    "cell. ? lists the roads near the selection, the widest first.\n"
    "> captures the view to a .txt or .svg file.",
    "방향키 이동, + - (PgUp, PgDn) 확대·축소, Home 수음점 주변·예측 영역·모든 요소에 차례로 맞춤, "
    "End 선택 요소로 이동.\n"
    "Space 평면·단면·둘 다. Enter 단면 위치 입력, [ ] 단면 이동, * 높이 과장 전환.\n"
    ". , 표시값 선택: Overall, 옥타브밴드, 이름, 없음. !는 기준 초과입니다.\n"
    "주 화면의 평면에서 / 또는 클릭으로 + 위치의 요소를 선택하고, 다시 누르면 그다음 요소입니다. "
    "Shift+방향키는 한 칸씩 이동합니다. ?는 선택 요소 주변의 도로를 넓은 순으로 보여 줍니다.\n"
    "> 보기창을 .txt 또는 .svg 파일로 캡처.",
)
MOST_STRETCH = 10  # times, of the heights in a section
_PICKING_CELLS = 2
_ROWS_FOR_BOTH = 22
_ARRANGEMENTS: tuple[Arrangement, ...] = ("plan", "section", "both")


class PlanView(WorldView):
    capture_name = "plan"
    closes_in = False  # on what is selected

    def __init__(self, cut_to_mark: Callable[[], Cut | None]) -> None:
        super().__init__()
        self.drawing = Drawing()
        self._cut_to_mark = cut_to_mark
        self._fit = 0  # which of `_extents` is fitted
        self._picked: Callable[[str, str], None] | None = None
        self._last_pick: object = None
        self._picking_commands: Commands = {}

    def offer_picking(self, picked: Callable[[str, str], None], show_roads_near: Callable[[], None]) -> None:
        """`picked` gets the kind and name of the object."""
        self._picked = picked
        self._picking_commands = {"slash,/": self.action_pick, "question_mark,?": show_roads_near}

    def commands(self) -> Commands:
        nudges = {f"shift+{key}": partial(self._nudge, *way) for key, way in ARROWS.items()}
        return {**super().commands(), **nudges, **self._picking_commands}

    def show(self, drawing: Drawing) -> None:
        before, self.drawing = self.drawing, drawing
        if drawing.selected != before.selected:
            self._fit = 0
            self.keep_selected_in_view()
        self.redraw()

    def hint(self) -> str:
        if self._picked:
            return say(
                "Arrows pan  + - zoom  Home fit  / pick at +  ? roads near  Space section  F1",
                "방향키 이동  + - 배율  Home 맞춤  / 중앙(+) 선택  ? 주변 도로  Space 단면  F1",
            )
        return say(
            "Arrows pan  + - zoom  Home fit  Space section  Enter cut  . labels  > capture",
            "방향키 이동  + - 배율  Home 맞춤  Space 단면  Enter 단면 위치  . 표시값  > 캡처",
        )

    def contents(self) -> Bounds:
        extents = self._extents()
        return extents[self._fit % len(extents)]() or site_bounds(self.drawing.project)

    def fitting(self, bounds: Bounds) -> Viewport:
        """Fits the bounds above the legend's row."""
        legend = int(self.size.height >= LEAST_ROWS)
        return Viewport.fitting(bounds, self.size.width, self.size.height - legend).panned(0, -legend / 2)

    def selected_points(self) -> Floats | None:
        legs = selected_legs(self.drawing)
        return None if legs is None else np.concatenate([legs.starts, legs.ends])

    def draw(self, canvas: Canvas) -> None:
        title = f"{say('Plan', '평면')}  {self.drawing.caption()}".rstrip()
        draw_plan(canvas, self.viewport, self.drawing, title, self._cut_to_mark(), legend=canvas.rows >= LEAST_ROWS)
        if self._picked and self.has_focus:
            canvas.write(canvas.columns // 2, canvas.rows // 2, "+", "bold reverse")

    def action_pick(self, column: int | None = None, row: int | None = None) -> None:
        """The object nearest to a cell, by default the middle one; and again, the next that is about as near."""
        viewport, project = self.viewport, self.drawing.project
        xs, ys = viewport.cell_centres(*self.size)
        if not self._picked or not len(xs) or not len(ys):
            return
        spot = Shapes.point(xs[len(xs) // 2 if column is None else column], ys[len(ys) // 2 if row is None else row])
        near = nearest_objects(project, spot, _PICKING_CELLS * viewport.cell_m[1])
        if not near:
            self.notify(say("Nothing is there to pick", "선택할 요소가 없습니다"), severity="warning")
            return
        self.look_at(viewport)  # or the view would follow the selection
        selected = self.drawing.selected
        following = (
            near.index(selected) + 1 if selected in near and self._last_pick == (selected, spot.starts[0]) else 0
        )
        chosen = near[following % len(near)]
        self._last_pick = chosen, spot.starts[0]
        self.show(replace(self.drawing, selected=chosen))
        self._picked(*chosen)

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is not None:
            self.action_pick(*offset)

    def action_fit(self) -> None:
        """Fit the view. Pressed again, it goes on: from the selection to the area, and to all objects."""
        self._fit = (self._fit + 1) % len(self._extents()) if self.fitted else 0
        super().action_fit()

    def _nudge(self, right: int, up: int) -> None:
        self.look_at(self.viewport.panned(right, up))

    def _extents(self) -> list[Callable[[], Bounds | None]]:
        close = close_bounds(self.drawing) if self.closes_in else None
        whole = [partial(bounds, self.drawing.project) for bounds in (site_bounds, object_bounds)]
        return [lambda: close, *whole] if close else [*whole]


class SectionView(WorldView):
    capture_name = "section"
    most_stretch = MOST_STRETCH

    def __init__(self) -> None:
        super().__init__()
        self.drawing = Drawing()
        self.chosen: ChosenCut = None
        self._resolved: tuple[Cut, str] | None = None
        self._met: tuple[object, Section] | None = None

    def show(self, drawing: Drawing) -> None:
        before, self.drawing, self._resolved = self.drawing, drawing, None
        if self.chosen is None and drawing.selected != before.selected:
            self.action_fit()
        self.redraw()

    def cut_at(self, chosen: ChosenCut) -> None:
        """A cut moved sideways keeps its zoom."""
        before = self.cut
        self.chosen, self._resolved = chosen, None
        if abs(self.cut.length - before.length) > 1e-6 or self.cut.direction @ before.direction < 1 - 1e-9:
            self.action_fit()
        self.redraw()

    @property
    def cut(self) -> Cut:
        return self._cut_and_title()[0]

    def cut_to_mark(self) -> Cut | None:
        """For the plan: the cut, if it is in use."""
        return self.cut if self.display or self.chosen else None

    def commands(self) -> Commands:
        return {**super().commands(), "asterisk": self.action_toggle_stretch}

    def hint(self) -> str:
        return say(
            "Arrows, +, -, Home move  Space plan  Enter cut  [ ] shift  . labels  > capture",
            "방향키 + - Home 이동  Space 평면  Enter 단면 위치  [ ] 옮기기  . 표시값  > 캡처",
        )

    def contents(self) -> Bounds:
        return section_bounds(self._section(), self.drawing)

    def selected_points(self) -> Floats | None:
        return selected_points(self.drawing, self._section())

    def draw(self, canvas: Canvas) -> None:
        title = f"{say('Section', '단면')} {self._cut_and_title()[1]}  {self.drawing.caption()}".rstrip()
        draw_section(canvas, self.viewport, self.drawing, title, self._section())

    def action_toggle_stretch(self) -> None:
        self.most_stretch = 1 if self.most_stretch > 1 else MOST_STRETCH
        stretch = self.fitting(self.contents()).stretch
        self.look_at(None if self.fitted else replace(self.viewport, stretch=stretch))

    def _cut_and_title(self) -> tuple[Cut, str]:
        self._resolved = self._resolved or resolve_cut(self.chosen, self.drawing)
        return self._resolved

    def _section(self) -> Section:
        project = self.drawing.project
        if self._met is None or self._met[0] is not project or self._met[1].cut != self.cut:
            self._met = project, section_of(project, self.cut)
        return self._met[1]


class SiteViews(Widget):
    """Shows both where there is room and else the plan, until the user chooses."""

    DEFAULT_CSS = """
    SiteViews { width: 1fr; height: 1fr; layout: vertical; }
    SiteViews PlanView { height: 3fr; }
    SiteViews SectionView { height: 2fr; display: none; }
    """

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.section = SectionView()
        self.plan = PlanView(self.section.cut_to_mark)
        self.plan.more_commands = self.section.more_commands = {
            "space": self.action_next_arrangement,
            "enter": self.action_ask_cut,
            "left_square_bracket": partial(self.action_move_cut, -1),
            "right_square_bracket": partial(self.action_move_cut, 1),
            "full_stop": partial(self.action_next_labels, 1),
            "comma": partial(self.action_next_labels, -1),
        }
        self._arrangement: Arrangement | None = None
        self._alone: Arrangement = "plan"  # where there is room for one

    def compose(self) -> ComposeResult:
        yield from (self.plan, self.section)

    def help_text(self) -> Phrase:
        return _HELP

    def show(
        self,
        project: Project,
        result: Result | None = None,
        period: str | None = None,
        selected: tuple[str, str] | None = None,
        paths: Sequence[Floats] = (),
        stale: bool = False,
    ) -> None:
        """`selected` is a kind and a name. Each path is (k, 3). `stale` says that an edit has outdated the result."""
        self._set_drawing(Drawing(project, result, period, selected, paths, stale, self.plan.drawing.labelling))

    def focus(self, scroll_visible: bool = True) -> "SiteViews":
        self.screen.set_focus(self._active, scroll_visible)
        return self

    def show_as(self, arrangement: Arrangement) -> None:
        self._arrangement = arrangement
        self._display(arrangement)

    def prefer(self, alone: Arrangement) -> None:
        """Set which view shows where there is room for one, until the user chooses."""
        if alone != self._alone:
            self._alone = alone
            self.on_resize()

    def cut_at(self, chosen: ChosenCut) -> None:
        self.section.cut_at(chosen)
        self.plan.redraw()

    def on_resize(self) -> None:
        self._display(self._arrangement or ("both" if self.size.height >= _ROWS_FOR_BOTH else self._alone))

    def action_next_arrangement(self) -> None:
        now = self.plan.display + 2 * self.section.display
        self.show_as(_ARRANGEMENTS[now % len(_ARRANGEMENTS)])

    def action_ask_cut(self, typed: str = "") -> None:
        self.app.push_screen(Ask(say("Section: {forms}", "단면: {forms}", forms=CUT_FORMS), self._accept_cut, typed))

    def action_move_cut(self, steps: int) -> None:
        """Move the cut sideways, by about a cell a step."""
        chosen = self.section.chosen or self.section.cut
        step_m = self._active.viewport.round_length(1)
        self.cut_at(chosen.moved(steps * step_m if isinstance(chosen, AxisCut) else -steps * step_m))

    def action_next_labels(self, steps: int) -> None:
        drawing = self.plan.drawing
        choices = drawing.labellings
        now = choices.index(drawing.labelling) if drawing.labelling in choices else 0
        self._set_drawing(replace(drawing, labelling=choices[(now + steps) % len(choices)]))

    def action_capture(self) -> None:
        self._active.action_capture()

    @property
    def _active(self) -> WorldView:
        return self.section if self.screen.focused is self.section or not self.plan.display else self.plan

    def _accept_cut(self, text: str) -> None:
        try:
            self.cut_at(parse_cut(text))
        except InputError as error:
            self.action_ask_cut(text)
            self.notify(str(error), severity="error")
            return
        if not self.section.display:
            self.show_as("section")

    def _set_drawing(self, drawing: Drawing) -> None:
        self.section.show(drawing)
        self.plan.show(drawing)

    def _display(self, arrangement: Arrangement) -> None:
        shown = {self.plan: arrangement != "section", self.section: arrangement != "plan"}
        leaving = any(view is self.screen.focused and not display for view, display in shown.items())
        for view, display in shown.items():
            view.display = display
        if leaving:
            self.screen.set_focus(self.plan if self.plan.display else self.section)
        self.plan.redraw()
