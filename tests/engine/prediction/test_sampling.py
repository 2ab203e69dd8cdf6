"""A sample of the paths against all of them."""

import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.methods.registry import method_named
from engine.model.limits import Limit
from engine.model.rooms import Room
from engine.model.settings import METHOD_NAMES
from engine.prediction import predict as predicting
from engine.prediction.calculator import Calculator
from engine.prediction.predict import Predictor
from engine.prediction.sampling.draws import keys_of, lattice_points, uniform
from engine.studies.assessment.indoor import indoor_levels
from engine.studies.assessment.verdicts import assess
from engine.studies.explain import Explanation
from tests import scenes
from tests.towns import town

TOWN = town(1, hills=6)


def predict(project, **options):
    return engine.predict(project, jobs=1, **options)


def table(by_period):
    return np.array(list(by_period.values()))


def some(project, step):
    return project.with_objects("receivers", project.receivers[::step])


@pytest.fixture(scope="module")
def exact():
    return predict(TOWN, precision="exact")


@pytest.fixture(scope="module")
def standard():
    return predict(TOWN)


def test_kept_points_stand_for_the_lane_without_bias_at_any_density():
    count = 4000
    keys, ones = keys_of(np.arange(count) * (1 + 1j)), np.ones(count)
    for peak in (1e-3, 0.3):
        _, metres, threshold = lattice_points(50 * ones, 350 * ones, peak * ones, uniform(keys), keys)
        density = peak * (0.2 + 0.8 * metres / 300)
        assert (1 / density[threshold < density]).sum() / count == pytest.approx(300, rel=0.1 if peak < 0.1 else 0.002)


def test_levels_and_bands_agree_with_the_full_search_by_day_and_by_an_unlike_night(exact, standard):
    off, errors = table(standard.levels) - table(exact.levels), table(standard.errors)
    assert errors.min() > 0 and not table(exact.errors).any()
    assert np.mean(np.abs(off) <= 0.2) >= 0.9 and np.abs(off).max() < 0.5 and abs(off.mean()) < 0.05
    assert np.mean(np.abs(off) <= errors) >= 0.9
    assert np.abs(table(standard.bands) - table(exact.bands)).max() < 1
    assert np.abs(table(standard.free_levels) - table(exact.free_levels)).max() < 0.5


def test_a_draft_is_rougher_and_says_so(exact, standard):
    draft = predict(TOWN, precision="draft")
    assert table(draft.errors).mean() > table(standard.errors).mean()
    assert np.mean(np.abs(table(draft.levels) - table(exact.levels)) <= table(draft.errors)) >= 0.9


@pytest.mark.parametrize("method", [name for name in METHOD_NAMES if name != "khtn"])
def test_every_method_is_sampled(method):
    project = some(town(2, size=600, hills=4), 8)
    sampled, full = (predict(project, method=method, precision=precision) for precision in ("standard", "exact"))
    assert table(sampled.errors).any() or method_named(method).max_reflection_order == 0  # those are cheap in full
    np.testing.assert_allclose(table(sampled.levels), table(full.levels), atol=0.4)


def test_second_order_fixed_pieces_and_point_sources_are_sampled():
    fan = {"position": [200, 200], "height": 20, "power": [95] * 8}
    project = some(town(3, point_sources=[fan], calculation={"reflection_order": 2}), 9)
    project = project.with_objects("roads", [replace(project.roads[0], sources=3), *project.roads[1:3]])
    sampled, full = predict(project), predict(project, precision="exact")
    assert table(sampled.errors).all()
    np.testing.assert_allclose(table(sampled.levels), table(full.levels), atol=0.3)


def test_a_level_depends_neither_on_the_other_receivers_nor_on_the_cores(standard, monkeypatch):
    few = predict(TOWN.with_objects("receivers", TOWN.receivers[::-5]))
    np.testing.assert_allclose(table(few.levels), table(standard.levels)[:, ::-5], rtol=0, atol=1e-4)
    monkeypatch.setattr(predicting, "_ALONE_S", 0)
    monkeypatch.setattr(Calculator, "sampled_together", 4)
    np.testing.assert_allclose(table(engine.predict(TOWN, jobs=2).levels), table(standard.levels), rtol=0, atol=1e-4)


@pytest.mark.parametrize("height", [5.02, 5.5, 7])
def test_a_taller_wall_is_never_louder(standard, height):
    gain = table(standard.levels) - table(predict(town(1, hills=6, wall=height)).levels)
    assert gain.min() > -0.001 and gain.max() > 0.01


def test_the_state_without_a_wall_takes_the_paths_of_the_state_with_it(standard):
    bare = predicting.predict(replace(TOWN, barriers=()), jobs=1, beside=[TOWN])
    gain = table(bare.levels) - table(standard.levels)
    assert gain.min() > -0.001 and gain.max() > 3


def test_a_wall_that_no_sound_meets_changes_no_level(standard):
    far = replace(TOWN.barriers[0], name="far", points=((-900, 0), (-900, 50)))
    np.testing.assert_allclose(table(predict(TOWN.adding([far])).levels), table(standard.levels), rtol=0, atol=1e-4)


def test_a_verdict_that_there_is_no_time_to_settle_never_meets():
    rough = predicting.predict(TOWN, jobs=1, settle_by=0)
    margins = np.resize([0.03, -0.03, 3], len(TOWN.receivers))
    limits, near = rough.levels["night"] + margins, margins < 1
    pairs = zip(TOWN.receivers, limits, strict=True)
    project = TOWN.with_objects("receivers", [replace(one, limit=Limit({"night": limit})) for one, limit in pairs])
    result = predicting.predict(project, jobs=1, settle_by=0)
    errors = rough.errors["night"]
    assert (errors > 0.03).all() and (assess(project, result).exceeding() == near).all()
    np.testing.assert_allclose(result.levels["night"], rough.levels["night"] + errors * near, atol=1e-3)
    np.testing.assert_allclose(result.errors["night"], errors * (1 + near))
    np.testing.assert_allclose(result.levels["day"], rough.levels["day"], atol=1e-3)


def test_a_verdict_within_the_error_is_refined_until_it_is_that_of_the_full_search(exact):
    margins = np.resize([0.01, -0.01, 0.08, -0.08, 0.2, 3], len(TOWN.receivers))
    limits = exact.levels["night"] + margins
    pairs = zip(TOWN.receivers, limits, strict=True)
    project = TOWN.with_objects("receivers", [replace(one, limit=Limit({"night": limit})) for one, limit in pairs])
    result = predict(project)
    assert (assess(project, result).exceeding() == (margins < 0)).all()
    assert (np.abs(result.levels["night"] - limits) > result.errors["night"]).all()
    assert not result.errors["night"][np.abs(margins) < 0.02].any() and result.errors["night"][margins > 1].all()


def test_an_indoor_verdict_is_refined_too():
    room = Room.from_table({"volume": 50, "reverberation": 0.5, "elements": [{"area": 6, "r": [25] * 8}]})
    project = TOWN.with_objects("receivers", [replace(TOWN.receivers[4], room=room)])
    inside = indoor_levels(project, predict(project, precision="exact"))["day"][0]
    limit = Limit({"day": inside + 0.005}, indoor=True)
    assert predict(project).errors["day"][0] > 0
    assert predict(project.with_objects("receivers", [replace(project.receivers[0], limit=limit)])).errors["day"] == 0


def test_explain_adds_up_to_the_sampled_level(standard):
    explanation = Explanation(TOWN, TOWN.receivers[3].name, "night")
    assert explanation.whole.level == pytest.approx(standard.levels["night"][3], abs=1e-3)
    assert explanation.error == pytest.approx(standard.errors["night"][3], abs=1e-4)


def test_the_app_gets_the_same_level_after_a_change_of_traffic():
    project, predictor = some(TOWN, 9), Predictor()
    predictor.predict(project)
    changed = project.with_objects("roads", [replace(project.roads[0], correction=-20), *project.roads[1:]])
    np.testing.assert_array_equal(table(predictor.predict(changed).levels), table(predict(changed).levels))


def test_traffic_put_on_a_silent_road_is_heard():
    loud = scenes.project(roads=[scenes.highway(), scenes.highway(name="B")], receivers=scenes.receivers((9, 9, 2)))
    predictor = Predictor()
    before = predictor.predict(loud.with_objects("roads", [loud.roads[0], replace(loud.roads[1], traffic={})]))
    assert predictor.predict(loud).levels["day"] - before.levels["day"] == pytest.approx(3.01, abs=0.01)


def test_a_site_that_is_cheap_in_full_is_calculated_in_full():
    project = scenes.random_site(1, buildings=30)
    np.testing.assert_array_equal(table(predict(project).levels), table(predict(project, precision="exact").levels))


def test_a_cut_off_that_matters_is_warned_of_with_its_loss():
    def warnings(reach, **changes):
        project = scenes.project(roads=[scenes.highway()], receivers=scenes.receivers((1000, 150, 4), **changes))
        result = predict(scenes.calculated(project, max_distance=reach))
        loss = scenes.levels(project)[0] - result.levels["day"][0]
        return result.levels["day"][0], loss, [str(one) for one in result.warnings if "max_distance" in one.field]

    _, loss, (told,) = warnings(200)
    assert f"about {loss:.1f} dB" in told
    level, loss, told = warnings(800)
    assert 0.02 < loss < 0.5 and not told
    assert "meets its limit only because" in warnings(800, limit={"day": level + loss / 2})[2][0]


def test_the_hill_town_is_within_its_tolerance(shared):
    known = json.loads((shared / "cases/hills/hill-town.json").read_text())["results"]
    project = engine.load(shared / "cases/hills/hill-town.toml")
    result = predict(project.with_objects("receivers", [one for one in project.receivers if one.name in known]))
    off = np.abs(table(result.levels) - [[known[name][key] for name in result.receivers] for key in ("level", "night")])
    assert (np.mean(off <= 0.2, axis=1) >= 0.9).all() and off.max() <= 0.5
    assert np.mean(off <= table(result.errors)) >= 0.9
