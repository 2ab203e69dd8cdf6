"""Legs that always have the same power, taken together. Transfers are kept for each, and traffic applied last."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Indices
from engine.decibels import sum_levels, to_energy, to_level
from engine.emission.driving import Driving
from engine.geometry.site.junctions import junction_of, junction_zones
from engine.geometry.site.lanes import POINT_LENGTH_M, Legs, SourceLine, lines_inside, portal_size
from engine.geometry.site.portals import outlets_of
from engine.geometry.site.shells import strips_of
from engine.methods.base import Method
from engine.prediction.tunnel_power import radiating_lengths, strip_shares

_GRADIENT_STEPS = 100  # to a percent


@dataclass(frozen=True, eq=False)
class Emitters:
    """Groups of legs that have the same power per metre as each other, whatever the traffic.

    Usually an emitter is one lane of one road. A lane is several where its gradient, its pavement or its nearness to a
    junction changes, and each portal and each strip of a shell is one more. Paths are summed by emitter, so the table
    of transfers stays small.
    """

    of_leg: Indices  # the emitter of each leg; the other arrays have a value for each emitter
    source: Indices  # roads, and then point sources
    lines: list[tuple[SourceLine, ...]]  # one, or all that run inside a tunnel
    gradient: Floats  # percent
    junction: Indices  # zones, as in junctions.py
    gain: Floats  # (bands, emitters): metres of road that a metre of leg stands for, less the pavement's gain

    def __len__(self) -> int:
        return len(self.source)

    def powers(self, method: Method) -> Floats:
        """Energy per metre in the method's project, shaped (periods, conditions, bands, emitters)."""
        project = method.project
        levels = np.full((len(project.periods), len(self), 8 if method.has_bands else 1), -np.inf)
        zones = self.junction.tolist()
        driving = {zone: Driving(project.environment.temperature, *junction_of(zone)) for zone in set(zones)}
        facts = list(zip(self.source.tolist(), self.lines, self.gradient.tolist(), zones, strict=True))
        for row, period in zip(levels, project.periods, strict=True):
            for emitter, (source, lines, gradient, zone) in enumerate(facts):
                if source < len(project.roads):
                    road = project.roads[source]
                    each = [method.line_power(road, period, line, gradient, driving[zone]) for line in lines]
                    power = each[0] if len(each) == 1 or each[0] is None else sum_levels(np.array(each), axis=0)
                else:
                    octaves = project.point_sources[source - len(project.roads)].power_in(period)
                    power = None if octaves is None else method.own_bands(octaves) - to_level(POINT_LENGTH_M)
                if power is not None:
                    assert len(power) == row.shape[1], "a method with one overall level must set has_bands = False"
                    row[emitter] = power
        shares = np.array([method.condition_shares(period) for period in project.periods])
        powers: Floats = shares[:, :, None, None] * (to_energy(levels).transpose(0, 2, 1) * self.gain)[:, None]
        return powers


def emitters_of(method: Method, legs: Legs) -> Emitters:
    """Groups the legs by all that their power depends on."""
    project = method.project
    lines = [line for road in project.roads for line in method.source_lines(road)]
    lines += [SourceLine(0)] * len(project.point_sources)
    outlets, strips = outlets_of(project), strips_of(project)
    inside = np.array([*(outlet.gradient for outlet in outlets), 0.0])[legs.outlet]
    gradient = np.clip(100 * legs.climb / np.abs(legs.end - legs.start) + inside, -100, 100) * method.uses_gradient
    steps = np.rint(gradient * _GRADIENT_STEPS).astype(np.int64)
    zones = junction_zones(legs, project)
    keys = (legs.line << 42) + (zones << 16) + steps
    if project.tunnels or legs.quiet.any():
        keys += np.unique([legs.outlet, legs.strip, legs.quiet], axis=1, return_inverse=True)[1].ravel() << 24
    _, first, of_leg = np.unique(keys, return_index=True, return_inverse=True)
    own = legs.take(first)
    gains = np.tile(to_energy(-own.quiet), (8 if method.has_bands else 1, 1))
    fed_by: list[tuple[SourceLine, ...]] = [(lines[line],) for line in own.line]
    shares = [strip_shares(method, strip) for strip in strips]
    for emitter in np.flatnonzero(~own.in_the_clear).tolist():
        if (strip := own.strip[emitter]) >= 0:
            bore, gain = strips[strip].bore, shares[strip]
        else:
            outlet = outlets[own.outlet[emitter]]
            bore, gain = outlet.bores[-1], radiating_lengths(method, outlet) / math.prod(portal_size(outlet))
        every = method.source_lines(project.roads[bore.road])
        fed_by[emitter] = tuple(every[place] for place in lines_inside(project, bore, every))
        gains[:, emitter] *= gain
    return Emitters(of_leg, own.source, fed_by, steps[first] / _GRADIENT_STEPS, zones[first], gains)
