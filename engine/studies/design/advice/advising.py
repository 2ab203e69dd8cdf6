"""The options beside a wall that is not enough: quiet pavement, noise tunnels and windows."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Floats, Indices, Mask, argmax_by
from engine.geometry.primitives.lines import nearest_on_line, plan_line
from engine.geometry.primitives.plane import plan_of_points
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.prediction.predict import predict, predict_together
from engine.prediction.result import Progress
from engine.studies.assessment.barrier_schedule import nearest_road
from engine.studies.assessment.standing import standing_of
from engine.studies.assessment.verdicts import assess
from engine.studies.comparison.projects import Case
from engine.studies.design.advice.corridor import Corridor
from engine.studies.design.advice.measures import Measures, Size, Works
from engine.studies.design.advice.sizing import Sizing, with_receivers
from engine.studies.design.advice.windows import Window, windows_for, with_windows
from engine.studies.design.designing import Amount, Design, amount_of, design_by_clock, with_levels
from engine.studies.design.levels import unjudged
from engine.studies.design.progress import Clock, OutOfTime, Stages, TooSlow

OPTIONS = ("wall", "pavement", "half-tunnel", "tunnel", "both", "windows")
WALL, PAVEMENT, HALF_TUNNEL, TUNNEL, BOTH, WINDOWS = OPTIONS

_SIZED_BY = {TUNNEL: Sizing.tunnel, PAVEMENT: Sizing.pavement, HALF_TUNNEL: Sizing.half_tunnel, BOTH: Sizing.both}
_SIZED_FOR, _COUNTED = 12, 60  # receivers, on a sampled site
_SHARE_OF_TIME_LEFT = 0.5  # for the search of one option's wall


@dataclass(frozen=True, eq=False)
class Option:
    """One set of measures, with the wall that goes with it and what it leaves over a limit."""

    key: str
    project: Project  # with the pavement and the tunnel, and nothing new on the barriers' lines
    wall: Amount
    over: int  # receivers
    worst: float  # dB, the greatest excess; 0 where none is over
    windows: tuple[Window, ...]  # of those who are over
    design: Design | None  # None until `in_full`
    cost: float | None  # None where a price is lacking
    measures: Measures = field(default_factory=Measures)
    pavement: Size | None = None
    tunnel: Size | None = None
    counted: int | None = None  # for an estimate: the receivers that were calculated

    @property
    def is_enough(self) -> bool:
        return bool(self.design and not len(self.design.unserved))


@dataclass(frozen=True, eq=False)
class Advice:
    """The options side by side, for a design whose wall alone is not enough."""

    design: Design  # of the wall alone
    options: tuple[Option, ...]  # in the order of OPTIONS
    useless: tuple[str, ...]  # options that would serve nobody more
    left_out: tuple[str, ...]  # for the time limit
    roads: tuple[str, ...]
    needed_gain: float | None  # dB, to serve all who can be served by a pavement
    gain_serves_all: bool
    spent_s: float  # with the design's

    @property
    def cut_short(self) -> bool:
        return bool(self.left_out) or any(o.design and o.design.timed_out for o in self.options if o.key != WALL)

    def option(self, key: str) -> Option | None:
        return next((option for option in self.options if option.key == key), None)


def advise(design: Design, jobs: int | None = None, progress: Progress | None = None, only: str = "") -> Advice:
    """For a design that leaves some receivers unserved, within what is left of its time limit.

    On a sampled site the options are estimates, from the worst receivers of some stacks.
    """
    usual = [key for key in _SIZED_BY if key != BOTH or not design.sampled]
    works, keys = _works(design), [key for key in _SIZED_BY if key == only] if only else usual
    keys = keys if works else []
    stages = Stages(progress, len(keys), design.options.time_limit, design.spent_s)
    wall = _option(WALL, design.before.project, design.after, design.amount, design, design)
    options, useless, left_out = [wall], list[str](), list[str]()
    needed_gain, gain_serves_all = None, False
    if works and keys:
        counted = _worst_of_stacks(design, _COUNTED) if design.sampled else np.arange(len(works.project.receivers))
        sized_for = _spread(works, counted) if design.sampled else counted
        sizing = Sizing(design, works, sized_for, Clock(stages.report, None), jobs)
        for stages.stage, key in enumerate(keys):
            if key == BOTH and not only and any(option.is_enough for option in options):
                continue
            try:
                measures = _SIZED_BY[key](sizing)
                if key == PAVEMENT:
                    needed_gain, gain_serves_all = sizing.needed_gain, sizing.any_gain_is_enough
                if measures is None:
                    useless.append(key)
                elif design.sampled:
                    options.append(_estimated(key, design, works, measures, sizing, counted, jobs, stages))
                else:
                    built = works.built(measures)
                    found = _designed(design, built, jobs, stages, _SHARE_OF_TIME_LEFT)
                    option = _option(key, built, found.after, found.amount, design, found)
                    options.append(_with_measures(option, works, measures))
            except (OutOfTime, TooSlow):
                left_out.append(key)
    if wall.windows and only in ("", WINDOWS):
        glazed = Case(with_windows(design.after.project, wall.windows), design.after.result)
        option = _option(WINDOWS, design.before.project, glazed, design.amount, design, None)
        options.append(replace(option, windows=wall.windows, cost=None))
    return Advice(
        design=design,
        options=tuple(sorted(options, key=lambda option: OPTIONS.index(option.key))),
        useless=tuple(useless),
        left_out=tuple(left_out),
        roads=tuple(one.road.name for one in works.corridor.carriageways) if works else (),
        needed_gain=needed_gain,
        gain_serves_all=gain_serves_all,
        spent_s=stages.spent_s,
    )


def in_full(advice: Advice, key: str, jobs: int | None = None, progress: Progress | None = None) -> Advice:
    """With this option designed and calculated for every receiver; or without it, if the time limit forbids that."""
    design, option = advice.design, advice.option(key)
    if option is None or option.design:
        return advice
    stages = Stages(progress, 1, design.options.time_limit, advice.spent_s)
    try:
        if key == WINDOWS:
            project = with_windows(design.after.project, option.windows)
            result = predict(project, jobs=jobs, progress=stages.report) if design.sampled else design.after.result
            found = with_levels(design, Case(project, result), jobs, progress)
        else:
            found = _designed(design, option.project, jobs, stages, 1.0)
    except (OutOfTime, TooSlow):
        others = tuple(other for other in advice.options if other is not option)
        return replace(advice, options=others, left_out=(*advice.left_out, key))
    exact = _option(key, option.project, found.after, found.amount, design, found)
    exact = replace(
        exact,
        measures=option.measures,
        pavement=option.pavement,
        tunnel=option.tunnel,
        windows=option.windows if key == WINDOWS else exact.windows,
        cost=option.cost and option.cost - option.wall.cost + found.amount.cost,
    )
    return replace(advice, options=tuple(exact if other is option else other for other in advice.options))


def _works(design: Design) -> Works | None:
    """Along the road by the barrier that is nearest to the worst receiver. None where there is no road."""
    project, options = design.before.project, design.options
    worst = project.receivers[design.unserved[_excess(design.after)[1][design.unserved].argmax()]]
    barriers = [barrier for barrier in project.barriers if barrier.name in options.barrier]
    nearest = min(barriers, key=lambda one: abs(nearest_on_line(plan_line(one.points), worst.position[:2])[1]))
    road = nearest_road(nearest, [road for road in project.roads if not options.road or road.name in options.road])
    return Works(project, Corridor(project, road, barriers, options.road), options) if road else None


def _designed(design: Design, project: Project, jobs: int | None, stages: Stages, share: float) -> Design:
    """Its levels before are those without the pavement or the tunnel."""
    found = design_by_clock(project, design.options, jobs, stages.clock(share), shortlisted=True)
    return replace(found, before=design.before)


def _estimated(
    key: str,
    design: Design,
    works: Works,
    measures: Measures,
    sizing: Sizing,
    counted: Indices,
    jobs: int | None,
    stages: Stages,
) -> Option:
    panels, wall = sizing.rough_wall(measures)
    project = panels.built(wall).with_objects("receivers", works.project.receivers)
    method = method_named(project.calculation.method)(unjudged(project, counted))
    case = Case(with_receivers(project, counted), predict_together([method], jobs, stages.report)[0])
    option = _option(key, works.built(measures), case, amount_of(panels, wall), design, None)
    return replace(_with_measures(option, works, measures), counted=len(counted))


def _option(key: str, project: Project, after: Case, wall: Amount, alone: Design, own: Design | None) -> Option:
    over, excess = _excess(after)
    windows, worst = windows_for(after, over, alone.options.margin), float(excess[over].max(initial=0))
    return Option(key, project, wall, int(over.sum()), worst, windows, own, wall.cost if alone.priced else None)


def _with_measures(option: Option, works: Works, measures: Measures) -> Option:
    pavement, tunnel, cost = works.pavement_size(measures), works.tunnel_size(measures), option.cost
    for size, price in ((pavement, works.options.pavement_price), (tunnel, works.options.tunnel_price)):
        if size and cost is not None:
            cost = cost + size.area * price if price else None
    return replace(option, measures=measures, pavement=pavement, tunnel=tunnel, cost=cost)


def _excess(case: Case) -> tuple[Mask, Floats]:
    """Whether each receiver is over a limit, and its greatest excess, outdoors or in."""
    standing = standing_of(case.result, assess(case.project, case.result))
    return standing.over, np.nan_to_num(standing.excess, nan=-np.inf)


def _worst_of_stacks(design: Design, most: int) -> Indices:
    """Of the unserved: all of a few; else the worst above each point in plan, taken evenly from the worst down."""
    unserved = design.unserved
    if len(unserved) <= most:
        return unserved
    excess = _excess(design.after)[1][unserved]
    points = plan_of_points(design.after.project.receivers[number].position for number in unserved).round()
    stack = np.unique(points, return_inverse=True)[1]
    worst = argmax_by(stack, excess, int(stack.max()) + 1)
    return np.sort(_evenly(unserved[worst[np.argsort(-excess[worst], kind="stable")]], most))


def _spread(works: Works, numbers: Indices) -> Indices:
    """Some of them, evenly along the road, with the outermost."""
    along = works.corridor.places([works.project.receivers[number].position[:2] for number in numbers])[0]
    return np.sort(_evenly(numbers[np.argsort(along, kind="stable")], _SIZED_FOR))


def _evenly(ordered: Indices, most: int) -> Indices:
    return ordered[np.unique(np.linspace(0, len(ordered) - 1, most).round().astype(np.int64))]
