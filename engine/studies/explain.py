"""Where one receiver's level comes from. Its sources add up to it, and so do the ways that the sound takes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Indices, PlanPoints, argmax_by, sum_by
from engine.decibels import to_level
from engine.errors import Problem, refuse
from engine.geometry.paths.over_top import over_all
from engine.geometry.paths.routes import Contact
from engine.geometry.primitives.plane import plan_of
from engine.geometry.site.placing import point_positions
from engine.geometry.site.walls import obstacles_of
from engine.methods.registry import method_named
from engine.model.fields import unknown
from engine.model.objects import SiteObject
from engine.model.project import Project
from engine.prediction.checks.inputs import check
from engine.prediction.tracing import trace_with_errors
from engine.studies.explained_path import WAYS, ExplainedPath, energies_by_way, explained_path
from engine.studies.tunnel_exits import Exit, Exits
from engine.words import COMPASS

_RANKED_LENGTH_M = 10.8  # the manual's piece; a longer one is ranked by this much of it, lest mere length count
_NOTABLE_SHARE = 0.01  # a way that carries this much has a path among those shown


@dataclass(frozen=True, eq=False)
class Part:
    """Some of the sound that arrives."""

    energy: Floats  # in each of the method's bands
    strongest: int | None  # the number of its strongest path; None where it has none
    subject: SiteObject | None = None  # the source, or what screens or reflects
    lane: int | None = None  # from 1, the rightmost first
    facing: str = ""  # of a reflecting face
    exit: Exit | None = None  # of a tunnel

    @property
    def level(self) -> float:
        """NaN for no sound."""
        return float(to_level(self.energy.sum())) if self.energy.any() else np.nan


class Explanation:
    """Paths are numbered from 0, in no order."""

    def __init__(self, project: Project, receiver: str, period: str | None = None) -> None:
        names = [each.name for each in project.receivers]
        self.project, self.period = project, project.periods[0] if period is None else period
        if receiver not in names:
            raise refuse(unknown(receiver, names), kind="receivers", name=receiver)
        if self.period not in project.periods:
            raise refuse(unknown(self.period, project.periods), "period", self.period)
        self.receiver = project.receivers[names.index(receiver)]
        self.position: Floats = point_positions(project, [self.receiver])[0]
        self.has_bands = method_named(project.calculation.method).has_bands
        self._traced, errors = trace_with_errors(project, names.index(receiver))
        self._period = project.periods.index(self.period)
        self.error = float(errors[self._period])  # dB; 0 unless its paths are a sample
        self._starts = np.cumsum([0, *(len(traced.source) for traced in self._traced)])
        no_paths = np.zeros((len(WAYS), 8 if self.has_bands else 1, 0))
        self._by_way = np.concatenate([no_paths, *(energies_by_way(one, self._period) for one in self._traced)], axis=2)
        self._energy = self._by_way.sum(axis=0)
        self._source = _end_to_end([traced.source for traced in self._traced])
        self._lane = _end_to_end([traced.lane for traced in self._traced])
        self._exits = Exits(project)
        self._exit = _end_to_end([self._exits.of(traced.paths) for traced in self._traced])
        lengths = np.concatenate([np.zeros(0), *(traced.length[self._period] for traced in self._traced)])
        self._weight = _RANKED_LENGTH_M / np.maximum(lengths, _RANKED_LENGTH_M)
        self._every = np.arange(self._starts[-1])
        self.whole = self._part(self._energy)
        self.ways = dict(zip(WAYS, map(self._part, self._by_way), strict=True))
        if not any(barrier.passes_sound for barrier in project.barriers):
            del self.ways["through_panels"]

    @property
    def path_count(self) -> int:
        return int(np.count_nonzero(self._energy.any(axis=0)))

    def share(self, energy: Floats) -> float:
        return float(energy.sum() / self.whole.energy.sum()) if energy.any() else 0.0

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        """The project's, except those about other receivers."""
        return check(self.project.with_objects("receivers", [self.receiver]))

    @cached_property
    def sources(self) -> list[Part]:
        """The roads and point sources that are heard, the loudest first."""
        sources = self.project.roads + self.project.point_sources
        totals = self._totals(self._source, self._every)
        return _loudest_first(Part(energy, strongest, sources[source]) for source, energy, strongest in totals)

    def lanes(self, source: Part) -> list[Part]:
        """Of a road among `sources`: those from which the method lets sound start."""
        totals = self._totals_within(source, self._lane)
        return [Part(energy, strongest, source.subject, lane + 1) for lane, energy, strongest in totals]

    def exits(self, source: Part) -> list[Part]:
        """The rest of such a road's sound: what leaves its tunnels by each portal, wall, roof and opening."""
        totals, exits = self._totals_within(source, self._exit), self._exits.each
        return [Part(energy, strongest, source.subject, exit=exits[place]) for place, energy, strongest in totals]

    def _totals_within(self, source: Part, labels: Indices) -> Iterator[tuple[int, Floats, int]]:
        number = next((number for number, road in enumerate(self.project.roads) if road is source.subject), -1)
        paths = np.flatnonzero((self._source == number) & (labels >= 0))
        return self._totals(labels[paths], paths)

    @cached_property
    def screens(self) -> list[Part]:
        """What arrives in spite of each object, over it or round it. A path over two counts for both."""
        owners: dict[tuple[str, str], tuple[int, SiteObject]] = {}
        labels, paths = [], []
        for start, traced in zip(self._starts, self._traced, strict=False):
            corners = over_all(traced.paths, traced.paths.screens)[2]
            slabs, numbering = traced.paths.slabs, traced.paths.scene.edge_numbers
            edges, place = np.unique(np.append(corners.number, numbering.of_decks(slabs.edge)), return_inverse=True)
            found = [numbering.owner(edge) for edge in edges.tolist()]
            numbers = [owners.setdefault((one.table_name, one.name), (len(owners), one))[0] for one in found]
            labels.append(np.array(numbers, np.int64)[place])
            paths.append(start + np.append(corners.path, slabs.path))
        subjects = [subject for _, subject in owners.values()]
        totals = self._totals(_end_to_end(labels), _end_to_end(paths))
        return _loudest_first(Part(energy, strongest, subjects[label]) for label, energy, strongest in totals)

    @cached_property
    def reflectors(self) -> list[Part]:
        """By object, and by the way that its faces look. A path that reflects twice counts for both."""
        labels, paths = [], []
        for start, traced in zip(self._starts, self._traced, strict=False):
            for reflection in traced.paths.reflections:
                faces = traced.paths.scene.faces.take(reflection.face)
                labels.append(faces.obstacle * len(COMPASS) + _compass_points(faces.direction))
                paths.append(start + np.arange(len(reflection.face)))
        obstacles, compass = obstacles_of(self.project), list(COMPASS)
        return _loudest_first(
            Part(energy, strongest, obstacles[label // len(COMPASS)], facing=compass[label % len(COMPASS)])
            for label, energy, strongest in self._totals(_end_to_end(labels), _end_to_end(paths))
        )

    def strongest_paths(self, count: int) -> list[int]:
        """The strongest first. Lest all be alike, each way that matters has its strongest among them."""
        strengths = self._energy.sum(axis=0)
        ranked = np.argsort(-strengths * self._weight, kind="stable")[: min(count, self.path_count)].tolist()
        ways = (way for way in _loudest_first(self.ways.values()) if self.share(way.energy) >= _NOTABLE_SHARE)
        typical = [way.strongest for way in ways if way.strongest is not None]
        chosen = list(dict.fromkeys([*ranked[:1], *typical, *ranked]))[:count]
        return sorted(chosen, key=lambda path: -strengths[path])

    def paths_part(self, paths: Sequence[int], others: bool = False) -> Part:
        """These paths together, or all the others."""
        return self._part(self._energy * np.isin(self._every, paths, invert=others))

    def path(self, number: int) -> ExplainedPath:
        group = int(np.searchsorted(self._starts, number, "right")) - 1
        leaves_by = self._exits.each[self._exit[number]] if self._exit[number] >= 0 else None
        return explained_path(self.project, self._traced[group], self._period, number - self._starts[group], leaves_by)

    def _part(self, energy: Floats) -> Part:
        """`energy` is shaped (bands, paths)."""
        return Part(energy.sum(axis=1), int((energy.sum(axis=0) * self._weight).argmax()) if energy.any() else None)

    def _totals(self, labels: Indices, paths: Indices) -> Iterator[tuple[int, Floats, int]]:
        """For each label that is heard, the energy of its paths and the strongest. A pair given twice counts once."""
        labels, paths = np.divmod(np.unique(labels * len(self._every) + paths), max(len(self._every), 1))
        names, group = np.unique(labels, return_inverse=True)
        energy = self._energy[:, paths]
        totals = np.array([sum_by(group, band, len(names)) for band in energy]).T
        strongest = paths[argmax_by(group, energy.sum(axis=0) * self._weight[paths], len(names))]
        return (row for row in zip(names.tolist(), totals, strongest.tolist(), strict=True) if row[1].any())


def facing_of(reflection: Contact) -> str:
    assert reflection.face is not None
    return list(COMPASS)[int(_compass_points(np.diff(plan_of(reflection.face)))[0])]


def _compass_points(directions: PlanPoints) -> Indices:
    """The place in COMPASS of the way that each face looks: to the right of its direction."""
    turns = np.angle(-1j * directions) / (2 * np.pi)
    points: Indices = np.rint(turns * len(COMPASS)).astype(np.int64) % len(COMPASS)
    return points


def _loudest_first(parts: Iterable[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: -part.energy.sum())


def _end_to_end(arrays: Sequence[Indices]) -> Indices:
    return np.concatenate([np.zeros(0, np.int64), *arrays])
