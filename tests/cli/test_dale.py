"""The model `dale`, against its papers' equations and the results of Menéndez's algorithms."""

from pathlib import Path

import numpy as np
import pytest
from ei_reference import events, events_of, four_pools

from tightrope.ei.balance import balance_of
from tightrope.grouping import in_series, summaries
from tightrope.reader import find_runs


def sweep(tightrope, study):
    Path("study.ini").write_text(study)
    tightrope("sweep study.ini --output runs --quiet")
    return find_runs(Path("runs"))[0]


def test_spikes_are_those_of_the_papers_equations_under_each_algorithm(tightrope):
    runs = sweep(
        tightrope,
        """
        preset = dale-menendez
        neurons = 30
        duration = 60ms
        input.times = 0s 20ms; 30ms 50ms
        input.amplitude = 40; -80
        [grid]
        system-matrix = 0, -100
        dimensions = 1, 3
        [series.plain]
        grid.spike-rule = all, single
        self-reset = false
        voltage-floor = false
        [series.reset]
        grid.spike-rule = single, inhibition-first
        [series.leaks]
        grid.inhibitory.decoder-leak = 5, 20
        [series.costs]
        winner = furthest
        self-reset = false
        quadratic-cost = 2e-6
        inhibitory.quadratic-cost = 1e-6
        inhibitory.linear-cost = 3e-5
        inhibitory.voltage-leak = 10
        """,
    )
    assert len(runs) == 28
    for run in runs:
        for name, fired in four_pools(run).items():
            assert fired.sum() > 10
            assert events_of(run, name) == events(fired), (run.path, name)


def test_menendezs_first_algorithm_diverges_and_his_fourth_tracks_in_balance(tightrope):
    runs = sweep(
        tightrope,
        """
        preset = dale-menendez
        record.signals = none
        [grid]
        seed = 1..9
        [series.fourth]
        spike-rule = inhibition-first
        [series.first]
        duration = 0.2s
        spike-rule = all
        self-reset = false
        voltage-floor = false
        record.spikes = none
        """,
    )
    assert np.median(summaries(in_series(runs, "first"), "relative_error")) > 10
    fourth = in_series(runs, "fourth")
    # Menéndez's single draw gave an error of 0.0815, and correlations over 0.99.
    assert 0.04 < np.median(summaries(fourth, "relative_error")) < 0.12
    assert all(min(balance_of(run).correlations.values()) > 0.95 for run in fourth)


def test_both_presets_track_with_an_i_spike_for_each_e_spike_and_many_neurons_active(tightrope):
    runs = sweep(tightrope, "record.signals = none\n[grid]\npreset = dale-integrator, dale-leaky")
    assert len(runs) == 2
    for run in runs:
        e, i = run.spikes("E"), run.spikes("I")
        assert run.summary["relative_error"] < 0.05  # a kernel is 1% to 5% of the signal
        assert len(i.times) == pytest.approx(len(e.times), rel=0.15)  # as their kernels differ
        assert np.bincount(e.neurons).max() < len(e.times) / 4  # Fig. 3C: the neurons take turns


def test_an_exponential_synapse_gives_the_readout_a_difference_of_exponentials(tightrope):
    (run,) = sweep(tightrope, "preset = dale-menendez\nsynapse-tau = 2ms\nduration = 0.15s")
    spikes, signals = run.spikes("E"), run.signals()
    age = np.maximum(signals.time[:, None] - spikes.times, 0)
    shape = (np.exp(-10 * age) - np.exp(-500 * age)) * 500 / 490
    expected = shape @ run.kernels("E")[spikes.neurons]
    assert len(spikes.times) > 5
    # The Euler step errs by about dt/(2·tau) = 2.5% of what is still rising.
    assert signals.estimate == pytest.approx(expected, abs=0.025 * np.abs(expected).max())


def test_all_zero_kernels_bring_neither_nan_nor_endless_firing(tightrope):
    runs = sweep(
        tightrope,
        """
        duration = 0.15s
        dt = 0.1ms
        record.voltages = all
        [grid]
        spike-rule = all, single, inhibition-first
        [series.dale]
        preset = dale-menendez
        kernels.density = 0
        linear-cost = 0
        grid.noise = 0, 1
        [series.efficient]
        preset = efficient-ei
        neurons = 40
        kernels.size = 0
        kernels.mean = 1
        grid.quadratic-cost = 0, 14
        """,
    )
    assert len(runs) == 12
    for run in runs:
        assert run.summary["relative_error"] == 1
        for name in "EI":
            assert np.isfinite(run.voltages(name).values).all()
            # With a cost, noise crosses the threshold now and then, and the cost resets it.
            assert run.summary[f"rate_{name}"] <= (50 if float(run.config["quadratic-cost"]) else 0)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--neurons 3", ["neurons", "empty"]),
        ("--spike-rule poisson", ["spike-rule", "cannot use"]),
        ("--storage factored", ["storage", "no factors"]),
        ("--loss-weight 0.5", ["loss-weight", "belongs to the model 'efficient-ei'"]),
        ("--system-matrix '0 -20; 20 0'", ["system-matrix", "both signs"]),
        ("--initial-state 1", ["initial-state", "rest"]),
        ("--synapse-tau 0.2s", ["synapse-tau", "decoder-leak"]),
        ("--delay 1ms", ["delay", "inhibition-first"]),
    ],
)
def test_bad_input_is_refused(tightrope, flags, words):
    tightrope.refuses(f"run dale-menendez {flags} --output run.h5", *words)
