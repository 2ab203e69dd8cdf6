import csv
import json

import pytest

from engine.model.settings import METHOD_NAMES
from engine.text_tables import text_width
from khtn_tui.examples import examples_folder

JUNGBU, BRIDGE = examples_folder() / "jungbu-level.toml", examples_folder() / "bridge.toml"


@pytest.mark.parametrize(("language", "words"), [("en", "by propagation"), ("ko", "전파 감쇠에 의한")])
def test_the_page_fits_80_columns(khtn, language, words):
    done = khtn("--lang", language, "compare", JUNGBU)
    assert done.status == 0
    assert all(part in done.out for part in (words, "MAE", "over_2_8t", *METHOD_NAMES))
    assert max(map(text_width, done.out.splitlines())) <= 80
    assert "RLS-90" in done.err


def test_json_agrees_with_run(khtn):
    found = json.loads(khtn("compare", JUNGBU, "--method", "asj", "--format", "json").out)
    run = json.loads(khtn("run", JUNGBU, "--method", "rls90", "--format", "json").out)["results"]
    assert found["reference"] == "asj"
    for entry, alone in zip(found["results"], run, strict=True):
        assert entry["levels"]["rls90"] == pytest.approx(alone["level"], abs=0.001)
        assert entry["errors"]["rls90"] == pytest.approx(alone["level"] - entry["measured"], abs=0.001)
        assert entry["emission"]["khtn"] == pytest.approx(1.82 + 2.64, abs=0.1)
    assert found["statistics"]["khtn"]["count"] == 8


def test_csv_has_a_row_for_each_receiver_of_the_period(khtn, tmp_path):
    assert khtn("compare", BRIDGE, "--period", "night", "-o", tmp_path / "out.csv").status == 0
    rows = list(csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8-sig")))
    assert [row["period"] for row in rows] == ["night"] * 6
    parts = float(rows[0]["emission_asj"]) + float(rows[0]["propagation_asj"])
    assert parts == pytest.approx(float(rows[0]["level_asj"]) - float(rows[0]["level_khtn"]), abs=0.002)


def test_the_chart_sets_each_initial_at_its_level(khtn):
    lines = khtn("compare", JUNGBU, "--chart", "distance").out.splitlines()
    ruler = next(line for line in lines if line.startswith("Distance, m"))
    farthest = next(line for line in lines if line.strip().startswith("91.7"))
    level = json.loads(khtn("run", JUNGBU, "--method", "hwnoise", "--format", "json").out)["results"][5]["level"]
    per_db = (ruler.index("80") - ruler.index("70")) / 10
    assert farthest.index("H") == round(ruler.index("70") + (level - 70) * per_db)
    assert "Height, m" in khtn("compare", JUNGBU, "--chart", "floor").out


def test_a_pavements_gain(khtn):
    found = json.loads(khtn("compare", JUNGBU, "--pavement", "treated_concrete", "--format", "json").out)
    assert [entry["gains"]["treated_concrete"] for entry in found["results"]] == pytest.approx([4] * 8, abs=0.001)
    assert "Receivers over" in khtn("compare", BRIDGE, "--pavement", "all", "--road", "expressway").out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--road", "Jungbu"], "needs --pavement"),
        (["--pavement", "all", "--road", "Jungbo"], "did you mean Jungbu"),
        (["--period", "night"], "--period night"),
        ([BRIDGE, "--pavement", "all"], "for one project only"),
    ],
)
def test_bad_input(khtn, words, said):
    done = khtn("compare", JUNGBU, *words)
    assert (done.status, done.out) == (2, "")
    assert said in done.err


@pytest.mark.parametrize("body", ["", "[[receivers]]\nposition = [0, 0, 1]\n[[receivers]]\nposition = [9, 0, 1]\n"])
@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_project_without_sources_is_told_so(khtn, tmp_path, body, form):
    (tmp_path / "empty.toml").write_text(f"format = 1\n{body}")
    done = khtn("compare", tmp_path / "empty.toml", "--format", form)
    assert done.status == 0
    assert "no road or point source" in done.err


def test_the_tyre_calculators_flags_override_its_file(khtn):
    saved = examples_folder() / "calculators/tyre.toml"
    found = json.loads(khtn("calc", "tyre", saved, "--speed", 60, "--wet", "--format", "json").out)
    assert (found["condition"], found["tyre_bands"][7]) == (13, None)
    assert (found["tunnel_power"]["car"], found["leq"]["edge"]) == pytest.approx((96.6, 84.36))
    assert "for trucks only" in khtn("calc", "tyre", "--worn").out
    assert khtn("calc", "tyre", "--speed", 0).status == 2
