"""The plan as a widget."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.language import say
from engine.studies.section import Cut
from khtn_tui.views.canvas import Canvas
from khtn_tui.views.canvas_view import WorldView
from khtn_tui.views.plan import draw_plan, object_bounds, selected_legs, site_bounds
from khtn_tui.views.scene import Scene
from khtn_tui.views.viewport import Bounds


class PlanView(WorldView):
    capture_name = "plan"

    def __init__(self, cut_to_mark: Callable[[], Cut | None]) -> None:
        super().__init__()
        self.scene = Scene()
        self._cut_to_mark = cut_to_mark
        self._fit_objects = False

    def show(self, scene: Scene) -> None:
        before, self.scene = self.scene, scene
        if scene.selected != before.selected:
            self.keep_selected_in_view()
        self.redraw()

    def hint(self) -> str:
        return say(
            "Arrows pan  + - zoom  Home fit  Space section  Enter cut  . labels  > capture",
            "방향키 이동  + - 배율  Home 맞춤  Space 단면  Enter 단면 위치  . 표시값  > 캡처",
        )

    def contents(self) -> Bounds:
        project = self.scene.project
        return (object_bounds(project) if self._fit_objects else None) or site_bounds(project)

    def selected_points(self) -> Floats | None:
        legs = selected_legs(self.scene)
        return None if legs is None else np.concatenate([legs.starts, legs.ends])

    def draw(self, canvas: Canvas) -> None:
        title = f"{say('Plan', '평면')}  {self.scene.caption()}".rstrip()
        draw_plan(canvas, self.viewport, self.scene, title, self._cut_to_mark())

    def action_fit(self) -> None:
        """The area; and when that is fitted already, all objects."""
        self._fit_objects = self.fitted and not self._fit_objects
        super().action_fit()
