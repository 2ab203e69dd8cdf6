"""Seeded scenes on a coarse grid, where everything coincides: each gives levels or a clear message."""

import numpy as np
import pytest

import engine
from engine.model.settings import METHOD_NAMES
from engine.prediction.tracing import trace
from tests import scenes


def odd_site(seed):
    random = np.random.default_rng(seed)
    step = random.choice([0.0005, 1, 10, 10, 10, 3000]).item()

    def point(z=None):
        z = random.random() < 0.5 if z is None else z
        return [*(step * random.integers(0, 5, 2)).tolist(), *[random.choice([0, 0, 4, -3]).item()][:z]]

    def points(fewest, z=None):
        return [point(z) for _ in range(random.integers(fewest, 6))]

    def some(make, most=3):
        return [make() for _ in range(random.integers(0, most + 1))]

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def road():
        shape = {
            "points": points(2),
            "lanes": pick(1, 2),
            "bridge": pick(False, False, True),
            "traffic": scenes.TRAFFIC,
        }
        return shape | pick({}, {}, {"sources": 4})

    return {
        "calculation": {
            "method": pick(*METHOD_NAMES),
            "reflection_order": pick(0, 1, 2),
            "max_distance": pick(np.inf, 25),
            "ground_method": pick("general", "alternative"),
        },
        "roads": some(road, 2),
        "point_sources": some(lambda: {"position": point(True), "power": [80] * 8}, 1),
        "barriers": some(
            lambda: {
                "points": points(2),
                "height": pick(0, 4, 7),
                "material": pick("concrete", "terrain"),
                "open_below": pick(False, True),
            }
        ),
        "buildings": some(lambda: {"outline": points(3, False), "height": pick(4, 9)}),
        "ground_areas": some(lambda: {"outline": points(3, False), "g": pick(0, 1)}, 2),
        "contours": some(lambda: {"points": points(1, True)}) if random.random() < 0.5 else [],
        "receivers": some(lambda: {"position": point(True)}, 5),
    }


def outcome(seed):
    try:
        project = scenes.project(**odd_site(seed))
    except engine.InputError as error:
        assert all(problem.name and problem.field for problem in error.problems)
        return "refused"
    result = engine.predict(project, jobs=1)
    found = result.levels["day"]
    assert not (found > 150).any() or any("climbs at" in str(warning) for warning in result.warnings)
    assert not np.isinf(found).any()
    assert np.isfinite(found).all() or any("sound" in str(warning) for warning in result.warnings)
    for traced in trace(project, 0) if project.receivers else ():
        assert np.isfinite(traced.energy).all()
        assert np.isfinite(traced.route(0).line).all()
    return "calculated"


@pytest.mark.parametrize("first", [0, 50, 100, 150, 2000])
def test_coincident_objects_give_finite_levels_or_a_message(first):
    assert [outcome(seed) for seed in range(first, first + 50)].count("calculated") > 15


@pytest.mark.parametrize(
    ("kind", "key", "more"),
    [("contours", "points", {}), ("barriers", "points", {"height": 3}), ("ground_areas", "outline", {"g": 1})],
)
def test_a_scribble_is_refused_at_once(kind, key, more):
    points = np.random.default_rng(0).uniform(0, 2000, (1500, 3 if kind == "contours" else 2)).tolist()
    with pytest.raises(engine.InputError, match=f"{kind}.*over the limit of 100"):
        engine.predict(scenes.project(**{kind: [{key: points} | more]}))
