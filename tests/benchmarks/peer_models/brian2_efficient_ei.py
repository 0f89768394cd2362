"""The efficient E-I network.

E and I share one group and one set of synapses, which is Brian2's fastest arrangement. The stimulus
is Tightrope's, and no readout is computed.
"""

import brian2 as b2
import numpy as np
import standalone

given = standalone.start(0.01 * b2.ms)
tau, mu, sigma = 10 * b2.ms, 14, 5
w_e, w_i = given["E"], given["I"]
n_e = len(w_e)

s0, s1, s2 = (b2.TimedArray(column.copy(), dt=b2.defaultclock.dt) for column in given["stimulus"].T)

neurons = b2.NeuronGroup(
    n_e + len(w_i),
    """dv/dt = -v/tau + (w0*s0(t) + w1*s1(t) + w2*s2(t))/ms + sigma*sqrt(2/tau)*xi : 1
    w0 : 1 (constant)
    w1 : 1 (constant)
    w2 : 1 (constant)
    theta : 1 (constant)""",
    threshold="v > theta",
    reset="v -= mu",
    method="euler",
)
neurons.w0, neurons.w1, neurons.w2 = np.vstack([w_e, 0 * w_i]).T
neurons.theta = (np.sum(np.vstack([w_e, w_i]) ** 2, axis=1) + mu) / 2
neurons.v = "-10 + 3*randn()"

weights = np.block(  # from rows to columns
    [
        [np.zeros((n_e, n_e)), np.maximum(w_e @ w_i.T, 0)],
        [-np.maximum(w_i @ w_e.T, 0), -np.maximum(w_i @ w_i.T, 0)],
    ]
)
sources, targets = np.nonzero(weights)
synapses = b2.Synapses(neurons, neurons, "w : 1 (constant)", on_pre="v_post += w")
synapses.connect(i=sources, j=targets)
synapses.w = weights[sources, targets]
spikes = b2.SpikeMonitor(neurons)

b2.run(given["seconds"] * b2.second)
standalone.answer(spikes)
