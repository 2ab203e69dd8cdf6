"""Octave-band charts."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.decibels import BAND_LABELS
from engine.exchange.pictures import styles
from engine.exchange.pictures.figures import figure_bytes, new_figure
from engine.language import say

_WIDEST_RANGE_DB = 70


def bands_picture(panels: Sequence[tuple[str, Mapping[str, Floats]]]) -> bytes:
    """A PNG with a panel for each title, and in it one or two labelled spectra, the present one last."""
    levels = np.concatenate([spectrum for _, spectra in panels for spectrum in spectra.values()])
    top = 10 * math.ceil(np.nanmax(levels) / 10)
    bottom = max(10 * math.floor(np.nanmin(levels[np.isfinite(levels)]) / 10 - 0.5), top - _WIDEST_RANGE_DB)
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    with new_figure(18, 4.6 * rows + 0.8) as figure:
        for place, (title, spectra) in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place)
            width = 0.76 / len(spectra)
            colours = (styles.BEFORE, styles.AFTER)[-len(spectra) :]
            for series, (label, spectrum) in enumerate(spectra.items()):
                centres = np.arange(len(BAND_LABELS)) + (series - (len(spectra) - 1) / 2) * width
                heights = np.nan_to_num(spectrum - bottom, neginf=0).clip(0)
                axes.bar(centres, heights, width, bottom, color=colours[series], label=label)
            axes.set_xticks(range(len(BAND_LABELS)), BAND_LABELS)
            axes.set(
                ylim=(bottom, top), ylabel="dBA", xlabel=say("Octave band (Hz)", "옥타브밴드 (Hz)"), axisbelow=True
            )
            axes.set_title(title, size=8.5)
            axes.grid(axis="y")
        styles.legend_below(figure, *figure.axes)
        return figure_bytes(figure)
