"""Receivers before the middle of each flat, floor by floor (공동주택의 소음측정기준, articles 7 to 9)."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

import numpy as np

from engine.errors import Problem, refuse
from engine.geometry.site.ground import ground_of
from engine.geometry.site.placing import building_grounds
from engine.language import Phrase
from engine.model.containers import ListOf
from engine.model.coordinates import SAME_SPOT_M
from engine.model.fields import Choice, Number, Text
from engine.model.limits import Limit
from engine.model.obstacles import Building
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.model.records import Record
from engine.studies.editing.finding import NEAR, WHERE, WITHIN, Found, Search
from engine.studies.editing.names import places_named
from engine.studies.generators.facade_spots import facade_spots
from engine.studies.generators.generated import DECIMALS, Generated
from engine.studies.generators.receiver_sets import ABOVE_FLOOR, LIMIT, check_count, with_receivers, without_earlier
from engine.words import some_names

_GENERATED_NAME = re.compile(r".*-\d+-\d+F(-\d+)?", re.DOTALL)
_SLIGHT_RAISE_M = 0.5  # not worth a warning

_BUILDINGS = ListOf(
    "Buildings",
    "건물",
    item=Text(),
    help=Phrase(
        "Names, or patterns such as 가람아파트*. Leave empty for every building.",
        "건물 이름 또는 가람아파트* 같은 패턴. 비워 두면 모든 건물입니다.",
    ),
)
_FACADES = Choice(
    "Facades",
    "대상 외벽",
    options={"all": Phrase("All", "전체"), "road": Phrase("Facing a road", "도로를 향한 면")},
)
_FLOORS = Choice(
    "Floors",
    "대상 층",
    options={
        "all": Phrase("Every floor", "모든 층"),
        "judged": Phrase("1st, 5th and above", "1층, 5층 이상"),
        "ends": Phrase("First and top", "1층과 최상층"),
        "first": Phrase("First only", "1층만"),
    },
)
_FLAT_WIDTH = Number(
    "Width of a flat",
    "세대 폭",
    unit="m",
    low=1,
    high=1000,
    help=Phrase(
        "Each facade is cut into equal parts of about this width, with a receiver at the middle of each.",
        "외벽을 대략 이 폭으로 등분하고 각 중앙에 수음점을 둡니다.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class FacadeReceivers(Record):
    buildings: Annotated[tuple[str, ...], _BUILDINGS] = ()
    facades: Annotated[str, _FACADES] = "all"
    floors: Annotated[str, _FLOORS] = "all"
    flat_width: Annotated[float, _FLAT_WIDTH] = 10.0
    offset: Annotated[float, Number("From the wall", "벽면 이격거리", unit="m", low=0.1, high=2.5)] = 1.0
    above_floor: Annotated[float, ABOVE_FLOOR] = 1.2
    facade_reflection: Annotated[bool, Receiver.attributes()["facade_reflection"].field] = True
    limit: Annotated[Limit | None, LIMIT] = None
    near: Annotated[str, NEAR] = ""
    within: Annotated[float | None, WITHIN] = None
    where: Annotated[tuple[str, ...], WHERE] = ()

    def conflicts(self) -> Iterator[Problem]:
        if bool(self.near) != (self.within is not None):
            yield Problem(Phrase("and the place to be near go together", "기준 위치와 함께 입력합니다"), ("within",))


def facade_receivers(project: Project, options: FacadeReceivers) -> Generated:
    """Named building-spot-floor, such as 101-2-5F. Spots are numbered anticlockwise round the building.

    They replace those that were made for these buildings before. Floors count from the building's ground, but where
    the ground before a wall lies higher than a floor, the receiver stands above that ground instead.
    """
    buildings = _chosen_buildings(project, options)
    grounds = dict(zip((each.name for each in project.buildings), building_grounds(project).tolist(), strict=True))
    floors = [_floor_heights(building, options) for building in buildings]
    spots = facade_spots(project, buildings, options.flat_width, options.offset, options.facades == "road")
    count = sum(len(own) * len(heights) for own, heights in zip(spots, floors, strict=True))
    check_count(count, "flat_width")
    if not count:
        raise refuse(Phrase("no facade fits these choices", "조건에 맞는 외벽이 없습니다"), "facades")
    plan = np.concatenate(spots).round(DECIMALS)
    lowest = (
        ground_of(project).height_at(plan) + options.above_floor if project.contours else np.full(len(plan), -np.inf)
    )
    places = zip(plan.tolist(), lowest.tolist(), strict=True)
    receivers, raised = list[Receiver](), dict[str, float]()
    for building, own, heights in zip(buildings, spots, floors, strict=True):
        for number, ((x, y), lowest_z) in enumerate(islice(places, len(own)), 1):
            for floor, height in heights.items():
                name, z = f"{building.name[:180]}-{number}-{floor}F", grounds[building.name] + height
                if lowest_z - z > _SLIGHT_RAISE_M:
                    raised[name] = lowest_z - z
                receivers.append(
                    Receiver(
                        name=name,
                        position=(x, y, round(max(z, lowest_z), DECIMALS)),
                        ground_z=None if project.contours else building.ground_z,
                        building=building.name,
                        floor=floor,
                        facade_reflection=options.facade_reflection,
                        limit=options.limit,
                    )
                )
    served = {receiver.building for receiver in receivers}
    project, earlier = without_earlier(
        project, lambda one: one.building in served and one.floor and _GENERATED_NAME.fullmatch(one.name)
    )
    unserved = [building.name for building in buildings if building.name not in served]
    return with_receivers(project, receivers, earlier, list(_warnings(unserved, raised)))


def _chosen_buildings(project: Project, options: FacadeReceivers) -> Sequence[Building]:
    if not project.buildings:
        raise refuse(Phrase("the project has no buildings", "프로젝트에 건물이 없습니다"), "buildings")
    if options.facades == "road" and not project.roads:
        raise refuse(Phrase("the project has no roads", "프로젝트에 도로가 없습니다"), "facades")
    listed = places_named(project.buildings, options.buildings, "buildings") or range(len(project.buildings))
    search = Search(where=options.where, near=options.near, within=options.within)
    passing = set(Found(project, "buildings", search).places)
    if chosen := [project.buildings[place] for place in listed if place in passing]:
        return chosen
    raise refuse(Phrase("no building fits", "조건에 맞는 건물이 없습니다"), "where" if options.where else "within")


def _warnings(unserved: Sequence[str], raised: Mapping[str, float]) -> Iterator[Problem]:
    if unserved:
        message = Phrase(
            "too small to have a facade, and so without receivers: {names}",
            "외벽이라 할 면이 없어 수음점을 두지 않은 건물: {names}",
            names=some_names(unserved),
        )
        yield Problem(message)
    if raised:
        message = Phrase(
            "{n:,} are raised by up to {most:.1f} m, to stand above the slope before their wall: {names}",
            "{n:,}개는 외벽 앞 비탈 위에 놓이도록 최대 {most:.1f} m 높였습니다: {names}",
            n=len(raised),
            most=max(raised.values()),
            names=some_names(sorted(raised, key=lambda name: -raised[name])),
        )
        yield Problem(message)


def _floor_heights(building: Building, options: FacadeReceivers) -> dict[int, float]:
    """Each floor's receiver height above the building's ground. Storeys shrink to fit under a given roof."""
    top = building.floors or max(1, int((building.roof_height + SAME_SPOT_M) / building.storey_height))
    top = min(top, 200)
    storey_m = min(building.storey_height, building.roof_height / top)
    floors = {
        "all": range(1, top + 1),
        "judged": (1, *range(min(5, top), top + 1)),
        "ends": (1, top),
        "first": (1,),
    }[options.floors]
    return {floor: (floor - 1) * storey_m + options.above_floor for floor in floors}
