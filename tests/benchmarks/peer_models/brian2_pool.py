"""The preset pool with a fixed in-degree, in units of one synapse, Γ².

The weight is a constant in the code. Brian2's own sampler would store the synapses by target, and
a spike would then miss the cache at each one. So numpy draws them and sorts them by source, and
that time counts as construction. No readout is computed.
"""

import time

import brian2 as b2
import numpy as np
import scipy.sparse
import standalone
import wiring

given = standalone.start(0.1 * b2.ms)
size, degree = given["size"], given["degree"]
leak, drive, sigma, drop = (given[name] for name in ("leak", "drive", "noise", "reset"))

start = time.perf_counter()
sources = np.concatenate([wiring.others(neuron, size, degree) for neuron in range(size)])
by_target = (np.ones(len(sources), bool), sources, np.arange(size + 1) * degree)
pairs = scipy.sparse.csc_matrix(by_target, shape=(size, size)).tocsr().tocoo()
drawing_seconds = time.perf_counter() - start

neurons = b2.NeuronGroup(
    size,
    "dv/dt = (drive - leak*v)/second + sigma*xi/sqrt(second) : 1",
    threshold="v > drop/2",
    reset="v -= drop",
    method="euler",
)
synapses = b2.Synapses(neurons, neurons, on_pre="v_post -= 1")
synapses.connect(i=pairs.row, j=pairs.col)
spikes = b2.SpikeMonitor(neurons)

b2.run(given["seconds"] * b2.second)
standalone.answer(spikes, drawing_seconds)
