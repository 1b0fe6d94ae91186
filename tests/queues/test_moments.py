import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import powerlaw_q as pq

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("make", [pq.MG1, pq.GM1])
def test_mm1(make):
    queue = make(pq.Exponential(3 if make is pq.MG1 else 4), rho=0.75)
    for ours, theirs in [
        (queue.number_in_system, stats.nbinom(1, 0.25)),
        (queue.sojourn_time, stats.expon(scale=12)),
    ]:
        for name in "mean", "var", "std", "median":
            assert_allclose(getattr(ours, name)(), getattr(theirs, name)(), rtol=1e-10)
        assert_allclose([ours.moment(k) for k in range(5)], [theirs.moment(k) for k in range(5)])


@pytest.mark.parametrize("make", [pq.MG1, pq.GM1])
@pytest.mark.parametrize("law", [pq.Gamma(0.4, 2), pq.Lomax(12, 5), pq.Gamma(6, 0.2)], ids=str)
def test_moments_are_those_of_the_distributions(make, law):
    queue = make(law, rho=0.6)
    n, t = np.arange(3000.0), np.exp(np.arange(-30, 10, 0.1))
    pmf = queue.number_in_system.pmf(n)
    expected = {queue.number_in_system: [pmf @ n**k for k in (1, 2, 3, 4)]}
    for time in queue.waiting_time, queue.sojourn_time:
        expected[time] = [0.1 * k * t**k @ time.sf(t) for k in (1, 2, 3, 4)]
    for result, moments in expected.items():
        assert_allclose([result.moment(k) for k in (1, 2, 3, 4)], moments, rtol=1e-8)
        assert_allclose(result.var(), moments[1] - moments[0] ** 2, rtol=1e-8)


@pytest.mark.parametrize(("alpha", "finite"), [(1.5, 0), (2, 0), (2.5, 1), (3, 1), (3.5, 2)])
def test_a_queue_has_one_moment_fewer_than_its_service(alpha, finite):
    queue = pq.MG1(pq.Pareto(alpha), rho=0.5)
    for result in queue.number_in_system, queue.waiting_time, queue.sojourn_time:
        assert result.moment(finite) < math.inf
        assert result.moment(finite + 1) == result.moment(100 if alpha == 2 else 9) == math.inf
        assert (result.var() == result.std() == math.inf) == (finite < 2)


def test_a_nearly_constant_sojourn_keeps_the_digits_of_its_variance():
    assert_allclose(pq.MG1(pq.Deterministic(1), rho=3e-15).sojourn_time.var(), 1e-15, rtol=1e-12)


@pytest.mark.parametrize(
    ("k", "message"),
    [(0.5, "whole number"), (-1, "at least 0"), (101, "at most 100"), (50, "choose units")],
)
def test_a_moment_that_cannot_be_had_is_refused(k, message):
    with pytest.raises(ValueError, match=message):
        pq.MG1(pq.Exponential(1e-9), rho=0.5).number_in_system.moment(k)
