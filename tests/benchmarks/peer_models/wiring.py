"""Random sources for the peers whose own connectors are slower than numpy."""

import numpy as np

_generator = np.random.default_rng()


def others(neuron, size, degree):
    """Draws `degree` different neurons below `size`, leaving out `neuron`. They come sorted."""
    drawn = any_of(size - 1, degree)
    return drawn + (drawn >= neuron)


def any_of(size, degree):
    """Draws `degree` different neurons below `size`. They come sorted."""
    return np.sort(_generator.choice(size, degree, replace=False, shuffle=False)).astype(np.int32)
