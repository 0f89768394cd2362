"""What the ANNarchy models share. They compile with Brian2's flags, which add -ffast-math."""

import json
import sys
import time
from pathlib import Path

import ANNarchy as ann
import numpy as np


class TimedNetwork:
    """Holds the parameters, `given`, and an empty `network` with a step of `dt` ms."""

    def __init__(self, dt):
        self.given = json.load(sys.stdin)
        self._folder = Path(sys.argv.pop(), "annarchy")  # ANNarchy reads the arguments too
        self._start = time.time()
        self.network = ann.Network(dt=dt)
        # By default one thread draws all the noise.
        cores = self.given["cores"]
        self.network.config(num_threads=cores, disable_parallel_rng=cores == 1)

    def build(self, neurons):
        """Compiles and wires the network. Compiling does not count as construction."""
        self._monitor = self.network.monitor(neurons, "spike")
        described = time.time()
        flags = "-O3 -march=native -ffast-math"
        self.network.compile(str(self._folder), compiler_flags=flags, silent=True)
        # compile() wires the network once it has written the library.
        compiled = next(self._folder.glob("ANNarchyWrapper*")).stat().st_mtime
        self._times = {"build_seconds": time.time() - self._start - (compiled - described)}
        self._times["loop_seconds"] = 0

    def simulate(self, seconds):
        start = time.perf_counter()
        self.network.simulate(round(seconds * 1e3, 6))
        self._times["loop_seconds"] += time.perf_counter() - start

    def rates(self, window):
        """The rate of each neuron in the last `window` seconds."""
        first = round((self.network.time - window * 1e3) / self.network.dt)
        steps = self._monitor.get("spike")
        return np.array([np.sum(np.array(steps[k]) >= first) for k in sorted(steps)]) / window

    def answer(self, rates):
        print(json.dumps({"rates": list(rates), "version": ann.__release__, **self._times}))
