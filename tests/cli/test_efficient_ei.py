"""The efficient E-I network, against a plain implementation and the published values."""

from pathlib import Path

import numpy as np
import pytest
from ei_reference import efficient_network, events, events_of

from tightrope import Run
from tightrope.ei.efficiency import excitatory_traces, triggered_averages
from tightrope.reader import find_runs

QUIET = """
preset = efficient-ei
neurons = 60
noise = 0
input.amplitude = 8000
duration = 40ms
measure-from = 5ms
record.lag = 0.2ms
record.voltages = all
"""
CASES = {
    "defaults": "",
    "adapting": "rate-tau = 30ms",
    "unequal": "rate-tau = 4ms\ninhibitory.rate-tau = 25ms\nloss-weight = 0.2",
    "volleys": "quadratic-cost = 0\ndimensions = 2",
    "many-stimuli": "dimensions = 50\nquadratic-cost = 5\ninput.tau = 5ms",
    "other-kernels": "tau = 15ms\nkernels.size = 1.5\nkernels.mean = 0.5\nei-ratio = 2",
}


@pytest.mark.parametrize("case", CASES)
def test_spikes_and_running_measures_are_those_of_a_plain_implementation(tightrope, case):
    Path("run.ini").write_text(QUIET + CASES[case])
    tightrope("run run.ini --output run.h5 --quiet")
    run = Run("run.h5")
    start = [run.voltages(name, stop=run.dt).values[0] for name in "EI"]
    reference = efficient_network(run, start, np.random.default_rng(0))
    g, first, reach = float(run.config["loss-weight"]), 500, 20

    for name, (fired, error, cost) in reference.items():
        assert fired.sum() > 10
        assert events_of(run, name) == events(fired)
        counts = fired.sum(axis=1)[first:]
        # With the same spikes, the two implementations differ only by rounding.
        for what, values in [
            ("error", error),
            ("cost", cost),
            ("loss", g * error + (1 - g) * cost),
        ]:
            mean = run.summary[f"{what.replace('error', 'squared_error')}_{name}"]
            assert mean == pytest.approx(values[first:].mean(), rel=1e-9)
            windows = np.lib.stride_tricks.sliding_window_view(values[first:], 2 * reach + 1)
            expected = np.average(windows, axis=0, weights=counts[reach:-reach])
            assert triggered_averages(run, name).values[what] == pytest.approx(expected, rel=1e-9)

        for suffix, weights in [("", counts), ("_steps", counts > 0)]:
            losses = [w * error + (1 - w) * cost for w in [*np.linspace(0, 1, 101), g]]
            shares = np.average(np.diff(losses)[:, first - 1 :] < 0, axis=1, weights=weights)
            stored = run.dataset(f"efficiency/{name}/loss_decreasing{suffix}")
            assert stored == pytest.approx(shares[:101])
            assert run.summary[f"error_decreasing{suffix}_{name}"] == pytest.approx(shares[100])
            assert run.summary[f"loss_decreasing{suffix}_{name}"] == pytest.approx(shares[101])

    traces = excitatory_traces(run)
    assert traces.values["error"] == pytest.approx(reference["E"][1], rel=1e-9)
    assert traces.values["cost"] == pytest.approx(reference["E"][2], rel=1e-9)


def test_the_defaults_give_the_published_rates_and_spikes_that_lower_the_loss(tightrope):
    flags = "--duration 2s --record.signals none --record.voltages none"
    Path("study.ini").write_text("preset = efficient-ei\n[grid]\nseed = 1..3")
    tightrope(f"sweep study.ini {flags} --output runs --quiet")
    runs = find_runs(Path("runs"))[0]
    for name, rate, share, length in [("E", 8.3, 0.926, 1), ("I", 12.9, 0.845, 3)]:
        # A draw of the kernels moves a rate by a few percent, and a share by up to 0.03.
        assert np.mean([r.summary[f"rate_{name}"] for r in runs]) == pytest.approx(rate, rel=0.15)
        shares = [run.summary[f"error_decreasing_steps_{name}"] for run in runs]
        assert np.mean(shares) == pytest.approx(share, abs=0.05)
        for run in runs:
            assert np.linalg.norm(run.kernels(name), axis=1) == pytest.approx(length)
            average = triggered_averages(run, name)
            assert max(average.jump("error"), average.jump("loss")) < 0 < average.jump("cost")


def test_free_voltages_start_at_minus_ten_and_settle_to_an_sd_of_sigma(tightrope):
    flags = "--kernels.size 0 --quadratic-cost 1000 --record.voltages all --record.signals none"
    tightrope(f"run efficient-ei --neurons 4000 --dt 0.1ms --duration 60ms {flags} -o run.h5")
    for name, size in Run("run.h5").sizes.items():
        values, error = Run("run.h5").voltages(name).values, 4.5 / np.sqrt(size)  # standard errors
        assert values[0].mean() == pytest.approx(-9.9, abs=3 * error)
        assert values[0].var() == pytest.approx(9 * 0.99**2 + 25 * 0.02, rel=error * np.sqrt(2))
        assert values[-1].std() == pytest.approx(5, rel=error / np.sqrt(2))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--loss-weight 1.01", ["loss-weight", "1"]),
        ("--loss-weight -0.1", ["loss-weight", "0"]),
        ("--neurons 0", ["neurons"]),
        ("--neurons 1", ["neurons", "empty"]),
        ("--spike-rule exact", ["spike-rule", "cannot use"]),
        ("--storage factored", ["storage", "no factors"]),
        ("--self-reset true", ["self-reset", "belongs to the model 'dale'"]),
        ("--inhibitory.rate-tau 1us", ["inhibitory.rate-tau", "unstable"]),
    ],
)
def test_bad_input_is_refused(tightrope, flags, words):
    tightrope.refuses(f"run efficient-ei {flags} --output run.h5", *words)
