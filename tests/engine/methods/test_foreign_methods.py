"""What must hold for each of the five, on any scene."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.decibels import sum_levels, to_level
from engine.errors import InputError
from engine.methods.registry import method_named
from engine.prediction.predict import Predictor
from engine.prediction.tracing import trace
from tests.road_methods import FOREIGN, band, contours, site, stream, wall, warnings_of
from tests.scenes import NATIONAL_GRID, calculated, cut_into, levels, moved, project, random_site

each_method = pytest.mark.parametrize("method", FOREIGN)
ROAD = {"points": [[-600, 0, 0], [600, 0, 0]], "lanes": 2}


@each_method
def test_automatic_cuts_are_near_fine_ones(method):
    for seed, buildings, allowed in ((1, 0, 0.1), (2, 0, 0.1), (3, 8, 0.3)):
        scene = calculated(random_site(seed, buildings, spots=6), method=method)
        np.testing.assert_allclose(levels(scene), levels(cut_into(scene, 400)), rtol=0, atol=allowed)


@each_method
def test_turning_shifting_and_lifting_change_nothing(method):
    scene = calculated(cut_into(random_site(4, buildings=6, spots=6), 30), method=method)
    np.testing.assert_allclose(levels(moved(scene, 1.0, NATIONAL_GRID, 120)), levels(scene), rtol=0, atol=0.01)


@each_method
@pytest.mark.parametrize("bridge", [False, True])
def test_level_contours_change_nothing(method, bridge):
    spots, tables = [(20, 1.5), (150, 1.5), (60, 9)], {"environment": {"ground": 1}}
    level = contours((-30, 0), (12, 0), (45, 0))
    found = levels(site(method, *spots, road=ROAD | {"bridge": bridge}, contours=level, **tables))
    np.testing.assert_allclose(found, levels(site(method, *spots, road=ROAD, **tables)), rtol=0, atol=0.01)


@each_method
def test_walls_houses_hills_and_decks_all_screen(method):
    screens = [
        {"barriers": [wall(10, 5)]},
        {"buildings": [{"outline": band(10, 20, 700), "height": 8}]},
        {"contours": contours((8, 0), (16, 6), (24, 0))},
    ]
    in_the_open = levels(site(method, (30, 1.5), road=ROAD))
    assert all(levels(site(method, (30, 1.5), road=ROAD, **tables)) < in_the_open - 8 for tables in screens)
    high = {"points": [[-600, 0, 12], [600, 0, 12]], "lanes": 4}
    assert (
        levels(site(method, (15, 1.5), road=high | {"bridge": True})) < levels(site(method, (15, 1.5), road=high)) - 5
    )


@each_method
def test_a_measured_power_and_a_correction_stand_in_for_traffic(method):
    counted = site(method, (30, 4), road=ROAD)
    power = method_named(method).road_power(counted.roads[0], "day")
    octaves = np.maximum(np.broadcast_to(power - to_level(8 / len(power)), 8), -100)
    measured = site(method, (30, 4), road=ROAD | {"traffic": {}, "power": {"day": octaves.tolist()}, "correction": -2})
    assert levels(measured) == pytest.approx(levels(counted) - 2, abs=0.001)


@each_method
def test_a_point_source_on_hard_ground_falls_as_in_a_half_space(method):
    fan = {"position": [0, 0, 1], "power": [-100, -100, -100, 90, -100, -100, -100, -100]}
    scene = project(calculation={"method": method}, point_sources=[fan], receivers=[{"position": [10, 0, 1]}])
    assert levels(scene) == pytest.approx(90 - 20 - 8, abs=0.1)
    assert "made for roads" in warnings_of(scene)


@each_method
def test_the_traced_terms_add_up_and_kept_paths_follow_the_traffic(method):
    scene = calculated(random_site(5, buildings=4, spots=2), method=method)
    predictor = Predictor()
    result = predictor.predict(scene)
    paths = [(one.power_db[0] - sum(one.terms_db.values())).ravel() for one in trace(scene, 0)]
    assert sum_levels(np.concatenate(paths)) == pytest.approx(result.levels["day"][0], abs=0.01)
    assert np.isnan(result.bands["day"]).all() == (method in ("rls90", "fhwa108", "hwnoise"))
    lorries = replace(
        scene,
        roads=(scene.roads[0].from_table(scene.roads[0].to_table() | {"traffic": {"day": {"large": stream(50, 60)}}}),),
    )
    np.testing.assert_allclose(predictor.predict(lorries).levels["day"], levels(lorries), atol=0.001)


@each_method
def test_awkward_places_give_a_level_and_no_traffic_gives_none(method):
    spots = [(0, 0, 0), (0, 0, 0.5), (0, 1.8, 30), (700, 1.8, 0), (0, 10, 5), (0, 10.001, 0), (0, 12, -3), (0, 5000, 1)]
    tables = {"barriers": [wall(10, 5, 100), wall(10, 5, 100), wall(-10, 0.01, 100)], "environment": {"ground": 1}}
    assert np.isfinite(levels(site(method, *spots, road=ROAD, **tables))).all()
    assert np.isnan(levels(site(method, (30, 4), road={"traffic": {"day": {"light": stream(0, 50)}}})))
    assert not len(engine.predict(project(calculation={"method": method})).levels["day"])


def test_a_project_within_a_methods_range_has_no_warning():
    for method in FOREIGN:
        assert not warnings_of(
            site(method, (30, 4), road={"pavement": "concrete" if method == "hwnoise" else "asphalt"})
        )


@pytest.mark.parametrize(
    ("changes", "words", "warning"),
    [
        ({"environment": {"temperature": 5}}, "environment.temperature", FOREIGN),
        ({"environment": {"ground": 1}}, "ignores ground factors", ("rls90", "hwnoise")),
        ({"barriers": [wall(9, 3)]}, "no reflections", ("asj", "fhwa108", "hwnoise")),
        ({"barriers": [wall(9, 3)]}, "round the ends", FOREIGN),
        ({"barriers": [wall(9, 3)], "calculation": {"reflection_order": 2}}, "first reflection only", ("rls90",)),
        ({"road": {"pavement": "concrete"}}, "no term for concrete", ("asj", "fhwa108")),
        ({"road": {"pavement": "treated_concrete"}}, "no term for treated concrete", FOREIGN),
        ({"road": {"surface": "level_stones"}}, "surface", ("asj", "fhwa108", "hwnoise")),
        ({"road": {"flow_type": "pulsed"}}, "flow_type", ("rls90", "fhwa108", "hwnoise")),
        ({"road": {"flow_type": "pulsed"}}, "outside the 10 to 60 km/h", ("asj",)),
        ({"road": {"points": [[0, 0, 0], [100, 0, 6]]}}, "no term for a climb", ("hwnoise",)),
        (
            {"road": {"traffic": {"day": {"heavy": stream(100, 110)}}}},
            "110 km/h is outside",
            ("rls90", "xps31133", "fhwa108"),
        ),
        ({"road": {"over_2_8t": {"dya": 10}}}, "no value for day", ("rls90",)),
        ({"receiver": {"signal_distance": 30}}, "signal_distance", ("xps31133", "asj", "fhwa108", "hwnoise")),
        ({"calculation": {"favourable": {"nite": 1}}}, "favourable.nite", ("xps31133",)),
        ({"spot": (10, 4)}, "within 15 m", ("fhwa108",)),
        ({"spot": (250, 4)}, "from every lane", ("asj", "hwnoise")),
        ({"spot": (30, 1.5)}, "under 2 m", ("xps31133",)),
        ({"spot": (30, 15)}, "over 12 m", ("asj",)),
    ],
)
def test_each_method_warns_of_what_it_lacks(changes, words, warning):
    tables = {key: value for key, value in changes.items() if key != "spot"}
    warned = [name for name in FOREIGN if words in warnings_of(site(name, changes.get("spot", (30, 4)), **tables))]
    assert tuple(warned) == warning


def test_shares_by_weight_must_fall_and_are_saved(tmp_path):
    with pytest.raises(InputError, match=r"over_3_5t: cannot be more than over_2_8t"):
        site("rls90", road={"over_2_8t": 10, "over_3_5t": {"day": 12}})
    settings = {"favourable": {"day": 0.3}}
    scene = site(
        "rls90", road={"over_2_8t": 0, "over_3_5t": {"night": 12}, "surface": "porous_8mm"}, calculation=settings
    )
    engine.save(scene, tmp_path / "site.toml")
    assert engine.load(tmp_path / "site.toml") == scene
