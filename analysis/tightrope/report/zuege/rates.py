"""Judges Figs. A to D of Züge et al. (2025), on the rate networks. They have no randomness."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tightrope.grouping import by_setting, in_series, medians
from tightrope.reader import Run
from tightrope.report.claims import Finding, listed
from tightrope.rings import measures, rate_figures, theory


def adaptation_speedup(runs: Sequence[Run]) -> Finding:
    plain = in_series(runs, "plain")[0].summary["integrated_loss"]
    constant = measures.least_loss(in_series(runs, "time-constant"), "adaptation-tau")
    sizes = by_setting(in_series(runs, "strength"), "field-size")
    strengths = [measures.least_loss(group, "adaptation") for group in sizes.values()]
    both = in_series(runs, "with-balance")
    best = min(both, key=lambda run: run.summary["integrated_loss"])
    adaptation, balance = (float(best.used[key]) for key in ("adaptation", "balance"))
    return Finding(
        f"loss {plain:.4f}; best τ_SFA {constant:g} τ; best a {listed(strengths)} for "
        f"n = {listed(sizes)}; with both, a = {adaptation:g} at {balance:g} of the "
        "critical balance",
        abs(plain - 0.413) < 0.001
        and abs(constant - 0.87) < 0.015
        and bool(np.all(np.diff(strengths) > 0))
        and (adaptation, balance) == (0, 1),
        rate_figures.adaptation_figure(runs),
        "The loss, or the place of one of its minima, is not the published one.",
    )


def critical_balance(runs: Sequence[Run]) -> Finding:
    critical = in_series(runs, "critical")[0]
    balance = critical.summary["critical_balance"]
    exact = [theory.balanced_rate(*measures.balance_parameters(run)).real for run in runs]
    found = [measures.loss_rate(run).real for run in runs]
    worst = float(np.abs(np.divide(found, exact) - 1).max())
    return Finding(
        f"critical balance {balance:.5f}, with a decay time of "
        f"{1 / measures.loss_rate(critical).real:.3f} τ; {len(runs)} networks within {worst:.1%} "
        "of eq. S41",
        abs(balance - 0.95594) < 1e-5 and worst < 0.05,
        rate_figures.critical_figure(runs),
        "The decay rates do not follow the Lambert function.",
    )


def onset(runs: Sequence[Run]) -> Finding:
    run = in_series(runs, "critical")[0]
    expected = theory.balanced_loss(*measures.balance_parameters(run), run.dataset("rates/time"))
    apart = float(np.abs(run.dataset("rates/loss") - expected).max())
    time, eigenmode = run.summary["response_time"], run.summary["theory_critical_response_time"]
    return Finding(
        f"response time {time:.3g} τ against the eigenmode's {eigenmode:.3g} τ; the loss is within "
        f"{apart:.2g} of eq. S29",
        apart < 0.01 and time > eigenmode,
        rate_figures.onset_figure(runs),
        "The loss of the network does not follow eq. S29.",
    )


def leaky_inhibition(runs: Sequence[Run]) -> Finding:
    def times(series: str) -> list[float]:
        found = medians(in_series(runs, series), "summed-weight", "response_time")
        return list(found.values())

    plain, *balanced = (
        wide / narrow for narrow, wide in map(times, ("plain", "delayed", "leaky", "leaky-slow"))
    )
    slower = np.divide(times("leaky"), times("delayed"))
    return Finding(
        f"{plain:.0f}-fold without balance and {listed(balanced)}-fold with it; leaky "
        f"inhibition takes {listed(slower)} times as long",
        abs(plain - 100) < 5
        and all(7 < factor < 14 for factor in balanced)
        and all(1 < ratio < 2 for ratio in slower),
        rate_figures.inhibition_figure(runs),
        "The response times scale otherwise.",
    )
