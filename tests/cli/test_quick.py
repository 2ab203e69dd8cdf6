import json

import pytest

ROAD = ("quick", "--flow", "5,000", "--heavy", 20, "--speed", 100)


def test_its_json_is_that_of_run_on_the_saved_scene(khtn, tmp_path):
    scene = tmp_path / "scene.toml"
    answer = khtn(*ROAD, "--distance", 50, "--barrier", 4, "--method", "iso9613", "--format", "json", "--save", scene)
    assert (answer.status, answer.err) == (0, "")
    assert json.loads(answer.out) == json.loads(khtn("run", scene, "--format", "json").out)


@pytest.mark.parametrize("words", [(50, 100), ("50,100",), ("50,", 100), (50, "--distance", 100)])
def test_several_distances_and_heights(khtn, words):
    results = json.loads(khtn(*ROAD, "--distance", *words, "--height", 1.5, 10, "--format", "json").out)["results"]
    assert [entry["position"] for entry in results] == [[0, y, z] for y in (50, 100) for z in (1.5, 10)]


@pytest.mark.parametrize(
    ("language", "words"), [("en", ("No barrier", "Gain", "median 3 m")), ("ko", ("저감량", "갓길 3 m"))]
)
def test_the_table_states_its_defaults_and_fits_the_screen(khtn, language, words):
    out = khtn(*ROAD, "--distance", 50, "--barrier", 4, "--lang", language).out
    assert all(word in out for word in words)
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--distance", "1,200"), "one number or two"),
        (("--distance", "nan"), "--distance"),
        (("--distance", 50, "--heavy", 120), "0 to 100 %"),
        (("--distance", 50, "--lanes", 3, "--median", 2), "--median: needs an even number"),
        (("--distance", *range(20, 200)), "--distance: expected at most 100"),
    ],
)
def test_bad_input_names_its_flag(khtn, words, message):
    answer = khtn(*ROAD, *words)
    assert (answer.status, answer.out) == (2, "")
    assert message in answer.err


def test_a_warning_names_its_flag(khtn):
    answer = khtn(*ROAD, "--distance", 5)
    assert answer.status == 0
    assert "warning: --distance: is on the road" in answer.err


def test_saving_replaces_an_earlier_scene_but_no_other_project(khtn, tmp_path):
    site, scene = tmp_path / "site.toml", tmp_path / "scene.toml"
    site.write_text('format = 1\nname = "a week of work"\n')
    assert [khtn(*ROAD, "--distance", 50, "--save", path).status for path in (scene, scene, site)] == [0, 0, 2]
    assert "a week of work" in site.read_text()
