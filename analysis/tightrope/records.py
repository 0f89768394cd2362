"""The plain records that the reader returns and the measures take. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ids = NDArray[np.int64]


@dataclass(frozen=True)
class Signals:
    """The input c, target x and estimate x̂ at the end of each sampled step, samples × J."""

    time: Floats
    input: Floats
    target: Floats
    estimate: Floats


@dataclass(frozen=True)
class Spikes:
    """The time and the neuron's id of each spike, in order of time."""

    times: Floats
    neurons: Ids


@dataclass(frozen=True)
class Voltages:
    """The voltages of the recorded neurons at each sample."""

    time: Floats
    neurons: Ids
    values: Floats  # samples × neurons
    units: str = "1"  # as the file names them, such as "mV"


@dataclass(frozen=True)
class Currents:
    """The input to the recorded neurons, samples × neurons, in units of voltage per second.

    Each value is the mean since the previous sample. A neuron's own resets are not included.
    """

    time: Floats
    neurons: Ids
    excitatory: Floats
    inhibitory: Floats  # negative
    interval: float  # between samples


@dataclass(frozen=True)
class Stretch:
    """Successive samples of the signals, and the spikes from the same span of time."""

    signals: Signals
    spikes: Spikes
    interval: float
    dt: float
