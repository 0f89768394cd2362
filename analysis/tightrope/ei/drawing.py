"""The colours and panels that the figures of the E-I networks share."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.axes import Axes

from tightrope.records import Signals, Spikes
from tightrope.style import add_legend, colour

POPULATION_COLOURS = {"E": colour(1), "I": colour(0)}


def draw_tracking(panel: Axes, signals: Signals) -> None:
    """Draws the first dimension of the target and of the E readout."""
    panel.plot(signals.time, signals.estimate[:, 0], color=colour(1), lw=0.8, label="E readout")
    panel.plot(signals.time, signals.target[:, 0], color="black", lw=1, label="target")
    panel.set(xlabel="time (s)", ylabel="signal (units of x)")
    add_legend(panel)


def draw_rasters(panel: Axes, spikes: Mapping[str, Spikes], sizes: Mapping[str, int]) -> None:
    """Draws the spikes of both populations, with I above E."""
    first = 0
    for name, shade in POPULATION_COLOURS.items():
        times, rows = spikes[name].times, spikes[name].neurons + first
        panel.plot(times, rows, ".", markersize=1.5, color=shade, label=name, rasterized=True)
        first += sizes[name]
    panel.set(xlabel="time (s)", ylabel="neuron", ylim=(-1, 1.17 * first))
    add_legend(panel, ncols=2, markerscale=5, loc="upper right", borderaxespad=0)
