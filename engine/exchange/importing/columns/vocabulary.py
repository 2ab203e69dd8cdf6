"""The words that people use for our fields, beside the fields' own keys and labels.

All are written as `squeezed` leaves them. Where two columns give one field, the earlier word wins.
A shapefile in UTF-8 cuts a Korean header to three letters.
"""

import re

from engine.model.coordinates import COORDINATE, ELEVATION
from engine.model.fields import Field, Flag, Number, Text
from engine.words import squeezed


def _words(**lists: str) -> dict[str, list[str]]:
    return {key: words.split() for key, words in lists.items()}


_DEGREES = Number(unit="°", low=-360, high=360)

GEOMETRY_FIELDS: dict[str, Field] = {
    **dict.fromkeys(("x", "y", "east", "north", "x1", "y1", "x2", "y2"), COORDINATE),
    **dict.fromkeys(("z", "z1", "z2"), ELEVATION),
    **dict.fromkeys(("longitude", "latitude"), _DEGREES),
    **dict.fromkeys(("order", "ring"), Number()),
    "geometry": Text(longest=10**8),
    "crs": Text(longest=5000),
    "id": Text(),
}
EXTRA_FIELDS: dict[str, dict[str, Field]] = {
    "": {"z": ELEVATION, "on_ground": Flag()},
    "roads": {"total_width": Number(unit="m", low=0, high=500)},
    "barriers": {"top": ELEVATION},
    "buildings": {"top": ELEVATION, "type": Text()},
}
TRAFFIC_FIELDS: dict[str, Field] = dict.fromkeys(
    ("road", "direction", "hour", "date", "site", "period", "class", "part"), Text()
)

ALIASES = _words(
    name="명칭 지점명 예측지점명 측정지점명 정온시설명 시설명 주기 label title",
    note="비고 메모 description remark remarks comment comments notes",
    id="번호 지점번호 연번 순번 no number 구분",
    x="x좌표 좌표x xcoord xcoordinate coordx pointx posx positionx tmx",
    y="y좌표 좌표y ycoord ycoordinate coordy pointy posy positiony tmy",
    z="z좌표 좌표z zcoord zcoordinate coordz pointz posz positionz 표고 해발고도 해발 높이해발 절대높이 고도 높이z "
    "elevation elev altitude el",
    east="easting e xeast xe ye yeast x동 y동 x좌표e y좌표e x좌표동 y좌표동 e좌표 동쪽 동향 동거 횡좌표",
    north="northing n ynorth yn xn xnorth y북 x북 x좌표n y좌표n x좌표북 y좌표북 n좌표 북쪽 북향 북거 종좌표",
    longitude="lon lng long 경도 경도e lone longitudee",
    latitude="lat 위도 위도n latn latituden",
    **{f"{a}1": f"start{a} {a}start from{a} 시점{a} 시작{a} 시작점{a} 시점{a}좌표 시작점{a}좌표" for a in "xyz"},
    **{f"{a}2": f"end{a} {a}end to{a} 종점{a} 끝{a} 종료{a} 종료점{a} 종점{a}좌표 종료점{a}좌표" for a in "xyz"},
    order="순서 점번호 vertex vertexindex seq sequence",
    geometry="wkt geom thegeom",
    crs="좌표계 epsg",
    height="높이 h hgt ht",
    ground_z="지반 표고지반 표고지반고 지반표고 지반높이 지면고 지면높이 ground groundelevation groundheight gl",
    top="상단고 상단표고 천단고 천단표고 topz toplevel",
    floor="층수 storey story fl",
    floors="지상층수 층 storeys stories levels buildinglevels grndflr groflo grofloco nmly nfloors numfloors",
    type="종류 kind",
    lanes="차로 차선 차선수 lanecount numberoflanes rdln",
    width="차선폭",
    total_width="도로폭 도로폭원 폭원 roadwidth rvwd",
    one_way="onsd 일방통",
    median="중앙분리대 중분대 중분대폭 medianwidth",
    road_type="도로구분 도로구 rddv",
    pavement="포장재질 포장종류 포장재 노면 surface pvqt",
    chainage="측점 sta station",
    material="재료 종류 형식 type",
    limit="소음기준 환경기준 목표기준 기준치 목표치 소음목표치 목표소음도 환경목표기준 관리기준 규제기준",
    measured="실측 실측치 실측값 실측소음도 측정치 측정값 측정소음도",
    road="도로 도로명 name 이름 명칭 roadname 노선명 호선명 노선 route",
    direction="방향 dir 상하행 방향구분 진행방향 입출구구분 입출구구분코드 입출구",
    part="차로 차로번호 차선 lane tcs하이패스구분코드 tcs하이패스구분 하이패스구분",
    hour="시간대 시간 시각 집계시 집계시간 조사시간 일시 조사일시 집계일시 측정일시 "
    "datetime timestamp time hours hourofday starttime 시작시각 시작시간 시작 start from 시",
    date="일자 날짜 조사일 조사일자 집계일자 년월일",
    site="지점번호 지점 지점명 조사지점 영업소 영업소명 영업소코드 구간 구간명 station siteid",
    period="주야 주야간 주야구분 시간구분",
    **{"class": "차종 차종구분 vehicle vehicleclass vehicletype"},
)
KIND_ALIASES = {
    "receivers": _words(
        name="수음점 수음점명 수음점이름 예측지점 측정지점 지점 정온시설 receiver receivername point pointname 측점",
        z="표고수음점 수음점표고 예측지점표고",
        height="수음점높이 수음고 예측고 수음높이 예측높이 측정높이 지상높이 receiverheight agl",
        building="건물명",
    ),
    "point_sources": _words(name="소음원 소음원명 source", height="소음원높이", power="lw lwa pwl"),
    "roads": _words(name="도로명 도로 도로이름 노선명 노선 road roadname", z="계획고 노면고 도로표고"),
    "barriers": _words(
        name="방음벽 방음벽명 방음벽이름 barrier barriername wall",
        height="방음벽높이 벽높이 barrierheight wallheight",
        z="하단고 하단표고 지반고 groundz groundlevel",
    ),
    "buildings": _words(
        name="건물명 건물명칭 건물 bldnm buldnm buildingname",
        height="건물높이 건축물높이 최고높이 buildingheight bldgheight bldheight bldhgt",
    ),
    "contours": _words(z="등고수치 등고수 수치 등고 높이 height contour cont nume level 지반고"),
    "ground_areas": _words(g="gfactor groundfactor"),
}

PERIOD_WORDS = _words(day="daytime day 주간 낮", evening="evening 저녁", night="nighttime night 야간 밤")
DIRECTION_WORDS = (
    r"상\W?하행|[상하남북동서]행|양방향|유입|유출|(?:north|south|east|west|in|out)[ -]?bound"
    r"|(?<![a-z])[nsew]/?b(?![a-z])|\w+ ?(?<!양)(?:방향|방면)(?!별)|\w+ ?(?:[→⇒▶]|->) ?\w+"
)
_ALL_TOGETHER = _words(
    all="양방향 양방 왕복 상하행 상행하행 상하 합계 소계 계 전체 전차로 양방향합계 both total all bothdirections "
    "bothways twoway 2way combined alllanes"
)["all"]
THIRDS_HZ = (
    *("25", "31.5", "40", "50", "63", "80", "100", "125", "160", "200", "250", "315", "400", "500", "630", "800"),
    *("1000", "1250", "1600", "2000", "2500", "3150", "4000", "5000", "6300", "8000", "10000", "12500", "16000"),
    "20000",
)
PERIOD_HOURS = {"day": tuple(range(6, 22)), "night": (22, 23, *range(6))}
PERIOD_LETTERS = {"d": "day", "e": "evening", "n": "night"}
CLASS_WORDS = _words(  # "all" is the sum of the classes; the short ones are NoiseModelling's and our shapefiles'
    light_truck="lighttrucks lighttruck 소형화물차 소형화물 소형트럭 화물차소형 화물소형 트럭소형 ltr",
    medium_truck="mediumtrucks mediumtruck 중형화물차 중형화물 중형트럭 화물차중형 화물중형 트럭중형",
    large_truck="heavytrucks heavytruck largetrucks largetruck 대형화물차 대형화물 대형트럭 "
    "화물차대형 화물대형 트럭대형",
    trailer="trailers trailer 트레일러 컨테이너",
    truck="trucks truck 화물차 화물 트럭",
    small_bus="minibus 소형버스 중형버스 버스소형 버스중형",
    bus="buses bus coach 대형버스 버스대형 버스",
    van="vans van 승합차 승합",
    taxi="taxis taxi 택시",
    mini="경차",
    special="특수차량 특수차 특수",
    motorcycle="motorcycles motorcycle 이륜자동차 이륜차 오토바이",
    heavy="heavyvehicles heavy 대형차류 중차량 hgv hv",
    light="lightvehicles light 소형차류 소형차 소형 lv",
    large="large 대형차 대형 lrg",
    medium="medium 중형차 중형 med mv",
    car="cars car 승용차 승용",
    all="전차종합계 전차종 total all 합계 전체 총 계 tv",
)
QUANTITY_WORDS = _words(
    share="percentage percent share ratio pct 혼입률 혼입율 구성비 비율",
    speed="평균주행속도 주행속도 평균속도 설계속도 meanspeed averagespeed avgspeed speed velocity 속도 속력 spd",
    flow="시간교통량 교통량 통행량 대수 traffic volume vehicles flow count",
)

YES = {"true", "yes", "y", "t", "1", "o", "예", "네", "유", "있음", "참", "일방", "일방통행", "교량"}
NO = {"false", "no", "n", "f", "0", "x", "아니오", "아니요", "무", "없음", "거짓", "양방", "양방향", "양방통행"}
CHOICE_WORDS = _words(
    asphalt="아스콘 아스팔트콘크리트 아스팔트포장",
    concrete="시멘트 시멘트콘크리트 콘크리트포장 반사형 콘크리트",
    porous_asphalt="배수성 배수성포장 저소음포장 porous",
    expressway="고속국도 고속도로 도시고속도로 자동차전용도로",
    ordinary="일반국도 국도 지방도 특별시도 광역시도 특별시도광역시도 시도 군도 구도 면리간도로 소로",
    aluminium="aluminum 알루미늄 흡음형",
)

LAYER_WORDS = _words(
    receivers="receiver 수음점 예측지점 측정지점 정온시설",
    point_sources="pointsource 점소음원",
    roads="centreline centerline 중심선 road 도로",
    barriers="barrier 방음벽 noisewall",
    tunnels="tunnel 터널",
    buildings="building bldg 건물",
    contours="contour 등고선 spotheight 표고점",
    ground_areas="groundarea groundtype 지면영역",
    traffic="traffic count 교통량",
)
NOT_THE_THING = _words(  # in a layer's name: it holds the thing's edges, or what is written about it
    words="edge 경계 label text anno 문자 주기 치수 지시선 인출선 범례"
)["words"]


def is_sum(label: str) -> bool:
    """Whether the label of a direction or a lane stands for all of them together."""
    word = squeezed(label)
    return word in _ALL_TOGETHER or word.endswith(("합계", "소계", "총계", "전체", "total"))


def says_gone(text: str) -> bool:
    """Whether a layer's name or a remark says that the thing is removed, and not that it is built anew."""
    is_gone = re.search(r"철거|폐지|멸실|삭제|(?i:demoli[st]|remov|deleted)|-DEMO\b", text)
    return bool(is_gone) and not re.search(r"신설|재설치|재시공|교체|(?i:replac|rebuil)", text)
