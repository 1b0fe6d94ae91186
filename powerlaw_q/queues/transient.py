"""The mean number in an M/G/1 queue that starts empty, by inverting its transform."""

import math
from functools import partial

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.laws.base import Law, grid_of
from powerlaw_q.numerics.inversion import laplace_terms, sum_series

_FEWEST_ALLOWED, _MOST_IF_SMOOTH, _MOST_TERMS = 320, 640, 2**20
# What one point may cost, in transforms by formula: a second or two. It is a count and not a
# time, so that every machine gives the same answer.
_BUDGET = 2**21


def transient_mean(law: Law, rate: float, rho: float, t: Array, rtol: float) -> tuple[Array, Array]:
    """Return the mean at each positive t, and its estimated error."""
    grid, terms = grid_of(law), laplace_terms(partial(_transform, law, rate, rho))
    most = np.clip(_BUDGET / grid.transform_cost, _FEWEST_ALLOWED, _MOST_TERMS)
    needed, unseen = _ripple(law, rho, t, rtol, most)
    # Very many terms help only to resolve a kink or a ripple, and both die out.
    rough = (needed > 0) | (t < 1e3 * max(grid.kinks, default=0))
    allowed = np.where(rough, most, min(most, _MOST_IF_SMOOTH))
    value, error = sum_series(terms, t, rtol, 0.0, np.minimum(needed, most / 2), allowed)
    return value, np.maximum(error, unseen * value)


def _transform(law: Law, rate: float, rho: float, s: Array) -> Array:
    """Arrivals less departures, rearranged so that the two do not cancel.

    With R the transform of the service tail and eta the busy-period root, it is
    rate / s^2 * (R(s) - R(eta) + s R(s) R(eta)) / R(s).
    """
    shape, s = s.shape, s.ravel()
    eta = _busy_period_root(law, rate, rho, s)
    (at_s, lost_s), (at_eta, lost_eta) = _tail_and_deficit(law, s), _tail_and_deficit(law, eta)
    gap = np.where(np.abs(lost_eta) < np.abs(at_s), lost_eta - lost_s, at_s - at_eta)
    return (rate / s * (gap / s / at_s + at_eta)).reshape(shape)


def _tail_and_deficit(law: Law, s: Array) -> tuple[Array, Array]:
    """Return R(s) and mean - R(s), computing whichever is the smaller."""
    mean = law.mean()
    result, small = np.empty_like(s), np.abs(s) * mean < 1
    result[small] = s[small] * grid_of(law).tail_transform(s[small], 2)
    result[~small] = grid_of(law).tail_transform(s[~small], 1)
    return np.where(small, mean - result, result), np.where(small, result, mean - result)


def _busy_period_root(law: Law, rate: float, rho: float, s: Array) -> Array:
    """Solve eta = s + rate * (1 - G(eta)) by secants, within the disc that holds the root."""

    def residual(eta: Array, s: Array) -> Array:
        return eta * (1 - rho + rate * _tail_and_deficit(law, eta)[1]) - s

    def admissible(eta: Array, s: Array) -> Array:
        return np.abs(eta - s - rate) <= rate

    eta = np.where(admissible(s / (1 - rho), s), s / (1 - rho), s + rate)
    miss = residual(eta, s)
    step, todo = miss / (1 + miss / eta), np.arange(s.size)
    for _ in range(200):
        # The plain iteration, a step of `miss`, is slow but never leaves the disc.
        step = np.where(admissible(eta[todo] - step, s[todo]), step, miss)
        eta[todo] -= step
        moving = np.abs(step) > 1e-11 * np.abs(eta[todo])
        todo, step, before = todo[moving], step[moving], miss[moving]
        if not todo.size:
            return eta
        miss = residual(eta[todo], s[todo])
        with np.errstate(all="ignore"):
            step = step * miss / (before - miss)
    raise ArithmeticError(f"the busy-period root did not converge at s = {s[todo[0]]:.6g}")


def _ripple(law: Law, rho: float, t: Array, rtol: float, most: float) -> tuple[Array, Array]:
    """Return how many terms reach the frequency at which departures keep time.

    With nearly constant service the mean ripples for as long as the first busy period may
    last. A series that stops short of that frequency converges, to a smoothed answer. So where
    it would take more than `most` terms, also return the ripple's relative size.
    """
    fewest, unseen = np.zeros(t.size), np.zeros(t.size)
    for period in {law.mean(), grid_of(law).unit}:
        services = t / law.mean()
        regularity = min(abs(law.laplace(2j * math.pi / period)), 1.0)
        spread = law.moment(2) / law.mean() ** 2
        still_busy = np.exp(-services * (1 - rho) ** 2 / (2 * spread))
        size = regularity**services * still_busy * period / t / 10
        needed = 6 * t / period
        fewest = np.maximum(fewest, np.where(size > rtol / 4, needed, 0))
        unseen = np.maximum(unseen, np.where(needed > most, size, 0))
    return fewest, unseen
