"""Independent random streams from whatever the caller gave as a seed."""

import numbers

import numpy as np

from powerlaw_q.checks import Seed, whole


def root_seed(seed: Seed) -> np.random.SeedSequence:
    """Return `seed` as a SeedSequence. A Generator is advanced, as any draw advances it."""
    if isinstance(seed, np.random.SeedSequence):
        return seed
    if isinstance(seed, np.random.Generator):
        return np.random.SeedSequence(seed.integers(2**32, size=4, dtype=np.int64).tolist())
    if seed is not None and not isinstance(seed, numbers.Real | np.ndarray):
        raise TypeError(
            f"seed must be a whole number, a SeedSequence, a Generator or None, got {seed!r}"
        )
    return np.random.SeedSequence(None if seed is None else whole("seed", seed, least=0))


def child_seed(root: np.random.SeedSequence, index: int) -> np.random.SeedSequence:
    """Return child number `index`. Unlike `spawn`, this leaves `root` fit to be used again."""
    return np.random.SeedSequence(root.entropy, spawn_key=(*root.spawn_key, index))
