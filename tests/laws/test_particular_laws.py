import math
from dataclasses import dataclass

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import powerlaw_q as pq
from tests import slow_reference

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pq.Pareto(-1), "alpha must be positive"),
        (lambda: pq.Pareto(math.nan), "alpha .* NaN"),
        (lambda: pq.Pareto("2"), "alpha must be one real number"),
        (lambda: pq.Lomax(2, math.inf), "scale must be positive and finite"),
        (lambda: pq.Exponential(0), "mean must be positive"),
        (lambda: pq.BoundedPareto(2, 3, 3), "maximum must exceed minimum"),
        (lambda: pq.ParetoMixture(1), "alpha must exceed 1"),
        (lambda: pq.PowerTail(1), "alpha must exceed 1"),
        (lambda: pq.PowerTail(2, 1), "theta .* below 1"),
        (lambda: pq.PowerTail(2, 0.5, 2.5), "levels must be a whole number"),
        (lambda: pq.Damped(pq.Pareto(1), 0.1), "law must have a finite mean"),
        (lambda: pq.Damped(pq.Pareto(2), 1e4), "leaves almost nothing"),
        (lambda: pq.Mixture([pq.Pareto(2)], [0.5]), "weights must sum to 1"),
        (lambda: pq.Mixture([pq.Pareto(2)], [0.5, 0.5]), "one number for each"),
        (lambda: pq.Mixture([pq.Pareto(2)] * 2, [2, -1]), "weights must not be negative"),
        (lambda: pq.Empirical([]), "samples must be one non-empty column"),
        (lambda: pq.Empirical([1, -2]), "negative: item 1"),
        (lambda: pq.Empirical([1, math.nan]), "NaN or infinite: item 1"),
        (lambda: pq.Empirical([0, 0]), "all zero"),
        (lambda: pq.Empirical(np.ma.masked_greater([1, 2, 999], 9)), "samples has masked values"),
        (lambda: pq.from_scipy(stats.norm()), "negative values"),
        (lambda: pq.from_scipy(stats.lognorm), "parameters filled in"),
        (lambda: pq.from_scipy(stats.lognorm(-1)), "valid value"),
        (lambda: pq.from_scipy(stats.poisson(1)), "must be continuous"),
        (lambda: pq.Pareto(2).laplace(-1 + 1j), "Re s >= 0"),
        (lambda: pq.Pareto(2).moment(-1), "k must be positive"),
        (lambda: pq.Pareto(2).sf("3"), "x must hold real numbers"),
        (lambda: pq.Pareto(2).rvs(10**12), "too large for memory"),
    ],
)
def test_bad_input_names_the_argument_and_the_cause(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize(
    "law",
    [
        pq.Pareto(1.1),
        pq.Lomax(2),
        pq.ExponentialPareto(1.5, 4),
        pq.InverseGamma(2, 1),
        pq.ParetoMixture(1.5),
        pq.PowerTail(1.02, 0.001),
    ],
    ids=str,
)
def test_transforms_on_the_imaginary_axis(law):
    s = np.array([1e-7j, 0.3j, 40j])
    with mp.workdps(50):
        g, mean = slow_reference.transform_and_mean(law)
        exact = [(g(z), (mean - (1 - g(z)) / z) / z) for z in map(mp.mpc, s)]
    ours = np.column_stack([law.laplace(s), law.tail_transform(s, order=2)])
    assert_allclose(ours, np.array(exact, dtype=complex), rtol=1e-10)


@pytest.mark.parametrize(("alpha", "theta"), [(1.02, 0.999), (1.5, 1e-6), (6, 0.99)])
@pytest.mark.parametrize("levels", [None, 3000])
def test_power_tail_equals_its_series_summed_term_by_term(alpha, theta, levels):
    step = -math.log(theta) / alpha
    n = np.arange(min(levels or math.inf, int(90 / step)))
    weights = (1 - theta) * theta**n / (1 - theta ** (levels or math.inf))
    means = np.exp(step * n) * (1 - theta * math.exp(step)) / (1 - theta)
    x = np.geomspace(1e-3, 1e12, 16)
    law = pq.PowerTail(alpha, theta, levels)
    assert_allclose(law.sf(x), np.exp(-x[:, None] / means) @ weights, rtol=1e-9, atol=1e-40)
    assert_allclose(law.laplace(1 / x), 1 / (1 + means / x[:, None]) @ weights, rtol=1e-9)


def test_the_pareto_mixture_is_heymans_g2():
    x = np.array([0.5, 3, 1e5])
    assert_allclose(pq.ParetoMixture(2).sf(x), (1 - (1 + 2 * x) * np.exp(-2 * x)) / (2 * x**2))


def test_boxma_cohen_keeps_its_digits_where_the_printed_formula_cancels():
    for x in 1e-12, 2.0, 3.0, 1e12:
        with mp.workdps(80):
            x = mp.mpf(x)
            sf = (2 * x + 1) * mp.exp(x) * mp.erfc(mp.sqrt(x)) - 2 * mp.sqrt(x / mp.pi)
            exact = float(sf), float(1 - sf)
        law = pq.BoxmaCohen()
        assert_allclose([law.sf(float(x)), law.cdf(float(x))], exact, rtol=1e-12)


@settings(max_examples=8)
@given(st.floats(1.02, 6), st.floats(-9, 0))
def test_damping_keeps_the_mean(alpha, log_delta):
    law = pq.Lomax(alpha)
    damped = pq.Damped(law, 10**log_delta)
    assert damped.tail_transform(1e-40) == pytest.approx(law.mean(), rel=1e-10)


@given(st.floats(1.01, 9), st.floats(1, 1e12))
def test_a_pareto_job_expects_to_run_in_proportion_to_its_age(alpha, age):
    assert pq.Pareto(alpha).mean_residual_life(age) == pytest.approx(age / (alpha - 1))


def test_mean_residual_life_at_the_edges():
    assert pq.Pareto(0.9).mean_residual_life(5) == math.inf
    assert pq.Exponential(2).mean_residual_life(-1) == 3
    assert math.isnan(pq.Deterministic(1).mean_residual_life(2))


@pytest.mark.parametrize(
    "frozen",
    [
        stats.lognorm(3, scale=1e9),
        stats.weibull_min(0.3),
        stats.pareto(1.02),
        stats.mielke(2, 1.5),
        stats.levy(),
        stats.beta(0.5, 0.5),
    ],
    ids=lambda frozen: frozen.dist.name,
)
def test_integrated_moments_match_scipys_formulas_even_when_infinite(frozen):
    law = pq.from_scipy(frozen)
    assert_allclose([law.mean(), law.var()], frozen.stats("mv"), rtol=1e-9)


def test_a_large_sample_has_the_transform_of_its_plain_average():
    samples = pq.Lomax(1.2).rvs(5000, random_state=3)
    s = np.geomspace(1e-4, 1e2, 20) * (1 + 30j)
    plain = np.exp(-s[:, None] * samples).mean(axis=1)
    assert_allclose(pq.Empirical(samples).laplace(s), plain, atol=1e-11)


@pytest.mark.parametrize(
    ("law", "variance"),
    [
        (pq.Empirical(1e9 + np.arange(10.0)), 8.25),
        (pq.Empirical([0.1] * 7), 0),
        (pq.from_scipy(stats.uniform(1e6, 1)), 1 / 12),
        (pq.from_scipy(stats.lomax(2.5, loc=1e6)), 20 / 9),
        (pq.from_scipy(stats.lognorm(1e-6)), 1e-12),
        (pq.Gamma(1e15, 0.1), 1e13),
        (pq.Pareto(1e9), 1e-18 * (1 + 4e-9)),
        (pq.InverseGamma(1e12 + 1, 1e12), 1e-12),
        (pq.BoundedPareto(1.5, 1e6, 1e6 + 1), 1 / 12),
        (pq.Deterministic(1e200), 0),
        (pq.Damped(pq.Deterministic(1), 1e-12), 1e-12),
        (pq.Mixture([pq.Deterministic(1e12), pq.Deterministic(1e12 + 1)], [0.3, 0.7]), 0.21),
    ],
    ids=str,
)
def test_a_narrow_law_keeps_the_digits_of_its_variance(law, variance):
    assert_allclose(law.var(), variance, rtol=1e-9)


@given(st.lists(st.integers(1, 20), min_size=1, max_size=30))
def test_the_quantiles_of_samples_are_samples(samples):
    law = pq.Empirical(samples)
    assert law.ppf(law.cdf(samples)).tolist() == law.isf(law.sf(samples)).tolist() == samples


def test_a_bounded_pareto_with_a_tiny_index_is_log_uniform():
    assert_allclose(pq.BoundedPareto(1e-14, 1, 100).median(), 10, rtol=1e-12)


def test_rounding_does_not_carry_a_quantile_past_an_atom():
    law = pq.Mixture([pq.Deterministic(1), pq.Deterministic(100)], [0.9, 0.1])
    assert law.ppf([0.9, 0.9 + 1e-12]).tolist() == law.isf([0.1, 0.1 - 1e-12]).tolist() == [1, 100]


def test_a_field_may_share_its_name_with_a_method():
    @dataclass(frozen=True)
    class LogLogistic(pq.Law):
        median: float
        alpha: float

        def _sf(self, x):
            return 1 / (1 + (x / self.median) ** self.alpha)

        def _pdf(self, x):
            return self.alpha / x * (x / self.median) ** self.alpha * self._sf(x) ** 2

        def _sample(self, rng, n):
            return self.isf(rng.random(n))

    law = LogLogistic(3, 2)
    assert (law.median, law.support()) == (3, (0, math.inf))
    assert_allclose(law.isf([0.5, 1e-100]), [3, 3e50], rtol=1e-14)


def test_a_law_with_weight_zero_leaves_no_trace():
    law = pq.Mixture([pq.Exponential(1), pq.Pareto(0.5)], [1, 0])
    assert (law.mean(), law.var()) == (1, 1)


def test_a_new_law_needs_only_three_methods():
    class UnitLomax(pq.Law):
        def _sf(self, x):
            return (1 + x) ** -2.5

        def _pdf(self, x):
            return 2.5 * (1 + x) ** -3.5

        def _sample(self, rng, n):
            return rng.pareto(2.5, n)

    def answers(law):
        queue = pq.MG1(law, rho=0.9)
        root = pq.GM1(law, rho=0.9).one_minus_s
        return queue.waiting_time.sf(1e9), queue.transient_mean(50), root, law.var()

    assert_allclose(answers(UnitLomax()), answers(pq.Lomax(2.5)), rtol=1e-8)
