"""The two E-I families in plain numpy, written from their papers' equations with dense matrices."""

import math

import numpy as np

from tightrope.units import seconds


def positive(matrix):
    return np.maximum(matrix, 0)


def events(fired):
    """(step, neuron) of each spike, from a boolean array of steps × neurons."""
    return [tuple(pair) for pair in np.argwhere(fired).tolist()]


def events_of(run, population):
    spikes = run.spikes(population)
    steps = np.rint(spikes.times / run.dt).astype(int) - 1
    return list(zip(steps.tolist(), spikes.neurons.tolist(), strict=True))


def efficient_network(run, voltages, generator):
    """Koren's network on a run's kernels and stimulus, from its voltages after the first step.

    Returns, for E and for I, who fired and the error and cost at each step. Time is in ms.
    """
    config, dt = run.config, 1e3 * run.dt
    tau, mu = 1e3 * seconds(config["tau"]), float(config["quadratic-cost"])
    own = config["inhibitory.rate-tau"]
    tau_r = [
        1e3 * seconds(text)
        for text in (config["rate-tau"], own.replace("same", config["rate-tau"]))
    ]
    noise = float(config["noise"]) * math.sqrt(2 * dt / tau)
    w = w_e, w_i = run.kernels("E"), run.kernels("I")
    e_from_i, i_from_e, i_from_i = (positive(a @ b.T) for a, b in [w, w[::-1], (w_i, w_i)])
    thresholds = [(np.sum(kernels**2, axis=1) + mu) / 2 for kernels in w]
    stimulus = run.signals().input / 1e3

    v = [np.array(start) for start in voltages]
    r = [np.zeros(len(kernels)) for kernels in w]
    x, readouts = dt * stimulus[0], np.zeros((2, w_e.shape[1]))
    fired = [np.zeros((len(stimulus), len(kernels)), bool) for kernels in w]
    error, cost = np.zeros((2, 2, len(stimulus)))
    error[0, 0] = x @ x
    for step in range(1, len(stimulus)):
        x += dt * (-x / tau + stimulus[step])
        for p, drive in enumerate([w_e @ stimulus[step], 0]):
            v[p] += dt * (-v[p] / tau + drive - mu * (1 / tau - 1 / tau_r[p]) * r[p])
            v[p] += noise * generator.standard_normal(len(v[p]))
            o = fired[p][step] = v[p] > thresholds[p]
            r[p] += -dt * r[p] / tau_r[p] + o
            readouts[p] += -dt * readouts[p] / tau + w[p][o].sum(axis=0)
            cost[p, step] = r[p] @ r[p]
        o_e, o_i = fired[0][step], fired[1][step]
        if o_e.any() or o_i.any():
            v[0] += -e_from_i @ o_i - mu * o_e
            v[1] += i_from_e @ o_e - i_from_i @ o_i - mu * o_i
        gaps = x - readouts[0], readouts[0] - readouts[1]
        error[:, step] = [gap @ gap for gap in gaps]
    return {name: (fired[p], error[p], cost[p]) for p, name in enumerate("EI")}


def four_pools(run, twins=False):
    """Text S1's eqs. S10, S11 and S17 to S20 under Menéndez's algorithms, for A = a·I and no noise.

    Returns who fired at each step, for E and for I. With `twins`, I has the very kernels of E.
    """
    config, dt = run.config, run.dt

    def number(key, population="E"):
        own = config[f"inhibitory.{key}"] if population == "I" else "same"
        return float(config[key] if own == "same" else own)

    size = run.sizes["E"]
    kernels = np.vstack([run.kernels("E"), run.kernels("E" if twins else "I")])
    names = np.array(["E"] * size + ["I"] * (len(kernels) - size))
    leak, decay, nu, mu = (
        np.array([number(key, name) for name in names])
        for key in ("voltage-leak", "decoder-leak", "linear-cost", "quadratic-cost")
    )
    a, gap = number("system-matrix"), decay[-1] - decay[0]
    is_e, is_i = names == "E", names == "I"
    gram = kernels @ kernels.T  # target × source; positive within a pool, negative across
    same, across = gram * (gram > 0), gram * (gram < 0)
    onto_e, onto_i = is_e[:, None], is_i[:, None]
    fast = onto_i * (same * is_e - same * is_i) + onto_e * (-same * is_i - across * is_e)
    carriers = same * is_e + across * is_i if a + decay[0] > 0 else same * is_i + across * is_e
    slow = onto_e * (a + decay) * carriers
    slow += onto_i * gap * same * (is_e if gap > 0 else is_i)  # Menéndez's eq. 30

    expected = np.where(is_e, same[:, is_i].max(axis=1), gram.diagonal())
    cost = mu * decay**2
    fast -= np.diag(cost + is_e * expected * (config["self-reset"] == "true"))
    threshold = (gram.diagonal() + nu * decay + cost) / 2
    floor = threshold - expected - cost if config["voltage-floor"] == "true" else -np.inf
    floor = np.where(expected + cost > 0, floor, -np.inf)

    def choose(candidates):
        over = candidates & (v > threshold)
        if config["spike-rule"] == "all" or not over.any():
            return over
        height = v if config["winner"] == "highest" else v - threshold
        return np.arange(len(v)) == np.argmax(np.where(over, height, -np.inf))

    v, filtered = np.zeros((2, len(kernels)))
    fired = []
    for c in run.signals().input:
        v += dt * (-leak * v + is_e * (kernels @ c) + slow @ filtered)
        o_i = choose(is_i)
        waits = config["spike-rule"] == "inhibition-first"
        v += fast @ (o_i * waits)
        o = choose(is_e) | o_i
        v = np.maximum(v + fast @ (o & ~(o_i * waits)), floor)
        filtered += -dt * decay * filtered + o
        fired.append(o)
    return {"E": np.array(fired)[:, :size], "I": np.array(fired)[:, size:]}
