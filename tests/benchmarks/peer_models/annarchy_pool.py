"""The preset pool with a fixed in-degree, in units of one synapse, Γ².

The synapses are compressed rows by source, and the weight is a constant in the code. numpy draws
them, because fixed_number_pre takes a time that grows as N². No readout is computed.
"""

import ANNarchy as ann
import numpy as np
import wiring
from timed_network import TimedNetwork

run = TimedNetwork(dt=0.1)
given, step = run.given, 1e-4
size, degree = given["size"], given["degree"]


def fixed_in_degree(pre, post, dt):
    synapses = ann.LILConnectivity(dt=dt)
    for neuron in range(size):
        synapses.add(neuron, wiring.others(neuron, size, degree).tolist(), [1.0], [0.0])
    return synapses


kick = f"Normal({given['drive'] * step}, {given['noise'] * np.sqrt(step)})"
cell = ann.Neuron(
    equations=[f"v = {1 - given['leak'] * step} * (v - g_inh) + {kick}"],
    spike=f"v > {given['reset'] / 2}",
    reset=f"v -= {given['reset']}",
)
neurons = run.network.create(size, cell)
projection = run.network.connect(neurons, neurons, "inh", ann.Synapse(pre_spike="g_target += 1.0"))
projection.from_function(fixed_in_degree, storage_format="csr", storage_order="pre_to_post")

run.build(neurons)
run.simulate(given["seconds"])
run.answer()
