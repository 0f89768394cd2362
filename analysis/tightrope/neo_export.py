"""Converts spikes to Neo objects. Neo is optional, so it is imported only when it is used."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tightrope.selection import Neurons, SpikeSource, gathered_spikes, ids_of

if TYPE_CHECKING:
    import neo


def spike_trains(
    spikes: SpikeSource, neurons: Neurons, start: float, stop: float, population: str
) -> list[neo.SpikeTrain]:
    try:
        import neo
    except ImportError as error:
        raise ImportError("to_neo needs Neo; install it with: pip install neo") from error

    ids = ids_of(neurons)
    times, columns = gathered_spikes(spikes, ids)
    # Rounding can put the last step's stamp just past the stop, which Neo refuses.
    times = np.minimum(times, stop)[np.argsort(columns, kind="stable")]
    trains = np.split(times, np.cumsum(np.bincount(columns, minlength=len(ids)))[:-1])
    return [
        neo.SpikeTrain(train, stop, "s", t_start=start, population=population, neuron=int(neuron))
        for neuron, train in zip(ids, trains, strict=True)
    ]
