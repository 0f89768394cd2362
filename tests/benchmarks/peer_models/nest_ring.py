"""The preset ring from NEST's iaf_psc_delta and one noise_generator.

NEST integrates exactly and not by Euler's step, and adds a step's input before it tests the
threshold.
"""

import time

import exchange
import nest
import numpy as np

given = exchange.parameters()
features, size, degree = given["features"], given["size"], given["size"] // 10
dt, tau, sigma = 0.01, 20.0, 2.0

start = time.perf_counter()
nest.set(resolution=dt, local_num_threads=given["cores"], rng_seed=int(time.time()))
# With this capacitance, a current of 1 pA holds the voltage at 1 mV.
cell = {"C_m": tau, "tau_m": tau, "E_L": 0.0, "V_th": 10.0, "V_reset": 0.0, "t_ref": 0.0}
cell |= {"I_e": given["background"], "V_m": nest.random.uniform(0, 10)}
neurons = nest.Create("iaf_psc_delta", features * size, cell)
groups = [neurons[k * size : (k + 1) * size] for k in range(features)]
noise = nest.Create("noise_generator", params={"std": sigma * np.sqrt(2 * tau / dt), "dt": dt})
nest.Connect(noise, neurons, syn_spec={"delay": dt})

rule = {"rule": "fixed_indegree", "indegree": degree}
rule |= {"allow_autapses": False, "allow_multapses": False}
nest.CopyModel("static_synapse_hom_w_hpc", "synapse", {"weight": given["weight"] / degree})
synapse = {"synapse_model": "synapse", "delay": nest.math.max(nest.random.uniform(0, 2), dt)}
for k, group in enumerate(groups):
    for side in (-1, 0, 1):
        nest.Connect(groups[(k + side) % features], group, rule, synapse)
recorder = nest.Create("spike_recorder")
nest.Connect(neurons, recorder, syn_spec={"delay": dt})
nest.Prepare()

built = time.perf_counter()
nest.Run(given["onset"] * 1e3)
groups[features // 2].I_e = given["stimulus"]
nest.Run(round((given["seconds"] - given["onset"]) * 1e3))
loop = time.perf_counter() - built
nest.Cleanup()

# NEST stamps a spike with the end of its step, and counts its nodes from 1.
times, senders = (np.asarray(recorder.events[name]) for name in ("times", "senders"))
exchange.answer(nest.__version__, built - start, loop, times / dt - 1, senders - 1)
