import mpmath as mp
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from powerlaw_q.numerics.special import scaled_expint


@given(
    order=st.floats(1.05, 9) | st.sampled_from([2, 3, 3 + 1e-9, 4 - 1e-13, 2.5, 40]),
    log_size=st.floats(-12, 4) | st.floats(0, 1.6),
    angle=st.floats(-np.pi / 2, np.pi / 2),
)
def test_expint_matches_mpmath(order, log_size, angle):
    z = 10**log_size * np.exp(1j * angle)
    with mp.workdps(40):
        exact = complex(mp.exp(z) * mp.expint(order, z))
    assert_allclose(scaled_expint(order, np.array([z])), exact, rtol=1e-12)
