"""Traffic is entered once, in KHTN's classes. These functions sum it, and sort it into another method's classes."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import log10

from engine.model.sources import Stream, Traffic

HEAVY_CLASSES = ("large", "heavy", "medium")

_HEAVIEST_FIRST = (*HEAVY_CLASSES, "light_truck", "light", "car")


def total_flow(streams: Iterable[Stream]) -> float:
    return sum(stream.flow for stream in streams)


def mean_speed(streams: Sequence[Stream]) -> float:
    """Weighted by flow. The streams must hold vehicles."""
    return sum(stream.flow * stream.speed for stream in streams) / total_flow(streams)


def flow_of(traffic: Traffic, classes: Iterable[str]) -> float:
    return total_flow(traffic[name] for name in classes if name in traffic)


def heavy_and_light(traffic: Traffic, heavy_percent: float | None = None) -> list[list[Stream]]:
    """By a share of all vehicles where one is given, and otherwise by class."""
    if heavy_percent is None:
        return by_weight(traffic, [flow_of(traffic, HEAVY_CLASSES)])
    return by_weight(traffic, [total_flow(traffic.values()) * heavy_percent / 100])


def by_weight(traffic: Traffic, flows_over: Sequence[float]) -> list[list[Stream]]:
    """Groups, the heaviest first, where `flows_over` vehicles an hour pass each limit of weight, the highest first.

    The heaviest vehicles are taken from the largest classes, and each keeps the speed of its class.
    """
    groups: list[list[Stream]] = [[] for _ in range(len(flows_over) + 1)]
    before = 0.0
    for stream in (traffic[name] for name in _HEAVIEST_FIRST if name in traffic):
        for group, (low, high) in zip(groups, pairwise([0.0, *flows_over, float("inf")]), strict=True):
            flow = min(high, before + stream.flow) - max(low, before)
            if flow > 1e-9 * stream.flow:
                group.append(Stream(flow=flow, speed=stream.speed))
        before += stream.flow
    return groups


def density_db(stream: Stream) -> float:
    """10 lg(N / (1000 V)): added to one vehicle's power, it gives the power per metre. There must be vehicles."""
    return 10 * (log10(stream.flow) - log10(1000 * stream.speed))
