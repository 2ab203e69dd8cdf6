"""Whether the traffic that a road is about to get can be all of its traffic."""

from collections.abc import Mapping

from engine.exchange.importing.columns.vocabulary import is_sum
from engine.exchange.importing.features import Job
from engine.exchange.importing.traffic.counted_roads import Counted, is_two_way
from engine.exchange.importing.traffic.flows import Flows
from engine.language import Phrase
from engine.model.sources import Road
from engine.words import squeezed

_MOST_IN_A_LANE = 3000  # vehicles an hour; well over any lane's capacity


def doubt_fit(road: Road, flows: Flows, assigned: Mapping[str, Counted], job: Job) -> None:
    counted = assigned[road.name]
    is_one_direction = any(counted.directions) and not is_two_way(counted.directions)
    opposite = assigned.get(road.opposite or "")
    if is_one_direction and (
        not road.one_way or (opposite and opposite.directions.keys() == counted.directions.keys())
    ):
        message = Phrase(
            "only one direction, {direction}, was counted, but the road carries two; add the other",
            "{direction} 한 방향만 조사되었는데 도로는 양방향입니다. 반대 방향 교통량도 넣으세요",
            direction=next(iter(counted.directions)),
        )
        job.findings.warn(message, counted.label)
    elif 0 < (lanes := _counted_lanes(counted, job)) < road.lanes:
        message = Phrase(
            "the count has {n} lanes, and the road has {lanes}",
            "조사된 차로는 {n}개인데 도로는 {lanes}차로입니다",
            n=lanes,
            lanes=road.lanes,
        )
        job.findings.warn(message, counted.label)
    if any(sum(own.values()) > _MOST_IN_A_LANE * max(road.lanes, 2) for own in flows.values()):
        message = Phrase(
            "more vehicles an hour than the road's lanes can carry; check its lanes, and that these are hourly",
            "차로 수에 비해 시간당 교통량이 너무 많습니다. 차로 수와, 하루 합계가 아닌지 확인하세요",
        )
        job.findings.warn(message, counted.label)


def _counted_lanes(counted: Counted, job: Job) -> int:
    """How many lanes were counted, in all directions; 0 if the count is not by lane."""
    header = squeezed(job.findings.header_of("part"))
    lanes = {(name, row.values.get("part", "")) for name, rows in counted.directions.items() for row in rows}
    is_by_lane = any(word in header for word in ("차로", "차선", "lane"))
    return len(lanes) * (is_by_lane and not any(not lane or is_sum(lane) for _, lane in lanes))
