"""Tightrope beside Brian2's C++ standalone mode and NEST, on one core each.

All record every spike and nothing else. Arguments name the models to run; the default is all.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from measuring import ROOT, Goals, medians, timed_run
from peers import run_peer

from tightrope.style import colour, panels
from tightrope.tables import table

# Runs of Tightrope for each run of a peer. One alone is too short to average over the machine's
# load.
OUR_RUNS = 5
LONG = 600  # s; a peer that takes longer runs only once
WINDOW = 0.1  # s; a ring's rates are those at its end
SIMULATORS = ["Tightrope", "Brian2", "NEST"]
TIMES = {"build_seconds": "construction", "loop_seconds": "loop", "whole_seconds": "whole command"}


@dataclass
class Model:
    flags: str
    parameters: Callable  # makes the peers' parameters from Tightrope's run
    rates: Callable
    tolerance: float  # of the summed differences in rate, over the summed rates
    goals: dict  # the least ratio of loop times, for each peer that can express the model
    rounds: int = 5


def ring_parameters(run):
    names = {"weight": "weight_ee", "background": "drive_background", "stimulus": "drive_stimulus"}
    sizes = {"features": 41, "size": 500, "onset": 0.5, "window": WINDOW}
    return sizes | {name: run.summary[key] for name, key in names.items()}


def ring_rates(run):
    late = run.spikes(start=run.duration - WINDOW).neurons
    return np.bincount(late // 500, minlength=41) / 500 / WINDOW


MODELS = {
    # Each run has its own stimulus, which moves a rate over 10 s by about 2%.
    "efficient_ei": Model(
        "efficient-ei --duration 10s",
        lambda run: {name: run.kernels(name).tolist() for name in "EI"},
        lambda run: [run.summary["rate_E"], run.summary["rate_I"]],
        0.05,
        {"Brian2": 35},
    ),
    # The held value diffuses, and the rate follows it.
    "integrator": Model(
        "integrator --duration 30s",
        lambda _: {},
        lambda run: [run.summary["rate_neurons"]],
        0.05,
        {"Brian2": 20},
    ),
    # Each run has its own wiring, and the ring is close to instability.
    "ring": Model(
        "ring --population-size 500 --duration 0.8s",
        ring_parameters,
        ring_rates,
        0.15,
        {"Brian2": 25, "NEST": 10},
        rounds=3,
    ),
}


def measure(name, model):
    """The runs of each simulator, which take turns."""
    runs = {simulator: [] for simulator in ["Tightrope", *model.goals]}
    for seed in range(1, model.rounds + 1):
        flags = f"{model.flags} --seed {seed} --record.signals none --record.voltages none"
        for _ in range(OUR_RUNS):
            with timed_run(flags) as run:
                runs["Tightrope"].append(run.summary | {"rates": model.rates(run)})
                parameters = model.parameters(run) | {"seconds": round(run.duration, 9)}
        for peer in model.goals:
            if runs[peer] and runs[peer][0]["loop_seconds"] > LONG:
                continue
            runs[peer].append(run_peer(f"{peer.lower()}_{name}", parameters))
        print(
            name, {key: round(all[-1]["loop_seconds"], 3) for key, all in runs.items()}, flush=True
        )
    return runs


def agreeing_times(name, model, goals):
    """The median times of the simulators whose rates agree with ours."""
    runs = measure(name, model)
    rates = {key: np.mean([run["rates"] for run in all], axis=0) for key, all in runs.items()}
    ours = medians(runs["Tightrope"])
    times = {"Tightrope": ours}
    for peer, least in model.goals.items():
        label = f"{name}, {peer} {runs[peer][0]['version']}"
        difference = np.abs(rates[peer] - rates["Tightrope"]).sum() / rates["Tightrope"].sum()
        goals.check(f"{label}, difference in rates", difference, high=model.tolerance)
        if difference > model.tolerance:
            continue
        times[peer] = medians(runs[peer])
        ratios = {key: times[peer][key] / ours[key] for key in TIMES}
        goals.check(f"{label}, its loop over ours", ratios["loop_seconds"], low=least)
        if name == "ring":
            goals.check(f"{label}, its construction over ours", ratios["build_seconds"], low=1)
    return times


def draw(times):
    figure, axes = panels(1, len(TIMES), (3.8, 3.0), sharey=True)
    for panel, (key, title) in zip(axes, TIMES.items(), strict=True):
        for index, simulator in enumerate(SIMULATORS):
            rows = [(k, row) for k, row in enumerate(times.values()) if simulator in row]
            seconds = [row[simulator][key] for _, row in rows]
            places = [k + 0.27 * (index - 1) for k, _ in rows]
            bars = panel.barh(places, seconds, 0.25, color=colour(index), label=simulator)
            panel.bar_label(bars, [f"{value:.3g}" for value in seconds], padding=2, fontsize=8)
        panel.set(xscale="log", xlabel=f"{title} (s)")
        panel.margins(x=0.2)
    axes[0].set_yticks(range(len(times)), [name.replace("_", "-") for name in times])
    axes[0].invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


if unknown := set(sys.argv[1:]) - set(MODELS):
    sys.exit(f"unknown model {unknown.pop()}; choose from {', '.join(MODELS)}")
goals = Goals()
times = {name: agreeing_times(name, MODELS[name], goals) for name in sys.argv[1:] or MODELS}
rows = [["model", "simulator", *(f"{title} (s)" for title in TIMES.values())]]
for name, row in times.items():
    rows += [[name, who, *(row.get(who, {}).get(key) for key in TIMES)] for who in SIMULATORS]
folder = ROOT / "results/benchmarks"
folder.mkdir(parents=True, exist_ok=True)
(folder / "peers.txt").write_text(table(rows) + "\n")
draw(times).savefig(folder / "peers.png")
print(f"{table(rows)}\ntable and figure: {folder}/peers.txt, peers.png")
goals.exit()
