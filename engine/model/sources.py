"""Roads with their traffic, and point sources."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from engine.errors import Problem
from engine.language import Phrase
from engine.model.containers import Bands, ByName, OneOrMany
from engine.model.coordinates import Line, Point, Points, Position, height_conflicts
from engine.model.fields import Choice, Flag, Integer, Number
from engine.model.objects import SiteObject
from engine.model.records import REQUIRED, Nested, Record

SHOULDER_M = 3.0  # KHTN manual, 4.3

TWO_CLASSES = {"heavy": Phrase("Heavy", "대형차류"), "light": Phrase("Light", "소형차류")}
FOUR_CLASSES = {
    "large": Phrase("Large", "대형차"),
    "medium": Phrase("Medium", "중형차"),
    "light_truck": Phrase("Light truck", "소형화물차"),
    "car": Phrase("Car", "승용차"),
}
VEHICLE_CLASSES = TWO_CLASSES | FOUR_CLASSES
PARTS_OF_CLASS = {"heavy": ("large", "medium"), "light": ("light_truck", "car")}

PAVEMENTS = {
    "asphalt": Phrase("Asphalt", "아스팔트"),
    "concrete": Phrase("Concrete", "콘크리트"),
    "porous_asphalt": Phrase("Porous asphalt", "배수성 아스팔트"),
    "treated_concrete": Phrase("Treated concrete", "표면처리 콘크리트"),
}
FLOW_BASES = {"peak": Phrase("Peak hour", "첨두시간"), "mean": Phrase("Mean of the period", "시간대 평균")}

_POWER = Bands(item=Number(unit="dBA", low=-100, high=200))

_POINTS_HELP = Phrase(
    "The centre line. A point without z lies on the ground.", "도로 중심선. z가 없는 점은 지면 위에 놓입니다."
)
_ONE_WAY_HELP = Phrase(
    "All lanes run from the first point to the last; otherwise only the right-hand ones do.",
    "모든 차로가 시작점에서 종료점으로 진행합니다. 양방향 도로는 오른쪽 차로만 그렇습니다.",
)
_BRIDGE_HELP = Phrase(
    "Leaves the ground alone. The deck's edges screen its own traffic.",
    "지면을 바꾸지 않습니다. 상판 가장자리가 이 도로의 소음을 가립니다.",
)
_SOURCES_HELP = Phrase(
    "Equal pieces per leg and lane; the manual advises length / (3 x lane width). Leave empty for automatic cuts.",
    "구간·차로별 분할 개수. 지침서 권장값은 길이 / (차로폭의 3배)이며, 비워 두면 자동으로 분할합니다.",
)
_TRAFFIC_HELP = Phrase(
    "Vehicles an hour on the whole road, and their mean speed, by period and class.",
    "시간대·차종별 도로 전체의 시간당 교통량과 평균 주행속도.",
)
_POWER_HELP = Phrase(
    "Measured A-weighted power per metre of the whole road. It replaces the traffic of its period.",
    "도로 전체의 단위길이당 실측 음향파워레벨(A 가중). 해당 시간대의 교통량을 대신합니다.",
)


@dataclass(frozen=True, kw_only=True)
class Stream(Record):
    """The vehicles of one class in one period."""

    flow: Annotated[float, Number("Flow", "교통량", unit="veh/h", low=0, high=1e6)]
    speed: Annotated[float, Number("Speed", "속도", unit="km/h", low=1, high=250)]


Traffic = Mapping[str, Stream]  # by vehicle class

_TRAFFIC = ByName(
    "Traffic", "교통량", item=ByName(item=Nested(record=Stream), keys=VEHICLE_CLASSES), help=_TRAFFIC_HELP
)
_MEASURED = ByName("Measured power", "실측 음향파워레벨", item=_POWER, unit="dBA/m", help=_POWER_HELP)


@dataclass(frozen=True, kw_only=True)
class Road(SiteObject):
    kind = "roads"
    prefix = "Road"

    points: Annotated[Points, Line("Points", "좌표", help=_POINTS_HELP)]
    lanes: Annotated[int, Integer("Lanes", "차로 수", low=1, high=24)] = 1
    width: Annotated[float, Number("Lane width", "차로폭", unit="m", low=0.5, high=50)] = 3.6
    median: Annotated[float, Number("Median", "중앙분리대 폭", unit="m", low=0, high=200)] = 0.0
    one_way: Annotated[bool, Flag("One-way", "일방통행", help=_ONE_WAY_HELP)] = False
    bridge: Annotated[bool, Flag("Bridge", "교량", help=_BRIDGE_HELP)] = False
    pavement: Annotated[str, Choice("Pavement", "포장", options=PAVEMENTS)] = "asphalt"
    correction: Annotated[float, Number("Correction", "보정값", unit="dB", low=-50, high=50)] = 0.0
    sources: Annotated[int | None, Integer("Sources", "이산 소음원 개수", low=1, high=10**5, help=_SOURCES_HELP)] = None
    chainage: Annotated[float, Number("First chainage", "시점 측점", unit="m", low=-1e7, high=1e7)] = 0.0
    flow_basis: Annotated[str | None, Choice("Flows are", "교통량 기준", options=FLOW_BASES)] = None
    traffic: Annotated[Mapping[str, Traffic], _TRAFFIC] = field(default_factory=dict)
    power: Annotated[Mapping[str, tuple[float, ...]], _MEASURED] = field(default_factory=dict)

    @property
    def periods(self) -> tuple[str, ...]:
        return tuple({**self.traffic, **self.power})

    @property
    def lane_offsets(self) -> tuple[float, ...]:
        """Of each lane's centre to the left of the centre line, the rightmost first."""
        places = (lane - (self.lanes - 1) / 2 for lane in range(self.lanes))
        return tuple(place * self.width + ((place > 0) - (place < 0)) * self.median / 2 for place in places)

    @property
    def half_width(self) -> float:
        """From the centre line to the outer edge of the outer lane."""
        return (self.lanes * self.width + self.median) / 2

    def conflicts(self) -> Iterator[Problem]:
        if not self.traffic and not self.power:
            yield Problem(Phrase("give traffic or power", "교통량이나 음향파워레벨이 필요합니다"), ("traffic",))
        if self.median and self.lanes % 2:
            yield Problem(Phrase("needs an even number of lanes", "차로 수가 짝수여야 합니다"), ("median",))
        for period, traffic in self.traffic.items():
            for whole, parts in PARTS_OF_CLASS.items():
                if whole in traffic and any(part in traffic for part in parts):
                    message = Phrase(
                        "already includes {parts}: give it or them, not both",
                        "{parts} 차종을 이미 포함합니다. 한쪽만 입력하세요",
                        parts=" + ".join(parts),
                    )
                    yield Problem(message, ("traffic", period, whole))


@dataclass(frozen=True, kw_only=True)
class PointSource(SiteObject):
    kind = "point_sources"
    prefix = "S"

    position: Annotated[Point, Position("Position", "위치")]
    height: Annotated[float | None, Number("Height above ground", "지면 위 높이", unit="m", low=0, high=2000)] = None
    power: Annotated[
        tuple[float, ...] | Mapping[str, tuple[float, ...]],
        OneOrMany("Power", "음향파워레벨", many=ByName(item=_POWER), unit="dBA"),
    ]

    @property
    def periods(self) -> tuple[str, ...]:
        """Those that it names: none, where it sounds in all."""
        return tuple(self.power) if isinstance(self.power, Mapping) else ()

    def power_in(self, period: str) -> tuple[float, ...] | None:
        return self.power.get(period) if isinstance(self.power, Mapping) else self.power

    def conflicts(self) -> Iterator[Problem]:
        yield from height_conflicts(self.position, self.height)
        if not self.power:
            yield Problem(REQUIRED, ("power",))
