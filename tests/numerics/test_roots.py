import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from powerlaw_q.numerics.roots import first_crossing, first_float

pytestmark = pytest.mark.filterwarnings("error")

LEVELS = np.array([1e-30, 1e-9, 0.01, 0.3, 0.5, 0.9, 0.999])
TAILS = {
    "power": lambda x: (1 + x) ** -1.2,
    "light": lambda x: 0.8 * np.exp(-(x**2)),
    "stretched": lambda x: np.exp(-(x**0.05)),
    "steps": lambda x: 0.7 ** np.floor(x / 1e3),
    "bounded": lambda x: np.clip(5 - x, 0, 1),
}


def test_first_float_is_exact():
    wanted = np.array([0, 5e-324, 0.1, 3, 1e308, math.inf])
    assert_array_equal(first_float(lambda x: x >= wanted, wanted.size), wanted)


@pytest.mark.parametrize("discrete", [False, True])
@given(name=st.sampled_from(list(TAILS)), log_guess=st.floats(-20, 20), rising=st.booleans())
def test_any_guess_leads_to_what_bisection_finds(name, log_guess, rising, discrete):
    def probability(x):
        tail = TAILS[name](np.minimum(np.floor(x) if discrete else x, 1e100))
        return 1 - tail if rising else tail

    sign, levels = (1, LEVELS[2:]) if rising else (-1, LEVELS)
    exact = first_float(lambda x: sign * probability(x) >= sign * levels, levels.size)
    guess = np.full(levels.size, 10**log_guess)
    found = first_crossing(probability, levels, guess, 1e12, rising=rising, discrete=discrete)
    assert_allclose(found, np.where(exact > 1e12, math.inf, exact), rtol=0 if discrete else 1e-9)
    assert (sign * probability(found) >= sign * levels).all()


def test_a_fair_guess_takes_few_calls():
    calls = []

    def probability(x):
        calls.append(x)
        return TAILS["power"](x)

    first_crossing(probability, LEVELS, 1.5 * (LEVELS ** (-1 / 1.2) - 1), 1e30)
    assert len(calls) <= 7
