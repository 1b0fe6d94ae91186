"""Every positive continuous law of SciPy through `from_scipy`, with extreme and fitted shapes.

A law may be refused, or may warn. One that does neither must match every witness at hand.
Run ``python -m tests.benchmarks.scipy_sweep [NAME ...]`` to sweep only some families.
The laws in TOO_SLOW take minutes each, and are left out unless named.
"""

import math
import sys
import warnings
from collections import Counter

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont

import powerlaw_q as pq
from tests.scipy_reference import exact_moment, exact_sf

EXTREMES = 0.01, 0.3, 1.05, 2.05, 30, 1000
# Each value of these is a quadrature or a long sum, so they get their usual shapes only.
SLOW = {"gausshyper", "geninvgauss", "irwinhall"}
SLOW_TO_FIT = {"ncf", "ncx2"}
TOO_SLOW = {"ksone", "kstwo", "levy_stable", "studentized_range"}


def cases(names=()):
    """Yield each law with SciPy's example shapes, each shape made extreme, and fitted shapes."""
    samples = [pq.Pareto(1.5).rvs(2000, 1), stats.lognorm(2).rvs(2000, random_state=1)]
    for name, usual in dict(reversed(distcont)).items():
        family = getattr(stats, name)
        if name not in names if names else name in TOO_SLOW:
            continue
        shapes = [tuple(usual)]
        if name not in SLOW | TOO_SLOW:
            for i, value in np.ndindex(len(usual), len(EXTREMES)):
                shapes.append((*usual[:i], EXTREMES[value], *usual[i + 1 :]))
            if len(usual) == 2:
                shapes += [(c, index / c) for c in (0.05, 100, 1e4) for index in (1.5, 2.5)]
                shapes += [(index / c, c) for c in (0.05, 100) for index in (1.5, 2.5)]
        for shape in shapes:
            with warnings.catch_warnings(action="ignore"):
                low = family.support(*shape)[0]
            if math.isfinite(low):
                yield _frozen(family, shape, loc=max(0, -low))
        if name not in SLOW | TOO_SLOW | SLOW_TO_FIT and family.support(*usual)[0] >= 0:
            yield from filter(None, (_fitted(family, sample) for sample in samples))


def _frozen(family, shape, loc):
    with warnings.catch_warnings(action="ignore"):
        return family(*shape, loc=loc)


def _fitted(family, sample):
    with warnings.catch_warnings(action="ignore"):
        try:
            return family(*family.fit(sample, floc=0))
        except (ValueError, RuntimeError, ArithmeticError):
            return None


def judge(frozen):
    """Return "refused", "warned", "right" or "wrong", and what was said or found."""
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("error", pq.AccuracyWarning)
        try:
            law = pq.from_scipy(frozen)
        except ValueError as error:
            return "refused", str(error)
        except pq.AccuracyWarning as warning:
            return "warned", str(warning)
        try:
            faults = [
                f"{what} is {ours:.9g}, not {theirs:.9g}"
                for what, ours, theirs, rtol in _comparisons(law, frozen)
                if not math.isnan(theirs) and not math.isclose(ours, theirs, rel_tol=rtol)
            ]
        except pq.AccuracyWarning as warning:
            return "warned", str(warning)
    return "wrong" if faults else "right", "; ".join(faults)


def _comparisons(law, frozen):
    """Yield what is compared, our value, a witness's value or NaN, and the tolerance."""
    for k in 1, 2:
        yield f"moment({k})", law.moment(k), exact_moment(frozen, k), 1e-7
    low, high = law.support()
    levels = np.array([0.9, 0.5, 0.1, 0.01, 1e-4, 1e-8, 1e-14])
    levels = levels if math.isinf(high) else levels[:-1]
    x = law.isf(levels)
    resolved = (x > max(low + 1e-7 * (low + frozen.kwds.get("loc", 0)), 1e-290)) & (
        x < min(high * (1 - 1e-7), 1e290)
    )
    by_root_finding = type(frozen.dist)._ppf is stats.rv_continuous._ppf
    draws = law.rvs(200 if by_root_finding else 4000, random_state=1)
    for level, at in zip(levels[resolved], x[resolved], strict=True):
        yield f"sf(isf({level:g}))", law.sf(at), level, 1e-6
        yield f"sf({at:.3g})", law.sf(at), exact_sf(frozen, at), 1e-7
        if level * draws.size >= 20:
            spread = math.sqrt((1 - level) / level / draws.size)
            yield f"the share of draws above {at:.3g}", np.mean(draws > at), level, 5 * spread
    if resolved[0] and x[-1] < 1e290:
        yield "the share of finite draws", np.isfinite(draws).mean(), 1, 0
    if 1e-20 < law.mean() < 1e20:
        yield "integrated_tail(0)", law.integrated_tail(0), law.mean(), 1e-8


def lines(names=()):
    """Yield each outcome that is not right, and then the count of each kind."""
    counts = Counter()
    for frozen in cases(names):
        outcome, detail = judge(frozen)
        counts[outcome] += 1
        if outcome != "right":
            yield f"{outcome}: {frozen.dist.name}{tuple(map(float, frozen.args))}: {detail}"
    kinds = (f"{counts[kind]} {kind}" for kind in ("right", "warned", "refused", "wrong"))
    yield f"{counts.total()} cases: {', '.join(kinds)}"


if __name__ == "__main__":
    for line in lines(sys.argv[1:]):
        print(line, flush=True)
