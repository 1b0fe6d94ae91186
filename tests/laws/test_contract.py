"""One contract for every law: each method is checked against quadrature of the density."""

import math
import pickle
from dataclasses import FrozenInstanceError, dataclass
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import powerlaw_q as pq


@dataclass(frozen=True)
class Plain(pq.Law):
    """A reader's own law, with only the three required methods."""

    law: pq.Law

    def _sf(self, x):
        return self.law.sf(x)

    def _pdf(self, x):
        return self.law.pdf(x)

    def _sample(self, rng, n):
        return self.law.rvs(n, rng)


DAMPED = pq.Damped(pq.BoxmaCohen(), 0.01)
# Each law, with its atoms as {place: probability}.
CASES = [
    (pq.Pareto(1.5, 2), {}),
    (pq.Pareto(3), {}),
    (pq.Lomax(2 + 1e-9, 4), {}),
    (pq.BoundedPareto(1, 0.5, 40), {}),
    (pq.ExponentialPareto(1.4, 4), {}),
    (pq.InverseGamma(2.5, 3), {}),
    (pq.ParetoMixture(2), {}),
    (pq.ParetoMixture(3.3), {}),
    (pq.BoxmaCohen(), {}),
    (DAMPED, {0: 0.01 / 1.1**2}),
    (pq.PowerTail(1.5), {}),
    (pq.PowerTail(2, 0.1, 4), {}),
    (pq.PowerTail(2.5, 0.99), {}),
    (pq.Exponential(2), {}),
    (pq.Gamma(0.6, 2), {}),
    (pq.Deterministic(2), {2: 1}),
    (pq.Mixture([pq.Deterministic(1), pq.Lomax(2.5)], [0.25, 0.75]), {1: 0.25}),
    (pq.Empirical([0, 1, 1, 4]), {0: 0.25, 1: 0.5, 4: 0.25}),
    (pq.from_scipy(stats.lognorm(1.5)), {}),
    (pq.from_scipy(stats.uniform(1, 3)), {}),
    (Plain(pq.Gamma(3, 0.5)), {}),
]
every_case = pytest.mark.parametrize(("law", "atoms"), CASES, ids=[str(law) for law, _ in CASES])
every_law = pytest.mark.parametrize("law", [law for law, _ in CASES], ids=str)


def expect(law, atoms, function, start=0.0):
    """E(function(X); X > start), by a plain Gauss rule on a fine logarithmic grid."""
    edges = np.union1d(np.geomspace(1e-30, 1e40, 700), [0.5, 1, 2, 4, 40, start])
    nodes, weights = np.polynomial.legendre.leggauss(12)
    low, high = np.array(list(pairwise(edges[edges >= start]))).T[..., None]
    x = (low + high) / 2 + (high - low) / 2 * nodes
    continuous = np.sum((high - low) / 2 * weights * law.pdf(x) * function(x))
    return continuous + sum(p * function(at) for at, p in atoms.items() if at > start or not start)


@every_case
def test_probability_and_moments_agree_with_the_density(law, atoms):
    assert expect(law, atoms, lambda x: 1) == pytest.approx(1, rel=1e-10)
    assert expect(law, atoms, lambda x: x) == pytest.approx(law.mean(), rel=1e-10)
    assert expect(law, atoms, np.sqrt) == pytest.approx(law.moment(0.5), rel=1e-10)
    if law.tail_index <= 2:
        assert law.var() == law.moment(law.tail_index) == math.inf
    elif not law.tail_index < 2.1:
        spread = expect(law, atoms, lambda x: (x - law.mean()) ** 2)
        assert spread == pytest.approx(law.var(), rel=1e-9)
    assert law.std() == math.sqrt(law.var())


@every_case
@pytest.mark.parametrize("at", [0.01, 1.5, 30])
def test_tails_agree_with_the_density(law, atoms, at):
    assert_allclose(law.sf(at), expect(law, atoms, lambda x: 1, at), rtol=1e-9)
    assert_allclose(law.integrated_tail(at), expect(law, atoms, lambda x: x - at, at), rtol=1e-9)
    assert law.sf(at) + law.cdf(at) == pytest.approx(1, abs=1e-13)


@every_case
@pytest.mark.parametrize("s", [1e-9, 0.02 + 0.05j, 0.7, 1 - 2j])
def test_transforms_agree_with_the_density(law, atoms, s):
    def remainder(x):
        z = s * np.asarray(x)
        return np.where(abs(z) < 1e-4, z**2 / 2 - z**3 / 6, np.expm1(-z) + z) / s**2

    assert_allclose(law.laplace(s), expect(law, atoms, lambda x: np.exp(-s * x)), rtol=1e-9)
    first = expect(law, atoms, lambda x: -np.expm1(-s * x) / s)
    assert_allclose(law.tail_transform(s), first, rtol=1e-9)
    assert_allclose(law.tail_transform(s, order=2), expect(law, atoms, remainder), rtol=1e-8)


@every_law
@pytest.mark.filterwarnings("error")
def test_a_quantile_is_the_first_point_that_reaches_its_level(law):
    levels = np.array([1e-6, 0.01, 0.25, 0.3, 0.5, 0.75, 0.9, 1 - 1e-6])
    before, after = 1 - 1e-8, 1 + 1e-8
    x = law.ppf(levels)
    assert (law.cdf(x * after) >= levels).all()
    assert (law.cdf(x * before) < levels)[x > 0].all()
    assert law.median() == pytest.approx(x[4], rel=1e-14)
    levels = np.append(levels, 1e-25)
    x = law.isf(levels)
    assert (law.sf(x * after) <= levels).all()
    assert (law.sf(x * before) > levels)[x > 0].all()


@every_law
@pytest.mark.filterwarnings("error")
def test_the_support_holds_everything_and_ends_the_quantiles(law):
    low, high = law.support()
    assert law.cdf(low * (1 - 1e-12) - 1e-300) == law.sf(high) == 0
    assert low == 0 or law.cdf(low * 1.001) > 0
    assert high == math.inf or law.sf(high * 0.999) > 1e-9
    odd = [-0.1, 0, 1, 1.1, math.nan]
    assert_array_equal(law.ppf(odd), [math.nan, low, high, math.nan, math.nan])
    assert_array_equal(law.isf(odd), [math.nan, high, low, math.nan, math.nan])
    for method in law.ppf, law.isf:
        assert type(method(0.5)) is float
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
        assert method([]).shape == (0,)


@every_law
@pytest.mark.filterwarnings("error")
def test_three_methods_suffice_to_find_the_support_and_the_quantiles(law):
    plain, levels = Plain(law), [1e-20, 0.001, 0.4, 0.99]
    assert_allclose(plain.support(), law.support(), rtol=1e-14)
    assert_allclose(plain.isf(levels), law.isf(levels), rtol=1e-9)
    assert_allclose(plain.ppf(levels[1:]), law.ppf(levels[1:]), rtol=1e-9)


@every_law
def test_the_sampler_follows_the_law(law):
    draws = law.rvs(50_000, random_state=1)
    x = np.quantile(draws, [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999])
    p = law.sf(x)
    seen = (draws[:, None] > x).mean(axis=0)
    assert (np.abs(seen - p) <= 4.5 * np.sqrt(p * (1 - p) / draws.size)).all()
    assert_array_equal(draws, law.rvs(50_000, random_state=np.random.default_rng(1)))


@every_law
@pytest.mark.filterwarnings("error")
def test_shapes_and_edges_follow_scipy(law):
    for method in law.sf, law.cdf, law.pdf, law.laplace, law.integrated_tail:
        assert type(method(1)) is float
        assert method(np.ones((2, 3))).shape == (2, 3)
        assert method([]).shape == (0,)
        assert math.isnan(method(math.nan))
        assert (method([0, 1e-200, 1e200]) >= -1e-15).all()
    assert_array_equal(law.sf([-1, math.inf]), [1, 0])
    assert_array_equal(law.cdf([-math.inf, math.inf]), [0, 1])
    assert law.laplace(0) == law.moment(0) == 1
    assert type(law.rvs(random_state=0)) is float
    assert law.rvs((2, 0), random_state=0).shape == (2, 0)


@every_law
def test_laws_are_immutable_and_travel_light(law):
    pq.MG1(law, rho=0.5).waiting_time.sf(1)
    with pytest.raises(FrozenInstanceError):
        law.scale = 2
    packed = pickle.dumps(law)
    assert len(packed) < 20_000
    assert pickle.loads(packed).sf(1.5) == law.sf(1.5)
