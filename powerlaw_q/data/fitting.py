"""Fit a Pareto tail to a sample."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from powerlaw_q.checks import Array, Seed, points, positive
from powerlaw_q.data.doubts import find_doubts
from powerlaw_q.data.threshold import FEWEST_DISTINCT_IN_TAIL, FEWEST_IN_TAIL, RankBins
from powerlaw_q.laws import BoundedPareto, Empirical, Law, Mixture, Pareto

_FEWEST_SAMPLES = 20
_RESAMPLES = 200
# The interval also covers what the top eighth of the tail says, or its top 25 values if more.
_FAR_SHARE = 1 / 8
_FEWEST_FAR = 25


@dataclass(frozen=True, eq=False)
class TailFit:
    """What `fit_tail` found.

    Attributes
    ----------
    alpha : float
        The index of the survival function above the threshold.
    interval : tuple of float
        A confidence interval for `alpha`. It supposes that the tail is a power law.
    threshold : float
        Where the Pareto tail begins, in the unit of the samples.
    tail_count : int
        How many samples lie above the threshold.
    doubts : tuple of str
        A sentence for each reason to think that the tail is no power law. To have none is no
        proof that it is one.
    law : Law
        The samples themselves below the threshold, zeros included, and a Pareto law above it.
        Its mean is infinite if `alpha` is at most 1; a queue then needs `bounded`.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> fit = pq.fit_tail(pq.Pareto(0.8).rvs(10_000, random_state=1))
    >>> fit.law.mean()
    inf
    >>> fit.bounded(1e9).mean() < 1000
    True
    """

    alpha: float
    interval: tuple[float, float]
    threshold: float
    tail_count: int
    doubts: tuple[str, ...]
    law: Mixture = field(repr=False)

    def bounded(self, maximum: float) -> Law:
        """Return the fitted law with its tail conditioned not to exceed `maximum`.

        Parameters
        ----------
        maximum : float
            The largest size that can ever occur, in the unit of the samples.

        Returns
        -------
        Law
            A law whose every moment is finite, whatever `alpha` is.
        """
        if positive("maximum", maximum) <= self.threshold:
            raise ValueError(f"maximum must exceed the threshold {self.threshold:g}, got {maximum}")
        tail = BoundedPareto(self.alpha, self.threshold, maximum)
        return Mixture([self.law.laws[0], tail], self.law.weights)


def fit_tail(samples: ArrayLike, *, confidence: float = 0.95, seed: Seed = 0) -> TailFit:
    """Fit a Pareto law to the largest samples, above a threshold chosen from the data.

    Parameters
    ----------
    samples : array_like
        Independent sizes or times in any unit, at least 20 of them above zero. Zeros and ties
        are allowed.
    confidence : float, default 0.95
        The level of the interval, at most 0.99.
    seed : int or numpy.random.Generator, default 0
        For the resampling behind the interval and the doubts. Alpha and the threshold do not
        depend on it.

    Returns
    -------
    TailFit
        Alpha, its interval, the threshold, any doubts, and a law for a queue.

    Notes
    -----
    Alpha is Hill's maximum-likelihood estimate. The threshold minimises the Kolmogorov-Smirnov
    distance between the samples above it and their fit. That choice tends to be too low when a
    tail only approaches a power law, so the interval spans a bootstrap that chooses the threshold
    afresh each time, and the exact intervals from the whole tail and from its top eighth.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> fit = pq.fit_tail(pq.Pareto(1.5).rvs(100_000, random_state=1))
    >>> round(fit.alpha, 1), fit.interval[0] < 1.5 < fit.interval[1], fit.doubts
    (1.5, True, ())
    """
    if positive("confidence", confidence) > 0.99:
        raise ValueError(f"confidence must be a fraction of at most 0.99, got {confidence}")
    descending = np.sort(_checked(samples))[::-1]
    bins = RankBins.of(descending[descending > 0])
    if not bins.candidates.size:
        raise ValueError(
            f"samples has too few distinct values for a tail, which needs {FEWEST_IN_TAIL} values "
            f"of {FEWEST_DISTINCT_IN_TAIL} different sizes above the smallest positive one: "
            "use Empirical(samples)"
        )
    lowest, distance = bins.best_tail(bins.counts)
    alpha = float(bins.hill(bins.counts, lowest))
    tail, rest = np.split(descending, [bins.counts[: lowest + 1].sum()])
    threshold = float(tail[-1] / 2 + rest[0] / 2)
    body, share = Empirical(rest), tail.size / descending.size
    rng = np.random.default_rng(seed)
    return TailFit(
        alpha=alpha,
        interval=_interval(bins, lowest, confidence, rng),
        threshold=threshold,
        tail_count=tail.size,
        doubts=find_doubts(tail, threshold, distance, rng),
        law=Mixture([body, Pareto(alpha, threshold)], [1 - share, share]),
    )


def _checked(samples: ArrayLike) -> Array:
    values = points("samples", samples)
    if values.ndim != 1:
        raise ValueError(f"samples must be one-dimensional, got shape {values.shape}")
    for fault, wrong in [("NaN or infinite", ~np.isfinite(values)), ("negative", values < 0)]:
        if wrong.any():
            raise ValueError(
                f"samples must be sizes, but {wrong.sum():,} of them are {fault}, "
                f"first {values[wrong.argmax()]:g} at index {wrong.argmax()}"
            )
    if (count := np.count_nonzero(values)) < _FEWEST_SAMPLES:
        raise ValueError(
            f"too few samples to fit a tail: at least {_FEWEST_SAMPLES} must be above zero, "
            f"got {count}"
        )
    if values.min() == values.max():
        raise ValueError(
            f"samples is constant (all equal {values[0]:g}), so it has no tail: "
            "check the column, or use Deterministic"
        )
    return values


def _interval(
    bins: RankBins, lowest: int, confidence: float, rng: np.random.Generator
) -> tuple[float, float]:
    levels = np.array([1 - confidence, 1 + confidence]) / 2
    through = np.cumsum(bins.counts)
    resamples = rng.multinomial(through[-1], bins.counts / through[-1], size=_RESAMPLES)
    refits = [bins.hill(c, bins.best_tail(c)[0]) for c in resamples if c[:-1].any()]
    ends = [np.quantile(refits, levels, method="weibull")]
    far = int(np.searchsorted(through, max(_FAR_SHARE * through[lowest], _FEWEST_FAR)))
    for last in (lowest, min(far, lowest)):
        # Above a fixed threshold, count * alpha / estimate has a gamma law of shape count.
        count = through[last]
        ends.append(bins.hill(bins.counts, last) * gammaincinv(count, levels) / count)
    return float(np.min(ends)), float(np.max(ends))
