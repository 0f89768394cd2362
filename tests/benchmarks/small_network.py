"""The cost of a neuron-step of `efficient-ei`, with its default recording and without any."""

import statistics

from measuring import Goals, nanoseconds_per_item, summary_of

LINE = "efficient-ei --duration 5s"
NOTHING = "--record.spikes none --record.signals none --record.voltages none"


def nanoseconds(line):
    run = summary_of(line)
    return 1e9 * run["loop_seconds"] / run["steps"] / (run["size_E"] + run["size_I"])


rounds = [
    (
        nanoseconds_per_item("noise_kernel", repeats=1)["noise_kernel"],
        nanoseconds(LINE),
        nanoseconds(f"{LINE} {NOTHING}"),
    )
    for _ in range(9)
]
noise, recorded, unrecorded = map(statistics.median, zip(*rounds, strict=True))
print(f"ns a neuron-step: noise {noise:.2f}, recorded {recorded:.2f}, unrecorded {unrecorded:.2f}")
goals = Goals()
goals.check("with the default recording, over the noise kernel", recorded / noise, high=2)
goals.exit()
