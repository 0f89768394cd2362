"""Measures of spike trains."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tightrope.records import Floats, Ids, Spikes


def binned_rates(pieces: Iterable[Spikes], edges: Floats, pools: Ids) -> Floats:
    """The mean rate in Hz, bins × pools. Pool k holds the ids from pools[k] up to pools[k + 1]."""
    counts = np.zeros((len(edges) - 1, len(pools) - 1))
    for piece in pieces:
        counts += np.histogram2d(piece.times, piece.neurons + 0.5, [edges, pools])[0]
    return np.asarray(counts / np.outer(np.diff(edges), np.diff(pools)))


def step_edges(start: float, stop: float, dt: float, bins: int) -> Floats:
    """Edges of at most `bins` bins of whole steps. They lie between the spikes' time stamps."""
    steps = np.unique(np.round(np.linspace(start, stop, bins + 1) / dt))
    return np.asarray((steps + 0.5) * dt)


def every_nth_neuron(pieces: Iterable[Spikes], n: int) -> Spikes:
    times, neurons = [np.empty(0)], [np.empty(0, np.int64)]
    for piece in pieces:
        kept = piece.neurons % n == 0
        times.append(piece.times[kept])
        neurons.append(piece.neurons[kept])
    return Spikes(np.concatenate(times), np.concatenate(neurons))
