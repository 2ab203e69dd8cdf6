"""The engine's speed in CPU seconds on one core, unscaled, beside the last release in the same run.

python -m tests.benchmarks.speed [PART ...]

The parts are those of `PARTS`; by default all but the slow last two. Each measurement runs in a process of its own.
The release is taken from git. The hill town, Lorient and the map sheet are not distributed: a part that lacks its
data says so.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import engine
from engine.model.limits import Limit
from engine.model.settings import METHOD_NAMES
from tests import scenes
from tests.benchmarks.corridor import corridor
from tests.conftest import SHARED
from tests.towns import town

RELEASE = "19910a4"
ROOT = Path(__file__).parents[2]
SHEET_CLIP = "198000,550200,199000,551200"
SCRATCH = tempfile.TemporaryDirectory()

# These run under either version, so they use only what both have. Each prints its CPU seconds.
PREDICT = """
import sys, time, engine
project, seconds = engine.load(sys.argv[1]), []
for _ in range(int(sys.argv[2])):
    started = time.process_time()
    engine.predict(project, jobs=1)
    seconds.append(time.process_time() - started)
print(min(seconds))
"""
COMMAND = """
import contextlib, io, os, sys
import engine.prediction.predict, engine.studies.maps.mapping
from khtn_tui.cli.main import main
started = sum(os.times()[:4])
with contextlib.redirect_stdout(io.StringIO()):
    assert main(sys.argv[1:]) in (0, 1)
print(sum(os.times()[:4]) - started)
"""
PEAK = """print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""


@cache
def release():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(Path(SCRATCH.name, RELEASE), filter="data")
    return Path(SCRATCH.name, RELEASE)


def measure(script, *words, code=ROOT):
    """CPU seconds, and the peak memory in MB."""
    command = [sys.executable, "-c", script + PEAK, *map(str, words)]
    places = os.environ | {"PYTHONPATH": str(code)}
    printed = subprocess.run(command, cwd=SCRATCH.name, env=places, check=True, capture_output=True).stdout
    seconds, kilobytes = map(float, printed.split())
    return seconds, kilobytes / 1024


def saved(project):
    engine.save(project, Path(SCRATCH.name, "site.toml"))
    return "site.toml"


def reference(name):
    if not (SHARED / name).exists():
        raise FileNotFoundError(name)
    return SHARED / name


def some(project, count):
    """At random, since even steps can fall on the same floor of every block."""
    chosen = np.sort(np.random.default_rng(1).permutation(len(project.receivers))[:count])
    return project.with_objects("receivers", [project.receivers[number] for number in chosen])


def beside_release(what, script, *words):
    """The least of three runs each, taken in turns, since another job on the machine only ever adds time."""
    runs = [[measure(script, *words, code=code) for code in (release(), ROOT)] for _ in range(3)]
    (then, _), (now, memory) = map(min, zip(*runs, strict=True))
    print(f"{what:28} {now:8.2f} s {memory:5.0f} MB   release {then:8.2f} s   {then / now:6.2f} x")


def alone(what, script, *words):
    seconds, memory = measure(script, *words)
    print(f"{what:28} {seconds:8.2f} s {memory:5.0f} MB")
    return seconds


def facing_barriers(rows=25, **road):
    grid = [(x, y, 1.5) for x in np.linspace(700, 1300, 40) for y in np.linspace(100, 280, rows)]
    return scenes.project(
        area={"x": [700, 1300], "y": [100, 280]},
        roads=[scenes.highway(**road)],
        barriers=[scenes.barrier(), scenes.barrier(y=312)],
        receivers=scenes.receivers(*grid),
    )


def hill_town():
    return engine.load(reference("cases/hills/hill-town.toml"))


@cache
def real_sheet():
    """A square kilometre of Seoul, with invented traffic on every road of two lanes or more."""
    path, traffic = Path(SCRATCH.name, "seoul.toml"), "--set heavy=10 --set speed=60"
    measure(COMMAND, "import", path, reference("real/central-seoul.zip"), "--as", "site", "--clip", SHEET_CLIP)
    for lanes, day, night in (("lanes>=2", 300, 100), ("lanes>=4", 2400, 500)):
        measure(
            COMMAND,
            *f"edit {path} roads --where {lanes} --set flow.day={day} --set flow.night={night} {traffic}".split(),
        )
    measure(COMMAND, "generate", "facade-receivers", path, "--where", "floors>=10", "--flat-width", 40)
    return engine.load(path)


def hills():
    """The release would take hours, so its time for all is that of the set-up and of 12 receivers, multiplied."""
    project = hill_town()
    now = alone("hill town, 1,500 receivers", PREDICT, saved(project), 1)
    one, more = (measure(PREDICT, saved(some(project, count)), 1, code=release())[0] for count in (1, 13))
    then = one + (more - one) / 12 * (len(project.receivers) - 1)
    print(f"{'':28} release {then:,.0f} s, from 12 receivers   {then / now:.0f} x")
    alone("  at draft", PREDICT, saved(scenes.calculated(project, precision="draft")), 1)
    alone("  100 of them, third order", PREDICT, saved(scenes.calculated(some(project, 100), reflection_order=3)), 1)
    alone("  150 of them", PREDICT, saved(some(project, 150)), 1)


def lorient():
    project = engine.load(reference("cases/town/lorient.toml"))
    for reach in (150, 500):
        beside_release(f"Lorient, {reach} m", PREDICT, saved(scenes.calculated(project, max_distance=reach)), 2)
    alone("Lorient, 150 m, cnossos", PREDICT, saved(scenes.calculated(project, method="cnossos")), 2)


def highway():
    beside_release("highway, 740,000 pairs", PREDICT, saved(facing_barriers(sources=185)), 7)
    for method in list(METHOD_NAMES)[1:]:
        alone(f"  {method}", PREDICT, saved(scenes.calculated(facing_barriers(sources=185), method=method)), 2)


def open_map():
    site = saved(facing_barriers(rows=1))
    beside_release("2 m map of open country", COMMAND, "map", site, "--spacing", 2, "--jobs", 1, "-o", "map.csv")


def cores():
    project, clock = some(hill_town(), 500), []
    engine.predict(some(project, 1))
    for jobs in (1, 2):
        started = time.monotonic()
        engine.predict(project, jobs=jobs)
        clock.append(time.monotonic() - started)
    print(f"two cores against one: {clock[0] / clock[1]:.2f} x ({clock[0]:.1f} s and {clock[1]:.1f} s by the clock)")


def growth():
    for rows in (250, 2500):
        alone(f"highway, {40 * rows:,} receivers", PREDICT, saved(facing_barriers(rows)), 1)
    for km in (2, 20):
        words = ["--spacing", "50", "--within", "300", "--jobs", "1", "-o", "map.csv"]
        alone(f"corridor, {km} km, 50 m map", COMMAND, "map", saved(corridor(km)), *words)


def accuracy():
    def compare(what, project, truth=None):
        if truth is None:
            truth = np.array(list(engine.predict(project, precision="exact").levels.values()))
        for precision in ("standard", "draft"):
            result = engine.predict(project, precision=precision)
            off, errors = (np.array(list(table.values())) for table in (result.levels, result.errors))
            off, errors = np.abs(off - truth)[np.isfinite(truth)], errors[np.isfinite(truth)]
            shares = (
                f"{np.mean(off <= 0.2):4.0%} within 0.2 dB, {np.mean(off <= errors + 1e-4):4.0%} within their error"
            )
            print(
                f"{what:12} {precision:8} {off.size:3} levels: rms {np.sqrt(np.mean(off**2)):.2f}, "
                f"worst {off.max():.2f}, {shares}"
            )

    for seed in (11, 12):
        compare(f"town {seed}", town(seed, size=600, hills=10))
    project, known = hill_town(), json.loads(reference("cases/hills/hill-town.json").read_text())["results"]
    project = project.with_objects("receivers", [one for one in project.receivers if one.name in known])
    compare(
        "hill town", project, np.array([[known[r.name][key] for r in project.receivers] for key in ("level", "night")])
    )
    compare("Seoul", some(real_sheet(), 40))


def real_map():
    site = saved(real_sheet())
    for precision in ("standard", "draft"):
        words = f"--spacing 10 --precision {precision} --jobs 1 -o map.csv".split()
        alone(f"Seoul, 10 m map, {precision}", COMMAND, "map", site, *words)


def design():
    project = hill_town()
    limit = Limit(dict.fromkeys(project.periods, 65.0))
    site = saved(project.with_objects("receivers", [replace(one, limit=limit) for one in project.receivers]))
    alone("hill town, design", COMMAND, "design", site, "--barrier", "wall", "--jobs", 1, "-o", "new.toml")


PARTS = {part.__name__: part for part in (hills, lorient, highway, open_map, cores, growth, accuracy, real_map, design)}

if __name__ == "__main__":
    for name in sys.argv[1:] or list(PARTS)[:-2]:
        try:
            PARTS[name]()
        except FileNotFoundError as missing:
            print(f"{name}: {missing} does not lie beside the checkout")
        sys.stdout.flush()
