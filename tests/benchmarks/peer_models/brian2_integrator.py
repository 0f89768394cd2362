"""The preset integrator under the rule `single`, whose winner a C++ function picks."""

import brian2 as b2
import numpy as np
import standalone

given = standalone.start(0.1 * b2.ms)
n, gamma, leak_v, leak_d = 400, 0.1, 20, 10
mu, nu, sigma = 1e-6, 1e-5, 1e-3
theta = (nu * leak_d + mu * leak_d**2 + gamma**2) / 2


@b2.implementation(
    "cpp",
    """int highest(double) {
      const double* v = brian::_array_neurons_v;
      return std::max_element(v, v + brian::_num__array_neurons_v) - v;
    }""",
    headers=["<algorithm>"],
)
@b2.declare_types(result="integer")
@b2.check_units(t=b2.second, result=1)
def highest(t):
    raise RuntimeError("only the C++ version runs")


neurons = b2.NeuronGroup(
    n,
    """dv/dt = (-leak_v*v + kernel*50*int(t < 0.2*second) + slow)/second + sigma*xi/sqrt(second) : 1
    dslow/dt = -leak_d*slow/second : 1
    kernel : 1 (constant)
    winner : integer (shared)""",
    threshold="i == winner and v > theta",
    reset="v -= mu*leak_d**2",
    method="euler",
    name="neurons",
)
neurons.kernel = np.repeat([gamma, -gamma], n // 2)
neurons.run_regularly("winner = highest(t)", when="before_thresholds")

synapses = b2.Synapses(
    neurons, neurons, "w : 1 (constant)", on_pre="v_post -= w; slow_post += leak_d*w"
)
synapses.connect()
synapses.w = "kernel_pre*kernel_post"
spikes = b2.SpikeMonitor(neurons)

b2.run(given["seconds"] * b2.second)
standalone.answer(spikes)
