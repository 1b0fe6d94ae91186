"""The exact solvers beside mpmath and NumPy. Every timing includes building the law and queue."""

import itertools
import time
import timeit
import tracemalloc
import warnings

import mpmath as mp
import numpy as np
from scipy import stats

import powerlaw_q as pq
from tests.slow_reference import transient_transform


def seconds(work, repeat=5):
    return min(timeit.repeat(work, timer=time.process_time, repeat=repeat, number=1))


def _beside_mpmath(ours, transform, times, method):
    """Time both, and make sure that they computed the same thing."""
    start = time.process_time()
    theirs = [float(mp.invertlaplace(transform, t, method=method)) for t in times]
    elapsed = time.process_time() - start
    np.testing.assert_allclose(ours(), theirs, rtol=1e-6)
    return seconds(ours), elapsed


def wait_tail_seconds():
    t = np.geomspace(10, 1e9, 1000)

    def transform(s):
        rho, service = mp.mpf(4) / 5, 1.5 * mp.expint(2.5, s)
        return 1 / s - (1 - rho) / (s - rho / 3 * (1 - service))

    def ours():
        return pq.MG1(pq.Pareto(1.5), rho=0.8).waiting_time.sf(t)

    return _beside_mpmath(ours, transform, t, "talbot")


def transient_seconds():
    t = np.geomspace(1, 15_000, 100)

    def ours():
        return pq.MG1(pq.BoxmaCohen(), rho=0.8).transient_mean(t)

    # Talbot's contour leaves the half-plane in which the busy-period root is defined.
    transform = transient_transform(lambda s: 1 - s / (1 + mp.sqrt(s)) ** 2, mp.mpf(4) / 5)
    return _beside_mpmath(ours, transform, t, "cohen")


def _pmf(n):
    return pq.MG1(pq.ExponentialPareto(1.1, 4), rho=0.8).number_in_system.pmf(n)


def whole_pmf_seconds():
    n = np.arange(2**20)
    signal = np.exp(1j * n)
    return seconds(lambda: _pmf(n)), seconds(lambda: np.fft.fft(signal))


def whole_pmf_megabytes():
    tracemalloc.start()
    _pmf(np.arange(2**20))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def far_over_near():
    pairs = [[seconds(lambda n=n: _pmf(n), 1) for n in (1e12, 1000)] for _ in range(50)]
    far, near = np.min(pairs, axis=0)
    return far / near


def tenfold_points_ratio():
    def cost(size):
        t = np.geomspace(10, 1e9, size)
        return seconds(lambda: pq.MG1(pq.Pareto(1.5), rho=0.8).waiting_time.sf(t))

    return cost(10**5) / cost(10**4)


def quantile_over_sf():
    """Return the median and the worst ratio of their times, each on a new law and queue."""
    laws = [lambda: pq.Pareto(1.5), lambda: pq.Lomax(2.5), pq.BoxmaCohen, pq.Exponential]
    results = ["waiting_time", "sojourn_time", "number_in_system"]

    def ratio(law, result, p):
        def fresh():
            return getattr(pq.MG1(law(), rho=0.8), result)

        x = fresh().isf(p)
        both = (lambda: fresh().isf(p), lambda: fresh().sf(x))
        quantile, tail = np.min([[seconds(work, 1) for work in both] for _ in range(10)], axis=0)
        return quantile / tail

    ratios = [ratio(*case) for case in itertools.product(laws, results, [0.5, 0.01, 1e-4])]
    return np.median(ratios), max(ratios)


def finite_buffer_seconds(capacity):
    return seconds(lambda: pq.MG1K(pq.Pareto(1.5), capacity, rho=1).loss_probability, 3)


def hard_transient_seconds():
    """Beside a kink of a nearly constant law that has no formula for its transform."""

    def work():
        with warnings.catch_warnings(action="ignore", category=pq.AccuracyWarning):
            pq.MG1(pq.from_scipy(stats.uniform(1, 0.001)), rho=0.9).transient_mean(3.0015)

    return seconds(work, 2)


def gm1_curve_seconds():
    def curve():
        arrivals = pq.PowerTail(1.4)
        return [pq.GM1(arrivals, rho=rho).s for rho in np.linspace(0.01, 0.99, 100)]

    return seconds(curve)


def empirical_curve_seconds():
    samples, t = pq.Lomax(1.2).rvs(10**6, random_state=1), np.geomspace(1, 1e6, 100)
    return seconds(lambda: pq.MG1(pq.Empirical(samples), rho=0.8).waiting_time.sf(t), 2)
