"""A quiet pavement and a noise tunnel along a corridor, and the project that they make."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.geometry.site.shells import shells_of
from engine.model.project import Project
from engine.model.tunnels import Lining, Tunnel
from engine.studies.assessment.structure_schedule import panel_areas
from engine.studies.design.advice.corridor import Corridor, Reach
from engine.studies.design.options import LINING_ABSORPTION, DesignOptions
from engine.studies.editing.quiet import quiet_reaches, quietened
from engine.studies.editing.references import OTHER_SIDE, between


@dataclass(frozen=True)
class Measures:
    """What is built besides the wall. Reaches are chainages of the corridor, and `gain` is the pavement's, in dB."""

    pavement: Reach | None = None
    gain: float = 0.0
    tunnel: Reach | None = None
    open: str | None = None  # the side on which a half tunnel has no wall
    near_lanes_only: bool = False  # of a half tunnel


@dataclass(frozen=True)
class Size:
    """Of what is new."""

    length: float  # m
    area: float  # m², of the lanes, or of the walls and roof


@dataclass(frozen=True, eq=False)
class Works:
    """Builds measures into a project, and says how large they are."""

    project: Project  # with nothing new on the barriers' lines
    corridor: Corridor
    options: DesignOptions

    def built(self, measures: Measures) -> Project:
        roads = {road.name: road for road in self.project.roads}
        for name, start_m, end_m in self._paved(measures):
            better = [old for old in quiet_reaches(roads[name]) if old[2] > measures.gain]
            for low, high, gain in [(start_m, end_m, measures.gain), *better]:
                roads[name] = quietened(roads[name], low, high, gain=gain)
        return self.project.with_objects("roads", roads.values()).adding(self._tunnels(measures))

    def pavement_size(self, measures: Measures) -> Size | None:
        if not measures.pavement:
            return None
        widths = {road.name: road.lanes * road.width for road in self.project.roads}
        area = sum(abs(end_m - start_m) * widths[name] for name, start_m, end_m in self._paved(measures))
        return Size(measures.pavement[1] - measures.pavement[0], area)

    def tunnel_size(self, measures: Measures) -> Size | None:
        if not measures.tunnel:
            return None
        project = self.built(measures)
        shells = [shell for shell in shells_of(project) if shell.tunnel >= len(self.project.tunnels)]
        length = sum(end - start for (start, end), _ in self.corridor.open_parts(measures.tunnel))
        return Size(length, sum(sum(panel_areas(project, shell)) for shell in shells))

    def _paved(self, measures: Measures) -> Iterator[tuple[str, float, float]]:
        if reach := measures.pavement:
            for one in self.corridor.carriageways:
                start, end = max(reach[0], one.reach[0]), min(reach[1], one.reach[1])
                if start < end:
                    yield one.road.name, *self.corridor.on_road(one.road, (start, end))

    def _tunnels(self, measures: Measures) -> Iterator[Tunnel]:
        """They abut, and so act as one."""
        options, lining = self.options, Lining(height=self.options.tunnel_lining, absorption=LINING_ABSORPTION)
        for reach, there in self.corridor.open_parts(measures.tunnel) if measures.tunnel else ():
            roads, covers = [one.road for one in there], None
            if measures.open and measures.near_lanes_only:
                if len(there) > 1:
                    roads = [(min if measures.open == "left" else max)(there, key=lambda one: one.left).road]
                elif not roads[0].lanes % 2 and not roads[0].one_way:
                    covers = OTHER_SIDE[measures.open]
            tunnel = Tunnel(
                kind="noise",
                road=tuple(road.name for road in roads) if len(roads) > 1 else roads[0].name,
                height=options.tunnel_height,
                reduction=options.tunnel_reduction,
                lining=lining if lining.height else None,
                open=measures.open,
                covers=covers,
            )
            if placed := between(tunnel, roads[0], *self.corridor.on_road(roads[0], reach)):
                yield placed
