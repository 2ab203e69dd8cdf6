"""One look for every drawing. Shapes differ as well as colours, so that a grey print still reads."""

from typing import TYPE_CHECKING, Any

from engine.arrays import Floats, Indices
from engine.language import say
from engine.model.project import OBJECT_FIELDS
from engine.studies.assessment.verdicts import WORST_FIRST, Verdict
from engine.words import RECEIVER

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ROAD = "#4a4f57"
ROAD_SURFACE = "#a3a8af"
SILENT_ROAD = "#dfe2e6"
TUNNEL = "#00796b"
BARRIER = "#1565c0"
BUILDING = "#d9d4cb"
BUILDING_EDGE = "#7d776c"
BUILDING_NAME = "#4d483f"
EARTH = "#e6dccd"
GROUND = "#8d6e4a"
SOFT_GROUND = "#6aa84f"
SOURCE = "#8e24aa"
BEFORE = "#b0b6be"
AFTER = "#1f4e79"
ALERT = "#c62828"

NOT_IN_LEGEND = "aside"  # axes with this label, such as a key plan, add nothing to the legend

_LONGEST_LABEL = 24


def kind_label(kind: str) -> str:
    return str(OBJECT_FIELDS[kind].label)


def road_label(silent: bool) -> str:
    return say("Roads without traffic", "교통량 없는 도로") if silent else kind_label("roads")


def wall_looks(material: str) -> tuple[str, str]:
    """A barrier's colour and its label."""
    if material == "terrain":
        return GROUND, say("Terrain edge", "지형등가 방음벽")
    return BARRIER, kind_label("barriers")


def halo(width: float) -> list[Any]:
    """A white rim, by which a line or a text stands out on any colour."""
    from matplotlib.patheffects import withStroke

    return [withStroke(linewidth=width, foreground="white")]


def mark_receivers(axes: "Axes", points: Floats, verdicts: Indices) -> None:
    """The worst lie on top."""
    marks = {Verdict.EXCEEDS: ("^", ALERT, 6.5), Verdict.MEETS: ("o", "#2e7d32", 5.4)}
    for verdict in reversed(WORST_FIRST):
        if (chosen := verdicts == verdict).any():
            marker, colour, size = marks.get(verdict, ("s", "#546e7a", 4.2) if verdict else ("D", "#263238", 3.6))
            label = ": ".join(filter(None, (str(RECEIVER), verdict.words)))
            axes.plot(*points[chosen].T, marker, color=colour, ms=size, mec="white", mew=0.8, label=label, zorder=9)


def mark_sources(axes: "Axes", points: Floats) -> None:
    axes.plot(*points.T, "*", color=SOURCE, ms=8, mec="white", mew=0.4, label=kind_label("point_sources"), zorder=6)


def short_label(name: str) -> str:
    """Cut in the middle, since names often differ only in their ends."""
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def legend_entries(*panels: "Axes") -> dict[str, Any]:
    """Each label once."""
    shown = (axes.get_legend_handles_labels() for axes in panels if axes.get_label() != NOT_IN_LEGEND)
    return {label: handle for handles, labels in shown for handle, label in zip(handles, labels, strict=True)}


def legend_below(figure: "Figure", *panels: "Axes") -> None:
    if entries := legend_entries(*panels):
        figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=min(len(entries), 5))
