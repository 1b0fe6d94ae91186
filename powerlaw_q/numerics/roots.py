"""The first point at which a monotone function reaches a level."""

import math
from collections.abc import Callable

import numpy as np

from powerlaw_q.checks import Array


def first_float(reached: Callable[[Array], Array], size: int = 1) -> Array:
    """Return the smallest x >= 0 at which each of `size` conditions holds, or ``inf``.

    Positive floats are ordered as their bits are, so 63 bisections find it exactly.
    """
    low = np.zeros(size, dtype=np.int64)
    high = np.where(reached(np.zeros(size)), 0.0, math.inf).view(np.int64)
    while (high - low > 1).any():
        middle = low + (high - low) // 2
        holds = reached(middle.view(float))
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return high.view(float)
