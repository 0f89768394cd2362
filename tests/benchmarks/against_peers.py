"""Tightrope beside Brian2's C++ standalone mode, NEST and ANNarchy, on one core and on two.

All record every spike and nothing else. The goals for speed hold on one core at the full size.
"""

import argparse
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from measuring import ROOT, TIGHTROPE, Goals, medians, timed_run
from peers import run_peer

from tightrope.style import colour, panels
from tightrope.tables import table

# Runs of Tightrope for each run of a peer. One alone is too short to average over the machine's
# load.
OUR_RUNS = 5
LONG = 600  # s; a peer that takes longer runs only once
WINDOW = 0.1  # s; a ring's rates are those at its end
POOL_WINDOW = 0.3  # s; the pool's rate is that at its end, after the first volleys
SIMULATORS = ["Tightrope", "Brian2", "NEST", "ANNarchy"]
TIMES = {"build_seconds": "construction", "loop_seconds": "loop", "whole_seconds": "whole command"}


@dataclass
class Model:
    flags: str
    size: str  # the flags that --small replaces
    small: str
    parameters: Callable  # makes the peers' parameters from Tightrope's run
    rates: Callable
    tolerance: float  # of the summed differences in rate, over the summed rates
    goals: dict  # for each peer that can express the model, the least ratio of loop times or None
    rounds: int = 5


def ring_parameters(run):
    names = {"weight": "weight_ee", "background": "drive_background", "stimulus": "drive_stimulus"}
    sizes = {
        "features": 41,
        "size": int(run.config["population-size"]),
        "onset": 0.5,
        "window": WINDOW,
    }
    return sizes | {name: run.summary[key] for name, key in names.items()}


def ring_rates(run):
    late = run.spikes(start=run.duration - WINDOW).neurons
    size = int(run.config["population-size"])
    return np.bincount(late // size, minlength=41) / size / WINDOW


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
        "window": POOL_WINDOW,
    }


def pool_rates(run):
    late = run.spikes(start=run.duration - POOL_WINDOW).neurons
    return [len(late) / run.summary["size_neurons"] / POOL_WINDOW]


MODELS = {
    # Each run has its own stimulus, which moves a rate over 10 s by about 2%.
    "efficient_ei": Model(
        "efficient-ei",
        "--duration 10s",
        "--duration 3s",
        lambda run: {name: run.kernels(name).tolist() for name in "EI"},
        lambda run: [run.summary["rate_E"], run.summary["rate_I"]],
        0.05,
        {"Brian2": 35, "ANNarchy": None},
    ),
    # The held value diffuses, and the rate follows it. ANNarchy cannot let one neuron win a step,
    # because it takes a population's maximum only after the threshold test.
    "integrator": Model(
        "integrator",
        "--duration 30s",
        "--duration 3s",
        lambda _: {},
        lambda run: [run.summary["rate_neurons"]],
        0.05,
        {"Brian2": 20},
    ),
    # Each run has its own wiring, and the ring is close to instability.
    "ring": Model(
        "ring --duration 0.8s",
        "--population-size 500",
        "--population-size 100",
        ring_parameters,
        ring_rates,
        0.15,
        {"Brian2": 25, "NEST": 10, "ANNarchy": None},
        rounds=3,
    ),
    # At the small size, even Poisson counts would have an SD of only 1.2%. The leak takes 4% off
    # the rate there, so a model without it would fail.
    "pool": Model(
        "pool --duration 0.5s",
        "--neurons 100000 --in-degree 1000",
        "--neurons 5000 --in-degree 100",
        pool_parameters,
        pool_rates,
        0.02,
        {"Brian2": 15, "NEST": 15, "ANNarchy": 5},
        rounds=3,
    ),
}


def on_cores(cores):
    return "1 core" if cores == 1 else f"{cores} cores"


def measure(name, cores, options):
    """The runs of each simulator, which take turns."""
    model = MODELS[name]
    runs = {simulator: [] for simulator in ["Tightrope", *model.goals]}
    for seed in range(1, (options.rounds or model.rounds) + 1):
        flags = f"{model.flags} {model.small if options.small else model.size} --seed {seed}"
        for _ in range(OUR_RUNS):
            with timed_run(f"{flags} --record.signals none --record.voltages none", cores) as run:
                runs["Tightrope"].append(run.summary | {"rates": model.rates(run)})
                parameters = model.parameters(run)
                parameters |= {"seconds": round(run.duration, 9), "cores": cores}
        for peer in model.goals:
            if runs[peer] and runs[peer][0]["loop_seconds"] > LONG:
                continue
            runs[peer].append(run_peer(f"{peer.lower()}_{name}", parameters))
        loops = {key: round(all[-1]["loop_seconds"], 3) for key, all in runs.items()}
        print(f"{name}, {on_cores(cores)}", loops, flush=True)
    return runs


def agreeing_times(name, cores, options, goals):
    """The median times of the simulators whose rates agree with ours."""
    model, runs = MODELS[name], measure(name, cores, options)
    rates = {key: np.mean([run["rates"] for run in all], axis=0) for key, all in runs.items()}
    ours = medians(runs["Tightrope"])
    times = {"Tightrope": ours}
    for peer, least in model.goals.items():
        label = f"{name}, {on_cores(cores)}, {peer} {runs[peer][0]['version']}"
        difference = np.abs(rates[peer] - rates["Tightrope"]).sum() / rates["Tightrope"].sum()
        goals.check(f"{label}, difference in rates", difference, high=model.tolerance)
        if difference > model.tolerance:
            continue
        times[peer] = medians(runs[peer])
        if least is None or cores > 1 or options.small:
            continue
        ratios = {key: times[peer][key] / ours[key] for key in TIMES}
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
    """A group of bars for each model and number of cores, with a bar's width between groups."""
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
    parser.add_argument("models", nargs="*", help=f"of {', '.join(MODELS)}; the default is all")
    parser.add_argument("--cores", type=int, choices=[1, 2], help="the default is both in turn")
    parser.add_argument("--rounds", type=int, help="runs of each peer; the default is 3 or 5")
    parser.add_argument("--small", action="store_true", help="smaller runs, to check the rates")
    options = parser.parse_args()
    if unknown := set(options.models) - set(MODELS):
        parser.error(f"unknown model {unknown.pop()}; choose from {', '.join(MODELS)}")
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds must be at least 1")
    return options


def vector_target():
    version = subprocess.check_output([TIGHTROPE, "--version"], text=True)
    return version.partition("vector target ")[2].split()[0]


def main():
    options, goals = read_options(), Goals()
    caption = f"{'small' if options.small else 'full'} sizes, Tightrope on {vector_target()}"
    times = {
        (name, cores): agreeing_times(name, cores, options, goals)
        for name in options.models or MODELS
        for cores in ([options.cores] if options.cores else [1, 2])
    }
    folder = ROOT / "results/benchmarks"
    folder.mkdir(parents=True, exist_ok=True)
    text = f"{caption}\n{tabulate(times)}\n"
    (folder / "peers.txt").write_text(text)
    draw(times, caption).savefig(folder / "peers.png")
    print(f"{text}table and figure: {folder}/peers.txt, peers.png")
    goals.exit()


if __name__ == "__main__":
    main()
