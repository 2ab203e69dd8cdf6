"""How far automatic cuts lie from very fine equal ones, on random sites: python -m tests.benchmarks.cuts [SITES]"""

import sys

import numpy as np

from tests import scenes
from tests.benchmarks.speed import facing_barriers

FINE = 3000  # pieces a leg and lane, each under 0.15 m long


def errors(project, pieces=FINE):
    difference = scenes.levels(project) - scenes.levels(scenes.cut_into(project, pieces))
    return difference[np.isfinite(difference)]


def report(what, found):
    found = np.concatenate(found)
    worst, usual = np.abs(found).max(), np.quantile(np.abs(found), 0.99)
    print(
        f"{what:16} {len(found):5} receivers: mean {found.mean():+.3f}, 99 % within {usual:.3f}, worst {worst:.3f} dB"
    )


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 40)
    report("facing barriers", [errors(facing_barriers(), 4 * FINE)])
    report("barriers", [errors(scenes.random_site(seed, barriers=3)) for seed in seeds])
    report("rough terrain", [errors(scenes.on_hills(scenes.random_site(seed, barriers=1), seed)) for seed in seeds])
    report("buildings", [errors(scenes.random_site(seed, buildings=25)) for seed in seeds])
