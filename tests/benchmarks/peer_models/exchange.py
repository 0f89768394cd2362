"""Passes parameters to a peer's model and its spikes back, as files in the folder it is given."""

import sys
from pathlib import Path

import numpy as np

# The argument is removed, because NEST and ANNarchy read the command line too.
FOLDER = Path(sys.argv.pop())


def parameters():
    with np.load(FOLDER / "parameters.npz") as file:
        return {name: value if value.ndim else value.item() for name, value in file.items()}


def answer(version, build_seconds, loop_seconds, steps, neurons):
    """Each spike has a step and a neuron, and both count from 0."""
    np.savez(
        FOLDER / "answer.npz",
        version=version,
        build_seconds=build_seconds,
        loop_seconds=loop_seconds,
        steps=np.rint(steps).astype(np.int64),
        neurons=np.asarray(neurons, np.int64),
    )
