"""The pool's reference errors, whose sources docs/scaling.md names, and a decoder of raw spikes."""

import numpy as np
from scipy.signal import lfilter

FLUCTUATION_TOLERANCE = 0.15
BIAS_TOLERANCE = 0.10
SETTLED = 2  # s


def _sparse(neurons, degree, bias, fluctuation):
    duration = 8 if degree == "N/4" else 12
    return f"--neurons {neurons} --in-degree {degree} --duration {duration}s", bias, fluctuation


def _all_to_all(neurons, noise, bias, fluctuation):
    flags = f"--neurons {neurons} --quadratic-cost 0 --noise {noise}*(20/N)^2"
    return f"{flags} --duration {8 if neurons < 1e5 else 4}s", bias, fluctuation


# The flags of `run pool`, the mean of x̂ − x, and its SD. The first rows run within a second.
QUICK = [
    _sparse(1600, 100, -0.39, 0.0415),
    _sparse(6400, 100, -0.37, 0.0211),
    _sparse(100, "N/4", -0.73, 0.254),
    _sparse(1600, "N/4", -0.26, 0.0232),
    _all_to_all(200, 5, 0.31, 0.058),
    _all_to_all(1600, 9.6, 0.098, 0.014),
    _all_to_all(12_800, 77, 0.098, 0.0033),
]
SLOW = [
    _sparse(102_400, 100, -0.37, 0.0054),
    _sparse(25_600, 25, -0.57, 0.0174),
    _sparse(25_600, 400, -0.205, 0.0061),
    _sparse(25_600, 1600, -0.110, 0.0038),
    _sparse(6400, "N/4", -0.13, 0.0076),
    _sparse(25_600, "N/4", -0.06, 0.0052),
    _all_to_all(102_400, 614, 0.098, 0.00106),
    _all_to_all(819_200, 4915, 0.098, 0.00036),
]


def decoded_error(run):
    """The mean and SD of x̂ − x once the pool has settled, from the times of its spikes alone."""
    steps = np.rint(run.spikes().times / run.dt).astype(int) - 1
    kicks = np.bincount(steps, minlength=run.summary["steps"]) * 20 / run.sizes["neurons"]
    error = lfilter([1], [1, 10 * run.dt - 1], kicks - 100 * run.dt)[round(SETTLED / run.dt) :]
    return error.mean(), error.std()
