"""Designs the least wall along some barriers' lines, and says how good it is."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Indices, Mask
from engine.errors import Problem, refuse, require
from engine.geometry.primitives.lines import chainages, plan_line
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.project import Project
from engine.prediction.calculator import Calculator
from engine.prediction.checks.inputs import summarised
from engine.prediction.forecast import duration
from engine.prediction.predict import predict
from engine.prediction.result import Progress
from engine.studies.assessment.barrier_schedule import nearest_road, road_chainages
from engine.studies.assessment.second_opinion import second_opinion
from engine.studies.comparison.projects import Case
from engine.studies.design.constraints import LIMIT, MARGIN, constraints_of
from engine.studies.design.highs import Highs
from engine.studies.design.levels import Levels, unjudged
from engine.studies.design.options import DesignOptions, read_prices
from engine.studies.design.panels import Panels, Wall
from engine.studies.design.progress import Clock, OutOfTime, TooSlow
from engine.studies.design.rules import rules_of
from engine.studies.design.search import WallSearch
from engine.studies.design.shortlist import Shortlist
from engine.studies.design.trials import Trials

_SEARCHED_WALLS = 60  # about, where every receiver is calculated for each
_SEARCHED_RECEIVERS = 5000  # about, on a shortlist
_WITH_OPINION = 3.0  # times as long, about, for a calculation by both methods
_SHORTLISTED_WALLS = 4
# The least time for a design, and the part of it that follows the search, in calculations of the levels before it.
# A sample behind a wall takes nearly twice as long as one in the open.
_FULL_PACE, _SAMPLED_PACE, _HURRIED_PACE = (4.0, 2.0), (6.0, 2.6), (5.2, 4.4)
_SETTLING_S = 2.0  # past the limit, a wall is no longer checked, and the tallest is given
_UNSETTLED = Phrase(
    "ran out while the levels after were refined, so any still within its error of a limit is given at the top of that"
    " error, and counts as over. Calculate the new project to settle them",
    "설치 후 소음도를 정밀화하는 중에 시간이 다 되어, 기준과의 차이가 오차 이내인 소음도는 오차만큼 높여"
    " 초과로 보았습니다. 새 프로젝트를 계산하면 확정됩니다",
)


@dataclass(frozen=True, eq=False)
class Elevation:
    """One barrier's panels, from its first point. Metres."""

    barrier: str
    joints: Floats  # (panels + 1,) along the line
    chainages: Floats  # of the joints, as in the schedule
    heights: Floats
    existing: Floats


@dataclass(frozen=True)
class Amount:
    """What a wall adds to the panels that already stand."""

    area: float  # m²
    cost: float  # the area again, where there are no prices
    length: float  # m
    height: float  # m, of its tallest new part


@dataclass(frozen=True, eq=False)
class Design:
    """The outcome: the wall, the levels before and after, whom it leaves over, and how near the least it is."""

    options: DesignOptions
    before: Case  # with nothing new on the lines
    after: Case
    with_tallest: Mapping[tuple[int, str, bool], float]  # dBA by (receiver, period, indoors), of those that remain
    elevations: tuple[Elevation, ...]
    amount: Amount
    uniform: Amount | None  # the best wall of one height that serves the same receivers, if one was found
    bound: float | None  # on the cost; None where the solver gave none
    remaining: Indices  # the receivers that are still over a limit
    short_of_margin: Indices  # of the others
    disputed: Indices  # of the others: over a limit by the second opinion
    sampled: bool
    spent_s: float
    timed_out: bool
    coupled: bool  # paths that matter meet two of the lines
    calculations: int  # walls tried in full
    warnings: tuple[Problem, ...]

    @property
    def unserved(self) -> Indices:
        """The receivers that lack anything that was asked for."""
        return np.unique(np.concatenate([self.remaining, self.short_of_margin, self.disputed]))

    @property
    def priced(self) -> bool:
        return bool(read_prices(self.options.price))

    @property
    def gap(self) -> float | None:
        """The share of the cost by which it is above the bound."""
        return None if self.bound is None else (1 - self.bound / self.amount.cost if self.amount.cost else 0.0)

    @property
    def saving(self) -> float | None:
        """The share of the uniform wall's cost."""
        return 1 - self.amount.cost / self.uniform.cost if self.uniform and self.uniform.cost else None


def design(
    project: Project, options: DesignOptions, jobs: int | None = None, progress: Progress | None = None
) -> Design:
    """The wall that leaves the fewest receivers over a limit, at the least area or cost. `progress` may raise."""
    require("design", "scipy")
    options, clock = options.checked(), Clock(progress, options.time_limit)
    roads = [road.name for road in project.roads]
    for name in options.road:
        if name not in roads:
            raise refuse(unknown(name, roads), "road", name)
    try:
        return design_by_clock(project, options, jobs, clock)
    except TooSlow as slow:
        needed_s = slow.needed_s
    if project.calculation.precision == "standard" and Calculator(project).plan:
        try:
            found = design_by_clock(
                replace(project, calculation=replace(project.calculation, precision="draft")), options, jobs, clock
            )
        except TooSlow as slow:
            needed_s = slow.needed_s
        else:
            draft = Phrase(
                "is too short for standard precision, so the design and its project are at draft",
                "표준 정밀도로는 부족하여 간이(draft) 정밀도로 설계하고 저장했습니다",
            )
            return replace(found, warnings=(Problem(draft, ("time_limit",)), *found.warnings))
    message = Phrase(
        "is too short: the levels before and after alone take about {time}. Allow more, or design for fewer receivers",
        "너무 짧습니다. 설치 전후의 소음도 계산에만 약 {time} 걸립니다. 시간을 늘리거나 수음점을 줄이세요",
        time=duration(needed_s),
    )
    raise refuse(message, "time_limit")


def design_by_clock(
    project: Project, options: DesignOptions, jobs: int | None, clock: Clock, shortlisted: bool = False
) -> Design:
    """A sampled site is always designed from a shortlist. Raises TooSlow."""
    panels, constraints = Panels(project, options), constraints_of(project, options.margin, options.second_opinion)
    levels, rules = Levels(panels, constraints, clock, jobs), rules_of(panels, options)
    sampled = Calculator(panels.built(panels.tallest)).plan is not None
    shortlisted, slower = shortlisted or sampled, _WITH_OPINION if options.second_opinion else 1.0

    def case(wall: Wall, watch: Progress, settle_by: float = np.inf) -> Case:
        built = panels.built(wall)
        return Case(built, predict(built, jobs=jobs, progress=watch, settle_by=settle_by))

    whole = _SHORTLISTED_WALLS + _SEARCHED_RECEIVERS / len(project.receivers) if shortlisted else _SEARCHED_WALLS
    hurried = sampled and options.time_limit is not None and project.calculation.precision == "draft"
    least, reserve = _HURRIED_PACE if hurried else _SAMPLED_PACE if sampled else _FULL_PACE
    watch = clock.pacing(slower * whole, slower * least, slower * reserve)
    if hurried:  # settling its verdicts would take longer than the rest of a draft, and a design does not give them
        built = panels.built(panels.lowest)
        before = Case(built, predict(unjudged(built, np.arange(len(built.receivers))), jobs=jobs, progress=watch))
    else:
        before = case(panels.lowest, watch)
    with Highs(clock.tick) as highs:

        def searching(rows: Mask) -> WallSearch:
            return WallSearch(Trials(levels, rows), rules, highs)

        if shortlisted:
            bare = constraints.energy_ratios(before.project, before.result) * constraints.error_ratios(before.result)
            bare[constraints.by_opinion] = levels.energy_ratios(panels.lowest, constraints.by_opinion)
            shortlist = Shortlist(levels, rules, bare)
            timed_out = _runs_out(lambda: shortlist.run(searching), clock)
            shortlist.settle(clock.left_s > -_SETTLING_S)
            wall, search = shortlist.wall, shortlist.search
        else:
            search = searching(np.ones(len(constraints), bool))
            timed_out = _runs_out(search.run, clock)
            wall = search.trials.best.wall

    uniform = search.uniform.best if search and search.uniform.searched else None
    if uniform and shortlisted and (timed_out or not shortlist.holds(uniform.wall)):
        uniform = None
    if uniform and shortlisted and uniform.cost < panels.cost(wall):  # that was raised for those off the list
        wall = uniform.wall

    after = before if (wall == panels.lowest).all() and not hurried else case(wall, clock.tick, clock.settle_by)
    ratios = constraints.energy_ratios(after.project, after.result)
    over = (ratios > 1) & (constraints.aim == LIMIT)
    remaining, short_of_margin, disputed = _unserved(after, options, jobs, clock.tick, clock.settle_by)
    in_doubt = bool((over & (ratios <= constraints.error_ratios(after.result))).any() or len(disputed))
    unsettled = sampled and clock.is_late and in_doubt
    left = constraints.where(over)
    places = zip(
        left.receiver.tolist(), map(project.periods.__getitem__, left.period), left.indoor.tolist(), strict=True
    )
    bound = search.bound if search else 0.0
    return Design(
        options=options,
        before=before,
        after=after,
        with_tallest=dict(zip(places, levels.levels(rules.mended(panels.tallest), over).tolist(), strict=True)),
        elevations=tuple(_elevations(panels, wall)),
        amount=amount_of(panels, wall),
        uniform=amount_of(panels, uniform.wall) if uniform else None,
        bound=min(bound, panels.cost(wall)) if np.isfinite(bound) else None,
        remaining=remaining,
        short_of_margin=short_of_margin,
        disputed=disputed,
        sampled=sampled,
        timed_out=timed_out,
        coupled=bool(search and (search.model.in_series or search.model.mirrored)),
        calculations=levels.count,
        spent_s=clock.spent_s,
        warnings=(Problem(_UNSETTLED, ("time_limit",)),) * unsettled
        + after.result.warnings
        + summarised(_cautions(project, options)),
    )


def with_levels(found: Design, after: Case, jobs: int | None, progress: Progress | None) -> Design:
    """The same wall, in a project whose rooms have changed."""
    remaining, short_of_margin, disputed = _unserved(after, found.options, jobs, progress)
    return replace(found, after=after, remaining=remaining, short_of_margin=short_of_margin, disputed=disputed)


def _unserved(
    case: Case, options: DesignOptions, jobs: int | None, progress: Progress | None, settle_by: float = np.inf
) -> tuple[Indices, Indices, Indices]:
    """The receivers over a limit; and of the others, those short of the margin, and over by the second opinion."""
    constraints = constraints_of(case.project, options.margin, options.second_opinion)
    opinion = second_opinion(case.project, jobs, progress, settle_by) if options.second_opinion else None
    failed = constraints.where(constraints.energy_ratios(case.project, case.result, opinion) > 1)
    over = np.unique(failed.receiver[failed.aim == LIMIT])
    short, disputed = (np.setdiff1d(failed.receiver[rows], over) for rows in (failed.aim == MARGIN, failed.by_opinion))
    return over, short, disputed


def _runs_out(work: Callable[[], None], clock: Clock) -> bool:
    try:
        work()
    except OutOfTime:
        return True
    finally:
        clock.may_stop = False
    return False


def amount_of(panels: Panels, wall: Wall) -> Amount:
    new = wall > panels.lowest
    area, tallest = panels.of(panels.added_areas, wall).sum(), panels.of(panels.heights, wall)[new].max(initial=0)
    return Amount(round(float(area), 6), panels.cost(wall), round(float(panels.lengths[new].sum()), 6), float(tallest))


def _elevations(panels: Panels, wall: Wall) -> Iterator[Elevation]:
    heights = panels.of(panels.heights, wall)
    for place, line in enumerate(panels.lines):
        stations = road_chainages(line.barrier, nearest_road(line.barrier, panels.project.roads), line.joints)
        yield Elevation(line.barrier.name, line.joints, stations, heights[panels.line == place], line.existing)


def _cautions(project: Project, options: DesignOptions) -> Iterator[Problem]:
    for road in project.roads:
        longest_m = np.diff(chainages(plan_line(road.points))).max() / (road.sources or np.inf)
        if longest_m > options.panel * 1.001:
            message = Phrase(
                "its pieces of {piece:.0f} m are longer than a panel, so some panels screen none; leave it out for"
                " automatic cuts",
                "소음원 간격 {piece:.0f} m가 패널보다 길어 효과가 계산되지 않는 패널이 생깁니다. 비워 두면 자동"
                " 분할합니다",
                piece=longest_m,
            )
            yield road.problem(message, "sources")
    for receiver in project.receivers:
        if receiver.limit and receiver.limit.indoor and receiver.room is None:
            message = Phrase(
                "an indoor limit needs a room; the design leaves it out",
                "실내 기준에는 실내 조건(room)이 필요합니다. 설계에서 제외합니다",
            )
            yield receiver.problem(message, "limit")
