"""The engine's rates beside the yardstick and the peers, and how time and memory grow.

python -m tests.benchmarks.speed [highway] [methods] [map] [town] [periods] [growth]

Each part runs in a process of its own, so that its peak memory is its own.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import engine
from engine.model.settings import METHOD_NAMES
from engine.prediction.predict import Predictor
from tests import scenes
from tests.conftest import SHARED

PEERS_YARDSTICK = 228e6  # paths a CPU second, where the peers were measured
BESSTY_PAIRS = 1.31e6
NOISEMODELLING_RECEIVERS = {150: 201, 500: 31}


def yardstick():
    """Paths a CPU second, if a path cost only its eight exponentials."""
    bands = np.empty((8, 4096), np.float32)

    def exponentials():
        for _ in range(2000):
            bands.fill(-1)
            np.exp(bands, out=bands)

    def fills():
        for _ in range(2000):
            bands.fill(-1)

    return 2000 * 4096 / (cpu_seconds(exponentials) - cpu_seconds(fills))


def cpu_seconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def report(what, rate, unit, peer=None):
    floor = yardstick()
    scaled = rate * PEERS_YARDSTICK / floor
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) / 1024
    ratio = f"{scaled / peer:5.1f} x peer" if peer else ""
    scaling = f"yardstick {floor / 1e6:3.0f} M  scaled {scaled:11,.0f}"
    print(f"{what:20} {rate:12,.0f} {unit:11} {scaling}  {peak:4.0f} MB {ratio}")


def facing_barriers(rows=25, **road):
    grid = [(x, y, 1.5) for x in np.linspace(700, 1300, 40) for y in np.linspace(100, 280, rows)]
    return scenes.project(
        area={"x": [700, 1300], "y": [100, 280]},
        roads=[scenes.highway(**road)],
        barriers=[scenes.barrier(), scenes.barrier(y=312)],
        receivers=scenes.receivers(*grid),
    )


def pairs_per_second(method):
    project = facing_barriers(sources=185)
    return 740_000 / cpu_seconds(lambda: engine.predict(project, method, jobs=1))


def highway():
    report("highway", pairs_per_second("khtn"), "pairs/s", BESSTY_PAIRS)


def methods():
    for method in METHOD_NAMES:
        report(f"highway, {method}", pairs_per_second(method), "pairs/s")


def noise_map():
    clock = {}
    with tempfile.TemporaryDirectory() as folder:
        engine.save(facing_barriers(rows=1), Path(folder, "site.toml"))
        for jobs in (1, 2):
            command = (
                f"-m khtn_tui map {folder}/site.toml -o {folder}/map{jobs}.csv --spacing 0.5 --height 1.5 --jobs {jobs}"
            )
            started, before = time.monotonic(), os.times()
            subprocess.run([sys.executable, *command.split()], check=True, capture_output=True)
            clock[jobs] = time.monotonic() - started
            report(f"map, {jobs} core(s)", 1201 * 361 / (sum(os.times()[2:4]) - sum(before[2:4])), "points/s")
    print(f"two cores against one: {clock[1] / clock[2]:.2f} x ({clock[1]:.1f} s and {clock[2]:.1f} s by the clock)")


def town():
    path = SHARED / "cases" / "town" / "lorient.toml"
    if not path.exists():
        print("town: its data do not lie beside the checkout")
        return
    for distance, peer in NOISEMODELLING_RECEIVERS.items():
        project = scenes.calculated(engine.load(path), max_distance=distance)
        seconds = cpu_seconds(lambda project=project: engine.predict(project, jobs=1), repeats=2)
        report(f"town, {distance} m", len(project.receivers) / seconds, "receivers/s", peer)


def periods():
    one = facing_barriers(rows=100)
    road = one.roads[0]
    many = replace(one, roads=(replace(road, traffic={f"{hour}h": road.traffic["day"] for hour in range(24)}),))
    predictor = Predictor()
    predictor.predict(many, jobs=1)
    alone, all_day = (
        cpu_seconds(lambda project=project: engine.predict(project, jobs=1), 3) for project in (one, many)
    )
    again = cpu_seconds(lambda: predictor.predict(one, jobs=1))
    print(f"4,000 receivers: one period {alone:.3f} s, 24 periods {all_day:.3f} s, after new traffic {again:.3f} s")


def growth():
    for rows in (250, 2500):
        project = facing_barriers(rows)
        seconds = cpu_seconds(lambda project=project: engine.predict(project, jobs=1), repeats=1)
        report(f"{len(project.receivers):,} receivers", len(project.receivers) / seconds, "receivers/s")


PARTS = {"highway": highway, "methods": methods, "map": noise_map, "town": town, "periods": periods, "growth": growth}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(PARTS)
    if len(chosen) == 1:
        PARTS[chosen[0]]()
    else:
        for name in chosen:
            subprocess.run([sys.executable, "-m", "tests.benchmarks.speed", name], check=True)
