"""Spreading from a source on a reflecting plane, as the single-number road methods have it."""

from engine.arrays import Floats
from engine.decibels import to_level

HALF_SPACE_DB = 7.9817987  # 10 lg 2π


def half_space_db(spread: Floats, constant_db: float = HALF_SPACE_DB) -> Floats:
    """For power per metre, where `spread` is ∫ dl / r² over the piece."""
    return constant_db - to_level(spread)
