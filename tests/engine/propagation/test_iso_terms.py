import numpy as np
import pytest

from engine.propagation.air import absorption_db_per_m, speed_of_sound, wavelengths
from engine.propagation.ground import alternative_ground_db, general_ground_db, ground_image_gain_db, long_term_db
from engine.propagation.screening import GRAZING_DB, diffraction_ratio, lit_zone_db, over_top_db
from engine.propagation.spreading import spreading_db


def one(*values):
    return [np.array([float(value)]) for value in values]


@pytest.mark.parametrize(
    ("temperature", "humidity", "db_per_km"),
    [
        (10, 70, [0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117]),
        (20, 70, [0.1, 0.3, 1.1, 2.8, 5.0, 9.0, 22.9, 76.6]),
        (15, 20, [0.3, 0.6, 1.2, 2.7, 8.2, 28.2, 88.8, 202]),
    ],
)
def test_air_absorption_matches_iso_9613_2_table_2(temperature, humidity, db_per_km):
    found = 1000 * absorption_db_per_m(temperature, humidity, 101.325)
    assert [float(f"{value:.3g}") if value > 100 else round(value, 1) for value in found] == db_per_km


def test_air_absorption_scales_with_pressure():
    """ISO 9613-1: α / p depends only on f / p, where the vapour's molar share is the same."""
    frequency = np.array([125.0, 1000, 8000])
    thin = absorption_db_per_m(5, 30, 101.325 * 0.6, frequency * 0.6)
    np.testing.assert_allclose(thin / 0.6, absorption_db_per_m(5, 50, 101.325, frequency))


def test_spreading_of_a_short_piece_is_that_of_iso_17534_3_t01():
    assert spreading_db(np.array([1 / 194.19**2])) == pytest.approx(56.76, abs=0.005)


@pytest.mark.parametrize(
    ("g", "published"),
    [
        (0, [-3.68]),
        (0.5, [-3.68, 0.01, 3.01, 2.49, -0.85, -1.84, -1.84, -1.84]),
        (1, [-3.68, 3.69, 9.69, 8.66, 1.99, 0, 0, 0]),
    ],
)
def test_ground_matches_iso_17534_3_t01_to_t03(g, published):
    np.testing.assert_allclose(general_ground_db(*one(g, g, g, 1, 4, 194.16))[:, 0], published, atol=0.006, rtol=0)


def test_alternative_ground_matches_t05():
    assert alternative_ground_db(*one(2.5, 194.19)) == pytest.approx(4.32, abs=0.005)
    assert ground_image_gain_db(*one(1, 4, 194.16)) == pytest.approx(3.01, abs=0.005)


def test_weather_correction_is_nothing_nearby_and_tends_to_c0():
    np.testing.assert_allclose(long_term_db(2, np.full(3, 5.0), np.array([50, 100, 1e9])), [0, 1, 2])


def test_side_path_matches_t09():
    published = [7.21, 8.76, 10.80, 13.24, 15.93, 18.77, 21.69, 24.66]
    found = 10 * np.log10(diffraction_ratio(*one(0.614, 0), wavelengths(340)))[:, 0]
    np.testing.assert_allclose(found, published, atol=0.02, rtol=0)


def test_diffraction_is_capped_at_20_db_for_one_edge_and_25_for_two():
    np.testing.assert_allclose(over_top_db(np.full(2, 50.0), np.array([0.0, 10]), wavelengths(340))[-1], [20, 25])


def test_lit_zone_meets_the_shadow_without_a_jump():
    ground = np.array([-4.0, 0, 3, 9])
    np.testing.assert_allclose(lit_zone_db(np.full(4, GRAZING_DB), ground), np.maximum(GRAZING_DB - ground, 0))


def test_speed_of_sound():
    assert speed_of_sound(20) == pytest.approx(343.2, abs=0.05)
