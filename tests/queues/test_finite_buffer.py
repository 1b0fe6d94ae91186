import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import powerlaw_q as pq
from tests import slow_reference
from tests.laws.test_contract import Plain

pytestmark = pytest.mark.filterwarnings("error")


def pmf(queue):
    return queue.number_in_system.pmf(np.arange(queue.capacity + 1))


@pytest.mark.parametrize(
    ("rho", "capacity", "loss", "mean"),
    [(1.2, 10, 0.2288845987546, 5.778710980467), (1, 100, 0.05618207164967, 36.64301168102)],
)
def test_reference_values(rho, capacity, loss, mean):
    queue = pq.MG1K(pq.Pareto(1.5), capacity, rho=rho)
    assert_allclose([queue.loss_probability, queue.number_in_system.mean()], [loss, mean], 1e-11)


@pytest.mark.parametrize("rho", [1e-20, 0.001, 0.9, 0.9995, 1, 1 + 1e-9, 1.0005, 3, 1e3, 1e20])
@pytest.mark.parametrize("capacity", [1, 2, 3, 70, 100_000])
def test_mm1k(rho, capacity):
    queue, n = pq.MG1K(pq.Exponential(1e-6), capacity, rho=rho), np.arange(capacity + 1)
    exact = np.exp(math.log(rho) * (n - capacity * (rho > 1)))
    exact /= exact.sum()
    number = queue.number_in_system
    assert_allclose(number.pmf(n), exact, rtol=1e-9, atol=1e-35)
    assert_allclose(number.cdf(n), exact.cumsum(), rtol=1e-9, atol=1e-35)
    assert_allclose(number.sf(n - 1), exact[::-1].cumsum()[::-1], rtol=1e-9, atol=1e-35)
    assert_allclose(queue.loss_probability, exact[-1], rtol=1e-9, atol=1e-35)
    assert_allclose(number.moment(3), exact @ n.astype(float) ** 3, rtol=1e-9)
    assert_allclose(number.var(), exact @ (n - exact @ n) ** 2, rtol=1e-9)


@pytest.mark.parametrize("rho", [0.001, 1, 1.3, 50])
@pytest.mark.parametrize(
    "law",
    [
        pq.Deterministic(3),
        pq.Pareto(1.02, 1e9),
        pq.BoundedPareto(1.5, 1, 7.3),
        pq.Gamma(0.05, 1),
        pq.Gamma(200, 1),
        pq.BoxmaCohen(),
        pq.Mixture([pq.Deterministic(1), pq.Deterministic(2**0.5)], [1 - 1e-6, 1e-6]),
    ],
    ids=str,
)
def test_tiny_probabilities_against_mpmath(law, rho):
    exact = slow_reference.finite_buffer_pmf(law, rho, 14, digits=60)
    assert_allclose(pmf(pq.MG1K(law, 14, rho=rho)), exact, rtol=1e-9, atol=1e-36)


@pytest.mark.parametrize("rho", [0.7, 1, 2.5])
def test_measured_sizes_against_the_chain_solved_directly(rho):
    samples, capacity = pq.Lomax(1.3, 5).rvs(1000, random_state=2).round(1), 40
    queue = pq.MG1K(pq.Empirical(samples), capacity, rho=rho)
    arrivals = stats.poisson.pmf(np.arange(capacity)[:, None], queue.arrival_rate * samples)
    moves = np.zeros((capacity, capacity))
    for left in range(capacity):
        start = max(left - 1, 0)
        moves[left, start:-1] = arrivals.mean(axis=1)[: capacity - 1 - start]
    moves[:, -1] = 1 - moves.sum(axis=1)
    departures = np.linalg.matrix_power(moves, 10**5)[0]
    admitted = departures / (departures[0] + rho)
    assert_allclose(pmf(queue), [*admitted, 1 - admitted.sum()], rtol=1e-8)


def test_md1k_at_a_load_of_one_loses_one_over_twice_its_capacity():
    """Far from empty the departures' weights level out at 2, and the first K sum to 2K - 4/3."""
    queue = pq.MG1K(pq.Deterministic(1), 100_000, rho=1)
    assert_allclose(queue.loss_probability, 1 / (200_000 - 1 / 3), rtol=1e-9)


@pytest.mark.parametrize("law", [pq.Pareto(1.5), pq.Lomax(5.9)], ids=str)
def test_a_large_buffer_loses_what_the_renewal_solver_says(law):
    exact = pq.MG1(law, rho=0.999).loss_probability(30_000)
    assert_allclose(pq.MG1K(law, 30_000, rho=0.999).loss_probability, exact, rtol=1e-9)


@settings(max_examples=40)
@given(
    st.sampled_from([pq.Pareto, pq.Lomax, pq.ExponentialPareto, pq.InverseGamma, pq.Gamma]),
    st.floats(1.02, 6),
    st.floats(-3, 3),
    st.integers(1, 2000),
)
def test_what_is_admitted_is_served(family, alpha, log_rho, capacity):
    law, rho = family(alpha, 1), 10**log_rho
    queue = pq.MG1K(law, capacity, rho=rho)
    assert_allclose(queue.number_in_system.sf(0), rho * (1 - queue.loss_probability), rtol=1e-9)
    assert_allclose(pmf(queue).sum(), 1, rtol=1e-12)
    if rho <= 0.999:
        exact = pq.MG1(law, rho=rho).loss_probability(capacity)
        assert_allclose(queue.loss_probability, exact, rtol=1e-8, atol=1e-30)


def test_other_kinds_of_law_give_the_same_queue():
    exact = pmf(pq.MG1K(pq.Lomax(2.5), 300, rho=1.1))
    for law in Plain(pq.Lomax(2.5)), pq.from_scipy(stats.lomax(2.5)):
        assert_allclose(pmf(pq.MG1K(law, 300, rho=1.1)), exact, rtol=1e-8)


def test_a_law_with_no_cdf_of_its_own_warns_where_one_is_needed():
    queue = pq.MG1K(Plain(pq.Gamma(30, 1)), 5, rho=100)
    assert queue.loss_probability == pytest.approx(0.99)
    with pytest.warns(pq.AccuracyWarning, match=r"pmf\(3\)"):
        queue.number_in_system.pmf(3)


def test_the_distribution_ends_at_the_capacity():
    queue = pq.MG1K(pq.Exponential(2), capacity=4, arrival_rate=0.5)
    number, theirs = queue.number_in_system, stats.randint(0, 5)
    for name in "pmf", "sf", "cdf":
        n = [-1, 0, 2.5, 4, 5, 1e300, math.nan]
        assert_allclose(getattr(number, name)(n), getattr(theirs, name)(n))
    levels = [0, 1e-9, 0.3, 0.5, 0.99, 1]
    assert_array_equal(number.ppf(levels), [-1, 0, 1, 2, 4, 4])
    assert_array_equal(number.isf(levels), [4, 4, 3, 2, 0, -1])
    assert type(queue.loss_probability) is float
    assert pickle.loads(pickle.dumps(queue)).loss_probability == queue.loss_probability


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pq.MG1K(pq.Pareto(2), 0, rho=1), "capacity must be a whole number of at least 1"),
        (lambda: pq.MG1K(pq.Pareto(2), 2.5, rho=1), "capacity must be a whole number"),
        (lambda: pq.MG1K(pq.Pareto(2), 1e9, rho=1), "capacity must be at most 200,000.*MG1"),
        (lambda: pq.MG1K(pq.Pareto(2), 5), "exactly one of rho and arrival_rate"),
        (lambda: pq.MG1K(pq.Pareto(2), 5, rho=0), "rho must be positive"),
        (lambda: pq.MG1K(pq.Pareto(1), 5, rho=1), "infinite mean.*every arrival is lost"),
        (lambda: pq.MG1(pq.Pareto(2), rho=1.2), "unlimited room has no steady state.*MG1K"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
