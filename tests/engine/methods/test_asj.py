"""The diffraction, ground and air terms have no published test value: they are checked for form, joints and use."""

from math import dist, log10

import numpy as np
import pytest

import engine
from engine.decibels import BANDS_HZ, sum_levels, to_energy, to_level
from engine.emission import asj as emission
from engine.propagation import asj as terms
from engine.propagation.air import absorption_db_per_m
from tests.road_methods import band, contours, run_cases, section, site, stream, terms_of, wall
from tests.scenes import levels

SHORT_LANE = {"points": [[-0.5, 0, 0], [0.5, 0, 0]], "sources": 1}


def constant(name, flow):
    return emission.vehicle_power_db(name, 1, flow == "steady")


def test_every_reference_value(shared):
    def point_level(given):
        return given["power"] - terms_of(section("asj", 0, given["distance"], 0))["Spreading"][0, 0]

    quantities = {
        "class_constant": lambda i: to_level(
            sum(s * to_energy(constant(name, i["flow"])) for name, s in i["shares"].items())
        ),
        "heavy_to_light_energy_ratio": lambda i: to_energy(constant("heavy", i["flow"]) - constant("light", i["flow"])),
        "vehicle_power": lambda i: emission.vehicle_power_db(i["class"], i["speed"], i["flow"] == "steady"),
        "point_level": point_level,
        "porous_class_constant": lambda i: (
            constant(i["class"], i["flow"]) + emission.porous_db(i["class"] == "heavy", 50, i["age"], False)
        ),
        "spectrum_shape": lambda i: emission.spectrum_shape_db(i["tilt"])[[BANDS_HZ.index(hz) for hz in i["bands"]]],
    }
    run_cases(shared, "asj", quantities)


@pytest.mark.parametrize("distance", [10, 25, 100])
def test_an_endless_lane_without_corrections_gives_the_closed_form(distance, monkeypatch):
    monkeypatch.setattr(terms, "air_db", np.zeros_like)
    closed = 46.7 + 60 + 10 * log10(1000 / (100 * distance)) - 33.03
    assert levels(site("asj", (distance, 0))) == pytest.approx(closed, abs=0.1)


def test_the_bands_show_the_spectrum_and_add_up():
    result = engine.predict(site("asj", (25, 1.5), barriers=[wall(5, 3)]), jobs=1)
    np.testing.assert_allclose(result.bands["day"][0] - result.levels["day"], emission.spectrum_db(100), atol=0.001)
    assert sum_levels(emission.spectrum_db(50)) == pytest.approx(0, abs=1e-9)


def test_the_diffraction_curve():
    found = terms.diffraction_db(np.array([-0.06, -0.02, 0, 0.01, 0.1, 0.5, 5]))
    np.testing.assert_allclose(found, [0, 1.66, 5, 7.52, 11.40, 16.79, 26.99], atol=0.005)


def test_air_follows_iso_9613_1_over_the_spectrum():
    weighted = emission.spectrum_shape_db(0) + np.array([-26.2, -16.1, -8.6, -3.2, 0, 1.2, 1, -1.1])
    for length in (50.0, 200.0, 1000.0):
        loss = sum_levels(weighted) - sum_levels(weighted - absorption_db_per_m(20, 60, 101.325) * length)
        assert terms.air_db(np.array(length)) == pytest.approx(loss, abs=0.15)


def loss_over(start, top, end, sign=1):
    return float(terms.diffraction_db(np.array(sign * (dist(start, top) + dist(top, end) - dist(start, end)))))


def test_two_walls_and_one_building():
    source, near, far, receiver = (0, 0), (10, 6), (30, 6), (60, 1.5)
    two = loss_over(source, near, receiver) + loss_over(near, far, receiver)
    walls = terms_of(section("asj", 0, *receiver, barriers=[wall(*near), wall(*far)]))["Screening"][0, 0]
    house = terms_of(section("asj", 0, *receiver, buildings=[{"outline": band(10, 30), "height": 6}]))["Screening"][
        0, 0
    ]
    assert (walls, house) == pytest.approx((two, two - 5), abs=0.01)


def test_the_same_wall_drawn_twice_counts_once():
    once, twice = (terms_of(section("asj", 0, 40, 1.5, barriers=[wall(10, 4)] * n))["Screening"][0, 0] for n in (1, 2))
    assert twice == pytest.approx(once, abs=0.01)


def test_a_shoulder_under_the_sight_line_screens_a_little():
    scene = site(
        "asj", (40, 7), road={"points": [[-0.5, 0, 5], [0.5, 0, 5]], "sources": 1}, contours=contours((6, 5), (14, 0))
    )
    assert terms_of(scene)["Screening"][0, 0] == pytest.approx(loss_over((0, 5), (6, 5), (40, 7), -1), abs=0.01)


def strip(curve, length, first, last):
    return float(terms.strip_db(curve, *(np.array(float(value)) for value in (length, first, last))))


def test_fifty_metres_of_grass():
    assert terms_of(section("asj", 0, 50, 1.2, environment={"ground": 1}))["Ground"][0, 0] == pytest.approx(
        11.0, abs=0.05
    )


def test_the_path_is_cut_at_the_roads_edge_at_each_type_of_ground_and_at_a_wall():
    areas = [{"outline": band(60, 100), "g": 0.3}, {"outline": band(30, 40), "g": 0.9}]
    tables = {"environment": {"ground": 1}, "ground_areas": areas, "barriers": [wall(100, 1)]}
    scene = site("asj", (200, 1), road=SHORT_LANE, calculation={"soft_ground": "field"}, **tables)
    expected = (
        strip(terms.soft_field, 58.2, 0.018, 0.6)
        + strip(terms.firm_ground, 40, 0.6, 1)
        + strip(terms.soft_field, 100, 1, 1)
    )
    assert terms_of(scene)["Ground"][0, 0] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("curve", [terms.soft_field, terms.grass, terms.firm_ground])
def test_the_ground_curves_have_only_small_joints(curve):
    heights = np.arange(0.6, 6, 0.001)
    assert np.abs(np.diff(curve(heights, np.zeros_like(heights))[0])).max() < 0.06
    tilts = np.linspace(0, 1, 2001)
    assert np.abs(np.diff(np.log10(curve(np.full_like(tilts, 2), tilts)[1]))).max() < 0.01


def test_porous_asphalt_fades_with_age():
    def level(**road):
        return levels(site("asj", (10, 8), road=SHORT_LANE | road))[0]

    gains = [level(pavement="porous_asphalt", pavement_age=age) - level() for age in (0, 9)]
    assert gains == pytest.approx([-6.8, -0.4], abs=0.001)


def test_only_heavy_vehicles_that_climb_are_louder():
    def level(name, z):
        road = {"points": [[-0.5, 0, -z], [0.5, 0, z]], "one_way": True, "traffic": {"day": {name: stream(100, 80)}}}
        return levels(site("asj", (20, 8), road=road))[0]

    gains = [
        level(name, z) - level(name, 0)
        for name, z in (("large", 0.015), ("large", 0.03), ("large", -0.015), ("car", 0.015))
    ]
    assert gains == pytest.approx([0.14 * 3 + 0.05 * 9, 0.14 * 4 + 0.05 * 16, 0, 0], abs=0.01)
