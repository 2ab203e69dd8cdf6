"""The ground effect of ISO 9613-2:1996, 7.3, and its weather correction. Bands are the first axis."""

import numpy as np

from engine.arrays import Floats
from engine.decibels import to_level


def region_db(g: Floats, height: Floats, plan_length: Floats) -> Floats | float:
    """As or Ar (table 3; KHTN manual, eq. 5.10, whose Ar drops the square of hr - 5)."""
    if not g.any():
        return -1.5
    height = np.minimum(height, 30)  # the terms have died away, and would underflow
    grown, squared = 1 - np.exp(plan_length / -50), height**2
    low = np.exp(-0.09 * squared)
    soft = np.full((8, len(g)), 1.5, g.dtype)
    soft[0] = 0
    soft[1] += 3.0 * grown * np.exp(-0.12 * (height - 5) ** 2) + 5.7 * low * (1 - np.exp(-2.8e-6 * plan_length**2))
    soft[2] += 8.6 * grown * low
    soft[3] += 14.0 * grown * np.exp(-0.46 * squared)
    soft[4] += 5.0 * grown * np.exp(-0.9 * squared)
    return soft * g - 1.5


def middle_db(g: Floats, heights: Floats, plan_length: Floats) -> Floats:
    """Am (table 3), where `heights` is hs + hr."""
    hard: Floats = -3 * np.maximum(1 - 30 * heights / plan_length, 0)
    if not g.any():
        return hard
    attenuation = np.empty((8, len(g)), g.dtype)
    attenuation[0], attenuation[1:] = hard, hard * (1 - g)
    return attenuation


def general_ground_db(
    g_source: Floats, g_middle: Floats, g_receiver: Floats, hs: Floats, hr: Floats, plan_length: Floats
) -> Floats:
    """Agr = As + Ar + Am (eq. 9), in one row where all is hard. With hs = Gs = 0 it is the KHTN manual's eq. 5.9."""
    ends = region_db(g_source, hs, plan_length) + region_db(g_receiver, hr, plan_length)
    return np.atleast_2d(ends + middle_db(g_middle, hs + hr, plan_length))


def alternative_ground_db(mean_height: Floats, length: Floats) -> Floats:
    """Agr of 7.3.2 (eq. 10). Ground above the line of sight counts as no height."""
    attenuation: Floats = np.maximum(4.8 - 2 * np.maximum(mean_height, 0) / length * (17 + 300 / length), 0)
    return attenuation


def ground_image_gain_db(hs: Floats, hr: Floats, plan_length: Floats) -> Floats:
    """DΩ, which goes with the alternative method (eq. 11)."""
    return to_level(1 + (plan_length**2 + (hs - hr) ** 2) / (plan_length**2 + (hs + hr) ** 2))


def long_term_db(c0: float, heights: Floats, plan_length: Floats) -> Floats:
    """Cmet (eqs. 21 and 22), where `heights` is hs + hr."""
    correction: Floats = c0 * np.maximum(1 - 10 * heights / plan_length, 0)
    return correction
