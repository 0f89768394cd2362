"""The pool's three studies at full size, against the explanation in docs/scaling.md.

That explanation has one number: the spikes that a neuron hears within a delay, n = K·r·Δ.
"""

import math

import numpy as np
from measuring import Goals, sweep

from tightrope import cli
from tightrope.reader import find_runs
from tightrope.scaling import scaling_curves

RATE = 5  # Hz
DELAYS = {"delay-100us": 1e-4, "delay-1ms": 1e-3, "step-1ms": 1e-3}

# Small networks are cheap and their errors scatter most, so they get more trials.
sweep("scaling-fixed-delay", "validation/pool", "--trials", "16", "--sizes", "..1e5")
sweep("scaling-sparse", "validation/pool")
sweep("scaling-short-delay", "validation/pool")
folder = sweep("scaling-fixed-delay", "validation/pool").parent
cli.main(["scaling", str(folder), "--of", "fluctuation", "--best", "noise"])
cli.main(["plot", str(folder)])
curves = scaling_curves(find_runs(folder)[0], "fluctuation", "noise")
fluctuations = {
    curve.series: np.array([(point.neurons, point.value) for point in curve.points]).T
    for curve in curves
}


def slope(series, least=0, most=math.inf):
    sizes, values = fluctuations[series]
    chosen = (least <= sizes) & (sizes <= most)
    return np.polyfit(np.log(sizes[chosen]), np.log(values[chosen]), 1)[0]


def turning_size(series):
    """Where the fluctuation first exceeds one kernel, 20/N, interpolated on logarithmic axes."""
    sizes, values = fluctuations[series]
    excess = np.log(values * sizes / 20)
    after = np.argmax(excess > 0)
    pair = slice(after - 1, after + 1)
    return math.exp(np.interp(0, excess[pair], np.log(sizes[pair]))) if after else math.nan


def times_below_poisson(series, least):
    sizes, values = fluctuations[series]
    return math.exp(np.mean(np.log(10 / np.sqrt(sizes) / values)[sizes >= least]))


goals = Goals()
for degree in (100, 1000):
    series = f"k-{degree}"
    goals.check(f"{series}, slope from N = 4K", slope(series, 4 * degree), -0.53, -0.47)
    print(f"{series}: {times_below_poisson(series, 4 * degree):.3g} times below Poisson")
print(f"k-quarter: slope {slope('k-quarter', most=6400):.3f} up to N = 6,400")
print(f"short-delay: slope {slope('short-delay'):.3f}")
goals.check("no-delay, slope", slope("no-delay"), -1.05, -0.95)

# The error turns near n = 1, so ten times the delay makes it turn at a tenth of the size.
below = {}
for series, delay in DELAYS.items():
    large = 100 / (RATE * delay)
    below[series] = times_below_poisson(series, large)
    print(
        f"{series}: slope {slope(series, most=1 / (RATE * delay)):.3f} up to n = 1, turns at "
        f"N = {turning_size(series):.0f}, and ends {below[series]:.3g} times below Poisson"
    )
    goals.check(f"{series}, n at the turn", turning_size(series) * RATE * delay, 1 / 3, 3)
    goals.check(f"{series}, slope from n = 100", slope(series, large), -0.57, -0.43)

# Beyond the turn, the fluctuation is that of the spike count within one delay, so it grows as the
# square root of the delay. Where the delay is ten steps, a neuron can fire up to ten times within
# it, which multiplies the fluctuation by √10 again.
for series, loss in [("step-1ms", math.sqrt(10)), ("delay-1ms", 10)]:
    earlier = turning_size("delay-100us") / turning_size(series)
    goals.check(f"{series} turns so many times earlier", earlier, 10 / 1.5, 10 * 1.5)
    measured = below["delay-100us"] / below[series]
    goals.check(f"{series} ends so many times higher", measured, loss / 1.5, loss * 1.5)

# Both 1 ms series turn earlier than n predicts. This control shows how much the leaks explain.
earlier = turning_size("delay-100us") / turning_size("slow-leaks")
print(f"slow-leaks: turns at N = {turning_size('slow-leaks'):.0f}, or {earlier:.3g} times earlier")
goals.exit()
