import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest

from engine.model.storage import save
from engine.studies.maps.journal import Journal
from tests.views.sites import street


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(street(), "site.toml")


def levels(path):
    with path.open() as file:
        return {(float(row["x"]), float(row["y"]), float(row["z"])): row["level"] for row in csv.DictReader(file)}


def test_csv_runs_from_the_lower_corner_to_both_edges_and_agrees_with_run(khtn, tmp_path):
    done = khtn("map", "site.toml", "-o", "map.csv", "--spacing", 5, "--period", "night")
    assert (done.status, done.err) == (0, "")
    assert done.out.startswith("night, 1.5 m high, 5 m grid: 41 x 21 points")
    found = levels(tmp_path / "map.csv")
    assert list(found) == [(x, y, 1.5) for y in range(-80, 21, 5) for x in range(0, 201, 5)]
    assert found[100, -45, 1.5] == ""
    run = json.loads(khtn("run", "site.toml", "--format", "json", "--period", "night").out)
    assert float(found[30, -60, 1.5]) == pytest.approx(run["results"][2]["level"], abs=0.002)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["map.csv", "site.toml"]


def test_a_difference_in_a_section(khtn, tmp_path):
    save(replace(street(), barriers=()), "bare.toml")
    khtn("map", "site.toml", "--minus", "bare.toml", "--section", 100, 0, 100, -30, "--spacing", 2, "-o", "gain.csv")
    found = levels(tmp_path / "gain.csv")
    assert float(found[100, -20, 2]) < -8
    assert abs(float(found[100, -20, 30])) < 1


def test_a_spacing_that_misses_the_edge_is_told(khtn):
    assert "ends at x = 180, y = 10" in khtn("map", "site.toml", "-o", "map.asc", "--spacing", 30).err


def test_ctrl_c_keeps_the_tiles_and_the_same_command_resumes(khtn, tmp_path, monkeypatch):
    command, add = ("map", "site.toml", "-o", "map.csv", "--spacing", 5, "--jobs", 1), Journal.add

    def interrupted(journal, number, values):
        if number == 2:
            raise KeyboardInterrupt
        add(journal, number, values)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", interrupted)
        stopped = khtn(*command)
    assert (stopped.status, (tmp_path / "map.csv").exists()) == (130, False)
    assert "the same command resumes" in stopped.err
    assert "Resuming: 2 of" in khtn(*command).err
    assert len(levels(tmp_path / "map.csv")) == 41 * 21


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("-o", "map.jpg"), "map.jpg: a map's name ends in"),
        (("-o", "map.csv", "-o", "absent/map.png"), "absent/map.png: no such file"),
        (("-o", "map.csv", "--spacing", 0), "--spacing"),
        (("-o", "map.csv", "--spacing", 0.01), "over the limit"),
        (("-o", "map.csv", "--period", "nite"), "did you mean night"),
        (("-o", "map.csv", "--section", 1, 1, 1, 1), "section: has no length"),
        (("-o", "map.csv", "--scheduler", ""), "needs an address"),
    ],
)
def test_bad_input_is_refused_before_any_work(khtn, tmp_path, words, message):
    done = khtn("map", "site.toml", *words)
    assert done.status == 2
    assert message in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["site.toml"]


def test_csv_and_ascii_grids_need_no_extra(tmp_path):
    save(street(crs="EPSG:5186"), "site.toml")
    extras = ("pyproj", "rasterio", "contourpy", "matplotlib", "shapely", "scipy", "dask", "distributed", "textual")
    script = f"""
import sys
sys.modules.update(dict.fromkeys({extras}))
from khtn_tui.cli.main import main
print([main(["map", "site.toml", "--spacing", "20", "-o", *words.split()]) for words in sys.argv[1:]])"""
    outputs = ["a.csv", "a.asc", "a.tif", "a.geojson", "a.png"]
    done = subprocess.run([sys.executable, "-c", script, *outputs], capture_output=True, text=True)
    assert done.stdout.endswith("[0, 0, 2, 2, 2]\n")
    assert "has no .prj file" in done.stderr
    assert done.stderr.count("pip install") == 3
