"""The emission of XPS 31-133: fits to the chart of the Guide du Bruit (1980), and Recommendation 2003/613/EC."""

from math import inf, log10

import numpy as np

LIGHT_SPEEDS_KMH = (20.0, 130.0)
HEAVY_SPEEDS_KMH = (20.0, 100.0)
SPECTRUM_DB = np.array([-inf, -14.5, -10.2, -7.2, -3.9, -6.4, -11.4, -inf])  # R; it sums to +0.13 dB, as published

_LEVEL_PERCENT = 2.0
_FAST_LIGHT, _FAST_HEAVY = (inf, 22.0, 21.6), (inf, 32.3, 19.4)
_CURVES = {  # (below this speed, E0, a)
    "L1": ((44, 29.4, 0.0), _FAST_LIGHT),
    "L2": ((43, 37.0, -10.0), (80, 32.1, 4.8), _FAST_LIGHT),
    "L3": ((40, 34.0, -9.3), (53, 31.2, 0.0), _FAST_LIGHT),
    "L4": ((50, 37.2, -10.0), (64, 33.0, 0.0), _FAST_LIGHT),
    "L5": ((32, 37.0, -10.0), (inf, 34.0, 5.2)),
    "L6": ((60, 29.4, 0.0), (100, 13.0, 34.3), _FAST_LIGHT),
    "L7": ((60, 27.1, 0.0), (inf, 11.3, 33.8)),
    "H1": ((51, 47.0, -10.3), (70, 42.8, 0.0), _FAST_HEAVY),
    "H2": ((63, 48.0, -10.4), (70, 42.8, 0.0), _FAST_HEAVY),
    "H3": ((65, 36.0, 3.9), (inf, 16.7, 41.7)),
    "H4": ((65, 41.0, 0.0), (inf, 27.9, 25.7)),
}
_CURVES_OF_FLOW = {  # (light, heavy) on the level, uphill and downhill
    "steady": (("L1", "H1"), ("L2", "H2"), ("L1", "H1")),
    "pulsed": (("L3", "H1"), ("L2", "H2"), ("L3", "H1")),
    "accelerating": (("L4", "H1"), ("L5", "H2"), ("L3", "H1")),
    "decelerating": (("L6", "H3"), ("L3", "H4"), ("L7", "H1")),
}
_POROUS = ("porous_asphalt", "porous_11mm", "porous_8mm")
_SURFACES_DB = {
    "asphalt": 0.0,
    "fine_asphalt": 0.0,
    "grooved_asphalt": 2.0,
    "concrete": 2.0,
    "treated_concrete": 2.0,
    "broomed_concrete": 2.0,
    "burlap_concrete": 2.0,
    "level_stones": 3.0,
    "rough_stones": 6.0,
}


def emission_db(heavy: bool, speed_kmh: float, flow_type: str, climb_percent: float) -> float:
    """E of one vehicle an hour (eq. 2.4 of Jang et al.). The climb is taken in its direction of travel."""
    slope = 1 if climb_percent > _LEVEL_PERCENT else 2 if climb_percent < -_LEVEL_PERCENT else 0
    curve = _CURVES[_CURVES_OF_FLOW[flow_type][slope][heavy]]
    constant, rate = next((constant, rate) for below, constant, rate in curve if speed_kmh < below)
    return constant + rate * log10(max(speed_kmh, 20) / 20)


def surface_db(surface: str, speed_kmh: float) -> float:
    """ψ."""
    if surface in _POROUS:
        return -1.0 if speed_kmh <= 60 else -2.0 if speed_kmh <= 80 else -3.0
    return _SURFACES_DB[surface]


def power_per_metre_db(emission: float, flow: float) -> float:
    """From E + ψ (eqs. 2.5 and 2.7)."""
    return emission + 10 * log10(flow) + 20
