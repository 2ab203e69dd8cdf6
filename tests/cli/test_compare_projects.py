import json
from dataclasses import replace

import pytest

import engine
from engine.text_tables import text_width
from tests.assessed_site import saved_site
from tests.towns import town


@pytest.fixture
def projects(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return saved_site("open.toml", barriers=[]), saved_site("walled.toml")


def test_differences_and_errors_are_those_of_two_runs(khtn, projects):
    document = json.loads(khtn("compare", *projects, "--format", "json").out)
    a, b = (json.loads(khtn("run", project, "--format", "json").out)["results"] for project in projects)
    assert [row["difference"] for row in document["results"]] == [
        y["level"] - x["level"] for x, y in zip(a, b, strict=True)
    ]
    assert [row["verdict_b"] for row in document["results"]] == [entry["verdict"] for entry in b]
    assert document["results"][0]["difference"] < -5
    assert document["statistics"]["b"]["mean"] == b[0]["level"] - 64
    assert document["statistics"]["b"]["deviation"] is None


def test_a_sampled_site_takes_the_same_paths_with_its_wall_and_without(khtn, tmp_path):
    walled = town(1, hills=6)
    engine.save(walled, tmp_path / "walled.toml")
    engine.save(replace(walled, barriers=()), tmp_path / "open.toml")
    printed = khtn("compare", tmp_path / "open.toml", tmp_path / "walled.toml", "--format", "json").out
    rows = json.loads(printed)["results"]
    differences = [row["difference"] for row in rows]
    assert min(differences) < -3 and max(differences) < 0.001
    errors = [row[key] for row in rows for key in ("sampling_error_a", "sampling_error_b")]
    assert 0.05 < max(errors) < 0.5
    note = f"sampled, with errors of up to {max(errors):.2f} dB"
    assert note in khtn("compare", tmp_path / "open.toml", tmp_path / "walled.toml").out


@pytest.mark.parametrize(("language", "change"), [("en", "Barriers added: house"), ("ko", "방음벽 추가: house")])
def test_the_page_says_what_changed_and_fits(khtn, projects, language, change):
    out = khtn("--lang", language, "compare", *projects).out
    assert change in out
    assert "3 dB" in out
    assert max(map(text_width, out.splitlines())) <= 80


def test_unmatched_receivers_are_warned_of(khtn, projects):
    other = saved_site("other.toml", receivers=[{"name": "new", "position": [0, 50, 2]}])
    done = khtn("compare", projects[0], other, "--format", "csv")
    assert done.status == 0
    assert "only B has are not compared: new" in done.err


def test_a_fault_names_the_file_that_has_it(khtn, projects):
    done = khtn("compare", projects[0], "absent.toml")
    assert done.status == 2
    assert "absent.toml" in done.err
