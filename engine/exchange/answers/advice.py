"""The options beside a wall that is not enough: side by side, in words and as JSON."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from typing import Any

from engine.exchange.answers.answer import Answer
from engine.language import Phrase, say
from engine.model.panels import SIDES
from engine.studies.assessment.barrier_schedule import station
from engine.studies.design.advice.advising import BOTH, HALF_TUNNEL, PAVEMENT, TUNNEL, WALL, WINDOWS, Advice, Option
from engine.studies.design.advice.corridor import Reach
from engine.studies.design.advice.measures import Size
from engine.studies.design.advice.windows import ASSUMED_ROOM
from engine.text_tables import Cell, Table
from engine.words import RECEIVER, some_names

OPTION_NAMES = {
    WALL: Phrase("wall", "방음벽"),
    PAVEMENT: Phrase("pavement", "저소음 포장"),
    HALF_TUNNEL: Phrase("half-tunnel", "반방음터널"),
    TUNNEL: Phrase("tunnel", "방음터널"),
    BOTH: Phrase("both", "터널+포장"),
    WINDOWS: Phrase("windows", "창호"),
}

_NONE = "-"
_MILLIONS_FROM = 1e8


class AdviceTables:
    def __init__(self, advice: Advice) -> None:
        self.advice, self._options = advice, advice.design.options

    def added_to(self, answer: Answer, accepted: str = WALL) -> Answer:
        """The design's answer, with the advice in its JSON and its notes."""
        document = answer.document
        return replace(
            answer,
            notes=[*answer.notes, *self.notes()],
            document=lambda: {**document(), "accepted": accepted, "advice": self.document()},
        )

    def table(self) -> Table:
        """A column for each option."""
        options = self.advice.options
        in_millions = any((option.cost or 0) >= _MILLIONS_FROM for option in options)
        cost = say("Cost, millions", "공사비(백만)") if in_millions else say("Cost", "공사비")
        lines: dict[str, Callable[[Option], Cell]] = {
            say("Tunnel, m", "터널 m"): lambda o: f"{o.tunnel.length:,.0f}" if o.tunnel else None,
            say("Pavement, m", "포장 m"): lambda o: f"{o.pavement.length:,.0f}" if o.pavement else None,
            say("Its gain, dB", "포장 저감량 dB"): lambda o: o.measures.gain or None,
            say("New wall, m²", "방음벽 m²"): lambda o: f"{'~' * bool(o.counted)}{o.wall.area:,.0f}",
            say("Its height, m", "최고 높이 m"): lambda o: o.wall.height or None,
            say("Receivers over", "기준 초과 수음점"): lambda o: f"{o.over}/{o.counted}" if o.counted else o.over,
            say("Worst excess, dB", "최대 초과 dB"): lambda o: o.worst if o.over else None,
            say("Short of reserve", "여유 미달"): _short,
            say("Window Rw + Ctr", "창호 Rw + Ctr"): _rating,
            cost: lambda o: None if o.cost is None else f"{'~' * bool(o.counted)}{o.cost / 1e6**in_millions:,.0f}",
        }
        cells = {name: [read(option) for option in options] for name, read in lines.items()}
        rows: list[list[Cell]] = [
            [name, *(_NONE if one is None else one for one in row)]
            for name, row in cells.items()
            if any(one is not None for one in row)
        ]
        return Table(
            ["", *(str(OPTION_NAMES[option.key]) for option in options)], rows, say("Options side by side", "대안 비교")
        )

    def summary(self, option: Option) -> str:
        sizes = [f"{size.length:,.0f} m" for size in (option.tunnel, option.pavement) if size]
        over = f"{option.over}/{option.counted}" if option.counted else option.over
        return say(
            "{sizes}wall {area:,.0f} m², {over} over",
            "{sizes}방음벽 {area:,.0f} m², 초과 {over}",
            sizes="".join(f"{size}, " for size in sizes),
            area=option.wall.area,
            over=over,
        )

    def verdict(self) -> str:
        enough = [option for option in self.advice.options if option.is_enough]
        if enough:
            return say(
                "Options that meet every limit: {names}.", "모든 기준을 만족하는 대안: {names}.", names=_named(enough)
            )
        if hopeful := [option for option in self.advice.options if not option.over and option.key != WALL]:
            return say(
                "None of the receivers counted is over a limit with: {names}.",
                "집계한 수음점에 기준 초과가 없는 대안: {names}.",
                names=_named(hopeful),
            )
        return say("None of these options meets every limit.", "이 중 모든 기준을 만족하는 대안은 없습니다.")

    def findings(self) -> Iterator[str]:
        advice = self.advice
        yield from (self.described(option) for option in advice.options if option.key != WALL)
        if warned := [o for o in advice.options if o.design and len(o.design.warnings) > len(advice.design.warnings)]:
            yield say(
                "Warnings of their own, shown on accepting: {names}.",
                "별도 경고가 있는 대안(채택할 때 표시): {names}.",
                names=_named(warned),
            )
        if advice.needed_gain and advice.needed_gain > self._options.max_gain:
            whom = Phrase("everyone", "모두") if advice.gain_serves_all else Phrase("all that it can", "가능한 곳 모두")
            yield say(
                "To serve {whom}, a pavement would need {gain:g} dB; `max_gain` allows {most:g}.",
                "포장으로 {whom} 만족하려면 {gain:g} dB가 필요합니다. `max_gain`은 {most:g} dB입니다.",
                whom=whom,
                gain=advice.needed_gain,
                most=self._options.max_gain,
            )
        if advice.useless:
            yield say(
                "Would serve nobody more, however long: {names}.",
                "연장을 늘려도 더 만족하는 수음점이 없는 대안: {names}.",
                names=", ".join(str(OPTION_NAMES[key]) for key in advice.useless),
            )
        if advice.cut_short:
            yield say(
                "The time limit cut the advice short: its walls may be larger than need be. Left out: {names}.",
                "제한 시간으로 대안 검토를 중단해 방음벽이 필요 이상일 수 있습니다. 빠진 대안: {names}.",
                names=", ".join(str(OPTION_NAMES[key]) for key in advice.left_out) or say("none", "없음"),
            )

    def described(self, option: Option) -> str:
        measures, parts = option.measures, list[str]()
        if measures.tunnel:
            parts.append(say("a noise tunnel, {reach}", "방음터널 {reach}", reach=_stations(measures.tunnel)))
            if measures.near_lanes_only:
                parts.append(say("over the near lanes", "가까운 차로만 덮음"))
            if measures.open:
                parts.append(say("open on the {side}", "{side} 개방", side=str(SIDES[measures.open]).lower()))
        if measures.pavement:
            reach = _stations(measures.pavement)
            parts.append(
                say("{gain:g} dB quieter, {reach}", "포장 {gain:g} dB, {reach}", gain=measures.gain, reach=reach)
            )
        if option.key == WINDOWS:
            parts.append(
                say(
                    "the wall, and windows at {count:,} receivers. They serve rooms only, not limits outdoors",
                    "방음벽과 수음점 {count:,}곳의 창호. 실내 기준에만 효과가 있고 실외 초과는 남습니다",
                    count=len(option.windows),
                )
            )
        return f"{_named([option])}: {', '.join(parts) or say('the wall alone', '방음벽만 설치')}."

    def notes(self) -> Iterator[str]:
        options, chosen = self.advice.options, self._options
        if any(option.pavement or option.tunnel for option in options):
            yield say("Roads treated: {names}.", "대책 대상 도로: {names}.", names=some_names(list(self.advice.roads)))
        if any(option.tunnel for option in options):
            yield say(
                "Tunnels are {height:g} m high, with panels of R = {r:g} dB, lined up to {lined:g} m. Their rules are"
                " this program's own, and were not checked by measurement.",
                "방음터널은 높이 {height:g} m, 투과손실 {r:g} dB, 흡음 높이 {lined:g} m입니다. 계산 규칙은 이"
                " 프로그램이 정한 것으로 실측 검증은 하지 않았습니다.",
                height=chosen.tunnel_height,
                r=chosen.tunnel_reduction,
                lined=chosen.tunnel_lining,
            )
        if counted := max(option.counted or 0 for option in options):
            yield say(
                "Figures with ~ or / are estimates, from {count} of the receivers that the wall leaves: the worst of"
                " their stacks. Others may be over too. An option is calculated in full when it is accepted.",
                "~나 /가 붙은 값은 방음벽으로 부족한 수음점 중 {count}곳(수직 열별 최악 지점)으로 구한 추정치이며, 다른"
                " 곳도 초과할 수 있습니다. 대안을 채택하면 전체를 계산합니다.",
                count=counted,
            )
        if any(window.assumed for option in options if option.key != WALL for window in option.windows):
            yield say(
                "A receiver without a room is given one of {volume:g} m³, with {area:g} m² of window and no vent.",
                "실내 조건이 없는 수음점은 용적 {volume:g} m³, 창 {area:g} m², 환기구가 없는 실로 가정했습니다.",
                volume=ASSUMED_ROOM.volume,
                area=ASSUMED_ROOM.elements[-1].area,
            )

    def windows(self, option: Option) -> Table:
        headers = [str(RECEIVER), say("Least", "최소"), say("Now", "현재")]
        rows: list[list[Cell]] = [
            [
                one.receiver,
                str(one.need),
                say("assumed room", "가정한 실") if one.assumed else f"{one.need.present:.3g}",
            ]
            for one in option.windows
        ]
        return Table(headers, rows, say("Windows' Rw + Ctr for those who remain", "기준 초과 수음점의 창호 Rw + Ctr"))

    def document(self) -> dict[str, Any]:
        advice = self.advice
        return {
            "roads": advice.roads,
            "needed_gain": advice.needed_gain,
            "gain_serves_all": advice.gain_serves_all,
            "useless": advice.useless,
            "left_out": advice.left_out,
            "cut_short": advice.cut_short,
            "options": [_entry(option) for option in advice.options],
        }


def _named(options: list[Option]) -> str:
    """Their names, each with the key that --accept takes if that differs."""
    names = ((str(OPTION_NAMES[option.key]), option.key) for option in options)
    return ", ".join(name if name == key else f"{name}({key})" for name, key in names)


def _stations(reach: Reach) -> str:
    return say("{start} to {end}", "{start} ~ {end}", start=station(reach[0]), end=station(reach[1]))


def _short(option: Option) -> str | None:
    """Those who lack only the margin or the second opinion."""
    count = len(option.design.unserved) - len(option.design.remaining) if option.design else 0
    return f"{count:,}" if count else None


def _rating(option: Option) -> str | None:
    if option.key == WALL or not option.windows:
        return None
    rating = option.windows[0].need.rating
    return say("none can", "불가") if rating is None else str(rating)


def _entry(option: Option) -> dict[str, Any]:
    measures = option.measures

    def stretch(reach: Reach | None, size: Size | None, **more: object) -> dict[str, Any] | None:
        return {"start": reach[0], "end": reach[1], **asdict(size), **more} if reach and size else None

    return {
        "option": option.key,
        "met": None if option.counted and not option.over else not option.over,
        "over": option.over,
        "counted": option.counted,
        "worst_excess": option.worst if option.over else None,
        "cost": option.cost,
        "wall": asdict(option.wall),
        "pavement": stretch(measures.pavement, option.pavement, gain=measures.gain),
        "tunnel": stretch(measures.tunnel, option.tunnel, open=measures.open, near_lanes_only=measures.near_lanes_only),
        "windows": [
            {"receiver": one.receiver, "least_window": one.need.rating, "assumed_room": one.assumed}
            for one in option.windows
        ],
        "warnings": [str(warning) for warning in option.design.warnings] if option.design else None,
    }
