"""What the E-I figures share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tightrope.records import Floats, Signals, Spikes
from tightrope.style import colour

POPULATION_COLOURS = {"E": colour(1), "I": colour(0)}
PUBLISHED: dict[str, Any] = {"marker": "*", "markersize": 11, "linestyle": "", "zorder": 3}


def add_legend(panel: Axes, **options: Any) -> None:
    panel.legend(fontsize=8.5, frameon=False, **options)


def draw_over_seeds(panel: Axes, values: Mapping[float, Floats], **style: Any) -> None:
    """The median at each setting, in a band from the least to the most."""
    low, middle, high = np.transpose([np.percentile(v, [0, 50, 100]) for v in values.values()])
    (line,) = panel.plot(list(values), middle, **{"marker": "o", "markersize": 3.5, **style})
    panel.fill_between(list(values), low, high, color=line.get_color(), alpha=0.15, linewidth=0)


def draw_tracking(panel: Axes, signals: Signals) -> None:
    """The first dimension."""
    panel.plot(signals.time, signals.estimate[:, 0], color=colour(1), lw=0.8, label="E readout")
    panel.plot(signals.time, signals.target[:, 0], color="black", lw=1, label="target")
    panel.set(xlabel="time (s)", ylabel="signal (units of x)")
    add_legend(panel)


def draw_rasters(panel: Axes, spikes: Mapping[str, Spikes], sizes: Mapping[str, int]) -> None:
    """I above E."""
    first = 0
    for name, shade in POPULATION_COLOURS.items():
        times, rows = spikes[name].times, spikes[name].neurons + first
        panel.plot(times, rows, ".", markersize=1.5, color=shade, label=name, rasterized=True)
        first += sizes[name]
    panel.set(xlabel="time (s)", ylabel="neuron", ylim=(-1, 1.17 * first))
    add_legend(panel, ncols=2, markerscale=5, loc="upper right", borderaxespad=0)
