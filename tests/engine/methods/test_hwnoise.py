from math import hypot, log10

import pytest

from engine.emission.hwnoise import mean_vehicle_power_db
from tests.road_methods import section, site, stream, terms_of, wall
from tests.scenes import levels


def test_the_worked_value():
    road = {"traffic": {"day": {"light": stream(2100, 100), "heavy": stream(900, 100)}}}
    assert mean_vehicle_power_db(100, 0.3) == pytest.approx(115.05, abs=0.005)
    assert levels(site("hwnoise", (20, 0), road=road)) == pytest.approx(80.79, abs=0.005)


@pytest.mark.parametrize("distance", [8, 40, 300])
def test_two_lanes_at_their_mean_speed_give_equation_4(distance):
    traffic = {"day": {"car": stream(1500, 110), "light_truck": stream(300, 90), "medium": stream(200, 60)}}
    power, headway = 72.4 + 20 * log10(102) + 10 * log10(0.9 + 3.8 * 0.1), 1000 * 102 / 1000
    closed = power + 10 * log10(sum(1 / (4 * hypot(distance + side, 3) * headway) for side in (-1.8, 1.8)))
    found = levels(site("hwnoise", (distance, 3), road={"lanes": 2, "traffic": traffic}, environment={"ground": 1}))
    assert found == pytest.approx(closed, abs=0.1)


def test_it_screens_as_asj_does():
    own, borrowed = (
        terms_of(section(name, 0, 40, 1.5, barriers=[wall(8, 3)]))["Screening"][0, 0] for name in ("hwnoise", "asj")
    )
    assert own == borrowed > 10
