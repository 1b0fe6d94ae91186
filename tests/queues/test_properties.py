"""What must hold for any law and load."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import powerlaw_q as pq

pytestmark = pytest.mark.filterwarnings("error")

few = settings(max_examples=25)
alphas = st.floats(1.02, 6) | st.sampled_from([1.02, 2, 2 + 1e-9, 3, 6])
loads = st.floats(0.001, 0.999)
families = st.sampled_from([pq.Pareto, pq.Lomax, pq.ExponentialPareto, pq.InverseGamma, pq.Gamma])
laws = (
    st.builds(lambda family, alpha: family(alpha, 1), families, alphas)
    | st.builds(pq.ParetoMixture, alphas)
    | st.builds(pq.PowerTail, alphas, st.floats(0.01, 0.9), st.none() | st.integers(1, 40))
)
queues = st.builds(
    lambda make, law, rho: make(law, rho=rho), st.sampled_from([pq.MG1, pq.GM1]), laws, loads
)


@few
@given(families, alphas, loads, st.floats(-6, 9))
def test_the_unit_of_time_does_not_matter(family, alpha, rho, log_scale):
    def answers(scale):
        law, x = family(alpha, scale), np.array([1, 30, 1e4, 1e12])
        queue = pq.MG1(law, rho=rho)
        root = pq.GM1(law, rho=rho).one_minus_s
        return *queue.waiting_time.sf(x * scale), *queue.number_in_system.pmf(x), root

    assert_allclose(answers(10**log_scale), answers(1), rtol=1e-8, atol=1e-30)


@few
@given(queues)
def test_the_pmf_sums_to_the_cdf_and_the_sf(queue):
    number, n = queue.number_in_system, np.arange(50)
    pmf, sf = number.pmf(n), number.sf(n)
    assert_allclose(pmf.cumsum(), number.cdf(n), rtol=1e-8)
    assert_allclose(pmf[1:] + sf[1:], sf[:-1], rtol=1e-8, atol=1e-30)


@few
@given(queues)
def test_tails_fall_and_the_sojourn_outlasts_the_wait(queue):
    t = np.geomspace(1e-9, 1e12, 64)
    wait, sojourn = queue.waiting_time.sf(t), queue.sojourn_time.sf(t)
    for tail in wait, sojourn:
        assert ((tail >= 0) & (tail <= 1)).all()
        assert (tail[1:] <= tail[:-1] * (1 + 1e-10) + 1e-30).all()
    assert (wait <= sojourn * (1 + 1e-8) + 1e-30).all()


@few
@given(families, st.floats(4, 6), st.floats(0.01, 0.9))
def test_littles_law_from_the_distributions_themselves(family, alpha, rho):
    queue = pq.MG1(family(alpha, 1), rho=rho)
    number = queue.number_in_system.sf(np.arange(20_000)).sum()
    assert number == pytest.approx(queue.arrival_rate * queue.sojourn_time.mean(), rel=1e-6)
    assert queue.transient_mean(1e12) == pytest.approx(number, rel=1e-6)


@few
@given(queues, st.floats(0, 4))
def test_quantiles_invert_the_tail(queue, log_x):
    x = round(10**log_x)
    if 1e-30 < (p := queue.sojourn_time.sf(x)) < 0.999:
        assert queue.sojourn_time.isf(p) == pytest.approx(x, rel=1e-6)
    if 1e-30 < (p := queue.number_in_system.sf(x)) < 0.9 * queue.rho:
        assert queue.number_in_system.isf(p) == x
    if 1e-30 < (q := queue.waiting_time.cdf(x)) < 0.99:
        assert queue.waiting_time.cdf(queue.waiting_time.ppf(q)) == pytest.approx(q, rel=1e-10)


@few
@given(st.floats(1.8, 6), loads, st.floats(-6, -0.1))
def test_capacity_for_is_the_smallest_that_suffices(alpha, rho, log_loss):
    queue, loss = pq.MG1(pq.Pareto(alpha), rho=rho), 10**log_loss
    capacity = queue.capacity_for(loss)
    assert queue.loss_probability(capacity) <= loss < queue.loss_probability(capacity - 1)


@settings(max_examples=10)
@given(laws, loads)
def test_an_answer_does_not_depend_on_its_company(law, rho):
    n = np.arange(1, 30_000)
    crowd = pq.MG1(law, rho=rho).number_in_system.pmf(n)
    alone = [pq.MG1(law, rho=rho).number_in_system.pmf(k) for k in n[::4999]]
    assert_allclose(crowd[::4999], alone, rtol=1e-9, atol=1e-30)


@few
@given(laws, loads)
def test_the_wait_is_positive_with_probability_rho_exactly(law, rho):
    queue = pq.MG1(law, rho=rho)
    assert_array_equal([queue.waiting_time.sf(0), queue.number_in_system.sf(0)], rho)
