import pyogrio

from khtn_tui.screens.exporting import ExportScreen
from tests.app.driving import tool
from tests.exchange_files import whole_site


async def test_it_calculates_and_writes(tmp_path):
    async with tool(ExportScreen, whole_site()) as user:
        assert "with levels: day, night" in user.text
        await user.press("f5")
        await user.paste(str(tmp_path / "site"))
        await user.press("enter")
        assert "Wrote" in user.status
        assert "level_day" in pyogrio.read_info(tmp_path / "site.gpkg", layer="receivers")["fields"]
        await user.press("f5")
        await user.paste(str(tmp_path / "site.kml"))
        await user.press("enter")
        assert "must end in" in user.status
