"""The report's tables of tunnels: their sizes, the level inside, and the power of their portals."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.decibels import to_level
from engine.exchange.report.blocks import table
from engine.exchange.report.described import band_words, field_title, field_value
from engine.geometry.site.bores import Bore, bores_of
from engine.geometry.site.portals import Outlet, outlets_of
from engine.language import period_name, say
from engine.methods.base import Method
from engine.methods.registry import method_named
from engine.model.project import Project
from engine.model.tunnels import Tunnel
from engine.prediction.tunnel_power import level_inside, power_inside, radiating_lengths
from engine.studies.assessment.barrier_schedule import station
from engine.text_tables import Cell, Table
from engine.words import NAME, PERIOD, ROAD


def tunnel_tables(project: Project, periods: Sequence[str]) -> Iterator[Table]:
    if not project.tunnels:
        return
    method = method_named(project.calculation.method)(project)
    tunnels = [(one, [bore for bore in bores_of(project) if bore.tunnel == n]) for n, one in enumerate(project.tunnels)]
    sizes = [_size(project, tunnel, bores) for tunnel, bores in tunnels]
    insides = [_inside(method, tunnel, bores, periods) for tunnel, bores in tunnels]
    for title, rows in (
        (say("Tunnels", "터널"), sizes),
        (say("Tunnels: surfaces and the level inside", "터널의 내부 마감과 내부 소음도"), insides),
    ):
        yield table(title, rows[0], (list(row.values()) for row in rows))
    yield _portal_table(method, periods)


def _size(project: Project, tunnel: Tunnel, bores: Sequence[Bore]) -> dict[str, Cell]:
    """By heading. The ends are those on its first road."""
    ends = [station(project.roads[bore.road].chainage + mouth.along) for bore in bores[:1] for mouth in bore.mouths]
    length = f"{max((bore.length for bore in bores), default=0):.1f}"
    if any(not (mouth.is_portal or mouth.onward) for bore in bores for mouth in bore.mouths):
        length = say("{m}\nand off the map", "{m}\n도면 밖 계속", m=length)
    return {
        str(NAME): tunnel.name,
        say("Kind", "종류"): str(tunnel.kind_words),
        str(ROAD): ", ".join(tunnel.road_names),
        **dict(zip((say("From", "시점"), say("To", "종점")), ends or ("", ""), strict=True)),
        say("Length, m", "연장, m"): length,
        say("Width, m", "폭, m"): max((bore.width for bore in bores), default=None),
        say("Height, m", "높이, m"): float(tunnel.height),
        **{field_title(Tunnel.attributes()[key].field): field_value(tunnel, key) for key in ("portals", "note")},
    }


def _inside(method: Method, tunnel: Tunnel, bores: Sequence[Bore], periods: Sequence[str]) -> dict[str, Cell]:
    """By heading. The level is that of its loudest tube."""
    lining, row = tunnel.lining, dict[str, Cell]()
    row[str(NAME)] = tunnel.name
    row[say("Absorption", "흡음률")] = band_words(tunnel.band_absorption)
    lined = f"{lining.height:g} m: {band_words(lining.band_absorption)}" if lining else None
    row[say("Lining", "벽 하부 흡음재")] = lined
    row[say("Reduction, dB", "투과손실, dB")] = band_words(tunnel.band_reduction) if tunnel.is_shell else None
    row[say("Slot, m", "지붕 개구부, m")] = tunnel.slot or None
    for period in periods:
        heading = say("Inside, {period}, dBA", "내부 소음도, {period}, dBA", period=period)
        row[heading] = max((level_inside(method, bore, period) for bore in bores), default=-np.inf)
    return row


def _portal_table(method: Method, periods: Sequence[str]) -> Table:
    """A row for each road that is heard from a portal."""
    project = method.project
    heard: dict[tuple[str, complex, float, int], list[Outlet]] = {}
    for outlet in outlets_of(project):
        name = project.tunnels[outlet.bores[0].tunnel].name
        heard.setdefault((name, outlet.portal.centre, outlet.z, outlet.road), []).append(outlet)
    rows: list[list[Cell]] = []
    for (name, centre, z, road), outlets in heard.items():
        for period in periods:
            inside = np.array([power_inside(method, outlet.bores[-1], period) for outlet in outlets])
            if inside.any():
                lengths = np.array([radiating_lengths(method, outlet) for outlet in outlets])
                power, per_metre = (float(to_level(one.sum())) for one in (inside * lengths, inside.max(axis=0)))
                place = centre.real, centre.imag, z
                rows.append([name, *place, project.roads[road].name, period_name(period), power, power - per_metre])
    headings = [
        say("Tunnel", "터널"),
        *(f"{axis}, m" for axis in "xyz"),
        *(str(ROAD), str(PERIOD), "Lw, dBA", "10 lg Le"),
    ]
    return table(
        say("Sound power of portals, for a level road", "갱구의 음향파워레벨 (평탄 구간 기준)"), headings, rows
    )
