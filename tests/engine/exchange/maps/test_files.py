"""Each format is read back by the library that users' programs read it with."""

import json
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal

from engine.errors import InputError
from engine.exchange.maps.picture_options import PictureOptions
from engine.exchange.maps.tables import _csv_lines
from engine.exchange.maps.writing import check_output, write_map
from engine.studies.maps.grid import grid_for
from engine.studies.maps.mapping import MapJob, calculate_map, on_cores
from engine.studies.maps.options import MapOptions
from tests.views.sites import street

PROJECT = street(200_000, 500_000, crs="EPSG:5186", name="판교 <b>$x$")


def mapped(**options):
    return calculate_map(MapJob(PROJECT, grid_for(PROJECT, MapOptions(**options)), ("day",)), on_cores(1))


@pytest.fixture(scope="module")
def noise_map():
    return mapped(spacing=4)


def test_numbers_are_written_as_python_would():
    random = np.random.default_rng(0)
    edges = [0, -0.0004, 0.9996, -0.5, 9999.9996, 10_000, 100_000_001.5, -1e8, np.nan]
    values = np.concatenate([edges, random.normal(size=3000) * 10.0 ** random.integers(-3, 9, 3000)])
    texts = ["" if np.isnan(value) else f"{value:z.3f}" for value in values]
    lines = _csv_lines(np.column_stack([values] * 4)).decode().splitlines()
    assert lines == [",".join([text] * 4) for text in texts]
    assert _csv_lines(np.empty((0, 4))) == b""


@pytest.mark.parametrize("name", ["map.asc", "지도.tif"])
def test_a_raster_has_each_level_at_its_place_with_the_crs(noise_map, tmp_path, name):
    assert write_map(noise_map, "day", tmp_path / name) == []
    places = noise_map.grid.places((slice(None), slice(None)))
    with rasterio.open(tmp_path / name) as raster:
        assert raster.crs.to_epsg() == 5186
        assert raster.xy(raster.height - 1, 0) == (200_000, 499_920)
        read = raster.read(1, masked=True).filled(np.nan)[rasterio.transform.rowcol(raster.transform, *places.T)]
    assert_allclose(read, noise_map.levels("day").ravel(), atol=0.00051)
    assert np.isnan(read).any()


def test_each_point_lies_in_the_band_of_its_level(noise_map, tmp_path):
    path = tmp_path / "bands.geojson"
    write_map(noise_map, "day", path)
    assert pyogrio.read_info(path)["crs"] == "EPSG:5186"
    places, levels = noise_map.grid.places((slice(None), slice(None))), noise_map.levels("day").ravel()
    features = json.loads(path.read_text())["features"]
    assert len(features) > 3
    for feature in features:
        band, low, high = (
            shapely.geometry.shape(feature["geometry"]),
            feature["properties"]["from"],
            feature["properties"]["to"],
        )
        assert band.is_valid
        assert_array_equal(shapely.intersects_xy(band, *places.T), (levels > (low or 0)) & (levels <= (high or 200)))


def test_pictures_hold_the_colours_of_the_levels(noise_map, tmp_path):
    write_map(noise_map, "day", tmp_path / "map.png")
    dots = (imread(tmp_path / "map.png")[..., :3] * 255).round()
    commonest = np.bincount(noise_map.classes.of(noise_map.levels("day")).ravel() + 1).argmax() - 1
    assert (dots == list(bytes.fromhex(noise_map.classes.colours[commonest][1:]))).all(axis=-1).mean() > 0.1
    write_map(mapped(section=((200_100, 500_020), (200_100, 499_920)), spacing=4), "day", tmp_path / "map.svg")
    assert ElementTree.parse(tmp_path / "map.svg").find(".//{*}image") is None
    write_map(noise_map, "day", tmp_path / "cells.svg", PictureOptions(cells=True))
    assert ElementTree.parse(tmp_path / "cells.svg").find(".//{*}image") is not None


def test_a_map_of_one_point_is_written_or_refused_beforehand(tmp_path):
    lone = mapped(spacing=1000)
    for suffix in ("csv", "asc", "tif", "png"):
        write_map(lone, "day", tmp_path / f"map.{suffix}")
        assert (tmp_path / f"map.{suffix}").stat().st_size
    with pytest.raises(InputError, match="2 x 2"):
        check_output(lone.job, tmp_path / "map.geojson")
