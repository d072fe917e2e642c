"""Random numbers inside kernels. The state is the caller's, so threads and seeds never interfere."""

import numpy as np

from netwright.solving.compiled import inlined


def new_state(random: np.random.Generator) -> np.ndarray:
    return random.integers(1, 2**63, 1).astype(np.uint64)


@inlined
def uniform(state: np.ndarray) -> float:
    """A number in (0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float(np.int64(mixed >> np.uint64(12))) + 0.5) / 2.0**52


@inlined
def below(state: np.ndarray, count: int) -> int:
    return int(uniform(state) * count)
