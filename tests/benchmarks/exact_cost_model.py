"""A model of the time of a step of `tracker` under the rule exact, checked here and projected.

    step = update·N/R + repeated·spikes + calls·latency·log₂R + bytes/bandwidth

Every rank repeats the choice of each spike, so that term bounds the speed-up.
"""

import math

import numpy as np
from measuring import Goals, in_turn

from tightrope.tables import table

TRACKER = (
    "tracker --spike-rule exact --noise 3e-4 --record.spikes none --record.kernels none "
    "--record.voltages none --record.signals none"
)
FITTED = [10**5, 10**7]
CHECKED = 10**6
START = 100  # steps, taken off because all neurons start tied
# These are assumed, and are typical of a 100 Gbit/s network.
LATENCY = 2e-6  # s
BANDWIDTH = 10e9  # bytes/s


def mean_steps(cases, repeats):
    """The mean step of each case, which is N, the ranks and the steps to measure."""
    lines = {
        (neurons, ranks, end): (f"{TRACKER} --neurons {neurons} --duration {end / 10}ms", ranks)
        for neurons, ranks, steps in cases
        for end in (START, START + steps)
    }
    runs = in_turn(lines, repeats)
    for (neurons, _, end), run in runs.items():
        run["spikes"] = run["rate_neurons"] * neurons * end * 1e-4
        run["repeated"] = sum(
            run[f"{name}_seconds"] for name in ("choice", "delivery", "recording")
        )
    return {
        (neurons, ranks): {
            key: (value - runs[neurons, ranks, START][key]) / steps
            for key, value in runs[neurons, ranks, START + steps].items()
        }
        for neurons, ranks, steps in cases
    }


counted = mean_steps([(10**n, ranks, 1000) for n in (4, 5, 6) for ranks in (2, 4, 8)], repeats=1)
rows = [["N", "ranks", "spikes", "collectives", "bytes received"]]
for case, step in counted.items():
    rows.append([*case, step["spikes"], step["exchange_calls"], step["exchange_bytes"]])
print(f"a step's exchange\n{table(rows)}\n")

timed = mean_steps(
    [(FITTED[0], 1, 10_000), (CHECKED, 1, 1000), (CHECKED, 2, 1000), (FITTED[1], 1, 1000)],
    repeats=5,
)
update = [timed[n, 1]["update_seconds"] / n for n in FITTED]
repeated = [timed[n, 1]["repeated"] / timed[n, 1]["spikes"] for n in FITTED]
for n, each, again in zip(FITTED, update, repeated, strict=True):
    print(
        f"N = {n:.0e}: update {each * 1e9:.2f} ns a neuron, repeated {again * 1e9:.0f} ns a spike"
    )


def terms(neurons, ranks):
    many = counted[CHECKED, 8]
    # The cost of the update depends on how much of a rank's share fits in the cache. The cost of
    # choosing a spike depends on the depth of the shortlists, and is assumed not to fall beyond the
    # measured sizes.
    each = np.interp(math.log(neurons / ranks), np.log(FITTED), update)
    beyond = max(0, math.log(neurons / FITTED[1])) / math.log(FITTED[1] / FITTED[0])
    again = np.interp(math.log(neurons), np.log(FITTED), repeated)
    again += beyond * max(0, repeated[1] - repeated[0])
    received = many["exchange_bytes"] * neurons / CHECKED + 64 * ranks
    exchange = many["exchange_calls"] * LATENCY * math.log2(ranks) + received / BANDWIDTH
    spikes = many["spikes"] * neurons / CHECKED
    return [each * neurons / ranks, again * spikes, exchange if ranks > 1 else 0.0]


goals = Goals()
for ranks in (1, 2):
    ratio = sum(terms(CHECKED, ranks)) / timed[CHECKED, ranks]["loop_seconds"]
    goals.check(f"N = 1e6 on {ranks}: model over measured", ratio, 0.75, 1.25)
one, two = (timed[CHECKED, ranks]["loop_seconds"] for ranks in (1, 2))
print(f"measured: a step takes {one * 1e3:.2f} ms on 1, and {one / two:.2f} times less on 2")

rows = [["N", "ranks", "update (ms)", "repeated (ms)", "exchange (ms)", "speed-up"]]
for neurons, ranks in [(10**7, 16), (10**8, 16), (10**9, 16), (10**9, 64), (10**9, 1024)]:
    parts = terms(neurons, ranks)
    speed_up = sum(terms(neurons, 1)) / sum(parts)
    rows.append([f"{neurons:.0e}", ranks, *(1e3 * part for part in parts), speed_up])
print(f"\nprojected, not measured\n{table(rows)}")
goals.exit()
