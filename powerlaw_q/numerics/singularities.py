"""Looking for poles and branch cuts in the right half-plane, where a transform should have none.

Inside a circle that holds no singularity a function is a power series. So round the circle its
Fourier coefficients of negative order vanish, and any that do not betray a singularity.
"""

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.numerics.legendre import Function

_RADIUS = 0.8  # of each circle, in w = (s - centre) / (s + centre)
_REACH = (1 + _RADIUS) / (1 - _RADIUS)


def has_singularity(function: Function, nearest: float) -> bool:
    """Say whether one shows up from s = `nearest` to 1e12 times that.

    The function must be real on the real axis. One close to the imaginary axis, or with a very
    small residue, goes unseen.
    """
    centres = nearest * _REACH * 8.0 ** np.arange(13)
    first = _negative_coefficients(function, centres, 128)
    suspects = first.any(axis=1)
    if not suspects.any():
        return False
    # High orders can pose as negative ones, but not alike for two numbers of points.
    first, second = first[suspects], _negative_coefficients(function, centres[suspects], 502)
    return bool((np.abs(first - second).max(axis=1) < np.abs(first).max(axis=1) / 5).any())


def _negative_coefficients(function: Function, centres: Array, count: int) -> Array:
    """Return those of orders -1 to -4 on each circle, or zeros if they are lost in the noise."""
    w = _RADIUS * np.exp(2j * np.pi * np.arange(count // 2 + 1) / count)
    result = np.zeros((centres.size, 4))
    for row, centre in zip(result, centres, strict=True):
        with np.errstate(all="ignore"):
            try:
                values = function(centre * (1 + w) / (1 - w))
            except (ArithmeticError, ValueError):  # the inversion itself never comes this far
                break
            orders = np.fft.irfft(values, count)
        noise = 5 * np.abs(orders[16:24]).max() + 1e-9 * np.abs(values).max()
        if np.abs(orders[1:5]).max() > noise:
            row[:] = orders[1:5]
    return result
