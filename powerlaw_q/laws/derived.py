"""Laws made from other laws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from powerlaw_q.checks import Array, points
from powerlaw_q.laws.base import Law, require_law
from powerlaw_q.laws.grid import Side
from powerlaw_q.numerics.tail_integral import TailIntegral


@dataclass(frozen=True)
class Damped(Law):
    """A law with its tail cut off softly: Heyman's Eq. 2.

    The density is multiplied by ``exp(-delta * x)``, the probability so lost is put at zero,
    and time is stretched to restore the mean.

    Parameters
    ----------
    law : Law
        The law to damp. Its mean must be finite.
    delta : float
        The damping rate, above zero. The tail is untouched well below ``1 / delta``.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> damped = pq.Damped(pq.BoxmaCohen(), 1e-4)
    >>> damped.mean(), round(damped.moment(2), 3)
    (1.0, 153.015)
    """

    law: Law
    delta: float

    def __post_init__(self) -> None:
        self._require_positive("delta")
        if math.isinf(require_law("law", self.law).mean()):
            raise ValueError(f"law must have a finite mean for damping to keep; {self.law} has not")
        if self._unstretched_sf(np.zeros(1))[0] < 1e-4 * self.law.sf(0):
            raise ValueError(f"delta={self.delta} leaves almost nothing of {self.law}")

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(kink / self._shrink for kink in self.law._kinks)

    @property
    def _rtol(self) -> float:
        return self.law._rtol

    @property
    def _transform_cost(self) -> float:
        return self.law._transform_cost

    @property
    def _support(self) -> tuple[float, float]:
        return 0.0, self.law._support[1] / self._shrink

    def _damped_sf(self, x: Array) -> Array:
        return np.exp(-self.delta * x) * self.law._sf(x)

    @cached_property
    def _damped_integral(self) -> TailIntegral:
        return TailIntegral(self._damped_sf, self.law.mean())

    def _unstretched_sf(self, x: Array) -> Array:
        """Return E(exp(-delta X); X > x), by parts, which holds for laws with atoms too."""
        return np.maximum(self._damped_sf(x) - self.delta * self._damped_integral(x), 0)

    @cached_property
    def _unstretched_tail(self) -> TailIntegral:
        return TailIntegral(self._unstretched_sf, self.law.mean())

    @cached_property
    def _shrink(self) -> float:
        """The share of the mean that damping leaves: Heyman's m_delta."""
        return self._unstretched_tail.total / self.law.mean()

    def _sf(self, x: Array) -> Array:
        return self._unstretched_sf(x * self._shrink)

    def _cdf(self, x: Array) -> Array:
        x = x * self._shrink
        kept = np.exp(-self.delta * x) * self.law._cdf(x)
        lost = self.delta * self._damped_integral(x) - np.expm1(-self.delta * x)
        return np.minimum(kept + lost, 1)

    def _pdf(self, x: Array) -> Array:
        x = x * self._shrink
        return self._shrink * np.exp(-self.delta * x) * self.law._pdf(x)

    def _integrated_tail(self, x: Array) -> Array:
        return self._unstretched_tail(x * self._shrink) / self._shrink

    def _moment(self, k: float) -> float:
        return self.law.mean() if k == 1 else super()._moment(k)

    def _laplace(self, s: Array) -> Array:
        atom = self.delta * self._damped_integral.total
        return self.law._laplace(s / self._shrink + self.delta) + atom

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        draws = self.law._sample(rng, n)
        return draws * (rng.standard_exponential(n) > self.delta * draws) / self._shrink


@dataclass(frozen=True)
class Mixture(Law):
    """One of several laws, chosen at random.

    Parameters
    ----------
    laws : sequence of Law
        The alternatives.
    weights : sequence of float
        Their probabilities, which must sum to 1.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> pq.Mixture([pq.Deterministic(1), pq.Pareto(1.5)], [0.5, 0.5]).mean()
    2.0
    """

    laws: Sequence[Law]
    weights: Sequence[float]

    def __post_init__(self) -> None:
        if isinstance(self.laws, Law):
            raise TypeError("laws must be a list of laws, got one law")
        laws = tuple(require_law("each of laws", law) for law in self.laws)
        weights = points("weights", self.weights)
        if weights.shape != (len(laws),):
            raise ValueError(f"weights must hold one number for each of the {len(laws)} laws")
        if not (weights >= 0).all():
            raise ValueError(f"weights must not be negative or NaN, got {weights}")
        if not math.isclose(weights.sum(), 1, rel_tol=1e-9):
            raise ValueError(f"weights must sum to 1, but sum to {weights.sum()}")
        object.__setattr__(self, "laws", laws)
        object.__setattr__(self, "weights", tuple((weights / weights.sum()).tolist()))

    @property
    def _parts(self) -> list[tuple[Law, float]]:
        """The laws that can occur: zero times an infinite moment must not give NaN."""
        return [part for part in zip(self.laws, self.weights, strict=True) if part[1] > 0]

    def _average(self, quantity: Callable[[Law], Any]) -> Any:
        return sum(weight * quantity(law) for law, weight in self._parts)

    @property
    def tail_index(self) -> float:
        return float(np.min([law.tail_index for law, _ in self._parts]))

    @property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(kink for law, _ in self._parts for kink in law._kinks)

    @property
    def _rtol(self) -> float:
        return max(law._rtol for law, _ in self._parts)

    @property
    def _transform_cost(self) -> float:
        return sum(law._transform_cost for law, _ in self._parts)

    @property
    def _support(self) -> tuple[float, float]:
        lows, highs = zip(*(law._support for law, _ in self._parts), strict=True)
        return min(lows), max(highs)

    def _sf(self, x: Array) -> Array:
        return np.minimum(self._average(lambda law: law._sf(x)), 1)

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self._average(lambda law: law._cdf(x)), 1)

    def _pdf(self, x: Array) -> Array:
        return self._average(lambda law: law._pdf(x))

    def _integrated_tail(self, x: Array) -> Array:
        return self._average(lambda law: law._integrated_tail(x))

    def _moment(self, k: float) -> float:
        return self._average(lambda law: law.moment(k))

    def _var(self) -> float:
        if math.isinf(self._mean):
            return math.inf
        # Measured from one of the means, the others keep the digits in which they differ.
        origin = max(self._parts, key=lambda part: part[1])[0].mean()
        shift = self._average(lambda law: law.mean() - origin)
        return self._average(lambda law: law.var() + np.square(law.mean() - origin - shift))

    def _laplace(self, s: Array) -> Array:
        return self._average(lambda law: law._laplace(s))

    def _tail_transform(self, s: Array, order: int) -> Array:
        return self._average(lambda law: law._tail_transform(s, order))

    def _project(self, side: Side, left: Array, width: Array) -> Array:
        return self._average(lambda law: law._project(side, left, width))

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        draws, uniform = np.empty(n), rng.random(n)
        bounds = [0, *np.cumsum([weight for _, weight in self._parts])[:-1], 1]
        for (law, _), low, high in zip(self._parts, bounds, bounds[1:], strict=False):
            chosen = np.flatnonzero((uniform >= low) & (uniform < high))
            draws[chosen] = law._sample(rng, chosen.size)
        return draws
