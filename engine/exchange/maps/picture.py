"""A map as PNG or SVG, to scale: filled contours or raw cells, the limit's contour, and the site with its names."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Indices
from engine.exchange.maps.picture_options import PictureOptions
from engine.exchange.maps.surface import Surface, lower_buildings, surface_of
from engine.exchange.pictures import frames, site_plan, styles
from engine.exchange.pictures.figures import save_figure
from engine.exchange.pictures.names import name_objects
from engine.exchange.pictures.site_section import draw_section, drawn_section, name_section
from engine.files import FilePath
from engine.geometry.site.plan_lines import plan_positions
from engine.geometry.site.section import POINT_REACH_M
from engine.language import period_name, say
from engine.model.limits import Limit
from engine.model.settings import METHOD_NAMES
from engine.prediction.predict import predict
from engine.prediction.result import Progress
from engine.studies.assessment.verdicts import assess
from engine.studies.maps.grid import Grid, Tile
from engine.studies.maps.mapping import MapJob, NoiseMap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PAGE_CM = (24.0, 20.0)  # that the map itself may fill
_LONGEST_STRIP = 12  # times its width; a longer map is folded into strips
_MOST_STRIPS = 6
_MOST_CELLS = 2500  # along one side of a strip, which is more than the picture has dots
_EARTH_SHARE = 0.07  # of a section's height, added below it so that the road is clear of the frame
_LIMIT_LINES = ("solid", "dashed", "dotted", "dashdot")
_BEYOND_DB = 1e6


def write_picture(
    noise_map: NoiseMap, period: str, path: FilePath, options: PictureOptions, verdicts: Indices | None = None
) -> None:
    """`verdicts` are of all the project's receivers; without them, those in view are calculated here."""
    job, grid = noise_map.job, noise_map.grid
    verdicts = verdicts_in_view(job, period) if verdicts is None else verdicts
    with map_figure(noise_map, period, verdicts, options, _PAGE_CM) as figure:
        frames.title_over(figure, map_title(job, period), job.project.name[:80])
        facts = [str(METHOD_NAMES[job.project.calculation.method]), say("{s:g} m grid", "격자 {s:g} m", s=grid.spacing)]
        facts += [job.crs] if 0 < len(job.crs) < 20 else []
        frames.footnote_under(figure, [", ".join(facts), noise_map.accuracy()])
        save_figure(figure, path)


def verdicts_in_view(job: MapJob, period: str, jobs: int | None = None, progress: Progress | None = None) -> Indices:
    """One for each receiver. Only those that have a limit and show in the picture are calculated."""
    project, grid = job.project, job.grid
    points, low, high = plan_positions(project.receivers), np.array(grid.corner), np.add(grid.corner, grid.size)
    if grid.cut:
        points, low[1], high[1] = grid.cut.in_own_axes(points), -POINT_REACH_M, POINT_REACH_M
    near = ((points >= low - grid.spacing) & (points <= high + grid.spacing)).all(axis=1)
    rows = [row for row in np.flatnonzero(near).tolist() if project.receivers[row].limit]
    verdicts = np.zeros(len(points), int)
    if rows:
        seen = project.with_objects("receivers", [project.receivers[row] for row in rows])
        verdicts[rows] = assess(seen, predict(seen, jobs=jobs, progress=progress)).verdicts[period]
    return verdicts


def map_title(job: MapJob, period: str) -> str:
    what = say("Noise map", "소음지도") if job.minus is None else say("Change in level", "소음도 변화")
    if job.grid.cut:
        return say(
            "{what}: {period}, vertical section", "{what}: {period}, 수직 단면", what=what, period=period_name(period)
        )
    return say(
        "{what}: {period}, {h:g} m above the ground",
        "{what}: {period}, 지면 위 {h:g} m",
        what=what,
        period=period_name(period),
        h=job.grid.height,
    )


@contextmanager
def map_figure(
    noise_map: NoiseMap, period: str, verdicts: Indices, options: PictureOptions, page_cm: tuple[float, float]
) -> Iterator["Figure"]:
    """With its scales and legends, but no title."""
    project, grid = noise_map.job.project, noise_map.grid
    as_cells = options.cells or min(grid.shape) < 2
    strips, rim = _strips(grid), grid.spacing / 2 * as_cells
    rows, columns = (len(strips), 1) if grid.shape[1] >= grid.shape[0] else (1, len(strips))
    size = np.array([(part.stop - part.start - 1) * grid.spacing + 2 * rim for part in strips[0][::-1]])
    earth_m = _EARTH_SHARE * size[1] if grid.cut and len(strips) == 1 else 0.0
    size[1] += earth_m
    limits = _limits(noise_map.job, period, options.limit)
    width_cm, height_cm = size * np.min(page_cm / (size * (columns, rows)))
    with frames.frames(width_cm, height_cm, rows, columns) as (figure, panels):
        for axes, strip in zip(panels, strips, strict=True):
            left, bottom = grid.across[strip[1].start] - rim, grid.upward[strip[0].start] - rim - earth_m
            axes.set(xlim=(left, left + size[0]), ylim=(bottom, bottom + size[1]))
            if as_cells:
                _cells(axes, noise_map, period, strip)
            if min(grid.shape) > 1 and (limits or not as_cells):
                surface = surface_of(noise_map, period, strip, 1 / len(strips))
                _contours(axes, noise_map, surface, limits, filled=not as_cells)
            if grid.cut:
                section = drawn_section(project, grid.cut)
                draw_section(axes, project, section, verdicts)
                name_section(axes, project, section)
            else:
                site_plan.draw_road_edges(axes, project)
                site_plan.draw_structures(axes, project, lower_buildings(project, grid.height))
                site_plan.draw_receivers(axes, project, verdicts)
                name_objects(axes, project, {})
        _letter(panels, grid)
        unit = (
            say("Level (dBA)", "소음도 (dBA)") if noise_map.job.minus is None else say("Difference (dB)", "차이 (dB)")
        )
        frames.colour_bar_under(figure, noise_map.classes, unit)
        frames.legend_under(figure)
        yield figure


def _limits(job: MapJob, period: str, chosen: Limit | None) -> list[float]:
    """The outdoor limits whose contours are drawn, in dBA."""
    limits = [chosen] if chosen else [receiver.limit for receiver in job.project.receivers]
    levels = {limit.levels[period] for limit in limits if limit and not limit.indoor and period in limit.levels}
    return sorted(levels)[: len(_LIMIT_LINES)] if job.minus is None else []


def _strips(grid: Grid) -> list[Tile]:
    """Neighbours share a row or a column of points. A large map's are thinned to the picture's dots."""
    longer, shorter = max(grid.shape), min(grid.shape)
    slenderness = longer / shorter
    count = min(math.ceil(math.sqrt(slenderness / 2)), _MOST_STRIPS) if slenderness > _LONGEST_STRIP else 1
    length = math.ceil((longer - 1) / count)
    step = max(min(math.ceil(length / _MOST_CELLS), shorter - 1), 1)
    parts = [slice(start, start + length + 1, step) for start in range(0, max(longer - step, 1), max(length, 1))]
    whole = slice(0, shorter, step)
    return [(whole, part) if grid.shape[1] >= grid.shape[0] else (part, whole) for part in parts]


def _cells(axes: "Axes", noise_map: NoiseMap, period: str, strip: Tile) -> None:
    grid, classes = noise_map.grid, noise_map.classes
    across, upward, half = grid.across[strip[1]], grid.upward[strip[0]], strip[0].step * grid.spacing / 2
    palette = np.array([list(bytes.fromhex(f"{colour[1:]}ff")) for colour in classes.colours] + [[0] * 4], np.uint8)
    levels = noise_map.levels(period)[strip].copy()
    if grid.cut:  # a point under the ground has no level, but the top of its cell may show
        buried = np.isnan(levels) & ~np.isnan(noise_map.z[strip])
        levels[:-1] = np.where(buried[:-1], levels[1:], levels[:-1])
    extent = (across[0] - half, across[-1] + half, upward[0] - half, upward[-1] + half)
    cells = palette[classes.of(levels)]
    axes.imshow(cells, origin="lower", extent=extent, aspect="auto", interpolation="nearest", zorder=1)


def _contours(axes: "Axes", noise_map: NoiseMap, surface: Surface, limits: Sequence[float], filled: bool) -> None:
    levels, classes = np.ma.masked_invalid(surface.levels), noise_map.classes
    if not levels.count():
        return
    if filled:
        edges = [-_BEYOND_DB, *(edge - 1e-6 for edge in classes.edges), _BEYOND_DB]  # a class holds its lower edge
        axes.contourf(
            surface.across, surface.upward, levels, edges, colors=classes.colours, algorithm="serial", zorder=1
        )
    for limit, dashes in zip(limits, _LIMIT_LINES, strict=False):
        label = say("Limit, {db:g} dBA", "기준 {db:g} dBA", db=limit)
        if levels.min() < limit < levels.max():
            line = axes.contour(surface.across, surface.upward, levels, [limit], algorithm="serial", zorder=2.2)
            line.set(edgecolor="black", linewidth=0.9, linestyle=dashes, path_effects=styles.halo(1.9))
            axes.plot([], [], color="black", linewidth=0.9, linestyle=dashes, label=label)


def _letter(panels: Sequence["Axes"], grid: Grid) -> None:
    if cut := grid.cut:
        start, end = (f"({x:.0f}, {y:.0f})" for x, y in (cut.start, cut.end))
        panels[-1].set_xlabel(say("Distance from {a} to {b} (m)", "{a}에서 {b} 방향 거리 (m)", a=start, b=end))
        panels[0].set_ylabel(say("Elevation (m)", "표고 (m)"))
    else:
        frames.letter_plan(panels)
        frames.north_arrow(panels[0 if grid.shape[1] >= grid.shape[0] else -1])
    frames.scale_bar(panels[0])
