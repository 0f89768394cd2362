"""Every kind of state survives checkpoints, while the number of ranks changes."""

import re
from pathlib import Path

import h5py
import numpy as np
from command import differences

SPIKING = """
record.voltages = all
record.currents = 0-3
record.every = 0.3ms
measure-from = 2ms
[series.single]
preset = integrator
neurons = 101
input.noise = 0.1
[series.all]
preset = tracker
neurons = 41
spike-rule = all
input = ornstein-uhlenbeck
input.amplitude = 300
[series.exact]
preset = tracker
neurons = 3001
spike-rule = exact
exact-search = candidates
record.voltages = auto
record.currents = none
[series.exact-delayed]
preset = tracker
neurons = 201
kernels = positive
input = 3000
quadratic-cost = 1e-3
noise = 0.3
spike-rule = exact
exact-search = candidates
delay = 0.37ms
[series.scan]
preset = oscillator
neurons = 53
initial-state = 1 -1
spike-rule = exact
storage = sparse
[series.poisson]
preset = tracker
spike-rule = poisson
[series.delayed]
preset = integrator
neurons = 99
delay = 1.5ms
[series.perturbed]
preset = integrator
perturb.failures = 0.2
perturb.silence = 0-49
perturb.silence-times = 5ms 25ms
[series.late]
preset = integrator
perturb.late-spike = 5ms
perturb.late-spike-by = 10ms
[series.pool]
preset = pool
neurons = 701
in-degree = N/2
[series.pool-perturbed]
preset = pool
neurons = 301
in-degree = 50
system-matrix = -5
delay = 1.5ms
perturb.failures = 0.2
perturb.silence = 0-49
perturb.silence-times = 5ms 25ms
[series.diluted]
preset = oscillator
neurons = 153
in-degree = 40
initial-state = 1 -1
perturb.weight-noise = 0.1
[series.efficient]
preset = efficient-ei
neurons = 80
dt = 0.05ms
delay = 0.5ms
[series.dale]
preset = dale-integrator
input.times = 0s 20ms; 25ms 1s
input.amplitude = 100; -100
synapse-tau = 2ms
[series.menendez]
preset = dale-menendez
input = constant
input.amplitude = 200
[series.staged]
preset = ring
features = 3
population-size = 60
in-degree = 45
field-size = 2
dt = 0.1ms
delay.most = 12ms
drive.onset = 0s
[series.ring]
preset = ring
dt = 0.1ms
features = 5
field-size = 3
population-size = 100
drive.onset = 5ms
runaway-rate = none
[series.balanced]
preset = ring-balanced
dt = 0.1ms
features = 5
field-size = 3
population-size = 120
refractory = 2ms
drive.onset = 5ms
runaway-rate = none
[series.driven]
preset = ring-homogeneous
dt = 0.1ms
features = 5
field-size = 3
population-size = 100
drive = poisson
drive.onset = 5ms
runaway-rate = none
"""

RATES = """
dt = 0.05ms
[series.adapting]
preset = cooperative-adaptation
neurons = 61
[series.delayed]
preset = cooperative
neurons = 61
inhibition = delayed
balance = 0.5
drive.offset = 15ms
[series.leaky]
preset = cooperative
neurons = 61
inhibition = leaky
balance = 0.5
[series.dynofever]
preset = dynofever
input.times = 0s 15ms
"""


def run_in_stretches(tightrope, study, ranks):
    """Pairs of results, unbroken and resumed twice. No stretch ends on a sample or a bin."""
    Path("study.ini").write_text(study)
    tightrope("sweep study.ini --duration 40ms -o whole", ranks[0])
    flags = "--checkpoint.every 33ms --resume -o pieces"
    for duration, count in zip(["10.1ms", "20.3ms", "40ms"], ranks, strict=True):
        log = tightrope(f"sweep study.ini --duration {duration} {flags}", count).stdout
    names = re.findall(r"pieces/(.*): resumes at 0.0203 s", log)
    assert len(names) == study.count("[series")
    return [(Path("whole", name), Path("pieces", name)) for name in names]


def test_a_spiking_network_resumes_to_the_same_bits_on_other_ranks(tightrope):
    for whole, pieces in run_in_stretches(tightrope, SPIKING, ranks=[1, 3, 2]):
        assert differences(whole, pieces) == [], whole
        with h5py.File(whole) as file:
            times = np.concatenate([group["timestamps"] for group in file["spikes"].values()])
        assert times.min() < 20.3 < times.max(), whole


def test_a_rate_network_resumes_to_the_same_bits_on_the_same_ranks(tightrope):
    for whole, pieces in run_in_stretches(tightrope, RATES, ranks=[1, 1, 1]):
        assert differences(whole, pieces) == [], whole


def test_a_rate_network_resumes_to_within_rounding_on_other_ranks(tightrope):
    for whole, pieces in run_in_stretches(tightrope, RATES, ranks=[1, 3, 2]):
        with h5py.File(whole) as first, h5py.File(pieces) as second:
            rates = first["rates/neurons"][:]
            # PETSc sums a row in an order that follows the ranks: 800 steps, each off by 1e-16.
            tolerance = 1e-12 * np.abs(rates).max()
            assert tolerance > 0
            np.testing.assert_allclose(second["rates/neurons"], rates, rtol=0, atol=tolerance)
