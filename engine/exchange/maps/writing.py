"""A map's file formats, chosen by suffix."""

import errno
import os
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from engine.arrays import Indices
from engine.errors import Problem, in_file, refuse, require
from engine.exchange.maps.picture_options import PictureOptions
from engine.exchange.maps.tables import write_ascii_grid, write_csv
from engine.exchange.pictures.figures import PICTURE_FORMATS, require_pictures
from engine.exchange.sidecars import remove_sidecars
from engine.files import FilePath, file_error
from engine.language import Phrase
from engine.studies.maps.mapping import MapJob, NoiseMap

SUFFIXES = (".csv", ".asc", ".tif", ".tiff", ".geojson", ".png", ".svg")


def is_picture(path: FilePath) -> bool:
    return Path(path).suffix.lower().removeprefix(".") in PICTURE_FORMATS


def check_output(job: MapJob, path: FilePath) -> None:
    """Refuse now what would otherwise fail after the calculation."""
    with in_file(path):
        _writer(job, Path(path).suffix.lower())
    check_writable(path)


def check_writable(path: FilePath) -> None:
    target = Path(os.path.realpath(path))
    faults = {
        errno.EISDIR: os.path.isdir(target),  # noqa: PTH112 - Path's raises on a name that is too long
        errno.ENOENT: not os.path.isdir(target.parent),  # noqa: PTH112
        errno.EACCES: not all(os.access(part, os.W_OK) for part in (target, target.parent) if os.path.lexists(part)),
    }
    for number, found in faults.items():
        if found:
            raise file_error(path, OSError(number, os.strerror(number)))


def write_map(
    noise_map: NoiseMap,
    period: str,
    path: FilePath,
    looks: PictureOptions | None = None,
    verdicts: Indices | None = None,
) -> list[Problem]:
    """Returns warnings. `looks` and the receivers' `verdicts` are for pictures."""
    suffix, crs = Path(path).suffix.lower(), noise_map.job.crs
    with in_file(path):
        _writer(noise_map.job, suffix, looks, verdicts)(noise_map, period, path)
    remove_sidecars(path)
    if suffix != ".asc" or not crs:
        return []
    if find_spec("pyproj") is None:
        message = Phrase(
            "has no .prj file, which needs the 'site' extra; its system is {crs}",
            ".prj 파일은 'site' 추가 기능이 필요해 만들지 않았습니다. 좌표계는 {crs}입니다",
            crs=crs[:60],
        )
        return [Problem(message, file=str(path))]
    from engine.exchange.maps.gis import write_prj

    write_prj(crs, path)
    return []


def _writer(
    job: MapJob, suffix: str, looks: PictureOptions | None = None, verdicts: Indices | None = None
) -> Callable[[NoiseMap, str, FilePath], None]:
    if suffix not in SUFFIXES:
        raise refuse(
            Phrase("a map's name ends in {list}", "지도 파일의 확장자는 {list}입니다", list=", ".join(SUFFIXES))
        )
    if suffix == ".csv":
        return write_csv
    if suffix in (".png", ".svg"):
        require_pictures()
        from engine.exchange.maps.picture import write_picture

        return partial(write_picture, options=looks or PictureOptions(), verdicts=verdicts)
    from engine.exchange.maps.gis import write_bands, write_geotiff
    from engine.exchange.reference_systems import crs_named

    if job.crs and find_spec("pyproj"):
        crs_named(job.crs)
    if suffix == ".asc":
        return write_ascii_grid
    if suffix != ".geojson":
        require("site", "rasterio", "pyproj")
        return write_geotiff
    require("site", "contourpy", "pyproj")
    if job.grid.cut or min(job.grid.shape) < 2:
        message = Phrase(
            "contour bands need a horizontal map of at least 2 x 2 points",
            "등음선 구역은 2 x 2점 이상의 평면 지도에서만 만듭니다",
        )
        raise refuse(message)
    return write_bands
