"""Error, metabolic cost and loss in the efficient E-I network (Urdu et al. 2025)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from tightrope.reader import ResultError, Run
from tightrope.records import Floats, Spikes
from tightrope.units import seconds

QUANTITIES = ("error", "cost", "loss")


@dataclass(frozen=True)
class Efficiency:
    """Squared error, cost and loss, over time or over the lag from a spike. Time is in seconds."""

    time: Floats
    values: dict[str, Floats]  # by the names in QUANTITIES

    def jump(self, quantity: str) -> float:
        """The change in the step that ends at lag 0."""
        zero = int(np.argmin(np.abs(self.time)))
        return float(self.values[quantity][zero] - self.values[quantity][zero - 1])


def triggered_averages(run: Run, population: str) -> Efficiency:
    """The averages around a population's own spikes, which the simulator took as it ran."""
    group = f"efficiency/{population}"
    values = {name: run.dataset(f"{group}/triggered_{name}") for name in QUANTITIES}
    return Efficiency(run.dataset(f"{group}/lag") / 1e3, values)


def metabolic_cost(spikes: Spikes, dt: float, steps: int, tau: float) -> Floats:
    """Σrᵢ² at the end of each step, where r jumps by 1 at a spike and decays with `tau`."""
    retention = 1 - dt / tau
    rises = np.zeros(steps)
    last: dict[int, tuple[int, float]] = {}  # a neuron's last spike, and its r just after
    at_steps = np.rint(spikes.times / dt).astype(np.int64) - 1
    for step, neuron in zip(at_steps.tolist(), spikes.neurons.tolist(), strict=True):
        since, rate = last.get(neuron, (step, 0))
        rate *= retention ** (step - since)
        rises[step] += 2 * rate + 1
        last[neuron] = step, rate + 1
    return np.asarray(lfilter([1], [1, -(retention**2)], rises))


def excitatory_traces(run: Run) -> Efficiency:
    """Returns the E population's error, cost and loss at each step.

    The run must have recorded its spikes, and its signals at every step.
    """
    signals = run.signals()
    if len(signals.time) != run.summary["steps"]:
        raise ResultError(f"{run.path} skips steps; run it again with record.every = auto")
    error = np.sum((signals.target - signals.estimate) ** 2, axis=1)
    cost = metabolic_cost(run.spikes("E"), run.dt, len(error), seconds(run.used["rate-tau"]))
    weight = float(run.used["loss-weight"])
    loss = weight * error + (1 - weight) * cost
    return Efficiency(signals.time, {"error": error, "cost": cost, "loss": loss})


def error_per_dimension(run: Run, population: str) -> float:
    """The RMS error of E against the target, or of I against E."""
    return float(np.sqrt(run.summary[f"squared_error_{population}"] / run.summary["dimensions"]))


def divergent_sequence(spikes: int) -> Floats:
    """tₙ = 1 − 1/√n, which fits any number of spikes before t = 1 (Urdu et al. 2025, eq. 1)."""
    return np.asarray(1 - 1 / np.sqrt(np.arange(1, spikes + 1)))
