import numpy as np
import pytest

from engine.errors import InputError
from engine.model.project import Project
from engine.model.storage import from_text, to_text
from engine.prediction.predict import predict
from engine.studies.generators.parallel_barrier import ParallelBarrier, parallel_barrier
from engine.studies.generators.split_road import SplitRoad, split_road

ROAD = {
    "name": "main",
    "points": [[0, 0, 0], [400, 0, 4], [400, 400, 4]],
    "lanes": 4,
    "median": 3,
    "chainage": 1000,
    "traffic": {"day": {"light": {"flow": 4000, "speed": 100}, "heavy": {"flow": 1000, "speed": 80}}},
    "power": {"night": [58, 66, 74, 79, 83, 80, 72, 65]},
}


def site(**changes):
    receivers = [{"position": [200, y, 6]} for y in (-25, 40)]
    return Project.from_table({"roads": [ROAD | changes], "receivers": receivers})


def barriers(project=None, **options):
    return parallel_barrier(project or site(), ParallelBarrier.from_table({"road": "main", **options})).added


def test_a_barrier_follows_the_shoulder_round_a_bend_at_the_level_of_the_road():
    (barrier,) = barriers(start="1+200", end="1+500")
    assert barrier.points == ((200, -11.7, 2), (411.7, -11.7, 4), (411.7, 100, 4))
    assert barrier.note == "main, STA. 1+200 ~ 1+500"


def test_both_sides_on_the_ground_with_the_chainages_in_either_order():
    right, left = barriers(start="1300", end="1+100", side="both", offset=20, foot="ground", name="wall")
    assert (right.name, right.points) == ("wall-R", ((100, -20), (300, -20)))
    assert (left.name, left.points) == ("wall-L", ((100, 20), (300, 20)))


def test_a_median_barrier_is_made_once_and_a_parapet_is_open_below():
    (barrier,) = barriers(site(bridge=True), side="both", offset=0)
    assert barrier.points == ((0, 0, 0), (400, 0, 4), (400, 400, 4))
    assert barrier.open_below


def test_a_barrier_does_not_double_back_inside_a_bend():
    (barrier,) = barriers(start="1+395", side="left", offset=20, foot="ground")
    assert barrier.points == ((380, 20), (380, 400))


def test_a_chainage_off_the_road_gives_its_range():
    with pytest.raises(InputError, match=r"start: the road runs from 1\+000 to 1\+800"):
        barriers(start="0+900")


def test_a_barrier_in_a_lane_is_warned_of():
    assert "in a lane" in str(parallel_barrier(site(), ParallelBarrier(road="main", offset=3)).warnings[0])


@pytest.mark.parametrize(("changes", "lanes"), [({}, None), ({"lanes": 3, "median": 0}, 2)])
def test_splitting_a_road_keeps_its_levels(changes, lanes):
    project = site(**changes, sources=40)
    split = split_road(project, SplitRoad(road="main", forward_lanes=lanes)).project
    assert [(road.name, road.one_way) for road in split.roads] == [("main-R", True), ("main-L", True)]
    assert from_text(to_text(split)) == split
    before, after = predict(project, jobs=1), predict(split, jobs=1)
    for period in ("day", "night"):
        np.testing.assert_allclose(after.bands[period], before.bands[period], atol=0.005)


def test_a_silent_band_stays_within_what_the_file_takes():
    split = split_road(site(power={"night": [-100] + [70] * 7}), SplitRoad(road="main")).project
    assert from_text(to_text(split)).roads[0].power["night"][:2] == (-100, 66.99)


def test_each_carriageway_runs_with_its_traffic_on_the_right():
    forward, backward = split_road(site(points=[[0, 0], [400, 0]]), SplitRoad(road="main", forward_share=60)).added
    assert (forward.points, forward.traffic["day"]["light"].flow) == (((0, -5.1), (400, -5.1)), 2400)
    assert (backward.points, backward.traffic["day"]["light"].flow) == (((400, 5.1), (0, 5.1)), 1600)


@pytest.mark.parametrize(
    ("changes", "lanes", "message"),
    [
        ({"one_way": True}, None, "one-way already"),
        ({"lanes": 1, "median": 0}, None, "two lanes"),
        ({"lanes": 3, "median": 0}, None, "odd number"),
        ({}, 3, "median"),
        ({}, 4, "under 4"),
    ],
)
def test_a_split_is_never_guessed(changes, lanes, message):
    with pytest.raises(InputError, match=message):
        split_road(site(**changes), SplitRoad(road="main", forward_lanes=lanes))
