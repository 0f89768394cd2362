"""Judges Text S1 on synaptic failures and weight noise.

The runs come from the studies supplement-failures and supplement-weight-noise.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tightrope.grouping import by_setting, in_series, over_setting, summaries
from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.report.claims import Finding, spread
from tightrope.report.supplement.theory import growth_rate
from tightrope.style import add_legend, colour, draw_over_seeds, panels

_FAILURES, _NOISE = "perturb.failures", "perturb.weight-noise"
_ERROR = "relative error"
_HOLD = 0.3  # s: the pulse is over, and x = 10 from here on


def relative_error(run: Run) -> float:
    return float(run.summary["relative_error"])


def mean_rate(run: Run) -> float:
    return float(run.summary["rate_neurons"])


def final_value(run: Run) -> float:
    return float(run.signals(start=run.duration - 0.05).estimate[:, 0].mean())


def busy_neurons(run: Run) -> float:
    """(Σn)²/Σn² of the positive pool's spike counts: how many neurons share the work."""
    pool = run.sizes["neurons"] // 2
    counts = np.bincount(run.spikes(start=_HOLD).neurons, minlength=pool)[:pool]
    return float(counts.sum() ** 2 / max(1, (counts**2).sum()))


def same_rate_error(run: Run) -> float:
    """The relative error of independent Poisson neurons at a run's rates: shot noise alone."""
    spikes = mean_rate(run) * run.sizes["neurons"]
    variance = run.summary["kernel_norm"] ** 2 * spikes / (2 * float(run.used["decoder-leak"]))
    return math.sqrt(variance) / float(run.summary["target_rms"])


def _draw_estimates(panel: Axes, title: str, runs: Sequence[Run]) -> None:
    for index, run in enumerate(runs):
        signals = run.signals()
        label = None if index else "estimate, in each seed"
        panel.plot(signals.time, signals.estimate[:, 0], color=colour(0), lw=0.5, label=label)
    panel.plot(signals.time, signals.target[:, 0], "k--", lw=1.2, label="target")
    rate = np.median(summaries(runs, "rate_neurons"))
    panel.set(title=f"{title}: {rate:.1f} Hz", xlabel="time (s)", ylabel="x")
    add_legend(panel, loc="lower right")


def _estimates_figure(cases: Mapping[str, Sequence[Run]]) -> Figure:
    figure, axes = panels(1, len(cases), (4.6, 3), sharey=True)
    for panel, (title, runs) in zip(axes, cases.items(), strict=True):
        _draw_estimates(panel, title, runs)
    return figure


def failures_raise_rates(runs: Sequence[Run]) -> Finding:
    reliable, failing = by_setting(in_series(runs, "plain"), _FAILURES).values()
    before, after = (summaries(case, "rate_neurons") for case in (reliable, failing))
    errors = summaries(failing, "relative_error")
    return Finding(
        f"Relative error {spread(errors, 2)} at {spread(after)} Hz, against "
        f"{np.median(before):.2g} Hz without failures. One spike a step allows 25 Hz.",
        bool(np.median(errors) < 0.1 and np.median(after) > 3 * np.median(before)),
        _estimates_figure({"no failures": reliable, "10% failures": failing}),
    )


def costs_make_it_leak(runs: Sequence[Run]) -> Finding:
    without_costs = by_setting(in_series(runs, "plain"), _FAILURES)[0.1]
    costly = in_series(runs, "costly")
    decays = np.array([-growth_rate(run, _HOLD) for run in costly])
    before, after = (summaries(case, "rate_neurons") for case in (without_costs, costly))
    return Finding(
        f"Time constant {1 / np.median(decays):.2g} s, from decay rates of {spread(decays, 2)} /s; "
        f"{spread(after)} Hz against {np.median(before):.3g} Hz.",
        bool(1 / 8 < np.median(decays) < 1 / 2 and np.median(after) < np.median(before)),
        _estimates_figure({"10% failures": without_costs, "and ν = μ = 0.03": costly}),
        "The text gives neither its stimulus nor its spike rule, so those are ours.",
    )


def baseline_tracks(runs: Sequence[Run]) -> Finding:
    cases = by_setting(in_series(runs, "baseline"), _FAILURES)
    reliable, failing = (summaries(cases[share], "rate_neurons") for share in (0, 0.2))
    errors = summaries(cases[0.2], "relative_error")
    return Finding(
        f"{spread(reliable)} Hz without failures; with 20%, {spread(failing)} Hz and a relative "
        f"error of {spread(errors, 2)}.",
        bool(
            abs(np.median(reliable) / 6 - 1) < 0.1
            and np.median(failing) < 12
            and np.median(errors) < 0.1
        ),
        _estimates_figure({"baseline": cases[0], "and 20% failures": cases[0.2]}),
    )


def _medians(values: Mapping[float, Floats]) -> Floats:
    return np.array([np.median(seeds) for seeds in values.values()])


def failures_beat_poisson(runs: Sequence[Run]) -> Finding:
    errors, rates, independent = (
        over_setting(in_series(runs, "baseline"), _FAILURES, measure)
        for measure in (relative_error, mean_rate, same_rate_error)
    )
    control = summaries(in_series(runs, "poisson"), "relative_error")
    figure, (error, rate) = panels(1, 2, (4.6, 3.4))
    draw_over_seeds(error, errors, color=colour(0), label="network with a baseline")
    draw_over_seeds(error, independent, color=colour(1), marker="", label="Poisson at its rates")
    error.axhline(np.median(control), color=colour(2), ls="--", label="rule poisson, no failures")
    error.set(xlabel="share of failures", ylabel=_ERROR, yscale="log")
    add_legend(error, loc="lower right")
    draw_over_seeds(rate, rates, color=colour(0))
    rate.set(xlabel="share of failures", ylabel="mean rate (Hz)", ylim=(0, None))
    ours = _medians(errors)
    return Finding(
        f"Relative error {spread(errors[0], 2)} without failures and {spread(errors[0.5], 2)} with "
        f"50%, where Poisson neurons of the same rates have {np.median(independent[0.5]):.2g}. The "
        f"Poisson control has {spread(control, 2)} without failures.",
        bool(
            ours[-1] > ours[0]
            and np.all(np.diff(_medians(rates)) > 0)
            and np.all(2 * ours < np.minimum(_medians(independent), np.median(control)))
        ),
        figure,
        "Each failure of a synapse moves the value that the integrator holds.",
    )


def tolerates_weight_noise(runs: Sequence[Run]) -> Finding:
    def over_noise(series: str) -> dict[float, Floats]:
        return over_setting(in_series(runs, series), _NOISE, relative_error)

    def over_cost(measure: Callable[[Run], float]) -> dict[float, Floats]:
        values = over_setting(in_series(runs, "cost"), "quadratic-cost", measure)
        return {100 * cost: seeds for cost, seeds in values.items()}  # times λd², as in the text

    figure, (traces, error, value, busy) = panels(2, 2, (4.6, 3))
    _draw_estimates(traces, "20% noise", by_setting(in_series(runs, "published"), _NOISE)[0.2])
    labels = {"published": "Fig. 5C's settings", "leaky": "with A = −5", "plain": "Fig. 1C's"}
    for index, (series, label) in enumerate(labels.items()):
        draw_over_seeds(error, over_noise(series), color=colour(index), label=label)
    error.set(xlabel="relative SD of the weights", ylabel=_ERROR, yscale="log")
    add_legend(error, loc="lower right")
    for panel, measure, label, ideal in [
        (value, final_value, "estimate at 1.5 s", 10),
        (busy, busy_neurons, "neurons that share the work", 200),
    ]:
        draw_over_seeds(panel, over_cost(measure), color=colour(0), label="20% noise")
        panel.axhline(ideal, color="black", ls="--", lw=1, label="ideal")
        panel.set(xlabel="quadratic cost μ (Fig. 5C has 0.02)", ylabel=label, xscale="log")
        add_legend(panel)
    errors = over_noise("published")
    return Finding(
        f"Relative error {spread(errors[0.2], 2)} with 20% noise, {spread(errors[0.3], 2)} with "
        f"30%, and {np.median(errors[0]):.2g} without.",
        bool(np.median(errors[0.2]) < 0.1),
        figure,
        "The rates stay low, but the held value drifts. The noise picks a few neurons that do "
        "most of the firing, so it averages out less than the text assumes, and a cost that "
        "spreads the spikes makes the integrator leak.",
    )


def size_averages_noise(runs: Sequence[Run]) -> Finding:
    matched = [run for run in runs if run.series.startswith("matched")]
    errors, better = (
        over_setting(case, "neurons", relative_error) for case in (in_series(runs, "size"), matched)
    )
    figure, (panel,) = panels(1, 1, (5.6, 3.4))
    draw_over_seeds(panel, errors, color=colour(0), label="μ ∝ 1/N², as in the main text")
    draw_over_seeds(panel, better, color=colour(1), label="μ ∝ $1/N^{1.5}$")
    panel.set(xscale="log", yscale="log", xlabel="network size N (neurons)", ylabel=_ERROR)
    add_legend(panel, loc="lower left")
    sizes = ", ".join(f"{spread(seeds, 2)} at N = {size:.0f}" for size, seeds in errors.items())
    return Finding(
        f"Relative error with 20% noise: {sizes}.",
        bool(np.all(np.diff(_medians(errors)) < 0)),
        figure,
        "The main text scales μ as 1/N², faster than the noise in a neuron's input falls. With "
        f"μ ∝ 1/N^1.5 the medians are {', '.join(f'{e:.2g}' for e in _medians(better))}.",
    )
