"""The estimates of --dry-run --ranks, against the memory and the disk that runs really take."""

from measuring import Goals, estimates, timed_run

CASES = [
    ("pool --neurons 1e5 --in-degree 1000 --duration 0.5s", 1),
    ("pool --neurons 1e6 --in-degree 100 --duration 0.2s", 2),
    ("pool --neurons 3e5 --in-degree 30 --delay 3ms --duration 0.3s --record.voltages none", 2),
    ("pool --neurons 2e7 --in-degree 4 --duration 5ms", 8),
    ("tracker --neurons 1e7 --spike-rule exact --noise 3e-4 --duration 20ms", 1),
    ("tracker --neurons 1e7 --spike-rule exact --noise 3e-4 --duration 20ms", 4),
    ("oscillator --neurons 1e6 --in-degree 30 --spike-rule all --duration 2ms", 2),
    ("integrator --neurons 4000 --storage sparse --duration 0.1s", 1),
    ("efficient-ei", 1),
    ("efficient-ei --neurons 4000 --duration 10ms", 1),
    ("ring --duration 0.1s --record.voltages 0-999", 2),
    ("cooperative --neurons 2e6 --duration 2ms", 2),
]

goals = Goals()
for line, ranks in CASES:
    memory, without_spikes, per_hertz = estimates(line, ranks)
    with timed_run(line, ranks) as run:
        summary, sizes = run.summary, run.sizes
        rate = sum(summary.get(f"rate_{name}", 0) * size for name, size in sizes.items())
        size = without_spikes + per_hertz * rate / sum(sizes.values())
        print(f"{line}, on {ranks}")
        goals.check("memory, estimated over measured", memory / summary["peak_bytes"], 0.8, 1.2)
        goals.check("size, at the run's own rate", size / run.path.stat().st_size, 0.8, 1.2)
goals.exit()
