"""Spiking rings at full size against the authors' values, eq. S65, and the search of tune."""

import subprocess

import numpy as np
from measuring import TIGHTROPE, Goals, sweep

from tightrope import Run, cli
from tightrope.grouping import in_series, medians, summary_over
from tightrope.reader import find_runs
from tightrope.rings.theory import transfer


def runs_of(study, folder, flags=""):
    return find_runs(sweep(study, folder, *flags.split()))[0]


goals = Goals()
runs = runs_of("ring-response", "validation/rings")
folder = runs[0].path.parent
cli.main(["plot", str(folder)])
times = {}
for series in ("excitatory", "balanced"):
    chosen = in_series(runs, series)
    times[series] = medians(chosen, "field-size", "response_time")
    for wanted, size in medians(chosen, "field-size", "field_size").items():
        name = f"{series} ring of size {wanted:g}, responding in {times[series][wanted]:.3g} ms"
        goals.check(name, size, wanted - 1, wanted + 1)
for size in (9, 11):
    speedup = times["excitatory"][size] / times["balanced"][size]
    goals.check(f"speed-up by balance at size {size}", speedup, 1)

runs = runs_of("ring-homogeneous-response", "report/full")
for series, published in (("excitatory", 11.45), ("balanced", 11.73)):
    sizes = summary_over(in_series(runs, series), "field-size", "field_size")[11]
    name = f"homogeneous {series} ring, mean of {sizes.round(2)}"
    goals.check(name, sizes.mean(), published - 1, published + 1)


def run(name, line):
    path = folder.parent / f"{name}.h5"
    subprocess.run([TIGHTROPE, "run", *line, "--resume", "--quiet", "-o", path], check=True)
    return Run(path).summary


SMALL = ["--population-size", "500", "--drive.onset", "0.3s", "--duration", "1s"]
SMALL += ["--record.spikes", "none", "--record.voltages", "none"]
sizes = [run(f"small-{k}", ["ring", *SMALL, "--seed", str(k)])["field_size"] for k in range(1, 7)]
goals.check(f"500 a population, mean of {np.round(sizes, 2)}", np.mean(sizes), 8.57, 10.57)

# The tuned ring is also judged on networks that the search has not seen.
tuned = folder.parent / "size-8.ini"
if not tuned.exists():
    line = ["tune", "ring", *SMALL, "--field-size", "8", "-o", tuned]
    subprocess.run([TIGHTROPE, *line], check=True)
for seed in (1, 2, 3, 4):
    size = run(f"size-8-{seed}", [tuned, "--seed", str(seed)])["field_size"]
    goals.check(f"the ring tuned for size 8 with seed 1, run with seed {seed}", size, 7.5, 8.5)

# The missed crossings lower the rate in proportion to √dt, by 1.3% at 0.01 ms.
flags = "--weights.ee 0 --drive.stimulus 8 --population-size 10000"
rates = medians(runs_of("ring-single", "validation/rings", flags), "dt", "rate_E")
for dt, rate in rates.items():
    name = f"unconnected neuron at dt = {dt:g} ms, {rate:.4g} Hz over eq. S65"
    goals.check(name, rate / transfer(8, 2), 0.995 - 0.2 * np.sqrt(dt), 1.005)
goals.exit()
