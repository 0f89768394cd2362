"""A billion synapses: the sparse pool's cost a neuron-step, its memory and its construction."""

from measuring import Goals, in_turn, nanoseconds_per_item

POOL = "pool --neurons 1e6 --in-degree 1000 --duration 2s"
SYNAPSES = 1e9

cost = nanoseconds_per_item("noise_kernel|sparse_pool", repeats=21)
for name, value in sorted(cost.items()):
    print(f"{name}: {value:.2f} ns a neuron-step")

run = in_turn({"pool": (POOL, 1)}, repeats=1)["pool"]
events = SYNAPSES * run["rate_neurons"] * run["steps"] * run["dt"] / 1e3
print(
    f"{POOL}: build {run['build_seconds']:.1f} s, loop {run['loop_seconds']:.1f} s, "
    f"{1e9 * run['delivery_seconds'] / events:.2f} ns a synaptic event"
)

goals = Goals()
large = cost["sparse_pool/1000000"]
goals.check("N = 1e6 over the noise kernel", large / cost["noise_kernel"], high=3.5)
goals.check("N = 1e6 over N = 1e5", large / cost["sparse_pool/100000"], high=1.6)
goals.check("peak bytes a synapse", run["peak_bytes"] / SYNAPSES, high=4.6)
goals.check("construction over the loop", run["build_seconds"] / run["loop_seconds"], high=1)
goals.exit()
