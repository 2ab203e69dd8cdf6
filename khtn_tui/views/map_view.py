"""A noise map under the plan, or under the section."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.geometry.site.section import Section, section_of
from engine.language import period_name, say
from engine.model.project import Project
from engine.studies.maps.mapping import MapJob, NoiseMap
from khtn_tui.views.canvas import Canvas
from khtn_tui.views.drawing import NOTHING, Drawing
from khtn_tui.views.heat import Heat, HeatGrid
from khtn_tui.views.plan import draw_plan, site_bounds
from khtn_tui.views.section import draw_section, ruler_start
from khtn_tui.views.site_views import MOST_STRETCH
from khtn_tui.views.viewport import Bounds, Viewport


class MapView(HeatGrid):
    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project = project
        uncluttered = replace(project, area=None, contours=(), ground_areas=())
        self._drawing = Drawing(uncluttered, labelling=NOTHING)
        self._section: Section | None = None
        self._bounds = site_bounds(project)
        self._across: Floats = np.empty(0)

    def begin(self, job: MapJob) -> None:
        """Clear the colours, and look at what this job covers."""
        grid = job.grid
        self._section = section_of(self._project, grid.cut) if grid.cut else None
        self._across = grid.across + (ruler_start(grid.cut) if grid.cut else 0.0)
        self.most_stretch = MOST_STRETCH if grid.cut else 1
        bounds = (self._across[0], grid.corner[1], self._across[0] + grid.size[0], grid.corner[1] + grid.size[1])
        if bounds != self._bounds:
            self._bounds = bounds
            self.action_fit()
        self.show(None)

    def show_map(self, noise_map: NoiseMap, period: str, stride: int) -> None:
        """Show a map, of which so far every `stride`th row and column is calculated."""
        title = str(noise_map.caption(period_name(period)))
        if stride > 1:
            title += say(" (so far {s:g} m)", " (현재 {s:g} m)", s=stride * noise_map.grid.spacing)
        levels = noise_map.levels(period)[::stride, ::stride]
        axes = self._across[::stride], noise_map.grid.upward[::stride]
        self.show(Heat(levels, *axes, noise_map.classes, title, noise_map.unit))

    def contents(self) -> Bounds:
        return self._bounds

    def draw_over(self, canvas: Canvas, viewport: Viewport, title: str) -> None:
        title = title or say("The map appears as it is calculated", "계산되는 대로 지도가 나옵니다")
        if self._section:
            draw_section(canvas, viewport, self._drawing, title, self._section)
        else:
            draw_plan(canvas, viewport, self._drawing, title)
