"""Judges Figs. E to I of Züge et al. (2025), on the spiking rings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tightrope.grouping import by_setting, in_series, medians, summaries, summary_over
from tightrope.reader import Run
from tightrope.report.claims import Finding, listed, spread
from tightrope.rings import measures, spiking_figures


def _rises(values: Sequence[float]) -> bool:
    return bool(np.all(np.diff(values) > 0))


def time_step(runs: Sequence[Run]) -> Finding:
    def sizes(series: str) -> dict[float, list[float]]:
        """Lists the field sizes from the coarsest step to the finest. A runaway is infinite."""
        groups = by_setting(in_series(runs, series), "field-size").items()
        found = {n: list(medians(group, "dt", "field_size").values()) for n, group in groups}
        return {n: list(np.nan_to_num(row[::-1], nan=np.inf)) for n, row in found.items()}

    analytical, tuned = sizes("analytical"), sizes("tuned")
    widest = max(tuned)
    changes = {n: row[-1] - row[-2] for n, row in tuned.items()}
    narrow = max(abs(change) for n, change in changes.items() if n <= 7)
    steps = list(by_setting(runs, "dt"))[::-1]
    return Finding(
        f"at dt = {listed(steps)} ms the analytical ring of size {widest:g} measures "
        f"{listed(analytical[widest])}; the finest step widens the tuned rings of size "
        f"{listed(changes)} by {listed(changes.values(), 2)} (one network each)",
        _rises(analytical[widest]) and narrow < 1 and narrow < changes[widest] < np.inf,
        spiking_figures.step_figure(runs),
        "The sizes depend on the step otherwise, in rings that are smaller than the paper's.",
    )


def single_population(runs: Sequence[Run]) -> Finding:
    lost = []
    for group in by_setting(runs, "weights.ee").values():
        deficits = measures.rate_deficits(group)
        coarsest = deficits[max(deficits)]
        lost.append(100 * coarsest[max(coarsest)])
    return Finding(
        f"at the strongest drive, dt = 0.1 ms gives {listed(lost, 2)}% less than the finest step, "
        "at s = 0.7, 0.9, 0.99 (one network each)",
        lost[0] > 0 and _rises(lost),
        spiking_figures.single_figure(runs),
        "The lost share does not rise with the weight.",
    )


def weight_sensitivity(runs: Sequence[Run]) -> Finding:
    groups = by_setting(runs, "field-size")
    slopes = [measures.sensitivity(group) for group in groups.values()]
    unstable = [n for n, group in groups.items() if any(map(measures.ran_away, group))]
    return Finding(
        f"1% of J_EE moves the size by {listed(slopes, 2)} for n = {listed(groups)}; by 105% "
        f"n = {listed(unstable) or 'none'} run away (one network each)",
        _rises(slopes) and max(groups) in unstable and min(groups) not in unstable,
        spiking_figures.weight_figure(runs),
        "The slopes do not rise throughout, or other rings run away; ours are smaller and noisier.",
    )


def fluctuations(runs: Sequence[Run]) -> Finding:
    sizes = summary_over(runs, "field-size", "field_size")
    excess = {n: float(np.median(found)) - n for n, found in sizes.items()}
    return Finding(
        "; ".join(f"size {n:g}: {spread(found)}" for n, found in sizes.items()),
        not any(map(measures.ran_away, runs))
        and all(abs(more) < 1 if n <= 7 else more > 0 for n, more in excess.items()),
        spiking_figures.fluctuation_figure(runs),
        "The wide fields do not widen, or a ring runs away.",
    )


def transfer_function(runs: Sequence[Run]) -> Finding:
    fits = [measures.transfer_fit(in_series(runs, name)) for name in ("unconnected", "balanced")]
    return Finding(
        "; ".join(f"μ₀ = {rheobase:.2f} mV, g = {gain:.2f} Hz/mV" for rheobase, gain in fits),
        np.allclose(fits, [(6.05, 5.23), (6.18, 4.85)], rtol=0.05, atol=0),
        spiking_figures.transfer_figure(runs),
        "The threshold-linear fits differ from the published ones.",
    )


def homogeneous_response(runs: Sequence[Run]) -> Finding:
    rings = [by_setting(in_series(runs, s), "field-size")[11] for s in ("excitatory", "balanced")]
    alone, balanced = (summaries(group, "response_time") for group in rings)
    sizes = [summaries(group, "field_size") for group in rings]
    return Finding(
        f"response time {spread(alone)} ms without and {spread(balanced)} ms with inhibition; "
        f"sizes {spread(sizes[0])} and {spread(sizes[1])}",
        bool(balanced.mean() < alone.mean())
        and np.allclose(np.mean(sizes, axis=1), [11.45, 11.73], rtol=0, atol=1),
        spiking_figures.response_figure(runs),
        "Inhibition does not speed up the ring, or a size is off; both scatter between networks.",
    )
