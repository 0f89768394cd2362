"""What more ranks buy in time and memory, on one host and on two. It needs root for the hosts.

Two busy cores slow each other down. So two ranks are judged against the ideal of two independent
runs of half the size, side by side. Arguments choose among: pool, ring, hosts, exact, memory.
"""

import sys

from measuring import (
    SIDE_BY_SIDE,
    TWO_HOSTS,
    Goals,
    estimates,
    exact_tracker,
    in_turn,
    print_phases,
    summary_of,
)

UNRECORDED = "--record.spikes none --record.kernels none"


def share_of_ideal(name, whole, half, ranks, repeats, others=None):
    runs = in_turn(
        {name: (whole, ranks), "halves": (half, SIDE_BY_SIDE), **(others or {})}, repeats
    )
    print_phases(runs)
    rates = [
        sum(value for key, value in runs[case].items() if key.startswith("rate_"))
        for case in (name, "halves")
    ]
    if abs(rates[1] / rates[0] - 1) > 0.1:
        sys.exit(f"{name}: the halves are another load, since the rates are {rates} Hz")
    return runs["halves"]["loop_seconds"] / runs[name]["loop_seconds"], runs


def pool(goals):
    line = "pool --in-degree 100 --duration 0.5s --record.kernels none --neurons"
    recorded = {"recorded": (f"{line} 1e6", 2)}
    whole, half = (f"{line} {size} --record.spikes none" for size in ("1e6", "5e5"))
    share, runs = share_of_ideal("pool", whole, half, 2, 5, recorded)
    goals.check("pool, N = 1e6 on 2 ranks: share of the ideal", share, low=0.9)
    for part in ("loop", "whole"):
        slowdown = runs["recorded"][f"{part}_seconds"] / runs["pool"][f"{part}_seconds"]
        goals.check(f"its {part} time with every spike recorded over without", slowdown, high=1.05)


def ring(goals):
    line = "ring --duration 0.8s --record.spikes none"
    share, _ = share_of_ideal("ring", line, f"{line} --population-size 2000 --in-degree 400", 2, 3)
    goals.check("the full ring on 2 ranks: share of the ideal", share, low=0.9)


def hosts(goals):
    line = f"pool --in-degree 100 {UNRECORDED} --neurons"
    share, _ = share_of_ideal("hosts", f"{line} 1e5", f"{line} 5e4", TWO_HOSTS, 9)
    goals.check("pool, N = 1e5 on two hosts: share of the ideal", share, low=0.8)


def exact(goals):
    for dimensions, least in [(1, 0.9), (2, 0.7)]:
        name = f"exact, J = {dimensions}"
        whole, half = (exact_tracker(dimensions, n) + " --duration 0.2s" for n in (1e6, 5e5))
        share, _ = share_of_ideal(name, whole, half, 2, 5)
        goals.check(f"{name}, N = 1e6 on 2 ranks: share of the ideal", share, low=least)


def memory(goals):
    def used(line, ranks):
        return summary_of(line, ranks)["peak_bytes"]

    def estimated(line, ranks):
        return estimates(line, ranks)[0]

    exact_line = exact_tracker(1, 2e7) + " --duration 20ms"
    for name, line, measure in [
        ("pool, K = 4, used", "pool --neurons 2e7 --in-degree 4 --duration 50ms", used),
        ("exact, used", exact_line, used),
        ("exact, estimated", exact_line, estimated),
    ]:
        empty = "pool --neurons 25 --duration 1ms"
        one, eight = (measure(line, ranks) - measure(empty, ranks) for ranks in (1, 8))
        print(f"N = 2e7, {name}: {one / 1e6:.0f} MB on one rank, {eight / 1e6:.0f} MB on 8")
        goals.check("the largest of 8 ranks over an eighth of one", eight / (one / 8), high=1.4)


PARTS = {part.__name__: part for part in (pool, ring, hosts, exact, memory)}
all_goals = Goals()
for chosen in sys.argv[1:] or PARTS:
    PARTS[chosen](all_goals)
all_goals.exit()
