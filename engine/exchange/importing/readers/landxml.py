"""LandXML alignments. Each is a layer, and is cut at its station equations so that every part has its true chainage."""

from functools import partial
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, refuse
from engine.exchange.importing import limits
from engine.exchange.importing.features import AvailableLayer, Feature, Job, Layer, numbered, reading
from engine.exchange.importing.korean_grids import in_korean_grid
from engine.exchange.importing.lengths import METRES_IN, metres_in
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.readers.alignments import GradePoint, long_section
from engine.exchange.importing.readers.landxml_plans import Source, numbers, plan_of_alignment
from engine.exchange.importing.readers.local_files import LocalFile
from engine.exchange.importing.readers.xml_files import xml_tree
from engine.exchange.importing.shapes import NOT_GIVEN_M
from engine.exchange.importing.traffic.streets import part_name
from engine.language import Phrase
from engine.words import few

_UNREAD = ("Surfaces", "CrossSects", "PipeNetworks", "Parcels", "Survey", "PlanFeatures")
_GONE = ("abandoned", "destroyed")  # of the attribute `state`
_SAME_STATION_M = 0.05
_COVERS_M = 1.0

Stretch = tuple[float, float]  # the internal station at which a run of chainage begins, and its chainage there


def alignment_offers(file: LocalFile, job: Job) -> list[AvailableLayer]:
    with reading("LandXML"):
        root = xml_tree(file.content(limits.DRAWING_MB), job.options.encoding, _UNREAD)
    alignments = root.findall("Alignments/Alignment") if root.tag == "LandXML" else []
    if not alignments:
        raise refuse(Phrase("holds no LandXML alignment", "LandXML 선형(Alignment)이 없습니다"))
    if job.kind not in ("roads", "barriers"):
        message = Phrase("an alignment comes in --as roads or barriers", "선형은 --as roads나 barriers로 가져옵니다")
        raise refuse(message)
    others = (tag for tag in _UNREAD if root.find(f".//{tag}") is not None)
    job.findings.skip(Phrase("parts that are not alignments", "선형이 아닌 부분"), *others)
    source = Source(job, *_units(root, job), {one.get("name", ""): one.text or "" for one in root.iter("CgPoint")})
    offers, crs = [], _crs(root, job)
    for number, alignment in enumerate(alignments, 1):
        alignment.set("name", name := alignment.get("name", "").strip() or numbered(file.name.stem, number))
        is_meant = job.kind == "roads" and alignment.get("state") not in _GONE
        offers.append(AvailableLayer(name, partial(_layer, alignment, source, crs), declared=is_meant))
    if sum(offer.declared for offer in offers) > 1 and not job.options.layer:
        message = Phrase(
            "it has several alignments, each read as a road; leave out alternatives and edges with --layer",
            "선형이 여럿이며 각각 도로로 읽었습니다. 비교 노선이나 가장자리 선은 --layer로 빼세요",
        )
        job.findings.warn(message)
    return offers


def _units(root: Element, job: Job) -> tuple[float, float]:
    """The metres in its unit of length, and in that of its levels."""
    if job.options.unit:
        return METRES_IN[job.options.unit], METRES_IN[job.options.unit]
    stated = next((one.attrib for one in root.findall("Units/*") if "linearUnit" in one.attrib), {})
    if not stated:
        job.findings.warn(
            Phrase("it names no unit, and was read in m; see --unit", "단위가 없어 m로 읽었습니다. --unit 참고")
        )
    plan = stated.get("linearUnit", "meter")
    words = plan, stated.get("elevationUnit", plan)
    across, upward = map(metres_in, words)
    if across is None or upward is None:
        unit = words[across is not None][:40]
        raise refuse(Phrase("is needed: {unit} is not known", "알 수 없는 단위입니다: {unit}", unit=unit), "--unit")
    if set(words) != {"meter"}:
        message = Phrase("lengths in {plan}, levels in {z}", "길이 단위 {plan}, 표고 단위 {z}", plan=plan, z=words[1])
        job.findings.read.append(message)
    return across, upward


def _crs(root: Element, job: Job) -> str:
    stated = next((one.attrib for one in root.findall("CoordinateSystem")), {})
    code, text = stated.get("epsgCode", "").upper().removeprefix("EPSG:").strip(), stated.get("ogcWktCode", "").strip()
    if code.isdigit() and int(code):
        return f"EPSG:{code}"
    if text.startswith(("PROJ", "COMP")):
        return text
    names = few(filter(None, map(stated.get, ("horizontalCoordinateSystemName", "name", "desc"))))
    if names and not job.options.crs:
        message = Phrase(
            "its CRS has a name but no code ({names}), and was taken for the project's; give --crs",
            "좌표계가 코드 없이 이름만 있어({names}) 프로젝트와 같다고 보았습니다. --crs를 지정하세요",
            names=names,
        )
        job.findings.warn(message)
    return ""


def _layer(alignment: Element, source: Source, crs: str) -> Layer:
    name, job = alignment.get("name", ""), source.job
    along, points = plan_of_alignment(alignment, source)
    try:
        stations = along + source.length(alignment, "staStart", 0)
        _doubt_length(alignment, float(along[-1]), source)
        stretches = _stretches(alignment, stations, source)
        profile = _profile(alignment, stretches, stations, source)
    except InputError as error:
        raise refuse(error.problems[0].message, name) from None
    if profile is None and np.abs(points[:, 2]).max() <= NOT_GIVEN_M:
        message = Phrase(
            "{name} has no design profile, and lies on the ground", "{name}: 계획 종단이 없어 지면에 놓음", name=name
        )
        job.findings.assumed.append(message)
    known, z = profile or (stations, points[:, 2])
    features = []
    for number, ((start, chainage), (end, _)) in enumerate(pairwise([*stretches, (stations[-1], 0)]), 1):
        at = np.union1d(stations, known)
        at = at[(at > start + _SAME_STATION_M) & (at < end - _SAME_STATION_M)]
        at = np.array([start, *at[np.diff(at, prepend=start) > _SAME_STATION_M], end])
        line = [np.interp(at, stations, points[:, 0]), np.interp(at, stations, points[:, 1]), np.interp(at, known, z)]
        cells: dict[str, object] = {"name": part_name(name, number) if len(stretches) > 1 else name}
        cells |= {"chainage": round(chainage, 3)} if job.kind == "roads" else {}
        features.append(Feature(numbered(name, number), cells, "line", np.column_stack(line).round(3)))
        features[-1].on_ground = False if profile else None
    _doubt_order(points, job)
    if job.options.x_is == "north":  # which is how it was read, and the import will swap the axes once more
        for feature in features:
            feature.points = feature.points[:, [1, 0, 2]]
    return Layer(name, list(features[0].cells), features, crs, axes_known=True, plan_in_metres=True, z_in_metres=True)


def _doubt_length(alignment: Element, drawn: float, source: Source) -> None:
    stated = source.length(alignment, "length", 0)
    if stated and abs(stated - drawn) > _COVERS_M + 0.01 * stated:
        message = Phrase(
            "its length is given as {stated:,.0f} m, but its lines and curves make {drawn:,.0f} m",
            "연장은 {stated:,.0f} m로 적혀 있지만 직선과 곡선의 합은 {drawn:,.0f} m입니다",
            stated=stated,
            drawn=drawn,
        )
        source.job.findings.warn(message, alignment.get("name", ""))


def _doubt_order(points: Floats, job: Job) -> None:
    if not job.options.x_is and in_korean_grid(points[:, 1::-1]) and not in_korean_grid(points):
        message = Phrase(
            "LandXML has the northing first, but only with the easting first is this in Korea; see --x-is east",
            "LandXML은 북쪽 좌표가 먼저이지만 이 파일은 동쪽이 먼저여야 국내에 놓입니다. --x-is east 참고",
        )
        job.findings.warn(message)


def _stretches(alignment: Element, stations: Floats, source: Source) -> list[Stretch]:
    """An internal station is the first one plus the distance along, as if there were no equations."""
    stretches = [(float(stations[0]), float(stations[0]))]
    equations = alignment.findall("StaEquation")
    if all(one.get("staInternal") for one in equations):
        equations.sort(key=lambda one: source.length(one, "staInternal"))
    for equation in equations:
        start, chainage = stretches[-1]
        if equation.get("staInternal"):
            at = source.length(equation, "staInternal")
        else:
            at = start + source.length(equation, "staBack") - chainage
        ahead = source.length(equation, "staAhead")
        if equation.get("staIncrement") == "decreasing":
            message = Phrase(
                "its stations count down after an equation, but a road's chainage counts up from there",
                "파정 뒤로 측점이 줄어들지만, 도로의 측점은 그 지점부터 늘어납니다",
            )
            source.job.findings.warn(message, alignment.get("name", ""))
        if at < start + _COVERS_M:
            stretches[-1] = start, ahead + start - at
        elif at < stations[-1] - _COVERS_M:
            stretches.append((at, ahead))
    if len(stretches) > 1:
        message = Phrase("an alignment is cut at each station equation", "선형을 파정(측점 불연속)마다 나눔")
        source.job.findings.assumed.append(message)
    return stretches


def _profile(
    alignment: Element, stretches: list[Stretch], stations: Floats, source: Source
) -> tuple[Floats, Floats] | None:
    chosen = _chosen_profile(alignment, source.job)
    if chosen is None:
        return None
    elements = [one for one in chosen if one.tag != "Feature"]
    given = np.array([numbers(one.text, one.tag, 2)[:2] for one in elements]).reshape(-1, 2)
    at, z = given[:, 0] * source.metres, given[:, 1] * source.z_metres
    at = _internal(at, stretches, float(stations[-1]))
    apart = np.diff(at, prepend=-np.inf) > 0
    if apart.sum() < 2 or (np.diff(at) < 0).any() or (np.abs(np.diff(z))[~apart[1:]] > NOT_GIVEN_M).any():
        raise refuse(
            Phrase("its profile needs two or more points, in order", "종단에는 순서대로 놓인 점이 둘 이상 필요합니다")
        )
    at, z, elements = at[apart], z[apart], [one for one, keep in zip(elements, apart, strict=True) if keep]
    changes = [0.0, *np.abs(np.diff(np.diff(z) / np.diff(at))).tolist(), 0.0]
    grade_points = [
        GradePoint(station, level, *_reach(element, change, source))
        for station, level, element, change in zip(at.tolist(), z.tolist(), elements, changes, strict=True)
    ]
    if (bare := max(at[0] - stations[0], 0) + max(stations[-1] - at[-1], 0)) >= stations[-1] - stations[0]:
        raise refuse(Phrase("its profile lies beyond its stations", "종단이 선형의 측점 범위 밖에 있습니다"))
    if bare > _COVERS_M:
        message = Phrase(
            "the profile does not cover the whole alignment, which was kept level beyond it",
            "종단이 선형 전체를 덮지 않아 그 밖은 수평으로 보았습니다",
        )
        source.job.findings.warn(message, f"{alignment.get('name')} ({bare:,.0f} m)")
    return long_section(grade_points)


def _chosen_profile(alignment: Element, job: Job) -> Element | None:
    """A ProfAlign is a design; a ProfSurf, which is not read, is the ground."""
    profiles = alignment.findall("Profile/ProfAlign")
    wanted = {job.options.profile.lower(), *entries_of(job.options.profile.lower())} - {""}
    if wanted:
        fitting = [one for one in profiles if one.get("name", "").lower() in wanted]
    else:
        fitting = [one for one in profiles if one.get("state") not in ("existing", *_GONE)] or profiles
    if profiles and len(fitting) != 1:
        message = Phrase(
            "choose one of its profiles with --profile: {names}",
            "--profile로 종단 하나를 고르세요: {names}",
            names=few((one.get("name", "") for one in profiles), 20),
        )
        raise refuse(message)
    if fitting:
        job.findings.read.append(Phrase("profile {name}", "종단 {name}", name=few([fitting[0].get("name", "")])))
    return fitting[0] if fitting else None


def _internal(at: Floats, stretches: list[Stretch], end: float) -> Floats:
    """A profile has internal stations, unless it plainly ends at the alignment's last chainage instead."""
    last_chainage = stretches[-1][1] + end - stretches[-1][0]
    if not len(at) or abs(at[-1] - end) <= _COVERS_M or abs(at[-1] - last_chainage) > _COVERS_M:
        return at
    internal, ends, stretch = list[float](), [*(start for start, _ in stretches[1:]), np.inf], 0
    for chainage in at.tolist():
        while True:
            station = stretches[stretch][0] + chainage - stretches[stretch][1]
            if stretch + 1 == len(ends) or max(internal, default=-np.inf) <= station <= ends[stretch]:
                break
            stretch += 1
        internal.append(station)
    return np.array(internal)


def _reach(element: Element, change_of_grade: float, source: Source) -> tuple[float, float]:
    """A vertical curve's length before and after its point. At road grades a circle is as good as a parabola."""
    if element.tag == "UnsymParaCurve":
        return source.length(element, "lengthIn"), source.length(element, "lengthOut")
    if element.tag == "CircCurve" and not element.get("length"):
        half = abs(source.length(element, "radius")) * change_of_grade / 2
    else:
        half = 0.0 if element.tag == "PVI" else abs(source.length(element, "length")) / 2
    return half, half
