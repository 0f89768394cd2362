"""Draws the overview of one run: its signals, spikes, rates, voltages and field."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tightrope.activity import binned_rates, every_nth_neuron, step_edges
from tightrope.reader import ResultError, Run
from tightrope.records import Signals, Voltages
from tightrope.rings.run_panels import Drawing, field_headline, field_panels, rate_panels
from tightrope.style import colour, describe_rule, panels

# A panel draws at most this much, because more could not be told apart.
_SAMPLES = 20_000
_DIMENSIONS = 4
_RASTER_ROWS = 400
_TRACES = 3


def run_figure(run: Run, start: float = 0, stop: float = math.inf) -> Figure:
    """A panel for each thing that the run recorded, from `start` to `stop` seconds."""
    stop = min(stop, run.duration)
    if stop - start < run.dt * 0.999 or start < 0:
        raise ResultError(f"choose a window of a step or more within 0 to {run.duration:g} s")
    stride = math.ceil((stop - start) / run.summary["sample_interval"] * 1e3 / _SAMPLES)

    drawings: list[Drawing] = []
    if run.has("signals"):
        signals = run.signals(start, stop, stride)
        drawings += [partial(draw, signals) for draw in (_input, _estimate, _error)]
    if run.has("spikes"):
        drawings.append(partial(_raster, run, start, stop))
    if run.has("rates"):
        drawings += rate_panels(run, start, stop)
    elif run.has("spikes"):
        drawings.append(partial(_rates, run, start, stop))
    if run.has("report"):
        names = [name for name in run.sizes if run.has(f"report/{name}")]
        traces = {name: run.voltages(name, start, stop, stride, _TRACES) for name in names}
        drawings.append(partial(_voltages, traces))
    timed = len(drawings)
    drawings += field_panels(run)
    if not drawings:
        raise ResultError(f"{run.path} holds only a summary; run it again with record.signals")

    figure, axes = panels(len(drawings), 1, (10, 1.8))
    for draw, panel in zip(drawings, axes, strict=True):
        draw(panel)
        if panel.get_legend_handles_labels()[0]:
            panel.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8, frameon=False)
    for row, panel in enumerate(axes[:timed], start=1):
        panel.set(xlim=(start, stop), xlabel="time (s)" if row == timed else "")
        panel.tick_params(labelbottom=row == timed)
    figure.suptitle(_title(run), parse_math=False)
    figure.align_ylabels()
    return figure


def _title(run: Run) -> str:
    parts = [f"{size:,} {name}" for name, size in run.sizes.items()]
    if "rmse" not in run.summary:
        parts.append(field_headline(run))
    else:
        rule = run.summary["spike_rule"]
        parts += ["" if rule == "none" else describe_rule(rule)]
        parts += [f"RMS error {run.summary['rmse']:.3g}"]
    return f"{run.path.name}: {', '.join(filter(None, parts))}"


def _shown(signals: Signals) -> range:
    return range(min(signals.target.shape[1], _DIMENSIONS))


def _input(signals: Signals, panel: Axes) -> None:
    for j in _shown(signals):
        panel.plot(signals.time, signals.input[:, j], color=colour(j), lw=1, label=f"$c_{j + 1}$")
    panel.set_ylabel("input (x/s)")


def _estimate(signals: Signals, panel: Axes) -> None:
    for j in _shown(signals):
        label = rf"estimate $\hat x_{j + 1}$"
        panel.plot(signals.time, signals.estimate[:, j], color=colour(j), lw=2, label=label)
    for j in _shown(signals):
        label = "" if j else "target"
        panel.plot(signals.time, signals.target[:, j], "k--", lw=0.8, label=label)
    panel.set_ylabel("x")


def _error(signals: Signals, panel: Axes) -> None:
    error = signals.target - signals.estimate
    for j in _shown(signals):
        label = rf"$x_{j + 1} - \hat x_{j + 1}$"
        panel.plot(signals.time, error[:, j], color=colour(j), lw=0.5, label=label)
    if error.shape[1] > _DIMENSIONS:
        panel.plot(signals.time, error.mean(axis=1), "k", lw=1, label=f"mean of {error.shape[1]}")
    panel.set_ylabel("error (x)")


def _raster(run: Run, start: float, stop: float, panel: Axes) -> None:
    n = math.ceil(sum(run.sizes.values()) / _RASTER_ROWS)
    offset = 0
    for index, (name, size) in enumerate(run.sizes.items()):
        spikes = every_nth_neuron(run.spike_pieces(name, start, stop), n)
        label = name if n == 1 else f"{name}, 1 in {n:,}"
        panel.plot(spikes.times, spikes.neurons + offset, ".", ms=1.5, c=colour(index), label=label)
        offset += size
    panel.set(ylabel="neuron", ylim=(-0.5, offset - 0.5))


def _rates(run: Run, start: float, stop: float, panel: Axes) -> None:
    edges = step_edges(start, stop, run.dt, 75)
    signed = run.config.get("kernels") in ("plus-minus", "sparse")
    drawn = 0
    for name, size in run.sizes.items():
        # With plus-minus or sparse kernels, the first half of a population is positive.
        halves = signed and size > 1
        pools = np.array([0, (size + 1) // 2, size] if halves else [0, size])
        labels = [f"{name}, Γ > 0", f"{name}, Γ < 0"] if halves else [name]
        rates = binned_rates(run.spike_pieces(name, start, stop), edges, pools)
        for rate, label in zip(rates.T, labels, strict=True):
            panel.stairs(rate, edges, baseline=None, color=colour(drawn), label=label)
            drawn += 1
    panel.set_ylabel("mean rate (Hz)")


def _voltages(traces: dict[str, Voltages], panel: Axes) -> None:
    for name, voltages in traces.items():
        for neuron, values in zip(voltages.neurons, voltages.values.T, strict=True):
            shade = colour(len(panel.lines))
            panel.plot(voltages.time, values, color=shade, lw=0.5, label=f"{name} {neuron}")
    units = {"model units" if trace.units == "1" else trace.units for trace in traces.values()}
    panel.set_ylabel(f"voltage ({', '.join(sorted(units))})")
