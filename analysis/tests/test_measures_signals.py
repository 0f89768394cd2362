"""The measures that set spikes, voltages and currents beside the signals."""

import dataclasses
import subprocess
import sys
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from tightrope import Currents, ResultError, Run, Signals, Spikes, Stretch, reader
from tightrope import measures as m
from tightrope.reader import find_runs


def test_pieces_join_up_to_the_whole(tightrope, monkeypatch):
    tightrope("run arm --duration 100.3ms --record.every 0.7ms --record.currents 0-2 -o run.h5")
    monkeypatch.setattr(reader, "_PIECE", 64)
    run = Run("run.h5")
    for window in [(0, np.inf), (0.0502, 0.0987)]:
        for pieces, whole, field in [
            (run.signal_pieces(*window), run.signals(*window), "estimate"),
            (run.voltage_pieces(None, *window), run.voltages(None, *window), "values"),
            (run.current_pieces(None, *window), run.currents(None, *window), "inhibitory"),
        ]:
            pieces = list(pieces)
            assert len(pieces) > 1
            np.testing.assert_allclose(
                np.hstack([p.time for p in pieces]), run.signals(*window).time
            )
            joined = np.vstack([getattr(piece, field) for piece in pieces])
            np.testing.assert_array_equal(joined, getattr(whole, field))
    times = np.hstack([stretch.spikes.times for stretch in run.stretches()])
    np.testing.assert_array_equal(times, run.spikes(stop=0.1001).times)  # the last sample
    trains = run.to_neo()
    assert [len(train) for train in trains] == list(
        np.bincount(run.spikes().neurons, minlength=400)
    )
    assert trains[7].annotations == {"population": "neurons", "neuron": 7}
    with pytest.raises(ResultError, match="only 400"):
        run.to_neo(neurons=[400])


def test_the_memory_of_a_measure_does_not_follow_the_length_of_the_run(tightrope, monkeypatch):
    tightrope("run tracker --duration 8s --input 800 --record.currents 0 -o run.h5")
    monkeypatch.setattr(reader, "_PIECE", 1 << 13)
    run = Run("run.h5")

    def peak(measure, stop):
        tracemalloc.start()
        measure(stop)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    for measure in [
        lambda stop: m.cv(run.spike_pieces(stop=stop), range(400)),
        lambda stop: m.correlogram(run.spike_pieces(stop=stop), range(9), range(400), 1e-3, 5e-3),
        lambda stop: m.current_balance(run.current_pieces(stop=stop)),
    ]:
        assert peak(measure, 8) < 1.5 * peak(measure, 2.5)  # 3.2 if all were read at once


def test_the_reader_loads_no_heavy_or_optional_package():
    script = "import sys, tightrope; a = set(sys.modules); import tightrope.measures; "
    script += "print({'scipy', 'matplotlib'} & a, {'sklearn', 'neo'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set() set()\n"


def test_tuning_to_x_follows_equation_43(tightrope):
    tightrope(
        "run integrator --duration 8s --input 5 --initial-state=-20 --voltage-leak 0 -o run.h5"
    )
    curves = m.tuning_curves(Run("run.h5").stretches(), range(400), np.arange(-20, 21, 10))
    np.testing.assert_allclose(curves.values, [-15, -5, 5, 15], atol=1e-3)
    np.testing.assert_allclose(curves.seconds, 2, atol=2e-4)
    # The pools' difference makes up for the leak, 10·x, and for the input of 5.
    difference = curves.rates[:, :200].mean(axis=1) - curves.rates[:, 200:].mean(axis=1)
    np.testing.assert_allclose(difference, (10 * curves.values + 5) / (200 * 0.1), atol=0.02)


def test_a_cosine_tuned_neuron_gives_back_its_tuning_to_the_arm():
    generator = np.random.default_rng(1)
    time, state = np.arange(1, 200_001) * 0.01, generator.normal(size=(200_000, 4))
    state[:1000, 2:] = 0  # at rest, with no direction
    speed, angle = np.hypot(state[:, 2], state[:, 3]), np.arctan2(state[:, 3], state[:, 2])
    rates = np.array([30 + 20 * np.sin(angle), 20 * speed, np.maximum(30 + 9 * state[:, 1], 0)])
    samples, neurons = np.nonzero(generator.random((200_000, 3)) < rates.T * 0.01)
    stretch = Stretch(
        Signals(time, state, state, state), Spikes(time[samples], neurons), 0.01, 0.01
    )
    for neuron, feature, edges, expected in [
        (0, m.arm_direction, np.arange(-180, 181, 20), lambda v: 30 + 20 * np.sin(np.radians(v))),
        (1, m.arm_speed, [0.5, 1, 1.5, 2], lambda v: 20 * v),
        (2, partial(m.arm_position, angle=90), [-2, -1, 0, 1, 2], lambda v: 30 + 9 * v),
    ]:
        curves = m.tuning_curves([stretch], [neuron], edges, feature)
        # The emptiest bin holds 1,100 spikes, with a standard error of 3%.
        np.testing.assert_allclose(curves.rates[:, 0], expected(curves.values), rtol=0.1)
    moving = m.tuning_curves([stretch], [0], [-180, 180], m.arm_direction)
    assert moving.seconds == pytest.approx([1990])


def test_one_neuron_runs_from_its_reset_to_its_threshold_in_millivolts(tightrope):
    settings = "--neurons 1 --reference-size none --linear-cost 0 --noise 0 --input 1"
    tightrope(f"run tracker {settings} --record.currents 0 -o run.h5")
    run = Run("run.h5")
    values = m.in_millivolts(run.voltages(), run.thresholds()).values
    # One step moves the voltage by 0.15 mV at most.
    assert (values[0, 0], values.min(), values.max()) == pytest.approx((-55, -80, -30), abs=0.15)
    currents = m.in_millivolts(run.currents(), run.thresholds())
    np.testing.assert_allclose(currents.excitatory, 25 * 0.1 / 0.00505, rtol=1e-6)  # eq. 14


def test_inhibition_cancels_the_tracker_s_input_but_for_the_neuron_s_own_resets(tightrope):
    tightrope("run tracker --duration 3s --record.currents 0-199 --record.every 10ms -o run.h5")
    balance = m.current_balance(Run("run.h5").current_pieces(start=1))
    np.testing.assert_allclose(balance.excitatory, 0.1 * 100, rtol=1e-6)
    # 1,000 spikes a second of weight Γ², of which one in 200 is the neuron's own.
    assert balance.inhibitory.mean() == pytest.approx(-10 * 199 / 200, rel=1e-3)
    assert balance.imbalance.mean() == pytest.approx(1 / 399, rel=0.2)
    assert np.isnan(balance.correlation).all()  # a constant input correlates with nothing


def test_currents_out_of_phase_correlate_as_the_cosine_whole_or_in_pieces():
    time, phases = np.arange(1, 20_001) * 1e-4, np.array([0, 1, 2])
    angle = 2 * np.pi * 50 * time[:, None]
    sides = 3 + np.sin(angle + 0 * phases), -1 - np.sin(angle + phases)
    whole = Currents(time, phases, *sides, 1e-4)
    parts = zip(*(np.array_split(values, 7) for values in (time, *sides)), strict=True)
    balance = m.current_balance(Currents(t, phases, e, i, 1e-4) for t, e, i in parts)
    # The filter's start-up is a thousandth of the run.
    np.testing.assert_allclose(balance.correlation, np.cos(phases), atol=3e-3)
    np.testing.assert_allclose(balance.imbalance, 0.5, atol=3e-3)
    np.testing.assert_allclose(balance.correlation, m.current_balance(whole).correlation)
    swing = np.ptp(m.smoothed_currents(whole).excitatory[1000:, 0]) / 2
    assert swing == pytest.approx(1 / np.hypot(1, 2 * np.pi * 50 * 2e-3), rel=1e-3)


def trials_of(tightrope, settings):
    Path("study.ini").write_text("\n".join(settings.split()))
    tightrope("sweep study.ini -o out")
    return find_runs(Path("out"))[0]


def test_decoding_from_all_neurons_is_the_network_s_own_estimate(tightrope, monkeypatch):
    runs = trials_of(tightrope, "preset=oscillator record.every=0.7ms trials=2")
    monkeypatch.setattr(reader, "_PIECE", 1 << 15)
    decode = partial(m.decoding_errors, kernels=runs[0].kernels(), leak=10, neurons=range(100))
    found = decode([run.stretches() for run in runs], recorded=[10, 100], settle=0.3, draws=2)
    errors = [s.target - s.estimate for s in (run.signals(0.3) for run in runs)]
    assert found.simultaneous[1] == pytest.approx(np.sqrt(2 * np.mean(np.square(errors))))
    for trials, recorded, cause in [
        ([runs[0].stretches()], [1], "two trials"),
        ([runs[0].stretches(), runs[1].stretches(stop=0.6)], [1], "must agree"),
        ([run.stretches(stop=0.2) for run in runs], [1], "settle"),
        ([run.stretches() for run in runs], [101], "1 to 100"),
    ]:
        with pytest.raises(ValueError, match=cause):
            decode(trials, recorded=recorded)


@pytest.mark.parametrize("rule", ["poisson", "single"])
def test_a_shuffle_costs_the_spiking_network_its_precision_and_the_control_nothing(tightrope, rule):
    runs = trials_of(
        tightrope, f"preset=tracker spike-rule={rule} duration=4s record.every=4.7ms trials=12"
    )
    sizes = np.array([1, 5, 20, 200])
    found = m.decoding_errors(
        [r.stretches() for r in runs], runs[0].kernels(), 10, range(200), sizes
    )
    theory = np.sqrt(10 * 0.1 / 2 * 200 / sizes)  # eq. 48, for K of the 200 neurons that fire
    np.testing.assert_allclose(found.poisson, theory, rtol=0.01)
    if rule == "poisson":
        # 42 s hold 200 independent samples of the error, for a standard error of 4%.
        np.testing.assert_allclose([found.simultaneous, found.shuffled], [theory] * 2, rtol=0.12)
    else:
        assert found.shuffled[-1] > 10 * found.simultaneous[-1]
        assert np.polyfit(np.log(sizes), np.log(found.shuffled), 1)[0] == pytest.approx(
            -0.5, abs=0.05
        )


def test_shared_noise_sets_the_floor_of_an_ornstein_uhlenbeck_process(tightrope):
    settings = "preset=tracker spike-rule=exact noise=3e-4 duration=4s record.every=0.7ms"
    fast = "system-matrix=-100 input.amplitude=1000 record.spikes=none"
    runs = trials_of(
        tightrope, f"{settings} {fast} grid.neurons=50,100,400,1600 grid.input.noise=0,1"
    )
    clean = next(run for run in runs if run.config["input.noise"] == "0")
    noisy = [run for run in runs if run.config["input.noise"] == "1"]
    errors = [m.stimulus_error(run.signal_pieces(0.5), clean.signal_pieces(0.5)) for run in noisy]
    fit = m.fit_saturation([run.sizes["neurons"] for run in noisy], errors)
    # 3.5 s hold 175 independent samples of the noise, for a standard error of 4%.
    assert fit.floor == pytest.approx(1 / np.sqrt(2 * 100), rel=0.12)
    assert fit.scale == pytest.approx(0.1 * 400 / np.sqrt(12), rel=0.12)
    late = dataclasses.replace(clean.signals(), time=clean.signals().time + 1)
    with pytest.raises(ValueError, match="must agree"):
        m.stimulus_error(noisy[0].signals(), late)
