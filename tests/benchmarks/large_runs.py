"""Large networks: memory, two ranks against one, ten million neurons, and recording."""

import math

from measuring import Goals, in_turn, print_phases

TRACKER = "tracker --spike-rule exact --noise 3e-4 --record.kernels none --record.voltages none"
MILLION = f"{TRACKER} --neurons 1e6 --duration 0.3s"
RING = "ring --duration 0.8s --record.spikes none"
SYNAPSES = 41 * 4000 * 3 * 400

runs = in_turn(
    {
        "1e6": (f"{MILLION} --record.spikes none", 1),
        "1e6, 2 ranks": (f"{MILLION} --record.spikes none", 2),
        "1e6, spikes recorded": (MILLION, 1),
    },
    repeats=9,
) | in_turn(
    {
        "1e6, beside 1e7": (f"{MILLION} --record.spikes none", 1),
        "1e7": (f"{TRACKER} --neurons 1e7 --duration 0.3s --record.spikes none", 1),
        "ring": (RING, 1),
        "ring, 2 ranks": (RING, 2),
    }
)
print_phases(runs)


def ratio(first, second, key="loop_seconds"):
    return runs[first][key] / runs[second][key]


goals = Goals()
goals.check("ring, peak bytes a synapse", runs["ring"]["peak_bytes"] / SYNAPSES, high=6)
goals.check("ring, speed-up on 2 ranks", ratio("ring", "ring, 2 ranks"), low=1.7)
goals.check("1e6, speed-up on 2 ranks", ratio("1e6", "1e6, 2 ranks"), low=1.7)
recording = ratio("1e6, spikes recorded", "1e6", "whole_seconds")
goals.check("1e6, whole time with spikes recorded over without", recording, high=1.1)
goals.check("1e7, peak bytes a neuron", runs["1e7"]["peak_bytes"] / 1e7, high=64)
goals.check("1e7, error over Γ/√12", runs["1e7"]["rmse"] / (4e-6 / math.sqrt(12)), 0.9, 1.1)
goals.check("1e7, a neuron-step over one at 1e6", ratio("1e7", "1e6, beside 1e7") / 10, high=1.5)
goals.exit()
