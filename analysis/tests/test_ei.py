"""The measures of the E-I networks, on made-up spikes and voltages."""

import numpy as np
import pytest

from tightrope import Spikes, Voltages
from tightrope.ei.balance import filtered_spikes, pearson, steps_to_next, voltage_correlations
from tightrope.ei.efficiency import divergent_sequence, metabolic_cost


@pytest.mark.parametrize("seed", range(5))
def test_lags_are_those_of_a_search_through_all_pairs(seed):
    first, second = np.sort(np.random.default_rng(seed).integers(1, 60, (2, 25)))
    expected = [min(second[second > step]) - step for step in first if step < second.max()]
    assert steps_to_next(first * 1e-4, second * 1e-4, 1e-4).tolist() == expected


def test_without_spikes_there_is_no_lag_and_no_correlation():
    silence = np.empty(0)
    assert steps_to_next(np.array([0.1]), silence, 1e-4).size == 0
    assert np.isnan(pearson(filtered_spikes(silence, 1e-4, 10, 0.1), np.arange(10.0)))


def test_a_regular_train_is_filtered_to_its_rate():
    rate = filtered_spikes(np.arange(1, 2001) * 1e-3, 1e-4, 20_000, 0.1)
    assert rate[:9].max() == 0 < rate[9]
    assert rate[-10:].mean() == pytest.approx(1000, rel=1e-6)  # e⁻²⁰ of the start remains


def test_voltages_that_follow_one_sine_correlate_as_its_cosine_with_the_sign_of_their_kernels():
    time = np.arange(1, 10_001) * 1e-3
    kernels = np.array([[9, 9], [1, 0], [2, 0.1], [-1, 0], [0, 0], [0, 1]])
    values = np.outer(np.sin(2 * np.pi * 10 * time), kernels[1:, 0]) + 3
    values[:, -1] = np.random.default_rng(0).normal(size=len(time))  # at right angles: left out
    found = voltage_correlations(Voltages(time, np.arange(1, 6), values), kernels, 0.1)
    expected = np.cos(2 * np.pi * 10 * found.lag)
    assert found.lag[[0, -1]] == pytest.approx([-0.1, 0.1])
    assert found.like == pytest.approx(expected, abs=0.011)  # a lag loses up to 1% of the samples
    assert found.opposite == pytest.approx(-expected, abs=0.011)

    one_pool = voltage_correlations(Voltages(time, np.arange(1, 3), values[:, :2]), kernels, 0.1)
    assert np.isnan(one_pool.opposite).all()


def test_the_cost_squares_each_neurons_own_trace():
    spikes = Spikes(np.array([1.0, 1, 2]), np.array([0, 5, 0]))
    expected = [1 + 1, 1.5**2 + 0.5**2, 0.75**2 + 0.25**2]
    assert metabolic_cost(spikes, dt=1, steps=3, tau=2) == pytest.approx(expected)


def test_the_divergent_sequence_quadruples_its_spikes_as_the_time_left_halves():
    assert divergent_sequence(64)[[0, 3, 15, 63]].tolist() == [0, 0.5, 0.75, 0.875]
