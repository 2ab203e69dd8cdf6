import math
from dataclasses import replace

import numpy as np
import pytest

from engine.errors import InputError
from engine.geometry.site.placing import point_positions
from engine.model.project import Project
from engine.model.storage import from_text, to_text
from engine.studies.generators.facade_receivers import FacadeReceivers, facade_receivers
from engine.studies.generators.floor_receivers import FloorReceivers, floor_receivers
from engine.studies.generators.grid_receivers import GridReceivers, grid_receivers
from engine.studies.generators.line_receivers import LineReceivers, line_receivers

BLOCK = {"name": "101", "outline": [[0, 0], [40, 0], [40, 12], [0, 12]], "floors": 7}
ROAD = {"points": [[-500, -50], [500, -50]], "power": {"day": [70] * 8}}


def site(*buildings, **more):
    return Project.from_table({"buildings": list(buildings), **more})


def spots(generated):
    return sorted({receiver.position[:2] for receiver in generated.added})


def test_a_line_includes_its_end_only_where_a_step_falls_on_it():
    exact = line_receivers(Project(), LineReceivers(start=(0, 0), end=(0.3, 0), spacing=0.1))
    short = line_receivers(Project(), LineReceivers(start=(0, 0), end=(30, 40), spacing=20))
    assert spots(exact) == [(0, 0), (0.1, 0), (0.2, 0), (0.3, 0)]
    assert spots(short) == [(0, 0), (12, 16), (24, 32)]
    assert {receiver.height for receiver in short.added} == {1.5}


def test_a_line_may_be_vertical():
    made = line_receivers(Project(), LineReceivers(start=(5, 5, 1), end=(5, 5, 7), spacing=3))
    assert [(r.position, r.height) for r in made.added] == [((5, 5, z), None) for z in (1, 4, 7)]


@pytest.mark.parametrize("end", [[0, 0], [10, 0, 5]])
def test_a_line_needs_two_ends_of_one_kind(end):
    with pytest.raises(InputError, match="end"):
        LineReceivers.from_table({"start": [0, 0], "end": end})


def test_a_second_set_numbers_on_and_the_project_reads_back():
    options = LineReceivers.from_table({"start": [0, 0], "end": [10, 0], "limit": "roadside-ga"})
    second = line_receivers(line_receivers(Project(), options).project, replace(options, height=4.5))
    assert [receiver.name for receiver in second.added] == ["R3", "R4"]
    assert second.added[0].limit.levels == {"day": 65, "night": 55}
    assert from_text(to_text(second.project)) == second.project


def test_a_grid_leaves_out_what_falls_inside_buildings():
    made = grid_receivers(site(BLOCK), GridReceivers(x=(-10, 50), y=(5, 25), spacing=20))
    assert spots(made) == [(-10, 5), (-10, 25), (10, 25), (30, 25), (50, 5), (50, 25)]
    assert str(made.warnings[0]) == "2 left out: inside a building"


@pytest.mark.parametrize("size", [1e3, 1e8])
def test_too_many_receivers_are_refused_before_any_is_made(size):
    with pytest.raises(InputError, match=r"spacing: .* over the limit of 100,000"):
        grid_receivers(Project(), GridReceivers(x=(0, size), y=(0, size), spacing=0.1))


def test_a_set_wholly_indoors_is_refused():
    with pytest.raises(InputError, match="inside a building"):
        floor_receivers(site(BLOCK), FloorReceivers(position=(5, 5), top_floor=2))


@pytest.mark.parametrize("floors", [{"first_floor": 5, "top_floor": 4}, {"top_floor": 200, "storey_height": 20}])
def test_impossible_floors_are_refused(floors):
    with pytest.raises(InputError, match="_floor: "):
        FloorReceivers.from_table({"position": [0, 0], **floors})


def test_floors_stand_on_their_ground_and_a_second_spot_has_its_own_name():
    options = FloorReceivers(position=(5, 5), first_floor=2, top_floor=4, ground_z=30)
    made = floor_receivers(Project(), options)
    assert [(r.name, r.floor) for r in made.added] == [("P-2F", 2), ("P-3F", 3), ("P-4F", 4)]
    np.testing.assert_allclose(point_positions(made.project, made.added)[:, 2], [34, 36.8, 39.6])
    assert floor_receivers(made.project, replace(options, position=(9, 9))).added[0].name == "P-2-2F"


@pytest.mark.parametrize("outline", [BLOCK["outline"], BLOCK["outline"][::-1], [*BLOCK["outline"], [0, 0]]])
def test_facade_receivers_stand_1_m_before_the_middle_of_each_flat(outline):
    made = facade_receivers(
        site({**BLOCK, "outline": outline, "ground_z": 20}), FacadeReceivers(facade_reflection=False)
    )
    assert spots(made) == sorted([(x, y) for x in (5, 15, 25, 35) for y in (-1, 13)] + [(-1, 6), (41, 6)])
    assert {(r.floor, r.position[2]) for r in made.added} == {(n + 1, round(21.2 + 2.8 * n, 1)) for n in range(7)}
    assert {(r.building, r.ground_z, r.facade_reflection) for r in made.added} == {("101", 20, False)}


def test_only_the_facades_to_the_road_and_the_judged_floors():
    made = facade_receivers(site(BLOCK, roads=[ROAD]), FacadeReceivers(facades="road", floors="judged", flat_width=20))
    assert spots(made) == [(10, -1), (30, -1)]
    assert [receiver.name for receiver in made.added[:4]] == ["101-1-1F", "101-1-5F", "101-1-6F", "101-1-7F"]


def test_spots_inside_a_neighbour_stay_for_the_verdict_to_count():
    annex = {"outline": [[40, 0], [60, 0], [60, 12], [40, 12]], "floors": 5}
    made = facade_receivers(site(BLOCK, annex), FacadeReceivers(buildings=("101",)))
    assert [r.floor for r in made.added if r.position[:2] == (41, 6)] == [1, 2, 3, 4, 5, 6, 7]
    assert str(made.warnings[0]).startswith("5 will not be assessed (inside a building): 101-5-1F")
    assert f"inside {made.project.buildings[1].name} (5)" in str(made.warnings[1])
    assert "correct its floors" in str(made.warnings[1])


@pytest.mark.parametrize(
    ("generate", "options", "change"),
    [
        (line_receivers, LineReceivers(start=(0, -9), end=(40, -9)), {"spacing": 15}),
        (grid_receivers, GridReceivers(x=(0, 40), y=(20, 60)), {"spacing": 15}),
        (floor_receivers, FloorReceivers(position=(5, -9)), {"top_floor": 3}),
        (facade_receivers, FacadeReceivers(), {"floors": "ends", "flat_width": 20}),
    ],
)
def test_generating_again_replaces_the_earlier_set_and_no_other(generate, options, change):
    own = [
        {"name": "R1", "position": [25, -9], "height": 1.5},
        {"name": "101-3F", "position": [5, -1, 7], "building": "101", "floor": 3},
    ]
    project, other = site(BLOCK, receivers=own), replace(options, **change)
    first = generate(project, options)
    again = generate(first.project, other)
    assert (again.project, again.replaced) == (generate(project, other).project, len(first.added))


def test_a_measurement_outlives_a_second_generation():
    first = facade_receivers(site(BLOCK), FacadeReceivers(floors="first")).project
    measured = first.with_objects("receivers", [replace(first.receivers[0], measured={"day": 61})])
    assert facade_receivers(measured, FacadeReceivers()).added[0].measured == {"day": 61}
    assert "(measured): 101-1-1F" in str(facade_receivers(measured, FacadeReceivers(flat_width=20)).warnings[0])


def test_buildings_by_pattern_and_by_place():
    blocks = [
        BLOCK | {"name": f"가람 {n}동", "outline": [[x + 100 * n, y] for x, y in BLOCK["outline"]]} for n in range(3)
    ]
    made = facade_receivers(site(*blocks, BLOCK), FacadeReceivers(buildings=("가람*",), near="0,0", within=150))
    assert {receiver.building for receiver in made.added} == {"가람 0동", "가람 1동"}


def test_the_facade_to_a_loud_road_counts_though_a_lane_is_nearer():
    lane = {"points": [[-500, 20], [500, 20]], "power": {"day": [50] * 8}}
    alley = {"points": [[45, -40], [45, 15]]}
    made = facade_receivers(site(BLOCK, roads=[ROAD, lane, alley]), FacadeReceivers(facades="road", flat_width=40))
    assert spots(made) == [(20, -1), (20, 13)]


def test_a_round_tower_and_a_courtyard_have_facades():
    circle = [[10 * math.cos(turn), 10 * math.sin(turn)] for turn in np.arange(72) * math.tau / 72]
    tower = {"outline": circle, "holes": [[[-3, -3], [3, -3], [3, 3], [-3, 3]]], "height": 3}
    radii = sorted(math.hypot(*spot) for spot in spots(facade_receivers(site(tower), FacadeReceivers())))
    np.testing.assert_allclose(radii, [2] * 4 + [11] * 6, atol=0.02)


def test_floors_fit_under_a_given_roof():
    made = facade_receivers(site({**BLOCK, "height": 14}), FacadeReceivers(floors="ends"))
    assert {(r.floor, r.position[2]) for r in made.added} == {(1, 1.2), (7, 13.2)}


def test_on_a_slope_a_first_floor_stands_above_its_own_ground():
    contours = [{"points": [[-50, y, z], [90, y, z]]} for y, z in ((-10, 0), (0, 0), (12, 4), (30, 4))]
    made = facade_receivers(site({**BLOCK, "ground_z": 0}, contours=contours), FacadeReceivers())
    assert len(made.added) == 10 * 7
    assert [r.position[2] for r in made.added if r.position[:2] == (5, 13)][:3] == [5.2, 5.2, 6.8]
    assert [r.position[2] for r in made.added if r.position[:2] == (5, -1)][:3] == [1.2, 4, 6.8]
    assert "raised by up to 4.0 m" in str(made.warnings[0])


@pytest.mark.parametrize("facades", ["all", "road"])
def test_a_shed_has_no_facade(facades):
    shed = {"outline": [[0, 0], [2, 0], [2, 2], [0, 2]], "height": 2}
    with pytest.raises(InputError, match="no facade fits"):
        facade_receivers(site(shed, roads=[ROAD]), FacadeReceivers(facades=facades))


def test_an_unknown_building_is_named():
    with pytest.raises(InputError, match=r"buildings: .*101"):
        facade_receivers(site(BLOCK), FacadeReceivers(buildings=("102",)))


def test_floors_inside_a_noise_tunnel_are_named_with_it():
    shell = {"name": "shell", "kind": "noise", "road": "main", "height": 7, "reduction": 25}
    made = floor_receivers(
        site(roads=[ROAD | {"name": "main"}], tunnels=[shell]), FloorReceivers(position=(0, -50), top_floor=5)
    )
    assert "inside shell (3)" in " ".join(map(str, made.warnings))
