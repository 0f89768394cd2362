"""The preset ring: one group, and one set of synapses that Brian2's own sampler draws."""

import brian2 as b2
import standalone

given = standalone.start(0.01 * b2.ms)
features, size, degree = given["features"], given["size"], given["size"] // 10
tau, sigma, weight = 20 * b2.ms, 2, given["weight"] / degree

neurons = b2.NeuronGroup(
    features * size,
    """dv/dt = (drive - v)/tau + sigma*sqrt(2/tau)*xi : 1
    drive : 1
    feature : integer (constant)""",
    threshold="v > 10",
    reset="v = 0",
    method="euler",
)
neurons.feature = "i // size"
neurons.v = "10*rand()"
neurons.drive = given["background"]
middle = neurons[features // 2 * size : (features // 2 + 1) * size]
background, step = given["background"], given["stimulus"] - given["background"]
middle.run_regularly("drive = background + step*int(t > 0*second)", dt=given["onset"] * b2.second)

synapses = b2.Synapses(neurons, neurons, on_pre="v_post += weight")
own = "feature_post*size"
synapses.connect(i=f"k + int(k >= j) for k in sample({own}, {own} + size - 1, size=degree)")
for side in (1, features - 1):
    first = f"(feature_post + {side}) % features*size"
    synapses.connect(i=f"k for k in sample({first}, {first} + size, size=degree)")
# A spike without delay acts in the next step, which counts as a delay of one here.
synapses.delay = "clip(floor(200*rand() - 0.5), 0, inf)*dt"
spikes = b2.SpikeMonitor(neurons)

b2.run(given["seconds"] * b2.second)
standalone.answer(spikes)
