"""Warnings of tunnels that are not where, or what, they seem."""

from collections.abc import Iterator

import numpy as np

from engine.errors import Problem
from engine.geometry.primitives.lines import nearest_on_line, plan_line, points_at
from engine.geometry.primitives.plane import plan_of, plan_rows
from engine.geometry.site.bores import Bore, bore_line, bores_in, bores_of
from engine.language import Phrase
from engine.model.tunnels import SAME_CHAINAGE_M
from engine.prediction.checks.inspection import Inspection

_COVER_SAMPLES = 21


def tunnel_warnings(inspection: Inspection) -> Iterator[Problem]:
    project = inspection.project
    if not project.tunnels:
        return
    given = {(bore.tunnel, project.roads[bore.road].name): bore for bore in bores_in(project)}
    kept = {(bore.tunnel, project.roads[bore.road].name): bore for bore in bores_of(project)}
    for number, tunnel in enumerate(project.tunnels):
        if not tunnel.road_names:
            yield tunnel.problem(Phrase("names no road, so it does nothing", "도로가 없어 반영되지 않습니다"), "road")
        for name in tunnel.road_names:
            whole, bore = given.get((number, name)), kept.get((number, name))
            if whole is None:
                message = Phrase(
                    "{road} is not abreast of it, and stays in the open",
                    "{road}은(는) 터널과 나란한 구간이 없어 덮이지 않습니다",
                    road=name,
                )
                yield tunnel.problem(message, "road")
            elif bore is None or bore.length < whole.length - SAME_CHAINAGE_M:
                message = Phrase(
                    "overlaps another tunnel on {road}; there only the one that the road enters first counts",
                    "{road}에서 다른 터널과 겹칩니다. 겹친 구간은 먼저 시작하는 터널만 반영합니다",
                    road=name,
                )
                yield tunnel.problem(message, "start")
        bores = [bore for (own, _), bore in kept.items() if own == number]
        if not tunnel.covers and any(bore.width < 2 * project.roads[bore.road].half_width - 1e-6 for bore in bores):
            yield tunnel.problem(Phrase("is less than that of the lanes", "차로 전체의 폭보다 좁습니다"), "width")
        if bores and not tunnel.is_shell and not any(_is_buried(inspection, bore) for bore in bores):
            message = Phrase(
                "has no ground over it, so nothing screens its portals from behind and it screens nothing: give"
                " contours, and for an underpass the road's z",
                "위를 덮는 지형이 없어 갱구 뒤쪽이 차폐되지 않고 터널도 소리를 가리지 않습니다. 등고선을 넣고,"
                " 지하차도라면 도로의 z도 입력하세요",
            )
            yield tunnel.problem(message)
    yield from _receivers_inside(inspection)


def _is_buried(inspection: Inspection, bore: Bore) -> bool:
    """Whether the ground somewhere reaches half the bore's height, which is enough since contours are coarse.

    A bore that continues into another, as a lined mouth does, need only have ground above its road.
    """
    if inspection.ground.terrain is None:
        return False
    road = inspection.project.roads[bore.road]
    along = np.linspace(bore.mouths[0].along, bore.mouths[1].along, _COVER_SAMPLES)
    cover = inspection.ground.terrain.heights(plan_of(points_at(plan_line(road.points), along)))
    joined = any(mouth.onward for mouth in bore.mouths)
    return bool((cover - inspection.ground.alignment(road).z_at(along)).max() > (0 if joined else bore.height / 2))


def _receivers_inside(inspection: Inspection) -> Iterator[Problem]:
    project, (points, z) = inspection.project, inspection.receivers
    xy, inside = plan_rows(points), dict[int, int]()
    for bore in (bore for bore in bores_of(project) if not project.tunnels[bore.tunnel].is_shell):
        road = project.roads[bore.road]
        near = np.flatnonzero(np.abs(points - bore.mouths[0].point) < bore.length + bore.width)
        along, aside = nearest_on_line(bore_line(road, bore), xy[near])
        above = z[near] - inspection.ground.alignment(road).z_at(bore.mouths[0].along + along)
        within = (along > 0.01) & (along < bore.length - 0.01) & (np.abs(aside) < bore.width / 2)
        inside |= dict.fromkeys(near[within & (above >= 0) & (above < bore.height)].tolist(), bore.tunnel)
    for receiver, tunnel in inside.items():
        message = Phrase(
            "is inside the tunnel {name}, where the level is not calculated: it hears only the portals",
            "터널 {name} 안에 있습니다. 터널 내부 소음은 계산하지 않으며 갱구의 소리만 반영됩니다",
            name=project.tunnels[tunnel].name,
        )
        yield project.receivers[receiver].problem(message, "position")
