import json

import pytest
import shapely

from engine.model.project import Project
from tests.exchange_files import EAST, NORTH, block, gis_file, imported, refusal, text_file, with_road

SEOUL = {
    "EPSG:5186": (198056, 551885),
    "EPSG:5181": (198056, 451885),
    "EPSG:5174": (197987, 451580),
    "EPSG:5179": (953901, 1952032),
}


def position(outcome):
    return outcome.objects[0].position[:2]


@pytest.mark.parametrize("crs", SEOUL)
def test_seoul_from_each_grid(tmp_path, crs):
    """37.5665°N 126.978°E, whose coordinates are known to the metre in each."""
    path = text_file(tmp_path, "x,y,z\n{},{},5".format(*SEOUL[crs]))
    outcome = imported(path, "receivers", Project(crs="EPSG:5186"), crs=crs)
    assert position(outcome) == pytest.approx(SEOUL["EPSG:5186"], abs=1.5)
    assert not outcome.warned


@pytest.mark.parametrize(
    "text",
    [
        "위도,경도,z\n37.5665,126.978,5",
        "x,y,z\n126.978,37.5665,5",
        "x,y,z\n37.5665,126.978,5",
        "lat,lon,z\n37°33′59.4″N,126°58′40.8″E,5",
    ],
)
def test_degrees_are_projected_into_the_belt(tmp_path, text):
    outcome = imported(text_file(tmp_path, text), "receivers")
    assert outcome.project.crs == "EPSG:5186"
    assert position(outcome) == pytest.approx(SEOUL["EPSG:5186"], abs=0.5)


@pytest.mark.parametrize(("place", "crs"), [([129.36, 36.02, 9], "EPSG:5187"), ([-3.37, 47.75, 9], "EPSG:32630")])
def test_geojson_is_in_degrees(tmp_path, place, crs):
    path = text_file(tmp_path, json.dumps({"type": "Point", "coordinates": place}), "a.geojson")
    assert imported(path, "receivers").project.crs == crs
    assert "--project-crs" in refusal(path, "receivers", with_road())


def test_web_mercator_is_never_measured_in(tmp_path):
    path = gis_file(tmp_path / "a.gpkg", [shapely.Point(14135126.3, 4518366.5, 5)], crs="EPSG:3857")
    outcome = imported(path, "receivers")
    assert outcome.project.crs == "EPSG:5186"
    assert position(outcome) == pytest.approx(SEOUL["EPSG:5186"], abs=1)
    assert "grid in metres" in refusal(path, "receivers", project_crs="4326")


def test_x_as_north_is_found_by_the_project_or_by_korea(tmp_path):
    path = text_file(tmp_path, f"x,y,z\n{NORTH},{EAST},5")
    for project in (Project(), with_road()):
        outcome = imported(path, "receivers", project)
        assert position(outcome) == (EAST, NORTH)
        assert "--x-is east" in outcome.warned
    assert position(imported(path, "receivers", x_is="east")) == (NORTH, EAST)
    assert position(imported(path, "receivers", crs="EPSG:32631")) == (NORTH, EAST)
    assert position(
        imported(text_file(tmp_path, "x,y,z\n300,1500,5"), "receivers", with_road([[0, 0], [2000, 0]]))
    ) == (300, 1500)


def test_the_far_south_is_ambiguous(tmp_path):
    path = text_file(tmp_path, "X좌표,Y좌표,z\n280000,190000,5")
    assert "--x-is" in refusal(path, "receivers")
    assert position(imported(path, "receivers", x_is="north")) == (190000, 280000)
    assert position(imported(path, "receivers", with_road([[190000, 280100], [191000, 280100]]))) == (190000, 280000)
    assert position(imported(text_file(tmp_path, "X(N),Y(E),z\n280000,190000,5"), "receivers")) == (190000, 280000)


def test_landing_far_away_is_told(tmp_path):
    outcome = imported(text_file(tmp_path, f"x,y,z\n{EAST},{NORTH - 100_000},5"), "receivers", with_road())
    assert "100 km from the rest" in outcome.warned
    assert "EPSG:5181" in outcome.warned
    far = imported(
        gis_file(tmp_path / "a.shp", [block(0, 0)], {"HEIGHT": [9]}), "buildings", with_road([[0, 0], [9, 0]])
    )
    assert "km from the rest" in far.warned
    assert far.project.crs == ""


def test_an_unknown_crs_is_refused(tmp_path):
    path = text_file(tmp_path, "x,y,z\n1,2,3")
    assert "--crs" in refusal(path, "receivers", crs="Bessel-ish")
    assert "--crs" in refusal(path, "receivers", crs="EPSG:999999")
