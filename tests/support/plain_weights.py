"""A run's weights and input, written out from the papers' equations as dense matrices."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from tightrope.units import seconds


@dataclass
class Plain:
    """All populations side by side. Matrices are sources × targets, and series steps × neurons."""

    spikes: np.ndarray
    drive: np.ndarray  # Γᵀc
    fast: np.ndarray  # without the resets
    slow: np.ndarray
    reset: np.ndarray
    leak: float


def side_by_side(run, read):
    return np.hstack([read(name) for name in run.sizes])


def spike_counts(run):
    def read(name):
        spikes, counts = run.spikes(name), np.zeros((run.summary["steps"], run.sizes[name]))
        np.add.at(counts, (np.rint(spikes.times / run.dt).astype(int) - 1, spikes.neurons), 1)
        return counts

    return side_by_side(run, read)


def recorded_currents(run):
    sides = ("excitatory", "inhibitory")
    return [side_by_side(run, lambda p, s=s: run.dataset(f"currents/{p}/{s}")) for s in sides]


def plain_network(run):
    """For a system matrix a·I, and E and I populations of equal leaks and quadratic costs."""
    config = run.config
    kernels = np.vstack([run.kernels(name) for name in run.sizes])
    overlap = kernels @ kernels.T
    is_i = np.concatenate([np.full(size, name == "I") for name, size in run.sizes.items()])
    cost = float(config["quadratic-cost"])
    if config["model"] == "efficient-ei":
        leak, slow = 1 / seconds(config["tau"]), 0 * overlap
        fast = np.maximum(overlap, 0) * np.where(is_i[:, None], -1, is_i)
    else:
        leak, decoder_leak = float(config["voltage-leak"]), float(config["decoder-leak"])
        cost *= decoder_leak**2
        fast, slow = -overlap, (float(config["system-matrix"]) + decoder_leak) * overlap
    if config["model"] == "dale":  # eqs. S10, S11 and S17 to S20
        sign = np.where(is_i, -1, 1)[:, None]
        fast[np.ix_(~is_i, is_i)] *= -1
        fast, slow = (sign * np.maximum(sign * weights, 0) for weights in (fast, slow * ~is_i))
    if config["spike-rule"] == "poisson":
        fast, cost, leak = 0 * fast, 0, 1 / run.dt
    reset = np.diag(fast) - cost
    np.fill_diagonal(fast, 0)
    drive = run.signals().input @ kernels.T * ~is_i
    return Plain(spike_counts(run), drive, fast, slow, reset, leak)


def later(series, steps):
    return np.pad(series, [(steps, 0), (0, 0)])[: len(series)]


def decaying(run, kicks):
    """A current that jumps in the step after each kick, and decays as the readout does."""
    return lfilter(
        [0, 1], [1, float(run.config.get("decoder-leak", 0)) * run.dt - 1], kicks, axis=0
    )
