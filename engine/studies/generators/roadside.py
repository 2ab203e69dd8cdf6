"""A straight road and the land beside it, as the few numbers that the wizard and the quick check both take."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from engine.errors import Problem
from engine.language import Phrase, say
from engine.model.containers import ListOf
from engine.model.coordinates import SAME_SPOT_M
from engine.model.fields import Choice, Flag, Number, metres
from engine.model.ground import ground_factor
from engine.model.panels import PANEL_MATERIALS
from engine.model.quiet import QUIET_GAIN
from engine.model.records import Record
from engine.model.sources import SHOULDER_M, Road
from engine.studies.generators import barrier_make

MEDIAN_M = 3.0  # KHTN manual, 4.3
USUAL_DEPTH_M = 6.0

SECTIONS = {
    "level": Phrase("Level", "평탄부"),
    "embankment": Phrase("Embankment", "성토부"),
    "cutting": Phrase("Cutting", "절토부"),
    "bridge": Phrase("Bridge", "교량부"),
}


_FLOW = Number(
    "Flow",
    "교통량",
    unit="veh/h",
    low=1,
    high=1e6,
    help=Phrase("Vehicles an hour, both directions together.", "양방향을 합한 시간당 차량 대수."),
)
_HEAVY = Number(
    "Heavy vehicles",
    "대형차 혼입률",
    unit="%",
    low=0,
    high=100,
    help=Phrase("Large and medium vehicles, in percent of the flow.", "교통량 중 대형차와 중형차의 백분율."),
)
_SPEED = Number("Speed", "속도", unit="km/h", low=1, high=250, help=Phrase("The mean speed.", "평균 주행속도."))
_HEAVY_SPEED = Number(
    "Heavy speed",
    "대형차 속도",
    unit="km/h",
    low=1,
    high=250,
    help=Phrase("Of heavy vehicles, where it differs.", "대형차의 속도가 다를 때 입력합니다."),
)
_DISTANCES = ListOf(
    "Distances",
    "수음점 거리",
    item=Number(unit="m", low=0, high=2000),
    unit="m",
    fewest=1,
    most=100,
    help=Phrase("Of the receivers from the centre line: one or several.", "도로 중심선에서 수음점까지. 하나 이상."),
)
_HEIGHTS = ListOf(
    "Heights",
    "수음점 높이",
    item=Number(unit="m", low=0, high=500),
    unit="m",
    fewest=1,
    most=100,
    help=Phrase("Of the receivers above their own ground: one or several.", "수음점 지면으로부터의 높이. 하나 이상."),
)
_BARRIER = metres(
    "Barrier height", "방음벽 높이", 0, 50, Phrase("Above its foot; 0 is none.", "하단 기준. 0이면 없습니다.")
)
_BARRIER_DISTANCE = metres(
    "Barrier distance",
    "방음벽 거리",
    0,
    2000,
    Phrase(
        "From the centre line. Without it, the shoulder's outer edge, or the crest of a cutting.",
        "도로 중심선 기준. 생략하면 갓길 끝, 절토부는 비탈 상단입니다.",
    ),
)
_MATERIAL = Choice("Material", "재질", options=PANEL_MATERIALS)
_DEPTH = metres(
    "Height or depth",
    "노면 고저차",
    0.5,
    100,
    Phrase("Of the embankment, cutting or bridge; 6 m unless given.", "성토, 절토, 교량의 높이. 생략하면 6 m입니다."),
)
_SLOPE = Number(
    "Slope, 1 in",
    "비탈 경사 1:",
    low=0,
    high=20,
    help=Phrase("Metres across for each metre of height; 0 is a wall.", "높이 1 m당 수평 거리. 0은 수직 옹벽입니다."),
)
_MEDIAN = metres(
    "Median",
    "중앙분리대 폭",
    0,
    200,
    Phrase(
        "Unless given, 3 m for 4, 6, 8... lanes, and else none.", "생략하면 4, 6, 8... 차로는 3 m, 그 밖에는 0입니다."
    ),
)
_TUNNEL = metres(
    "Noise tunnel height",
    "방음터널 높이",
    1,
    50,
    Phrase("Over all the lanes and shoulders, without ends.", "모든 차로와 갓길을 덮으며 갱구는 없다고 봅니다."),
)
_HALF = Flag(
    "Half tunnel",
    "반방음터널",
    help=Phrase(
        "It covers the nearer lanes, and is open on its far side.", "가까운 쪽 차로만 덮고 반대쪽은 개방합니다."
    ),
)
_QUIET_GAIN = replace(QUIET_GAIN, en="Quiet pavement's gain", ko="저소음 포장 저감량")
_SHOULDER = metres("Shoulder", "갓길 폭", 0, 50, Phrase("Beyond the outer lane.", "바깥 차로 옆의 폭."))


@dataclass(frozen=True, kw_only=True)
class Roadside(Record):
    flow: Annotated[float, _FLOW]
    heavy: Annotated[float, _HEAVY] = 0.0
    speed: Annotated[float, _SPEED] = 100.0
    distance: Annotated[tuple[float, ...], _DISTANCES]
    height: Annotated[tuple[float, ...], _HEIGHTS] = (1.5,)
    barrier: Annotated[float, _BARRIER] = 0.0
    section: Annotated[str, Choice("Section", "단면 형식", options=SECTIONS)] = "level"
    depth: Annotated[float | None, _DEPTH] = None
    lanes: Annotated[int, Road.attributes()["lanes"].field] = 4
    ground: Annotated[float, ground_factor("Ground factor G", "지면계수")] = 0.0
    pavement: Annotated[str, Road.attributes()["pavement"].field] = "asphalt"
    heavy_speed: Annotated[float | None, _HEAVY_SPEED] = None
    barrier_distance: Annotated[float | None, _BARRIER_DISTANCE] = None
    material: Annotated[str, _MATERIAL] = "concrete"
    width: Annotated[float, Road.attributes()["width"].field] = 3.6
    median: Annotated[float | None, _MEDIAN] = None
    shoulder: Annotated[float, _SHOULDER] = SHOULDER_M
    slope: Annotated[float, _SLOPE] = 1.5
    reduction: Annotated[float | None, barrier_make.REDUCTION] = None
    glass_from: Annotated[float | None, barrier_make.GLASS_FROM] = None
    bend_out: Annotated[float, barrier_make.BEND_OUT] = 0.0
    bend_up: Annotated[float, barrier_make.BEND_UP] = 0.0
    top_gain: Annotated[float, barrier_make.TOP_GAIN] = 0.0
    tunnel: Annotated[float | None, _TUNNEL] = None
    half_tunnel: Annotated[bool, _HALF] = False
    quiet_gain: Annotated[float, _QUIET_GAIN] = 0.0

    @property
    def median_m(self) -> float:
        divided = self.lanes >= 4 and self.lanes % 2 == 0
        return MEDIAN_M * divided if self.median is None else self.median

    @property
    def half_width_m(self) -> float:
        return (self.lanes * self.width + self.median_m) / 2

    @property
    def depth_m(self) -> float:
        return 0.0 if self.section == "level" else self.depth or USUAL_DEPTH_M

    @property
    def road_z(self) -> float:
        """The lower of the road and the land lies at z = 0."""
        return 0.0 if self.section == "cutting" else self.depth_m

    @property
    def edge_m(self) -> float:
        """From the centre line to the edge that screens: the crest of a cutting, or else the shoulder's."""
        return self.half_width_m + self.shoulder + (self.section == "cutting") * self.slope * self.depth_m

    @property
    def barrier_distance_m(self) -> float:
        return self.edge_m if self.barrier_distance is None else self.barrier_distance

    def ground_z_at(self, distance_m: float) -> float:
        if self.section == "bridge":
            return 0.0
        beyond_shoulder = distance_m - self.half_width_m - self.shoulder
        if self.slope:
            climbed = min(max(beyond_shoulder / self.slope, 0.0), self.depth_m)
        else:  # what stands at a retaining wall stands on its top
            climbed = self.depth_m * (beyond_shoulder > (-SAME_SPOT_M if self.section == "cutting" else SAME_SPOT_M))
        return climbed if self.section == "cutting" else self.depth_m - climbed

    def measures(self) -> Iterator[str]:
        """A sentence that lists the measures which follow this program's own rules, if there are any."""
        fields = Roadside.attributes()
        keys = [*barrier_make.special_keys(self), *(key for key in ("tunnel", "quiet_gain") if getattr(self, key))]
        given = [f"{fields[key].field.label} {getattr(self, key):g} {fields[key].field.unit}" for key in keys]
        if given := given + [str(_HALF.label)] * self.half_tunnel:
            yield say("By this program's own rules: {given}.", "자체 규칙 적용: {given}.", given=", ".join(given))

    def conflicts(self) -> Iterator[Problem]:
        if self.half_tunnel and (not self.tunnel or self.lanes % 2):
            message = Phrase(
                "needs a tunnel's height and an even number of lanes", "방음터널 높이와 짝수의 차로가 필요합니다"
            )
            yield Problem(message, ("half_tunnel",))
        if self.median and self.lanes % 2:
            yield Problem(Phrase("needs an even number of lanes", "차로 수가 짝수여야 합니다"), ("median",))
        if self.depth and self.section == "level":
            message = Phrase("needs a section: embankment, cutting or bridge", "성토부, 절토부, 교량부에만 쓰입니다")
            yield Problem(message, ("depth",))

    def warnings(self) -> Iterator[Problem]:
        """The commonest slip is a distance measured from the road's edge, and not from its centre line."""
        reach = Phrase(
            "is on the road: the lanes reach {edge:g} m from the centre line",
            "도로 위입니다. 차로는 중심선에서 {edge:g} m까지입니다",
            edge=self.half_width_m,
        )
        if min(self.distance) < self.half_width_m:
            yield Problem(reach, ("distance",))
        if self.barrier and self.median_m / 2 < self.barrier_distance_m < self.half_width_m:
            yield Problem(reach, ("barrier_distance",))
        if self.barrier and min(self.distance) <= self.barrier_distance_m:
            message = Phrase(
                "is not behind the barrier, which stands {at:g} m from the centre line",
                "방음벽 뒤가 아닙니다. 방음벽은 중심선에서 {at:g} m에 있습니다",
                at=self.barrier_distance_m,
            )
            yield Problem(message, ("distance",))
        placed = () if self.barrier_distance is None else ("barrier_distance",)
        for key in () if self.barrier else (*placed, *barrier_make.special_keys(self)):
            if key != "reduction" or not self.tunnel:
                yield Problem(
                    Phrase("is unused without a barrier height", "방음벽 높이가 없어 쓰이지 않습니다"), (key,)
                )
        if self.section == "bridge" and self.shoulder != SHOULDER_M:
            message = Phrase(
                "moves the barrier only: a deck always reaches {m:g} m beyond the lanes",
                "방음벽 위치에만 반영됩니다. 상판은 항상 차로 밖 {m:g} m까지입니다",
                m=SHOULDER_M,
            )
            yield Problem(message, ("shoulder",))
