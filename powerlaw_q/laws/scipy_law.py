"""Any positive continuous distribution of `scipy.stats` as a law."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.laws.base import Law
from powerlaw_q.numerics.tail_integral import TailIntegral

# Many SciPy survival functions are 1 - cdf, so below this we integrate the density instead.
_TAIL = 1e-3


def from_scipy(frozen: Any) -> Law:
    """Make a law from a frozen continuous distribution of `scipy.stats`.

    A queue with this law has its probabilities above 1e-9 good to 1e-6, or warns.

    Parameters
    ----------
    frozen : frozen distribution
        One that takes no negative values, such as ``scipy.stats.lognorm(1.0)``.

    Returns
    -------
    Law

    Examples
    --------
    >>> from scipy import stats
    >>> import powerlaw_q as pq
    >>> round(pq.from_scipy(stats.weibull_min(0.5)).mean(), 9)
    2.0
    """
    if not all(hasattr(frozen, name) for name in ("dist", "sf", "support")):
        raise TypeError(
            "frozen must be a scipy.stats distribution with its parameters filled in, such as "
            f"scipy.stats.lognorm(1.0); got {type(frozen).__name__}"
        )
    if not hasattr(frozen.dist, "pdf"):
        raise TypeError("frozen must be continuous; for discrete sizes use Empirical or Mixture")
    lowest = frozen.support()[0]
    if np.ndim(lowest) or math.isnan(lowest):
        raise ValueError("frozen must have one valid value for each of its parameters")
    if lowest < 0:
        raise ValueError(f"frozen must not take negative values, but starts at {lowest}")
    return _ScipyLaw(frozen)


@dataclass(frozen=True, repr=False)
class _ScipyLaw(Law):
    frozen: Any

    def __repr__(self) -> str:
        named = (f"{name}={value}" for name, value in self.frozen.kwds.items())
        arguments = ", ".join([*map(str, self.frozen.args), *named])
        return f"from_scipy({self.frozen.dist.name}({arguments}))"

    @property
    def _rtol(self) -> float:
        return 1e-6

    @cached_property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(float(end) for end in self.frozen.support() if 0 < end < math.inf)

    @cached_property
    def _tail_start(self) -> float:
        return float(self.frozen.isf(_TAIL)) if math.isinf(self.frozen.support()[1]) else math.inf

    @cached_property
    def _integrated_density(self) -> TailIntegral:
        """Measured from where the tail starts, so that even a narrow tail is resolved."""
        start = self._tail_start

        def density(x: Array) -> Array:  # far out, `pdf` overflows sooner than `logpdf` does
            return np.nan_to_num(np.exp(self.frozen.logpdf(start + x)), posinf=0)

        return TailIntegral(density, start)

    def _sf(self, x: Array) -> Array:
        result, far = np.empty_like(x), x > self._tail_start
        result[~far] = self.frozen.sf(x[~far])
        if far.any():
            result[far] = self._integrated_density(x[far] - self._tail_start)
        return result

    def _cdf(self, x: Array) -> Array:
        result, far = np.empty_like(x), x > self._tail_start
        result[~far], result[far] = self.frozen.cdf(x[~far]), 1 - self._sf(x[far])
        return result

    def _pdf(self, x: Array) -> Array:
        return self.frozen.pdf(x)

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        return self.frozen.rvs(size=n, random_state=rng)
