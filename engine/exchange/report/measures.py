"""The mitigation: in a line for the first page, and as a chapter of schedules and elevations."""

from collections.abc import Iterator
from dataclasses import replace

from engine.exchange.report import drawings
from engine.exchange.report.blocks import Block, Notes, without_empty_columns
from engine.geometry.site.shells import shells_of
from engine.language import say
from engine.model.project import Project
from engine.studies.assessment.barrier_schedule import schedule, schedule_table
from engine.studies.assessment.structure_schedule import pavement_schedule, tunnel_schedule
from engine.studies.comparison.differences import input_differences
from engine.studies.editing.quiet import quiet_reaches
from engine.words import some_names


def proposal(before: Project, after: Project) -> list[str]:
    """Each new measure with its size, and then whatever else differs."""
    stretches = {road.name: road.quiet_stretches for road in before.roads}
    walls = [barrier for barrier in after.barriers if barrier not in before.barriers]
    tunnels = [tunnel for tunnel in after.tunnels if tunnel.is_shell and tunnel not in before.tunnels]
    paved = [road for road in after.roads if road.quiet_stretches and road.quiet_stretches != stretches.get(road.name)]
    new = replace(after, barriers=tuple(walls), tunnels=tuple(tunnels))
    sized = [*_tunnel_words(new), *_wall_words(new), *_pavement_words(after.with_objects("roads", paved))]
    added_walls = {run.barrier for run in schedule(new)} - {barrier.name for barrier in before.barriers}
    added_tunnels = {tunnel.name for tunnel in tunnels} - {tunnel.name for tunnel in before.tunnels}
    rest = replace(
        after,
        barriers=tuple(barrier for barrier in after.barriers if barrier.name not in added_walls),
        tunnels=tuple(tunnel for tunnel in after.tunnels if tunnel.name not in added_tunnels),
        roads=tuple(replace(r, quiet_stretches=stretches.get(r.name, ())) if r in paved else r for r in after.roads),
    )
    return sized + input_differences(replace(before, receivers=after.receivers), rest)


def measures_title(project: Project) -> str:
    others = shells_of(project) or any(road.quiet_stretches for road in project.roads)
    return say("Mitigation", "저감 대책") if others else say("Barriers", "방음벽")


def measure_blocks(project: Project) -> Iterator[Block]:
    runs = schedule(project)
    tables = [tunnel_schedule(project), pavement_schedule(project), *([schedule_table(runs)] if runs else [])]
    yield from map(without_empty_columns, tables)
    if project.roads and any(table.rows for table in tables):
        line = say(
            "Chainage follows the road's centre line, and the side is seen toward rising chainage. A length is that"
            " of the structure itself.",
            "측점은 도로 중심선을 따르며, 좌우는 측점이 커지는 방향을 기준으로 합니다. 연장은 시설 자체의 길이입니다.",
        )
        yield Notes([line])
    yield from drawings.elevations(project, runs)


def _wall_words(project: Project) -> Iterator[str]:
    if runs := schedule(project):
        yield say(
            "noise barriers ({names}), {heights} m high, {length:,.0f} m long and {area:,.0f} m² in all",
            "방음벽({names}) 높이 {heights} m, 총 연장 {length:,.0f} m, 총 면적 {area:,.0f} m²",
            names=some_names(list(dict.fromkeys(run.barrier for run in runs))),
            heights=_span([run.height for run in runs]),
            length=sum(run.length for run in runs),
            area=sum(run.area for run in runs),
        )


def _tunnel_words(project: Project) -> Iterator[str]:
    for shell in shells_of(project):
        tunnel = project.tunnels[shell.tunnel]
        yield say(
            "{kind} ({name}), {height:g} m high and {length:,.0f} m long",
            "{kind}({name}) 높이 {height:g} m, 연장 {length:,.0f} m",
            kind=str(tunnel.kind_words).lower(),
            name=tunnel.name,
            height=tunnel.height,
            length=shell.bores[0].length,
        )


def _pavement_words(project: Project) -> Iterator[str]:
    if reaches := [reach for road in project.roads for reach in quiet_reaches(road)]:
        yield say(
            "quiet pavement ({names}), {length:,.0f} m long, with a stated gain of {gains} dB",
            "저소음 포장({names}) 총 연장 {length:,.0f} m, 적용 저감량 {gains} dB",
            names=some_names([road.name for road in project.roads]),
            length=sum(end - start for start, end, _ in reaches),
            gains=_span([gain for *_, gain in reaches]),
        )


def _span(values: list[float]) -> str:
    return "~".join(dict.fromkeys(f"{value:.3g}" for value in (min(values), max(values))))
