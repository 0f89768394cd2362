"""Kills runs with SIGKILL, resumes them on other ranks, and compares them with unbroken ones."""

import time
from dataclasses import dataclass
from pathlib import Path

import h5py
from command import differences
from interrupting import Job, checkpoint_steps

# Each takes 1000 steps, with a checkpoint every 70.
NETWORKS = {
    "predictive": "integrator --neurons 301 --delay 0.5ms --input.noise 0.1"
    " --duration 100ms --checkpoint.every 7ms",
    "E-I": "efficient-ei --neurons 200 --delay 0.1ms --duration 10ms --checkpoint.every 0.7ms",
    "ring": "ring --features 9 --field-size 3 --population-size 200 --drive.onset 10ms --dt 0.1ms"
    " --runaway-rate none --duration 100ms --checkpoint.every 7ms",
}


@dataclass
class Kill:
    steps: int  # the steps that the last checkpoint covered
    in_flight: bool  # whether it held spikes on their way
    resumed: bool  # from that checkpoint
    differences: list[str]


def run_line(network, output):
    return f"run {NETWORKS[network]} --record.voltages all --resume -o {output}"


def unbroken(network, folder):
    path = Path(folder, f"{network}.h5")
    if not path.exists():
        assert Job(run_line(network, path)).end() == 0
    return path


def kill_at_a_random_time(line, output, ranks, generator):
    """Kills the run at a random time after a checkpoint, and before the next is likely due."""
    number = generator.randrange(1, 9)
    with Job(line, ranks) as job:
        job.wait_until(Path(f"{output}.parts/{number - 1}.part").exists)
        start = time.monotonic()
        job.wait_until(Path(f"{output}.parts/{number}.part").exists)
        time.sleep(generator.random() * min(time.monotonic() - start, 0.02))


def kill_in_a_random_write(line, ranks, generator, fault):
    """Rank 0 dies as it is about to write a piece of an HDF5 file."""
    assert Job(line, ranks, {0: fault("write", generator.randrange(150, 400), 0)}).end() != 0


def kill_and_resume(network, output, ranks, generator, fault=None):
    """`ranks` has the counts before and after the kill. With `fault`, the kill hits a write."""
    line = run_line(network, output)
    if fault:
        kill_in_a_random_write(line, ranks[0], generator, fault)
    else:
        kill_at_a_random_time(line, output, ranks[0], generator)
    assert not output.exists(), "the kill came too late"
    steps = checkpoint_steps(output)
    with h5py.File(f"{output}.checkpoint") as file:
        in_flight = any(len(spikes) for spikes in file["state/in_flight"].values())
    job = Job(line, ranks[1])
    assert job.end() == 0, job.stderr
    found = differences(unbroken(network, output.parent), output)
    return Kill(steps, in_flight, "resumes at" in job.stdout, found)
