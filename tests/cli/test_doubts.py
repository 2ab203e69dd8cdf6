"""Low edges and the second opinion, as a user meets them."""

import csv
import json
from dataclasses import replace

import pytest

import engine
from khtn_tui.screens.tools.second_opinion import SecondOpinionScreen
from tests import scenes
from tests.app.driving import tool, workbench

ROOM = {"volume": 50, "reverberation": 0.5, "elements": [{"area": 6, "r": [18, 21, 20, 28, 35, 37, 33, 33]}]}


def site(*limits, wall=0.5, ground=0, **receiver):
    homes = [
        {"name": f"home{limit}", "position": [1000, 200, 1.2], "limit": {"day": limit}} | receiver for limit in limits
    ]
    walls = [scenes.barrier(0, 2000, height=wall, name="kerb")] * bool(wall)
    return scenes.project(roads=[scenes.highway()], barriers=walls, receivers=homes, environment={"ground": ground})


@pytest.fixture
def run(khtn, tmp_path):
    def saved_and_run(project, *words):
        engine.save(project, tmp_path / "site.toml")
        return khtn("run", tmp_path / "site.toml", "--jobs", 1, *words)

    return saved_and_run


def test_a_verdict_on_a_low_edge_is_marked_in_every_format(run):
    project = site(50, 68, 90)
    table = run(project)
    assert table.err.count("low edge") == 1
    assert "doubtful: home68." in table.out
    rows = list(csv.DictReader(run(project, "--format", "csv").out.splitlines()))
    assert [row["doubt"] for row in rows] == ["", "low edge", ""]
    results = json.loads(run(project, "--format", "json").out)["results"]
    assert [(one["verdict"], one["rests_on_low_edge"]) for one in results] == [
        ("exceeds", False),
        ("meets", True),
        ("meets", False),
    ]
    assert results[0]["low_edge"] == pytest.approx(float(rows[0]["low_edge"]), abs=0.06)


def test_the_second_opinion_lists_what_it_disputes_and_changes_no_verdict(run):
    project = site(50, 68, 90)
    plain, checked = (json.loads(run(project, "--format", "json", *more).out) for more in ([], ["--second-opinion"]))
    opinions = [one.pop("second_opinion") for one in checked["results"]]
    assert checked["results"] == plain["results"]
    assert "disputed" not in plain
    assert checked["disputed"] == [{"receiver": "home68", "period": "day"}]
    assert [one["disputed"] for one in opinions] == [False, True, False]
    shown = run(project, "--second-opinion").out
    assert f"{opinions[1]['downwind']['level']:.1f} exceeds" in shown
    assert "over it by the second opinion: home68." in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_calm_air_can_dispute_an_excess_and_a_rooms_verdict(run):
    assert (
        "Over the limit, but within it by the second opinion" in run(site(68, wall=0, ground=1), "--second-opinion").out
    )
    assert "disputes no verdict" in run(site(90, wall=0), "--second-opinion").out
    assert "home90 (indoors)" in run(site(90, room=ROOM | {"limit": {"day": 40}}), "--second-opinion").out


def test_quick_marks_its_verdict(khtn):
    words = ("--flow", 3000, "--speed", 100, "--distance", 60, "--barrier", 0.5, "--limit", 68)
    assert "low edge" in khtn("quick", *words).out


async def test_the_app_marks_the_verdict_and_gives_the_second_opinion():
    async with workbench(site(50, 68, 90)) as user:
        await user.press("f5")
        assert [line for line in user.text.splitlines() if "home68" in line and "low edge" in line]
    async with tool(SecondOpinionScreen, site(50, 68, 90)) as user:
        assert "over it by the second opinion: home68." in user.text
        assert "Downwind" in user.text
        await user.press("f7")
        assert "home68" in user.text
        assert "home90" not in user.text


def test_json_names_a_road_whose_silence_lets_the_night_meet(run):
    flow = {"light": {"flow": 100, "speed": 50}}
    roads = [
        {"name": "avenue", "points": [[0, 0], [500, 0]], "traffic": {"day": flow}},
        {"name": "lane", "points": [[0, 150], [500, 150]], "traffic": {"day": flow, "night": flow}},
    ]
    home = {"name": "home", "position": [250, 20, 1.2], "limit": "roadside-ga"}
    document = json.loads(run(scenes.project(roads=roads, receivers=[home]), "--format", "json").out)
    assert document["results"][1]["verdict"] == "meets"
    assert document["roads_left_out"] == [{"road": "avenue", "periods": ["night"]}]
    assert "roads_left_out" not in json.loads(run(site(90), "--format", "json").out)


async def test_meeting_near_a_road_that_the_import_left_out_is_marked(run):
    project = replace(site(50, 90, wall=0), roads_beyond=(((900, 150), (1100, 150)),))
    assert "whose noise is left out: home90." in " ".join(run(project).out.split())
    results = json.loads(run(project, "--format", "json").out)["results"]
    assert [row.get("near_site_edge") for row in results] == [None, True]
    async with workbench(project.with_objects("receivers", project.receivers[1:])) as user:
        await user.press("f5")
        assert "1 near the site's edge" in user.text
