"""The terms of RLS-90's segment method, each as a loss: the guideline's Ds and DBM have the opposite sign.

The guideline itself was not available, so no clause can be given: docs/methods/rls90.md names the sources.
"""

import numpy as np

from engine.arrays import Floats, Mask
from engine.decibels import to_level
from engine.propagation.screening import weather_factor

REFLECTION_LOSSES_DB = np.array([1.0, 2.0, 4.0, 8.0])  # -DE: smooth, broken up, absorbing, highly absorbing


def air_db(length: Floats) -> Floats:
    """The part s / 200 of Ds."""
    return length / 200


def screening_db(
    first_leg: Floats, between: Floats, last_leg: Floats, length: Floats, path_difference: Floats
) -> Floats:
    """Dz of a screened path, without a cap. Inside Kw, the way between the edges joins the shorter leg."""
    shorter, longer = np.minimum(first_leg, last_leg), np.maximum(first_leg, last_leg)
    return edge_db(path_difference * weather_factor(shorter + between, longer, length, path_difference))


def edge_db(path_difference: Floats) -> Floats:
    """Dz = 10 lg(3 + 80 z Kw). Give the path difference z already multiplied by Kw."""
    return to_level(3 + 80 * path_difference)


def tall_enough(face_height: Floats, plan_distance: Floats) -> Mask:
    """Whether a face reflects a source at that distance: hR ≥ 0.3 √aR."""
    return face_height >= 0.3 * np.sqrt(np.maximum(plan_distance, 0))


def multiple_reflection_db(height: Floats, width: Floats, reflection_loss_db: Floats) -> Floats:
    """Drefl, a gain: at most 3.2 dB between reflecting walls, half that between absorbing ones, and else 0."""
    share = np.where(reflection_loss_db < 4, 1.0, np.where(reflection_loss_db < 8, 0.5, 0.0))
    gain: Floats = share * np.minimum(4 * height / width, 3.2)
    return gain


def traffic_light_db(distance: Floats) -> Floats:
    """K, a surcharge of 3, 2 or 1 dB within 40, 70 or 100 m of traffic lights.

    A distance of NaN means there are none.
    """
    surcharge: Floats = (distance <= 40).astype(distance.dtype) + (distance <= 70) + (distance <= 100)
    return surcharge
