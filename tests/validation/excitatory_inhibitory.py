"""Both E-I families against their published values, and Koren's against a plain implementation."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from ei_reference import efficient_network, four_pools
from measuring import TIGHTROPE, Goals, sweep
from scipy.signal import lfilter

from tightrope import Run
from tightrope.ei import published
from tightrope.ei.balance import balance_of, readout_gap
from tightrope.ei.efficiency import error_per_dimension, triggered_averages
from tightrope.ei.figures import STUDY_FIGURES
from tightrope.grouping import by_setting, in_series, summaries
from tightrope.reader import find_runs
from tightrope.scaling import fit_slope
from tightrope.tables import table

# The ends of Table 2's ranges, and adaptation, none of which has a published value.
ENDS = [
    "--dimensions 50",
    "--noise 0",
    "--quadratic-cost 0",
    "--quadratic-cost 50",
    "--input.tau 5ms",
    "--input.tau 50ms",
    "--rate-tau 30ms --inhibitory.rate-tau 5ms",
]
goals = Goals()


def study(name, folder="report/full"):
    output = sweep(name, folder)
    runs = find_runs(output)[0]
    STUDY_FIGURES[name](runs).savefig(output / f"{name}.png")
    print(f"\n{name}, drawn in {output / name}.png")
    return runs


def check_defaults(runs):
    for name, rate in published.KOREN_RATES.items():
        goals.check(
            f"rate of {name}", summaries(runs, f"rate_{name}").mean(), 0.85 * rate, 1.15 * rate
        )
        averages = [triggered_averages(run, name) for run in runs]
        for what in ("error", "loss"):
            goals.check(f"{name}, jump in {what}", max(a.jump(what) for a in averages), high=0)
        goals.check(f"{name}, jump in cost", min(a.jump("cost") for a in averages), low=0)


def check_rows(runs):
    print(published.koren_table(runs))
    for row in published.KOREN_ROWS:
        for name, value in row.published.items():
            if row.is_steady(name):
                ours = row.ours(runs, name).mean()
                goals.check(f"{row.name}, {name}", ours, value - 0.05, value + 0.05)


def simulate(line, path):
    flags = ["--record.voltages", "none", "--output", path, "--force", "--quiet"]
    subprocess.run([TIGHTROPE, "run", *line.split(), *flags], check=True)
    return Run(path)


def check_end(flags, path):
    """Compares a run with the plain implementation, on the same kernels and stimulus.

    The two draw different noise, so only their statistics can agree.
    """
    run, generator = simulate(f"efficient-ei {flags}", path), np.random.default_rng(0)
    start = [generator.normal(-10, 3, size) for size in run.sizes.values()]
    for name, (fired, error, _) in efficient_network(run, start, generator).items():
        share = np.mean(np.diff(error)[fired.any(axis=1)[1:]] < 0)
        ratio = run.summary[f"rate_{name}"] / (fired.mean() / run.dt)
        gap = run.summary[f"error_decreasing_steps_{name}"] - share
        goals.check(f"{flags}, {name}: rate over the reference's", ratio, 0.95, 1.05)
        goals.check(f"{flags}, {name}: error-decreasing steps less its", gap, -0.05, 0.05)


def show_sizes(runs):
    groups = by_setting(runs, "neurons")
    columns = [[int(size) for size in groups]]
    for name in "EI":
        errors = [np.array([error_per_dimension(r, name) for r in g]) for g in groups.values()]
        print(f"slope of {name}: {fit_slope(columns[0], errors):.3f}")
        columns.append([float(np.median(values)) for values in errors])
        columns.append([float(np.median(summaries(g, f"rate_{name}"))) for g in groups.values()])
    print(table([["N_E", "E error", "E (Hz)", "I error", "I (Hz)"], *zip(*columns, strict=True)]))


def check_menendez(runs):
    print(published.menendez_table(runs))

    def median(series):
        return np.median(summaries(in_series(runs, series), "relative_error"))

    goals.check("algorithm 1, median error", median("algorithm-1"), low=10)
    goals.check("algorithm 4, median error", median("algorithm-4"), 0.04, 0.12)
    least = min(min(balance_of(r).correlations.values()) for r in in_series(runs, "algorithm-4"))
    goals.check("algorithm 4, least correlation of E and I rates", least, low=0.95)
    for failure in ("weight-noise", "unequal-leaks", "exponential-synapses"):
        goals.check(f"{failure} fails, median error", median(failure), 2 * median("algorithm-4"))


def show_dimensions(runs):
    rows = [["", "J", "median error", "readout gap", "first population (Hz)"]]
    for series in ("integrator", "leaky", "unseparated"):
        for dimensions, group in by_setting(in_series(runs, series), "dimensions").items():
            first = next(iter(group[0].sizes))
            gap = float(np.median([readout_gap(run) for run in group])) if first == "E" else None
            error, rate = (
                np.median(summaries(group, k)) for k in ("relative_error", f"rate_{first}")
            )
            rows.append([series, int(dimensions), float(error), gap, float(rate)])
    print(table(rows))


def check_twins(path):
    """Why the four pools fail in 30 dimensions: no I kernel matches an E kernel."""
    run = simulate("dale-integrator --dimensions 30 --duration 0.7s", path)
    target = run.signals().target
    for twins, low, high in [(False, 1, np.inf), (True, 0, 0.1)]:
        jumps = four_pools(run, twins)["E"] @ run.kernels("E")
        estimate = lfilter([1], [1, float(run.config["decoder-leak"]) * run.dt - 1], jumps, axis=0)
        error = np.linalg.norm(target - estimate) / np.linalg.norm(target)
        kind = "the E kernels" if twins else "its own kernels"
        goals.check(f"reference at J = 30, I with {kind}: error", error, low, high)


check_defaults(in_series(study("koren"), "long"))
check_rows(study("koren-ranges"))
with tempfile.TemporaryDirectory() as scratch:
    for end in ENDS:
        check_end(end, Path(scratch, "run.h5"))
    check_twins(Path(scratch, "run.h5"))
show_sizes(study("koren-size", "validation"))
check_menendez(study("menendez"))
show_dimensions(study("dale-dimensions"))
goals.exit()
