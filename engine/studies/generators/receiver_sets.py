"""What the generators of receivers share."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from engine.arrays import Floats, Indices
from engine.errors import Problem, refuse
from engine.geometry.site.placing import inside_buildings, point_positions
from engine.language import Phrase
from engine.model.coordinates import SAME_SPOT_M
from engine.model.fields import Number, Text, plain_number
from engine.model.objects import free_names
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.studies.assessment.reasons import Reason, under_ground
from engine.studies.generators.generated import Generated, extended
from engine.words import some_names

MAX_GENERATED_RECEIVERS = 100_000  # in one step
_TYPED_KEYS = ("measured", "room", "g_middle", "g_receiver", "signal_distance")  # no generator sets them

HEIGHT = Number("Above ground", "지면 위 높이", unit="m", low=0, high=2000)
SPACING = Number("Spacing", "수음점 간격", unit="m", low=0.01, high=1e5)
ABOVE_FLOOR = Number("Above the floor", "바닥 위 높이", unit="m", low=0, high=20)
LIMIT = Receiver.attributes()["limit"].field
PREFIX = Text("Names begin with", "이름 머리글", longest=100)


def steps(length_m: float, spacing_m: float) -> Floats:
    """From 0 in equal steps; the end is included where a step falls on it."""
    count = int((length_m + SAME_SPOT_M / 2) / spacing_m) + 1
    check_count(count, "spacing")
    return np.arange(count) * spacing_m


def check_count(count: int, field: str) -> None:
    if count > MAX_GENERATED_RECEIVERS:
        message = Phrase(
            "would make {count:,} receivers, over the limit of {limit:,}",
            "수음점 {count:,}개는 한도 {limit:,}개를 넘습니다",
            count=count,
            limit=MAX_GENERATED_RECEIVERS,
        )
        raise refuse(message, field)


def without_earlier(project: Project, is_earlier: Callable[[Receiver], object]) -> tuple[Project, list[Receiver]]:
    """The project less the set that a new one replaces, and that set."""
    earlier = [receiver for receiver in project.receivers if is_earlier(receiver)]
    names = {receiver.name for receiver in earlier}
    return project.with_objects("receivers", (one for one in project.receivers if one.name not in names)), earlier


def with_numbered(project: Project, receivers: Sequence[Receiver], prefix: str, note: str) -> Generated:
    """Adds a line or a grid of receivers. The note says where it lies, so that a later set there replaces it."""
    pattern = re.compile(re.escape(prefix) + r"\d+")
    spots = {(new.position, new.height) for new in receivers}

    def is_earlier(one: Receiver) -> object:
        same_spot = not one.note and (one.position, one.height) in spots
        return (one.note == note or same_spot) and pattern.fullmatch(one.name)

    project, earlier = without_earlier(project, is_earlier)
    names = free_names(prefix, {receiver.name for receiver in project.receivers})
    return with_receivers(project, [replace(new, name=next(names), note=note) for new in receivers], earlier)


def with_receivers(
    project: Project, receivers: Sequence[Receiver], earlier: Sequence[Receiver], warnings: Sequence[Problem] = ()
) -> Generated:
    """Adds them in place of the `earlier` ones, which the project no longer holds.

    One that is inside a building or under the ground stays if it has a limit or a floor, for the verdict to count it
    as not assessed. Any other is a mere sample of the field, and is left out.
    """
    positions = point_positions(project, receivers)
    enclosing = inside_buildings(project, positions)
    indoors = enclosing >= 0
    buried = ~indoors & under_ground(project, receivers, positions) if project.contours else np.zeros_like(indoors)
    reasons = ((indoors, Reason.INSIDE.phrase), (buried, Reason.BURIED.phrase))
    if (indoors | buried).all():
        why = next(why for mask, why in reasons if mask.any())
        raise refuse(
            Phrase("no receiver is in the open air ({why})", "옥외에 놓이는 수음점이 없습니다 ({why})", why=why)
        )
    judged = np.array([one.limit is not None or one.floor is not None for one in receivers])
    told = list(warnings)
    for mask, why in reasons:
        if names := [one.name for one in compress(receivers, mask & judged)]:
            message = Phrase(
                "{n:,} will not be assessed ({why}): {names}",
                "{n:,}개는 평가되지 않습니다({why}): {names}",
                n=len(names),
                why=why,
                names=some_names(names),
            )
            told.append(Problem(message))
            told += [_hidden_by(project, enclosing[mask & judged])] if mask is indoors else []
        if count := int((mask & ~judged).sum()):
            told.append(Problem(Phrase("{n:,} left out: {why}", "{n:,}개 제외: {why}", n=count, why=why)))
    kept, lost = _inheriting(list(compress(receivers, judged | ~(indoors | buried))), earlier)
    return replace(extended(project, kept, [*told, *lost]), replaced=len(earlier))


def coordinates_text(*points: Sequence[float]) -> str:
    return " ~ ".join(f"({', '.join(str(plain_number(value)) for value in point)})" for point in points)


def _hidden_by(project: Project, enclosing: Indices) -> Problem:
    """The buildings or noise tunnels that hold receivers, the one with most first, and what to do about it."""
    counts, holders = Counter(enclosing.tolist()).most_common(), (*project.buildings, *project.tunnels)
    message = Phrase(
        "they are inside {names}. If such a building is really lower, as a podium is, correct its floors; if the wall"
        " is a party wall, delete its receivers",
        "이 수음점들은 {names} 안에 있습니다. 저층부처럼 실제로 더 낮은 건물이면 층수를 고치고, 맞벽이면 그 수음점을"
        " 삭제하세요",
        names=some_names([f"{holders[number].name} ({count:,})" for number, count in counts]),
    )
    return Problem(message)


def _inheriting(receivers: list[Receiver], earlier: Sequence[Receiver]) -> tuple[list[Receiver], list[Problem]]:
    """What was typed for an earlier receiver goes to the new one in its place; if there is none, that is said."""

    def spot(one: Receiver) -> object:
        return (one.position, one.height) if one.floor is None else (one.position[:2], one.floor)

    typed = {spot(one): (one.name, values) for one in earlier if (values := _typed_values(one))}
    heirs = [replace(new, **typed.pop(spot(new))[1]) if spot(new) in typed else new for new in receivers]
    message = Phrase(
        "replaced, with what was typed for them ({keys}): {names}",
        "입력했던 값({keys})과 함께 대체된 수음점: {names}",
        keys=", ".join(dict.fromkeys(key for _, values in typed.values() for key in values)),
        names=some_names([name for name, _ in typed.values()]),
    )
    return heirs, [Problem(message)] * bool(typed)


def _typed_values(one: Receiver) -> dict[str, Any]:
    return {key: getattr(one, key) for key in _TYPED_KEYS if getattr(one, key) != Receiver.attributes()[key].default}
