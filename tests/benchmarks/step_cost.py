"""The cost of a neuron-step, and memory against the length of a run."""

from measuring import Goals, nanoseconds_per_item, timed_run


def peak_with_voltages(duration):
    with timed_run(f"tracker --duration {duration} --record.voltages 0-99") as run:
        return run.summary["peak_bytes"]


goals = Goals()
cost = nanoseconds_per_item("noise_kernel|scalar_loop|tracker")
for name, value in sorted(cost.items()):
    print(f"{name}: {value:.2f} ns a neuron-step")
large = cost["tracker/1000000"]
goals.check("N = 1e6 over the noise kernel", large / cost["noise_kernel"], high=2)
goals.check("N = 1e6 over the scalar loop", large / cost["scalar_loop"], high=0.25)
goals.check("N = 1e6 over N = 1e4", large / cost["tracker/10000"], high=2)

short, long = peak_with_voltages("1s"), peak_with_voltages("100s")
print(f"peak memory: {short / 1e6:.1f} MB for 1e4 steps, {long / 1e6:.1f} MB for 1e6")
goals.check("memory for 1e6 steps over 1e4", long / short, 0.9, 1.1)
goals.exit()
