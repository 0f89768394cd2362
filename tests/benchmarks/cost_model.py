"""A model of a step of the sparse pool with every spike recorded, checked here and projected.

    step = update·N/R + event·spikes·K/R + shared·spikes + exchange
    exchange = calls·latency·log₂R + bytes/bandwidth + 16·spikes/disk

Every rank receives, looks up and records every spike, so `shared` bounds the speed-up. It is fitted
on one rank, and so includes a little work that more ranks would divide. The hosts need root.
"""

import math

from measuring import TWO_HOSTS, Goals, estimates, in_turn

from tightrope.tables import table

POOL = "pool --record.kernels none --neurons {:.0f} --in-degree {} --duration {}s"
BANDWIDTH = 10e9  # bytes/s; assumed, as typical of a 100 Gbit/s network
DISK = 10e9  # bytes/s; assumed, for a parallel file system
SPIKES_PER_NEURON_STEP = 5 * 1e-4  # 5 Hz and 0.1 ms

FEW, MANY, TINY = (1e6, 4, 0.6), (3e5, 1000, 0.6), (64, 4, 2)
CHECKED = [((1e5, 100, 2), TWO_HOSTS), ((4e5, 300, 0.6), TWO_HOSTS), ((4e5, 300, 0.6), 1)]
cases = [(FEW, 1), (MANY, 1), (TINY, TWO_HOSTS), *CHECKED]
runs = in_turn({(size, ranks): (POOL.format(*size), ranks) for size, ranks in cases})
for (size, _), run in runs.items():
    run["spikes"] = run["rate_neurons"] * size[0] * size[2]
    beside_update = run["loop_seconds"] - run["update_seconds"] - run["exchange_seconds"]
    run["per_spike"] = beside_update / run["spikes"]

few, many, tiny = runs[FEW, 1], runs[MANY, 1], runs[TINY, TWO_HOSTS]
update = few["update_seconds"] / few["steps"] / FEW[0]
event = (many["per_spike"] - few["per_spike"]) / (MANY[1] - FEW[1])
shared = few["per_spike"] - event * FEW[1]
latency = tiny["exchange_seconds"] / tiny["exchange_calls"]
message = runs[CHECKED[1]]["exchange_bytes"] / runs[CHECKED[1]]["spikes"]
print(
    f"update {update * 1e9:.2f} ns a neuron, event {event * 1e9:.2f} ns a synapse, shared "
    f"{shared * 1e9:.0f} ns and {message:.0f} bytes a spike, latency {latency * 1e6:.1f} µs"
)


def terms(neurons, degree, ranks, spikes, calls):
    """The seconds of a step for a rank's own work, the work of every rank, and the exchange."""
    exchange = calls * latency * math.log2(ranks) + spikes * message / BANDWIDTH
    exchange += 16 * spikes / DISK
    own = (update * neurons + event * spikes * degree) / ranks
    return [own, shared * spikes, exchange if ranks > 1 else 0]


goals = Goals()
for size, ranks in CHECKED:
    run = runs[size, ranks]
    each_step = (run[key] / run["steps"] for key in ("spikes", "exchange_calls"))
    modelled = sum(terms(*size[:2], 2 if ranks == TWO_HOSTS else 1, *each_step)) * run["steps"]
    name = f"N = {size[0]:.0e}, K = {size[1]}, {ranks}: model over measured"
    goals.check(name, modelled / run["loop_seconds"], 0.75, 1.25)

# Messages this long take two collectives: one for their lengths, and one for the spikes.
rows = [
    ["ranks", "own (ms)", "shared (ms)", "exchange (ms)", "s for 1 s", "GB a rank", "file (GB)"]
]
for ranks in (1024, 16384):
    parts = terms(1e9, 1000, ranks, 1e9 * SPIKES_PER_NEURON_STEP, calls=2)
    memory, without_spikes, per_hertz = estimates("pool --neurons 1e9 --in-degree 1000", ranks)
    size = without_spikes + 5 * per_hertz
    rows.append(
        [ranks, *(1e3 * part for part in parts), 1e4 * sum(parts), memory / 1e9, size / 1e9]
    )
print(f"\nN = 1e9, K = 1,000, with a file for 2 s: projected, not measured\n{table(rows)}")
goals.exit()
