"""Bins and thins out spikes for the rate and raster panels of figures."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tightrope.records import Floats, Ids, Spikes


def binned_rates(pieces: Iterable[Spikes], edges: Floats, pools: Ids) -> Floats:
    """Returns mean rates in Hz, bins × pools. Pool k has the ids in [pools[k], pools[k + 1])."""
    counts = np.zeros((len(edges) - 1, len(pools) - 1))
    for piece in pieces:
        counts += np.histogram2d(piece.times, piece.neurons + 0.5, [edges, pools])[0]
    return np.asarray(counts / np.outer(np.diff(edges), np.diff(pools)))


def step_edges(start: float, stop: float, dt: float, bins: int) -> Floats:
    """Returns the edges of at most `bins` bins of whole steps, set between spike times."""
    steps = np.unique(np.round(np.linspace(start, stop, bins + 1) / dt))
    return np.asarray((steps + 0.5) * dt)


def every_nth_neuron(pieces: Iterable[Spikes], n: int) -> Spikes:
    """Keeps the spikes of the neurons whose id is a multiple of `n`."""
    times, neurons = [np.empty(0)], [np.empty(0, np.int64)]
    for piece in pieces:
        kept = piece.neurons % n == 0
        times.append(piece.times[kept])
        neurons.append(piece.neurons[kept])
    return Spikes(np.concatenate(times), np.concatenate(neurons))
