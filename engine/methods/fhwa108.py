"""FHWA-RD-77-108 (United States). docs/methods/fhwa108.md marks what is unconfirmed, and what is ours."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats, Mask, argmax_by, distinct, max_by, sum_by
from engine.decibels import sum_levels, to_level
from engine.emission import fhwa108 as emission
from engine.emission.classes import HEAVY_CLASSES, by_weight, density_db, flow_of, total_flow
from engine.errors import Problem
from engine.geometry.paths.belts import Belts
from engine.geometry.paths.over_top import over_each
from engine.geometry.paths.paths import Edges, Paths
from engine.geometry.paths.profiles import PathProfile, area_softness, clearance
from engine.geometry.site.lanes import SourceLine
from engine.language import Phrase
from engine.methods import ignored, ranges
from engine.methods.base import (
    GROUND,
    SCREENING,
    SECOND_HAND,
    SPREADING,
    KeyedPhrase,
    Method,
    Terms,
    counted_traffic,
    float32,
)
from engine.methods.over_crests import over_walls_and_crests
from engine.model.project import Project
from engine.model.sources import Road, Stream, in_period
from engine.propagation import fhwa108 as terms
from engine.propagation.spreading import half_space_db

BELTS = KeyedPhrase("houses_and_woods", Phrase("Houses and woods", "주택 열·수림대 감쇠"))

_CLASSES = {
    "heavy": Phrase("Heavy trucks", "대형 트럭"),
    "medium": Phrase("Medium trucks", "중형 트럭"),
    "auto": Phrase("Autos", "승용차류"),
}
_SOFT_FROM_G = 0.5
_HIGHEST_SOFT_M = 3.0  # of the line of sight, on average
_FADE_M = 0.3  # earth that rises less than this above the line of sight screens only in part


class Fhwa108(Method):
    letter = "F"
    provenance = SECOND_HAND
    has_bands = False
    uses_gradient = True
    class_mapping = Phrase(
        "Trucks: the road's over_4_5t and over_12t; or else large is heavy, medium is medium, and heavy half of each.",
        "트럭: 도로의 over_4_5t와 over_12t. 없으면 대형차는 대형, 중형차는 중형, 대형차류는 절반씩.",
    )
    ignores = (*ignored.BEYOND_ROAD_METHODS, ignored.reflections)

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        rows = [area for area in project.ground_areas if terms.first_row_db(np.array(area.houses_cover or 0.0))]
        woods = [area for area in project.ground_areas if area.woods_height]
        self._rows = Belts(rows, [row.houses_height or 0.0 for row in rows]) if rows else None
        self._covers = np.array([row.houses_cover for row in rows])
        heights = [(area.woods_height or 0.0) - terms.WOODS_OVER_SIGHT_M for area in woods]
        self._woods = Belts(woods, heights) if woods else None

    @classmethod
    def source_lines(cls, road: Road) -> Sequence[SourceLine]:
        heights = emission.SOURCE_HEIGHTS_M.items()
        return [SourceLine(lane, height, vehicles) for lane in range(road.lanes) for vehicles, height in heights]

    @classmethod
    def share_of_measured_power(cls, road: Road, line: SourceLine) -> float:
        """A measured power knows no classes. It starts from the road's surface, as it does for KHTN."""
        return (line.vehicles == "auto") / road.lanes

    @classmethod
    def own_classes(cls, road: Road, period: str) -> dict[Phrase, list[Stream]]:
        traffic = road.traffic[period]
        trucks, heavy = flow_of(traffic, HEAVY_CLASSES), flow_of(traffic, ["large"]) + flow_of(traffic, ["heavy"]) / 2
        heavy_share, per_cent = heavy / trucks if trucks else 0.5, total_flow(traffic.values()) / 100
        if (given := in_period(road.over_4_5t, period)) is not None:
            trucks = given * per_cent
            heavy = trucks * heavy_share
        if (given := in_period(road.over_12t, period)) is not None:
            heavy = given * per_cent
        return dict(zip(_CLASSES.values(), by_weight(traffic, [heavy, max(trucks, heavy)]), strict=True))

    @classmethod
    def traffic_power(cls, road: Road, period: str, line: SourceLine, gradient: float) -> Floats:
        directions = road.directions(line.lane)
        grades = [emission.grade_db(gradient * direction) * (line.vehicles == "heavy") for direction in directions]
        streams = cls.own_classes(road, period)[_CLASSES[line.vehicles]]
        powers = [emission.vehicle_power_db(line.vehicles, stream.speed) + density_db(stream) for stream in streams]
        return (sum_levels(powers) + sum_levels(grades) - to_level(road.lanes * len(directions))).reshape(1)

    def attenuation(self, paths: Paths) -> Terms:
        """A screened piece gets the lower of two levels: over its own ground, or over the edge of a hard site."""
        belts, open_length = self._belts_db(paths)
        ground = terms.soft_site_db(float32(open_length)) * _is_soft(paths)
        barrier = over_walls_and_crests(paths, _barrier)[SCREENING]
        screening = np.maximum(barrier - ground, 0) * (barrier > 0)
        found = {SPREADING: half_space_db(float32(paths.rays.spread)), GROUND: ground, SCREENING: screening}
        return found | ({BELTS: belts} if self._rows or self._woods else {})

    def edge_db(self, path_difference: Floats, weather: Floats) -> Floats:
        return terms.barrier_db(terms.fresnel_number(path_difference), np.zeros(len(weather), bool))

    def warnings(self) -> Iterator[Problem]:
        project = self.project
        yield from super().warnings()
        for road, period, traffic in counted_traffic(project):
            yield from ranges.speeds(project, road, period, traffic.values(), emission.SPEEDS_KMH, ranges.USED_AS_IT_IS)
        yield from ranges.pavements(
            project, project.roads, ["concrete", "porous_asphalt", "treated_concrete"], "asphalt"
        )
        yield from ranges.weight_shares(project, "over_4_5t", "over_12t")
        yield from ranges.receivers_nearer(project, emission.REFERENCE_M)

    def _belts_db(self, paths: Paths) -> tuple[Floats, Floats]:
        """Their loss, and the length over which soft ground counts: it stops at the first row of houses."""
        loss = np.zeros(len(paths))
        open_length = np.maximum(paths.length, paths.scene.legs.radius.take(paths.rays.leg))  # finite on a lane
        if self._woods:
            inside = self._woods.passages(paths)
            inside = inside.where((np.diff(inside.path, prepend=-1) != 0) | (np.diff(inside.start, prepend=-1) != 0))
            loss += terms.woods_db(sum_by(inside.path, inside.depth, len(paths)))
        if self._rows:
            inside = self._rows.passages(paths)
            first = argmax_by(inside.path, -inside.start, len(paths))
            rows = np.bincount(distinct(inside.path << 32 | inside.belt) >> 32, minlength=len(paths))
            loss += terms.rows_db(np.append(self._covers.take(inside.belt), 0).take(first), rows.astype(float))
            to_row = np.maximum(np.append(inside.start, np.inf).take(first), emission.REFERENCE_M)
            open_length = np.minimum(open_length, to_row * paths.length / paths.rays.plan_length)
        return float32(np.minimum(loss, terms.MOST_BELTS_DB)), open_length


def _is_soft(paths: Paths) -> Mask:
    whole = np.arange(len(paths)), np.zeros(len(paths)), paths.rays.plan_length
    given = paths.receivers.g_middle.take(paths.rays.receiver)
    soft = np.where(np.isnan(given), area_softness(paths).mean(*whole), given) >= _SOFT_FROM_G - 1e-9
    if soft.any():
        soft &= PathProfile(paths, clearance(paths)).mean(*whole) <= _HIGHEST_SOFT_M + 1e-9
    return soft


def _barrier(paths: Paths, edges: Edges) -> Terms:
    """Of the one edge that takes most. Earth and a bridge's deck count only as they rise above the line of sight."""
    share = np.where(paths.is_terrain(edges.number), np.clip(edges.rise / _FADE_M, 0, 1), 1)
    berm = paths.is_terrain(edges.number) & ~paths.scene.edge_numbers.is_deck(edges.number)
    loss = terms.barrier_db(terms.fresnel_number(float32(over_each(paths, edges).path_difference)), berm)
    return {SCREENING: max_by(edges.path, float32(loss * share), len(paths), 0.0)}
