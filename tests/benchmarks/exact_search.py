"""The cost of the rule exact in several networks, and the bound on its speed-up."""

from measuring import Goals, exact_tracker, in_turn

from tightrope.tables import table

POOL = "pool --spike-rule exact --neurons 1e6 --duration 0.2s --record.kernels none --delay"
cases = {f"J = {j}": exact_tracker(j, 1e6) + " --duration 0.15s" for j in (1, 2, 4)}
cases["J = 2, N = 1e5"] = exact_tracker(2, 1e5) + " --duration 0.15s"
cases["J = 2, plus-minus"] = cases["J = 2"].replace("random", "plus-minus")
for j in (1, 2):
    for name, size in (("", 1e6), (", N = 1e5", 1e5)):
        line = exact_tracker(j, size).replace("--kernels random", "")
        cases[f"J = {j}, sparse{name}"] = f"{line} --kernels sparse --duration 0.15s"
for search in ("auto", "scan"):
    cases[f"J = 30, {search}"] = (
        exact_tracker(30, 2e4) + f" --duration 30ms --exact-search {search}"
    )
cases |= {"pool": f"{POOL} 0s", "pool, delayed": f"{POOL} '20/N ms'"}
runs = in_turn({name: (line, 1) for name, line in cases.items()})

# Every rank repeats the choice and the recording, which bounds the speed-up on any number of ranks.
cost = {}
rows = [["", "ns a neuron-step", "choice", "collectives a step", "kB a step", "speed-up at most"]]
for name, run in runs.items():
    loop, steps = run["loop_seconds"], run["steps"]
    cost[name] = 1e9 * loop / steps / run["size_neurons"]
    exchange = [run["exchange_calls"] / steps, run["exchange_bytes"] / steps / 1e3]
    bound = loop / (loop - run["update_seconds"])
    rows.append([name, cost[name], run["choice_seconds"] / loop, *exchange, bound])
print(table(rows))

goals = Goals()
for name, other, most in [
    ("J = 2", "J = 1", 5),
    ("J = 4", "J = 1", 12),
    ("J = 2", "J = 2, N = 1e5", 2),
    ("J = 1, sparse", "J = 1, sparse, N = 1e5", 2),
    ("J = 2, sparse", "J = 2, sparse, N = 1e5", 2),
    ("J = 30, auto", "J = 30, scan", 1.1),
    ("pool, delayed", "pool", 2),
]:
    goals.check(f"{name} over {other}", cost[name] / cost[other], high=most)
one = runs["J = 1"]
goals.check("J = 1, the choice's share", one["choice_seconds"] / one["loop_seconds"], high=0.04)
goals.exit()
