"""Slow answers in high precision, sharing neither code nor method with the package.

The package solves M/G/1 in the time domain. Here each law's transform is written out in
mpmath, the textbook formulas are formed by plain subtraction, and the result is inverted.
"""

from itertools import accumulate

import mpmath as mp

import powerlaw_q as pq

DIGITS = 80


def _pareto(alpha, z):
    if abs(z) < 1 and alpha != int(alpha):  # mpmath's own choice of series can stall at tiny z
        return mp.hyp1f1(-alpha, 1 - alpha, -z) - mp.gamma(1 - alpha) * z**alpha
    return alpha * mp.expint(alpha + 1, z)


def _power_tail(alpha, theta, levels):
    gamma = theta ** (-1 / alpha)
    rate = (1 - theta) / (1 - theta * gamma)

    def transform(s):
        total, n, weight, phase = 0, 0, 1 - theta, rate
        while n < (levels or mp.inf) and (levels or phase > abs(s) / 1000):
            total += weight * phase / (phase + s)
            n, weight, phase = n + 1, weight * theta, phase / gamma
        if levels:
            return total / (1 - theta**levels)
        # The remaining phases, expanded in powers of their rates and summed geometrically.
        powers = range(1, mp.mp.dps // 3 + 2)
        return total - weight * sum((-phase / s) ** k / (1 - theta / gamma**k) for k in powers)

    cut = (1 - (theta * gamma) ** levels) / (1 - theta**levels) if levels else 1
    return transform, cut


def transform_and_mean(law):
    """Return E exp(-sS) as an mpmath function of s, and E S."""
    a = mp.mpf(getattr(law, "alpha", 0))
    match law:
        case pq.Pareto(minimum=m):
            return lambda s: _pareto(a, s * m), a * m / (a - 1)
        case pq.Lomax(scale=b):
            return lambda s: mp.exp(s * b) * _pareto(a, s * b), b / (a - 1)
        case pq.BoundedPareto(minimum=m, maximum=top):
            cut = (mp.mpf(m) / top) ** a
            mean = a * (m - cut * top) / (a - 1) / (1 - cut)
            return lambda s: (_pareto(a, s * m) - cut * _pareto(a, s * top)) / (1 - cut), mean
        case pq.ExponentialPareto(onset=b):
            return (
                lambda s: -a * mp.expm1(-s * b - a) / (s * b + a) + mp.exp(-a) * _pareto(a, s * b),
                b * (1 + mp.exp(-a) / (a - 1)) / a,
            )
        case pq.InverseGamma(scale=b):
            return (
                lambda s: 2 * (b * s) ** (a / 2) * mp.besselk(a, 2 * mp.sqrt(b * s)) / mp.gamma(a),
                b / (a - 1),
            )
        case pq.ParetoMixture():
            return lambda s: 1 - mp.hyp2f1(1, a, a + 1, -a / (a - 1) / s), mp.mpf(1)
        case pq.BoxmaCohen():
            return lambda s: 1 - s / (1 + mp.sqrt(s)) ** 2, mp.mpf(1)
        case pq.PowerTail(theta=theta, levels=levels):
            return _power_tail(a, mp.mpf(theta), levels)
        case pq.Gamma(shape=shape, scale=b):
            return lambda s: (1 + s * b) ** -shape, mp.mpf(shape) * b
        case pq.Deterministic(value=value):
            return lambda s: mp.exp(-s * value), mp.mpf(value)
        case pq.Damped(law=base, delta=delta):
            g, mean = transform_and_mean(base)
            shrink, atom = -mp.diff(g, mp.mpf(delta)) / mean, 1 - g(mp.mpf(delta))
            return lambda s: g(s / shrink + delta) + atom, mean
        case pq.Mixture(laws=laws, weights=weights):
            total = mp.fsum(weights)
            parts = [
                (w / total, *transform_and_mean(x)) for x, w in zip(laws, weights, strict=True)
            ]
            return lambda s: sum(w * g(s) for w, g, _ in parts), sum(w * m for w, _, m in parts)
    raise NotImplementedError(law)


def _invert(transform, t):
    """Euler summation of the Bromwich series, with an aliasing error of 10^(-0.6 digits)."""
    damping, order = mp.mpf(1.4 * mp.mp.dps), mp.mp.dps + 10
    terms = [
        (-1) ** k * transform((damping / 2 + 1j * mp.pi * k) / t).real for k in range(2 * order + 1)
    ]
    sums = list(accumulate([terms[0] / 2, *terms[1:]]))
    average = mp.fsum(mp.binomial(order, j) * sums[order + j] for j in range(order + 1)) / 2**order
    return float(mp.exp(damping / 2) / t * average)


def _queue(law, rho):
    g, mean = transform_and_mean(law)
    return g, rho / mean, 1 - mp.mpf(rho)


@mp.workdps(DIGITS)
def time_probability(law, rho, t, sojourn=False, side="sf"):
    """The sf or cdf of the wait or the sojourn, at a t that is not close to a kink."""
    with mp.workdps(2 * DIGITS):
        g, rate, idle = _queue(law, rho)

    def transform(s):
        service = g(s)
        cdf = idle / (s - rate + rate * service) * (service if sojourn else 1)
        return 1 / s - cdf if side == "sf" else cdf

    return _invert(transform, t)


@mp.workdps(DIGITS)
def count_probability(law, rho, n, side="pmf"):
    """The pmf or sf of the number in the system."""
    with mp.workdps(2 * DIGITS):
        g, rate, idle = _queue(law, rho)

    def generating_function(z):
        service = g(rate * (1 - z))
        pgf = idle * (z - 1) * service / (z - service)
        return pgf if side == "pmf" else (1 - pgf) / (1 - z)

    if n > 400:
        return _invert(lambda u: generating_function(mp.exp(-u)), n)
    radius = mp.mpf(10) ** (-mp.mpf(22) / n)
    ring = [generating_function(radius * mp.expjpi(mp.mpf(k) / n)).real for k in range(n + 1)]
    total = 2 * sum((-1) ** k * value for k, value in enumerate(ring))
    return float((total - ring[0] - (-1) ** n * ring[-1]) / (2 * n * radius**n))


def finite_buffer_pmf(law, rho, capacity, digits=150):
    """P(N = n) in M/G/1/K, from the textbook's forward recursion, which subtracts freely.

    The chances of k arrivals in a service are read off the transform, on a small circle.
    """
    with mp.workdps(digits + 2 * capacity):
        g, rate, _ = _queue(law, rho)
        size = 2 * capacity + digits // 2
        roots = mp.unitroots(size)
        ring = [g(rate * (1 - z / 100)) for z in roots]
        a = [
            mp.fdot(ring, [roots[-j * k % size] for j in range(size)]).real * 100**k / size
            for k in range(capacity)
        ]
        left = [mp.mpf(1)]
        for n in range(capacity - 1):
            inflow = a[n] + mp.fsum(left[j] * a[n - j + 1] for j in range(1, n + 1))
            left.append((left[n] - inflow) / a[0])
        pmf = [x / (1 + rho * mp.fsum(left)) for x in left]
        return [float(p) for p in [*pmf, 1 - mp.fsum(pmf)]]


def transient_transform(g, rate):
    """Arrivals less departures, with the busy-period root found at each s."""

    def transform(s):
        eta = mp.findroot(
            lambda x: s + rate * (1 - g(x)) - x, (s + rate, s + 0.9 * rate), maxsteps=200
        )
        assert eta.real > 0
        service = g(s)
        return rate / s**2 - service * (1 - s / eta) / (s * (1 - service))

    return transform


@mp.workdps(60)
def transient_mean(law, rho, t):
    with mp.workdps(2 * DIGITS):
        g, rate, _ = _queue(law, rho)
    return _invert(transient_transform(g, rate), t)


def gm1_root(law, rho, near):
    """Return 1 - s and s, polishing the root `near` with digits enough to subtract from 1."""
    with mp.workdps(60 - 2 * int(mp.log10(near))):
        g, mean = transform_and_mean(law)
        root = mp.findroot(
            lambda x: (1 - g(mp.exp(x) / (rho * mean))) / mp.exp(x) - 1,
            (mp.log(near), mp.log(near) - 1e-3),
            tol=1e-50,
        )
        return float(mp.exp(root)), float(1 - mp.exp(root))
