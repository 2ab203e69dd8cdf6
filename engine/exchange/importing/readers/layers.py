"""Which reader a file goes to, and which of its layers hold the wanted kind."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from engine.errors import InputError, refuse
from engine.exchange.importing.columns import national, vocabulary
from engine.exchange.importing.features import AvailableLayer, Job
from engine.exchange.importing.options import entries_of
from engine.exchange.importing.readers.cad import drawing_offers
from engine.exchange.importing.readers.centre_lines import is_beside_road, is_centre
from engine.exchange.importing.readers.elevation_grids import grid_offers
from engine.exchange.importing.readers.geojson import geojson_offers
from engine.exchange.importing.readers.gis import geopackage_offers, shapefile_offers
from engine.exchange.importing.readers.landxml import alignment_offers
from engine.exchange.importing.readers.local_files import LocalFile, local_files
from engine.exchange.importing.readers.openstreetmap import osm_offers
from engine.exchange.importing.readers.tables import text_offers, workbook_offers
from engine.exchange.importing.traffic.count_layouts import direction_in
from engine.language import Phrase
from engine.model.project import Project
from engine.words import few, squeezed

Reader = Callable[[LocalFile, Job], list[AvailableLayer]]

_MAPS: Mapping[str, Reader] = {
    ".dxf": drawing_offers,
    ".shp": shapefile_offers,
    ".gpkg": geopackage_offers,
    ".geojson": geojson_offers,
}
_GRIDS: Mapping[str, Reader] = dict.fromkeys((".tif", ".tiff", ".asc"), grid_offers)
_ROUTES: Mapping[str, Reader] = {".xml": alignment_offers, ".landxml": alignment_offers, ".osm": osm_offers}
_TABLES: Mapping[str, Reader] = {
    ".csv": text_offers,
    ".tsv": text_offers,
    ".xlsx": workbook_offers,
    ".xlsm": workbook_offers,
}
READERS = {
    **_MAPS,
    **_GRIDS,
    **_ROUTES,
    **_TABLES,
    ".json": geojson_offers,
    ".txt": text_offers,
    ".tab": text_offers,
    ".xyz": text_offers,
    "": text_offers,
}

_SAVE_AS = {
    ".dwg": "DXF",
    ".ngi": "DXF, SHP",
    ".xls": "XLSX, CSV",
    ".ods": "XLSX, CSV",
    ".cell": "XLSX, CSV",
    ".img": "GeoTIFF",
    ".pbf": "OSM, GeoPackage",
}


def chosen_layers(files: list[LocalFile], job: Job) -> list[AvailableLayer]:
    offers = [offer for file in _readable(files, job) for offer in READERS[file.suffix](file, job)]
    job.findings.layers = list(dict.fromkeys(offer.name for offer in offers))
    if not offers:
        raise refuse(Phrase("is empty", "내용이 없습니다"))
    chosen = _named(offers, job.options.layer) if job.options.layer else _recognised(_shown(offers, job), job.kind)
    names = {offer.name for offer in chosen}
    others = (name for name in job.findings.layers if name not in names)
    job.findings.skip(Phrase("other layers (see --layer)", "다른 레이어 (--layer 참고)"), *others)
    if not job.options.layer:
        _doubt_choice(offers, chosen, job)
    return chosen


def _doubt_choice(offers: list[AvailableLayer], chosen: list[AvailableLayer], job: Job) -> None:
    """Of layers that were read though named for what is gone, and of those left though named for the kind."""
    if gone := [offer.name for offer in chosen if vocabulary.says_gone(offer.name)]:
        message = Phrase(
            "these were read, though by their names they hold what is to be removed; see --layer",
            "이름으로 보아 철거 대상이지만 읽었습니다. --layer 참고",
        )
        job.findings.warn(message, *gone)
    left = [offer.name for offer in offers if offer.fits and not offer.hidden and offer not in chosen]
    left = [name for name in left if is_named_for(name, job.kind) and not vocabulary.says_gone(name)]
    if left := [name for name in left if job.kind != "roads" or is_centre(name)]:
        message = Phrase(
            "these were not read, though they are named for {kind} too; see --layer",
            "이름으로 보아 {kind}일 수 있지만 읽지 않았습니다. --layer 참고",
            kind=job.kind,
        )
        job.findings.warn(message, *left)


def _shown(offers: list[AvailableLayer], job: Job) -> list[AvailableLayer]:
    """Of the layers that are named for the kind, one that shows is preferred to one that is hidden."""
    named = [
        one for one in offers if one.fits and (national.holds(one.name, job.kind) or is_named_for(one.name, job.kind))
    ]
    hidden = [one for one in named if one.hidden]
    if job.options.hidden or len(hidden) in (0, len(named)):
        return offers
    message = Phrase(
        "hidden layers (frozen, switched off or invisible) were left out; see --hidden",
        "숨겨진(동결, 꺼짐, 보이지 않음) 레이어는 뺐습니다. --hidden 참고",
    )
    job.findings.warn(message, *(one.name for one in hidden))
    return [one for one in offers if one not in hidden]


def map_offers(files: list[LocalFile], job: Job) -> list[tuple[LocalFile, AvailableLayer]]:
    """Every layer of the maps and drawings among the files."""
    maps = [file for file in _readable(files, job) if file.suffix in _MAPS]
    return [(file, offer) for file in maps for offer in _MAPS[file.suffix](file, job)]


def likely_kind(path: Path, project: Project) -> str:
    """The kind that the dialog offers first: by the file's name, or for a map the first that the project lacks."""
    if not project.roads and _is_full_sheet(path):
        return "site"
    named = (
        kind for kind in vocabulary.LAYER_WORDS if national.holds(path.stem, kind) or is_named_for(path.stem, kind)
    )
    suffix = path.suffix.lower()
    if suffix in _ROUTES:
        return "barriers" if is_named_for(path.stem, "barriers") else "roads"
    lacking = next((kind for kind in ("roads", "contours") if not project.objects(kind)), "buildings")
    return "contours" if suffix in _GRIDS else next(named, "receivers" if suffix in _TABLES else lacking)


def _is_full_sheet(path: Path) -> bool:
    """Whether the files in it, or beside it, are named for layers that only a whole site makes use of."""
    names: list[str] = []
    if path.suffix.lower() == ".shp" and national.code_of(path.stem):
        names = [other.stem for other in path.parent.glob("*.[sS][hH][pP]")]
    elif path.suffix.lower() == ".zip":
        with suppress(InputError), local_files(path) as files:
            names = [file.name.stem for file in files]
    themes = ("footways", "road_edges", *national.STRUCTURE_THEMES)
    return any(national.holds(name, theme) for name in names for theme in themes)


def _readable(files: list[LocalFile], job: Job) -> list[LocalFile]:
    """Of many, the maps; or else the tables. Notes and pictures that travel with them are passed over."""
    if len(files) == 1 and files[0].suffix in READERS:
        return files
    maps = {} if job.kind == "traffic" else {**_MAPS, **_GRIDS} if job.kind == "contours" else _MAPS
    routes = [file for file in files if job.kind in ("roads", "barriers") and _is_route(file)]
    for readers in (maps, _TABLES):
        if found := routes + [file for file in files if file.suffix in readers]:
            inner = (str(file.name) for file in files if file.suffix == ".zip")
            job.findings.skip(Phrase("archives within it; unpack them first", "안에 든 압축 파일. 먼저 푸세요"), *inner)
            return found
    if len(files) == 1 and files[0].suffix in _SAVE_AS:
        raise refuse(
            Phrase(
                "cannot be read; save it as {forms}",
                "읽을 수 없는 형식입니다. {forms}(으)로 저장하세요",
                forms=_SAVE_AS[files[0].suffix],
            )
        )
    message = Phrase(
        "holds nothing that can be read; the formats are: {suffixes}",
        "읽을 수 있는 형식이 아닙니다. 가능한 형식: {suffixes}",
        suffixes=" ".join(filter(None, [*READERS, ".zip"])),
    )
    raise refuse(message)


def _is_route(file: LocalFile) -> bool:
    """Most .xml files that travel with maps are only notes on them."""
    if file.suffix != ".xml":
        return file.suffix in _ROUTES
    with file.opened() as content:
        return b"LandXML" in content.read(4096).replace(b"\0", b"")


def _named(offers: list[AvailableLayer], text: str) -> list[AvailableLayer]:
    names = {offer.name.lower() for offer in offers}
    wanted: set[str] = set()
    for pattern in [text] if text.lower() in names else entries_of(text) or [text]:
        matches = names & {pattern.lower()} or {name for name in names if fnmatchcase(name, pattern.lower())}
        if not matches:
            listing = few((offer.name for offer in offers), 40)
            raise refuse(
                Phrase(
                    "is not in the file, which has: {names}", "파일에 없습니다. 있는 레이어: {names}", names=listing
                ),
                f"--layer {pattern}",
            )
        wanted |= matches
    return [offer for offer in offers if offer.name.lower() in wanted]


def _recognised(offers: list[AvailableLayer], kind: str) -> list[AvailableLayer]:
    """The layers that hold the kind: by national code, else by name, else the only one that can be meant."""
    fitting = [offer for offer in offers if offer.fits]
    fitting = [offer for offer in fitting if not vocabulary.says_gone(offer.name)] or fitting
    if kind == "roads":
        fitting = _without_edges(fitting)
    if declared := [offer for offer in fitting if offer.declared]:
        return declared
    if coded := [offer for offer in fitting if national.holds(offer.name, kind)]:
        return coded
    if len(offers) == 1 and not national.code_of(offers[0].name):
        return offers
    if kind == "roads":  # beside a layer of centre lines, one that is merely called ROAD holds the edges
        fitting = [offer for offer in fitting if is_centre(offer.name) and is_named_for(offer.name, kind)] or fitting
    exact = [offer for offer in fitting if is_named_for(offer.name, kind, exactly=True)]
    alike = [offer for offer in fitting if is_named_for(offer.name, kind)]
    plain = [
        offer
        for offer in fitting
        if not national.code_of(offer.name)
        and not any(is_named_for(offer.name, other) for other in vocabulary.LAYER_WORDS)
    ]
    if kind == "traffic" and len({direction_in(offer.name) for offer in fitting} - {""}) == len(fitting) > 1:
        return fitting
    if exact or len(alike) == 1 or (alike and kind in ("contours", "buildings")):
        return exact or alike
    if len(plain) == 1 == len(fitting):
        return plain
    message = Phrase(
        "is needed, to say which layers or sheets hold the {kind}: {names}",
        "{kind}이(가) 있는 레이어나 시트를 지정하세요: {names}",
        kind=kind,
        names=few((offer.name for offer in alike or fitting or offers), 40),
    )
    raise refuse(message, "--layer")


def _without_edges(offers: list[AvailableLayer]) -> list[AvailableLayer]:
    """A lone layer of kerbs or lane marks is no centre line, unless the user says so."""
    kept = [offer for offer in offers if national.holds(offer.name, "roads") or not is_beside_road(offer.name)]
    if offers and not kept:
        message = Phrase(
            "is needed: by their names these are a road's edges or markings, and not its centre line: {names}",
            "레이어를 지정하세요. 이름으로 보아 중심선이 아니라 도로의 가장자리나 노면 표시입니다: {names}",
            names=few((offer.name for offer in offers), 40),
        )
        raise refuse(message, "--layer")
    return kept


def is_named_for(layer: str, kind: str, exactly: bool = False) -> bool:
    name, words = squeezed(layer), vocabulary.LAYER_WORDS[kind]
    if exactly:  # or ends so, as our shapefiles do
        ours = layer.lower().endswith((f"_{kind}", *["_spot_heights"] * (kind == "contours")))
        return ours or name.removesuffix("s") in words
    return any(word in name for word in words) and not any(word in name for word in vocabulary.NOT_THE_THING)
