"""The report's pictures: which to draw, and their captions."""

from collections.abc import Iterable, Iterator, Sequence
from string import ascii_uppercase

import numpy as np

from engine.arrays import Floats
from engine.exchange.pictures.bands import bands_picture
from engine.exchange.pictures.elevation import elevation_picture
from engine.exchange.pictures.plan import plan_picture
from engine.exchange.pictures.scatter import scatter_picture
from engine.exchange.pictures.section import section_picture
from engine.exchange.pictures.styles import short_label
from engine.exchange.report.blocks import Picture
from engine.exchange.report.subject import Subject
from engine.geometry.primitives.lines import plan_line
from engine.geometry.site.plan_lines import wall_legs
from engine.geometry.site.section import Cut, cut_to_nearest_road
from engine.language import period_name, say
from engine.model.project import Project
from engine.model.settings import Area
from engine.studies.assessment.barrier_schedule import Run
from engine.studies.comparison.agreement import Agreement
from engine.studies.comparison.projects import measured_levels
from engine.words import AFTER, BEFORE, LEVEL

_DETAIL_SHARE = 0.45  # receivers that fill less of the plan's side get a plan of their own
_BLOCK_PLAN_CM = 9.0  # high at most, so that two fit a page
_PANELS_IN_PICTURE = 6
_MOST_ELEVATIONS, _ELEVATIONS_IN_PICTURE = 12, 4


def plans(subject: Subject) -> Iterator[Picture]:
    """The whole site; then a close-up of all the receivers or, if they fill it, of each building that has a section."""
    project, verdicts, cuts = subject.after.project, subject.standing.verdicts, list(cuts_of(subject))
    lines = {letter: cut for letter, _, cut in cuts}
    everyone = _place_points(subject, set(subject.buildings), lines.values())
    covered, walls = project.covered_area(), wall_legs(project.barriers)
    whole = _around(np.vstack([np.transpose([covered.x, covered.y]), everyone, walls.starts, walls.ends]), 0.02)
    detail = _around(everyone, 0.12) if len(everyone) else whole
    close_up = _side(detail) < _DETAIL_SHARE * _side(whole)
    title = say("Plan, with each place's worst verdict", "평면도 (지점별 가장 불리한 판정)")
    yield Picture(title, plan_picture(project, whole, verdicts, {} if close_up else lines))
    if close_up:
        title = say("Plan around the receivers", "수음점 부근 평면도")
        yield Picture(title, plan_picture(project, detail, verdicts, lines))
        return
    for building in dict.fromkeys(filter(None, (subject.buildings[index] for _, index, _ in cuts))):
        own = {letter: cut for letter, index, cut in cuts if subject.buildings[index] == building}
        detail = _around(_place_points(subject, {building}, own.values()), 0.12)
        if _side(detail) < _DETAIL_SHARE * _side(whole):
            title = say("Plan around {building}", "{building} 부근 평면도", building=building)
            yield Picture(title, plan_picture(project, detail, verdicts, own, _BLOCK_PLAN_CM))


def sections(subject: Subject) -> Iterator[Picture]:
    project, result = subject.after.project, subject.after.result
    for letter, index, cut in cuts_of(subject):
        period = subject.deciding_period([index])
        title = say(
            "Section {letter}, from the nearest source through {name}; levels in dBA, {period}",
            "단면 {letter}: 가장 가까운 소음원 ~ {name} ({period} 소음도, dBA)",
            letter=letter,
            name=result.receivers[index],
            period=period_name(period),
        )
        title += f", {AFTER}" if subject.before else ""
        levels, verdicts = result.levels[period], subject.assessment.verdicts[period]
        yield Picture(title, section_picture(project, cut, levels, verdicts))


def band_charts(subject: Subject) -> Iterator[Picture]:
    result, earlier, panels = subject.after.result, subject.earlier, list[tuple[str, dict[str, Floats]]]()
    for index in subject.shown:
        period = subject.deciding_period([index])
        spectra = {str(AFTER if earlier else LEVEL): result.bands[period][index]}
        if earlier and earlier.rows[index] >= 0 and period in earlier.case.result.bands:
            spectra = {str(BEFORE): earlier.case.result.bands[period][earlier.rows[index]]} | spectra
        if np.isfinite(result.bands[period][index]).any():
            title = f"{short_label(result.receivers[index])}, {short_label(period_name(period))}"
            panels.append((title, {label: bands for label, bands in spectra.items() if np.isfinite(bands).any()}))
    for start in range(0, len(panels), _PANELS_IN_PICTURE):
        title = say("A-weighted levels by octave band", "옥타브밴드별 소음도 (A 가중)")
        yield Picture(title, bands_picture(panels[start : start + _PANELS_IN_PICTURE]))


def scatter(subject: Subject) -> Iterator[Picture]:
    measured = [measured_levels(subject.after.project, period) for period in subject.periods]
    if agreement := Agreement.of(measured, [subject.after.result.levels[period] for period in subject.periods]):
        title = say("Predicted against measured levels", "실측 소음도와 예측 소음도의 상관관계")
        yield Picture(title, scatter_picture(agreement))


def elevations(project: Project, runs: Sequence[Run]) -> Iterator[Picture]:
    """Of the first barriers in the schedule."""
    scheduled = {run.barrier for run in runs}
    barriers = [barrier for barrier in project.barriers if barrier.name in scheduled][:_MOST_ELEVATIONS]
    for start in range(0, len(barriers), _ELEVATIONS_IN_PICTURE):
        title = say("Elevation of the barriers", "방음벽 전개도")
        yield Picture(title, elevation_picture(project, barriers[start : start + _ELEVATIONS_IN_PICTURE]))


def cuts_of(subject: Subject) -> Iterator[tuple[str, int, Cut]]:
    """Each section's letter, its receiver and its line."""
    project = subject.after.project
    heard = project.with_objects("roads", [road for road in project.roads if road.periods] or project.roads)
    heights = {building.name: building.roof_height for building in project.buildings}
    for letter, index in zip(ascii_uppercase, subject.shown, strict=False):
        if cut := cut_to_nearest_road(heard, subject.after.result.positions[index].tolist()):
            yield letter, index, _lengthened(cut, heights.get(subject.buildings[index], 0))


def _place_points(subject: Subject, buildings: set[str], cuts: Iterable[Cut]) -> Floats:
    """In plan: these buildings' corners and receivers, and the ends of the cuts."""
    own = np.array([building in buildings for building in subject.buildings], bool)
    outlines = (plan_line(one.outline) for one in subject.after.project.buildings if one.name in buildings)
    return np.vstack([subject.after.result.positions[own, :2], *outlines, *([cut.start, cut.end] for cut in cuts)])


def _lengthened(cut: Cut, height: float) -> Cut:
    """Made longer than its building is high, mostly behind the receiver, so that the drawing is not a sliver."""
    lacking = max(1.2 * height - cut.length, 0)
    start, end = cut.points_at(np.array([-0.3 * lacking, cut.length + 0.7 * lacking])).tolist()
    return Cut((start[0], start[1]), (end[0], end[1]))


def _around(points: Floats, margin_share: float) -> Area:
    """With a margin, and widened where the points lie along a line."""
    low, high = points.min(axis=0), points.max(axis=0)
    longer = max((high - low).max(), 20.0)
    half = np.maximum(high - low, (0.8 * longer, 0.2 * longer)) / 2 + margin_share * longer
    x, y = np.transpose([(low + high) / 2 - half, (low + high) / 2 + half]).tolist()
    return Area(x=tuple(x), y=tuple(y))


def _side(area: Area) -> float:
    return max(area.x[1] - area.x[0], area.y[1] - area.y[0])
