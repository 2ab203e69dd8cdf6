"""The sound power of vehicles in the ASJ RTN-Model 2003. Equation numbers are those of Jang et al."""

from functools import cache
from math import log10

import numpy as np

from engine.arrays import Floats
from engine.decibels import A_WEIGHTING_DB, BANDS_HZ, sum_levels

STEADY_SPEEDS_KMH = (40.0, 140.0)
NON_STEADY_SPEEDS_KMH = (10.0, 60.0)

_CONSTANTS_DB = {  # in steady flow (table 1), and in non-steady flow
    "large": (54.4, 90.0),
    "medium": (51.5, 87.1),
    "light_truck": (47.6, 83.2),
    "car": (46.4, 82.0),
    "heavy": (53.2, 88.8),
    "light": (46.7, 82.3),
}


def vehicle_power_db(vehicle_class: str, speed_kmh: float, steady: bool) -> float:
    """LWA on level, dense asphalt."""
    return _CONSTANTS_DB[vehicle_class][not steady] + (30 if steady else 10) * log10(speed_kmh)


def porous_db(heavy: bool, speed_kmh: float, age_years: float, expressway: bool) -> float:
    """In the form of the 2008 edition. Above 60 km/h, an ordinary road counts as an expressway."""
    ageing = log10(age_years + 1)
    if speed_kmh <= 60 and not expressway:
        return -3.9 + 3.6 * ageing if heavy else -5.7 + 7.3 * ageing
    return (5.0 + 3.6 * ageing if heavy else 3.2 + 6.4 * ageing) - 5 * log10(max(speed_kmh, 60))


def steepest_climb_percent(speed_kmh: float) -> float:
    """Where the range of the gradient term ends."""
    return float(np.interp(speed_kmh, (40, 50, 60, 80, 100), (7, 6, 5, 4, 3)))


def gradient_db(climb_percent: float, speed_kmh: float) -> float:
    """For the heavy classes only."""
    if climb_percent <= 0:
        return 0.0
    climb = min(climb_percent, steepest_climb_percent(speed_kmh))
    return 0.14 * climb + 0.05 * climb**2


def spectrum_shape_db(tilt: int) -> Floats:
    """Unweighted. The tilt is 0 in general (eq. 2.9), -1 for slow traffic (2.10) and 1 for fast (2.11)."""
    frequency = np.array(BANDS_HZ)
    shape: Floats = -10 * np.log10(1 + (frequency / 2000) ** 2) + 2.5 * tilt * np.log10(frequency / 1000)
    return shape


def spectrum_db(speed_kmh: float) -> Floats:
    return _weighted_spectrum_db(1 if speed_kmh >= 80 else -1)


@cache
def _weighted_spectrum_db(tilt: int) -> Floats:
    """A-weighted, and summing to 0 dB (eqs. 2.8 and 2.12)."""
    weighted = spectrum_shape_db(tilt) + np.array(A_WEIGHTING_DB)
    spectrum: Floats = weighted - sum_levels(weighted)
    return spectrum
