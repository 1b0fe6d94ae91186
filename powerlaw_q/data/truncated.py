"""The logarithm of a Pareto sample over its threshold, when it cannot exceed `span`.

That is an exponential law of rate alpha, cut off at `span`.
"""

import numpy as np

from powerlaw_q.checks import Array

# Samples that do not thin out at all are given this value of alpha * span, in place of 0 or less.
FLAT = 1e-6


def sf(excess: Array, alpha: Array, span: Array) -> Array:
    """Return the probability of exceeding `excess`."""
    return 1 - np.expm1(-alpha * excess) / np.expm1(-alpha * span)


def index(mean: Array, span: Array) -> Array:
    """Return the maximum-likelihood alpha, which is the one that gives this mean."""
    share = np.minimum(mean / span, 0.5 - FLAT / 12)
    slope = 1 - 2 * share
    rate = slope * (3 - slope**2) / (2 * share * (1 - share))  # within 5%, for Newton's method
    for _ in range(4):
        fitted, variance = _moments(rate)
        rate = rate + (fitted - share) / variance
    return rate / span


def standard_error(alpha: Array, span: Array, count: Array) -> Array:
    """Return the standard error of `index` from `count` samples."""
    return 1 / (span * np.sqrt(count * _moments(alpha * span)[1]))


def _moments(rate: Array) -> tuple[Array, Array]:
    """Return the mean and variance when the span is 1."""
    odds = np.exp(-rate) / -np.expm1(-rate)
    small = rate < 1e-3
    return (
        np.where(small, 1 / 2 - rate / 12, 1 / rate - odds),
        np.where(small, 1 / 12, 1 / rate**2 - odds * (1 + odds)),
    )
