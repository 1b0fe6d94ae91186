"""Reasons not to believe that a fitted tail is a power law."""

import numpy as np
from scipy.special import ndtri

from powerlaw_q.checks import Array

_FEWEST_CONVINCING = 50
_LEVEL = 0.01
# From this size on, the law of sqrt(size) * distance hardly changes.
_LARGEST_SIMULATED = 500
_SIMULATIONS = 1000


def find_doubts(
    tail: Array, threshold: float, distance: float, rng: np.random.Generator
) -> tuple[str, ...]:
    """Return a sentence for each test that the values above `threshold` fail."""
    # Under a Pareto law these are exponential, whatever alpha is.
    excess = np.log(tail) - np.log(threshold)
    doubts = []
    if tail.size < _FEWEST_CONVINCING:
        doubts.append(f"Only {tail.size} values lie above the threshold, too few to show a shape.")
    if excess.max() < np.log(10):
        doubts.append(
            f"The largest value is only {np.exp(excess.max()):.1f} times the threshold, and over "
            "less than a factor of ten almost any tail looks straight."
        )
    if distance > _critical_distance(tail.size, rng):
        doubts.append(
            f"The tail strays from the fitted Pareto law by up to {distance:.1%} of its "
            "probability, more than chance explains."
        )
    # An exponential's deviation equals its mean; their ratio has standard error 1/sqrt(size).
    if (excess.std() / excess.mean() - 1) * np.sqrt(tail.size) < ndtri(_LEVEL):
        doubts.append(
            "The tail bends downwards on log-log axes, as a lognormal or a bounded tail does."
        )
    return tuple(doubts)


def _critical_distance(size: int, rng: np.random.Generator) -> float:
    """Return the distance from its own fit that a true Pareto sample seldom exceeds."""
    simulated = min(size, _LARGEST_SIMULATED)
    excess = np.sort(rng.exponential(size=(_SIMULATIONS, simulated)))
    fitted = -np.expm1(-excess / excess.mean(axis=1, keepdims=True))
    distances = np.abs(fitted - (np.arange(simulated) + 0.5) / simulated).max(axis=1)
    return float(np.quantile(distances + 0.5 / simulated, 1 - _LEVEL) * np.sqrt(simulated / size))
