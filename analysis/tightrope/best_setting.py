"""Chooses the best value of a key among the runs of one size, without flattering it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from tightrope.reader import ResultError, Run
from tightrope.units import is_time, seconds


@dataclass(frozen=True)
class Choice:
    key: str
    text: str  # as the study writes it
    used: str  # the number that this gave
    at_edge: bool  # it is the least or the greatest that was tried, so a better may lie beyond


def choose_best(runs: Sequence[Run], key: str, of: str) -> tuple[list[Run], Choice | None]:
    """Chooses the value of `key` that gives the least `of`, and returns other trials with it.

    The least of several noisy values is too low on average. So the first half of the trials
    chooses, and only the second half is returned. Where the key has one value, all runs are.
    """
    by_value: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        by_value[run.config.get(key, "")].append(run)
    if len(by_value) == 1:
        return list(runs), None

    shared = sorted(set.intersection(*({*map(_trial, group)} for group in by_value.values())))
    if len(shared) < 2:
        raise ResultError(
            f"--best {key} needs two trials or seeds of every value, one to choose and one to "
            f"report, and the size of {runs[0].path} has {len(shared)}; sweep with --trials 2"
        )
    choosing = shared[: len(shared) // 2]

    def score(text: str) -> float:
        values = [run.summary[of] for run in by_value[text] if _trial(run) in choosing]
        total = sum(value * abs(value) for value in values)
        return math.inf if math.isnan(total) else float(total)

    best = min(by_value, key=score)
    used = {text: group[0].used.get(key, "") for text, group in by_value.items()}
    numbers = [_magnitude(text) for text in used.values()]
    known = [number for number in numbers if number is not None]
    at_edge = len(known) == len(numbers) and _magnitude(used[best]) in (min(known), max(known))
    reported = [run for run in by_value[best] if _trial(run) not in choosing]
    return reported, Choice(key, best, used[best], at_edge)


def _trial(run: Run) -> tuple[float, float]:
    return float(run.used["seed"]), float(run.used["trial"])


def _magnitude(text: str) -> float | None:
    """A number, or a time in seconds. Nothing for a word or a list."""
    try:
        number = seconds(text) if is_time(text) else float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
