from dataclasses import replace

import pytest

from engine.language import set_language
from engine.prediction.predict import predict
from khtn_tui.document import Document
from khtn_tui.screens.tools.compare_projects import CompareProjectsScreen
from khtn_tui.screens.tools.report import ReportScreen
from tests.app.driving import tool
from tests.assessed_site import assessed_site, saved_site
from tests.towns import town


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


async def test_the_report_takes_the_baseline_and_owns_up_to_unsaved_changes(tmp_path):
    document = Document(assessed_site(barriers=[]), tmp_path / "site.toml")
    document.set_baseline(predict(document.project), document.project)
    document.edit(assessed_site())
    async with tool(ReportScreen, document) as user:
        await user.press("f5")
        await user.press("enter")
        assert "Wrote" in user.status
        assert "Before" in user.text
    html = (tmp_path / "site-report.html").read_text()
    assert "the baseline pinned in the app" in html
    assert "site.toml, with unsaved changes" in html


async def test_a_sampled_baseline_is_calculated_again_on_the_paths_of_a_wall_added_since(tmp_path):
    walled, gains = town(1, hills=6), []
    document = Document(walled.with_objects("barriers", []), tmp_path / "site.toml")
    document.set_baseline(predict(document.project), document.project)
    document.edit(walled)
    async with tool(ReportScreen, document) as user:
        user.screen.with_before(
            "baseline",
            lambda after, before: gains.extend(before.case.result.levels["day"] - after.result.levels["day"]),
        )
        await user.settle()
    assert min(gains) > -0.001 and max(gains) > 3


async def test_the_facade_maps_are_written_alone(tmp_path):
    async with tool(ReportScreen, Document(assessed_site(), tmp_path / "site.toml")) as user:
        user.screen.form.assign(format="png")
        await user.press("f5")
        await user.press("enter")
    assert (tmp_path / "site-report.png").read_bytes().startswith(b"\x89PNG")


async def test_comparing_with_the_project_without_barriers():
    set_language("ko")
    async with tool(CompareProjectsScreen, assessed_site("[/]")) as user:
        await user.press("f5")
        assert "[/]" in user.text
        assert "3 dB 이내" in user.text
        assert user.screen.table.rows[0][4] < -5
        await user.press("f4")
        assert "방음벽 추가: [/]" in user.text


async def test_comparing_with_a_file_that_is_faulty_and_then_mended(tmp_path):
    (tmp_path / "other.toml").write_text("format = 1\nnmae = 3")
    async with tool(CompareProjectsScreen, replace(assessed_site(), barriers=())) as user:
        await user.press("f5")
        await user.type("other.toml\n")
        assert "did you mean name" in user.status
        saved_site("other.toml")
        await user.press("f5")
        await user.type("other.toml\n")
        assert user.screen.table.rows[0][4] > 5
