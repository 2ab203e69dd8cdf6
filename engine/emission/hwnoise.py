"""The formulas of Heo and Kwon (1994): their expressway's vehicles, and the others that the paper quotes."""

from math import log10, nan

import numpy as np

from engine.arrays import Floats

KMH_PER_MPH = 1.609344

_TUNNEL_DB = {"car": (85.8, 0.18), "heavy": (100.0, 0.14)}
_TYRE_DB = {  # T in table 4, which has no value for a car at 8 kHz
    "car": (84, 86, 83, 82, 84, 80, 77, nan),
    "rib": (98, 97, 91, 88, 87, 86, 78, 71),
    "lug": (102, 103, 98, 98, 98, 92, 83, 74),
}
_WORN_DB = {"rib": 6.0, "lug": 4.0}


def mean_vehicle_power_db(speed_kmh: float, heavy_share: float) -> float:
    """PWL on concrete (eq. 3); the share runs from 0 to 1."""
    return 72.4 + 20 * log10(speed_kmh) + 10 * log10(1 - heavy_share + 3.8 * heavy_share)


def tunnel_power_db(vehicle: str, speed_kmh: float) -> float:
    """A-weighted, of a `car` (eq. 1) or a `heavy` vehicle (eq. 2)."""
    constant, rate = _TUNNEL_DB[vehicle]
    return constant + rate * speed_kmh


def equivalent_level_db(median_level_db: float, at_road_edge: bool) -> float:
    """Leq from L50 (eqs. 5 and 6)."""
    return 30.76 + 0.67 * median_level_db if at_road_edge else 0.43 + median_level_db


def tyre_condition_db(tyre: str, concrete: bool, wet: bool, worn: bool) -> float:
    """C in table 4. It knows the road only for a `car`, and wear only for a truck's `rib` or `lug` tyres."""
    if tyre == "car":
        return 13.0 if wet else 5.0 if concrete else 0.0
    return _WORN_DB[tyre] if worn else 0.0


def tyre_power_db(tyre: str, speed_kmh: float, condition_db: float) -> Floats:
    """In eight bands (eq. 7, whose speed is in miles an hour)."""
    return np.array(_TYRE_DB[tyre], np.float64) + 40 * log10(speed_kmh / KMH_PER_MPH / 30) + condition_db
