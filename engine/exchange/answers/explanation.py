"""An explanation as tables and sentences, the same for the command and the app."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.decibels import BAND_LABELS, sum_levels, to_level
from engine.exchange.answers.answer import Answer, finite
from engine.exchange.answers.explanation_document import explanation_document
from engine.geometry.paths.routes import Contact
from engine.language import period_name, printable, say
from engine.model.objects import SiteObject
from engine.model.obstacles import Barrier, Building
from engine.model.settings import METHOD_NAMES
from engine.model.sources import Road
from engine.model.tunnels import Tunnel
from engine.studies.explain import Explanation, Part, facing_of
from engine.studies.explained_path import WAYS, ExplainedPath
from engine.text_tables import Cell, Table
from engine.words import COMPASS

_MOST_OBJECTS = 8  # in each table; JSON has them all


@dataclass(frozen=True)
class Line:
    label: str
    part: Part
    within: bool = False  # a part of the last line that is not `within`, such as a road's lane


def explanation_answer(explanation: Explanation, path_count: int) -> Answer:
    paths, tables = explanation.strongest_paths(path_count), list[Table]()
    for heading, lines in breakdowns(explanation, _MOST_OBJECTS).items() if explanation.path_count else ():
        tables.append(_grouped(part_headers(explanation, heading), [part_row(explanation, line) for line in lines]))
    for place, number in enumerate(paths, 1):
        path = explanation.path(number)
        heading = say(
            "Path {place} of {count:,}: {way}, {share:.1%} of the sound.",
            "경로 {place}/{count:,}: {way}, 기여율 {share:.1%}.",
            place=place,
            count=explanation.path_count,
            way=str(WAYS[path.way]).lower(),
            share=explanation.share(explanation.paths_part([number]).energy),
        )
        tables.append(replace(term_table(path), title="\n".join([heading, *path_sentences(path)])))
    document = partial(explanation_document, explanation, paths)
    return Answer([title(explanation)], tables, list(notes(explanation)), document, warnings=explanation.warnings)


def title(explanation: Explanation) -> str:
    level = explanation.whole.level
    heard = say("no sound arrives", "도달하는 소리가 없습니다") if np.isnan(level) else f"{level:.1f} dBA"
    heard = heard.replace(" dBA", f" ± {explanation.error:.2f} dBA") if explanation.error else heard
    method = METHOD_NAMES[explanation.project.calculation.method]
    return printable(f"{explanation.receiver.name}, {period_name(explanation.period)}: {heard} ({method})")


def notes(explanation: Explanation) -> Iterator[str]:
    if explanation.error:
        yield say(
            "The paths are a sample: each piece is as long as all the lane that it stands for, so small shares are"
            " rough. Precision exact takes every path.",
            "경로는 표본입니다. 각 구간 길이는 그 경로가 대표하는 차로 길이이므로 작은 기여율은 대략적입니다."
            " 정밀도를 exact로 하면 모든 경로를 계산합니다.",
        )
    if not explanation.receiver.facade_reflection:
        yield say("The reflection from its own building is left out.", "자기 건물의 반사음은 제외했습니다.")


def breakdowns(explanation: Explanation, most: int | None = None) -> dict[str, list[Line]]:
    """By heading, with the loudest `most` objects in each. The other sources are summed in a last line."""
    tables = {
        say("By source", "소음원별"): list(_source_lines(explanation, most)),
        say("By way", "전달 경로별"): [Line(str(WAYS[key]), part) for key, part in explanation.ways.items()],
    }
    objects = {
        say("Screened by", "차폐 요소"): explanation.screens,
        say("Reflected by", "반사면"): explanation.reflectors,
    }
    for heading, parts in objects.items():
        shown = [Line(_obstacle(part), part) for part in parts[:most]]
        tables[f"{heading} ({len(shown)}/{len(parts)})" if len(shown) < len(parts) else heading] = shown
    return {heading: lines for heading, lines in tables.items() if lines}


def part_headers(explanation: Explanation, heading: str) -> list[str]:
    return [heading, "dBA", "%", *(BAND_LABELS if explanation.has_bands else ())]


def part_row(explanation: Explanation, line: Line) -> list[Cell]:
    part = line.part
    bands = _cells(to_level(part.energy)) if explanation.has_bands else []
    return [
        " " * line.within + line.label,
        *_cells(np.array([part.level])),
        100 * explanation.share(part.energy),
        *bands,
    ]


def term_table(path: ExplainedPath) -> Table:
    """Each term has the sign with which it is added. Its overall figure is what it does to the overall level."""
    rows = []
    for budget in path.budgets:
        running = budget.power
        power = say("Power", "음향파워레벨") + (f", {budget.condition}" if budget.condition else "")
        rows.append(_term_row(power, sum_levels(running), running))
        for name, term in budget.terms.items():
            before, running = float(sum_levels(running)), running - term
            in_used_bands = np.where(np.isfinite(budget.power), -term, np.nan)
            rows.append(_term_row(f" {name}", float(sum_levels(running)) - before, in_used_bands))
        if len(path.budgets) > 1:
            rows.append(_term_row(f"= {budget.condition}", sum_levels(running), running))
    rows.append(_term_row(say("At the receiver", "수음점 소음도"), path.level, path.bands))
    return _grouped(["dB", say("Overall", "합성"), *(BAND_LABELS if len(path.bands) > 1 else ())], rows)


def path_sentences(path: ExplainedPath) -> Iterator[str]:
    route, name = path.route, printable(path.source.name)
    if path.exit:
        name = f"{name} ({printable(str(path.exit.words))})"
    elif path.piece_length is not None:
        name = say(
            "{length:.1f} m of {road}, lane {lane}",
            "{road} {lane}번 차로의 {length:.1f} m 구간",
            length=path.piece_length,
            road=name,
            lane=path.lane,
        )
    yield say(
        "From {source} at {start}; {distance:.1f} m to go.",
        "소음원: {source} {start}. 전파거리 {distance:.1f} m.",
        source=name,
        start=_point(route.line[0]),
        distance=path.distance,
    )
    for contact in route.reflections:
        face = obstacle_words(contact.subject, facing_of(contact))
        yield say("Reflected by {face} at {spot}.", "반사: {face} {spot}.", face=face, spot=_point(contact.point))
    if route.screens:
        yield say("Over {tops}.", "회절: {tops}.", tops=_tops(route.screens))
    if path.side_share >= 0.005:
        yield say("{n:.0%} of it goes round the ends.", "이 중 {n:.0%}는 측면으로 돌아옵니다.", n=path.side_share)
    if path.panel_share >= 0.005:
        yield say("{n:.0%} of it goes through the panels.", "이 중 {n:.0%}는 방음판을 투과합니다.", n=path.panel_share)
    if route.near_miss:
        yield say("Clear of {tops}.", "시선 아래의 가장 가까운 상단: {tops}.", tops=_tops([route.near_miss]))


def obstacle_words(subject: SiteObject, facing: str = "") -> str:
    name = printable(subject.name)
    match subject:
        case Barrier(material="terrain"):
            words = say('terrain "{name}"', '지형 "{name}"', name=name)
        case Barrier():
            words = say('barrier "{name}"', '방음벽 "{name}"', name=name)
        case Building():
            words = say('building "{name}"', '건물 "{name}"', name=name)
        case Tunnel():
            words = f'{subject.kind_words} "{name}"'
        case Road(bridge=True):
            words = say('deck of "{name}"', '"{name}" 교량 상판', name=name)
        case Road():
            words = say('slope beside "{name}"', '"{name}" 도로의 비탈', name=name)
        case _:
            words = say('ridge at contour "{name}"', '등고선 "{name}"의 능선', name=name)
    return say("{thing}, {way} face", "{thing} {way}쪽 면", thing=words, way=COMPASS[facing]) if facing else words


def _grouped(headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Table:
    return Table(headers, rows, groups=["name", *("bands" if one in BAND_LABELS else "level" for one in headers[1:])])


def _obstacle(part: Part) -> str:
    assert part.subject
    return obstacle_words(part.subject, part.facing)


def _source_lines(explanation: Explanation, most: int | None) -> Iterator[Line]:
    shown = explanation.sources[:most]
    for source in shown:
        assert source.subject
        yield Line(printable(source.subject.name), source)
        exits = [Line(printable(str(part.exit.words)), part, True) for part in explanation.exits(source) if part.exit]
        if isinstance(source.subject, Road) and (source.subject.lanes > 1 or exits):
            yield from (Line(_lane_words(source.subject, lane), lane, True) for lane in explanation.lanes(source))
        yield from exits
    if rest := explanation.sources[len(shown) :]:
        energy = np.sum([source.energy for source in rest], axis=0)
        yield Line(say("{n:,} more", "그 밖의 {n:,}개", n=len(rest)), Part(energy, None))


def _lane_words(road: Road, part: Part) -> str:
    assert part.lane
    left_m = road.lane_offsets[part.lane - 1]
    side = say("left", "좌") if left_m > 0 else say("right", "우") if left_m else ""
    place = say("{m:.1f} m {side}", "{side} {m:.1f} m", m=abs(left_m), side=side) if side else say("middle", "중앙")
    return say("lane {n}, {place}", "{n}번 차로, {place}", n=part.lane, place=place)


def _tops(contacts: Sequence[Contact]) -> str:
    """Each object once, at its highest point on the path."""
    highest: dict[str, float] = {}
    for contact in contacts:
        words = obstacle_words(contact.subject)
        highest[words] = max(highest.get(words, -np.inf), contact.point[2])
    return ", ".join(f"{words} (z {z:z.1f})" for words, z in highest.items())


def _point(point: Floats) -> str:
    return f"({', '.join(f'{value:z.1f}' for value in point)})"


def _term_row(label: str, overall: float | Floats, bands: Floats) -> list[Cell]:
    return [label, *_cells(np.append(overall, bands if len(bands) > 1 else []))]


def _cells(values: Floats) -> list[Cell]:
    return [finite(value) for value in values]
