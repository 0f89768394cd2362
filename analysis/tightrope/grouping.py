"""Sorts the runs of a study by a setting, and picks one to show."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.units import is_time, seconds


def in_series(runs: Sequence[Run], series: str) -> list[Run]:
    chosen = [run for run in runs if run.series == series]
    if not chosen:
        raise LookupError(f"no run of the series {series}")
    return chosen


def by_setting(runs: Sequence[Run], key: str) -> dict[float, list[Run]]:
    """The runs at each value of a key, in rising order. A time counts in ms."""
    groups: dict[float, list[Run]] = {}
    for run in runs:
        text = run.used[key]
        groups.setdefault(1e3 * seconds(text) if is_time(text) else float(text), []).append(run)
    return dict(sorted(groups.items()))


def summaries(runs: Sequence[Run], name: str) -> Floats:
    return np.array([run.summary[name] for run in runs], dtype=np.float64)


def over_setting(
    runs: Sequence[Run], key: str, measure: Callable[[Run], float]
) -> dict[float, Floats]:
    """A measure of each run, at each value of a key."""
    groups = by_setting(runs, key)
    return {value: np.array([measure(run) for run in group]) for value, group in groups.items()}


def median_run(runs: Sequence[Run]) -> Run:
    """The run whose relative error is the median, so that no example is picked by eye."""
    return sorted(runs, key=lambda run: run.summary["relative_error"])[len(runs) // 2]


def by_seed(runs: Sequence[Run]) -> list[list[Run]]:
    seeds = dict.fromkeys(run.config["seed"] for run in runs)
    return [[run for run in runs if run.config["seed"] == seed] for seed in seeds]


def summary_over(runs: Sequence[Run], key: str, name: str) -> dict[float, Floats]:
    """An attribute of the summary, at each value of a key."""
    return over_setting(runs, key, lambda run: run.summary[name])


def medians(runs: Sequence[Run], key: str, name: str) -> dict[float, float]:
    """As `summary_over`, the median over seeds. A run that ran away makes it NaN."""
    return {at: float(np.median(values)) for at, values in summary_over(runs, key, name).items()}
