"""A plot for each measure. Each draws into `panel`, or into a new figure, and returns the panel."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tightrope import style
from tightrope.measures import (
    Correlogram,
    Coupling,
    Decoding,
    IntervalHistogram,
    Saturation,
    TuningCurves,
)
from tightrope.records import Currents, Floats, Voltages

__all__ = [
    "plot_correlogram",
    "plot_coupling",
    "plot_currents",
    "plot_decoding",
    "plot_distributions",
    "plot_intervals",
    "plot_saturation",
    "plot_tuning",
    "plot_voltages",
]


def plot_distributions(
    values: Mapping[str, ArrayLike],
    quantity: str,
    expected: float | None = None,
    panel: Axes | None = None,
) -> Axes:
    """Histograms by name of rates, CVs, Fano factors or correlations. NaNs are left out."""
    panel = _or_new(panel)
    arrays = {name: np.ravel(np.asarray(found, dtype=float)) for name, found in values.items()}
    known = {name: found[np.isfinite(found)] for name, found in arrays.items()}
    edges = np.histogram_bin_edges(np.concatenate(list(known.values())), 30)
    for index, (name, found) in enumerate(known.items()):
        label = f"{name}: mean {found.mean():.3g}" if found.size else f"{name}: no values"
        shares = np.histogram(found, edges)[0] / max(found.size, 1)
        panel.stairs(100 * shares, edges, color=style.colour(index), lw=1.5, label=label)
    if expected is not None:
        panel.axvline(expected, color="0.35", ls="--", lw=1, label="independent Poisson")
    panel.set_ylim(0, 1.3 * panel.get_ylim()[1])  # room for the legend
    return _finish(panel, quantity, "share (%)")


def plot_intervals(histogram: IntervalHistogram, panel: Axes | None = None) -> Axes:
    """The density of intervals, beside that of a Poisson process with the same rate."""
    panel = _or_new(panel)
    ms, mean = histogram.edges * 1e3, histogram.mean * 1e3
    density = histogram.counts / max(histogram.total, 1) / np.diff(ms)
    label = f"{histogram.total:,} intervals"
    panel.stairs(density, ms, fill=True, color=style.colour(0), label=label)
    lengths = np.linspace(ms[0], ms[-1], 200)
    panel.plot(lengths, np.exp(-lengths / mean) / mean, color=style.colour(1), label="Poisson")
    return _finish(panel, "interval (ms)", "density (1/ms)")


def plot_correlogram(correlogram: Correlogram, panel: Axes | None = None) -> Axes:
    panel = _or_new(panel)
    lags = correlogram.lags * 1e3
    panel.step(lags, correlogram.rate, where="mid", color=style.colour(0), label="measured")
    panel.axhline(correlogram.chance, color="0.35", ls="--", lw=1, label="independent")
    panel.set_ylim(bottom=0)
    return _finish(panel, "lag from a spike (ms)", "rate (Hz)")


def plot_tuning(curves: TuningCurves, quantity: str = "x", panel: Axes | None = None) -> Axes:
    panel = _or_new(panel)
    seen = curves.seconds > 0
    for neuron, rates in zip(curves.neurons, curves.rates[seen].T, strict=True):
        panel.plot(curves.values[seen], rates, ".-", color=_next(panel), label=f"neuron {neuron}")
    return _finish(panel, quantity, "rate (Hz)")


def plot_voltages(voltages: Voltages, unit: str = "mV", panel: Axes | None = None) -> Axes:
    panel = _or_new(panel)
    for neuron, values in zip(voltages.neurons, voltages.values.T, strict=True):
        panel.plot(voltages.time, values, lw=0.8, color=_next(panel), label=f"neuron {neuron}")
    return _finish(panel, "time (s)", f"voltage ({unit})")


def plot_currents(
    currents: Currents, neuron: int, unit: str = "mV/s", panel: Axes | None = None
) -> Axes:
    """One neuron's excitation, and the size of its inhibition."""
    if neuron not in currents.neurons:
        raise ValueError(f"neuron {neuron} is not among those recorded, {currents.neurons}")
    panel = _or_new(panel)
    time, own = currents.time, currents.neurons == neuron
    panel.plot(time, -currents.inhibitory[:, own], color=style.colour(0), label="−inhibitory")
    panel.plot(time, currents.excitatory[:, own], lw=1, color=style.colour(1), label="excitatory")
    return _finish(panel, "time (s)", f"input to neuron {neuron} ({unit})")


def plot_decoding(decoding: Decoding, panel: Axes | None = None) -> Axes:
    panel = _or_new(panel)
    sizes = decoding.recorded
    panel.loglog(sizes, decoding.simultaneous, "o-", color=style.colour(0), label="simultaneous")
    panel.loglog(sizes, decoding.shuffled, "s", color=style.colour(1), label="shuffled trials")
    panel.loglog(sizes, decoding.poisson, "--", color="0.35", lw=1, label="independent Poisson")
    return _finish(panel, "recorded neurons K", "RMS error (units of x)")


def plot_saturation(saturation: Saturation, panel: Axes | None = None) -> Axes:
    panel = _or_new(panel)
    shade = style.colour(len(panel.collections))
    sizes = np.geomspace(saturation.sizes.min(), saturation.sizes.max())
    label = f"runs, and a fit with floor {saturation.floor:.2g}"
    panel.scatter(saturation.sizes, saturation.errors, s=16, color=shade, label=label)
    panel.loglog(sizes, np.hypot(saturation.scale / sizes, saturation.floor), color=shade, lw=1)
    return _finish(panel, "network size N (neurons)", "RMS error (units of x)")


def plot_coupling(coupling: Coupling, kernels: Floats, panel: Axes | None = None) -> Axes:
    """The mean filter between neurons whose kernels point the same way, and opposite ways."""
    panel = _or_new(panel)
    overlaps = kernels[coupling.neurons] @ kernels[coupling.neurons].T
    np.fill_diagonal(overlaps, 0)
    fitted = np.isfinite(coupling.filters).all(axis=2)
    ms = coupling.edges * 1e3
    panel.use_sticky_edges = False
    for index, (name, sign) in enumerate([("like", 1), ("opposite", -1)]):
        filters, shade = coupling.filters[fitted & (sign * overlaps > 0)], style.colour(index)
        if len(filters):
            label = f"{name} kernels: mean and quartiles of {len(filters)}"
            panel.stairs(filters.mean(axis=0), ms, baseline=None, color=shade, lw=2, label=label)
            low, high = np.percentile(filters, [25, 75], axis=0)
            panel.stairs(high, ms, baseline=low, fill=True, color=shade, alpha=0.2)
    panel.axhline(0, color="0.35", lw=0.8)
    panel.set_xscale("symlog", linthresh=ms[1])
    panel.xaxis.set_major_formatter("{x:g}")
    panel.set_xlim(ms[0], ms[-1])
    return _finish(panel, "lag from a spike (ms)", "change in log rate")


def _or_new(panel: Axes | None) -> Axes:
    return style.panels(1, 1, (5, 3.6))[1][0] if panel is None else panel


def _next(panel: Axes) -> str:
    return style.colour(len(panel.lines))


def _finish(panel: Axes, across: str, up: str) -> Axes:
    panel.set(xlabel=across, ylabel=up)
    if panel.get_xscale() == "linear":
        panel.locator_params(axis="x", nbins=5)  # times have many digits
    panel.legend(fontsize=8, framealpha=0.8, edgecolor="none")
    return panel
