"""What a method is: where sound starts, how much of it, and what each path takes away."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.arrays import Floats, Indices
from engine.decibels import sum_levels, to_energy, to_level
from engine.emission.driving import USUAL_DRIVING, Driving
from engine.emission.khtn import ASPHALT_SPECTRUM_DB
from engine.errors import Problem
from engine.geometry.paths.paths import Paths
from engine.geometry.site.faces import Faces
from engine.geometry.site.lanes import SourceLine
from engine.geometry.site.walls import Obstacle
from engine.language import Phrase
from engine.methods import ignored
from engine.methods.barrier_terms import Panels, TopDevices, absorption_of
from engine.methods.tunnel_terms import TunnelTerms
from engine.model.project import Project
from engine.model.sources import VEHICLE_CLASSES, Road, Stream, Traffic
from engine.propagation.barrier import through_panel_db
from engine.propagation.screening import weather_factor
from engine.propagation.tunnel import round_the_rim_db


@dataclass(frozen=True, init=False)
class KeyedPhrase(Phrase):
    """The name of a term or of a kind of weather. Its words may be changed; its `key`, which JSON has, may not."""

    key: str

    def __init__(self, key: str, words: Phrase) -> None:
        super().__init__(words.en, words.ko)
        object.__setattr__(self, "key", key)


SPREADING = KeyedPhrase("spreading", Phrase("Spreading", "기하학적 확산"))
AIR = KeyedPhrase("air", Phrase("Air", "공기 흡음"))
GROUND = KeyedPhrase("ground", Phrase("Ground", "지면 감쇠"))
SCREENING = KeyedPhrase("screening", Phrase("Screening", "회절 감쇠"))
REFLECTION = KeyedPhrase("reflection", Phrase("Reflection", "반사 손실"))
PORTAL = KeyedPhrase("portal_directivity", Phrase("Portal directivity", "갱구 지향성"))
SHELL = KeyedPhrase("shell_directivity", Phrase("Shell directivity", "방음터널 지향성"))
PANEL = KeyedPhrase("through_panels", Phrase("Through panels", "방음판 투과음"))
DECK = KeyedPhrase("bridge_deck", Phrase("Bridge deck", "교량 상판 차폐"))
WEATHER = KeyedPhrase("weather", Phrase("Weather", "기상 보정"))
OWN_TERMS = (PORTAL, SHELL, PANEL, DECK)  # of our own rules, which only some paths meet

SECOND_HAND = Phrase(
    "The method's own text was not available: it is built from other publications, and parts are unconfirmed.",
    "이 예측식은 원문이 아닌 다른 문헌을 바탕으로 구현했으며, 일부는 확인되지 않았습니다.",
)

Terms = dict[KeyedPhrase, Floats]  # dB to subtract, each broadcasting to (conditions, bands, paths)


class Method(ABC):
    """One is made for each project. Its `attenuation` must not depend on traffic, so that paths can be kept."""

    has_bands: ClassVar[bool] = True  # otherwise there is one band, the overall level
    max_reflection_order: ClassVar[int] = 0  # above 0, its terms must include `REFLECTION`
    has_side_paths: ClassVar[bool] = False  # then it adds the gain of `top_devices` itself, to the way over the top
    uses_gradient: ClassVar[bool] = False
    conditions: ClassVar[tuple[KeyedPhrase, ...]] = ()  # kinds of weather, worked apart and mixed by their shares
    class_mapping: ClassVar[Phrase] = Phrase("The classes as entered.", "입력한 차종 그대로.")
    ignores: ClassVar[tuple[ignored.Finder, ...]] = ()  # besides the fields that name other methods
    provenance: ClassVar[Phrase | None] = None  # what it was built from, for reports
    letter: ClassVar[str]  # its mark in a chart of several methods
    lines_by_lane: ClassVar[bool] = True  # otherwise its source lines depend on how the lanes are grouped into roads

    def __init__(self, project: Project) -> None:
        self.project = project
        self.top_devices, self._panels, self._tunnels = TopDevices(project), Panels(project), TunnelTerms(project)

    @classmethod
    @abstractmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        """dB per metre in each band, of the share of the period's traffic that is on one source line.

        `gradient` is in percent, rising from the road's first point toward its last.
        """

    @classmethod
    def driven_power(cls, road: Road, period: str, line: SourceLine, gradient: float, driving: Driving) -> Floats:
        """`traffic_power`, for a method that also has terms for the air's temperature and for junctions."""
        return cls.traffic_power(road, period, line, gradient)

    @abstractmethod
    def attenuation(self, paths: Paths) -> Terms:
        """The losses from power per metre to the level at the receiver. They must include `SCREENING`."""

    def terms(self, paths: Paths) -> Terms:
        """Its `attenuation`, and what holds in every method: the rules of docs/structures.md."""
        terms = self._past_structures(paths)
        if self.project.tunnels and len(paths.from_portal):
            path, shell, share = self._tunnels.round_the_rim(paths)
            if len(path):
                loss = _loss_db(terms)[..., path] - _loss_db(self._past_structures(paths.passing(path, shell)))
                terms[SCREENING] = terms[SCREENING] - _on_paths(len(paths), path, round_the_rim_db(loss, share))
            terms[PORTAL] = self._tunnels.portal_db(paths)
        if self.project.tunnels and len(paths.from_shell):
            terms[SHELL] = self._tunnels.shell_db(paths)
        return terms

    @abstractmethod
    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        """Its screening by one edge that cuts the line of sight, without any ground.

        `weather` is Kmet, for a method that has it.
        """

    def _past_structures(self, paths: Paths) -> Terms:
        """Barriers that pass sound are taken out one at a time, and what arrives without each is worked out anew."""
        terms = self.attenuation(paths)
        if self.top_devices and not self.has_side_paths:
            terms[SCREENING] = terms[SCREENING] + self.top_devices.gain_db(paths, paths.screens)
        if len(paths.scene.decks) and len(paths.slabs):
            terms[DECK] = _on_paths(len(paths), paths.slabs.path, self._slab_db(paths, terms))
        if passage := self._panels.weakest(paths):
            without = self._past_structures(paths.passing(passage.path, passage.barrier))
            loss = _loss_db(terms)[..., passage.path] - _loss_db(without)
            terms[PANEL] = _on_paths(
                len(paths), passage.path, -through_panel_db(loss, self.own_shares(passage.passing))
            )
        return terms

    def _slab_db(self, paths: Paths, terms: Terms) -> Floats:
        """Both ways round by energy. It takes the place of a smaller loss by other screens and the ground."""
        slabs, length = paths.slabs, paths.length.take(paths.slabs.path)
        differences = np.maximum(slabs.first_leg + slabs.last_leg - length, 0)
        ways = map(self.edge_db, differences, weather_factor(slabs.first_leg, slabs.last_leg, length, differences))
        loss = -to_level(sum(to_energy(-way) for way in ways))
        screening, ground = (terms[name][..., slabs.path] if name in terms else 0 for name in (SCREENING, GROUND))
        more: Floats = np.maximum(loss - screening - np.maximum(ground, 0), 0)
        return more

    @classmethod
    def own_classes(cls, road: Road, period: str) -> dict[Phrase, list[Stream]]:
        """The period's traffic in the classes that the method counts by."""
        return {VEHICLE_CLASSES[name]: [stream] for name, stream in road.traffic[period].items()}

    @classmethod
    def source_lines(cls, road: Road) -> Sequence[SourceLine]:
        """They must not depend on its traffic."""
        return [SourceLine(lane) for lane in range(road.lanes)]

    @classmethod
    def share_of_measured_power(cls, road: Road, line: SourceLine) -> float:
        return 1 / len(cls.source_lines(road))

    def condition_shares(self, period: str) -> Sequence[float]:
        return (1.0,)

    def reflects(self, obstacle: Obstacle) -> bool:
        return min(absorption_of(obstacle)) < 1

    def farthest_reflected(self, faces: Faces, cosine: Floats, after: Floats) -> Floats:
        """How far before each face a source can be and still be reflected. It only spares a search.

        `cosine` is the most, and `after` the least, that the angle in plan and the way on to the receiver can be.
        """
        return np.full(len(faces), np.inf)

    def warnings(self) -> Iterator[Problem]:
        """What lies outside the method's range, and what the project holds that it ignores."""
        for find in (*self.ignores, ignored.unread_fields):
            yield from find(self.project)

    @classmethod
    def line_power(
        cls, road: Road, period: str, line: SourceLine, gradient: float = 0.0, driving: Driving = USUAL_DRIVING
    ) -> Floats | None:
        """dB per metre in each band, with the road's correction; None where it is silent."""
        if period in road.power:
            power: Floats = cls.own_bands(road.power[period]) + to_level(cls.share_of_measured_power(road, line))
        elif period in road.traffic:
            power = cls.driven_power(road, period, line, gradient, driving)
        else:
            return None
        return power + road.correction

    @classmethod
    def road_power(cls, road: Road, period: str, temperature: float = USUAL_DRIVING.temperature) -> Floats | None:
        """dB per metre in each band, of the whole road where it is level; None where it is silent."""
        powers = [cls.line_power(road, period, line, 0.0, Driving(temperature)) for line in cls.source_lines(road)]
        sounding = [power for power in powers if power is not None and np.isfinite(power).any()]
        return sum_levels(sounding, axis=0) if sounding else None

    @classmethod
    def own_bands(cls, octaves_db: Sequence[float]) -> Floats:
        """A power given in eight octaves, in the method's bands."""
        return np.array(octaves_db) if cls.has_bands else sum_levels(octaves_db).reshape(1)

    @classmethod
    def own_shares(cls, octaves: Floats) -> Floats:
        """Shares of energy, with octaves as the first axis. Without bands, their mean over the spectrum of traffic."""
        return octaves if cls.has_bands else np.average(octaves, 0, to_energy(ASPHALT_SPECTRUM_DB), keepdims=True)


def _loss_db(terms: Terms) -> Floats:
    return sum((term.astype(np.float64) for term in terms.values()), np.zeros(1))


def _on_paths(count: int, path: Indices, values: Floats) -> Floats:
    """A term that is 0 for all other paths."""
    term = np.zeros((*values.shape[:-1], count), np.float32)
    term[..., path] = values
    return term


def counted_traffic(project: Project) -> Iterator[tuple[Road, str, Traffic]]:
    """Each road's traffic by period, unless a measured power replaces it."""
    for road in project.roads:
        yield from ((road, period, traffic) for period, traffic in road.traffic.items() if period not in road.power)


def float32(values: Floats) -> Floats:
    """Terms are worked in single precision, which is good to 0.0001 dB and twice as quick."""
    return values.astype(np.float32, copy=False)
