"""Judges the claims of Urdu et al. (2025), from the studies koren and koren-ranges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tightrope.ei.dale_figures import tracking_figure
from tightrope.ei.efficiency import (
    QUANTITIES,
    divergent_sequence,
    error_per_dimension,
    excitatory_traces,
    triggered_averages,
)
from tightrope.ei.efficiency_figures import divergent_figure, ranges_figure, traces_figure
from tightrope.ei.figures import koren_figure
from tightrope.ei.published import KOREN_ERRORS, KOREN_RATES, KOREN_ROWS
from tightrope.grouping import in_series, median_run, summaries
from tightrope.reader import Run
from tightrope.report.claims import Finding, spread


def divergence() -> Finding:
    times = divergent_sequence(10_000)
    intervals = np.diff(times)[100:]
    slope = np.polyfit(np.log(np.arange(101, len(times))), np.log(intervals), 1)[0]
    return Finding(
        f"Spike {len(times):,} comes at t = {times[-1]:.2f}; intervals fall as n^{slope:.2f}",
        bool(times[-1] < 1 and slope < -1),
        divergent_figure(times[:200]),
        "The intervals do not fall fast enough to have a finite sum.",
    )


def tracking(runs: Sequence[Run]) -> Finding:
    long = in_series(runs, "long")
    texts, ratios = [], []
    for name in "EI":
        rates = summaries(long, f"rate_{name}")
        errors = [error_per_dimension(run, name) for run in long]
        texts.append(f"{name}: {spread(rates)} Hz, error {spread(errors)}")
        ratios += [np.mean(rates) / KOREN_RATES[name], np.mean(errors) / KOREN_ERRORS[name]]
    furthest = max(abs(ratio - 1) for ratio in ratios)
    figure = tracking_figure(median_run(in_series(runs, "traces")))
    reason = f"A mean lies {furthest:.0%} from the authors' value."
    return Finding("; ".join(texts), bool(furthest <= 0.15), figure, reason)


def _loss_falls_at_spikes(run: Run) -> float:
    steps = np.unique(np.rint(run.spikes("E").times / run.dt).astype(np.int64))
    changes = np.diff(excitatory_traces(run).values["loss"], prepend=0)
    return float(np.mean(changes[steps - 1] < 0))


def traces(runs: Sequence[Run]) -> Finding:
    short = in_series(runs, "traces")
    shares = [_loss_falls_at_spikes(run) for run in short]
    shown = median_run(short)
    return Finding(
        f"The loss falls in a share of {spread(shares)} of the steps with an E spike",
        min(shares) > 0.5,
        traces_figure(excitatory_traces(shown), shown.spikes("E")),
        "Most steps with a spike raise the loss.",
    )


def triggered_jumps(runs: Sequence[Run]) -> Finding:
    texts, wrong = [], []
    for population in "EI":
        averages = [triggered_averages(run, population) for run in in_series(runs, "long")]
        for name in QUANTITIES:
            jumps = np.array([average.jump(name) for average in averages])
            texts.append(f"{population} {name} {spread(jumps)}")
            if not np.all(jumps > 0 if name == "cost" else jumps < 0):
                wrong.append(f"{population} {name}")
    reason = f"The jump has the other sign for: {', '.join(wrong)}."
    return Finding("Jumps at lag 0: " + "; ".join(texts), not wrong, koren_figure(runs), reason)


def ranges(runs: Sequence[Run]) -> Finding:
    texts, missed = [], []
    for row in KOREN_ROWS:
        cells = []
        for population, published in row.published.items():
            ours = row.ours(runs, population)
            cells.append(f"{ours.mean():.3f} ± {ours.std():.3f}")
            if row.is_steady(population) and not abs(ours.mean() - published) <= 0.05:
                missed.append(f"{population} at {row.name}")
        texts.append(f"{row.name}: {', '.join(cells)}")
    reason = f"The mean lies over 0.05 from the published value for {', '.join(missed)}."
    ours_text = "Mean ± SD over seeds, E and I. " + "; ".join(texts)
    return Finding(ours_text, not missed, ranges_figure(runs), reason)
