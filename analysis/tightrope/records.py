"""The plain records that the reader returns and the measures take. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ids = NDArray[np.int64]


@dataclass(frozen=True)
class Signals:
    """Samples × J, as they stand at the end of their step."""

    time: Floats
    input: Floats
    target: Floats
    estimate: Floats


@dataclass(frozen=True)
class Spikes:
    times: Floats
    neurons: Ids


@dataclass(frozen=True)
class Voltages:
    time: Floats
    neurons: Ids
    values: Floats  # samples × neurons


@dataclass(frozen=True)
class Currents:
    """Samples × neurons, in voltage a second: the mean since the sample before, resets aside."""

    time: Floats
    neurons: Ids
    excitatory: Floats
    inhibitory: Floats  # negative
    interval: float  # between samples


@dataclass(frozen=True)
class Stretch:
    """Successive samples, and the spikes of the interval that leads up to each."""

    signals: Signals
    spikes: Spikes
    interval: float
    dt: float
