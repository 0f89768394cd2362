"""Times Tightrope beside Brian2's C++ standalone mode, NEST and ANNarchy.

All record every spike and nothing else. A peer's times count only if the rates and the errors that
follow from its spikes agree with Tightrope's. The goals for speed apply on one core at full size.
"""

import argparse
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy.signal
from measuring import ROOT, TIGHTROPE, Goals, medians, timed_run
from peers import run_peer

from tightrope.style import colour, panels
from tightrope.tables import table

# Runs of Tightrope for each run of a peer. One alone is too short to average over the machine's
# load.
OUR_RUNS = 3
SIMULATORS = ["Tightrope", "Brian2", "NEST", "ANNarchy"]
TIMES = {"build_seconds": "construction", "loop_seconds": "loop", "whole_seconds": "whole command"}
FEATURES = 41
ONSET = 0.01  # The ring's stimulus starts after this many seconds.


@dataclass
class Case:
    """A network, and what its peers must reach. A difference is the sum of the absolute differences
    from Tightrope's values, over the sum of those values."""

    model: str
    flags: str
    size: str  # With --small, the flags in `small` replace these.
    small: str
    parameters: Callable  # It makes the peers' parameters from Tightrope's run.
    measures: Callable  # It takes that run, and the steps and neurons of any simulator's spikes.
    tolerances: dict  # Each measure has a greatest difference.
    goals: dict  # Each peer that can express the model has a least ratio of loop times, or None.
    cores: int = 1


def spikes_of(run):
    """Returns the step and the neuron of each spike. The I neurons are numbered after the E."""
    steps, neurons, first = [], [], 0
    for name, size in run.sizes.items():
        spikes = run.spikes(name)
        steps.append(np.rint(spikes.times / run.dt).astype(np.int64) - 1)
        neurons.append(first + spikes.neurons)
        first += size
    return np.concatenate(steps), np.concatenate(neurons)


def readout(run, population, leak, steps, neurons):
    """Returns the estimate at the end of each step. `leak` is per second."""
    kernels = run.kernels(population)
    jumps = np.zeros((run.summary["steps"], kernels.shape[1]))
    np.add.at(jumps, steps, kernels[neurons])
    return scipy.signal.lfilter([1], [1, leak * run.dt - 1], jumps, axis=0)


def rms(differences):
    return np.sqrt(np.mean(np.sum(differences**2, axis=1)))


def efficient_ei_parameters(run):
    """The peers get Tightrope's kernels and its stimulus, which they take per millisecond."""
    return {name: run.kernels(name) for name in "EI"} | {"stimulus": run.signals().input / 1e3}


def efficient_ei_measures(run, steps, neurons):
    is_e, leak = neurons < run.sizes["E"], 100
    estimate_e = readout(run, "E", leak, steps[is_e], neurons[is_e])
    estimate_i = readout(run, "I", leak, steps[~is_e], neurons[~is_e] - run.sizes["E"])
    return {
        "rates": np.array([is_e.sum() / run.sizes["E"], (~is_e).sum() / run.sizes["I"]])
        / run.duration,
        "errors": [rms(estimate_e - run.signals().target), rms(estimate_i - estimate_e)],
    }


def predictive_measures(run, steps, neurons):
    """Covers at most the first 1.5 s, because the value that an integrator holds diffuses."""
    span = min(run.summary["steps"], round(1.5 / run.dt))
    estimate = readout(run, "neurons", float(run.config["decoder-leak"]), steps, neurons)
    return {
        "rates": [np.sum(steps < span) / run.sizes["neurons"] / (span * run.dt)],
        "errors": [rms((estimate - run.signals().target)[:span])],
    }


def ring_parameters(run):
    names = {"weight": "weight_ee", "background": "drive_background", "stimulus": "drive_stimulus"}
    sizes = {"features": FEATURES, "size": int(run.config["population-size"]), "onset": ONSET}
    return sizes | {name: run.summary[key] for name, key in names.items()}


def ring_measures(run, _, neurons):
    size = int(run.config["population-size"])
    return {"rates": np.bincount(neurons // size, minlength=FEATURES) / size / run.duration}


def pool_parameters(run):
    """Voltages are in units of one synapse, Γ². The threshold is half of the reset."""
    size, degree = int(run.config["neurons"]), int(run.config["in-degree"])
    kernel = run.summary["kernel_norm"]
    quadratic = run.summary["used_quadratic_cost"] * float(run.config["decoder-leak"]) ** 2
    return {
        "size": size,
        "degree": degree,
        "leak": float(run.config["voltage-leak"]),
        "drive": (degree + 1) / size * float(run.config["input.amplitude"]) / kernel,
        "noise": run.summary["used_noise"] / kernel**2,
        "reset": 1 + quadratic / kernel**2,
    }


CASES = {
    "efficient_ei": Case(
        "efficient_ei",
        "efficient-ei",
        "--duration 10s",
        "--duration 3s",
        efficient_ei_parameters,
        efficient_ei_measures,
        {"rates": 0.05, "errors": 0.1},
        {"Brian2": 35, "ANNarchy": None},
    ),
    # ANNarchy cannot let one neuron win a step, because it takes a population's maximum only after
    # the threshold test.
    "integrator": Case(
        "integrator",
        "integrator",
        "--duration 30s",
        "--duration 3s",
        lambda _: {},
        predictive_measures,
        {"rates": 0.05, "errors": 0.1},
        {"Brian2": 20},
    ),
    # Each run has its own wiring, and the ring is close to instability. Two seeds differ by up to
    # 10% at this size, and by nearly the tolerance at a smaller one, so --small keeps the size.
    "ring": Case(
        "ring",
        f"ring --duration 0.1s --drive.onset {ONSET}s",
        "--population-size 500",
        "--population-size 500",
        ring_parameters,
        ring_measures,
        {"rates": 0.15},
        {"Brian2": 25, "NEST": 10, "ANNarchy": None},
    ),
    # The pool fires at its steady rate within 10 ms, so a short run has the load of a long one.
    "pool": Case(
        "pool",
        "pool",
        "--neurons 100000 --in-degree 1000 --duration 0.1s",
        "--neurons 5000 --in-degree 1000 --duration 0.5s",
        pool_parameters,
        predictive_measures,
        {"rates": 0.02, "errors": 0.1},
        {"Brian2": 15, "NEST": 15, "ANNarchy": 5},
    ),
}
# The other two networks have at most 500 neurons, which is too little work to share in a step.
CASES["pool_two_cores"] = replace(CASES["pool"], cores=2)
# ANNarchy is left out, because one thread delivers its spikes where each synapse has its own delay.
CASES["ring_two_cores"] = replace(CASES["ring"], cores=2, goals={"Brian2": None, "NEST": None})


def on_cores(cores):
    return "1 core" if cores == 1 else f"{cores} cores"


def run_round(case, seed, options):
    """Runs each simulator in turn. Returns their timed runs, and the measures of their spikes."""
    flags = f"{case.flags} {case.small if options.small else case.size} --seed {seed}"
    flags += " --record.voltages none"
    runs = {"Tightrope": []}
    # This run also records the signals, so it is not timed. Its spikes are those of the timed runs.
    with timed_run(flags, case.cores) as reference:
        measures = {"Tightrope": case.measures(reference, *spikes_of(reference))}
        parameters = case.parameters(reference) | {
            "seconds": round(reference.duration, 9),
            "cores": case.cores,
            # A build of Tightrope that is held to AVX2 meets peers that are held to it too.
            "compiler_flags": "-mno-avx512f" if vector_target() == "AVX2" else "",
        }
        for peer in case.goals:
            for _ in range(OUR_RUNS):
                with timed_run(f"{flags} --record.signals none", case.cores) as run:
                    runs["Tightrope"].append(run.summary)
            answer = run_peer(f"{peer.lower()}_{case.model}", parameters)
            measures[peer] = case.measures(reference, answer.pop("steps"), answer.pop("neurons"))
            runs[peer] = [answer]
            print(f"{case.model}, {peer}: {answer['whole_seconds']:.0f} s in all", flush=True)
    return runs, measures


def agreeing_times(name, options, goals):
    """Checks a case, and returns the median times of the simulators that agree with Tightrope."""
    case = CASES[name]
    rounds = [run_round(case, seed, options) for seed in range(1, options.rounds + 1)]

    def timed(simulator):
        return [run for runs, _ in rounds for run in runs[simulator]]

    def mean(simulator, measure):
        return np.mean([measures[simulator][measure] for _, measures in rounds], axis=0)

    times = {"Tightrope": medians(timed("Tightrope"))}
    for peer, least in case.goals.items():
        label, agrees = f"{name}, {peer} {timed(peer)[0]['version']}", True
        for measure, tolerance in case.tolerances.items():
            ours = mean("Tightrope", measure)
            difference = np.abs(mean(peer, measure) - ours).sum() / ours.sum()
            goals.check(f"{label}, difference in {measure}", difference, high=tolerance)
            agrees &= difference <= tolerance
        if not agrees:
            continue
        times[peer] = medians(timed(peer))
        if least is None or case.cores > 1 or options.small:
            continue
        ratios = {key: times[peer][key] / times["Tightrope"][key] for key in TIMES}
        goals.check(f"{label}, its loop over ours", ratios["loop_seconds"], low=least)
        if name == "ring":
            goals.check(f"{label}, its construction over ours", ratios["build_seconds"], low=1)
    return times


def tabulate(times):
    titles = [f"{title} (s)" for title in TIMES.values()]
    rows = [["model", "cores", "simulator", *titles, "loop / Tightrope's"]]
    for (name, cores), case in times.items():
        for simulator, seconds in case.items():
            ratio = seconds["loop_seconds"] / case["Tightrope"]["loop_seconds"]
            rows.append([name, cores, simulator, *(seconds[key] for key in TIMES), ratio])
    return table(rows)


def draw(times, caption):
    """Draws a group of bars for each case, and leaves a bar's width between groups."""
    starts = np.cumsum([0, *(len(case) + 1 for case in times.values())])
    figure, axes = panels(1, len(TIMES), (3.8, 1.3 + 0.16 * starts[-1]), sharey=True)
    groups = list(zip(starts, times.values(), strict=False))
    for panel, (key, title) in zip(axes, TIMES.items(), strict=True):
        for index, simulator in enumerate(SIMULATORS):
            shown = [(start, case) for start, case in groups if simulator in case]
            if not shown:
                continue
            seconds = [case[simulator][key] for _, case in shown]
            places = [start + list(case).index(simulator) for start, case in shown]
            bars = panel.barh(places, seconds, 0.9, color=colour(index), label=simulator)
            labels = [f"{value:.3g}" if value < 100 else f"{value:.0f}" for value in seconds]
            panel.bar_label(bars, labels, padding=2, fontsize=8)
        panel.set(xscale="log", xlabel=f"{title} (s)")
        panel.margins(x=0.2, y=0.02)
        panel.xaxis.set_minor_formatter("")
    names = [f"{name.replace('_', '-')}\n{on_cores(cores)}" for name, cores in times]
    axes[0].set_yticks([start + (len(case) - 1) / 2 for start, case in groups], names)
    axes[0].invert_yaxis()
    handles = axes[0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=len(SIMULATORS), title=caption)
    return figure


def read_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(CASES)}; the default is all")
    parser.add_argument("--rounds", type=int, default=1, help="runs of each peer; the default is 1")
    parser.add_argument("--small", action="store_true", help="smaller runs, to check the models")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"unknown case {unknown.pop()}; choose from {', '.join(CASES)}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    return options


def vector_target():
    version = subprocess.check_output([TIGHTROPE, "--version"], text=True)
    return version.partition("vector target ")[2].split()[0]


def main():
    options, goals, target = read_options(), Goals(), vector_target()
    caption = f"{'small' if options.small else 'full'} sizes, Tightrope on {target}"
    times = {
        (CASES[name].model, CASES[name].cores): agreeing_times(name, options, goals)
        for name in options.cases or CASES
    }
    # Each vector target has files of its own. Highway's name for AVX-512 is AVX3.
    path = ROOT / f"results/benchmarks/peers-{target.lower()}{'-small' if options.small else ''}"
    path.parent.mkdir(parents=True, exist_ok=True)
    text = f"{caption}\n{tabulate(times)}\n"
    path.with_suffix(".txt").write_text(text)
    draw(times, caption).savefig(path.with_suffix(".png"))
    print(f"{text}table and figure: {path}.txt, {path.name}.png")
    goals.exit()


if __name__ == "__main__":
    main()
