"""The closed forms of Züge et al. (2025), S1 Appendix. Rate networks count time in τ."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from tightrope.records import Floats


def ring_distances(size: int) -> Floats:
    """Returns each position's distance from the stimulated position, which is `size // 2`."""
    return np.abs(np.arange(size, dtype=np.float64) - size // 2)


def exponential_field(field_size: float, distances: ArrayLike) -> Floats:
    """γ^distance, with γ = exp(−2/(n − 1))."""
    return np.asarray(np.exp(-2 * np.asarray(distances) / (field_size - 1)))


def bessel_field(summed_weight: float, input_weight: float, distances: ArrayLike) -> Floats:
    """The field of the two-dimensional network, which holds away from its centre (eq. S62)."""
    weight = summed_weight / 4
    scaled = np.sqrt((1 - summed_weight) / weight) * np.asarray(distances)
    return np.asarray(input_weight / (2 * np.pi * weight) * special.k0(scaled))


def mode_rates(summed_weight: float, size: int) -> Floats:
    """The decay rate of each Fourier mode of the ring (eqs. S9 and S11)."""
    return np.asarray(1 - summed_weight * np.cos(2 * np.pi * np.arange(size) / size))


def plain_response_time(field_size: ArrayLike) -> Floats:
    """Returns the slowest mode's time constant (eq. S14) in an unbalanced ring with this field."""
    return np.asarray(1 / (1 - 1 / np.cosh(2 / (np.asarray(field_size) - 1))))


def critical_balance(response_time: ArrayLike, lag: float) -> Floats:
    """(τ_lag/τ)·w_bal where the loss falls fastest without oscillating (eq. S43)."""
    return np.asarray(-special.lambertw(-np.exp(-1 - lag / np.asarray(response_time))).real)


def critical_response_time(response_time: ArrayLike, lag: float) -> Floats:
    """Eq. S46. For a short lag it is about √(τ_resp·τ_lag/2) (eq. S55)."""
    ratio = lag / np.asarray(response_time)
    return np.asarray(lag / (1 + ratio - critical_balance(response_time, lag)))


def balanced_rate(response_time: float, lag: float, balance: float) -> complex:
    """Ω of the slowest mode at (τ_lag/τ)·w_bal = `balance`: decay rate + i·frequency (eq. S41)."""
    shift = lag / response_time - balance
    argument = -balance * np.exp(shift)
    # The branch point is the critical balance, where rounding must not make a NaN.
    root = -1 if abs(argument * np.e + 1) < 1e-12 else special.lambertw(argument)
    return complex(shift - root) / lag


def balanced_loss(response_time: float, lag: float, balance: float, times: Floats) -> Floats:
    """Integrates eq. S29, with the loss at 1 until time 0, in Euler steps of lag/500."""
    history = 500
    dt = lag / history
    loss = [1.0] * (history + 1)
    for _ in range(int(times.max() / dt) + 1):
        change = balance / lag * (loss[-1] - loss[-1 - history]) - loss[-1] / response_time
        loss.append(loss[-1] + dt * change)
    return np.asarray(np.interp(times / dt + history, np.arange(len(loss)), loss))


def transfer(
    drive: float,
    noise: float,
    tau: float = 0.02,
    threshold: float = 10,
    reset: float = 0,
    refractory: float = 0,
) -> float:
    """The rate in Hz of a leaky integrate-and-fire neuron, from mV and s (eq. S65)."""
    low, high = ((drive - level) / (np.sqrt(2) * noise) for level in (threshold, reset))
    if low < -20:
        return 0.0
    passage = np.sqrt(np.pi) * tau * integrate.quad(special.erfcx, low, high)[0]
    return float(1 / (refractory + passage))
