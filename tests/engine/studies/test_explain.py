from dataclasses import replace

import numpy as np
import pytest

from engine.decibels import sum_levels, to_level
from engine.errors import InputError
from engine.exchange.answers import explanation as tables
from engine.model.project import Project
from engine.model.settings import METHOD_NAMES
from engine.prediction.calculator import level_or_nan
from engine.prediction.predict import predict
from engine.studies.explain import Explanation, facing_of

TRAFFIC = {"light": {"flow": 3000, "speed": 100}, "heavy": {"flow": 600, "speed": 80}}
ROAD = {"name": "main", "points": [[-400, 0], [400, 0]], "lanes": 4, "traffic": {"day": TRAFFIC, "night": TRAFFIC}}
RECEIVER = {"name": "R", "position": [0, 50], "height": 4}
SITE = {
    "roads": [ROAD, {"name": "lane", "points": [[90, 20], [90, 200]], "traffic": {"day": TRAFFIC}}],
    "point_sources": [{"name": "fan", "position": [-30, 40, 2], "power": [85] * 8}],
    "barriers": [
        {"name": "near", "points": [[-60, 12], [60, 12]], "height": 4},
        {"name": "far", "points": [[-200, -12], [200, -12]], "height": 6},
    ],
    "buildings": [
        {"name": "own", "outline": [[-20, 51], [20, 51], [20, 63], [-20, 63]], "height": 20},
        {"name": "shop", "outline": [[30, 25], [50, 25], [50, 40], [30, 40]], "height": 9},
    ],
    "receivers": [{"name": "other", "position": [5, 90, 2]}, RECEIVER],
}


def explained(period=None, **tables):
    return Explanation(Project.from_table({"roads": [ROAD], "receivers": [RECEIVER]} | tables), "R", period)


def level_of(parts):
    return float(to_level(sum(part.energy.sum() for part in parts)))


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize(("period", "own_facade"), [("day", True), ("night", False)])
def test_the_parts_add_up_to_the_predicted_level(method, period, own_facade):
    project = Project.from_table(SITE | {"calculation": {"method": method, "reflection_order": 2}})
    project = project.with_objects("receivers", (replace(r, facade_reflection=own_facade) for r in project.receivers))
    result, explanation = predict(project, jobs=1), Explanation(project, "R", period)
    level, paths = result.levels[period][1], explanation.strongest_paths(5)
    shown = [explanation.paths_part([path]) for path in paths] + [explanation.paths_part(paths, others=True)]
    for parts in ([explanation.whole], explanation.sources, explanation.ways.values(), shown):
        assert level_of(parts) == pytest.approx(level, abs=0.001)
    if explanation.has_bands:
        np.testing.assert_allclose(level_or_nan(explanation.whole.energy), result.bands[period][1], atol=0.001)
    for road in (source for source in explanation.sources if source.subject.kind == "roads"):
        assert level_of(explanation.lanes(road)) == pytest.approx(road.level, abs=0.001)
    assert ("lane" in [source.subject.name for source in explanation.sources]) == (period == "day")
    assert own_facade or "own" not in [part.subject.name for part in explanation.reflectors]
    for path in map(explanation.path, paths):
        arriving = sum_levels([budget.arriving for budget in path.budgets], axis=0)
        np.testing.assert_allclose(arriving, path.bands, atol=0.001)


def test_each_column_of_the_term_table_adds_up():
    explanation = explained(**SITE)
    rows = tables.term_table(explanation.path(explanation.ways["over_top"].strongest)).rows
    numbers = np.array([row[1:] for row in rows])
    np.testing.assert_allclose(numbers[:-1].sum(axis=0), numbers[-1], atol=0.001)


def test_a_point_source_shows_its_own_power_and_spherical_spreading():
    explanation = explained(roads=[], point_sources=[{"position": [0, 150, 4], "power": [90] * 8}])
    path = explanation.path(explanation.whole.strongest)
    (budget,) = path.budgets
    np.testing.assert_allclose(budget.power, 90, atol=0.001)
    np.testing.assert_allclose(next(iter(budget.terms.values())), 20 * np.log10(100) + 11, atol=0.001)
    assert (path.way, path.lane, path.piece_length) == ("direct", None, None)


def test_in_the_open_all_is_direct_and_the_nearest_lane_is_the_loudest():
    explanation = explained()
    assert [explanation.share(way.energy) for way in explanation.ways.values()] == [1, 0, 0, 0]
    assert explanation.screens == explanation.reflectors == []
    levels = [lane.level for lane in explanation.lanes(explanation.sources[0])]
    assert levels == sorted(levels)  # the receiver is to the left, and lane 1 is the rightmost


def test_the_strongest_path_is_from_the_loudest_spot_and_not_from_the_longest_piece():
    explanation = explained(barriers=[{"points": [[-900, 12], [900, 12]], "height": 4, "material": "aluminium"}])
    assert abs(explanation.path(explanation.whole.strongest).route.line[0, 0]) < 30


def test_the_way_round_the_ends_is_what_side_paths_add():
    with_sides, without = (explained(**SITE, calculation={"side_paths": on}) for on in (True, False))
    added = with_sides.whole.energy - without.whole.energy
    assert with_sides.ways["round_ends"].level == pytest.approx(to_level(added.sum()), abs=0.5)  # the cuts differ
    assert without.ways["round_ends"].strongest is None


def test_what_screens_and_the_face_that_reflects_are_named():
    explanation = explained(**SITE)
    assert {part.subject.name for part in explanation.screens} >= {"near", "shop"}
    faces = {(part.subject.name, part.facing): part for part in explanation.reflectors}
    assert {("own", "south"), ("far", "north")} <= set(faces)
    (reflection,) = explanation.path(faces["own", "south"].strongest).route.reflections
    assert (facing_of(reflection), reflection.point[1]) == ("south", pytest.approx(51))


@pytest.mark.parametrize(
    ("site", "words"),
    [
        ({"roads": [ROAD | {"points": [[-400, 0, 15], [400, 0, 15]], "bridge": True}]}, 'deck of "main"'),
        (
            {"barriers": [{"name": "bank", "points": [[-900, 20], [900, 20]], "height": 5, "material": "terrain"}]},
            'terrain "bank"',
        ),
        (
            {
                "contours": [
                    {"name": f"y{y}", "points": [[-500, y, z], [500, y, z]]}
                    for y, z in ((-50, 0), (20, 0), (30, 8), (40, 0), (90, 0))
                ]
            },
            'ridge at contour "y30"',
        ),
    ],
)
def test_decks_and_ridges_are_named(site, words):
    explanation = explained(**site)
    assert [line.label for line in tables.breakdowns(explanation)["Screened by"]] == [words]
    assert words in " ".join(tables.path_sentences(explanation.path(explanation.screens[0].strongest)))


def test_the_quieter_sources_are_summed_in_one_line():
    explanation = explained(**SITE)
    lines = [line for line in tables.breakdowns(explanation, most=1)["By source"] if not line.within]
    assert lines[-1].label == "2 more"
    assert level_of(line.part for line in lines) == pytest.approx(explanation.whole.level, abs=0.001)


def test_an_unknown_period_is_refused():
    with pytest.raises(InputError, match="did you mean night"):
        explained("nite")
