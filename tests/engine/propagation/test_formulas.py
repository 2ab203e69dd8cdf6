"""Each term against tests/formulas.py or the formula written here, on both sides of every joint and cap."""

from functools import partial
from math import dist, inf, log10, nan, pi, sqrt

import numpy as np
import pytest

from engine.propagation import (
    air,
    asj,
    barrier,
    boundary,
    cnossos,
    fhwa108,
    ground,
    reflection,
    rls90,
    screening,
    spreading,
    tunnel,
    xps31133,
)
from tests import formulas
from tests.formulas import BANDS, WAVELENGTHS, assert_agree, assert_near

LAMBDA = np.array(WAVELENGTHS)[:, None]
GROUNDS = (0, 0.4, 1)


def around(*joints, step=1e-6):
    return [joint + side * step for joint in joints for side in (-1, 0, 1)]


def test_spreading():
    assert_agree(lambda d: spreading.spreading_db(d**-2), lambda d: 20 * log10(d) + 11, (1, 70))
    assert_agree(lambda d: spreading.half_space_db(d**-2), lambda d: 10 * log10(2 * pi * d**2), (1, 70))


@pytest.mark.parametrize("weather", [(20, 70, 101.325), (-15, 30, 92), (38, 95, 103)])
def test_air(weather):
    expected = [formulas.air_per_metre(f, *weather) for f in formulas.EXACT_BANDS]
    np.testing.assert_allclose(air.absorption_db_per_m(*weather), expected, rtol=1e-9)
    speed = 331.3 * sqrt(1 + weather[0] / 273.15)
    np.testing.assert_allclose(air.wavelengths(air.speed_of_sound(weather[0]))[:, 0], speed / np.array(BANDS), 1e-6)


def test_iso_ground():
    for grounds in (GROUNDS, [0]):  # hard ground alone has a shorter way
        axes = grounds, grounds, grounds, (0, 1.2), (0.5, 7, 40), (20, 400)
        assert_agree(ground.general_ground_db, formulas.iso_ground, *axes)
    assert_agree(
        ground.alternative_ground_db, lambda hm, d: formulas.iso_alternative_ground(max(hm, 0), d), (-1, 2, 9), (9, 300)
    )
    assert_agree(ground.ground_image_gain_db, formulas.iso_ground_image, (0.5, 3), (1, 8), (5, 90))
    assert_agree(partial(ground.long_term_db, 2), lambda h, dp: 2 * max(0, 1 - 10 * h / dp), (2, 7), (30, 400))


def test_iso_screening():
    assert_agree(screening.weather_factor, formulas.kmet, (5, 80), (30,), (110,), (0, 0.001, 2))
    for widths in ([0], [0, 0.5, 12]):
        assert_agree(partial(screening.over_top_db, wavelength=LAMBDA), formulas.iso_dz, (-0.1, 0, 0.3, 9), widths)
    assert_agree(
        screening.lit_zone_db, lambda dz, agr: max(0, 10 * log10(3) - agr) * dz / (10 * log10(3)), (1, 4), (-3, 2, 8)
    )


@pytest.mark.parametrize("top", [0.0, 12.0])
def test_iso_side_paths(top):
    sides = [(0.4, 0.0), (30.0, 6.0)]
    shares = [sum(1 / (3 + 20 * formulas.c3(e, one) * z / one) for z, e in sides) for one in WAVELENGTHS]
    found = screening.with_side_paths_db(np.full((8, 1), top), *np.transpose(sides)[..., None], LAMBDA)
    assert_near(found[:, 0], [max(0, -10 * log10(10 ** (-top / 10) + share)) for share in shares])


def test_reflection():
    loss = reflection.absorption_loss_db(np.array([0, 0.5, 0.99, 1]))
    assert_near(loss[:3], [0, 10 * log10(2), 20])
    assert 300 < loss[3] < inf
    assert (reflection.absorption_loss_db(np.array([0.79, 0.8]), 0.8) > 300).tolist() == [False, True]


def test_the_least_size_of_a_reflector():
    """1 / λ > 2 / l² · dso dor / (dso + dor), which holds for λ under 0.6 m here."""
    size, before, after = np.array([3.0]), np.array([10.0]), np.array([30.0])
    lost = reflection.small_face_db(size, before, after, np.array([0.5999, 0.6001]))
    assert lost[0] == 0
    assert lost[1] > 300
    assert 10 <= reflection.farthest_reflected_source(size, after, 0.6)[0] < 10.002
    assert reflection.farthest_reflected_source(size, after, 0.1)[0] == inf


def test_rls90():
    assert_agree(rls90.air_db, lambda s: s / 200, (10, 900))
    assert_agree(rls90.screening_db, formulas.rls90_dz, (8, 60), (0, 15), (30,), (100,), (0.01, 3))
    assert_agree(rls90.tall_enough, lambda h, a: h >= 0.3 * sqrt(a), (0.01, 2.99, 3.01), (0, 100))
    assert rls90.REFLECTION_LOSSES_DB.tolist() == [1, 2, 4, 8]

    def between_walls(h, w, loss):
        return {1: min(4 * h / w, 3.2), 2: min(4 * h / w, 3.2), 4: min(2 * h / w, 1.6), 8: 0}[loss]

    assert_agree(rls90.multiple_reflection_db, between_walls, (3, 20), (18,), (1, 2, 4, 8))
    assert rls90.traffic_light_db(np.array([40, 40.1, 70, 70.1, 100, 100.1, nan])).tolist() == [3, 2, 2, 1, 1, 0, 0]


def test_asj_air_and_diffraction():
    assert_agree(asj.air_db, formulas.asj_air, (30, 1500))
    assert_agree(asj.diffraction_db, formulas.asj_diffraction, (-1, -0.02, 0.4, 1.5, 12, *around(-0.053, 0, 1)))
    assert (asj.SPREADING_CONSTANT_DB, asj.MOST_GROUND_DB, asj.ONE_BODY_DB) == (8, 30, 5)


@pytest.mark.parametrize("name", ["soft_field", "grass", "firm_ground"])
def test_asj_ground(name):
    heights = (0, 0.3, 0.8, 1.15, 1.5, 2.2, 3, 4, 4.5, 7)
    found = partial(asj.strip_db, getattr(asj, name))
    assert_agree(found, partial(formulas.asj_strip, name), (3, 5000), heights, heights)


def test_fhwa108():
    assert_agree(fhwa108.soft_site_db, lambda r: 5 * log10(r / 15), (8, 200))
    assert_agree(fhwa108.fresnel_number, lambda delta: 2 * delta * 550 / 343, (-0.1, 2))
    numbers = (-2, -0.25, -0.1, 0, 0.3, 9, *around(-0.1916, -0.2551, 5.03))
    assert_agree(fhwa108.barrier_db, formulas.fhwa_barrier, numbers, (0, 1))

    def rows(cover, count):
        return (0 if cover < 40 else 3 if cover < 65 else 5) + 1.5 * max(count - 1, 0)

    assert_agree(fhwa108.rows_db, rows, around(40, 65), (0, 1, 3))
    assert fhwa108.woods_db(np.array([29.9, 30, 59.9, 60])).tolist() == [0, 5, 5, 10]
    assert (fhwa108.MOST_BELTS_DB, fhwa108.WOODS_OVER_SIGHT_M) == (10, 5)


@pytest.mark.parametrize("grounds", [GROUNDS, [0]])
@pytest.mark.parametrize(
    ("module", "name", "formula"),
    [
        ("cnossos", "homogeneous_ground_db", formulas.homogeneous_ground),
        ("cnossos", "favourable_ground_db", formulas.cnossos_favourable_ground),
        ("xps31133", "homogeneous_ground_db", formulas.homogeneous_ground),
        ("xps31133", "favourable_ground_db", formulas.nmpb_favourable_ground),
    ],
)
def test_the_ground_of_cnossos_and_nmpb(module, name, formula, grounds):
    term, bands = getattr(globals()[module], name), slice(1, 7) if module == "xps31133" else slice(None)
    axes = (0, 0.5), (0, 1.5, 6), (20, 600), grounds, (0, 0.7)
    assert_agree(lambda *ends: term(boundary.Stretch(*ends)), lambda *ends: formula(*ends)[bands], *axes, within=5e-5)


def test_curved_rays():
    assert boundary.ray_radius(np.array([100.0, 200])).tolist() == [1000, 1600]
    radius = np.array([1000.0])
    assert_agree(
        lambda u, span: boundary.arc_rise(u, span, radius),
        lambda u, span: sqrt(1000**2 - (u - span / 2) ** 2) - sqrt(1000**2 - span**2 / 4),
        (5, 60),
        (120,),
    )


@pytest.mark.parametrize("curved", [False, True])
@pytest.mark.parametrize("edges", [[(30, 7)], [(30, 7), (50, 8)], [(30, 2.005)], [(30, 1)], [(0.5, 0.2)], [(95, 1)]])
def test_the_path_difference_of_cnossos_and_nmpb(edges, curved):
    source, receiver, length = (0, 1), (90, 4), formulas.arc if curved else dist
    between = length(edges[0], edges[-1])
    over, direct = length(source, edges[0]) + between + length(edges[-1], receiver), length(source, receiver)
    expected, along = over - direct, min(edges[0][0], 90)
    if edges[0][1] < 1 + edges[0][0] / 30:
        above = (along, 1 + along / 30)
        expected = 2 * length(source, above) + 2 * length(above, receiver) - over - direct
    first, last, start, end = (np.array([complex(*point)]) for point in (edges[0], edges[-1], source, receiver))
    radius = np.array([1000.0]) if curved else None
    assert_near(boundary.path_difference(start, first, last, np.array([between]), end, radius), expected, 1e-9)


def test_the_diffraction_of_cnossos_and_nmpb():
    def pure(delta, e):
        return boundary.pure_diffraction_db(boundary.diffraction_ratio(delta, e, boundary.WAVELENGTH_M))

    for widths in ([0], [0, 0.3, 0.31, 12]):
        assert_agree(pure, lambda *way: np.minimum(formulas.boundary_diffraction(*way), 25), (-0.1, 0.2, 9), widths)
    assert_agree(
        lambda a, direct, image: boundary.side_ground_db(a, 10 ** (direct / 10), 10 ** (image / 10)),
        formulas.boundary_side,
        (-3, 6),
        (8,),
        (7, 14),
    )


def test_the_rules_that_only_cnossos_has():
    def diffracted(delta, by_images):
        return [delta >= 0 or (delta > -one / 20 and delta > one / 4 - by_images) for one in WAVELENGTHS]

    assert_agree(cnossos.is_diffracted, diffracted, (-0.3, -0.0169, -0.001, 0, 0.1), (0, 0.08, 2))
    assert_near(cnossos.LEAST_PATH_DIFFERENCE_M, -WAVELENGTHS[0] / 20)
    assert_agree(cnossos.retro_diffraction_db, lambda delta: formulas.boundary_diffraction(-delta), (0, 0.02, 1))


def test_the_rules_that_only_nmpb_has():
    assert_near(1000 * xps31133.AIR_DB_PER_M[:, 0], [0.38, 1.13, 2.36, 4.08, 8.75, 26.4])
    assert_near(xps31133.LEAST_PATH_DIFFERENCE_M, -340 / 500 / 20)


def test_panels_tiers_and_top_devices():
    def through(loss, share):
        if loss < 0:
            return 10 * log10(1 - share + share * 10 ** (loss / 10))
        return loss - max(0, -10 * log10(10 ** (-loss / 10) + share))

    assert_agree(barrier.through_panel_db, through, (-4, 0.5, 15), (0, 0.003, 0.4, 1))
    assert_agree(barrier.top_device_db, lambda gain, z: gain * min(1, max(0, z / 0.1)), (1.4,), (-0.02, 0.05, 1))
    assert_near(barrier.fresnel_radius(0.34, 10, 40), sqrt(0.34 * 8))
    tiers = np.array([[2.0], [5.0]]), np.array([[0.8], [0.05]])
    found = barrier.mean_absorption(*tiers, np.array([0.0, 2.5, 0.2]), np.array([3.2, 4, 0.7]))
    assert_near(found, [(2 * 0.8 + 1.2 * 0.05) / 3.2, 0.05, 0.8])


def test_the_power_that_leaves_a_tunnel():
    def g(q):
        return (q + 1 - sqrt(1 + q * q)) / 2

    assert_near(tunnel.decay_length(140, np.array(4.32)), pi * 140 / 4.32)
    assert_near(tunnel.radiating_length(300, np.array(70.0)), (300 + 70 - sqrt(300**2 + 70**2)) / 2)
    assert_near(tunnel.radiating_length(inf, np.array(70.0)), 35)
    deep = tunnel.radiating_length(300, np.array(70.0), [(50, np.array(12.0))])
    assert_near(deep, 70 * (g(50 / 12 + 300 / 70) - g(50 / 12)))
    assert_near(tunnel.diffuse_gain(np.array(4.32)), 4 / 4.32)
    assert_near(tunnel.strip_share(20, np.array(4.32), 0.003), 20 / 4.32 * 0.003)


def test_how_a_tunnel_aims_its_sound():
    assert_agree(tunnel.directivity_db, formulas.portal_directivity, (-1, 0.15, 1))
    assert tunnel.PANEL_DIRECTIVITY_DB == 3
    assert_near(tunnel.unscreened_share(np.array([0.2, 0, -0.175, -0.35, -1])), [1, 1, 0.5, 0, 0])
    assert_near(tunnel.round_the_rim_db(np.full(3, 10.0), np.array([0, 0.5, 1])), [0, 10 * log10(5.5), 10])
