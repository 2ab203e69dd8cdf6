"""The site in a vertical cut, alone or over a noise map."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.arrays import Floats, Indices
from engine.exchange.importing.traffic.streets import street_of
from engine.exchange.pictures import styles
from engine.exchange.pictures.labels import ROUND, UPON, Labels
from engine.geometry.site.plan_lines import plan_positions
from engine.geometry.site.section import Cut, Intersections, Section, section_of
from engine.model.project import Project
from engine.model.tunnels import TUNNEL_KINDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LEVELS = 100
_ON_THE_CUT_M = 0.1
_AT_A_FACADE_M = 3.0


def drawn_section(project: Project, cut: Cut) -> Section:
    """Without the receivers beside the cut that would seem to stand inside a building, or far from their own."""
    section = section_of(project, cut)
    owners, points = section.receivers.owners, section.receivers.shapes
    (along, z), (start, end, _, roof) = points.T[..., None], section.buildings.shapes.T
    inside = ((along > start) & (along < end) & (z < roof)).any(axis=1)
    homes = np.array([project.receivers[owner].building for owner in owners], str)
    own = homes[:, None] == np.array([project.buildings[owner].name for owner in section.buildings.owners], str)
    adrift = (homes != "") & ~(own & (along > start - _AT_A_FACADE_M) & (along < end + _AT_A_FACADE_M)).any(axis=1)
    aside = cut.in_own_axes(plan_positions(project.receivers)[owners])[:, 1]
    kept = (np.abs(aside) < _ON_THE_CUT_M) | ~(inside | adrift)
    return replace(section, receivers=Intersections(owners[kept], points[kept]))


def draw_section(axes: "Axes", project: Project, section: Section, verdicts: Indices) -> None:
    """`verdicts` are of all the project's receivers."""
    distances, heights = section.ground.T
    earth: dict[str, Any] = {"facecolor": styles.EARTH, "edgecolor": styles.GROUND, "linewidth": 0.8}
    axes.fill_between(distances, heights, min(axes.get_ylim()[0], heights.min()) - 1, zorder=3, **earth)
    house: dict[str, Any] = {"facecolor": styles.BUILDING, "edgecolor": styles.BUILDING_EDGE, "linewidth": 0.5}
    for start, end, ground, roof in section.buildings.shapes:
        foot = min(ground, np.interp([start, end], distances, heights).min())
        axes.fill_between([start, end], foot, roof, zorder=2.5, label=styles.kind_label("buildings"), **house)
    for shape in section.tunnels.shapes:
        axes.fill_between(shape[:2], shape[2:4], shape[2:4] + shape[4], color="white", linewidth=0, zorder=3.2)
    lines = section.tunnel_lines()
    for *ends, owner in zip(lines.starts, lines.ends, lines.owners, strict=True):
        kind = str(TUNNEL_KINDS["noise"]) if project.tunnels[owner].is_shell else styles.kind_label("tunnels")
        axes.plot(*np.transpose(ends), color=styles.TUNNEL, linewidth=1.2, label=kind, zorder=4)
    for bend in zip(section.bends.starts, section.bends.ends, strict=True):
        axes.plot(*np.transpose(bend), color=styles.BARRIER, linewidth=1.8, zorder=5)
    heard = any(road.periods for road in project.roads)
    for owner, shape in zip(section.roads.owners, section.roads.shapes, strict=True):
        silent = heard and not project.roads[owner].periods
        colour, name = (styles.ROAD_SURFACE if silent else styles.ROAD), styles.road_label(silent)
        axes.plot(shape[:2], shape[2:], color=colour, lw=3, solid_capstyle="butt", label=name, zorder=4 - 0.1 * silent)
    for shape in section.lanes.shapes:
        axes.plot(shape[:2], shape[2:], "o", color="white", markersize=1.2, zorder=4.5)
    for owner, shape in zip(section.barriers.owners, section.barriers.shapes, strict=True):
        colour, name = styles.wall_looks(project.barriers[owner].material)
        foot, top = shape[2:4], shape[2:4] + shape[4]
        axes.fill_between(shape[:2], foot, top, ec=colour, fc=(colour, 0.3), linewidth=1.8, label=name, zorder=5)
    if len(section.point_sources.owners):
        styles.mark_sources(axes, section.point_sources.shapes)
    styles.mark_receivers(axes, section.receivers.shapes, verdicts[section.receivers.owners])


def name_section(axes: "Axes", project: Project, section: Section, levels: Floats | None = None) -> None:
    """Barriers' heights, the receivers' `levels` from the loudest down, and the names of what is cut."""
    labels, ink = Labels(axes), styles.BUILDING_NAME
    labels.keep_clear(section.receivers.shapes)
    for owner, shape in zip(section.barriers.owners, section.barriers.shapes, strict=True):
        bend = project.barriers[owner].overhang
        top = np.array([shape[0], shape[2] + shape[4] + (bend.up if bend else 0)])
        colour = styles.wall_looks(project.barriers[owner].material)[0]
        labels.beside(f"{shape[4]:.3g} m", [top], ((0, 1), (-1, 1), (1, 1)), 2, color=colour)
    own = np.empty(0) if levels is None else levels[section.receivers.owners]
    for row in np.argsort(-own)[: min(np.isfinite(own).sum(), _MOST_LEVELS)]:
        labels.beside(f"{own[row]:z.1f}", [section.receivers.shapes[row]], ((-1, 0), (1, 0)), size=6)
    for owner, (start, end, ground, roof) in zip(section.buildings.owners, section.buildings.shapes, strict=True):
        name, middle = styles.short_label(project.buildings[owner].name), (start + end) / 2
        within = [np.array([middle, ground + share * (roof - ground)]) for share in (0.5, 0.3, 0.7)]
        if labels.width_in_data(name) >= end - start or not labels.beside(name, within, UPON, color=ink):
            labels.beside(name, [np.array([middle, roof])], ROUND[1:2] + ROUND[4:6], 2, color=ink)
    for owner in np.unique(section.shells.owners).tolist():
        tunnel, corners = project.tunnels[owner], section.shells.starts[section.shells.owners == owner]
        top = np.array([(corners[:, 0].min() + corners[:, 0].max()) / 2, corners[:, 1].max()])
        labels.beside(f"{styles.short_label(tunnel.name)}, {tunnel.height:g} m", [top], ROUND[1:2], color=styles.TUNNEL)
    for owner, shape in zip(section.roads.owners, section.roads.shapes, strict=True):
        if project.roads[owner].periods:
            middle = shape.reshape(2, 2).mean(axis=1)
            labels.beside(styles.short_label(street_of(project.roads[owner].name)), [middle], ROUND, 3)
