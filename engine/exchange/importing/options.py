"""What the user can tell an import. Each attribute is a flag of the command and a field of the dialog."""

import codecs
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated

from engine.errors import InputError, Problem, refuse
from engine.exchange.importing.lengths import METRES_IN
from engine.language import Phrase
from engine.model.conditions import Condition
from engine.model.fields import Choice, Flag, Number, Text
from engine.model.project import OBJECT_FIELDS
from engine.model.records import Record
from engine.model.sources import FLOW_BASES

KINDS = {kind: field.label for kind, field in OBJECT_FIELDS.items()} | {
    "traffic": Phrase("Traffic", "교통량"),
    "site": Phrase("Whole site", "대상지 전체"),
}
USUAL_RADIUS_M = 300.0

_NEXT_PAIR = re.compile(r"[,;](?=[^,;=\[\]{}]+=)(?![^{]*\})")  # a value may itself hold commas
_NEXT_CONDITION = re.compile(r"[,;](?=[^,;=<>]+[=<>])")


def _text(en: str, ko: str, explanation: Phrase) -> Text:
    return Text(en, ko, longest=5000, help=explanation)


def _choice(en: str, ko: str, explanation: Phrase, **options: Phrase) -> Choice:
    return Choice(en, ko, options=options, help=explanation)


_LAYER = _text(
    "Layers",
    "레이어",
    Phrase("Layers or sheets to read, such as WALL, B001*.", "읽을 레이어나 시트. 예: WALL, B001*"),
)
_COLUMN = _text(
    "Columns",
    "열 지정",
    Phrase(
        "Which column holds a field, by its header or number: height=HT. height= reads none.",
        "항목을 읽을 열의 제목이나 번호. 예: height=HT. height= 는 읽지 않습니다.",
    ),
)
_SET = _text(
    "Where missing",
    "빠진 값",
    Phrase("Values for objects that have none in the file: floors=2.", "파일에 값이 없는 요소에 쓸 값. 예: floors=2"),
)
_WHERE = _text(
    "Only rows",
    "행 조건",
    Phrase(
        "Read only rows that fit: site=9901, lanes>=4, type!=ramp. A list a,b means any of them.",
        "조건에 맞는 행만 읽습니다. 예: 지점번호=9901, 차로수>=4, 종류!=온실. a,b는 그중 하나입니다.",
    ),
)
_CRS = _text(
    "File's CRS",
    "파일 좌표계",
    Phrase("Such as EPSG:5186, where the file names none or a wrong one.", "파일에 없거나 틀릴 때. 예: EPSG:5186"),
)
_PROJECT_CRS = _text(
    "Project's CRS",
    "프로젝트 좌표계",
    Phrase(
        "For a project that has none yet; else it takes the file's.", "프로젝트에 아직 없을 때. 기본값은 파일의 좌표계."
    ),
)
_X_IS = _choice(
    "X points",
    "X 방향",
    Phrase("Surveyors write X for north.", "측량 좌표는 X가 북쪽입니다."),
    east=Phrase("East", "동쪽"),
    north=Phrase("North", "북쪽"),
)
_Z_IS = _choice(
    "Line is at",
    "선의 위치",
    Phrase("Whether a wall's line has the z of its foot or of its top.", "방음벽 선의 z가 하단고인지 상단고인지."),
    foot=Phrase("The foot", "하단"),
    top=Phrase("The top", "상단"),
)
_PROFILE = _text(
    "Profile",
    "종단",
    Phrase("The one to read, where a LandXML alignment has several.", "LandXML 선형에 종단이 여럿일 때 읽을 종단."),
)
_UNIT = Choice(
    "Drawing unit",
    "도면 단위",
    options={unit: Phrase("{unit}", "{unit}", unit=unit) for unit in METRES_IN},
    help=Phrase("Of a DXF or LandXML file, or of a grid's heights.", "DXF, LandXML의 길이 단위 또는 격자의 표고 단위."),
)
_ENCODING = _text(
    "Encoding",
    "인코딩",
    Phrase("For text that is not Unicode or CP949: cp1252.", "유니코드나 CP949가 아닐 때. 예: cp1252"),
)
_DECIMAL = _choice(
    "Decimal mark",
    "소수점",
    Phrase("Settles numbers such as 1,234.", "1,234 같은 숫자를 읽는 방법을 정합니다."),
    point=Phrase("Point: 1,234.5", "마침표: 1,234.5"),
    comma=Phrase("Comma: 1.234,5", "쉼표: 1.234,5"),
)
_CLIP = _text(
    "Clip to",
    "자를 범위",
    Phrase(
        "west,south,east,north in the project's coordinates; or area, for the project's area.",
        "프로젝트 좌표로 서,남,동,북. area는 프로젝트의 예측 영역입니다.",
    ),
)
_AROUND = _text(
    "Around",
    "중심",
    Phrase(
        "Take a circle round x,y, or round the buildings of this name: 가람아파트.",
        "x,y 또는 이 이름의 건물을 중심으로 한 범위를 가져옵니다. 예: 가람아파트",
    ),
)
_RADIUS = Number(
    "Radius",
    "반경",
    unit="m",
    low=10,
    high=1e4,
    help=Phrase("Of that circle; {m:g} m unless given.", "그 범위의 반경. 기본값은 {m:g} m.", m=USUAL_RADIUS_M),
)
_NEAR_ROADS = Number(
    "Near roads",
    "도로 주변",
    unit="m",
    low=1,
    high=1e5,
    help=Phrase(
        "Keep what lies this close to the project's roads.", "프로젝트의 도로에서 이 거리 안의 요소만 남깁니다."
    ),
)
_THIN = Number(
    "Thin contours",
    "등고선 단순화",
    unit="m",
    low=0,
    high=100,
    help=Phrase("Drop points while the line moves no more than this.", "선이 이 거리 이내로만 바뀌도록 점을 줄입니다."),
)
_INTERVAL = Number(
    "Contour interval",
    "등고선 간격",
    unit="m",
    low=0.1,
    high=100,
    help=Phrase("Of the contours drawn from an elevation grid.", "표고 격자에서 만들 등고선의 간격."),
)
_ROAD = _text(
    "Road",
    "도로",
    Phrase(
        "The streets or roads that get the traffic, or one for each direction: 상행=north, 하행=south.",
        "교통량을 넣을 도로. 방향별로도 지정합니다. 예: 상행=north, 하행=south",
    ),
)
_SPEED = _text(
    "Speed, km/h",
    "속도, km/h",
    Phrase(
        "Where the file has none: 100, or 100, large=80, night.car=110.", "파일에 없을 때. 예: 100 또는 100, large=80"
    ),
)
_BASIS = Choice(
    "Flows are",
    "교통량 기준",
    options=FLOW_BASES,
    help=Phrase("Of an hourly count; the mean unless chosen.", "시간대별 조사 자료의 집계 방법. 기본값은 평균."),
)
_SCHEME = _choice(
    "Class scheme",
    "차종 체계",
    Phrase("What 1종, 2종 and so on mean.", "1종, 2종 등이 뜻하는 차종 체계."),
    survey=Phrase("12 survey classes", "교통량 조사 12종"),
    toll=Phrase("Toll classes", "통행료 차종"),
)
_CLASSES = _text(
    "Class mapping",
    "차종 대응",
    Phrase(
        "Changes to it: 3=medium, truck=large. Classes: large, medium, light_truck, car, none.",
        "바꿀 대응. 예: 3=medium, 화물=large. 차종: large, medium, light_truck, car, none",
    ),
)
_SPLIT = _text(
    "Split, forward is",
    "상하행 분리",
    Phrase(
        "Make two one-way roads. Name the direction that runs from the first point to the last: 상행.",
        "일방통행 도로 둘로 나눕니다. 시작점에서 종료점으로 가는 방향을 입력하세요. 예: 상행",
    ),
)
_HIDDEN = Flag(
    "Hidden too",
    "숨긴 것 포함",
    help=Phrase(
        "Also read what the file's own program does not show: hidden rows, frozen layers and the like.",
        "숨긴 행, 동결된 레이어처럼 원래 프로그램에서 보이지 않는 것도 읽습니다.",
    ),
)
_REPLACE = Flag(
    "Replace",
    "바꾸기",
    help=Phrase(
        "Remove the project's objects of this kind first.", "프로젝트에 있던 같은 종류의 요소를 먼저 지웁니다."
    ),
)


@dataclass(frozen=True, kw_only=True)
class ImportOptions(Record):
    kind: Annotated[str, Choice("Import as", "가져올 종류", options=KINDS)]
    around: Annotated[str, _AROUND] = ""
    radius: Annotated[float | None, _RADIUS] = None
    layer: Annotated[str, _LAYER] = ""
    column: Annotated[str, _COLUMN] = ""
    set: Annotated[str, _SET] = ""
    where: Annotated[str, _WHERE] = ""
    road: Annotated[str, _ROAD] = ""
    speed: Annotated[str, _SPEED] = ""
    basis: Annotated[str | None, _BASIS] = None
    scheme: Annotated[str | None, _SCHEME] = None
    classes: Annotated[str, _CLASSES] = ""
    split: Annotated[str, _SPLIT] = ""
    clip: Annotated[str, _CLIP] = ""
    near_roads: Annotated[float | None, _NEAR_ROADS] = None
    thin: Annotated[float | None, _THIN] = None
    interval: Annotated[float | None, _INTERVAL] = None
    crs: Annotated[str, _CRS] = ""
    project_crs: Annotated[str, _PROJECT_CRS] = ""
    x_is: Annotated[str | None, _X_IS] = None
    z_is: Annotated[str | None, _Z_IS] = None
    profile: Annotated[str, _PROFILE] = ""
    unit: Annotated[str | None, _UNIT] = None
    decimal: Annotated[str | None, _DECIMAL] = None
    encoding: Annotated[str, _ENCODING] = ""
    hidden: Annotated[bool, _HIDDEN] = False
    replace: Annotated[bool, _REPLACE] = False

    def pairs(self, key: str) -> Mapping[str, str]:
        """An option written as `a=1, b=2`."""
        entries = [entry.partition("=") for entry in _NEXT_PAIR.split(getattr(self, key)) if entry.strip()]
        if not all(name.strip() and sign for name, sign, _ in entries):
            raise refuse(Phrase("write it as NAME=VALUE", "이름=값 형식으로 입력하세요"), flag(key))
        return {name.strip(): value.strip() for name, _, value in entries}

    @property
    def conditions(self) -> list[Condition]:
        """Of --where."""
        return [Condition.parse(entry) for entry in _NEXT_CONDITION.split(self.where) if entry.strip()]

    def conflicts(self) -> Iterator[Problem]:
        if self.around and self.clip:
            yield Problem(Phrase("give this or --clip, not both", "--clip과 함께 쓸 수 없습니다"), ("around",))
        for key in ("column", "set", "where", "classes"):
            try:
                _ = self.conditions if key == "where" else self.pairs(key)
            except InputError as error:
                yield Problem(error.problems[0].message, (key,))
        try:
            codecs.getincrementaldecoder(self.encoding or "utf-8")
            "a".encode(self.encoding or "utf-8")  # refuses codecs that are not for text
        except (LookupError, ValueError):
            yield Problem(Phrase("is not a known encoding", "알 수 없는 인코딩입니다"), ("encoding",))


_FOR_TRAFFIC = ("road", "basis", "scheme", "split")
_FOR_GEOMETRY = ("clip", "near_roads", "crs", "project_crs", "x_is", "unit", "replace")
_FOR_SITE_ONLY = ("around", "radius")
_FOR_SITE = ("kind", "clip", "set", "where", "thin", "crs", "project_crs", "unit", "encoding", "hidden", "replace")


def applies(key: str, kind: str) -> bool:
    """Whether an option means anything for a kind."""
    if key in _FOR_SITE_ONLY or kind == "site":
        return kind == "site" and key in (*_FOR_SITE_ONLY, *_FOR_SITE)
    if key in ("thin", "interval"):
        return kind == "contours"
    if key == "z_is":
        return kind == "barriers"
    if key == "profile":
        return kind in ("roads", "barriers")
    if key in ("speed", "classes"):
        return kind in ("roads", "traffic")
    return key not in (_FOR_GEOMETRY if kind == "traffic" else _FOR_TRAFFIC)


def flag(key: str) -> str:
    return "--as" if key == "kind" else "--" + key.replace("_", "-")


def entries_of(text: str) -> list[str]:
    """An option written as `a, b`."""
    return [entry.strip() for entry in re.split("[,;]", text) if entry.strip()]
