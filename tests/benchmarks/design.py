"""Barrier design: 500 receivers and 100 panels, and then small problems against a search through every wall."""

import os
import time

import numpy as np

from engine.studies.design.designing import design
from engine.studies.design.options import DesignOptions
from tests.design_sites import TRAFFIC, barrier, exhaustive_optimum, over_limit, receiver, site

SMALL_PROBLEMS = 30


def villages():
    """A hundred five-floor houses in three groups beside 2 km of road, judged by day and night."""
    random = np.random.default_rng(0)
    houses = zip(
        random.choice([400, 900, 1500], 100) + random.uniform(-170, 170, 100),
        random.uniform(-150, -40, 100),
        strict=True,
    )
    receivers = [
        receiver(float(x), float(y), 1.2 + 2.8 * floor, "roadside-na") for x, y in houses for floor in range(5)
    ]
    night = {"night": {"light": {"flow": 450, "speed": 100}, "heavy": {"flow": 140, "speed": 80}}}
    road = {"points": [[0, 0], [2000, 0]], "lanes": 4, "median": 3, "traffic": TRAFFIC | night}
    return site(receivers, [barrier(y=-12, end=2000)], road, environment={"ground": 0.5})


def small_problem(random):
    """One line of five panels, or two of three: facing each other, or one behind the other."""
    material, second_y = str(random.choice(["concrete", "aluminium"])), float(random.choice([0, 10, -20]))
    lines = [barrier(name, y, material=material) for name, y in (("a", -10), ("b", second_y)) if y]
    sides = random.choice([-1, 1] if second_y > 0 else [-1], 3)
    receivers = [
        receiver(random.uniform(30, 170), side * random.uniform(28, 60), random.uniform(1.5, 9), random.uniform(66, 74))
        for side in sides.tolist()
    ]
    calculation = {"method": str(random.choice(["khtn", "khtn", "iso9613", "rls90", "asj"]))}
    road = {"sources": 30} if random.random() < 0.5 else {}
    return site(receivers, lines, road, calculation=calculation), 5 if len(lines) == 1 else 3


def time_villages():
    started, used = time.perf_counter(), sum(os.times()[:4])
    found = design(villages(), DesignOptions(barrier=("south",)))
    seconds, cpu = time.perf_counter() - started, sum(os.times()[:4]) - used
    print(
        f"500 receivers, 100 panels: {seconds:.1f} s ({cpu:.1f} s CPU), {found.calculations} full calculations;"
        f" {found.amount.area:,.0f} m² against {found.uniform.area:,.0f} uniform, gap {found.gap:.1%};"
        f" {over_limit(found.after.project).sum()} over a limit"
    )


def compare_small_problems():
    random, equal = np.random.default_rng(0), 0
    for _ in range(SMALL_PROBLEMS):
        project, count = small_problem(random)
        names = tuple(line.name for line in project.barriers)
        found = design(project, DesignOptions(barrier=names, max_height=6, step=2, panel=200 / count))
        optimum = exhaustive_optimum(project, count, 200 / count, (2.0, 4.0, 6.0))
        equal += np.allclose((len(found.remaining), found.amount.area), optimum)
    print(f"small problems: {equal} of {SMALL_PROBLEMS} equal the exhaustive optimum")


if __name__ == "__main__":
    time_villages()
    compare_small_problems()
