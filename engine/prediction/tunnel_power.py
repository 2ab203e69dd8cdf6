"""The level in a tunnel, and how much of a road's power leaves by each portal and strip. Arrays run over bands."""

import numpy as np

from engine.arrays import Floats
from engine.decibels import to_energy, to_level
from engine.emission.driving import Driving
from engine.geometry.primitives.lines import midpoint, nearest_on_line
from engine.geometry.site.bores import Bore, bores_of, tube_line
from engine.geometry.site.lanes import lines_inside, quiet_ends, quiet_gains
from engine.geometry.site.portals import Outlet
from engine.geometry.site.shells import Strip, slot_width
from engine.methods.base import Method
from engine.model.tunnels import BARE_ABSORPTION, Tunnel
from engine.propagation.tunnel import decay_length, diffuse_gain, radiating_length, strip_share


def absorbing_width(tunnel: Tunnel, bore: Bore, at_least: Floats | float = 0.0) -> Floats:
    """A: width times absorption round the cross-section. An opening absorbs all, and a panel `at_least` so much."""
    walls, slot = 1 if tunnel.open else 2, slot_width(tunnel, bore.width)
    lined = walls * min(tunnel.lining.height, bore.height) if tunnel.lining else 0.0
    lining = np.maximum(tunnel.lining.band_absorption if tunnel.lining else 0.0, at_least)
    panels = (bore.width - slot + walls * bore.height - lined) * np.maximum(tunnel.band_absorption, at_least)
    width: Floats = panels + lined * lining + slot + (2 - walls) * bore.height + bore.width * BARE_ABSORPTION
    return width


def power_inside(method: Method, bore: Bore, period: str) -> Floats:
    """Energy per metre of the lanes that a bore covers, on the level and before any quiet stretch."""
    project = method.project
    road, driving = project.roads[bore.road], Driving(project.environment.temperature)
    lines = method.source_lines(road)
    powers = (method.line_power(road, period, lines[n], 0.0, driving) for n in lines_inside(project, bore, lines))
    return sum((to_energy(power) for power in powers if power is not None), np.zeros(8 if method.has_bands else 1))


def level_inside(method: Method, bore: Bore, period: str) -> float:
    """dBA in the bore's tube, from all the carriageways that share it, over the loudest pavement; -inf if silent."""
    project = method.project
    tube, energy = tube_line(project.roads[bore.road], bore), 0.0
    gain = method.own_shares(diffuse_gain(absorbing_width(project.tunnels[bore.tunnel], bore)))
    for other in (one for one in bores_of(project) if one.tunnel == bore.tunnel):
        road, (start, end) = project.roads[other.road], (mouth.along for mouth in other.mouths)
        if abs(nearest_on_line(tube, midpoint(tube_line(road, other)))[1]) < bore.width / 2:
            ends = np.unique(np.clip([start, end, *quiet_ends(road)], start, end))
            quieter_db = quiet_gains(road, (ends[:-1] + ends[1:]) / 2).min()
            energy += (gain * power_inside(method, other, period) * to_energy(-quieter_db)).sum()
    return float(to_level(energy))


def radiating_lengths(method: Method, outlet: Outlet) -> Floats:
    """Le in each of the method's bands, less what quiet pavement takes off it."""
    project = method.project
    *before, (length, decay) = (
        (bore.length, decay_length(bore.width * bore.height, absorbing_width(project.tunnels[bore.tunnel], bore)))
        for bore in outlet.bores
    )
    road, near = project.roads[outlet.road], outlet.bores[-1].mouths[outlet.side].along
    inward = -1 if outlet.side else 1
    depths = (quiet_ends(road) - near) * inward
    depths = np.unique([0, *depths[(depths > 0) & (depths < length)], length])
    shares = to_energy(-quiet_gains(road, near + inward * (depths[:-1] + depths[1:]) / 2))
    lengths = np.diff(np.append(depths[:-1], np.inf if outlet.endless else length))
    parts = zip(shares, lengths.tolist(), depths.tolist(), strict=False)
    total = np.sum(
        [share * radiating_length(part, decay, [*before, (depth, decay)]) for share, part, depth in parts], 0
    )
    return method.own_shares(total)


def strip_shares(method: Method, strip: Strip) -> Floats:
    """Of the power of the lanes inside, metre for metre. What a panel lets through cannot also stay inside."""
    tunnel = method.project.tunnels[strip.bore.tunnel]
    if strip.is_opening:
        return method.own_shares(strip_share(strip.width, absorbing_width(tunnel, strip.bore), 1.0))
    passing = to_energy(-np.array(tunnel.band_reduction))
    return method.own_shares(strip_share(strip.width, absorbing_width(tunnel, strip.bore, passing), passing))
