import numpy as np
import pytest

from engine.decibels import sum_levels, to_energy, to_level
from engine.emission import cnossos as emission
from engine.emission.classes import density_db
from engine.emission.driving import USUAL_DRIVING, Driving
from engine.geometry.site.lanes import SourceLine
from engine.methods.cnossos import Cnossos
from engine.model.sources import CNOSSOS_SURFACES, Stream
from engine.prediction.calculator import Calculator
from engine.prediction.predict import Predictor
from tests.road_methods import run_cases, site, stream, warnings_of
from tests.scenes import levels

SURFACE_KEYS = {
    "2-layer ZOAB": "zoab_2_layer",
    "1-layer ZOAB": "zoab_1_layer",
    "fine broomed concrete": "fine_broomed_concrete",
}
STREET = {"points": [[-300, 0, 0], [300, 0, 0]], "traffic": {"day": {"large": stream(100, 40)}}}


def vehicle(category, speed, surface="reference", climb=0, driving=USUAL_DRIVING):
    return emission.vehicle_power_db(category, speed, surface, climb, driving)


def road(**changes):
    return site("cnossos", road=changes).roads[0]


def test_every_reference_value(shared):
    def power(given):
        nearness = 1 - given.get("junction_distance", 100) / 100
        driving = Driving(given.get("temperature", 20), given.get("junction", ""), nearness)
        surface = SURFACE_KEYS.get(given.get("surface"), "reference")
        one = vehicle(given["category"], given["speed"], surface, given.get("slope", 0), driving)
        return one + density_db(Stream(flow=given["flow"], speed=given["speed"]))

    run_cases(shared, "cnossos", {"a_weighted_power_per_metre": power})


def test_one_vehicle_at_the_reference_speed():
    assert [sum_levels(vehicle(category, 70)) for category in (1, 2, 3)] == pytest.approx(
        [103.03, 107.35, 110.16], abs=0.005
    )


def test_rolling_and_propulsion_noise_by_hand():
    """At 250 Hz this surface's α counts for rolling alone, and at 1 kHz for both."""
    found = vehicle(2, 35, "zoab_1_layer", 4, Driving(5, "roundabout", 0.5))
    rolling = np.array([95.7 + 5.3, 101.7 - 5.2]) + np.array([32.8, 30.3]) * np.log10(0.5) + 0.04 * 15 - 2.3 / 2
    propulsion = np.array([100.5 - 6.4 / 2, 101.0 - 6.5 / 2 - 5.2]) + 4 * 0.35 + 6.7 / 2
    assert found[[2, 4]] == pytest.approx(sum_levels([rolling, propulsion], axis=0) + np.array([-8.6, 0]))


@pytest.mark.parametrize(
    ("category", "climbs", "expected"),
    [
        (1, (-20, -8, -6, 2, 5, 20), (6, 2, 0, 0, 1.6, 16 / 3)),
        (2, (-11, -4, 0, 5), (6, 0, 0, 4)),
        (3, (-9, -4, 0, 4, 13), (7, 0, 0, 4, 12)),
    ],
)
def test_the_gradient_term_at_80_kmh(category, climbs, expected):
    assert [emission.gradient_db(category, 80, climb) for climb in climbs] == pytest.approx(expected)


def test_a_slow_vehicle_has_the_power_of_20_kmh_but_stays_longer():
    slow, least = (Cnossos.road_power(road(traffic={"day": {"car": stream(9, speed)}}), "day") for speed in (10, 20))
    np.testing.assert_allclose(slow - least, 3.0103, atol=1e-4)


def test_the_pavements_and_every_surface():
    def gain(**changes):
        return sum_levels(Cnossos.road_power(road(**changes), "day")) - sum_levels(Cnossos.road_power(road(), "day"))

    pavements = [gain(pavement=name) for name in ("concrete", "treated_concrete", "porous_asphalt")]
    assert pavements == pytest.approx([2.9, 1.9, -2.2], abs=0.05)
    assert len({gain(pavement="concrete", cnossos_surface=name) for name in CNOSSOS_SURFACES}) == 14


def test_heavy_is_half_medium_and_half_large():
    mixes = {"heavy": stream(100, 80)}, {"medium": stream(50, 80), "large": stream(50, 80)}
    np.testing.assert_allclose(*(Cnossos.road_power(road(traffic={"day": mix}), "day") for mix in mixes))


def test_each_lane_climbs_in_its_own_direction():
    two, one = road(lanes=2), road()
    up, down, both = (Cnossos.traffic_power(r, "day", SourceLine(n), 5) for r, n in ((two, 0), (two, 1), (one, 0)))
    assert (up > down).all()
    np.testing.assert_allclose(both, sum_levels([up, down], axis=0))


def test_cold_air_makes_tyres_louder():
    scenes = (site("cnossos", (3, 2), environment={"temperature": degrees}) for degrees in (0, 20))
    cold, mild = (to_level(Calculator(scene).powers.sum()) for scene in scenes)
    assert cold - mild == pytest.approx(sum_levels(vehicle(1, 100, driving=Driving(0))) - sum_levels(vehicle(1, 100)))
    assert 1.4 < cold - mild < 0.08 * 20


@pytest.mark.parametrize("sources", [None, 300])
def test_the_power_follows_the_distance_from_the_nearest_junction(sources):
    """Against a sum over each metre of the street, with spreading alone."""
    junctions = [{"x": -200, "y": 0}, {"x": -90, "y": 0, "type": "roundabout"}]
    places, along = np.array([-200, -170, -110, -40, 200]), np.arange(-299.5, 300)
    spots, street = [(x, 4, 3) for x in places], STREET | ({"sources": sources} if sources else {})
    gain = levels(site("cnossos", *spots, road=street | {"junctions": junctions}))
    gain -= levels(site("cnossos", *spots, road=street))
    nearest = [min((abs(x + 200), "lights"), (abs(x + 90), "roundabout")) for x in along]
    powers = [sum_levels(vehicle(3, 40, driving=Driving(20, kind, max(1 - x / 100, 0)))) for x, kind in nearest]
    weights = 1 / ((along - places[:, None]) ** 2 + 25)
    expected = to_level(weights @ to_energy(powers) / weights.sum(axis=1)) - sum_levels(vehicle(3, 40))
    np.testing.assert_allclose(gain, expected, atol=0.1)


def test_kept_paths_do_not_outlive_a_new_junction():
    predictor, scene = Predictor(), site("cnossos", (9, 4), road=STREET | {"junctions": [{"x": 0, "y": 0}]})
    predictor.predict(site("cnossos", (9, 4), road=STREET))
    assert predictor.predict(scene).levels["day"] == pytest.approx(levels(scene))


@pytest.mark.parametrize(
    ("method", "changes", "words"),
    [
        ("cnossos", {"pavement": "concrete"}, "40 km/h is outside the 70 to 120 km/h"),
        ("cnossos", {"traffic": {"day": {"car": stream(9, 10)}}}, "power of 20 km/h"),
        ("cnossos", {"points": [[0, 0, 0], [100, 0, 13]]}, "over 12 %"),
        ("cnossos", {"junctions": [{"x": 0, "y": 0}, {"x": 0, "y": 101}]}, "changes nothing"),
        ("khtn", {"junctions": [{"x": 0, "y": 0}]}, "junctions: KHTN ignores this"),
    ],
)
def test_warnings(method, changes, words):
    assert words in warnings_of(site(method, (30, 4), road=STREET | changes))
    assert not warnings_of(site(method, (30, 4), road=STREET))
