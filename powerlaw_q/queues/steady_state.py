"""The steady state of M/G/1, all of it from one renewal equation.

With arrival rate lam and service survival function k, the Pollaczek-Khinchine formula says
that u = f + lam * (k convolved with u), where

    u = P(W > t)               for f = lam * (integral of k from t on)
    u = P(W <= t)              for f = 1 - rho
    u = (density of W) / lam   for f = (1 - rho) * k
    u = P(T > t)               for the sum of the first and third
    u = P(T <= t)              for f = (1 - rho) * (1 - k)

A departing customer leaves behind those who arrived during its stay. So for n >= 1, the first
three give P(N > n), P(N <= n) and P(N = n) when averaged over the time of the n-th arrival.
"""

from functools import cached_property

import numpy as np

from powerlaw_q._checks import Array
from powerlaw_q.laws import Law
from powerlaw_q.numerics import legendre
from powerlaw_q.numerics.accuracy import EPSILON
from powerlaw_q.numerics.gamma_average import gamma_average
from powerlaw_q.numerics.interpolation import sample_or_interpolate
from powerlaw_q.numerics.renewal import Renewal, converge
from powerlaw_q.queues.distributions import Probability

_LARGEST_POINT = 1e250
_POINTS_PER_BATCH = 2**16


class SteadyState:
    """The five solutions above, each solved only where it is asked for."""

    def __init__(self, law: Law, arrival_rate: float, rho: float) -> None:
        self._law, self._rate, self._rho = law, arrival_rate, rho
        self.wait_sf = self._equation(tail=arrival_rate)
        self.wait_cdf = self._equation(constant=1 - rho)
        self.wait_density = self._equation(sf=1 - rho)
        self.sojourn_sf = self._equation(tail=arrival_rate, sf=1 - rho)
        self.sojourn_cdf = self._equation(cdf=1 - rho)

    def _equation(self, constant: float = 0.0, **weights: float) -> Renewal:
        law = self._law
        parts = {
            "tail": (law._integrated_tail, law._integrated_tail_cells),
            "sf": (law._sf, law._sf_cells),
            "cdf": (law._cdf, law._cdf_cells),
        }

        def forcing(t: Array) -> Array:
            terms = (weight * parts[name][0](t) for name, weight in weights.items())
            return sum(terms, np.full(t.shape, constant))

        def forcing_cells(levels: Array, count: int) -> Array:
            start = np.zeros((levels.size, count, legendre.TERMS))
            start[..., 0] = constant
            terms = (weight * parts[name][1](levels, count) for name, weight in weights.items())
            return sum(terms, start)

        return Renewal(law._sf_cells, self._rate, forcing, forcing_cells)

    @cached_property
    def _noise(self) -> float:
        """Any error in the area under k acts as an error in rho, so 1 - rho magnifies it."""
        law = self._law
        level = np.frexp([2**30 * law.mean() / law._unit])[1]
        width = np.ldexp(law._unit, level)
        area = law._sf_cells(level, 64)[..., 0].sum() * width + law._integrated_tail(64 * width)
        return (abs(area[0] / law.mean() - 1) + 4 * EPSILON) / (1 - self._rho)

    def of_time(self, u: Renewal, at_zero: float) -> Probability:
        """Return u as a function of t."""

        def evaluate(t: Array) -> tuple[Array, Array]:
            return converge(u.at, t, self._law._rtol, self._noise)

        return _extend(evaluate, at_zero)

    def of_count(self, u: Renewal, at_zero: float) -> Probability:
        """Return the average of u at the n-th arrival, as a function of n."""

        def average(n: Array, count: int) -> tuple[Array, Array]:
            return gamma_average(u, n, self._rate, self._law.mean(), count), np.zeros(n.size)

        def exact(n: Array) -> tuple[Array, Array]:
            return converge(average, n, self._law._rtol, self._noise)

        def evaluate(n: Array) -> tuple[Array, Array]:
            distinct, index = np.unique(n, return_inverse=True)
            value, error = sample_or_interpolate(exact, distinct, min(self._law._rtol, 1e-6))
            return np.minimum(value, 1)[index], error[index]

        return _extend(evaluate, at_zero)


def _extend(evaluate: Probability, at_zero: float) -> Probability:
    """Add the exact value at zero, and keep memory and the range of floats in bounds."""

    def probability(x: Array) -> tuple[Array, Array]:
        value, error = np.full(x.size, at_zero), np.zeros(x.size)
        positive = np.flatnonzero(x > 0)
        for start in range(0, positive.size, _POINTS_PER_BATCH):
            part = positive[start : start + _POINTS_PER_BATCH]
            with np.errstate(over="ignore"):
                value[part], error[part] = evaluate(np.minimum(x[part], _LARGEST_POINT))
        beyond = (x > _LARGEST_POINT) & (value > 1e-30)
        error[beyond] = np.minimum(value, 1 - value)[beyond]
        value[(x > _LARGEST_POINT) & ~beyond] = 0
        return value, error

    return probability
