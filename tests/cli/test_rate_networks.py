"""Rate networks against dense matrices, closed forms and the published values. τ is 1 ms."""

import numpy as np
import pytest
from scipy.linalg import expm
from studies import run_series

from tightrope.rings import measures, theory


def neighbours(size):
    return np.roll(np.eye(size), 1, 0) + np.roll(np.eye(size), -1, 0)


@pytest.mark.parametrize("inhibition", ["delayed", "leaky"])
def test_adaptation_and_inhibition_step_like_the_plain_equations(tightrope, inhibition):
    run = run_series(
        tightrope,
        "preset = cooperative, neurons = 15, field-size = 7, duration = 6ms, tau = 2ms, "
        "drive.onset = 1ms, drive.offset = 4ms, record.every = 0.01ms, adaptation = 0.3, "
        "adaptation-tau = 0.5ms, inhibition-tau = 0.07ms, balance = 0.6",
        both=f"inhibition = {inhibition}",
    )["both"]
    gamma = np.exp(-1 / 3)
    w = 1 / (gamma + 1 / gamma)
    critical = theory.critical_balance(2 / (1 - 2 * w), 0.07)
    critical = critical if inhibition == "delayed" else 1 - 1.4 * (1 - critical)
    balancing = 0.6 * critical * 2 / 0.07 * neighbours(15) / 2
    x, u, leaky = np.zeros((601, 15)), np.zeros(15), np.zeros(15)
    for n in range(600):
        lagging = x[max(n - 7, 0)] if inhibition == "delayed" else leaky
        net = w * neighbours(15) @ x[n] + (1 - 2 * gamma * w) * np.eye(15)[7] * (100 <= n < 400)
        x[n + 1] = x[n] + 0.01 / 2 * (-x[n] - 0.3 * u + 1.3 * net + balancing @ (x[n] - lagging))
        u, leaky = u + 0.01 / 0.5 * (x[n] - u), leaky + 0.01 / 0.07 * (x[n] - leaky)
    np.testing.assert_allclose(run.dataset("rates/neurons"), x[1:], atol=1e-12)
    np.testing.assert_allclose(run.dataset("field/rates"), x[400], atol=1e-12)


def test_every_kind_of_ring_settles_at_gamma_to_the_distance(tightrope):
    runs = run_series(
        tightrope,
        "preset = cooperative, field-size = 11, record.signals = none, duration = 0.2s",
        plain="duration = 1.2s, dt = 0.1ms",
        adaptation="adaptation = 0.8",
        delayed="inhibition = delayed",
        leaky="inhibition = leaky",
        both="inhibition = delayed, balance = 0.5, adaptation = 0.3, duration = 0.3s",
        feedforward="architecture = feedforward, dt = 0.1ms",
    )
    wanted = theory.exponential_field(11, theory.ring_distances(200))
    for name, run in runs.items():
        np.testing.assert_allclose(run.dataset("field/rates"), wanted, atol=1e-6, err_msg=name)
    plain, feedforward = runs["plain"].summary, runs["feedforward"].summary
    assert (plain["synapses"], feedforward["synapses"]) == (3 * 200, 200 * 200)
    for summary in (plain, feedforward):  # section D
        assert summary["synaptic_cost"] == pytest.approx(wanted.sum())


def test_the_published_values_come_out_to_their_last_digit(tightrope):
    pulse = "drive.onset = 0.1s, drive.offset = 0.3s"
    runs = run_series(
        tightrope,
        "preset = cooperative, record.signals = none",
        step="duration = 0.25s",
        pulse=pulse,
        balanced="inhibition = delayed, summed-weight = 0.99, duration = 1ms",
        **{f"t{k}": f"{pulse}, adaptation = 1, adaptation-tau = 0.{k}ms" for k in (86, 87, 88)},
    )
    for name in ("response_time", "theory_response_time"):
        assert runs["step"].summary[name] == pytest.approx(200.8, abs=0.05)
    loss = {name: run.summary["integrated_loss"] for name, run in runs.items()}
    assert loss["pulse"] == pytest.approx(0.413, abs=5e-4)
    assert loss["t86"] > loss["t87"] < loss["t88"]
    balanced = runs["balanced"].summary
    assert balanced["critical_balance"] == pytest.approx(0.95594, abs=5e-6)
    assert balanced["theory_critical_response_time"] == pytest.approx(2.219, abs=5e-4)
    assert balanced["theory_approximate_response_time"] == pytest.approx(2.236, abs=5e-4)


def test_response_time_grows_as_the_square_of_the_field_and_with_balance_linearly(tightrope):
    kinds = {
        "plain": "dt = 0.1ms, duration = 1s",
        "delayed": "inhibition = delayed, duration = 40ms",
        "leaky": "inhibition = leaky, duration = 40ms",
    }
    runs = run_series(
        tightrope,
        "preset = cooperative, record.signals = none",
        **{f"{kind}{n}": f"{kinds[kind]}, field-size = {n}" for kind in kinds for n in (11, 41)},
    )
    for kind, power in (("plain", 2), ("delayed", 1), ("leaky", 1)):
        found = measures.response_exponent([runs[f"{kind}{n}"] for n in (11, 41)])
        assert found == pytest.approx(power, abs=0.02)  # τ_resp = 2d² + 5/6 is no pure power


def test_each_fourier_mode_decays_at_its_own_rate(tightrope):
    keys = "neurons = 8, summed-weight = 0.8, drive.offset = 1ms, duration = 3ms"
    run = run_series(tightrope, "preset = cooperative", ring=keys)["ring"]
    modes = np.abs(np.fft.fft(run.dataset("rates/neurons")))
    euler = (1 - 0.01 * theory.mode_rates(0.8, 8)) ** 100
    np.testing.assert_allclose(modes[2] / modes[1], euler)


def test_the_loss_decays_and_oscillates_as_the_lambert_function_says(tightrope):
    runs = run_series(
        tightrope,
        "preset = cooperative-balanced, summed-weight = 0.99, neurons = 20, dt = 0.001ms, "
        "duration = 15ms, record.every = 0.1ms",
        weak="balance = 0.9",
        strong="balance = 1.03",
        growing="balance = 1.07",
    )
    for run in runs.values():
        parameters = measures.balance_parameters(run)
        exact, found = theory.balanced_rate(*parameters), measures.loss_rate(run)
        # Euler's step is 1% of the lag.
        assert found == pytest.approx(complex(exact.real, abs(exact.imag)), rel=0.02)
        expected = theory.balanced_loss(*parameters, run.dataset("rates/time"))
        np.testing.assert_allclose(
            measures.linear_loss(run), expected, atol=0.05 * np.abs(expected).max()
        )


def test_too_much_balance_is_reported_as_a_runaway(tightrope):
    run = run_series(tightrope, "preset = cooperative-balanced", over="balance = 1.3")["over"]
    assert measures.ran_away(run)
    assert np.isnan(run.summary["response_time"])
    assert run.duration < 0.1


def test_the_torus_solves_its_linear_system_and_follows_the_bessel_function(tightrope):
    runs = run_series(
        tightrope,
        "preset = cooperative-2d, dt = 0.25ms, record.signals = none",
        wide="neurons = 61",
        odd="neurons = 7, field-size = 4",
        even="neurons = 6, field-size = 4",
        feedforward="neurons = 6, field-size = 4, architecture = feedforward",
    )
    for name, side in (("odd", 7), ("even", 6), ("feedforward", 6)):
        coupling = np.kron(neighbours(side), np.eye(side)) + np.kron(np.eye(side), neighbours(side))
        response = np.linalg.inv(np.eye(side**2) - coupling / (4 + 1 / 1.5**2))
        field = response[side // 2 * (side + 1)] / response[0, 0]
        for dataset in ("field/rates", "field/theory"):
            np.testing.assert_allclose(runs[name].dataset(dataset), field, atol=1e-12)
    # Below a distance of 3 the discrete lattice matters, and beyond 20 the torus's wrapping does.
    distances, rates, bessel = measures.torus_profile(runs["wide"])
    away = (distances >= 3) & (distances <= 20)
    np.testing.assert_allclose(rates[away], bessel[away], rtol=0.025)


def test_dynofever_follows_its_system_while_the_rates_wander(tightrope):
    random = np.random.default_rng(3).normal(0, 5, (4, 4)) - 10 * np.eye(4)
    written = "; ".join(" ".join(map(str, row)) for row in random)
    memory = "system-matrix = 0, input.amplitude = 50"
    runs = run_series(
        tightrope,
        "preset = dynofever, duration = 0.6s, neurons = 30",
        moving=memory,
        still=f"{memory}, null-motion = 0",
        random=f"system-matrix = {written}, input.amplitude = 0, initial-state = 1 0 -1 2",
    )
    estimates = {name: r.dataset("rates/neurons") @ r.kernels() for name, r in runs.items()}
    for name, run in runs.items():
        np.testing.assert_allclose(estimates[name], run.signals().target, atol=1e-10)
        assert run.summary["relative_error"] < 1e-10
    exact = [expm(random * time) @ [1, 0, -1, 2] for time in runs["random"].signals(stride=50).time]
    np.testing.assert_allclose(estimates["random"][::50], exact, atol=3e-3)  # Euler errs by |A|·dt

    def change(name):
        early, late = runs[name].dataset("rates/neurons")[[199, -1]]
        return np.linalg.norm(late - early) / np.linalg.norm(early)

    np.testing.assert_allclose(estimates["moving"][[199, -1]], 2.5)
    assert change("still") < 1e-10
    assert change("moving") > 0.5
