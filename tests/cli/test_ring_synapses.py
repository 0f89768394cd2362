"""The step, the wiring and the drive of spiking rings, as their voltages show them."""

import numpy as np
import pytest
from scipy import stats
from studies import run_series

QUIET = "preset = ring, dt = 0.1ms, noise = 0, field-size = 1, record.voltages = all"
LEAK = 0.1 / 20  # dt/τ


def voltages(run):
    return np.hstack([run.voltages(name).values for name in run.sizes])


def raster(run):
    """Steps × neurons, E before I."""
    parts = [np.zeros((run.summary["steps"], size), bool) for size in run.sizes.values()]
    for fired, name in zip(parts, run.sizes, strict=True):
        spikes = run.spikes(name)
        fired[np.rint(spikes.times / run.dt).astype(int) - 1, spikes.neurons] = True
    return np.hstack(parts)


def plain_ring(run, weights, drive, delay, refractory, reset):
    """Integrate, test the threshold, deliver, reset; from the run's state after its first step."""
    v, fired = voltages(run), raster(run)
    v[1:], fired[1:] = 0, False
    for n in range(1, len(v)):
        held = fired[max(n - refractory, 0) : n].any(axis=0)
        v[n] = v[n - 1] + LEAK * (drive(n) - v[n - 1])
        fired[n] = (v[n] > 10) & ~held
        if n + 1 >= delay:
            v[n] += weights @ fired[n + 1 - delay]
        v[n, fired[n] | held] = reset
    return v, fired


def assert_follows(run, *model):
    expected, fired = plain_ring(run, *model)
    assert fired.sum() > 100
    np.testing.assert_array_equal(raster(run), fired)
    np.testing.assert_allclose(voltages(run), expected, atol=1e-5)  # they are stored as float32


def test_a_population_steps_like_the_plain_reference(tightrope):
    cases = {  # the delay as given, and in steps; the refractory steps; the reset
        "no_delay": ("0ms", 1, 0, 0),
        "short_delay": ("0.03ms", 1, 0, -2),
        "two_steps": ("0.2ms", 2, 0, 0),
        "long_delay": ("0.8ms", 8, 1, 0),
        "refractory": ("0.9ms", 9, 20, 3),
    }
    runs = run_series(
        tightrope,
        f"{QUIET}, features = 1, population-size = 12, in-degree = 11, weights.ee = 5.5, "
        "drive.background = 11, drive.stimulus = 25, drive.onset = 50ms, duration = 0.2s, "
        "runaway-rate = none",
        **{
            name: f"delay.least = {delay}, delay.most = {delay}, reset = {reset}, "
            f"refractory = {refractory / 10}ms"
            for name, (delay, _, refractory, reset) in cases.items()
        },
    )
    weights = 0.5 * (1 - np.eye(12))
    for name, (_, *model) in cases.items():
        assert_follows(runs[name], weights, lambda n: 25 if n >= 500 else 11, *model)
    # Only spikes in one step can show that their input to each other is lost.
    assert raster(runs["no_delay"]).sum(axis=1).max() > 1


def test_long_delays_that_take_several_stages_step_like_the_plain_reference(tightrope):
    runs = run_series(
        tightrope,
        f"{QUIET}, features = 1, population-size = 65, in-degree = 64, weights.ee = 4, "
        "drive.background = 11, drive.stimulus = 25, drive.onset = 50ms, duration = 0.1s, "
        "runaway-rate = none",
        **{
            f"steps_{n}": f"delay.least = {n / 10}ms, delay.most = {n / 10}ms"
            for n in (32, 33, 64, 97, 128, 200)
        },
    )
    weights = 4 / 64 * (1 - np.eye(65))
    for name, run in runs.items():
        delay = int(name.removeprefix("steps_"))
        assert_follows(run, weights, lambda n: 25 if n >= 500 else 11, delay, 0, 0)


@pytest.mark.parametrize("coupling", ["uniform", "homogeneous"])
def test_a_ring_with_inhibition_steps_like_the_plain_reference(tightrope, coupling):
    run = run_series(
        tightrope,
        f"{QUIET}, features = 5, population-size = 8, in-degree = 8, inhibition = true, "
        "delay.least = 0.3ms, delay.most = 0.3ms, duration = 0.2s, drive.onset = 50ms, "
        "drive.background = 10.5, drive.stimulus = 20, weights.ee = 0, weights.ee-across = 3, "
        "weights.ie = 4, weights.ie-across = 1, weights.ei = -2, weights.ei-across = -0.5, "
        "weights.ii = 0, runaway-rate = none",
        ring=f"coupling = {coupling}",
    )["ring"]
    own = np.eye(5)
    beside = np.roll(own, 1, 0) + np.roll(own, -1, 0)

    def block(features, targets, sources):
        return np.kron(features, np.ones((targets, sources)) / sources)

    weights = np.block(
        [
            [block(3 * beside, 8, 8), block(-2 * own - 0.5 * beside, 8, 2)],
            [block(4 * own + beside, 2, 8), np.zeros((10, 10))],
        ]
    )
    stimulated = np.r_[np.repeat(own[2], 8), np.repeat(own[2], 2) * (coupling == "homogeneous")]
    assert_follows(run, weights, lambda n: 10.5 + 9.5 * stimulated * (n >= 500), 3, 0, 0)


def arrivals(run, population, weight):
    """The synaptic events of each step but the first, in neurons that only leak."""
    v = run.voltages(population).values
    counts = (v[1:] - (1 - LEAK) * v[:-1]) / weight
    np.testing.assert_allclose(counts, np.rint(counts), atol=0.01)
    return np.rint(counts).astype(int)


def test_one_volley_shows_the_in_degrees_and_delays(tightrope):
    """All E neurons of the middle feature fire once, in step 10, and the I neurons listen."""
    runs = run_series(
        tightrope,
        f"{QUIET}, features = 5, population-size = 400, ei-ratio = 1, inhibition = true, "
        "weights.ee = 0, weights.ei = 0, weights.ie = 0.08, weights.ie-across = 0.08, "
        "drive.background = 0, drive.stimulus = 1e4, drive.onset = 1ms, duration = 4ms, "
        "refractory = 5ms",
        fixed="wiring = fixed-in-degree",
        trial="trial = 1",
        seed="seed = 2",
        random="wiring = erdos-renyi",
    )
    events = {name: arrivals(run, "I", 0.08 / 40) for name, run in runs.items()}
    degrees = events["fixed"].sum(axis=0)
    np.testing.assert_array_equal(degrees, np.repeat([0, 40, 40, 40, 0], 400))
    np.testing.assert_array_equal(events["trial"], events["fixed"])
    assert not np.array_equal(events["seed"], events["fixed"])

    # Uniform in 0 to 20 steps and rounded, where 0 becomes 1.
    delays = events["fixed"].sum(axis=1)[9:29]
    shares = np.array([1.5, *[1] * 18, 0.5]) / 20
    assert stats.chisquare(delays, shares * degrees.sum()).pvalue > 1e-3

    # The in-degree is binomial with 400 trials of 0.1. Over 1,200 neurons the standard errors of
    # its mean and variance are 0.17 and 1.5, and the bounds allow four of them.
    degrees = events["random"].sum(axis=0).reshape(5, 400)
    assert not degrees[[0, 4]].any()
    assert degrees[1:4].mean() == pytest.approx(40, abs=0.7)
    assert degrees[1:4].var() == pytest.approx(36, abs=6)


def test_poisson_input_has_the_mean_of_the_drive_and_is_shared_within_a_feature(tightrope):
    run = run_series(
        tightrope,
        f"{QUIET}, features = 3, population-size = 40, weights.ee = 0, threshold = 50, "
        "drive.background = 5, drive.stimulus = 20, drive.onset = 0.2s, duration = 0.4s",
        poisson="drive = poisson",
    )["poisson"]
    events = arrivals(run, "E", 0.05).reshape(-1, 3, 40)
    before, after = events[:1999], events[1999:]
    # A pool fires 10,000 times or more in each half, which gives its rate to 1%; allow 4 of those.
    for half, drives in ((before, [5, 5, 5]), (after, [5, 20, 5])):
        expected = np.array(drives) * LEAK / 0.05
        np.testing.assert_allclose(half.mean(axis=(0, 2)), expected, rtol=0.04)
        np.testing.assert_allclose(half.var(axis=(0, 2)), expected, rtol=0.05)
    # Two neurons share a tenth of their 50 sources among 500. Each correlation scatters by 0.04.
    correlations = np.corrcoef(before.reshape(-1, 120).T)
    assert correlations[:40, :40][np.triu_indices(40, 1)].mean() == pytest.approx(0.1, abs=0.015)
    assert correlations[:40, 40:].mean() == pytest.approx(0, abs=0.01)
