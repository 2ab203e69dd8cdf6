"""Geometrical spreading."""

from engine.arrays import Floats
from engine.decibels import to_level


def spreading_db(spread: Floats) -> Floats:
    """Adiv in free space, for power per metre (KHTN manual, eq. 5.8b, with the sign of its logarithm mended).

    `spread` is Δθ / d0 = ∫ dl / r² over the piece, in 1/m. Far away this is 20 lg d + 11 - 10 lg l (eq. 5.7).
    """
    return 11 - to_level(spread)
