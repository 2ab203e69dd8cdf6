"""The sound power of traffic by the KHTN manual, 5.1."""

import math

import numpy as np

from engine.arrays import Floats
from engine.decibels import sum_levels
from engine.emission.classes import density_db
from engine.model.sources import Traffic

LOWEST_SPEED_KMH = 40.0

ASPHALT_CONSTANT_DB = {  # table 5.1
    "large": 56.22,
    "medium": 53.32,
    "light_truck": 49.42,
    "car": 48.22,
    "heavy": 55.02,
    "light": 48.52,
}
ASPHALT_SPECTRUM_DB = np.array([-27.9, -19.9, -11.9, -6.7, -3.6, -6.5, -13.7, -20.3])  # table 5.2
CONCRETE_SPECTRUM_DB = np.array([-30.0, -21.9, -12.6, -7.8, -3.2, -6.2, -13.8, -21.6])

_CONCRETE_DB = 2.64  # table 5.1
_PAVEMENTS: dict[str, tuple[float, Floats]] = {  # the quieter two: Heo and Kwon (1994), table 6
    "asphalt": (0.0, ASPHALT_SPECTRUM_DB),
    "concrete": (_CONCRETE_DB, CONCRETE_SPECTRUM_DB),
    "porous_asphalt": (-3.0, ASPHALT_SPECTRUM_DB),
    "treated_concrete": (_CONCRETE_DB - 4.0, CONCRETE_SPECTRUM_DB),
}


def vehicle_power_db(vehicle_class: str, speed_kmh: float, pavement: str) -> float:
    """LWA of one vehicle."""
    return ASPHALT_CONSTANT_DB[vehicle_class] + _PAVEMENTS[pavement][0] + 30 * math.log10(speed_kmh)


def power_per_metre_db(traffic: Traffic, pavement: str) -> Floats:
    """In eight bands (eqs. 5.1 to 5.3); -inf without vehicles."""
    powers = [
        vehicle_power_db(vehicle_class, stream.speed, pavement) + density_db(stream)
        for vehicle_class, stream in traffic.items()
        if stream.flow
    ]
    return sum_levels(powers) + _PAVEMENTS[pavement][1]
