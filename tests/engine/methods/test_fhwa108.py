from math import atan, degrees, dist, hypot, log10

import numpy as np
import pytest

from engine.decibels import sum_levels, to_energy, to_level
from engine.emission import fhwa108 as emission
from engine.methods.fhwa108 import Fhwa108
from engine.propagation import fhwa108 as terms
from tests.road_methods import (
    FAR,
    band,
    fhwa_distance,
    fhwa_finite_road,
    fhwa_flow,
    run_cases,
    section,
    site,
    stream,
    terms_of,
    wall,
)
from tests.scenes import levels

CLASS_OF = {"auto": "car", "medium": "medium", "heavy": "large"}


def closed_form(vehicles, flow, speed, distance, alpha, first=-90, last=90):
    level = emission.pass_by_level_db(vehicles, speed) + fhwa_flow(flow, speed)
    return level + fhwa_distance(distance, alpha) + fhwa_finite_road(first, last, alpha)


def engine_leq(given):
    """Each class on its own, with the receiver at its source height so that D is as given."""
    each = []
    for vehicles, flow in given["N"].items():
        road = {"traffic": {"day": {CLASS_OF[vehicles]: stream(flow, given["S"])}}}
        spot = (given["D"], emission.SOURCE_HEIGHTS_M[vehicles])
        each.append(levels(site("fhwa108", spot, road=road, environment={"ground": 2 * given["alpha"]})))
    return sum_levels(each)


def barrier_path(given):
    scene = section("fhwa108", given["source"][1], *given["receiver"], barriers=[wall(*given["top"])])
    return terms_of(scene)["Screening"]


def test_every_reference_value(shared):
    quantities = {
        "L0": lambda i: emission.pass_by_level_db(i["vehicle"], i["S"]),
        "flow": lambda i: fhwa_flow(i["N"], i["S"]),
        "distance": lambda i: fhwa_distance(i["D"], i["alpha"]),
        "finite_road": lambda i: fhwa_finite_road(i["phi1"], i["phi2"], i["alpha"]),
        "fresnel": lambda i: terms.fresnel_number(np.array(i["delta"])),
        "barrier_point": lambda i: terms.barrier_db(np.array(i["Nf"]), np.array(i["berm"])),
        "barrier_path": barrier_path,
        "building_rows": lambda i: terms.rows_db(np.array(i["cover"]), np.array(i["rows"])),
        "Leq": engine_leq,
    }
    run_cases(shared, "fhwa108", quantities)


@pytest.mark.parametrize("alpha", [0, 0.5])
@pytest.mark.parametrize("ends", [(-FAR, FAR), (-20, 150), (60, 900)])
def test_a_straight_lane_gives_the_closed_form(alpha, ends):
    traffic = {"day": {"light": stream(1000, 95), "medium": stream(80, 85), "large": stream(120, 75)}}
    road = {"points": [[x, 0, 0] for x in ends], "traffic": traffic}
    found = levels(site("fhwa108", *((y, 1.5) for y in (15, 60, 300)), road=road, environment={"ground": 2 * alpha}))
    for y, level in zip((15, 60, 300), found, strict=True):
        classes = []
        for (vehicles, height), one in zip(
            reversed(emission.SOURCE_HEIGHTS_M.items()), traffic["day"].values(), strict=True
        ):
            distance = hypot(y, 1.5 - height)
            classes.append(
                closed_form(vehicles, *one.values(), distance, alpha, *(degrees(atan(x / distance)) for x in ends))
            )
        assert level == pytest.approx(sum_levels(classes), abs=0.1)


@pytest.mark.parametrize(("top", "distance"), [((5, 2), 30), ((10, 4), 50)])
def test_an_endless_wall_is_near_the_integral_over_angle(top, distance):
    square = 3.21 * (dist((0, 0), top) + dist(top, (distance, 1.5)) - hypot(distance, 1.5))
    each = terms.barrier_db(square * np.cos(np.linspace(-np.pi / 2, np.pi / 2, 4001)), np.array(False))
    gain = levels(site("fhwa108", (distance, 1.5))) - levels(site("fhwa108", (distance, 1.5), barriers=[wall(*top)]))
    assert gain == pytest.approx(-to_level(to_energy(-each).mean()), abs=0.2)


def test_a_steep_wall_gives_the_sum_of_each_pieces_own_loss():
    """Here the integral, which takes N as N0 cos φ, is 0.3 dB the lower."""
    stretch = 1 / np.cos(np.linspace(-1.5705, 1.5705, 4001))
    longer = np.hypot(8 * stretch, 6) + np.hypot(92 * stretch, 4.5) - np.hypot(100 * stretch, 1.5)
    each = terms.barrier_db(3.21 * longer, np.array(False))
    gain = levels(site("fhwa108", (100, 1.5))) - levels(site("fhwa108", (100, 1.5), barriers=[wall(8, 6)]))
    assert gain == pytest.approx(-to_level(to_energy(-each).mean()), abs=0.1)


def test_soft_ground_counts_only_under_a_low_sight_line():
    ground = [terms_of(section("fhwa108", 0, 60, z, environment={"ground": 0.5}))["Ground"][0, 0] for z in (6, 6.1)]
    assert ground == pytest.approx([5 * log10(hypot(60, 6) / 15), 0], abs=0.001)
    assert not terms_of(section("fhwa108", 0, 60, 2, environment={"ground": 1}, receiver={"g_middle": 0.4}))[
        "Ground"
    ].any()


def test_a_taller_wall_is_never_worse_and_gains_less_on_soft_ground():
    soft, hard = (
        np.concatenate(
            [
                levels(site("fhwa108", (100, 1.5), barriers=[wall(8, top)], environment={"ground": g}))
                for top in (0, 0.3, 1, 2.9, 3, 6)
            ]
        )
        for g in (1, 0)
    )
    assert (np.diff(soft) < 0.01).all()
    assert soft[0] - soft[-1] < hard[0] - hard[-1] - 3


def test_a_berm_earns_3_db_more_but_only_where_it_cuts_the_sight_line():
    def loss(top, material):
        return terms_of(section("fhwa108", 1, 40, 1, barriers=[wall(20, top, material=material)]))["Screening"][0, 0]

    assert loss(3, "terrain") == pytest.approx(loss(3, "concrete") + 3)
    assert loss(0.9, "terrain") == 0 < loss(0.9, "concrete")


def test_the_grade_steps():
    assert [emission.grade_db(climb) for climb in (-8, 2.4, 2.5, 4.4, 5, 6.4, 7)] == [0, 0, 2, 2, 3, 3, 5]


@pytest.mark.parametrize(
    ("shares", "flows"),
    [
        ({}, [107.5, 107.5, 634]),
        ({"over_4_5t": 5.89, "over_12t": 1.06}, [9, 41, 799]),
        ({"over_4_5t": 5.89}, [25, 25, 799]),
    ],
)
def test_the_classes_of_site_s1(shares, flows):
    road = site(
        "fhwa108", road={"traffic": {"day": {"light": stream(634, 100), "heavy": stream(215, 80)}}} | shares
    ).roads[0]
    found = [sum(one.flow for one in streams) for streams in Fhwa108.own_classes(road, "day").values()]
    assert found == pytest.approx(flows, abs=0.05)


SPANS = {"a": (30, 40), "b": (50, 60), "trees": (70, 135)}


def belt_areas(building_rows=(), woods=None):
    areas = [
        {"outline": band(*SPANS[row]), "g": 1, "houses_height": 8, "houses_cover": cover}
        for row, cover in building_rows
    ]
    return areas + ([{"outline": band(*SPANS["trees"]), "g": 1, "woods_height": woods}] if woods else [])


@pytest.mark.parametrize(
    ("belts", "receiver_z", "loss"),
    [
        ({"building_rows": [("a", 70), ("b", 50)]}, 1.5, 6.5),
        ({"building_rows": [("a", 30), ("b", 50)]}, 1.5, 3),
        ({"building_rows": [("a", 70)]}, 60, 0),
        ({"woods": 15}, 1.5, 10),
        ({"woods": 6.1}, 1.5, 5),
        ({"woods": 5}, 1.5, 0),
        ({"woods": 15, "building_rows": [("a", 70)]}, 1.5, 10),
    ],
)
def test_rows_of_houses_and_woods(belts, receiver_z, loss):
    scene = section("fhwa108", 0, 150, receiver_z, ground_areas=belt_areas(**belts))
    assert terms_of(scene)["Houses and woods"][0, 0] == loss


def test_soft_ground_stops_at_the_first_row():
    scene = section("fhwa108", 0, 150, 0, ground_areas=belt_areas([("a", 70)]), environment={"ground": 1})
    assert terms_of(scene)["Ground"][0, 0] == pytest.approx(5 * log10(30 / 15), abs=0.001)
