"""Panels, tiers and devices on the top edge. The rules are this project's own: see docs/structures.md."""

import numpy as np

from engine.arrays import Floats
from engine.decibels import to_energy, to_level

_FULL_GAIN_FROM_M = 0.1  # of path difference


def through_panel_db(insertion_loss_db: Floats, passing: Floats) -> Floats:
    """What the path through a panel adds to a level: a share τ of the sound that would arrive without the wall.

    The sum is held at that sound, so a panel that passes everything is no wall. Where the wall raises the level, as
    by taking away soft ground's loss, the two are mixed by their shares.
    """
    without = to_energy(np.clip(insertion_loss_db.astype(np.float64), -300, 300))
    return to_level(np.minimum(1 + passing * without, np.maximum(without, 1 - passing + passing * without)))


def top_device_db(gain_db: Floats, path_difference: Floats) -> Floats:
    """The stated gain of a device on the top edge.

    It fades to 0 as the path difference does, so the level has no step.
    """
    device: Floats = gain_db * np.clip(path_difference / _FULL_GAIN_FROM_M, 0, 1)
    return device


def fresnel_radius(wavelength: Floats, before: Floats, after: Floats) -> Floats:
    """Of the first Fresnel zone round a point of reflection, which is dso from the source and dor from the receiver."""
    radius: Floats = np.sqrt(wavelength * before * after / (before + after))
    return radius


def mean_absorption(tops: Floats, absorptions: Floats, low: Floats, high: Floats) -> Floats:
    """The mean α of a wall between two heights above its foot. Tiers are the first axis of `tops` and `absorptions`."""
    shares = np.clip((tops - low) / np.maximum(high - low, 1e-9), 0, 1)
    mean: Floats = (np.diff(shares, axis=0, prepend=0) * absorptions).sum(axis=0)
    return mean
