"""The room behind a receiver, and the parts of its facade."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from engine.errors import Problem
from engine.language import Phrase
from engine.model.containers import ListOf
from engine.model.fields import Choice, Integer, Number, Text, expected
from engine.model.limits import Limit, LimitField
from engine.model.records import Nested, Record

THIRDS_HZ = (
    *(50, 63, 80, 100, 125, 160, 200, 250, 315, 400),
    *(500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000),
)
SPECTRUM_HZ: dict[int, tuple[int, ...]] = {  # a test report's bands are known by how many there are
    5: THIRDS_HZ[4:17:3],
    6: THIRDS_HZ[4::3],
    8: (*THIRDS_HZ[1::3], 8000),
    16: THIRDS_HZ[3:19],
    18: THIRDS_HZ[3:],
    21: THIRDS_HZ,
}
SPECTRUM_HELP = Phrase(
    "Octaves: 5 (125-2k Hz), 6 (125-4k) or 8 (63-8k). Thirds: 16 (100-3150), 18 (100-5k) or 21 (50-5k).",
    "옥타브밴드 5개(125~2k Hz), 6개(125~4k), 8개(63~8k). 1/3 옥타브밴드 16개(100~3150), 18개(100~5k), 21개(50~5k).",
)
LIGHTEST_FOR_MASS_LAW = 150.0  # kg/m², EN 12354-1 Annex B

ELEMENT_KINDS = {
    "wall": Phrase("Wall, roof or door", "벽, 지붕, 문"),
    "window": Phrase("Window", "창호"),
    "vent": Phrase("Vent", "환기구"),
}


@dataclass(frozen=True, kw_only=True)
class Spectrum(ListOf):
    """Sound insulation by band, in any of the layouts of `SPECTRUM_HZ`."""

    item: Number = Number(unit="dB", low=0, high=120)
    unit: str = "dB"
    help: Phrase | None = SPECTRUM_HELP

    def read(self, raw: object) -> tuple[Any, ...]:
        if len(self.sized(raw)) not in SPECTRUM_HZ:
            wanted = Phrase("5, 6 or 8 octaves, or 16, 18 or 21 thirds", "옥타브 5, 6, 8개나 1/3 옥타브 16, 18, 21개")
            raise expected(wanted, len(self.sized(raw)))
        return super().read(raw)


_KIND = Choice(
    "Kind",
    "종류",
    options=ELEMENT_KINDS,
    help=Phrase(
        "The least window rating is found for the elements marked as windows.",
        "창호로 표시한 부재에 대해 최소 차음성능을 구합니다.",
    ),
)
_CTR = Number(
    "Ctr",
    "Ctr",
    unit="dB",
    low=-30,
    high=5,
    help=Phrase(
        "The traffic term of Rw or Dn,e,w; 0 where that already includes it.",
        "Rw 또는 Dn,e,w의 교통소음 스펙트럼 조정항. 이미 포함된 값이면 0입니다.",
    ),
)
_MASS = Number(
    "Mass",
    "면밀도",
    unit="kg/m²",
    low=LIGHTEST_FOR_MASS_LAW,
    high=5000,
    help=Phrase(
        "Of a solid wall without test data: the mass law.", "시험값이 없는 단일벽의 면밀도. 질량법칙을 씁니다."
    ),
)
_COUNT = Integer(
    "Count",
    "개수",
    low=1,
    high=1000,
    help=Phrase("Equal elements, each of this area or Dn,e.", "면적이나 Dn,e가 같은 부재의 개수."),
)
_EXPOSURE = Number(
    "Exposure",
    "외부 소음도 차",
    unit="dB",
    low=-40,
    high=20,
    help=Phrase(
        "For a second facade of the room: its outdoor level less the receiver's.",
        "같은 실의 다른 외벽에 있는 부재: 그 면의 외부 소음도에서 수음점 소음도를 뺀 값.",
    ),
)
_SHAPE = Number(
    "Facade shape ΔLfs",
    "외벽 형상 ΔLfs",
    unit="dB",
    low=-10,
    high=15,
    help=Phrase(
        "EN 12354-3 Annex C: 0 for a plane facade, -1 to 4 with a balcony, 1 to 7 behind a terrace.",
        "EN 12354-3 부속서 C: 평평한 외벽 0, 발코니 -1 ~ 4, 테라스 1 ~ 7.",
    ),
)
_LIMIT = LimitField(
    "Indoor limit",
    "실내 기준",
    unit="dBA",
    help=Phrase(
        "Leave empty for the receiver's limit if that is an indoor one, or else housing-indoor (45 dBA).",
        "비워 두면 수음점의 기준이 실내 기준일 때는 그 기준을, 아니면 housing-indoor(45 dBA)를 씁니다.",
    ),
)


@dataclass(frozen=True, kw_only=True)
class FacadeElement(Record):
    """A wall or window has an area and one of r, rw and mass. A vent has dne or dne_w; its area only adds to S."""

    name: Annotated[str, Text("Name", "이름")] = ""
    kind: Annotated[str | None, _KIND] = None
    area: Annotated[float | None, Number("Area", "면적", unit="m²", low=0.0001, high=1e4)] = None
    r: Annotated[tuple[float, ...] | None, Spectrum("Sound reduction R", "음향감쇠계수 R")] = None
    rw: Annotated[float | None, Number("Rw", "Rw", unit="dB", low=0, high=120)] = None
    dne: Annotated[tuple[float, ...] | None, Spectrum("Vent's Dn,e", "환기구 Dn,e")] = None
    dne_w: Annotated[float | None, Number("Vent's Dn,e,w", "환기구 Dn,e,w", unit="dB", low=0, high=120)] = None
    ctr: Annotated[float | None, _CTR] = None
    mass: Annotated[float | None, _MASS] = None
    count: Annotated[int, _COUNT] = 1
    exposure: Annotated[float, _EXPOSURE] = 0.0

    @property
    def is_vent(self) -> bool:
        return self.dne is not None or self.dne_w is not None

    @property
    def spectrum(self) -> tuple[float, ...] | None:
        return self.r or self.dne

    @property
    def single_number(self) -> float | None:
        return self.dne_w if self.rw is None else self.rw

    def conflicts(self) -> Iterator[Problem]:
        given = [key for key in ("r", "rw", "mass", "dne", "dne_w") if getattr(self, key) is not None]
        if len(given) != 1:
            one = Phrase(
                "give exactly one of r, rw and mass, or for a vent dne or dne_w",
                "r, rw, mass 중 하나만, 환기구는 dne나 dne_w 중 하나만 입력하세요",
            )
            yield Problem(one, (given[-1] if given else "r",))
        elif self.kind is not None and (self.kind == "vent") != self.is_vent:
            vents = Phrase("vents, and only they, have dne or dne_w", "dne와 dne_w는 환기구에만, 반드시 입력합니다")
            yield Problem(vents, ("kind",))
        elif not self.is_vent and self.area is None:
            yield Problem(Phrase("is required, except for a vent", "환기구가 아니면 필요합니다"), ("area",))
        else:
            yield from self._traffic_term_conflicts()

    def _traffic_term_conflicts(self) -> Iterator[Problem]:
        if self.single_number is None:
            if self.ctr is not None:
                yield Problem(Phrase("goes only with rw or dne_w", "rw나 dne_w와 함께만 입력합니다"), ("ctr",))
        elif self.ctr is None:
            needed = Phrase(
                "is required with a single number; give 0 if that already includes Ctr",
                "단일 수치 평가량에는 필요합니다. Ctr이 이미 포함된 값이면 0을 입력하세요",
            )
            yield Problem(needed, ("ctr",))
        elif self.single_number + self.ctr < 0:
            yield Problem(Phrase("takes the rating below 0 dB", "평가량이 0 dB보다 작아집니다"), ("ctr",))


_ELEMENTS = ListOf(
    "Elements",
    "부재",
    item=Nested(record=FacadeElement),
    fewest=1,
    most=100,
    help=Phrase(
        "The walls, windows and vents of the facade, seen from inside.", "실내에서 본 외벽의 벽, 창호, 환기구."
    ),
)


@dataclass(frozen=True, kw_only=True)
class Room(Record):
    volume: Annotated[float, Number("Volume", "용적", unit="m³", low=1, high=1e6)]
    reverberation: Annotated[float, Number("Reverberation time", "잔향시간", unit="s", low=0.05, high=20)] = 0.5
    shape: Annotated[float, _SHAPE] = 0.0
    limit: Annotated[Limit | None, _LIMIT] = None
    elements: Annotated[tuple[FacadeElement, ...], _ELEMENTS]

    @property
    def facade_area(self) -> float:
        return sum((element.area or 0.0) * element.count for element in self.elements)

    def conflicts(self) -> Iterator[Problem]:
        if not self.facade_area:
            yield Problem(Phrase("needs a wall or window, not only vents", "벽이나 창호가 필요합니다"), ("elements",))
