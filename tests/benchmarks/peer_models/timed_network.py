"""Builds and times the ANNarchy models. They compile with Brian2's flags, which add -ffast-math."""

import time

import ANNarchy as ann
import exchange
import numpy as np


class TimedNetwork:
    """Holds the parameters, `given`, and an empty `network` with a step of `dt` ms."""

    def __init__(self, dt):
        self.given = exchange.parameters()
        self._start = time.time()
        self._build_seconds = self._loop_seconds = 0
        self.network = ann.Network(dt=dt)
        cores = self.given["cores"]
        # By default one thread draws all the noise. Single precision makes the noise cheaper.
        self.network.config(num_threads=cores, disable_parallel_rng=cores == 1, dtype=ann.float32)

    def build(self, neurons):
        """Compiles and wires the network. Compiling does not count as construction."""
        self._monitor = self.network.monitor(neurons, "spike")
        folder = exchange.FOLDER / "annarchy"
        flags = f"-O3 -march=native -ffast-math {self.given['compiler_flags']}"
        described = time.time()
        self.network.compile(str(folder), compiler_flags=flags, silent=True)
        # compile() wires the network once it has written the library.
        compiled = next(folder.glob("ANNarchyWrapper*")).stat().st_mtime
        self._build_seconds = time.time() - self._start - (compiled - described)

    def simulate(self, seconds):
        start = time.perf_counter()
        self.network.simulate(round(seconds * 1e3, 6))
        self._loop_seconds += time.perf_counter() - start

    def answer(self):
        trains = self._monitor.get("spike")
        steps = np.concatenate(list(trains.values()))
        neurons = np.repeat(list(trains), [len(train) for train in trains.values()])
        exchange.answer(ann.__release__, self._build_seconds, self._loop_seconds, steps, neurons)
