import json
import subprocess
import sys
from pathlib import Path

from engine.model.storage import load, save
from tests.exchange_files import count_text, text_file, with_road

SAMPLES = Path(__file__).parents[2] / "projects" / "import"


def test_from_map_sheet_workbook_and_count_to_levels(khtn, tmp_path):
    project = tmp_path / "site.toml"
    for name, *flags in (
        ("sheet.zip", "--as", "roads"),
        ("sheet.zip", "--as", "contours", "--thin", "0.5"),
        ("sheet.zip", "--as", "buildings", "--near-roads", "300"),
        ("windows.xlsx", "--as", "receivers"),
        ("count.csv", "--as", "traffic", "--speed", "100", "--speed", "heavy=80"),
    ):
        assert khtn("import", project, SAMPLES / name, *flags).status == 0
    results = json.loads(khtn("run", project, "--format", "json", "--jobs", "1").out)["results"]
    assert [entry["period"] for entry in results] == ["day", "night"] * 6
    assert all(day["level"] > night["level"] > 40 for day, night in zip(results[::2], results[1::2], strict=True))
    assert load(project).roads[0].traffic["day"]["large"].speed == 80


def test_a_failed_or_dry_import_changes_nothing(khtn, tmp_path):
    project, count = tmp_path / "site.toml", text_file(tmp_path, count_text())
    assert khtn("import", project, count, "--as", "traffic").status == 2
    assert not project.exists()
    save(with_road(), project)
    before = project.read_bytes()
    failed = khtn("import", project, count, "--as", "traffic")
    assert (failed.status, failed.out) == (2, "")
    assert "car = 1; large = 2" in failed.err
    assert f"error: {count}: --speed" in failed.err
    assert "nothing was saved" in khtn("import", project, count, "--as", "traffic", "--speed", "90", "--dry-run").out
    assert "--thin: does not go with" in khtn("import", project, count, "--as", "traffic", "--thin", "1").err
    assert "--set: write it as" in khtn("import", project, count, "--as", "roads", "--set", "lanes").err
    assert project.read_bytes() == before


def test_it_speaks_korean_and_keeps_escape_codes_inert(khtn, tmp_path):
    table = text_file(tmp_path, "name,x,y,z,\x1b[2J\nA,1,2,3,4")
    done = khtn("--lang", "ko", "import", tmp_path / "a.toml", table, "--as", "receivers")
    assert "결과: 수음점 1개 추가" in done.out
    assert "\x1b" not in done.out


def test_text_tables_need_no_extra(tmp_path):
    text_file(tmp_path, 'WKT,height\n"POLYGON ((0 0, 9 0, 9 9, 0 0))",5')
    text_file(tmp_path, "", "a.dxf")
    script = (
        "import sys; sys.modules.update(dict.fromkeys('shapely pyproj pyogrio ezdxf openpyxl scipy'.split()))\n"
        "from khtn_tui.cli.main import main\n"
        "assert main('import a.toml table.csv --as buildings --crs EPSG:5186'.split()) == 0\n"
        "assert main('export a.toml -o a.geojson'.split()) == 0\n"
        "assert main('import a.toml a.dxf --as roads'.split()) == 2"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "install the 'site' extra" in done.stderr
    assert load(tmp_path / "a.toml").crs == "EPSG:5186"
