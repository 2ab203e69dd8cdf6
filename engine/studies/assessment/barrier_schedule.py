"""The barrier schedule: each run of equal height, placed by the chainage of the nearest road."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from engine.arrays import Floats
from engine.geometry.primitives.lines import chainages, nearest_on_line, plan_line, points_at
from engine.language import Phrase, say
from engine.model.coordinates import SAME_SPOT_M
from engine.model.obstacles import MATERIALS, Barrier
from engine.model.project import Project
from engine.model.sources import Road
from engine.studies.chainage import chainage_text
from engine.text_tables import Cell, Table
from engine.words import ROAD

SIDES = {"left": Phrase("left", "좌측"), "right": Phrase("right", "우측"), "median": Phrase("median", "중앙")}

_PROBES = 21  # points along a barrier, by which its road is chosen


@dataclass(frozen=True)
class Run:
    """Metres, measured in plan. Without a road, chainage runs along the barrier itself and there is no side."""

    barrier: str
    road: str
    start: float  # chainage, the lower of the two
    end: float
    side: str  # a key of SIDES, looking toward rising chainage
    height: float
    length: float  # along the barrier: on a bend it differs from end - start
    material: str
    tiers: tuple[tuple[str, float], ...] = ()  # each material and its height, from the foot
    bent: float = 0.0  # the width of an overhang, which is not in the area
    top_gain: float = 0.0

    @property
    def area(self) -> float:
        return self.height * self.length

    @property
    def make(self) -> str:
        """In the current language."""
        parts = [
            " + ".join(f"{MATERIALS[name]} ({height:g} m)" for name, height in self.tiers)
            or str(MATERIALS[self.material])
        ]
        if self.bent:
            parts.append(
                say("bent top, {area:.1f} m² more", "꺾임형, {area:.1f} m² 별도", area=self.bent * self.length)
            )
        if self.top_gain:
            parts.append(say("top device, {gain:g} dB", "소음감쇠기 {gain:g} dB", gain=self.top_gain))
        return "; ".join(parts)


def schedule(project: Project) -> tuple[Run, ...]:
    """By barrier, and then by chainage. Gaps and terrain-equivalent barriers are left out."""
    walls = (barrier for barrier in project.barriers if barrier.material != "terrain")
    return tuple(run for wall in walls for run in sorted(_runs(wall, project.roads), key=lambda run: run.start))


def schedule_table(runs: Sequence[Run]) -> Table:
    """In the current language, with a last row of totals."""
    headers = [
        say("Barrier", "방음벽"),
        str(ROAD),
        say("From", "시점"),
        say("To", "종점"),
        say("Side", "방향"),
        say("Height m", "높이 m"),
        say("Length m", "연장 m"),
        say("Material", "재질"),
        say("Area m²", "면적 m²"),
    ]
    rows: list[list[Cell]] = [
        [
            run.barrier,
            run.road,
            station(run.start),
            station(run.end),
            str(SIDES.get(run.side, "")),
            run.height,
            run.length,
            run.make,
            run.area,
        ]
        for run in runs
    ]
    length, area = sum((run.length for run in runs), 0.0), sum((run.area for run in runs), 0.0)
    rows.append([say("Total", "합계"), "", "", "", "", None, length, "", area])
    decimals = 1 if all(math.isclose(run.height, round(run.height, 1)) for run in runs) else 2
    return Table(headers, rows, say("Barrier schedule", "방음벽 설치 조서"), decimals=[decimals] * len(headers))


def station(chainage: float) -> str:
    return f"STA. {chainage_text(chainage)}"


def nearest_road(barrier: Barrier, roads: Sequence[Road]) -> Road | None:
    """The one that is nearest on average, so that one barrier has one chainage."""
    line = plan_line(barrier.points)
    probes = points_at(line, np.linspace(0, chainages(line)[-1], _PROBES))
    return min(roads, key=lambda road: np.abs(nearest_on_line(plan_line(road.points), probes)[1]).mean(), default=None)


def road_chainages(barrier: Barrier, road: Road | None, along: Floats) -> Floats:
    """The road's chainage at places so many metres along a barrier. Past the road's ends it goes straight on."""
    if road is None:
        return along
    line, points = plan_line(road.points), points_at(plan_line(barrier.points), along)
    chainage, length = nearest_on_line(line, points)[0], chainages(line)[-1]
    first, second, last_but_one, last = points_at(line, [0, SAME_SPOT_M, length - SAME_SPOT_M, length])
    before = np.minimum((points - first) @ (second - first) / SAME_SPOT_M, 0) * (chainage < SAME_SPOT_M)
    after = np.maximum((points - last) @ (last - last_but_one) / SAME_SPOT_M, 0) * (chainage > length - SAME_SPOT_M)
    counted: Floats = road.chainage + chainage + before + after
    return counted


def _runs(barrier: Barrier, roads: Sequence[Road]) -> Iterator[Run]:
    road, along = nearest_road(barrier, roads), chainages(plan_line(barrier.points))
    legs = zip(barrier.leg_heights, along[:-1].tolist(), along[1:].tolist(), strict=True)
    proper = (leg for leg in legs if leg[2] - leg[1] >= SAME_SPOT_M)
    for height, group in groupby(proper, key=lambda leg: leg[0]):
        if height > 0:
            members = list(group)
            first, last = members[0][1], members[-1][2]
            start, end = sorted(road_chainages(barrier, road, np.array([first, last])).tolist())
            side = _side(barrier, road, (first + last) / 2) if road else ""
            make = (
                barrier.material,
                _tiers(barrier, height),
                barrier.overhang.width if barrier.overhang else 0.0,
                barrier.top_gain,
            )
            yield Run(barrier.name, road.name if road else "", start, end, side, height, last - first, *make)


def _tiers(barrier: Barrier, height: float) -> tuple[tuple[str, float], ...]:
    tops = [min(layer.top, height) for layer in barrier.layers]
    parts = zip(barrier.layers, [0.0, *tops], tops, strict=False)
    return tuple((layer.material, round(top - foot, 6)) for layer, foot, top in parts if top > foot and barrier.tiers)


def _side(barrier: Barrier, road: Road, along: float) -> str:
    offset = nearest_on_line(plan_line(road.points), points_at(plan_line(barrier.points), [along]))[1].item()
    if abs(offset) <= road.median / 2 + SAME_SPOT_M:
        return "median"
    return "left" if offset > 0 else "right"
