"""The emission of FHWA-RD-77-108 (Barry and Reagan, 1978)."""

from math import floor, log10, pi

SPEEDS_KMH = (50.0, 100.0)
REFERENCE_M = 15.0  # D0
SOURCE_HEIGHTS_M = {"heavy": 2.44, "medium": 0.7, "auto": 0.0}  # the heaviest first

_PASS_BY_DB = {"auto": (38.1, -2.4), "medium": (33.9, 16.4), "heavy": (24.6, 38.5)}


def pass_by_level_db(vehicles: str, speed_kmh: float) -> float:
    """L0, at 15 m."""
    rate, constant = _PASS_BY_DB[vehicles]
    return rate * log10(speed_kmh) + constant


def vehicle_power_db(vehicles: str, speed_kmh: float) -> float:
    """What gives L0 in a half space."""
    return pass_by_level_db(vehicles, speed_kmh) + 10 * log10(2 * pi * REFERENCE_M**2)


def grade_db(climb_percent: float) -> float:
    """For heavy trucks only. The report's steps leave gaps, which we close by rounding to a whole percent."""
    whole = floor(climb_percent + 0.5)
    return 5.0 if whole >= 7 else 3.0 if whole >= 5 else 2.0 if whole >= 3 else 0.0
