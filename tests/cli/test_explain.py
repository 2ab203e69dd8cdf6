import json

import numpy as np
import pytest

from engine.decibels import sum_levels
from engine.text_tables import text_width
from khtn_tui.examples import examples_folder

BARRIER = examples_folder() / "barrier.toml"


@pytest.mark.parametrize("method", ["khtn", "rls90", "xps31133"])
def test_the_json_adds_up_to_the_level_of_run(khtn, method):
    flags = ("--period", "night", "--method", method, "--format", "json")
    run = next(row for row in json.loads(khtn("run", BARRIER, *flags).out)["results"] if row["receiver"] == "farm")
    found = json.loads(khtn("explain", BARRIER, "farm", *flags).out)
    assert (found["position"], found["bands"] is None) == (run["position"], run["bands"] is None)
    for parts in (
        found["sources"],
        found["sources"][0]["lanes"],
        found["ways"].values(),
        [*found["paths"], found["other_paths"]],
    ):
        assert sum_levels([part["level"] for part in parts if part["level"] is not None]) == pytest.approx(
            run["level"], abs=0.001
        )
        assert sum(part["share"] for part in parts) == pytest.approx(1)
    for path in found["paths"]:
        columns = [np.array([one["power"], *one["terms"].values()], float) for one in path["conditions"]]
        arriving = np.array([column[0] - column[1:].sum(axis=0) for column in columns])
        assert sum_levels(arriving[np.isfinite(arriving)]) == pytest.approx(path["level"], abs=0.001)
        assert path["points"][-1] == pytest.approx(run["position"])


@pytest.mark.parametrize(
    ("language", "words"), [("en", ('barrier "south"', "Round the ends")), ("ko", ("상단 회절음", "공기 흡음"))]
)
def test_the_table_fits_80_columns(khtn, language, words):
    answer = khtn("explain", BARRIER, "house", "--lang", language)
    assert (answer.status, answer.err) == (0, "")
    assert all(word in answer.out for word in words)
    assert max(map(text_width, answer.out.splitlines())) <= 80


def test_an_unknown_receiver_is_named_with_its_file(khtn):
    answer = khtn("explain", BARRIER, "hous")
    assert answer.status == 2
    assert 'barrier.toml: receivers "hous": not known; did you mean house?' in answer.err


def test_no_sound_is_said_and_names_stay_text(khtn, tmp_path):
    path = tmp_path / "silent.toml"
    path.write_text('format = 1\n[[receivers]]\nname = "\\u001b[2J{x}"\nposition = [0, 0, 1]\n')
    assert khtn("explain", path, "\x1b[2J{x}").out == "\\x1b[2J{x}, day: no sound arrives (KHTN)\n"
    found = json.loads(khtn("explain", path, "\x1b[2J{x}", "--format", "json").out)
    assert (found["level"], found["bands"], found["sources"], found["paths"]) == (None, None, [], [])
