"""Survival functions and moments of SciPy's laws from their formulas, in 60 digits.

Each function gives NaN where it has no formula.
"""

import math

import mpmath as mp
from scipy import stats


def _upper_gamma(a, x):
    return mp.gammainc(a, x, mp.inf, regularized=True)


def _lower_gamma(a, x):
    return mp.gammainc(a, 0, x, regularized=True)


def _beta_prime_sf(x, a, b):
    if x < 1:
        return 1 - mp.betainc(a, b, 0, x / (1 + x), regularized=True)
    return mp.betainc(b, a, 0, 1 / (1 + x), regularized=True)


def _beta_prime_moment(k, a, b):
    return mp.rf(a, k) / mp.rf(b - k, k) if k < b else mp.inf


def _burr_sf(x, c, d):
    return -mp.expm1(-d * mp.log1p(x**-c))


def _burr_moment(k, c, d):
    return d * mp.beta(d + k / c, 1 - k / c) if k < c else mp.inf


def _poisson_average(mean, term):
    reach = int(12 * mp.sqrt(mean)) + 40
    counts = range(max(int(mean) - reach, 0), int(mean) + reach)
    return mp.fsum(mp.exp(-mean) * mean**j / mp.factorial(j) * term(j) for j in counts)


SURVIVAL = {
    "betaprime": _beta_prime_sf,
    "burr": _burr_sf,
    "burr12": lambda x, c, d: (1 + x**c) ** -d,
    "exponweib": lambda x, a, c: 1 - (-mp.expm1(-(x**c))) ** a,
    "f": lambda x, m, n: _beta_prime_sf(x * m / n, m / 2, n / 2),
    "fatiguelife": lambda x, c: mp.ncdf((1 - x) / mp.sqrt(x) / c),
    "fisk": lambda x, c: 1 / (1 + x**c),
    "gamma": lambda x, a: _upper_gamma(a, x),
    "gengamma": lambda x, a, c: (_upper_gamma if c > 0 else _lower_gamma)(a, x**c),
    "genpareto": lambda x, c: (1 + c * x) ** (-1 / c),
    "invgamma": lambda x, a: _lower_gamma(a, 1 / x),
    "invweibull": lambda x, c: -mp.expm1(-(x**-c)),
    "kappa3": lambda x, a: -mp.expm1(-mp.log1p(a * x**-a) / a),
    "levy": lambda x: mp.erf(1 / mp.sqrt(2 * x)),
    "loglaplace": lambda x, c: x**-c / 2 if x > 1 else 1 - x**c / 2,
    "lognorm": lambda x, s: mp.ncdf(-mp.log(x) / s),
    "lomax": lambda x, c: (1 + x) ** -c,
    "mielke": lambda x, k, s: _burr_sf(x, s, k / s),
    "ncf": lambda x, m, n, shift: _poisson_average(
        shift / 2, lambda j: _beta_prime_sf(x * m / n, m / 2 + j, n / 2)
    ),
    "pareto": lambda x, b: x**-b,
    "powerlognorm": lambda x, c, s: mp.ncdf(-mp.log(x) / s) ** c,
    "truncpareto": lambda x, b, c: (x**-b - c**-b) / (1 - c**-b),
    "weibull_min": lambda x, c: mp.exp(-(x**c)),
}

# SciPy's own formulas for these are missing, overflow, or give NaN for an infinite moment.
MOMENT = {
    "alpha": lambda k, a: mp.inf,
    "betaprime": _beta_prime_moment,
    "burr": _burr_moment,
    "burr12": lambda k, c, d: d * mp.beta(d - k / c, 1 + k / c) if k < c * d else mp.inf,
    "fisk": lambda k, c: _burr_moment(k, c, 1),
    "gengamma": lambda k, a, c: mp.rf(a, k / c) if a + k / c > 0 else mp.inf,
    "genpareto": lambda k, c: _beta_prime_moment(k, 1, 1 / c) / c**k if c > 0 else mp.nan,
    "invgamma": lambda k, a: 1 / mp.rf(a - k, k) if k < a else mp.inf,
    "invweibull": lambda k, c: mp.gamma(1 - k / c) if k < c else mp.inf,
    "kappa3": lambda k, a: a ** (k / a) * _burr_moment(k, a, 1 / a),
    "loglaplace": lambda k, c: c**2 / (c**2 - k**2) if k < c else mp.inf,
    "lognorm": lambda k, s: mp.exp((k * s) ** 2 / 2),
    "mielke": lambda k, top, s: _burr_moment(k, s, top / s),
    "ncf": lambda k, m, n, shift: (
        (n / m) ** k
        * _poisson_average(shift / 2, lambda j: _beta_prime_moment(k, m / 2 + j, n / 2))
    ),
    "weibull_min": lambda k, c: mp.gamma(1 + k / c),
}


def _parameters(frozen):
    count = frozen.dist.numargs
    given = dict(zip(["loc", "scale"], frozen.args[count:], strict=False)) | frozen.kwds
    shapes = [mp.mpf(float(shape)) for shape in frozen.args[:count]]
    return shapes, mp.mpf(given.get("loc", 0)), mp.mpf(given.get("scale", 1))


@mp.workdps(60)
def exact_sf(frozen, x):
    if frozen.dist.name not in SURVIVAL:
        return math.nan
    shapes, loc, scale = _parameters(frozen)
    return float(SURVIVAL[frozen.dist.name]((mp.mpf(x) - loc) / scale, *shapes))


@mp.workdps(60)
def exact_moment(frozen, k):
    """The first or second moment: from the table above, or else from SciPy's closed form."""
    shapes, loc, scale = _parameters(frozen)
    if frozen.dist.name in MOMENT and loc == 0:
        return float(scale**k * MOMENT[frozen.dist.name](mp.mpf(k), *shapes))
    family, plain = type(frozen.dist), stats.rv_continuous
    if family._stats is plain._stats and family._munp is plain._munp:
        return math.nan
    mean, variance = frozen.stats("mv")
    return float(mean if k == 1 else variance + mean**2)
