"""The published values of the E-I networks, and tables that set ours beside them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tightrope.ei.balance import balance_statistics
from tightrope.grouping import by_setting, in_series, summaries
from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.tables import table

# What the code of Koren et al. (2025) gives at its defaults.
KOREN_RATES = {"E": 8.3, "I": 12.9}  # Hz
KOREN_ERRORS = {"E": 3.3, "I": 2.2}  # RMS, for each dimension


@dataclass(frozen=True)
class Row:
    """Proportions of error-decreasing steps, from V. Koren and G. M. Lorenz's published results."""

    name: str
    series: str  # of the study koren-ranges
    key: str
    value: float
    published: dict[str, float]

    def ours(self, runs: Sequence[Run], population: str) -> Floats:
        """Returns our proportion for this row, for each seed."""
        chosen = by_setting(in_series(runs, self.series), self.key)[self.value]
        return summaries(chosen, f"error_decreasing_steps_{population}")

    def is_steady(self, population: str) -> bool:
        """Whether the value varies little between seeds. With six I neurons it varies a lot."""
        return (self.series, population) != ("smallest", "I")


KOREN_ROWS = (
    Row("defaults", "neurons", "neurons", 400, {"E": 0.926, "I": 0.845}),
    Row("N_E = 25", "smallest", "neurons", 25, {"E": 0.970, "I": 0.720}),
    Row("N_E = 1600", "neurons", "neurons", 1600, {"E": 0.738, "I": 0.780}),
    Row("σ = 16", "noise", "noise", 16, {"E": 0.515, "I": 0.660}),
    Row("μ = 30", "quadratic-cost", "quadratic-cost", 30, {"E": 0.997, "I": 0.960}),
    Row("M = 1", "dimensions", "dimensions", 1, {"E": 0.642, "I": 0.656}),
)

# The relative errors of Menéndez (2016), each of one draw, by the series of the study menendez.
MENENDEZ_ERRORS = {
    "algorithm-1": 1233,
    "algorithm-2": 0.151,
    "algorithm-3": 0.117,
    "algorithm-4": 0.0815,
    "leaky": 0.0665,
    "weak-excitation": 0.116,
    "weight-noise": 0.580,
    "sparse": 0.0901,
    "dense-inhibition": 0.106,
    "unequal-leaks": 1.251,
    "inhibitory-cost": 0.076,
    "exponential-synapses": 0.99,
}


def koren_table(runs: Sequence[Run]) -> str:
    """Sets the runs of the study koren-ranges beside the published proportions."""
    rows: list[list[object]] = [["", "population", "published", "our mean", "SD", "seeds"]]
    for row in KOREN_ROWS:
        for population, published in row.published.items():
            ours = row.ours(runs, population)
            deviation = f"{ours.std(ddof=1):.3f}" if len(ours) > 1 else None
            cells = [f"{published:.3f}", f"{ours.mean():.3f}", deviation, len(ours)]
            rows.append([row.name, population, *cells])
    return table(rows)


def menendez_table(runs: Sequence[Run]) -> str:
    """Sets the runs of the study menendez beside the published errors.

    The rates, r and the share of E spikes answered in one step are medians over seeds.
    """
    heading = ["", "published", "median", "least", "most", "E (Hz)", "I (Hz)", "r", "answered"]
    rows: list[Sequence[object]] = [heading]
    for series in dict.fromkeys([*MENENDEZ_ERRORS, *(run.series for run in runs)]):
        chosen = in_series(runs, series)
        errors = np.percentile(summaries(chosen, "relative_error"), [50, 0, 100])
        rates = [np.median(summaries(chosen, f"rate_{population}")) for population in "EI"]
        following: list[str | None] = [None, None]
        if chosen[0].has("spikes"):
            following = [f"{np.median(values):.3f}" for values in balance_statistics(chosen)]
        published = f"{MENENDEZ_ERRORS[series]:g}" if series in MENENDEZ_ERRORS else None
        rows.append([series, published, *(f"{x:.3g}" for x in (*errors, *rates)), *following])
    return table(rows)
