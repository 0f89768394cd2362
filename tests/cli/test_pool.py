"""One pool of equal kernels, with a fixed delay and a fixed in-degree."""

import numpy as np
import pytest
from plain_weights import recorded_currents, spike_counts
from pool_values import BIAS_TOLERANCE, FLUCTUATION_TOLERANCE, QUICK, SETTLED, decoded_error
from studies import run_series

from tightrope import Run


@pytest.mark.parametrize(("flags", "bias", "fluctuation"), QUICK)
def test_the_errors_are_those_of_an_independent_implementation(tightrope, flags, bias, fluctuation):
    tightrope(f"run pool {flags} --measure-from {SETTLED}s -o run.h5")
    run = Run("run.h5")
    mean, deviation = decoded_error(run)
    assert mean == pytest.approx(bias, rel=BIAS_TOLERANCE)
    assert deviation == pytest.approx(fluctuation, rel=FLUCTUATION_TOLERANCE)
    summary = run.summary
    assert (summary["bias"], summary["fluctuation"]) == pytest.approx((abs(mean), deviation))
    assert np.hypot(summary["bias"], summary["fluctuation"]) == pytest.approx(summary["rmse"])
    assert summary["warnings"] == ""


def test_recorded_currents_are_a_share_of_the_input_and_the_spikes_of_k_others(tightrope):
    runs = run_series(
        tightrope,
        "preset = pool, neurons = 60, in-degree = 9, duration = 4s, record.currents = all",
        plain="delay = auto",
        late="delay = 0.3ms",
        failing="perturb.failures = 0.25",
    )
    kernel = 20 / 60
    for name, run in runs.items():
        gained, lost = recorded_currents(run)
        np.testing.assert_allclose(gained, kernel * 100 * 10 / 60, rtol=1e-6)
        late = 2 if name == "late" else 0
        spikes = spike_counts(run)[: len(lost) - late]
        heard = np.linalg.lstsq(spikes, -lost[late:] * run.dt / kernel**2, rcond=None)[0]
        if name == "failing":  # 10,000 transmissions scatter by 0.6%
            assert heard.sum() == pytest.approx(60 * 9, rel=0.03)
            assert np.unique(np.round(-lost * run.dt / kernel**2, 3))[1] == pytest.approx(1.333)
        else:
            np.testing.assert_allclose(
                np.sort(heard, axis=0).T, [[0] * 51 + [1] * 9] * 60, atol=1e-5
            )
            np.testing.assert_allclose(np.diag(heard), 0, atol=1e-5)


def test_recorded_voltages_hold_the_spikes_of_their_own_step(tightrope):
    runs = run_series(
        tightrope,
        "preset = pool, neurons = 60, duration = 0.3s, record.voltages = all, "
        "perturb.silence = 3-9, perturb.silence-times = 0.1s 0.2s",
        counted="in-degree = N-1",
        weighted="storage = sparse",
    )
    counted, weighted = (run.voltages().values for run in runs.values())
    np.testing.assert_allclose(counted, weighted, atol=1e-6)
    assert np.abs(counted[1000:2000, 3:10]).max() < 1e-12 < np.abs(counted[2100:, 3:10]).min()
