"""Groups the runs of a study by series, setting or seed, and collects their summary values."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tightrope.reader import Run
from tightrope.records import Floats
from tightrope.units import is_time, seconds


def in_series(runs: Sequence[Run], series: str) -> list[Run]:
    """Returns the runs of one series. Raises LookupError if there are none."""
    chosen = [run for run in runs if run.series == series]
    if not chosen:
        raise LookupError(f"no run of the series {series}")
    return chosen


def by_setting(runs: Sequence[Run], key: str) -> dict[float, list[Run]]:
    """Groups the runs by the value of a key, in rising order. Times are given in ms."""
    groups: dict[float, list[Run]] = {}
    for run in runs:
        text = run.used[key]
        groups.setdefault(1e3 * seconds(text) if is_time(text) else float(text), []).append(run)
    return dict(sorted(groups.items()))


def summaries(runs: Sequence[Run], name: str) -> Floats:
    """Returns the summary value `name` of each run."""
    return np.array([run.summary[name] for run in runs], dtype=np.float64)


def over_setting(
    runs: Sequence[Run], key: str, measure: Callable[[Run], float]
) -> dict[float, Floats]:
    """Applies `measure` to each run, and groups the results as `by_setting` does."""
    groups = by_setting(runs, key)
    return {value: np.array([measure(run) for run in group]) for value, group in groups.items()}


def median_run(runs: Sequence[Run]) -> Run:
    """Returns the run with the median relative error, so that no example is picked by eye."""
    return sorted(runs, key=lambda run: run.summary["relative_error"])[len(runs) // 2]


def by_seed(runs: Sequence[Run]) -> list[list[Run]]:
    """Groups the runs by seed, in the order in which the seeds first appear."""
    seeds = dict.fromkeys(run.config["seed"] for run in runs)
    return [[run for run in runs if run.config["seed"] == seed] for seed in seeds]


def summary_over(runs: Sequence[Run], key: str, name: str) -> dict[float, Floats]:
    """Returns the summary value `name` of each run, grouped as by `by_setting`."""
    return over_setting(runs, key, lambda run: run.summary[name])


def medians(runs: Sequence[Run], key: str, name: str) -> dict[float, float]:
    """Returns the median of each group of `summary_over`, or NaN if the group holds a NaN."""
    return {at: float(np.median(values)) for at, values in summary_over(runs, key, name).items()}
