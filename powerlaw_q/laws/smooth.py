"""Power-tailed laws with no corner anywhere."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from powerlaw_q.checks import Array
from powerlaw_q.laws.base import Law
from powerlaw_q.laws.grid import QUADRATURE_COST
from powerlaw_q.numerics.special import scaled_erfc_integrals


@dataclass(frozen=True)
class InverseGamma(Law):
    """The law of `scale` over a gamma variable: Example 2 of Roughan et al.

    Parameters
    ----------
    alpha : float
        The tail index, and the shape of the gamma variable.
    scale : float
        The paper's b.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> pq.InverseGamma(alpha=1.5, scale=1).mean()
    2.0
    """

    alpha: float
    scale: float

    def __post_init__(self) -> None:
        self._require_positive("alpha", "scale")

    @property
    def _transform_cost(self) -> float:
        return QUADRATURE_COST if self.alpha > 100 else 3  # there the formula overflows

    def _inverse(self, x: Array) -> Array:
        return self.scale / np.maximum(x, 1e-200 * self.scale)

    @property
    def _support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _sf(self, x: Array) -> Array:
        return special.gammainc(self.alpha, self._inverse(x))

    def _cdf(self, x: Array) -> Array:
        return special.gammaincc(self.alpha, self._inverse(x))

    def _pdf(self, x: Array) -> Array:
        u = self._inverse(x)
        return np.exp((self.alpha + 1) * np.log(u) - u - special.gammaln(self.alpha)) / self.scale

    def _isf(self, p: Array) -> Array:
        return self.scale / special.gammaincinv(self.alpha, p)

    def _ppf(self, q: Array) -> Array:
        return self.scale / special.gammainccinv(self.alpha, q)

    def _integrated_tail(self, x: Array) -> Array:
        return self._mean * special.gammainc(self.alpha - 1, self._inverse(x)) - x * self._sf(x)

    def _moment(self, k: float) -> float:
        return np.power(self.scale, k) / special.poch(self.alpha - k, k)

    def _var(self) -> float:
        return np.square(self.scale / (self.alpha - 1)) / (self.alpha - 2)

    def _laplace(self, s: Array) -> Array:
        root = np.sqrt(s * self.scale)
        with np.errstate(all="ignore"):
            power = np.exp(self.alpha * np.log(root) - 2 * root - special.gammaln(self.alpha))
            result = np.where(root.real < 1e6, 2 * power * special.kve(self.alpha, 2 * root), 0)
        if (overflowed := ~np.isfinite(result)).any():
            result[overflowed] = super()._laplace(s[overflowed])
        return result

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        return self.scale / rng.standard_gamma(self.alpha, n)


@dataclass(frozen=True)
class ParetoMixture(Law):
    """An exponential whose mean is itself Pareto, with overall mean 1.

    Heyman's G2 and G3 are ``ParetoMixture(2)`` and ``ParetoMixture(3)``.

    Parameters
    ----------
    alpha : float
        The tail index, above 1.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> round(pq.ParetoMixture(3).var(), 4)
    1.6667
    """

    alpha: float

    def __post_init__(self) -> None:
        self._require_positive("alpha")
        if self.alpha <= 1:
            raise ValueError(f"alpha must exceed 1 for the mean to be 1, got {self.alpha}")

    @property
    def _least_mean(self) -> float:
        return (self.alpha - 1) / self.alpha

    def _average(self, power: float, x: Array) -> Array:
        """Integrate v^(power - 1) exp(-v x / least mean) over v in (0, 1)."""
        u = x / self._least_mean
        result, near = np.empty_like(u), u < max(1, power)
        result[near] = np.exp(-u[near]) * special.hyp1f1(1, power + 1, u[near]) / power
        far = u[~near]
        factor = np.exp(special.gammaln(power) - power * np.log(far))
        result[~near] = factor * special.gammainc(power, far)
        return result

    @property
    def _support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _sf(self, x: Array) -> Array:
        return np.minimum(self.alpha * self._average(self.alpha, x), 1)

    def _cdf(self, x: Array) -> Array:
        u = x / self._least_mean
        return -np.expm1(-u) - u * self._average(self.alpha + 1, x)

    def _pdf(self, x: Array) -> Array:
        return self.alpha * self._average(self.alpha + 1, x) / self._least_mean

    def _integrated_tail(self, x: Array) -> Array:
        return (self.alpha - 1) * self._average(self.alpha - 1, x)

    def _moment(self, k: float) -> float:
        return special.gamma(k + 1) * self.alpha * self._least_mean**k / (self.alpha - k)

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        means = self._least_mean * np.exp(rng.standard_exponential(n) / self.alpha)
        return means * rng.standard_exponential(n)


@dataclass(frozen=True)
class BoxmaCohen(Law):
    """Heyman's BC: mean 1, tail index 3/2, and transform ``1 - s / (1 + sqrt(s)) ** 2``.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> pq.BoxmaCohen().laplace(1)
    0.75
    """

    @property
    def tail_index(self) -> float:
        return 1.5

    @property
    def _support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _sf(self, x: Array) -> Array:
        return 4 * scaled_erfc_integrals(np.sqrt(x))[2]

    def _cdf(self, x: Array) -> Array:
        near = np.minimum(x, 0.1)
        root = np.sqrt(near)
        erfcx_deficit = np.exp(near) * special.erf(root) - np.expm1(near)
        small = 2 * root / math.sqrt(math.pi) + erfcx_deficit - 2 * near * special.erfcx(root)
        return np.where(x < 0.1, small, 1 - self._sf(x))

    def _pdf(self, x: Array) -> Array:
        return 12 * scaled_erfc_integrals(np.sqrt(x))[3] / np.sqrt(x)

    def _integrated_tail(self, x: Array) -> Array:
        integrals = scaled_erfc_integrals(np.sqrt(x))
        return integrals[0] + 2 * np.sqrt(x) * integrals[1]

    def _moment(self, k: float) -> float:
        if k == 1:
            return 1.0
        return special.gamma(k + 1) * special.beta(k + 0.5, 1.5 - k) * 2 / math.pi

    def _laplace(self, s: Array) -> Array:
        root = np.sqrt(s)
        return (1 + 2 * root) / (1 + root) ** 2

    def _tail_transform(self, s: Array, order: int) -> Array:
        root = np.sqrt(s)
        return (1 if order == 1 else 1 + 2 / root) / (1 + root) ** 2

    def _sample(self, rng: np.random.Generator, n: int) -> Array:
        # An exponential whose mean is beta-prime with parameters 1/2 and 3/2.
        means = rng.standard_normal(n) ** 2 / (2 * rng.standard_gamma(1.5, n))
        return means * rng.standard_exponential(n)
