"""The efficient E-I network.

E and I share one population and one projection. The stimulus is Tightrope's. A spiking neuron takes
no weighted rates, so rate neurons relay it, and it arrives two steps late. No readout is
computed.
"""

import ANNarchy as ann
import numpy as np
import scipy.sparse
from timed_network import TimedNetwork

dt, tau, mu, sigma = 0.01, 10, 14, 5
run = TimedNetwork(dt)
given = run.given
w_e, w_i = given["E"], given["I"]
n_e, size = len(w_e), len(w_e) + len(w_i)

generator = np.random.default_rng()
stimulus = run.network.create(ann.TimedArray(given["stimulus"], schedule=dt))

noise = f"Normal(0.0, {sigma * np.sqrt(2 * dt / tau)})"
cell = ann.Neuron(
    parameters={"theta": ann.Parameter(0.0, locality="local")},
    equations=[f"v = {1 - dt / tau} * (v + g_exc) + g_stimulus + {noise}"],
    spike="v > theta",
    reset=f"v -= {mu}",
)
neurons = run.network.create(size, cell)
neurons.theta = (np.sum(np.vstack([w_e, w_i]) ** 2, axis=1) + mu) / 2
neurons.v = generator.normal(-10, 3, size)
relay = run.network.create(size, ann.Neuron(equations=["r = sum(stimulus)"]))
feed = run.network.connect(stimulus, relay, "stimulus")
feed.from_matrix(dt * np.vstack([w_e, 0 * w_i]), storage_format="dense")
run.network.connect(ann.CurrentInjection(relay, neurons, "stimulus")).connect_current()

weights = np.block(  # from rows to columns
    [
        [np.zeros((n_e, n_e)), np.maximum(w_e @ w_i.T, 0)],
        [-np.maximum(w_i @ w_e.T, 0), -np.maximum(w_i @ w_i.T, 0)],
    ]
)
run.network.connect(neurons, neurons, "exc").from_sparse(
    scipy.sparse.csr_matrix(weights), storage_format="csr", storage_order="pre_to_post"
)

run.build(neurons)
run.simulate(given["seconds"])
run.answer()
