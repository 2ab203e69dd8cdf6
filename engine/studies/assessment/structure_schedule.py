"""The schedules of noise tunnels and of quiet pavement, in the current language."""

from engine.geometry.primitives.lines import chainages
from engine.geometry.primitives.plane import rows_of
from engine.geometry.site.shells import Shell, shells_of, slot_width
from engine.language import say
from engine.model.panels import SIDES
from engine.model.project import Project
from engine.studies.assessment.barrier_schedule import station
from engine.studies.editing.quiet import quiet_reaches
from engine.text_tables import Cell, Table
from engine.words import NAME, ROAD


def panel_areas(project: Project, shell: Shell) -> tuple[float, float]:
    """In m², of its walls and of its roof, without what is open."""
    sides = [side for side in (-1, 1) if side != shell.open_side]
    walls = sum(_length(shell, side * shell.width / 2) for side in sides) * shell.height
    return walls, _length(shell, 0) * (shell.width - slot_width(project.tunnels[shell.tunnel], shell.width))


def tunnel_schedule(project: Project) -> Table:
    rows: list[list[Cell]] = []
    for shell in shells_of(project):
        tunnel, road = project.tunnels[shell.tunnel], project.roads[shell.bores[0].road]
        ends = (station(road.chainage + mouth.along) for mouth in shell.bores[0].mouths)
        names = ", ".join(project.roads[bore.road].name for bore in shell.bores)
        size = _length(shell, 0), shell.width, shell.height
        opened = str(SIDES[tunnel.open]) if tunnel.open else ""
        rows.append([tunnel.name, str(tunnel.kind_words), names, *ends, *size, opened, *panel_areas(project, shell)])
    headers = [
        *(str(NAME), say("Kind", "종류"), str(ROAD), say("From", "시점"), say("To", "종점")),
        *(say("Length m", "연장 m"), say("Width m", "폭 m"), say("Height m", "높이 m"), say("Open side", "개방 측면")),
        *(say("Walls m²", "벽 면적 m²"), say("Roof m²", "지붕 면적 m²")),
    ]
    return Table(headers, rows, say("Noise tunnel schedule", "방음터널 설치 조서"))


def pavement_schedule(project: Project) -> Table:
    """The area is that of the lanes."""
    rows: list[list[Cell]] = [
        [
            *(road.name, station(road.chainage + start), station(road.chainage + end)),
            *(end - start, (end - start) * road.lanes * road.width, gain),
        ]
        for road in project.roads
        for start, end, gain in sorted(quiet_reaches(road))
    ]
    headers = [
        *(str(ROAD), say("From", "시점"), say("To", "종점"), say("Length m", "연장 m")),
        *(say("Area m²", "면적 m²"), say("Stated gain dB", "적용 저감량 dB")),
    ]
    return Table(headers, rows, say("Quiet pavement schedule", "저소음 포장 조서"))


def _length(shell: Shell, left_m: float) -> float:
    return float(chainages(rows_of(shell.line(left_m), shell.z))[-1])
