"""Every class, curve and branch of each emission, on both sides of each joint.

The tables and formulas are typed here a second time, from the sources that docs/methods names. No expected value comes
from running the engine.
"""

import csv
from itertools import product
from math import inf, log10, pi
from pathlib import Path

import numpy as np
import pytest

from engine.emission import asj, classes, cnossos, driving, fhwa108, hwnoise, khtn, rls90, xps31133
from engine.model.sources import Stream
from tests.formulas import A_WEIGHTS, BANDS, assert_near, energy_sum

CLASSES = ("large", "medium", "light_truck", "car", "heavy", "light")
SPEEDS = np.arange(10, 141, 0.5).tolist()
CNOSSOS_LINES = (Path(__file__).parents[2] / "cases/formulas/cnossos-emission.csv").read_text().splitlines()


def near(expected):
    return pytest.approx(expected, abs=1e-9)


def test_from_one_vehicle_to_a_metre_of_road():
    assert classes.density_db(Stream(flow=1200, speed=80)) == near(10 * log10(1200 / 80_000))


def test_the_heaviest_vehicles_come_from_the_largest_classes_and_keep_their_speeds():
    traffic = {name: Stream(flow=one, speed=speed) for name, one, speed in (("car", 899.5, 100), ("large", 100.5, 70))}
    assert classes.heavy_and_light(traffic) == [[traffic["large"]], [traffic["car"]]]
    heavy, light = classes.heavy_and_light(traffic, 25)
    assert [(one.flow, one.speed) for one in heavy + light] == [(100.5, 70), (149.5, 100), (750, 100)]
    assert classes.mean_speed(heavy) == near((100.5 * 70 + 149.5 * 100) / 250)


@pytest.mark.parametrize(
    ("pavement", "term"), [("asphalt", 0), ("concrete", 2.64), ("porous_asphalt", -3), ("treated_concrete", 2.64 - 4)]
)
def test_khtn_is_tables_5_1_and_5_2_of_its_manual(pavement, term):
    spectrum = [-27.9, -19.9, -11.9, -6.7, -3.6, -6.5, -13.7, -20.3]
    if "concrete" in pavement:
        spectrum = [-30.0, -21.9, -12.6, -7.8, -3.2, -6.2, -13.8, -21.6]
    for name, constant in zip(CLASSES, (56.22, 53.32, 49.42, 48.22, 55.02, 48.52), strict=True):
        found = khtn.power_per_metre_db({name: Stream(flow=900, speed=90)}, pavement)
        assert_near(found, constant + term + 30 * log10(90) - 20 + np.array(spectrum))


def test_asj_classes():
    for name, steady, other in zip(
        CLASSES, (54.4, 51.5, 47.6, 46.4, 53.2, 46.7), (90.0, 87.1, 83.2, 82.0, 88.8, 82.3), strict=True
    ):
        assert asj.vehicle_power_db(name, 100, steady=True) == near(steady + 60)
        assert asj.vehicle_power_db(name, 10, steady=False) == near(other + 10)


def test_asj_porous_asphalt():
    for speed, years, expressway in product((40, 60, 60.5, 100), (0, 4), (False, True)):
        age, fast = log10(years + 1), log10(max(speed, 60))
        expected = [-5.7 + 7.3 * age, -3.9 + 3.6 * age]
        if expressway or speed > 60:
            expected = [3.2 - 5 * fast + 6.4 * age, 5.0 - 5 * fast + 3.6 * age]
        assert [asj.porous_db(heavy, speed, years, expressway) for heavy in (False, True)] == near(expected)


def test_asj_gradient():
    steepest = {30: 7, 45: 6.5, 55: 5.5, 70: 4.5, 90: 3.5, 120: 3}
    for (speed, most), climb in product(steepest.items(), (-2, 0.5, 2.5, 9)):
        i = max(0, min(climb, most))
        assert asj.gradient_db(climb, speed) == near(0.14 * i + 0.05 * i * i)


@pytest.mark.parametrize(("speed", "tilt"), [(79.5, -1), (80, 1)])
def test_asj_spectrum(speed, tilt):
    shape = np.array([-10 * log10(1 + (f / 2000) ** 2) + 2.5 * tilt * log10(f / 1000) for f in BANDS])
    assert_near(asj.spectrum_shape_db(tilt), shape)
    assert_near(asj.spectrum_db(speed), shape + A_WEIGHTS - energy_sum(shape + A_WEIGHTS))


def test_fhwa108():
    at_15_m = {"auto": 38.1 * 2 - 2.4, "medium": 33.9 * 2 + 16.4, "heavy": 24.6 * 2 + 38.5}  # at 100 km/h
    for vehicles, level in at_15_m.items():
        assert fhwa108.vehicle_power_db(vehicles, 100) == near(level + 10 * log10(2 * pi * 225))
    assert fhwa108.SOURCE_HEIGHTS_M == {"auto": 0, "medium": 0.7, "heavy": 2.44}
    climbs = (-8, 2.49, 2.5, 4.49, 4.5, 6.49, 6.5, 12)
    assert [fhwa108.grade_db(climb) for climb in climbs] == [0, 0, 2, 2, 3, 3, 5, 5]


def test_the_formulas_of_heo_and_kwon():
    assert hwnoise.mean_vehicle_power_db(100, 0.3) == near(72.4 + 40 + 10 * log10(0.7 + 3.8 * 0.3))
    assert [hwnoise.tunnel_power_db(vehicle, 100) for vehicle in ("car", "heavy")] == near([85.8 + 18, 100 + 14])
    assert [hwnoise.equivalent_level_db(70, edge) for edge in (True, False)] == near([30.76 + 0.67 * 70, 70.43])


def test_the_tyres_of_heo_and_kwons_table_4():
    table = {
        "car": (84, 86, 83, 82, 84, 80, 77),
        "rib": (98, 97, 91, 88, 87, 86, 78, 71),
        "lug": (102, 103, 98, 98, 98, 92, 83, 74),
    }
    for tyre, bands in table.items():
        sixty_mph = hwnoise.tyre_power_db(tyre, 96.56064, 5)
        assert_near(sixty_mph[np.isfinite(sixty_mph)], np.array(bands) + 40 * log10(2) + 5)
    roads = [(False, False), (True, False), (True, True)]
    assert [hwnoise.tyre_condition_db("car", *road, worn=True) for road in roads] == [0, 5, 13]
    trucks = product(("rib", "lug"), (False, True))
    assert [hwnoise.tyre_condition_db(tyre, True, True, worn) for tyre, worn in trucks] == [0, 6, 0, 4]


def test_rls90_emission_level():
    for p, car, lorry, gradient in product((0, 12, 100), (20, 90, 140), (20, 60, 95), (-8, 5, 6)):
        of_car = 27.7 + 10 * log10(1 + (0.02 * min(max(car, 30), 130)) ** 3)
        of_lorry = 23.1 + 12.5 * log10(min(max(lorry, 30), 80))
        dv = of_car - 37.3 + 10 * log10((100 + (10 ** ((of_lorry - of_car) / 10) - 1) * p) / (100 + 8.23 * p))
        expected = 37.3 + 10 * log10(800 * (1 + 0.082 * p)) + dv + {-8: 1.8, 5: 0, 6: 0.6}[gradient]
        assert rls90.emission_level_db(800, p, car, lorry, "asphalt", gradient) == near(expected)
    assert rls90.base_level_db(1, 0) == near(37.3)
    assert pytest.approx(11.2 + 10 * log10(2 * pi), abs=0.002) == rls90.POWER_OVER_EMISSION_DB


@pytest.mark.parametrize(
    ("surfaces", "columns"),
    [
        ("asphalt", (0, 0, 0, 0)),
        ("concrete treated_concrete grooved_asphalt", (1, 1.5, 2, 2)),
        ("level_stones", (2, 2.5, 3, 3)),
        ("rough_stones", (3, 4.5, 6, 6)),
        ("broomed_concrete", (1, 1.5, 2, 1)),
        ("burlap_concrete", (1, 1.5, 2, -2)),
        ("fine_asphalt", (0, 0, 0, -2)),
        ("porous_asphalt", (0, 0, 0, -3)),
        ("porous_11mm", (0, 0, 0, -4)),
        ("porous_8mm", (0, 0, 0, -5)),
    ],
)
def test_rls90_surfaces(surfaces, columns):
    speeds = (20, 39.99, 40, 49.99, 50, 60, 60.01, 130)
    for surface in surfaces.split():
        assert [rls90.surface_db(surface, speed) for speed in speeds] == np.repeat(columns, 2).tolist()


GUIDE_DU_BRUIT = {  # each curve's stretches: from this speed, E0, a
    "L1": [(0, 29.4, 0), (44, 22.0, 21.6)],
    "L2": [(0, 37.0, -10.0), (43, 32.1, 4.8), (80, 22.0, 21.6)],
    "L3": [(0, 34.0, -9.3), (40, 31.2, 0), (53, 22.0, 21.6)],
    "L4": [(0, 37.2, -10.0), (50, 33.0, 0), (64, 22.0, 21.6)],
    "L5": [(0, 37.0, -10.0), (32, 34.0, 5.2)],
    "L6": [(0, 29.4, 0), (60, 13.0, 34.3), (100, 22.0, 21.6)],
    "L7": [(0, 27.1, 0), (60, 11.3, 33.8)],
    "H1": [(0, 47.0, -10.3), (51, 42.8, 0), (70, 32.3, 19.4)],
    "H2": [(0, 48.0, -10.4), (63, 42.8, 0), (70, 32.3, 19.4)],
    "H3": [(0, 36.0, 3.9), (65, 16.7, 41.7)],
    "H4": [(0, 41.0, 0), (65, 27.9, 25.7)],
}


@pytest.mark.parametrize(
    ("flow_type", "level", "up", "down"),
    [
        ("steady", "L1 H1", "L2 H2", "L1 H1"),
        ("pulsed", "L3 H1", "L2 H2", "L3 H1"),
        ("accelerating", "L4 H1", "L5 H2", "L3 H1"),
        ("decelerating", "L6 H3", "L3 H4", "L7 H1"),
    ],
)
def test_xps31133_curves(flow_type, level, up, down):
    for climb, curves in ((-2.01, down), (-2, level), (2, level), (2.01, up)):
        for curve in curves.split():
            stretches = [[one for one in GUIDE_DU_BRUIT[curve] if speed >= one[0]][-1] for speed in SPEEDS]
            expected = [
                e0 + a * log10(max(speed, 20) / 20) for speed, (_, e0, a) in zip(SPEEDS, stretches, strict=True)
            ]
            assert_near([xps31133.emission_db(curve[0] == "H", speed, flow_type, climb) for speed in SPEEDS], expected)


def test_xps31133_surfaces_and_spectrum():
    terms = {
        "asphalt fine_asphalt": 0,
        "grooved_asphalt concrete treated_concrete broomed_concrete burlap_concrete": 2,
        "level_stones": 3,
        "rough_stones": 6,
    }
    for surfaces, term in terms.items():
        assert {xps31133.surface_db(surface, 70) for surface in surfaces.split()} == {term}
    for surface in ("porous_asphalt", "porous_11mm", "porous_8mm"):
        assert [xps31133.surface_db(surface, speed) for speed in (60, 60.5, 80, 80.5)] == [-1, -2, -2, -3]
    assert xps31133.power_per_metre_db(35, 1000) == near(35 + 30 + 20)
    assert xps31133.SPECTRUM_DB.tolist() == [-inf, -14.5, -10.2, -7.2, -3.9, -6.4, -11.4, -inf]


def test_cnossos_in_every_category_on_every_surface():
    _, *rows = csv.reader(line for line in CNOSSOS_LINES if not line.startswith("#"))
    assert {(row[0], row[1]) for row in rows} == set(product(cnossos.SURFACE_SPEEDS_KMH, "123"))
    found = []
    for surface, category, speed, climb, temperature, junction, distance, *_ in rows:
        met = driving.Driving(float(temperature), junction, 1 - float(distance) / 100)
        found.append(cnossos.vehicle_power_db(int(category), float(speed), surface, float(climb), met))
    assert_near(found, np.array([row[7:] for row in rows], float))


def test_cnossos_by_default_has_20_degrees_no_junction_and_at_least_20_kmh():
    usual, slow = (cnossos.vehicle_power_db(1, speed, "reference", 0, driving.USUAL_DRIVING) for speed in (20, 5))
    assert_near([usual, slow], cnossos.vehicle_power_db(1, 20, "reference", 0, driving.Driving(20, "lights")))


def test_the_speeds_between_which_each_emission_holds():
    assert khtn.LOWEST_SPEED_KMH == 40
    assert (asj.STEADY_SPEEDS_KMH, asj.NON_STEADY_SPEEDS_KMH, fhwa108.SPEEDS_KMH) == ((40, 140), (10, 60), (50, 100))
    assert (xps31133.LIGHT_SPEEDS_KMH, xps31133.HEAVY_SPEEDS_KMH) == ((20, 130), (20, 100))
    surfaces = {
        (20, 130): "reference",
        (50, 130): "zoab_1_layer zoab_2_layer worked_surface",
        (80, 130): "zoab_2_layer_fine",
        (40, 80): "sma_nl5 sma_nl8",
        (70, 120): "brushed_concrete fine_broomed_concrete",
        (70, 80): "optimised_brushed_concrete",
        (30, 60): "herringbone_elements other_elements quiet_elements",
        (40, 130): "thin_layer_a thin_layer_b",
    }
    assert {name: speeds for speeds, names in surfaces.items() for name in names.split()} == cnossos.SURFACE_SPEEDS_KMH
