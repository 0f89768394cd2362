"""The pool's studies in one figure: several delays, sparse synapses and Poisson."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from tightrope.reader import Run
from tightrope.scaling import group_curves
from tightrope.scaling_figure import draw_curves, draw_theories
from tightrope.style import panels

POOL_STUDIES = {"scaling-fixed-delay", "scaling-short-delay", "scaling-sparse"}
# In the order of the legend. The series step-1ms and slow-leaks are controls, left to the tables.
_SERIES = (
    "no-delay",
    "short-delay",
    "delay-100us",
    "delay-1ms",
    "k-quarter",
    "k-1000",
    "k-100",
    "poisson",
)


def pool_figure(runs: Sequence[Run]) -> Figure:
    """The fluctuation beside the bias. Where the noise varies, it is the best for the first."""
    curves, labels = [], []
    for series in _SERIES:
        chosen = [run for run in runs if run.series == series]
        if not chosen:
            continue
        # Two studies have the same Poisson control, and the first takes it to larger sizes.
        study = min(run.study for run in chosen)
        chosen = [run for run in chosen if run.study == study]
        for curve in group_curves(chosen, "fluctuation", "noise"):
            curves.append(curve)
            labels.append(_describe(chosen[0]) if curve.series == series else curve.series)
    if not curves:
        raise LookupError(f"no run of the series {', '.join(_SERIES)}")

    figure, (left, right) = panels(1, 2, (5.4, 5.2), sharey=True)
    draw_curves(left, curves, labels, "fluctuation")
    draw_theories(left, curves)
    # Poisson neurons have no bias, so theirs would show only the error of the measurement.
    biased = [curve for curve in curves if curve.spike_rule != "poisson"]
    draw_curves(right, biased, labels[: len(biased)], "bias")
    left.set_title("Fluctuation")
    right.set_title("Bias (Poisson neurons have none)")
    right.tick_params(labelleft=True)
    figure.legend(
        *left.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def _describe(run: Run) -> str:
    rule, degree, delay = run.summary["spike_rule"], run.config["in-degree"], run.config["delay"]
    if rule == "poisson":
        return "Poisson neurons"
    wiring = "all to all" if degree == "all" else f"K = {degree}"
    if delay == "auto":
        return f"{wiring}, " + ("no delay" if rule == "exact" else f"delay {run.dt * 1e3:g} ms")
    return f"{wiring}, delay {delay.removesuffix('ms').strip()}" + " ms" * delay.endswith("ms")
