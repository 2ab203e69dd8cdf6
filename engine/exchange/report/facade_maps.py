"""Facade maps of a report's subject: a picture for each block, or all on one sheet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from engine.errors import Problem, refuse
from engine.exchange.facades import Facade, facades_of
from engine.exchange.maps.picture_options import COLOURINGS
from engine.exchange.pictures.facade import (
    MOST_COLUMNS,
    State,
    draw_facade,
    facade_colour_bar,
    facade_width,
    panel_size,
)
from engine.exchange.pictures.figures import figure_bytes, new_figure, save_figure
from engine.exchange.pictures.frames import legend_under, title_over
from engine.exchange.pictures.styles import short_label
from engine.exchange.report.blocks import Block, Notes, Picture
from engine.exchange.report.subject import Subject
from engine.files import FilePath
from engine.language import Phrase, period_name, say
from engine.model.project import Project
from engine.studies.editing.names import places_named
from engine.words import AFTER, BEFORE, some_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_PICTURES = 24
_ROW_GAP_CM, _COLUMN_CM, _LEAST_ROW_CM = 2.4, 19.0, 3.0


def facade_blocks(subject: Subject) -> Iterator[Block]:
    """The blocks with receivers on two floors or more, the worst first, each in the period that decides it."""
    if subject.facade_colours not in COLOURINGS:
        return
    parts = _parts(subject, [facade for facade in _facades(subject) if len(facade.floors) > 1])
    for facade, part, period in parts[:_MOST_PICTURES]:
        with _sheet(subject, [(facade, part, period)], titled=False) as figure:
            title = say("Facade map: {what}", "입면 소음지도: {what}", what=_title(facade, part, period, facade.name))
            yield Picture(title, figure_bytes(figure))
    yield Notes(list(map(str, _left_out(parts))))


def at_buildings(project: Project, patterns: Sequence[str] = (), field: str = "") -> Project:
    """With only the receivers that a facade map shows: those on a floor, and if any are named, at these buildings."""
    kept = [receiver for receiver in project.receivers if receiver.floor is not None]
    if patterns:
        names = {project.buildings[place].name for place in places_named(project.buildings, patterns, field)}
        kept = [receiver for receiver in kept if receiver.building in names]
    if not kept:
        message = Phrase(
            "a facade map needs receivers with a building and a floor; see `khtn generate facade-receivers`",
            "입면 소음지도에는 건물과 층이 입력된 수음점이 필요합니다. `khtn generate facade-receivers` 참고",
        )
        raise refuse(message, field if patterns else "receivers")
    return project.with_objects("receivers", kept)


def write_facade_maps(subject: Subject, path: FilePath) -> list[Problem]:
    """As one PNG or SVG, of a subject that has floors. Returns warnings."""
    parts = _parts(subject, _facades(subject))
    with _sheet(subject, parts[:_MOST_PICTURES], titled=True) as figure:
        title_over(figure, say("Facade noise map", "입면 소음지도"), subject.after.project.name[:80])
        save_figure(figure, path)
    return [Problem(message, file=str(path)) for message in _left_out(parts)]


def _left_out(parts: Sequence[tuple[Facade, Facade, str]]) -> Iterator[Phrase]:
    if rest := list(dict.fromkeys(facade.name for facade, _, _ in parts[_MOST_PICTURES:])):
        yield Phrase(
            "There is room for {n} facade maps. Left out, in whole or in part: {names}.",
            "입면 소음지도는 {n}개까지 싣습니다. 전부 또는 일부를 생략한 건물: {names}.",
            n=_MOST_PICTURES,
            names=some_names(rest),
        )


def _facades(subject: Subject) -> list[Facade]:
    facades = facades_of(subject.after.project, subject.after.result)
    states = [subject.standing, *filter(None, [subject.standing_before])]
    return sorted(facades, key=lambda facade: [-state.most_over(facade.members) for state in states])


def _parts(subject: Subject, facades: Sequence[Facade]) -> list[tuple[Facade, Facade, str]]:
    """Each block, a stretch of it that fits a page, and its period."""
    most = MOST_COLUMNS // (2 if subject.earlier else 1)
    return [(one, part, subject.deciding_period(one.members)) for one in facades for part in one.parts(most)]


def _title(facade: Facade, part: Facade, period: str, name: str) -> str:
    stretch = ""
    if len(part.spots) < len(facade.spots):
        stretch = say(" (spots {spots})", " (지점 {spots})", spots=", ".join(part.spots))
    return f"{name or say('Receivers on floors', '층별 수음점')}{stretch}, {period_name(period)}"


@contextmanager
def _sheet(subject: Subject, parts: Sequence[tuple[Facade, Facade, str]], titled: bool) -> Iterator["Figure"]:
    count = 2 if subject.earlier else 1
    across = int(np.ceil(np.sqrt(len(parts) / 2)))
    rows = [parts[start : start + across] for start in range(0, len(parts), across)]
    heights = [max(max(panel_size(part, count)[1] for _, part, _ in row), _LEAST_ROW_CM) for row in rows]
    tops = np.cumsum(np.add(heights, _ROW_GAP_CM)[::-1])[::-1] - _ROW_GAP_CM
    width = (across - 1) * _COLUMN_CM + max(facade_width(part, count) for _, part, _ in parts)
    judged = any(np.isfinite(subject.assessment.limits[period][one.members]).any() for one, _, period in parts)
    by_excess = subject.facade_colours == "excess" and judged
    with new_figure(width, tops[0], laid_out=False) as figure:
        for row, top in zip(rows, tops, strict=True):
            for column, (facade, part, period) in enumerate(row):
                corner = np.array([column * _COLUMN_CM, top])
                draw_facade(figure, corner, subject.after.project, part, _states(subject, period), by_excess)
                if titled:
                    x, y = (corner + np.array([0, 0.8])) / (width, tops[0])
                    title = _title(facade, part, period, short_label(facade.name))
                    figure.text(x, y, title, size=9.5, weight="bold")
        facade_colour_bar(figure, by_excess)
        legend_under(figure)
        yield figure


def _states(subject: Subject, period: str) -> list[State]:
    now, then = subject.assessment, subject.earlier
    after = State(
        str(AFTER) if then else "", subject.after.result.levels[period], now.excess[period], now.verdicts[period]
    )
    return (
        [State(str(BEFORE), then.levels[period], then.excess[period], then.verdicts[period]), after]
        if then
        else [after]
    )
