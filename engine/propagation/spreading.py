"""Geometrical spreading."""

from engine.arrays import Floats
from engine.decibels import to_level

HALF_SPACE_DB = 7.9817987  # 10 lg 2π


def spreading_db(spread: Floats) -> Floats:
    """Adiv in free space, for power per metre (KHTN manual, eq. 5.8b, with the sign of its logarithm mended).

    `spread` is Δθ / d0 = ∫ dl / r² over the piece, in 1/m. Far away this is 20 lg d + 11 - 10 lg l (eq. 5.7).
    """
    return 11 - to_level(spread)


def half_space_db(spread: Floats, constant_db: float = HALF_SPACE_DB) -> Floats:
    """The same from a source on a reflecting plane, as the single-number road methods have it."""
    return constant_db - to_level(spread)
