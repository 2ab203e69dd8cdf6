"""Round numbers for scales and grids."""

import math

import numpy as np

from engine.arrays import Floats


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, ... that is at least so large."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(times * decade for times in (1, 2, 5, 10, 20) if times * decade >= least)


def round_ticks(low: float, high: float, least_step: float) -> Floats:
    step = round_step(least_step)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
