"""The preset ring: one population, and one projection that numpy draws.

Only ANNarchy's default storage, lists of lists, takes a delay for each synapse, and one thread
delivers such spikes. A spike's input is added after the leak of its step and not before it.
"""

import ANNarchy as ann
import numpy as np
import wiring
from timed_network import TimedNetwork

dt, tau, sigma = 0.01, 20, 2
run = TimedNetwork(dt)
given = run.given
features, size, degree = given["features"], given["size"], given["size"] // 10
generator = np.random.default_rng()


def ring(pre, post, dt):
    synapses = ann.LILConnectivity(dt=dt)
    for neuron in range(features * size):
        feature, place = divmod(neuron, size)
        sources = [feature * size + wiring.others(place, size, degree)]
        for side in (-1, 1):
            sources.append((feature + side) % features * size + wiring.any_of(size, degree))
        delays = np.maximum(generator.uniform(0, 2, 3 * degree), dt)
        synapses.add(neuron, np.sort(np.concatenate(sources)).tolist(), [1.0], delays.tolist())
    return synapses


noise = f"Normal(0.0, {sigma * np.sqrt(2 * dt / tau)})"
cell = ann.Neuron(
    parameters={"drive": ann.Parameter(given["background"], locality="local")},
    equations=[f"v += {dt / tau} * (drive - v) + g_exc + {noise}"],
    spike="v > 10.0",
    reset="v = 0.0",
)
neurons = run.network.create(features * size, cell)
neurons.v = generator.uniform(0, 10, features * size)
synapse = ann.Synapse(pre_spike=f"g_target += {given['weight'] / degree}")
run.network.connect(neurons, neurons, "exc", synapse).from_function(ring)

run.build(neurons)
run.simulate(given["onset"])
neurons[features // 2 * size : (features // 2 + 1) * size].drive = given["stimulus"]
run.simulate(given["seconds"] - given["onset"])
run.answer()
