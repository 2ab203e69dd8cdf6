"""The layers of one or several map sheets, sorted by what they show and placed in the project's coordinates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from engine.errors import InputError, in_file, refuse
from engine.exchange.importing import limits
from engine.exchange.importing.columns import national
from engine.exchange.importing.columns.columns import cell_words, read_columns
from engine.exchange.importing.columns.numbers import read_number
from engine.exchange.importing.coordinates import place
from engine.exchange.importing.features import Bounds, Feature, Job, Layer, all_points
from engine.exchange.importing.findings import Findings
from engine.exchange.importing.levels import mend_lost_levels
from engine.exchange.importing.readers.layers import map_offers
from engine.exchange.importing.readers.local_files import local_files
from engine.exchange.importing.shapes import keep_usable, tidy
from engine.exchange.importing.site.themes import OBJECT_THEMES, themes_of, with_full_code
from engine.files import FilePath
from engine.language import Phrase
from engine.words import few, squeezed

_SEAM_M = 50.0  # half the widest gap between two sheets that adjoin, where little is drawn at their edges
_COLUMNS = {  # that no field of ours reads; a sheet's spelling, and then the seamless map's
    "name": ("명칭", "name"),
    "street": ("도로명", "rdnm"),
    "label": ("주기", "anno"),
    "class": ("종류", "구분", "kind", "divi", "scls"),
    "divided": ("분리대유무", "분리대", "dvyn"),
    "motor_only": ("자동차전용", "자동차"),
    "length": ("연장", "leng"),
    "width": ("폭", "widt"),
    "height": ("높이", "heig"),
}


@dataclass
class Sheets:
    """The layers that were read, by theme and then by file. Files are kept apart to find what a border doubles."""

    files: dict[str, dict[str, list[Layer]]] = field(default_factory=lambda: defaultdict(dict))

    def layers(self, *themes: str) -> list[Layer]:
        return [layer for theme in themes for layers in self._in_order(theme) for layer in layers]

    def features(self, *themes: str) -> list[Feature]:
        return [feature for layer in self.layers(*themes) for feature in layer.features]

    def coverage(self) -> Any:
        """What the sheets cover, as far as they were read: the hull round each one's roads, buildings and contours."""
        by_sheet: dict[str, list[Feature]] = defaultdict(list)
        for theme in OBJECT_THEMES:
            for file, layers in self.files[theme].items():
                by_sheet[_sheet_of(file)] += [feature for layer in layers for feature in layer.features]
        points = (all_points(features)[:, :2] for features in by_sheet.values())
        hulls = [shapely.multipoints(own).convex_hull for own in points]
        grown = shapely.buffer(hulls, _SEAM_M)
        return shapely.union_all([*shapely.buffer(hulls, 1.0), shapely.union_all(grown).buffer(-_SEAM_M)])

    def by_file(self, theme: str) -> list[list[Feature]]:
        return [[feature for layer in layers for feature in layer.features] for layers in self._in_order(theme)]

    def _in_order(self, theme: str) -> list[list[Layer]]:
        """Each file's layers. Drawings come last, so that of two copies of a shape the one with columns is kept."""
        files = self.files[theme]
        return [files[name] for name in sorted(files, key=lambda name: name.lower().endswith(".dxf"))]


def read_sheets(paths: Sequence[FilePath], themes: Sequence[str], window: Bounds | None, job: Job) -> Sheets:
    """Reads the layers of these themes, at least within the window. The readers' warnings go to the job."""
    clip = ",".join(f"{edge:.2f}" for edge in window) if window else ""
    options = replace(job.options, kind="contours", clip=clip, near_roads=None, column="", set="", where="")
    reader = Job(job.project, options, Findings(), job.progress)
    sheets, shapes, points = Sheets(), 0, 0
    for number, path in enumerate(paths):
        reader.options = options  # a drawing's blocks are sorted once, and as for contours: its spot heights are blocks
        with in_file(path), local_files(path) as files:
            offers = map_offers(files, reader)
            job.findings.layers += [offer.name for _, offer in offers if offer.name not in job.findings.layers]
            shown = themes_of(offer.name for _, offer in offers)
            known = [(file, offer, shown[offer.name]) for file, offer in offers if offer.name in shown]
            if not known and not (len(paths) > 1 and any(national.code_of(offer.name) for _, offer in offers)):
                raise refuse(_no_sheet(offer.name for _, offer in offers))
            for file, offer, theme in (one for one in known if one[2] in themes):
                kind, where = theme if theme in OBJECT_THEMES else "ground_areas", job.options.where
                reader.options = replace(options, kind=kind, where=where if theme == "roads" else "")
                layer = with_full_code(offer.read())
                shapes, points = shapes + len(layer.features), points + sum(len(f.points) for f in layer.features)
                limits.SHAPES.check(shapes)
                limits.POINTS.check(points)
                sheets.files[theme].setdefault(f"{number}/{file.name}", []).append(_prepared(layer, theme, reader))
    job.project = reader.project
    _pass_on(reader.findings, job.findings)
    return sheets


def words(feature: Feature, column: str) -> list[str]:
    """What a shape has under each spelling of a column, where that says anything."""
    cells = (feature.cells[header] for header in _headers(tuple(feature.cells), column))
    texts = (national.in_words(cell_words(cell)) for cell in cells if cell)
    return [text for text in texts if text not in ("", "-", "nan", "없음", *national.SAYS_NOTHING)]


def word(feature: Feature, column: str) -> str:
    return next(iter(words(feature, column)), "")


def metres(feature: Feature, column: str) -> float:
    """0 where the sheet gives none."""
    try:
        return max(0.0, read_number(word(feature, column), unit="m"))
    except InputError:
        return 0.0


def lines_of(geometries: Any) -> list[Any]:
    """The single lines among the results of Shapely's set operations."""
    parts = shapely.get_parts(shapely.get_parts(geometries))
    return [part for part in parts if isinstance(part, shapely.LineString) and part.length > 0]


def _sheet_of(file: str) -> str:
    """A drawing is a whole sheet. Shapefiles are its layers, in a folder or an archive of their own."""
    return file.rpartition("/")[0] if file.lower().endswith(".shp") else file


@lru_cache(maxsize=256)
def _headers(headers: tuple[str, ...], column: str) -> list[str]:
    return [header for name in _COLUMNS[column] for header in headers if squeezed(header) == name]


def _prepared(layer: Layer, theme: str, reader: Job) -> Layer:
    site = np.empty((0, 2))
    if theme not in OBJECT_THEMES:
        layer.features = [f for f in layer.features if len(f.points) > 1 and np.isfinite(f.points[:, :2]).all()]
        place(layer, reader, site)
    elif layer.features:
        read_columns(layer, reader)
        keep_usable(layer, reader)
        place(layer, reader, site)
        tidy(layer, reader)
        mend_lost_levels(layer, reader)
    return layer


def _pass_on(heard: Findings, findings: Findings) -> None:
    for message, places in heard.doubts.items():
        findings.warn(message, *(place for place in places if place not in findings.doubts.get(message, ())))
    findings.changed += heard.changed
    findings.assumed += [phrase for phrase in heard.assumed if "--crs" in phrase.en]


def _no_sheet(layers: Iterable[str]) -> Phrase:
    return Phrase(
        "has no layer of a national map sheet, such as N3L_A0020000 or A0023210; import its layers one kind at a "
        "time, as with --as roads. It has: {names}",
        "N3L_A0020000, A0023210 같은 수치지형도 레이어가 없습니다. --as roads처럼 종류별로 가져오세요. "
        "있는 레이어: {names}",
        names=few(layers, 20) or "-",
    )
