"""What perturbations do to the code, against Boerlin et al. (2013) and its Text S1."""

from pathlib import Path

import numpy as np
import pytest

from tightrope import Run
from tightrope.report.supplement.theory import growth_rate, interval_roots


def sweep(tightrope, line):
    tightrope(f"sweep {line} -o out")
    return [Run(Path("out", name)) for name in Path("out/points.txt").read_text().split()]


def test_the_neurons_that_are_left_double_their_rate_and_keep_the_error(tightrope):
    control, silenced = sweep(tightrope, "boerlin-silencing --seed 1")

    def error_and_spared_spikes(run):
        signals, neurons = run.signals(0.5, 1), run.spikes(start=0.5, stop=1).neurons
        return np.linalg.norm(signals.estimate - signals.target), np.sum(neurons // 100 == 1)

    error, rate = np.divide(error_and_spared_spikes(silenced), error_and_spared_spikes(control))
    assert error == pytest.approx(1, abs=0.2)
    assert rate == pytest.approx(2, abs=0.2)  # the control's share of 500 spikes scatters by 5%


def test_a_late_spike_reshuffles_the_spikes_and_not_the_estimate(tightrope):
    runs = sweep(tightrope, "boerlin-late-spike --seed 1")
    spikes = [run.spikes(start=2) for run in runs]
    first, second = ({*zip(fired.times, fired.neurons, strict=True)} for fired in spikes)
    assert len(first & second) < 0.05 * len(first)
    # The mean of the 30 outputs is 6, and one spike adds 0.06 to it.
    np.testing.assert_allclose(*(run.signals(2).estimate.mean(axis=1) for run in runs), atol=0.2)


def test_spikes_within_one_step_fail_independently_so_that_the_exact_rule_settles(tightrope):
    tightrope(
        "run integrator --baseline-rate 2400 --linear-cost 5e-4 --quadratic-cost 5e-5 "
        "--spike-rule exact --perturb.failures 0.2 --duration 0.3s -o run.h5"
    )
    assert Run("run.h5").summary["relative_error"] < 0.1


def test_mistuned_weights_and_one_neurons_intervals_follow_section_4(tightrope):
    runs = sweep(tightrope, "supplement-theory --seed 1 --duration 0.5s")
    for run in runs:
        if run.series == "mistuned":
            # At ε = 0 the costs leave a drift of under 0.02/s.
            expected = 10 * (float(run.config["perturb.slow-gain"]) - 1)
            assert growth_rate(run) == pytest.approx(expected, rel=0.02, abs=0.02)
        else:
            measured, roots = interval_roots(run)
            # Each end is rounded up to a step, and Euler steps add a part in 10⁴.
            np.testing.assert_allclose(measured, roots, atol=1.5 * run.dt, rtol=1e-3)


def test_the_baseline_holds_its_rate_at_any_size_and_leaves_the_code_alone(tightrope):
    Path("study.ini").write_text(
        "preset=tracker\nbaseline-rate=2400\nspike-rule=exact\nmeasure-from=0.5s\nduration=1s\n"
        "grid.neurons=200,400,1600\ngrid.input.amplitude=0,100"
    )
    for run in sweep(tightrope, "study.ini"):
        # The shortfall must reach the threshold: T/(ρ·r₀/λd) is 1.5% at N = 400, and falls as 1/N.
        # Half a spike's sawtooth and the quadratic cost add up to 0.5% there.
        assert run.summary["rate_neurons"] == pytest.approx(
            6, rel=0.02 * 400 / run.sizes["neurons"]
        )
        assert run.summary["rmse"] < run.summary["kernel_norm"]
        assert run.kernels()[0, 1] == pytest.approx(0.04 * 400 / run.sizes["neurons"])  # √ρ
