"""Each perturbation acts on the weights, currents and spikes exactly as its keys say."""

import numpy as np
import pytest
from command import Command, differences
from plain_weights import (
    decaying,
    later,
    plain_network,
    recorded_currents,
    side_by_side,
    spike_counts,
)

from tightrope import Run

# Without noise, so that the voltages follow from the spikes alone.
PREDICTIVE = "preset=inhomogeneous; neurons=45; reference-size=none; dimensions=2; input=20 30"
DALE = (
    "preset=dale-integrator; neurons=60; input=60; "
    "inhibitory.voltage-leak=same; inhibitory.quadratic-cost=same"
)
MODELS = {
    "single": PREDICTIVE,
    "sparse": f"{PREDICTIVE}; storage=sparse",
    "all": f"{PREDICTIVE}; spike-rule=all",
    "exact": f"{PREDICTIVE}; spike-rule=exact; linear-cost=3e-3; quadratic-cost=5e-4",
    "poisson": f"{PREDICTIVE}; spike-rule=poisson",
    "dale": f"{DALE}; spike-rule=single",
    "first": DALE,
    "efficient": "preset=efficient-ei; neurons=60; noise=0; input=3000 -2000 1000",
    # Its weights are too weak to move a spike, so a perturbed run has the spikes of the plain one.
    "ring": "preset=ring-balanced; features=3; field-size=3; population-size=40; in-degree=12; "
    "drive.background=30; drive.stimulus=30; drive.onset=10ms; runaway-rate=none; "
    "weights.ee=1e-7; weights.ie=1e-7; weights.ei=-1e-7; delay.least=0.1ms",
}
CHANGES = {
    "plain": "",
    "fast": "perturb.fast-gain=0.7",
    "slow": "perturb.slow-gain=0.6",
    "delay": "perturb.delay=0.3ms",
    "failures": "perturb.failures=0.3",
    "noise": "perturb.weight-noise=0.2",
    "silence": "perturb.silence=0-17,20; perturb.silence-times=20ms 40ms 30ms 60ms",
    "late": "perturb.late-spike=30ms",
}
REFUSED = {
    *[(model, "slow") for model in ("efficient", "ring")],
    *[(model, "delay") for model in ("exact", "first")],
    ("poisson", "fast"),
}
CASES = [
    (model, change) for model in MODELS for change in CHANGES if (model, change) not in REFUSED
]
COMMON = "duration=0.1s; dt=0.1ms; record.voltages=all; record.currents=all"


def cases(*changes, leave_out=("ring",)):
    chosen = [case for case in CASES if case[1] in changes and case[0] not in leave_out]
    return pytest.mark.parametrize(("model", "change"), chosen)


def sweep(folder, series, ranks=1):
    sections = [COMMON, *(f"[series.{name}]; {lines}" for name, lines in series.items())]
    study = folder / "study.ini"
    study.write_text("\n".join(sections).replace("; ", "\n"))
    Command()(f"sweep '{study}' --output '{folder / str(ranks)}' --quiet", ranks)
    return {name: Run(folder / str(ranks) / f"{name}.h5") for name in series}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    series = {f"{model}-{change}": f"{MODELS[model]}; {CHANGES[change]}" for model, change in CASES}
    return sweep(tmp_path_factory.mktemp("perturbed"), series)


def assert_close(found, expected):
    """Currents and voltages are stored in single precision."""
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6 * np.abs(expected).max())


def test_all_perturbations_at_once_give_the_same_bits_on_any_number_of_ranks(tmp_path):
    def together(model, but=()):
        changes = [c for m, c in CASES if m == model and c not in ("plain", *but)]
        return "; ".join([MODELS[model], *map(CHANGES.get, changes), "duration=70ms"])

    series = {model: together(model) for model in MODELS if model != "sparse"}
    for model in ("single", "exact", "poisson"):
        series[f"{model}-factored"] = together(model, but=["failures", "noise"])
    alone = sweep(tmp_path, series)
    for ranks in (2, 3):
        for name, run in sweep(tmp_path, series, ranks).items():
            assert differences(run.path, alone[name].path) == [], (name, ranks)


@cases("plain", "fast", "slow", "delay", "silence", "late")
def test_currents_follow_from_the_spikes_and_the_papers_weights(runs, model, change):
    run = runs[f"{model}-{change}"]
    plain = plain_network(run)
    arriving = later(plain.spikes, 3 if change == "delay" else 0)
    fast, slow = (float(run.config[f"perturb.{kind}-gain"]) for kind in ("fast", "slow"))
    assert arriving.sum() > 10
    for part, recorded in zip([np.maximum, np.minimum], recorded_currents(run), strict=True):
        expected = part(plain.drive, 0) + fast * arriving @ part(plain.fast, 0) / run.dt
        assert_close(recorded, expected + slow * decaying(run, arriving @ part(plain.slow, 0)))


@cases("plain", "fast", "slow", "delay", "failures", "noise", "late")
def test_voltages_sum_the_recorded_currents_and_resets_that_nothing_perturbs(runs, model, change):
    run = runs[f"{model}-{change}"]
    plain = plain_network(run)
    voltages = side_by_side(run, lambda name: run.voltages(name).values)
    gained = run.dt * sum(recorded_currents(run)) + plain.spikes * plain.reset
    assert_close(voltages[1:], (1 - plain.leak * run.dt) * voltages[:-1] + gained[1:])


def factors(run):
    """For each spike: its neuron, the targets that heard it alone, and their weights' factors."""
    plain = plain_network(run)
    kicks, weights = (sum(recorded_currents(run)) - plain.drive) * run.dt, plain.fast
    if run.config["spike-rule"] == "poisson":
        current = kicks / run.dt
        kicks, weights = current[1:] - (1 - 10 * run.dt) * current[:-1], plain.slow
    alone = plain.spikes @ (weights != 0) == 1
    strong = np.abs(weights) > 0.1 * np.abs(weights).max()
    for step, source in np.argwhere(plain.spikes[:-1]):
        targets = np.flatnonzero(strong[source] & alone[step])
        yield source, targets, kicks[step, targets] / weights[source, targets]


@pytest.fixture(scope="module")
def flawed(tmp_path_factory):
    """Networks with synapses of one kind: a system as fast as the decoder needs no slow ones."""
    kinds = {name: MODELS[name] for name in ("efficient", "poisson")}
    kinds |= {name: f"{MODELS[name]}; system-matrix=-10" for name in ("single", "exact", "first")}
    series = {
        f"{name}-{change}-{trial}": f"{lines}; {CHANGES[change]}; trial={trial}; duration=0.3s"
        for name, lines in kinds.items()
        for change in ("failures", "noise")
        for trial in (0, 1)
    }
    return sweep(tmp_path_factory.mktemp("flawed"), series)


def assert_failures(values):
    failed = np.abs(values) < 1e-3
    np.testing.assert_allclose(values[~failed], 1 / 0.7, rtol=1e-3)
    assert len(values) > 500
    assert abs(failed.mean() - 0.3) < 4 * np.sqrt(0.3 * 0.7 / len(values))  # standard errors


def assert_noisy(values):
    assert len(values) > 100
    assert abs(values.mean() - 1) < 4 * 0.2 / np.sqrt(len(values))  # standard errors
    assert abs(values.std() - 0.2) < 4 * 0.2 / np.sqrt(2 * len(values))


FLAWED = pytest.mark.parametrize("model", ["single", "exact", "poisson", "first", "efficient"])


@FLAWED
def test_each_synapse_fails_anew_at_each_spike_and_the_rest_make_up_for_it(flawed, model):
    seen = list(factors(flawed[f"{model}-failures-0"]))
    assert_failures(np.concatenate([values for *_, values in seen]))
    patterns = {(source, tuple(values > 0.5)) for source, _, values in seen}
    assert len(patterns) > 3 * len({source for source, _ in patterns})


@FLAWED
def test_weight_noise_has_the_given_size_and_is_the_same_in_every_spike_and_trial(flawed, model):
    synapses = {}
    for trial in (0, 1):
        for source, targets, values in factors(flawed[f"{model}-noise-{trial}"]):
            for target, value in zip(targets, values, strict=True):
                assert abs(synapses.setdefault((source, target), value) - value) < 1e-3
    assert_noisy(np.array(list(synapses.values())))


def test_a_rings_synapses_are_scaled_delayed_and_flawed_alike(runs):
    def inhibition(change):
        run = runs[f"ring-{change}"]
        np.testing.assert_array_equal(spike_counts(run), spike_counts(runs["ring-plain"]))
        return run.dataset("currents/E/inhibitory") * run.dt / (-1e-7 / 3)  # in units of J/K

    arrivals = inhibition("plain")
    np.testing.assert_allclose(arrivals, np.rint(arrivals), atol=1e-5)
    assert_close(inhibition("fast"), 0.7 * arrivals)
    assert_close(inhibition("delay"), later(arrivals, 3))
    lone = np.rint(arrivals) == 1
    assert_failures(inhibition("failures")[lone])
    # A synapse keeps its factor, so each counts once.
    assert_noisy(np.unique(inhibition("noise")[lone].round(4)))


@cases("silence", leave_out=())
def test_silenced_neurons_rest_at_zero_for_just_the_given_times(runs, model, change):
    run, ids = runs[f"{model}-{change}"], [*range(18), 20]
    spikes, before = spike_counts(run), spike_counts(runs[f"{model}-plain"])
    np.testing.assert_array_equal(spikes[:200], before[:200])
    assert not spikes[200:600, ids].any()
    assert spikes[200:600].any()
    assert spikes[600:, ids].any()
    at_rest = np.abs(run.voltages().values[:, ids]).max(axis=1) < 1e-12
    np.testing.assert_array_equal(np.flatnonzero(at_rest), np.arange(200, 600))


@cases("late", leave_out=())
def test_the_first_spike_from_the_given_time_comes_1_ms_late(runs, model, change):
    spikes, before = spike_counts(runs[f"{model}-late"]), spike_counts(runs[f"{model}-plain"])
    step = 300 + np.flatnonzero(before[300:].any(axis=1))[0]
    np.testing.assert_array_equal(spikes[:step], before[:step])
    withheld = (before[step] > 0) & ~spikes[step : step + 10].any(axis=0) & (spikes[step + 10] == 1)
    assert withheld.sum() == 1


def test_silence_reaches_the_named_population_and_swallows_a_late_spike(tmp_path):
    series = {
        "named": f"{DALE}; perturb.silence=0-19; perturb.silence-population=i",
        "late": f"{PREDICTIVE}; perturb.late-spike=30ms; perturb.late-spike-by=30ms; "
        "perturb.silence=0-44; perturb.silence-times=50ms 1s",
    }
    runs = sweep(tmp_path, series)
    assert runs["named"].summary["rate_I"] == 0 < runs["named"].summary["rate_E"]
    assert 0.03 < runs["late"].spikes().times.max() < 0.05001


def test_currents_between_sparser_samples_are_means(runs, tmp_path):
    run = sweep(tmp_path, {"run": f"{DALE}; record.every=1ms; record.currents=3,7"})["run"]
    for side in ("excitatory", "inhibitory"):
        dense = runs["first-plain"].dataset(f"currents/I/{side}")[:, [3, 7]]
        assert_close(run.dataset(f"currents/I/{side}"), dense.reshape(100, 10, 2).mean(axis=1))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("tracker --perturb.failures 1", "less than 1"),
        ("tracker --perturb.slow-gain 0.9", "no slow synapses"),
        ("integrator --spike-rule poisson --perturb.fast-gain 0.9", "no fast synapses"),
        ("tracker --spike-rule poisson --perturb.failures 0.1", "no synapses"),
        ("tracker --spike-rule exact --perturb.delay 1ms", "allows no delay"),
        ("tracker --storage factored --perturb.weight-noise 0.1", "no factors"),
        ("tracker --perturb.silence 0-400", "0 to 399"),
        ("tracker --perturb.silence 1 --perturb.silence-times 1s", "a start and a stop"),
        ("tracker --perturb.silence 1 --perturb.silence-times 2s,3s", "before the end"),
        ("efficient-ei --perturb.silence 1 --perturb.silence-population X", "first, E, I"),
        ("tracker --perturb.late-spike 2s", "before the end"),
        ("tracker --spike-rule poisson --baseline-rate 100", "fast synapses"),
        ("cooperative --perturb.failures 0.1", "no effect"),
    ],
)
def test_a_perturbation_that_cannot_act_is_refused(tightrope, line, cause):
    tightrope.refuses(f"run {line} -o run.h5", cause)
