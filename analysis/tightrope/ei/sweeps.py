"""Sorts the runs of a study by a setting, and picks one to show."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from tightrope.reader import Run
from tightrope.records import Floats

_UNITS = {"us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1}


def seconds(text: str) -> float:
    """A time as the settings write it, such as 10ms."""
    match = re.fullmatch(r"(.*?) *([uµm]?s)", text.lower())
    if not match:
        raise ValueError(f"'{text}' is no time in s, ms or us")
    return float(match[1]) * _UNITS[match[2]]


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
        groups.setdefault(1e3 * seconds(text) if text[-1] in "sS" else float(text), []).append(run)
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
