"""Which of the project's roads each row of a traffic table belongs to."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

from engine.errors import InputError, refuse
from engine.exchange.importing.columns.vocabulary import is_sum
from engine.exchange.importing.features import Feature, Job
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.traffic.streets import runs_against, street_of
from engine.language import Phrase
from engine.model.fields import unknown
from engine.model.sources import Road
from engine.studies.generators.split_road import SplitRoad, split_road
from engine.words import few

Directions = dict[str, list[Feature]]  # rows by direction; "" where none is named


@dataclass(frozen=True)
class Counted:
    """What one road gets."""

    label: str  # the road, or the street that it is a part of
    directions: Directions
    shared: bool = False  # equally, with the other carriageway


def rows_by_road(rows: list[Feature], job: Job) -> dict[str, Counted]:
    """The rows that each road gets, by the road's name."""
    names = [road.name for road in job.project.roads]
    by_road: dict[str, list[Feature]] = {}
    for row in rows:
        by_road.setdefault(row.values.get("road", ""), []).append(row)
    known = {*names, *map(street_of, names)}
    if job.options.road or known.isdisjoint(by_road):
        if len(by_road) > 1:
            message = Phrase(
                "holds several roads ({roads}); name the project's roads so, or choose with --where HEADER=VALUE",
                "여러 도로의 자료입니다({roads}). 프로젝트의 도로 이름을 맞추거나 --where 열제목=값으로 고르세요",
                roads=few(by_road),
            )
            raise refuse(message)
        if not job.options.road and (counted := next(iter(by_road))):
            message = Phrase(
                "the table's road, {name}, is the project's (see --road)",
                "표의 도로 {name}을(를) 프로젝트의 도로로 봄 (--road 참고)",
                name=counted,
            )
            job.findings.assumed.append(message)
        return _on_roads(rows_by_direction(rows, job), job.options.road, job)
    assigned: dict[str, Counted] = {}
    for name, own in by_road.items():
        if name in known:
            assigned |= _on_whole_roads(_roads_named(name, names), rows_by_direction(own, job), job)
        else:
            job.findings.warn(
                Phrase("skipped, as the project has no such road", "프로젝트에 없는 도로라서 건너뛰었습니다"), name
            )
    return assigned


def rows_by_direction(rows: list[Feature], job: Job) -> Directions:
    sites = dict.fromkeys(row.values.get("site", "") for row in rows)
    if len(sites) > 1:
        message = Phrase(
            "holds several counting sites ({sites}); choose one with --where '{header}={first}'",
            "여러 조사 지점의 자료입니다({sites}). --where '{header}={first}'처럼 하나를 고르세요",
            sites=few(sites),
            header=job.findings.header_of("site") or "site",
            first=next(iter(sites)),
        )
        raise refuse(message)
    directions: Directions = {}
    for row in rows:
        directions.setdefault(row.values.get("direction", ""), []).append(row)
    sums = [name for name in directions if is_sum(name)]
    singles = [name for name in directions if name not in sums]
    for name in [] if not sums else sums if len(singles) > 1 else singles:
        reason = Phrase("{direction}, which the other rows include", "다른 행과 겹치는 {direction}", direction=name)
        job.findings.skip(reason, *(row.place for row in directions.pop(name)))
    directions = {name: _without_sums_of_parts(own, job) for name, own in directions.items()}
    if len(directions) > 2:
        message = Phrase("more than two directions; choose with --where", "방향이 셋 이상입니다. --where로 고르세요")
        job.findings.warn(message, *directions)
    return directions


def _without_sums_of_parts(rows: list[Feature], job: Job) -> list[Feature]:
    sums_up = {part: is_sum(part) for part in {row.values.get("part", "") for row in rows}}
    if all(sums_up.values()):
        return rows
    sums = [row.place for row in rows if sums_up[row.values.get("part", "")]]
    job.findings.skip(Phrase("totals", "합계 행"), *sums)
    return [row for row in rows if not sums_up[row.values.get("part", "")]]


def _on_roads(directions: Directions, wanted: str, job: Job) -> dict[str, Counted]:
    names = [road.name for road in job.project.roads]
    if "=" in wanted and wanted not in names:
        assigned: dict[str, Directions] = {}
        for direction, pattern in (pairs := job.options.pairs("road")).items():
            if direction not in directions:
                raise refuse(unknown(direction, directions), f"--road {direction}")
            for name in _roads_named(pattern, names):
                assigned.setdefault(name, {})[direction] = directions[direction]
        for direction in directions.keys() - pairs.keys():
            job.findings.warn(
                Phrase("a direction has no road, and was left out", "도로를 지정하지 않은 방향을 뺐습니다"), direction
            )
        return {name: Counted(name, own) for name, own in assigned.items()}
    if not wanted and len(streets := dict.fromkeys(map(street_of, names))) > 1:
        own = {direction: [name for name in names if direction and direction in name] for direction in directions}
        if all(len(roads) == 1 for roads in own.values()) and len({roads[0] for roads in own.values()}) == len(own):
            return {name: Counted(name, {direction: directions[direction]}) for direction, (name,) in own.items()}
        message = Phrase(
            "is needed, to say which road was counted: {names}",
            "교통량을 넣을 도로를 지정하세요: {names}",
            names=few(streets, 20),
        )
        raise refuse(message, "--road")
    return _on_whole_roads(_roads_named(wanted, names) if wanted else names, directions, job)


def _roads_named(patterns: str, names: list[str]) -> list[str]:
    """The roads that --road means: by their own names, their street's, or a pattern."""
    found, streets = [], [street_of(name) for name in names]
    for pattern in [patterns] if patterns in (*names, *streets) else entries_of(patterns) or [patterns]:
        matches = [name for name, street in zip(names, streets, strict=True) if pattern in (name, street)]
        matches = matches or [
            name for name in names if fnmatchcase(name, pattern) or fnmatchcase(street_of(name), pattern)
        ]
        if not matches:
            raise refuse(unknown(pattern, dict.fromkeys([*streets, *names])), f"--road {pattern}")
        found += matches
    return list(dict.fromkeys(found))


def _on_whole_roads(names: list[str], directions: Directions, job: Job) -> dict[str, Counted]:
    if job.options.split:
        return {half: Counted(half, own) for name in names for half, own in _split(name, directions, job).items()}
    roads = {road.name: road for road in job.project.roads}
    if is_two_way(directions):
        opposites = {roads[name].opposite for name in names if roads[name].one_way}
        others = [
            name for name, road in roads.items() if road.one_way and (name in opposites or road.opposite in names)
        ]
        names = list(dict.fromkeys([*names, *others]))
    chosen = {name: roads[name] for name in names}
    return {
        name: Counted(street_of(name) if len(chosen) > 1 else name, directions, _shares(road, chosen, directions, job))
        for name, road in chosen.items()
    }


def is_two_way(directions: Directions) -> bool:
    return len(directions) > 1 or any(is_sum(direction) for direction in directions)


def _shares(road: Road, chosen: dict[str, Road], directions: Directions, job: Job) -> bool:
    """Whether the road is one of two carriageways that were counted together."""
    if not road.one_way:
        if len(directions) > 1:
            message = Phrase(
                "the directions are summed, and shared over all lanes (see --split)",
                "방향별 교통량을 더해 모든 차로에 나눔 (--split 참고)",
            )
            job.findings.assumed.append(message)
        return False
    two_way = is_two_way(directions)
    if any(directions) and not two_way:
        return False
    known = road.opposite in chosen or any(other.opposite == road.name for other in chosen.values())
    paired = known or runs_against(road, list(chosen.values()))
    by_hour = any("hour" in row.values for rows in directions.values() for row in rows)
    if known or (paired and (two_way or by_hour)):
        message = Phrase(
            "two carriageways share the two-way flow equally (see --road DIRECTION=NAME)",
            "상·하행 도로가 양방향 교통량을 절반씩 나눔 (--road 방향=이름 참고)",
        )
        job.findings.assumed.append(message)
        return True
    if len(directions) > 1:
        message = Phrase(
            "is one-way, but the count has two directions; choose as in --road '{direction}={road}'",
            "일방통행 도로인데 자료에는 방향이 둘입니다. --road '{direction}={road}'처럼 지정하세요",
            direction=next(iter(directions)),
            road=road.name,
        )
        raise refuse(message, kind="roads", name=road.name)
    if two_way or paired or road.opposite:
        message = Phrase(
            "one-way roads each got the whole flow; if it is two-way, name both carriageways and set their `opposite`",
            "일방통행 도로마다 교통량 전체를 넣었습니다. "
            "양방향 합계라면 `opposite`를 입력하고 두 도로를 함께 지정하세요",
        )
        job.findings.warn(message, road.name)
    return False


def _split(name: str, directions: Directions, job: Job) -> dict[str, Directions]:
    if len(directions) != 2:
        raise refuse(Phrase("needs a count of two directions", "방향이 둘인 자료가 필요합니다"), "--split")
    if job.options.split not in directions:
        raise refuse(unknown(job.options.split, directions), f"--split {job.options.split}")
    order = sorted(directions, key=lambda direction: direction != job.options.split)
    forward, backward = (f"{name[:150]} {direction[:40]}" for direction in order)
    try:
        halves = split_road(job.project, SplitRoad(road=name, forward_name=forward, backward_name=backward))
    except InputError as error:
        uneven = Phrase("needs a two-way road with an even number of lanes", "차로 수가 짝수인 양방향 도로여야 합니다")
        raise refuse(uneven, "--split", kind="roads", name=name) from error
    job.project = halves.project
    for warning in halves.warnings:
        job.findings.warn(warning.message)
    return {road.name: {direction: directions[direction]} for road, direction in zip(halves.added, order, strict=True)}
