"""On any number of ranks, spiking rings give the same bits and rate networks agree closely."""

import numpy as np
from command import differences
from studies import run_series

RING = (
    "features = 5, population-size = 53, field-size = 3, dt = 0.1ms, duration = 60ms, "
    "drive.onset = 20ms, record.voltages = all"
)
RINGS = {
    "plain": f"preset = ring, {RING}",
    "balanced": f"preset = ring-balanced, {RING}, refractory = 1ms",
    "homogeneous": f"preset = ring-homogeneous-ei, {RING}",
    "random": f"preset = ring-balanced, {RING}, wiring = erdos-renyi, drive = poisson",
    # Its 200 steps of delay take 7, 4, 2 and 1 stages on these ranks.
    "staged": "preset = ring, features = 3, population-size = 60, in-degree = 45, field-size = 2, "
    "duration = 30ms, drive.onset = 0s, record.voltages = all",
    "runaway": f"preset = ring, {RING}, weights.ee = 6",
    "tiny": "preset = ring, features = 1, population-size = 3, field-size = 1, dt = 0.1ms, "
    "duration = 40ms, drive.onset = 0s, weights.ee = 1, runaway-rate = none",
}
RATE = "neurons = 23, field-size = 5, dt = 0.05ms, duration = 12ms, drive.offset = 10ms"
RATES = {
    "both": f"preset = cooperative-balanced, {RATE}, balance = 0.5, adaptation = 0.3",
    "leaky": f"preset = cooperative, {RATE}, inhibition = leaky",
    "torus": f"preset = cooperative, {RATE}, dimensions = 2",
    "feedforward": f"preset = feedforward, {RATE}",
    "three": "preset = cooperative, neurons = 3, field-size = 2, dt = 0.1ms, duration = 5ms",
    "dynofever": "preset = dynofever, neurons = 19, dt = 0.5ms, duration = 0.12s",
}


def test_rings_are_the_same_bits_and_rate_networks_agree_on_any_number_of_ranks(tightrope):
    one, *others = (run_series(tightrope, "", str(n), n, **RINGS, **RATES) for n in (1, 2, 3, 7))
    assert all(len(one[name].spikes().times) for name in RINGS)
    assert one["runaway"].summary["warnings"] == "runaway"
    assert others[-1]["plain"].ranks == 7
    for runs in others:
        for name in RINGS:
            assert differences(one[name].path, runs[name].path) == [], runs[name].path
        for name in RATES:
            first, run = one[name], runs[name]
            own = ["field/rates", "rates/loss"] if first.has("field") else ["signals/estimate"]
            for dataset in ("rates/neurons", *own):
                expected = first.dataset(dataset)
                assert np.abs(expected).max() > 0.1
                np.testing.assert_allclose(run.dataset(dataset), expected, rtol=0, atol=1e-12)
            for key in {"synapses", "response_time", "synaptic_cost"} & first.summary.keys():
                np.testing.assert_allclose(run.summary[key], first.summary[key], rtol=1e-12)
