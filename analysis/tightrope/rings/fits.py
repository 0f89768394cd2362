"""Fits of power laws, decay rates and transfer functions for rings and rate networks."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from tightrope.records import Floats


def exponent(x: ArrayLike, y: ArrayLike) -> float:
    """The slope on logarithmic axes."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def slowest_rate(values: Floats, interval: float) -> complex:
    """Decay rate + i·frequency of the slower of two modes that make up evenly spaced samples.

    This is Prony's method: two modes make each sample a fixed mixture of the two before it.
    """
    earlier = np.column_stack([values[1:-1], values[:-2]])
    mixture = np.linalg.lstsq(earlier, values[2:], rcond=None)[0]
    factors = np.roots([1, *-mixture]).astype(complex)
    rate = -np.log(factors[np.argmax(np.abs(factors))]) / interval
    return complex(rate.real, abs(rate.imag))


def rectifier(drives: Floats, rates: Floats) -> tuple[float, float]:
    """μ₀ and g of rate = g·[drive − μ₀]₊, by least squares (eq. S90)."""

    def misfit(guess: Floats) -> Floats:
        return np.asarray(guess[1] * np.maximum(drives - guess[0], 0) - rates)

    rheobase, gain = optimize.least_squares(misfit, [drives.min(), 1]).x
    return float(rheobase), float(gain)
