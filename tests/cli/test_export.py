import json

from engine.model.storage import save
from tests.exchange_files import whole_site


def receivers(path):
    members = json.loads(path.read_text(encoding="utf-8"))["features"]
    return [member["properties"] for member in members if member["properties"]["khtn_layer"] == "receivers"]


def test_the_levels_are_those_of_run(khtn, tmp_path):
    project, output = tmp_path / "site.toml", tmp_path / "site.geojson"
    save(whole_site(), project)
    done = khtn("export", project, "-o", output, "--method", "iso9613", "--jobs", "1")
    results = json.loads(khtn("run", project, "--method", "iso9613", "--format", "json", "--jobs", "1").out)["results"]
    assert "roads 2, barriers 2, receivers 2" in done.out
    assert [each[f"level_{period}"] for each in receivers(output) for period in ("day", "night")] == [
        entry["level"] for entry in results
    ]
    assert khtn("export", project, "-o", output, "--no-levels").status == 0
    assert "level_day" not in receivers(output)[0]


def test_an_unknown_suffix_is_refused(khtn, tmp_path):
    save(whole_site(), tmp_path / "site.toml")
    refused = khtn("export", tmp_path / "site.toml", "-o", tmp_path / "site.toml")
    assert (refused.status, ".gpkg" in refused.err) == (2, True)
