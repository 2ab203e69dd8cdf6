"""The report's noise maps: before and after, their difference, and a vertical section."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Indices
from engine.exchange.maps.picture import map_figure, map_title
from engine.exchange.maps.picture_options import PictureOptions
from engine.exchange.pictures.figures import figure_bytes
from engine.exchange.pictures.frames import FRAME_CM
from engine.exchange.report.blocks import Block, Notes, Picture
from engine.exchange.report.drawings import cuts_of
from engine.exchange.report.subject import Maps, Subject
from engine.geometry.site.plan_lines import legs_of, wall_legs
from engine.geometry.site.section import Cut
from engine.geometry.site.shells import shells_of
from engine.language import say
from engine.model.project import Project
from engine.prediction.result import Progress
from engine.studies.maps.grid import Grid, grid_for
from engine.studies.maps.mapping import MapJob, NoiseMap, Runner, calculate_map
from engine.studies.maps.options import MapOptions
from engine.studies.maps.tiles import is_town
from engine.words import AFTER, BEFORE

_POINTS_IN_TOWN, _POINTS_IN_THE_OPEN = 8_000, 30_000  # at most, where no spacing is given
_SECTION_SHARE = 5  # a section has a fifth as many; finer, its contours would only trace the sampling error
_MOST_PERIODS = 3
_PLAN_CM, _SECTION_CM = (FRAME_CM, 18.0), (FRAME_CM, 8.0)


def plan_grid(project: Project, options: MapOptions) -> Grid:
    """Round the receivers, unless another area is chosen. It refuses what cannot be mapped."""
    if project.receivers and not (options.area or options.around):
        options = replace(options, around="receivers")
    return MapJob(project, grid_for(project, replace(options, section=None), _usual_points(project)), ()).grid


def with_maps(subject: Subject, options: MapOptions, runner: Runner, progress: Progress | None = None) -> Subject:
    """An earlier state without sources, or without the periods, gets no map."""
    project, periods = subject.after.project, _periods(subject)
    grids = [plan_grid(project, options)]
    if chosen := _mapped_cut(subject):
        ends = MapOptions(section=(chosen[2].start, chosen[2].end))
        grids.append(grid_for(project, ends, _usual_points(project) // _SECTION_SHARE))
    states = [project]
    earlier = subject.before.case.project if subject.before else Project()
    if (earlier.roads or earlier.point_sources) and set(periods) <= set(earlier.periods):
        MapJob(project, grids[0], periods, earlier)  # refuses two that cannot be compared
        states.insert(0, replace(earlier, receivers=project.receivers))
    jobs = [MapJob(state, grid, periods, beside=tuple(states)) for grid in grids for state in states]
    ends_at = np.cumsum([0] + [math.prod(job.grid.shape) for job in jobs]).tolist()

    def calculated(number: int) -> NoiseMap:
        def share(done: int, total: int) -> None:
            if progress:
                progress(ends_at[number] + (ends_at[number + 1] - ends_at[number]) * done // total, ends_at[-1])

        return calculate_map(jobs[number], runner, share)

    maps = list(map(calculated, range(len(jobs))))
    return replace(subject, maps=Maps(maps[: len(states)], maps[len(states) :]))


def map_blocks(subject: Subject) -> Iterator[Block]:
    """The notes follow the first map, lest they and the heading be left on a page without it."""
    if maps := subject.maps:
        pictures = _pictures(subject, maps.plans, maps.sections)
        yield next(pictures)
        yield Notes(list(_notes(subject, maps)))
        yield from pictures


def _pictures(subject: Subject, plans: list[NoiseMap], sections: list[NoiseMap]) -> Iterator[Picture]:
    for period in plans[-1].job.periods:
        yield from _states(subject, plans, period, _PLAN_CM)
    if len(plans) > 1:
        period = subject.deciding_period(range(len(subject.buildings)), plans[-1].job.periods)
        difference = _difference(*plans)
        title = say(
            "{title} (after less before)", "{title} (대책 후 - 대책 전)", title=map_title(difference.job, period)
        )
        yield _picture(title, difference, period, subject.assessment.verdicts[period], _PLAN_CM)
    if sections and (chosen := _mapped_cut(subject)):
        letter, index, _ = chosen
        period = subject.deciding_period([index], sections[-1].job.periods)
        for picture in _states(subject, sections, period, _SECTION_CM):
            yield replace(
                picture,
                title=say("{title} (section {letter})", "{title} (단면 {letter})", title=picture.title, letter=letter),
            )


def _mapped_cut(subject: Subject) -> tuple[str, int, Cut] | None:
    """The report's first section that crosses a barrier or a noise tunnel, so that it shows their effect."""
    project, cuts = subject.after.project, list(cuts_of(subject))
    shells = legs_of((shell.tunnel, shell.ring) for shell in shells_of(project))
    crossing = [one for one in cuts if one[2].meets(wall_legs(project.barriers)) or one[2].meets(shells)]
    return next(iter(crossing or cuts), None)


def _usual_points(project: Project) -> int:
    return _POINTS_IN_TOWN if is_town(project) else _POINTS_IN_THE_OPEN


def _periods(subject: Subject) -> tuple[str, ...]:
    """All of a few, and the deciding one of many."""
    if len(subject.periods) <= _MOST_PERIODS:
        return tuple(subject.periods)
    return (subject.deciding_period(range(len(subject.after.project.receivers))),)


def _notes(subject: Subject, maps: Maps) -> Iterator[str]:
    last = maps.plans[-1]
    yield say(
        "The maps are calculated on a {s:g} m grid, {h:g} m above the ground, and smoothed between its points but not"
        " through walls. White has no level. {accuracy}",
        "소음지도는 지면 위 {h:g} m에서 {s:g} m 격자로 계산하고 격자점 사이를 보간했습니다. 벽을 가로질러 보간하지는"
        " 않았으며, 흰 곳은 소음도를 계산하지 않은 곳입니다. {accuracy}",
        s=last.grid.spacing,
        h=last.grid.height,
        accuracy=last.accuracy(),
    ).strip()
    if subject.after.project.receivers:
        yield say(
            "Verdicts come from the receivers, never from the colours. In plan, a mark shows the worst of its floors.",
            "판정은 지도의 색이 아니라 수음점의 계산값에 따릅니다. 평면의 표식은 가장 불리한 층의 판정입니다.",
        )
    if subject.before and len(maps.plans) == 1:
        yield say(
            "There is no map of the state before, which lacks these periods' traffic.",
            "대책 전 상태에는 이 시간대의 교통량이 없어 지도를 싣지 않았습니다.",
        )


def _states(subject: Subject, maps: list[NoiseMap], period: str, page_cm: tuple[float, float]) -> Iterator[Picture]:
    title, after = map_title(maps[-1].job, period), maps[-1]
    if subject.earlier and len(maps) > 1:
        yield _picture(f"{title}, {BEFORE}", maps[0], period, subject.earlier.verdicts[period], page_cm)
    state = f", {AFTER}" if subject.before else ""
    yield _picture(title + state, after, period, subject.assessment.verdicts[period], page_cm)


def _difference(before: NoiseMap, after: NoiseMap) -> NoiseMap:
    difference = NoiseMap(replace(after.job, minus=before.job.project))
    difference.z[:] = after.z
    for period in after.job.periods:
        difference.levels(period)[:] = after.levels(period) - before.levels(period)
    return difference


def _picture(title: str, noise_map: NoiseMap, period: str, verdicts: Indices, page_cm: tuple[float, float]) -> Picture:
    with map_figure(noise_map, period, verdicts, PictureOptions(), page_cm) as figure:
        return Picture(title, figure_bytes(figure))
