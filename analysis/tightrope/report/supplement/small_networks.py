"""Judges Text S1's networks of two and four neurons, from the study supplement-toys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from tightrope.grouping import by_setting, in_series, median_run, summaries
from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.report.claims import Finding, spread
from tightrope.style import add_legend, colour, panels

_SHOWN = 0.1  # s


def _rates(runs: Sequence[Run]) -> Floats:
    """Runs × neurons, in Hz."""
    counts = [np.bincount(run.spikes().neurons, minlength=run.sizes["neurons"]) for run in runs]
    return np.asarray(counts) / runs[0].duration


def _cancelled(runs: Sequence[Run]) -> Floats:
    """The share of spikes in opposite pairs. The second half of the neurons is negative."""
    rates = _rates(runs)
    return np.asarray(2 * rates[:, rates.shape[1] // 2 :].sum(axis=1) / rates.sum(axis=1))


def _figure(cases: Mapping[str, Sequence[Run]]) -> Figure:
    """Draws the last 0.1 s of each case's median run."""
    figure, axes = panels(3, len(cases), (4.6, 1.6), sharex=True, sharey="row")
    for column, (title, runs) in enumerate(cases.items()):
        raster, voltage, signal = axes[column :: len(cases)]
        run = median_run(runs)
        start = run.duration - _SHOWN
        spikes, voltages = run.spikes(start=start), run.voltages(start=start)
        signals = run.signals(start)
        kernels = run.kernels()[:, 0]
        for neuron, values in enumerate(voltages.values.T):
            raster.vlines(
                spikes.times[spikes.neurons == neuron], neuron - 0.4, neuron + 0.4, colour(neuron)
            )
            voltage.plot(voltages.time, values, color=colour(neuron), lw=0.6)
        raster.set_yticks(range(len(kernels)), [f"{kernel:g}" for kernel in kernels])
        raster.set(title=title, ylabel="spikes, by Γ", ylim=(-0.5, len(kernels) - 0.5))
        voltage.set_ylabel("voltage (x²)")
        signal.plot(signals.time, signals.estimate[:, 0], color=colour(4), lw=0.8, label="estimate")
        signal.plot(signals.time, signals.target[:, 0], "k--", lw=1, label="target")
        signal.set(xlabel="time (s)", ylabel="x")
        add_legend(signal, ncols=2, loc="lower right", bbox_to_anchor=(1, 0.92))
    return figure


def ping_pong(runs: Sequence[Run]) -> Finding:
    free, costly = by_setting(in_series(runs, "opposite"), "linear-cost").values()
    without, with_cost = _rates(free)[:, 1], _rates(costly)[:, 1]
    return Finding(
        f"The negative neuron fires volleys at a mean {spread(without, 4)} Hz without the "
        f"cost, and {spread(with_cost)} Hz with it.",
        bool(np.median(_cancelled(free)) > 0.5 and np.median(with_cost) == 0),
        _figure({"ν = 0": free, "ν = 0.2": costly}),
    )


def smallest_kernel(runs: Sequence[Run]) -> Finding:
    free, costly = by_setting(in_series(runs, "unequal"), "quadratic-cost").values()
    without, with_cost = (r[:, 1] / r.sum(axis=1) for r in (_rates(free), _rates(costly)))
    return Finding(
        f"The larger kernel fires a share of {spread(without, 2)} of the spikes without the "
        f"cost, and {spread(with_cost, 2)} with it.",
        bool(np.median(without) == 0 and np.median(with_cost) > 0.1),
        _figure({"μ = 0": free, "μ = 0.1": costly}),
    )


def failures_start_ping_pong(runs: Sequence[Run]) -> Finding:
    reliable, failing = by_setting(in_series(runs, "four"), "perturb.failures").values()
    errors = summaries(failing, "relative_error")
    return Finding(
        f"With 20% failures a share of {spread(_cancelled(failing), 2)} of the spikes cancels, "
        f"against {spread(_cancelled(reliable), 2)} without; relative error {spread(errors, 2)}.",
        bool(
            np.median(_cancelled(failing)) > 0.5 > np.median(_cancelled(reliable))
            and np.median(errors) < 0.1
        ),
        _figure({"no failures": reliable, "20% failures": failing}),
        "The ping-pong is there, but each failure moves the value that so few neurons hold.",
    )


def baseline_ends_ping_pong(runs: Sequence[Run]) -> Finding:
    reliable = by_setting(in_series(runs, "four"), "perturb.failures")[0]
    failing, stronger = by_setting(in_series(runs, "baseline"), "baseline-weight").values()
    before, after = (_rates(case).sum(axis=1) for case in (reliable, failing))
    cancelled, errors = _cancelled(failing), summaries(failing, "relative_error")
    return Finding(
        f"{spread(after, 4)} spikes a second against {np.median(before):.0f}, of which "
        f"a share of {spread(cancelled, 2)} cancels; relative error {spread(errors, 2)}.",
        bool(
            np.median(after) > np.median(before)
            and np.median(cancelled) < 0.5
            and np.median(errors) < 0.1
        ),
        _figure({"no failures": reliable, "20% failures, with a baseline": failing}),
        "Its ρ is only 2.5% of Γ², so the kernels are still nearly opposite. With ten times that "
        f"ρ, a share of {spread(_cancelled(stronger), 2)} cancels.",
    )
