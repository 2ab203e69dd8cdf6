"""A map sheet of 12,000 buildings: `khtn import` from start to saved project, and the app's stalls while it imports."""

import asyncio
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

from engine.model.storage import load
from khtn_tui.tools import open_tool
from tests.app.driving import workbench
from tests.exchange_files import EAST, NORTH, drawing, gis_file

BUILDINGS = 12_000
L_SHAPE = np.array([(0, 0), (14, 0), (14, 6), (9, 6), (9, 8), (6, 8), (6, 12), (0, 12)])


def write_sheets(folder):
    """2.2 x 2.8 km, as one of Seoul's."""
    chance = np.random.default_rng(0)
    corners = np.column_stack(np.divmod(np.arange(BUILDINGS), 120)) * (22, 23.3) + (EAST, NORTH)
    outlines = (corners[:, None] + L_SHAPE * chance.uniform(0.7, 1.4, (BUILDINGS, 1, 2))).round(3)
    columns = {"주기": [f"건물 {n}" for n in range(BUILDINGS)], "층수": chance.integers(1, 20, BUILDINGS)}
    (folder / "sheet").mkdir()
    gis_file(folder / "sheet" / "N3A_B0010000.shp", shapely.polygons(outlines), columns, encoding="cp949")
    shutil.make_archive(folder / "buildings", "zip", folder / "sheet")

    def draw(_, space):
        for outline in outlines.tolist():
            space.add_lwpolyline(outline, close=True, dxfattribs={"layer": "B0014112"})

    drawing(folder / "buildings.dxf", draw, "R2000")


def time_command(folder, name, *flags):
    project = folder / f"{name}.toml"
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-m", "khtn_tui", "import", project, folder / name, "--as", "buildings", *flags]
    subprocess.run(command, check=True, capture_output=True)
    wall, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{name}: {len(load(project).buildings):,} buildings in {cpu:.1f} CPU s ({wall:.1f} s on the clock)")


async def time_app(path):
    """The longest that the screen's own thread was busy without a break, in CPU seconds."""
    stalls = []

    async def watch():
        while True:
            started = time.thread_time()
            await asyncio.sleep(0.001)
            stalls.append(time.thread_time() - started)

    steps = {
        "preview": ["enter"],
        "zooming the preview": ["f6", "right", "pageup", "f4"],
        "accepting": ["f5"],
        "moving in the table": ["down", "pagedown", "down", "pagedown"],
        "undo and redo": ["ctrl+z", "ctrl+y"],
    }
    async with workbench() as user:
        watcher = asyncio.create_task(watch())
        open_tool(user.main, "importing.ImportScreen")
        await user.settle()
        await user.paste(str(path))
        for step, keys in steps.items():
            stalls.clear()
            for key in keys:
                await user.press(key)
            print(f"app, {step}: the screen stalls at most {max(stalls):.2f} s")
        watcher.cancel()
        assert len(user.document.project.buildings) == BUILDINGS


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        os.environ["XDG_STATE_HOME"] = scratch
        write_sheets(Path(scratch))
        time_command(Path(scratch), "buildings.zip")
        time_command(Path(scratch), "buildings.dxf", "--set", "floors=2")
        asyncio.run(time_app(Path(scratch) / "buildings.zip"))
