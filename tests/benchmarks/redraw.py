"""CPU time to redraw the plan and the section of large sites at 160 x 50: python -m tests.benchmarks.redraw

A redraw is all that the widget does for a new picture, up to the lines that it hands to Textual.
"""

import asyncio
import statistics
import time
from dataclasses import replace

import numpy as np
from textual.app import App

from engine.model.limits import NAMED_LIMITS
from engine.model.obstacles import Building
from engine.model.project import Project
from engine.model.receivers import Receiver
from engine.model.sources import Road
from khtn_tui.views.site_views import SiteViews
from tests.views.sites import result_for

EAST, NORTH = 953_000.0, 1_952_000.0


def large_site(receivers, buildings):
    random = np.random.default_rng(1)
    road = Road(
        name="road", points=((EAST, NORTH + 700), (EAST + 2800, NORTH + 900)), lanes=6, power={"day": (80.0,) * 8}
    )
    spots, centres = (
        random.uniform((EAST, NORTH), (EAST + 2800, NORTH + 2200), (n, 2)) for n in (receivers, buildings)
    )
    ring = 8 * np.column_stack([np.cos(turns := np.arange(8) * np.pi / 4), np.sin(turns)])
    limit = NAMED_LIMITS["roadside-ga"]
    return Project(
        roads=(road,),
        receivers=tuple(
            Receiver(name=f"수음점{n}", position=tuple(xy), height=1.5, limit=limit)
            for n, xy in enumerate(spots.tolist())
        ),
        buildings=tuple(
            Building(name=f"B{n}", outline=tuple(map(tuple, (ring + xy).tolist())), floors=3)
            for n, xy in enumerate(centres)
        ),
    )


def timed(view, change):
    started = time.process_time()
    change()
    for row in range(view.size.height):
        view.render_line(row)
    return (time.process_time() - started) * 1000


async def measure(receivers, buildings):
    project, views, app = large_site(receivers, buildings), SiteViews(), App()
    result = result_for(project, np.random.default_rng(2).uniform(45, 75, receivers))
    async with app.run_test(size=(160, 50)) as pilot:
        await app.mount(views)
        for view in (views.plan, views.section):
            views.show_as(view.capture_name)
            await pilot.pause()
            edited = replace(project, receivers=(replace(project.receivers[0], height=3.0), *project.receivers[1:]))
            first = timed(view, lambda: views.show(project, result))
            changes = {
                "select": [
                    lambda n=n: views.show(project, result, None, ("receivers", f"수음점{n}")) for n in range(9)
                ],
                "pan": [lambda view=view, n=n: view.action_arrow((-1) ** n, 0) for n in range(9)],
                "zoom": [lambda view=view: view.action_zoom(1)] * 9,
                "edit": [lambda edited=edited: views.show(edited, result, stale=True)],
            }
            times = {name: [timed(view, change) for change in some] for name, some in changes.items()}
            figures = ", ".join(
                f"{name} {statistics.median(ms):.0f} (worst {max(ms):.0f})" for name, ms in times.items()
            )
            print(
                f"{receivers:,} receivers, {buildings:,} houses, {view.capture_name}: first {first:.0f}, {figures} ms"
            )


if __name__ == "__main__":
    asyncio.run(measure(10_000, 0))
    asyncio.run(measure(10_000, 12_000))
