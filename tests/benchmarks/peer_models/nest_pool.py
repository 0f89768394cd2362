"""The preset pool with a fixed in-degree, from iaf_psc_delta and one noise_generator.

One synapse, Γ², is 1 mV. NEST resets to a fixed voltage where the model subtracts, so a neuron
loses its overshoot, which is about 1% of a reset. Its noise starts two steps late. No readout is
computed.
"""

import time

import exchange
import nest
import numpy as np

given = exchange.parameters()
size, degree = given["size"], given["degree"]
dt = 0.1

start = time.perf_counter()
nest.set(resolution=dt, local_num_threads=given["cores"], rng_seed=int(time.time()))
# NEST integrates exactly. These constants make its step equal to Euler's, in which a current of
# 1 pA moves the voltage by 1 mV a second.
decay = 1 - given["leak"] * dt / 1e3
tau = -dt / np.log(decay)
cell = {"C_m": tau * given["leak"], "tau_m": tau, "E_L": 0.0, "V_m": 0.0, "t_ref": 0.0}
cell |= {"V_th": given["reset"] / 2, "V_reset": -given["reset"] / 2, "I_e": given["drive"]}
neurons = nest.Create("iaf_psc_delta", size, cell)
noise = nest.Create("noise_generator", params={"std": given["noise"] / np.sqrt(dt / 1e3), "dt": dt})
nest.Connect(noise, neurons, syn_spec={"delay": dt})

rule = {"rule": "fixed_indegree", "indegree": degree}
rule |= {"allow_autapses": False, "allow_multapses": False}
# The smaller "hpc" synapse numbers the nodes of a thread in 16 bits.
kind = "static_synapse_hom_w_hpc" if size / given["cores"] < 65_000 else "static_synapse_hom_w"
# NEST adds a spike's input after the leak of the next step, so the weight includes that leak.
nest.CopyModel(kind, "synapse", {"weight": -decay, "delay": dt})
nest.Connect(neurons, neurons, rule, "synapse")
recorder = nest.Create("spike_recorder")
nest.Connect(neurons, recorder, syn_spec={"delay": dt})
nest.Prepare()

built = time.perf_counter()
nest.Run(round(given["seconds"] * 1e3))
loop = time.perf_counter() - built
nest.Cleanup()

# NEST stamps a spike with the end of its step, and counts its nodes from 1.
times, senders = (np.asarray(recorder.events[name]) for name in ("times", "senders"))
exchange.answer(nest.__version__, built - start, loop, times / dt - 1, senders - 1)
