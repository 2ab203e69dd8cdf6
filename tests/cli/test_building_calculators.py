import csv
import json
from pathlib import Path

import pytest
import tomli_w

from engine.model.storage import load
from engine.text_tables import text_width

PROJECTS = Path(__file__).parents[2] / "projects"
INPUTS = PROJECTS / "calculators"
SMALL_PILLAR = {
    "corners": [[-10, 10], [10, 10], [10, 20], [-10, 20]],
    "source": [0, 0],
    "receivers": [[30, 40, 0]],
    "frequencies": [500],
    "sizes": [[10, 10]],
    "spacing": 2,
}


@pytest.fixture
def written(tmp_path):
    def write(table):
        (tmp_path / "input.toml").write_text(tomli_w.dumps(table))
        return tmp_path / "input.toml"

    return write


def answer(khtn, *words):
    done = khtn("calc", *words, "--format", "json")
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_partition_reads_the_reference_cases(khtn, shared, written):
    cases = json.loads((shared / "cases/formulas/insulation.json").read_text())
    for case in [case for case in cases if case["quantity"] == "apparent_rw"]:
        found = answer(khtn, "partition", written(case["inputs"]))["apparent_rw"]
        assert found == pytest.approx(case["expected"], abs=case["tolerance"])


def test_partition_ranks_its_paths(khtn):
    found = answer(khtn, "partition", INPUTS / "partition.toml")
    assert found["apparent_rw"] == pytest.approx(52.2, abs=0.05)
    assert [path["r"] for path in found["paths"]] == sorted(path["r"] for path in found["paths"])
    assert len(found["paths"]) == 13


def test_a_level_before_the_facade_already_holds_its_reflection(khtn, written):
    room = {"volume": 50, "elements": [{"area": 16, "rw": 33, "ctr": -3}]}
    places = {"free": 75, "2m": 78, "surface": 81}
    found = [answer(khtn, "facade", written(room | {"outdoor": db, "outdoor_at": at})) for at, db in places.items()]
    assert [(round(one["indoor"], 6), one["verdict"], one["least_window"]) for one in found] == [
        (48, "exceeds", 33)
    ] * 3
    assert answer(khtn, "facade", written(room))["indoor"] is None


def test_facade_gives_its_room_to_many_receivers(khtn, tmp_path):
    words = ("calc", "facade", INPUTS / "facade.toml", "--apply-to", PROJECTS / "indoors.toml", "--from-floor", 5)
    assert khtn(*words).status == 2
    assert khtn(*words, "-o", tmp_path / "new.toml").status == 0
    assert [r.floor for r in load(tmp_path / "new.toml").receivers if r.room] == [5, 6, 9, 12, 15]


def test_rating_takes_a_file_or_values(khtn):
    assert "30 (-2; -3)" in khtn("calc", "rating", INPUTS / "rating.toml").out
    for values in ([24.4, 21.5, 24.9, 35.4, 37.5], ["24.4, 21.5, 24.9, 35.4, 37.5"]):
        assert [answer(khtn, "rating", *values)[key] for key in ("rating", "ctr")] == [31, -3]
    assert "spectrum[2]" in khtn("calc", "rating", 30, "x", 30, 30, 30).err


def test_pillar_writes_receivers_sizes_and_the_map(khtn, written, tmp_path):
    found = answer(khtn, "pillar", written(SMALL_PILLAR), "--jobs", 1)
    assert found["results"][0]["relative_tones"][-1] == pytest.approx(-12.07, abs=0.1)
    khtn("calc", "pillar", written(SMALL_PILLAR), "--jobs", 1, "-o", tmp_path / "map.csv")
    rows = list(csv.DictReader((tmp_path / "map.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 2 + len(found["map"]["x"]) * len(found["map"]["y"])
    assert float(rows[-1]["level"]) == pytest.approx(found["map"]["level"][-1][-1], abs=1e-3)


def test_pillar_takes_a_building_from_a_project(khtn):
    words = ("pillar", PROJECTS / "indoors.toml", "--jobs", 1)
    assert "--building" in khtn("calc", *words).err
    found = answer(khtn, *words, "--building", "101", "--period", "night")
    playground = found["results"][-1]
    assert playground["relative"] < -3
    assert playground["engineering_relative"] < -3
    assert "UNCONFIRMED" in found["notes"][0]


@pytest.mark.parametrize("language", ["en", "ko"])
@pytest.mark.parametrize("name", ["partition", "facade", "rating", "pillar"])
def test_tables_fit_80_columns(khtn, written, language, name):
    words = [written(SMALL_PILLAR), "--jobs", 1] if name == "pillar" else [INPUTS / f"{name}.toml"]
    done = khtn("--lang", language, "calc", name, *words)
    assert done.status == 0
    assert 40 < max(map(text_width, done.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("name", "table", "field"),
    [
        ("partition", {"separating": {"Rw": 50, "area": -1}}, "separating.area"),
        ("facade", {"volume": 50, "elements": [{"area": 5, "r": [1, 2]}]}, "elements[1].r"),
        ("rating", {"spectrum": "loud"}, "spectrum"),
        ("pillar", SMALL_PILLAR | {"source": [0, 15]}, "source"),
    ],
)
def test_bad_input_names_its_file_and_field(khtn, written, name, table, field):
    done = khtn("calc", name, written(table))
    assert (done.status, done.out) == (2, "")
    assert f"input.toml: {field}: " in done.err


def test_names_cannot_drive_the_terminal(khtn, written):
    done = khtn(
        "calc", "partition", written({"separating": {"name": "\x1b[2J", "Rw": 50, "area": 9, "reference": "\a"}})
    )
    assert "\\x1b[2J" in done.out
    assert not {"\x1b", "\a"} & set(done.out)
