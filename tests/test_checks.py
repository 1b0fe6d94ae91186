"""No argument is rounded, or overflows, on its way in."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import powerlaw_q as pq
from powerlaw_q.checks import whole

QUEUE = pq.MG1(pq.Pareto(2.5), rho=0.5)


@given(st.integers(0, 2**63 - 1), st.sampled_from([int, np.int64, np.uint64, np.array, Fraction]))
def test_a_whole_number_keeps_every_digit(number, kind):
    found = whole("n", kind(number), least=0)
    assert type(found) is int and found == number


@pytest.mark.parametrize(
    "value", [0.5, np.nan, np.inf, np.float32("inf"), np.int8(-128), Fraction(2**61 + 1, 2)]
)
def test_anything_else_is_refused(value):
    with pytest.raises(ValueError, match="n must be a whole number"):
        whole("n", value, least=0)


def test_a_large_seed_is_itself_and_not_its_neighbour():
    def mean(seed):
        return pq.simulate(QUEUE, 1000, seed=seed).mean_wait

    assert mean(np.int64(2**62 + 1)) == mean(2**62 + 1) != mean(np.int64(2**62))
    assert mean(10**400) != mean(10**400 + 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pq.Pareto(10**400), "alpha is too large"),
        (lambda: pq.Pareto(2).sf([1, 10**400]), "x holds a number too large"),
        (lambda: pq.Pareto(2).sf(range(10**30)), "too many for memory"),
        (lambda: pq.Pareto(2).sf(range(10**30, 0, -7)), "too many for memory"),
    ],
)
def test_a_number_beyond_the_floats_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()
