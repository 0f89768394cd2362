"""What the benchmarks and long validations share."""

import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from tightrope import Run

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TIGHTROPE_BUILD", ROOT / "build")).resolve()
TIGHTROPE = BUILD / "tightrope"


@contextmanager
def timed_run(line, ranks=1):
    """Gives the result of `tightrope run`. Its summary also holds whole_seconds and peak_bytes."""
    launcher = ["mpirun", "--oversubscribe", "-n", ranks] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.h5")
        start = time.perf_counter()
        peak = peak_bytes([*launcher, TIGHTROPE, "run", *shlex.split(line), "--quiet", "-o", path])
        whole = time.perf_counter() - start
        run = Run(path)
        run.summary |= {"whole_seconds": whole, "peak_bytes": peak}
        yield run


def in_turn(cases, repeats=3):
    """Runs the cases, each a line of flags and its ranks, in turn. Returns median summaries."""
    summaries = {name: [] for name in cases}
    for _ in range(repeats):
        for name, (line, ranks) in cases.items():
            with timed_run(line, ranks) as run:
                summaries[name].append(run.summary)
    return {name: medians(runs) for name, runs in summaries.items()}


def medians(summaries):
    numbers = [key for key, value in summaries[0].items() if isinstance(value, int | float)]
    return {key: statistics.median(summary[key] for summary in summaries) for key in numbers}


def nanoseconds_per_item(names, repeats=5):
    """The median time for each case of step_benchmark whose name matches."""
    options = ["format=json", f"repetitions={repeats}", "enable_random_interleaving=true"]
    options.append(f"filter={names}")
    command = [BUILD / "tests/step_benchmark", *(f"--benchmark_{option}" for option in options)]
    times = defaultdict(list)
    for entry in json.loads(subprocess.check_output(command))["benchmarks"]:
        if entry["run_type"] == "iteration":
            times[entry["name"].split("/iterations")[0]].append(1e9 / entry["items_per_second"])
    return {name: statistics.median(values) for name, values in times.items()}


def peak_bytes(command):
    """Runs a command, and returns its peak resident memory."""
    # A process inherits the peak of its parent, so the parent must be small.
    parent = (
        "import os, resource, sys; status = os.spawnvp(os.P_WAIT, sys.argv[1], sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status)"
    )
    output = subprocess.check_output([sys.executable, "-S", "-c", parent, *map(str, command)])
    return int(output.split()[-1]) * 1024


class Goals:
    """Prints each figure beside its goal, and fails at the end if one was missed."""

    def __init__(self):
        self.missed = 0

    def check(self, name, value, low=-float("inf"), high=float("inf")):
        met = low <= value <= high
        self.missed += not met
        print(f"{'met   ' if met else 'MISSED'} {name}: {value:.4g} (goal {low:g} to {high:g})")

    def exit(self):
        sys.exit(1 if self.missed else 0)


def sweep(study, folder, *flags):
    """Runs a study with its points shared over the cores, and returns its folder."""
    output = ROOT / "results" / folder / study
    cores = len(os.sched_getaffinity(0))
    command = [TIGHTROPE, "sweep", study, *flags, "--quiet", "--output", output, "--task"]
    tasks = [subprocess.Popen([*command, f"{task}/{cores}"]) for task in range(cores)]
    if sum(task.wait() != 0 for task in tasks):
        sys.exit(f"the study {study} failed")
    return output
