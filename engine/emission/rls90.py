"""The emission level of RLS-90, as printed in the 16. BImSchV of 1990, Anlage 1. Speeds in km/h, shares in percent."""

from math import log10

CAR_SPEEDS_KMH = (30.0, 130.0)
LORRY_SPEEDS_KMH = (30.0, 80.0)
POWER_OVER_EMISSION_DB = 19.18  # from LmE to the power per metre, radiated into a half space
FAST_KMH = 60.0  # the quiet surfaces earn their gain only above this

_FROM_KMH = (30, 40, 50)
_CONCRETE_DB = (1.0, 1.5, 2.0)
_SURFACES_DB = {  # DStrO from each of those speeds, and then above 60 km/h
    "asphalt": (0.0, 0.0, 0.0, 0.0),
    "concrete": (*_CONCRETE_DB, 2.0),
    "treated_concrete": (*_CONCRETE_DB, 2.0),
    "grooved_asphalt": (*_CONCRETE_DB, 2.0),
    "level_stones": (2.0, 2.5, 3.0, 3.0),
    "rough_stones": (3.0, 4.5, 6.0, 6.0),
    "porous_asphalt": (0.0, 0.0, 0.0, -3.0),
    "broomed_concrete": (*_CONCRETE_DB, 1.0),  # from here on, circular ARS 14/1991
    "burlap_concrete": (*_CONCRETE_DB, -2.0),
    "fine_asphalt": (0.0, 0.0, 0.0, -2.0),
    "porous_11mm": (0.0, 0.0, 0.0, -4.0),
    "porous_8mm": (0.0, 0.0, 0.0, -5.0),
}


def base_level_db(flow: float, lorry_percent: float) -> float:
    """Lm25: 25 m from the lane, for cars at 100 km/h and lorries at 80."""
    return 37.3 + 10 * log10(flow * (1 + 0.082 * lorry_percent))


def speed_db(car_kmh: float, lorry_kmh: float, lorry_percent: float) -> float:
    """Dv. Each speed is held within its range."""
    car = 27.7 + 10 * log10(1 + (0.02 * _held(car_kmh, CAR_SPEEDS_KMH)) ** 3)
    lorry = 23.1 + 12.5 * log10(_held(lorry_kmh, LORRY_SPEEDS_KMH))
    mix = (100 + (10 ** ((lorry - car) / 10) - 1) * lorry_percent) / (100 + 8.23 * lorry_percent)
    return car - 37.3 + 10 * log10(mix)


def surface_db(surface: str, car_kmh: float) -> float:
    """DStrO. Between two columns, that of the lower speed holds."""
    car_kmh = round(car_kmh, 6)  # a mean of equal speeds must stay in their column
    return _SURFACES_DB[surface][sum(car_kmh >= speed for speed in _FROM_KMH[1:]) + (car_kmh > FAST_KMH)]


def gradient_db(percent: float) -> float:
    """DStg, up or down alike."""
    return max(0.0, 0.6 * abs(percent) - 3)


def emission_level_db(
    flow: float, lorry_percent: float, car_kmh: float, lorry_kmh: float, surface: str, gradient_percent: float
) -> float:
    """LmE."""
    traffic = base_level_db(flow, lorry_percent) + speed_db(car_kmh, lorry_kmh, lorry_percent)
    return traffic + surface_db(surface, car_kmh) + gradient_db(gradient_percent)


def _held(speed: float, limits: tuple[float, float]) -> float:
    return min(max(speed, limits[0]), limits[1])
