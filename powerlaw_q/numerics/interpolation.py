"""A smooth positive sequence at very many points, from its values at a few."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from powerlaw_q.checks import Array

_NODES = chebyshev.chebpts2(20)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))
_FEW = 300
_CHUNK = 2**14


def sample_or_interpolate(
    evaluate: Callable[[Array], tuple[Array, Array]], n: Array, rtol: float
) -> tuple[Array, Array]:
    """Return `evaluate(n)`, values and errors, for sorted distinct n >= 1.

    Where the points are dense, the logarithm is interpolated, on runs that are halved until
    their Chebyshev series converge. So `evaluate` must be smooth between whole numbers too.
    """
    if n.size <= _FEW:
        return evaluate(n)
    value, error = np.zeros(n.size), np.zeros(n.size)
    octaves = 2.0 ** np.arange(np.log2(n[-1]) + 1)
    runs = np.split(np.arange(n.size), np.searchsorted(n, octaves))
    direct = []
    while runs:
        run = runs.pop()
        if run.size <= 2 * _NODES.size:
            direct.append(run)
            continue
        middle, radius = (n[run[-1]] + n[run[0]]) / 2, (n[run[-1]] - n[run[0]]) / 2
        samples, errors = evaluate(middle + radius * _NODES)
        if not samples.any():
            error[run] = errors.max()
            continue
        logs = np.log(np.maximum(samples, 1e-300))
        series = _TO_SERIES @ logs
        misfit, inherited = np.abs(series[-3:]).sum(), np.max(errors / np.exp(logs))
        if samples.all() and misfit < rtol / 100 + min(inherited, rtol):
            for part in np.array_split(run, 1 + run.size // _CHUNK):
                value[part] = np.exp(chebyshev.chebval((n[part] - middle) / radius, series))
            error[run] = value[run] * (misfit + inherited)
        else:
            runs += np.array_split(run, 2)
    if (rest := np.concatenate(direct)).size:
        value[rest], error[rest] = evaluate(n[rest])
    return value, error
