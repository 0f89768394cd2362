"""The types that describe a source's claims and their findings, and formats for their numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

Verdict = Literal["reproduced", "differs", "not testable"]


@dataclass(frozen=True)
class Study:
    """A built-in study, and the flags of `tightrope sweep` that cut it down for the quick mode."""

    name: str
    quick: tuple[str, ...] = ()


@dataclass(frozen=True)
class Finding:
    ours: str  # the measured value, with its spread over seeds
    holds: bool  # whether the claim's criterion is met, computed from the runs
    figure: Figure
    reason: str = ""  # why it differs, shown only if it does


@dataclass(frozen=True)
class Claim:
    figure: str  # such as "Fig. 1C"
    statement: str
    published: str
    criterion: str  # what counts as reproduced; or, without a judge, why it cannot be tested
    studies: tuple[Study, ...] = ()
    judge: Callable[..., Finding] | None = None  # takes a list of runs for each study


@dataclass(frozen=True)
class Source:
    citation: str
    claims: Sequence[Claim]


def spread(values: ArrayLike, digits: int = 3) -> str:
    """Formats the median and the range of values, of which there is one for each seed."""
    numbers = np.asarray(values, dtype=float)
    # The second format writes 1.2e+03 as 1200.
    low, middle, high = (
        f"{float(f'{x:.{digits}g}'):.{max(digits, 6)}g}"
        for x in np.percentile(numbers, [0, 50, 100])
    )
    if numbers.size == 1:
        return middle
    return f"{middle} ({'all alike' if low == high else f'{low} to {high}'}, n = {numbers.size})"


def listed(numbers: Iterable[float], digits: int = 3) -> str:
    return ", ".join(f"{number:.{digits}g}".replace("inf", "∞") for number in numbers)
