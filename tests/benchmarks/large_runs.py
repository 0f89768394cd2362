"""The memory of the full ring and of ten million neurons, and the error of the second."""

import math

from measuring import Goals, exact_tracker, in_turn, print_phases

SYNAPSES = 41 * 4000 * 3 * 400
SHORT = "--duration 0.3s --record.spikes none --record.voltages none"

runs = in_turn(
    {
        "1e6": (f"{exact_tracker(1, 1e6)} {SHORT}", 1),
        "1e7": (f"{exact_tracker(1, 1e7)} {SHORT}", 1),
        "ring": ("ring --duration 0.8s --record.spikes none", 1),
    },
    repeats=1,
)
print_phases(runs)

goals = Goals()
goals.check("ring, peak bytes a synapse", runs["ring"]["peak_bytes"] / SYNAPSES, high=6)
goals.check("1e7, peak bytes a neuron", runs["1e7"]["peak_bytes"] / 1e7, high=64)
goals.check("1e7, error over Γ/√12", runs["1e7"]["rmse"] / (4e-6 / math.sqrt(12)), 0.9, 1.1)
slowdown = runs["1e7"]["loop_seconds"] / runs["1e6"]["loop_seconds"] / 10
goals.check("1e7, a neuron-step over one at 1e6", slowdown, high=1.5)
goals.exit()
