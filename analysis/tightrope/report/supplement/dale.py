"""Judges Text S1's Fig. 3, from the studies supplement-dale and dale-dimensions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tightrope.ei.balance import pearson, steps_to_next
from tightrope.ei.dale_figures import dimensions_figure, tracking_figure
from tightrope.ei.drawing import POPULATION_COLOURS
from tightrope.grouping import by_setting, in_series, median_run, summaries
from tightrope.reader import Run
from tightrope.records import Floats, Ids
from tightrope.report.claims import Finding, spread
from tightrope.style import add_legend, colour, panels

_SOON = 2  # steps
_WINDOW = 4e-3  # s: the SD of the caption's Gaussian


def _spikes(runs: Sequence[Run], population: str) -> Floats:
    return summaries(runs, f"rate_{population}") * runs[0].sizes[population] * runs[0].duration


def like_unseparated(series: str, runs: Sequence[Run]) -> Finding:
    pools, plain = in_series(runs, series), in_series(runs, f"{series}-unseparated")
    errors, plain_errors = (summaries(case, "relative_error") for case in (pools, plain))
    excitatory = _spikes(pools, "E") / np.median(_spikes(plain, "neurons"))
    inhibitory = _spikes(pools, "I") / _spikes(pools, "E")
    return Finding(
        f"Relative error {spread(errors, 2)} against {spread(plain_errors, 2)} unseparated; "
        f"{spread(excitatory)} times as many E spikes, and {spread(inhibitory)} I spikes for each.",
        bool(
            np.median(errors) < 2 * np.median(plain_errors)
            and all(1 / 1.5 < np.median(ratio) < 1.5 for ratio in (excitatory, inhibitory))
        ),
        tracking_figure(median_run(pools)),
        "The held value sags through the E neurons' voltage leak, as --voltage-leak 0 shows."
        if series == "integrator"
        else "",
    )


def in_thirty_dimensions(runs: Sequence[Run]) -> Finding:
    pools, leaky, plain = (
        summaries(by_setting(in_series(runs, series), "dimensions")[30], "relative_error")
        for series in ("integrator", "leaky", "unseparated")
    )
    return Finding(
        f"Relative error {spread(pools, 2)} (integrator) and {spread(leaky, 2)} (leaky), against "
        f"{spread(plain, 2)} for the unseparated integrator.",
        bool(np.median(pools) < 2 * np.median(plain)),
        dimensions_figure(runs),
        "The 50 I kernels of a pool cannot match an E kernel in 30 dimensions, so the I readout "
        "leaves the E readout that it must stand in for.",
    )


def inhibition_follows(runs: Sequence[Run]) -> Finding:
    pools = in_series(runs, "integrator")

    def lags(run: Run, shift: float = 0) -> Ids:
        first, second = (run.spikes(population).times for population in "EI")
        return steps_to_next(first + shift, second, run.dt)

    shares, chance = ([np.mean(lags(run, shift) <= _SOON) for run in pools] for shift in (0, 0.05))
    figure, (raster, histogram) = panels(1, 2, (4.6, 3))
    run = median_run(pools)
    for population, shade in POPULATION_COLOURS.items():
        times = run.spikes(population, 0.6, 0.61).times
        raster.vlines(times, *((1, 2) if population == "E" else (0, 1)), shade)
    raster.set_yticks([0.5, 1.5], ["I", "E"])
    raster.set(xlabel="time (s)", ylabel="spikes of the population")
    edges = (np.arange(21) + 0.5) * run.dt * 1e3
    for index, (shift, label) in enumerate([(0, "as fired"), (0.05, "E shifted by 50 ms")]):
        counts = np.histogram(lags(run, shift) * run.dt * 1e3, edges)[0]
        histogram.stairs(counts, edges, color=colour(2 + index), lw=1.5, label=label)
    histogram.set(xlabel="from an E spike to the next I spike (ms)", ylabel="E spikes")
    add_legend(histogram)
    return Finding(
        f"A share of {spread(shares, 2)} of the E spikes is followed within 0.2 ms, against "
        f"{spread(chance, 2)} by chance.",
        bool(np.median(shares) > max(0.5, 2 * np.median(chance))),
        figure,
    )


def _smoothed_currents(run: Run) -> tuple[Floats, Floats, Floats]:
    """Time, and the sizes of both currents for the first two E neurons of positive kernel."""
    currents = run.currents("E")
    cells = np.flatnonzero(run.kernels("E")[currents.neurons, 0] > 0)[:2]
    excitation, inhibition = (
        gaussian_filter1d(np.abs(side[:, cells]), _WINDOW / run.dt, axis=0)
        for side in (currents.excitatory, currents.inhibitory)
    )
    return currents.time, excitation, inhibition


def currents_balance(runs: Sequence[Run]) -> Finding:
    pulsed = in_series(runs, "pulses")
    shifts = np.arange(-100, 101)
    lags = shifts * pulsed[0].dt * 1e3
    curves = []
    for run in pulsed:
        _, excitation, inhibition = _smoothed_currents(run)
        curves.append(
            [pearson(excitation[:, 0], np.roll(inhibition[:, 1], -shift)) for shift in shifts]
        )
    peaks, delays = np.max(curves, axis=1), lags[np.argmax(curves, axis=1)]

    figure, (trace, correlation) = panels(1, 2, (4.6, 3), width_ratios=[2, 1])
    time, excitation, inhibition = _smoothed_currents(median_run(pulsed))
    trace.plot(
        time, excitation[:, 0], color=POPULATION_COLOURS["E"], lw=1, label="excitation, cell 1"
    )
    trace.plot(
        time, -inhibition[:, 1], color=POPULATION_COLOURS["I"], lw=1, label="inhibition, cell 2"
    )
    trace.set(xlabel="time (s)", ylabel="current (x²/s)")
    add_legend(trace, ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98))
    correlation.plot(lags, np.transpose(curves), color=colour(2), lw=0.7)
    correlation.axvline(0, color="0.8", lw=1, zorder=0)
    correlation.set(xlabel="lag of inhibition (ms)", ylabel="correlation, in each seed")
    return Finding(
        f"Correlation {spread(peaks)} at a lag of {spread(delays, 2)} ms.",
        bool(np.median(peaks) > 0.8 and 0 < np.median(delays) < 4),
        figure,
    )
