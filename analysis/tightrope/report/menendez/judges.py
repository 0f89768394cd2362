"""Judges the claims of Menéndez (2016). Each of his figures shows one draw of the kernels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import wilcoxon

from tightrope.ei.balance import balance_of, balance_statistics, pool_signs, voltage_correlations
from tightrope.ei.dale_figures import (
    draw_errors,
    draw_lags,
    draw_pool_rates,
    draw_run,
    draw_voltage_correlations,
    tracking_figure,
)
from tightrope.ei.drawing import POPULATION_COLOURS, draw_tracking
from tightrope.ei.published import MENENDEZ_ERRORS
from tightrope.grouping import in_series, median_run, summaries
from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.report.claims import Finding, spread
from tightrope.style import add_legend, colour, panels

_PANEL = (4.7, 2.8)
_REACH = 0.05  # s, of the voltages' cross-correlations


def _errors(runs: Sequence[Run], series: str) -> Floats:
    return summaries(in_series(runs, series), "relative_error")


def _error_differs(runs: Sequence[Run], series: str) -> str:
    """Says how his error differs from ours.

    The text is empty if his error lies in our range or within a factor of 2 of our median.
    """
    errors, his = _errors(runs, series), MENENDEZ_ERRORS[series]
    factor = his / float(np.median(errors))
    if errors.min() <= his <= errors.max() or 0.5 <= factor <= 2:
        return ""
    return f"His error lies outside our range, at {factor:.2g} times our median."


def _finding(ours: str, figure: Figure, *faults: str) -> Finding:
    """Makes a finding that holds if every text in `faults` is empty."""
    return Finding(ours, not any(faults), figure, " ".join(filter(None, faults)))


def first_algorithms(runs: Sequence[Run]) -> Finding:
    figure, axes = panels(1, 2, _PANEL)
    for panel, series in zip(axes, ["algorithm-1", "algorithm-2"], strict=True):
        draw_tracking(panel, median_run(in_series(runs, series)).signals())
        panel.set_title(series)
    first, second = _errors(runs, "algorithm-1"), _errors(runs, "algorithm-2")
    milder = (
        f"Algorithm 1's error is over 10 in only {np.sum(first > 10)} of {len(first)} draws, "
        f"and over 1, which silence would give, in {np.sum(first > 1)}."
    )
    return _finding(
        f"Algorithm 1: {spread(first)}; algorithm 2: {spread(second)}",
        figure,
        "" if first.min() > 10 else milder,
        _error_differs(runs, "algorithm-2"),
    )


def _doubled(run: Run) -> float:
    """The share of E spikes that another of the same pool follows in the next step."""
    spikes = run.spikes("E")
    signs = pool_signs(run.kernels("E"))[spikes.neurons]
    return float(np.mean((np.diff(spikes.times) < 1.5 * run.dt) & (np.diff(signs) == 0)))


def third_algorithm(runs: Sequence[Run]) -> Finding:
    third, fourth = ([_doubled(r) for r in in_series(runs, f"algorithm-{k}")] for k in (3, 4))
    return _finding(
        f"Error {spread(_errors(runs, 'algorithm-3'))}; share of E spikes doubled in the next "
        f"step {spread(third, 2)}, against {spread(fourth, 2)} under algorithm 4",
        tracking_figure(median_run(in_series(runs, "algorithm-3"))),
        _error_differs(runs, "algorithm-3"),
        "" if np.median(third) > 2 * np.median(fourth) else "Its spikes are no more doubled.",
    )


def tracking(series: str, runs: Sequence[Run]) -> Finding:
    figure, (signal, rasters, errors) = panels(3, 1, (7, 2), height_ratios=[3, 3, 1])
    draw_run(signal, rasters, median_run(in_series(runs, series)))
    draw_errors(errors, {series: _errors(runs, series)})
    return _finding(f"Error {spread(_errors(runs, series))}", figure, _error_differs(runs, series))


def _intervals(run: Run) -> Floats:
    """Pools the intervals of all E and I neurons as he does, since one neuron has too few."""
    trains = [run.spikes(name) for name in "EI"]
    each = (np.diff(t.times[t.neurons == i]) for t in trains for i in np.unique(t.neurons))
    return np.concatenate(list(each))


def irregularity(runs: Sequence[Run]) -> Finding:
    figure, axes = panels(1, 2, _PANEL)
    texts, faults = [], []
    for panel, series in zip(axes, ["algorithm-4", "leaky"], strict=True):
        intervals = [1e3 * _intervals(run) for run in in_series(runs, series)]
        cvs = [np.std(values) / np.mean(values) for values in intervals]
        texts.append(f"{series} {spread(cvs, 2)}")
        pooled, edges = np.concatenate(intervals), np.linspace(0, 400, 41)
        if not abs(np.median(cvs) - 1) <= 0.25:
            faults.append(
                f"In {series}, {np.mean(pooled < 10):.0%} of the intervals are under 10 ms, where "
                f"an exponential has {1 - np.exp(-10 / pooled.mean()):.0%}."
            )
        panel.hist(pooled, list(edges), color=colour(0), label=f"{series}, all seeds")
        expected = -len(pooled) * np.diff(np.exp(-edges / pooled.mean()))
        panel.stairs(expected, edges, color="black", label="exponential of the same mean")
        panel.set(xlabel="interspike interval (ms)", ylabel="intervals")
        add_legend(panel)
    return _finding("CV of the pooled intervals: " + "; ".join(texts), figure, *faults)


def low_rates(runs: Sequence[Run]) -> Finding:
    figure, (panel,) = panels(1, 1, _PANEL)
    panel.axhspan(1, 3, color="0.9", label="published")
    rates = {}
    for offset, (name, shade) in zip((-0.1, 0.1), POPULATION_COLOURS.items(), strict=True):
        for place, series in enumerate(["algorithm-4", "no-floor"]):
            values = rates[series, name] = summaries(in_series(runs, series), f"rate_{name}")
            label = None if place else f"{name}, one seed"
            panel.plot(np.full(len(values), place + offset), values, ".", color=shade, label=label)
    panel.set_xticks([0, 1], ["algorithm 4", "without the floor"])
    panel.set(ylabel="mean rate (Hz)", xlim=(-0.5, 1.5), ylim=(0, None))
    add_legend(panel)
    free = [f"{np.median(rates['no-floor', name]):.2g}" for name in "EI"]
    return Finding(
        "; ".join(f"{name}: {spread(rates['algorithm-4', name])} Hz" for name in "EI"),
        all(1 <= np.median(rates["algorithm-4", name]) <= 3 for name in "EI"),
        figure,
        "With a third as many neurons and a spike for each E spike, I fires three times as fast. "
        f"Without the floor the rates are {free[0]} and {free[1]} Hz.",
    )


def _correlation_differs(correlations: Floats) -> str:
    return "" if np.median(correlations) > 0.95 else "The E and I rates are less correlated."


def balance(series: str, runs: Sequence[Run]) -> Finding:
    chosen = in_series(runs, series)
    correlations, answered = balance_statistics(chosen)
    curves = [voltage_correlations(r.voltages("E"), r.kernels("E"), _REACH) for r in chosen]
    like, opposite = np.transpose([[c.like[c.lag == 0], c.opposite[c.lag == 0]] for c in curves])[0]
    shown = median_run(chosen)
    figure, (rates, lags, voltages) = panels(3, 1, (7, 2.3))
    draw_pool_rates(rates, balance_of(shown))
    draw_lags(lags, balance_of(shown))
    draw_voltage_correlations(voltages, curves[chosen.index(shown)])
    return _finding(
        f"r {spread(correlations, 4)}; E spikes answered in one step {spread(answered, 2)}; "
        f"voltages of like kernels {spread(like, 2)}, of opposite ones {spread(opposite, 2)}",
        figure,
        _correlation_differs(correlations),
        "" if np.median(answered) > 0.9 else "Fewer E spikes are answered in the next step.",
        "" if np.median(like) > 0 > np.median(opposite) else "A correlation has the other sign.",
    )


def _ping_pong_note(runs: Sequence[Run]) -> str:
    count = sum("ping-pong" in run.summary["warnings"] for run in runs)
    return f"{count} of our {len(runs)} draws fall into ping-pong." if count else ""


def variant(series: str, runs: Sequence[Run], *, fails: bool, slower: bool) -> Finding:
    """Judges a variant of algorithm 4.

    With `fails` its error must be larger than that of algorithm 4, and with `slower` its I spikes
    must follow later.
    """
    chosen, errors = in_series(runs, series), _errors(runs, series)
    correlations, answered = balance_statistics(chosen)
    ours = f"Error {spread(errors)}; r {spread(correlations, 4)}"
    faults = [_error_differs(runs, series), _correlation_differs(correlations)]
    if fails and not np.median(errors) > 2 * np.median(_errors(runs, "algorithm-4")):
        faults.append("It tracks about as well as algorithm 4.")
    if slower:
        usual = balance_statistics(in_series(runs, "algorithm-4"))[1]  # of the same seeds
        ours += f"; answered in one step {spread(answered)}, against {np.median(usual):.3f}"
        if not wilcoxon(answered, usual, alternative="less").pvalue < 0.05:
            faults.append("I spikes follow no later than under algorithm 4.")

    shown = median_run(chosen)
    figure, (signal, spread_panel, rates, lags) = panels(2, 2, _PANEL)
    draw_tracking(signal, shown.signals())
    draw_errors(spread_panel, {name: _errors(runs, name) for name in ("algorithm-4", series)})
    draw_pool_rates(rates, balance_of(shown))
    draw_lags(lags, balance_of(shown))
    return _finding(ours, figure, *faults, _ping_pong_note(chosen) if any(faults) else "")


def _rate_variation(run: Run) -> float:
    """How far the rates move in the second half of a run, relative to their size."""
    rates = run.dataset("rates/neurons")
    late = rates[len(rates) // 2 :]
    return float(np.linalg.norm(late - late.mean(axis=0)) / np.linalg.norm(late))


def dynofever(runs: Sequence[Run]) -> Finding:
    figure, axes = panels(2, 2, _PANEL, sharex=True)
    for column, series in enumerate(["oscillator", "held"]):
        shown = median_run(in_series(runs, series))
        signals, top, bottom = shown.signals(), axes[column], axes[column + 2]
        top.plot(signals.time, signals.estimate[:, 0], color=colour(1), lw=3, label="readout")
        top.plot(signals.time, signals.target[:, 0], color="black", lw=1, label="target")
        top.set(title=series, ylabel="signal (units of x)")
        add_legend(top)
        for neuron, rate in enumerate(shown.dataset("rates/neurons").T[:4]):
            bottom.plot(signals.time, rate, color=colour(neuron), lw=1, label=f"neuron {neuron}")
        bottom.set(xlabel="time (s)", ylabel="rate (model units)")
        add_legend(bottom, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1)
    errors = summaries(runs, "relative_error")
    motion = [_rate_variation(run) for run in in_series(runs, "held")]
    return _finding(
        f"Error {spread(errors, 2)}; while x is held, the rates move by {spread(motion, 2)} of "
        "their size",
        figure,
        "" if errors.max() < 1e-9 else "The readout leaves the target by more than rounding.",
        "" if min(motion) > 0.1 else "The rates stand still.",
    )
