"""The site from the side, along a cut."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.geometry.site.plan_lines import PlanLines, legs_of
from engine.geometry.site.section import Cut, Intersections, Section
from khtn_tui.views import drawing as pens
from khtn_tui.views.canvas import Canvas, Pen
from khtn_tui.views.drawing import Drawing
from khtn_tui.views.frame import draw_frame
from khtn_tui.views.glyphs import glyph
from khtn_tui.views.markers import label_receivers, label_selected, mark_points, mark_selected
from khtn_tui.views.viewport import Bounds, Viewport

_HEADROOM_M = 2.0
_LEDGE_CELLS = 6
_SAME_LEVEL_M = 0.1
_LANE_STYLE = "bright_red"


def ruler_start(cut: Cut) -> float:
    """A cut that runs east or north is ruled in x or y; any other from 0."""
    (x0, y0), (x1, y1) = cut.start, cut.end
    return x0 if y0 == y1 and x1 > x0 else y0 if x0 == x1 and y1 > y0 else 0.0


def section_bounds(section: Section, drawing: Drawing) -> Bounds:
    start, (low, high) = ruler_start(section.cut), section.z_range
    low = float(_own_grounds(drawing, section)[:, 1].min(initial=low))
    high = max([high, *(float(np.max(np.asarray(path)[:, 2])) for path in drawing.paths)])
    return start, low, start + section.cut.length, high + _HEADROOM_M


def draw_section(canvas: Canvas, viewport: Viewport, drawing: Drawing, title: str, section: Section) -> None:
    shifted = replace(viewport, centre=(viewport.centre[0] - ruler_start(section.cut), viewport.centre[1]))

    def dots(points: Floats) -> Floats:
        return shifted.dots(points, canvas)

    def draw(legs: PlanLines, pen: Pen) -> None:
        canvas.lines(dots(legs.starts), dots(legs.ends), pen)

    canvas.polyline(dots(section.ground), pens.GROUND)
    ledges = _ledges(_own_grounds(drawing, section), section, _LEDGE_CELLS * viewport.cell_m[0])
    for ledge in ledges:
        canvas.polyline(dots(ledge), pens.GROUND)
    layers = _layers(section)
    for legs, pen in layers.values():
        draw(legs, pen)
    draw(legs_of(enumerate(section.cut.in_own_axes(path)[:, ::2] for path in drawing.paths)), pens.PATH)
    selected = _selected(drawing, section)
    if selected:
        draw(selected, pens.SELECTED)
    drawn = canvas.drawn_cells()
    for ground in (section.ground, *ledges):
        _fill_earth(canvas, shifted, ground)

    lanes = section.lanes.shapes
    above = dots(np.column_stack([lanes[:, :2].mean(axis=1), lanes[:, 2:].mean(axis=1)])) - (0, 4)
    canvas.marks(above, glyph("▾", "v"), _LANE_STYLE)
    receivers = dots(section.receivers.shapes)
    mark_points(canvas, drawing, receivers, section.receivers.owners, dots(section.point_sources.shapes))
    anchor = None
    if selected:
        ends = dots(np.concatenate([selected.starts, selected.ends]))
        anchor = ends[np.lexsort((-ends[:, 0], ends[:, 1]))[0]]  # its top right corner
        mark_selected(canvas, anchor)
    draw_frame(canvas, viewport, title)
    if anchor is not None:
        label_selected(canvas, drawing, anchor, drawn)
    label_receivers(canvas, drawing, receivers, section.receivers.owners, drawn)


def selected_points(drawing: Drawing, section: Section) -> Floats | None:
    """Of the selected object, as the section is ruled."""
    legs = _selected(drawing, section)
    if legs is None:
        return None
    points: Floats = np.concatenate([legs.starts, legs.ends]) + np.array([ruler_start(section.cut), 0])
    return points


def _selected(drawing: Drawing, section: Section) -> PlanLines | None:
    spots = {"receivers": section.receivers, "point_sources": section.point_sources}
    kinds = {kind: PlanLines(met.shapes, met.shapes, met.owners) for kind, met in spots.items()}
    for kind, legs in (kinds | {kind: legs for kind, (legs, _) in _layers(section).items()}).items():
        chosen = legs.owners == drawing.selected_in(kind)
        if chosen.any():
            return legs.where(chosen)
    return None


def _layers(section: Section) -> dict[str, tuple[PlanLines, Pen]]:
    start, end, ground, roof = section.buildings.shapes.T
    buildings = _outline(section.buildings, (start, ground), (start, roof), (end, roof), (end, ground))
    start, end, near, far = section.roads.shapes.T
    roads = _outline(section.roads, (start, near), (end, far))
    start, end, near, far, height = section.barriers.shapes.T
    walls = _outline(section.barriers, (start, near), (start, near + height), (end, far + height), (end, far))
    return {
        "buildings": (buildings, pens.BUILDING),
        "roads": (roads, replace(pens.ROAD, thick=True)),
        "tunnels": (section.tunnel_lines(), replace(pens.TUNNEL, dash=(1, 1))),
        "barriers": (PlanLines.joined([walls, section.bends]), pens.BARRIER),
    }


def _own_grounds(drawing: Drawing, section: Section) -> Floats:
    """Rows of distance and z, for the receivers that state the level of the ground under them."""
    levels = (drawing.project.receivers[owner].ground_z for owner in section.receivers.owners.tolist())
    rows = np.column_stack([section.receivers.shapes[:, 0], [np.nan if z is None else z for z in levels]])
    own: Floats = np.unique(rows[np.isfinite(rows[:, 1])], axis=0)
    return own


def _ledges(grounds: Floats, section: Section, overhang_m: float) -> list[Floats]:
    """The ground under those receivers, joined from one to the next, but never across a road."""
    roads, walls = np.sort(section.roads.shapes[:, :2].mean(axis=1)), section.barriers.shapes
    sides, wall_sides = np.searchsorted(roads, grounds[:, 0]), np.searchsorted(roads, walls[:, 0])

    def end(point: Floats, way: int, near: Floats) -> tuple[float, float]:
        """At a wall whose top or foot is at this level, as the edge of a cutting is; or else a little beyond."""
        level = np.minimum(abs(near[:, 2] - point[1]), abs(near[:, 2] + near[:, 4] - point[1])) < _SAME_LEVEL_M
        gaps = (near[level, 0] - point[0]) * way
        return point[0] + way * min(gaps[gaps > 0], default=overhang_m), point[1]

    runs = ((grounds[sides == side], walls[wall_sides == side]) for side in np.unique(sides))
    return [np.vstack([end(run[0], -1, near), run, end(run[-1], 1, near)]) for run, near in runs]


def _outline(met: Intersections, *corners: tuple[Floats, Floats]) -> PlanLines:
    points = [np.column_stack(corner) for corner in corners]
    return PlanLines(np.concatenate(points[:-1]), np.concatenate(points[1:]), np.tile(met.owners, len(points) - 1))


def _fill_earth(canvas: Canvas, viewport: Viewport, ground: Floats) -> None:
    """Hatch the first two rows under the ground, so that it is plain which side is air."""
    x, z = viewport.cell_centres(canvas.columns, canvas.rows)
    depth = np.interp(x, ground[:, 0], ground[:, 1], left=np.nan, right=np.nan) - z[:, None]
    canvas.shade((depth > 0) & (depth < 2 * viewport.cell_m[1]), glyph("░", "."), "dim green")
