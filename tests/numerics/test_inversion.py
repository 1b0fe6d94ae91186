import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

import powerlaw_q as pq
from powerlaw_q.numerics.singularities import has_singularity

pytestmark = pytest.mark.filterwarnings("error")


def test_a_power_tail_is_inverted_over_eighteen_decades():
    t = np.geomspace(1e-6, 1e12, 12).reshape(3, 4)
    inverse = pq.invert_laplace(lambda s: 1 / (s + np.sqrt(s)), t, rtol=1e-8)
    assert_allclose(inverse, special.erfcx(np.sqrt(t)), rtol=1e-8)


@pytest.mark.parametrize("t", [0.9, 0.99, 1.01, 2])
def test_points_beside_a_kink_get_more_terms(t):
    assert pq.invert_laplace(lambda s: -np.expm1(-s) / s**2, t) == pytest.approx(min(t, 1))


def test_a_tail_below_rounding_warns_unless_atol_allows_it():
    with pytest.warns(pq.AccuracyWarning, match="t = 50 "):
        pq.invert_laplace(lambda s: 1 / (1 + s), [1, 50])
    assert abs(pq.invert_laplace(lambda s: 1 / (1 + s), 50, atol=1e-9)) < 1e-9


@given(st.floats(-5, 5), st.floats(0.01, 100))
def test_an_abscissa_keeps_the_digits_of_growth_and_of_decay(rate, t):
    found = pq.invert_laplace(lambda s: 1 / (s - rate) ** 2, t, abscissa=rate)
    assert_allclose(found, t * np.exp(rate * t), rtol=1e-6)


def test_growth_beside_a_pole_at_zero():
    found = pq.invert_laplace(lambda s: 1 / (s * (s - 1)), [1, 50], abscissa=1)
    assert_allclose(found, np.expm1([1, 50]), rtol=1e-6)


GROWING = {
    "pole": lambda s: 1 / (s * (s - 1)),
    "double pole": lambda s: 1 / (s - 1) ** 2 + 1 / s,
    "faint pole": lambda s: 1 / s + 1e-6 / (s - 1),
    "oscillation": lambda s: 1 / s + 1 / ((s - 1) ** 2 + 1),
    "branch point": lambda s: 1 / (s * np.sqrt(s - 1)),
}


@pytest.mark.parametrize("name", GROWING)
@given(t=st.floats(1.1, 9).map(lambda decades: 10**decades))
def test_a_singularity_beyond_the_abscissa_warns(name, t):
    with pytest.warns(pq.AccuracyWarning) as caught:
        pq.invert_laplace(GROWING[name], t, rtol=0.1)
    assert "pass abscissa=a" in str(caught[-1].message)


def test_mild_growth_needs_no_abscissa():
    assert pq.invert_laplace(GROWING["pole"], 1) == pytest.approx(np.e - 1)


@pytest.mark.parametrize(
    "transform",
    [
        lambda s: np.exp(-s) / s,
        lambda s: np.exp(-np.sqrt(s)),
        lambda s: 1 / np.sqrt(s**2 + 1),
        lambda s: (1 - 1 / (1 + s)) / s,
        lambda s: (1 + s / 500) ** -500,
        lambda s: 1 / (s * np.cosh(np.sqrt(s))),
        lambda s: np.sqrt(s + 1) - np.sqrt(s),
    ],
)
@given(nearest=st.floats(-12, 6).map(lambda decades: 10**decades))
def test_delays_rounding_and_overflow_are_not_taken_for_singularities(transform, nearest):
    assert not has_singularity(transform, nearest)


@pytest.mark.parametrize("ratio", [2, -2, 1.01])
def test_coefficients_that_grow_geometrically_warn(ratio):
    with pytest.warns(pq.AccuracyWarning) as caught:
        pq.invert_generating_function(lambda z: 1 / (1 - z) / (1 - ratio * z), 3000)
    assert "inside the unit circle" in str(caught[-1].message)


@given(st.lists(st.floats(-1, 1), min_size=1, max_size=80))
def test_any_polynomial_gives_back_its_coefficients(coefficients):
    polynomial = np.polynomial.Polynomial(coefficients)
    found = pq.invert_generating_function(polynomial, range(len(coefficients)), atol=1e-8)
    assert_allclose(found, coefficients, atol=1e-8)


def test_generating_functions_at_large_n():
    n = np.array([10, 5000, 10**5])
    found = pq.invert_generating_function(lambda z: (1 - z) ** -0.5, n)
    assert_allclose(found, special.binom(n - 0.5, n), rtol=1e-6)
    found = pq.invert_generating_function(lambda z: np.exp(5000 * (z - 1)), 5000)
    assert found == pytest.approx(stats.poisson.pmf(5000, 5000))


def test_a_coefficient_beyond_the_digits_of_z_warns():
    with pytest.warns(pq.AccuracyWarning, match="n = 1000000000000"):
        pq.invert_generating_function(lambda z: (1 - z) ** -0.5, 1e12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pq.invert_laplace(np.reciprocal, 0), "t must be positive"),
        (lambda: pq.invert_laplace(np.reciprocal, 1, rtol=-1), "rtol must be positive"),
        (lambda: pq.invert_laplace(np.reciprocal, 1, abscissa="1"), "abscissa must be one real"),
        (lambda: pq.invert_laplace(np.reciprocal, 1, abscissa=-np.inf), "abscissa must be finite"),
        (lambda: pq.invert_laplace(np.reciprocal, 1000, abscissa=1), "overflow"),
        (lambda: pq.invert_laplace(3, 1), "transform must be a function"),
        (lambda: pq.invert_laplace(lambda s: 1, 1), "one value for each"),
        (lambda: pq.invert_laplace(lambda s: s * np.nan, 1), "transform is not finite"),
        (lambda: pq.invert_generating_function(np.exp, 1.5), "n must be a whole number"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_no_points_give_no_values():
    assert pq.invert_laplace(np.reciprocal, []).shape == (0,)
    assert pq.invert_generating_function(np.exp, []).shape == (0,)
