"""The worst errors found: on the reference values, and at random points of the promised range."""

import warnings

import numpy as np

import powerlaw_q as pq
from powerlaw_q.laws.base import grid_of
from tests import slow_reference
from tests.queues.reference_values import ROWS, recompute


def worst_reference_error(transient):
    rows = [row for row in ROWS if (row["quantity"] == "transient_mean") == transient]
    return max(abs(recompute(row) / row["value"] - 1) for row in rows)


def _log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _random_law(rng):
    alpha = float(rng.choice([1.02, 2 + 1e-9, 3 - 1e-7, *rng.uniform(1.02, 6, 4)]))
    scale = _log_uniform(rng, 1e-6, 1e9)
    laws = [
        *(family(alpha, scale) for family in (pq.Pareto, pq.Lomax, pq.ExponentialPareto)),
        pq.InverseGamma(alpha, scale),
        pq.ParetoMixture(alpha),
        pq.PowerTail(alpha, rng.uniform(0.001, 0.7), rng.choice([None, 3, 40])),
        pq.Gamma(_log_uniform(rng, 0.02, 30), scale),
        pq.Damped(pq.BoxmaCohen(), _log_uniform(rng, 1e-10, 1)),
        pq.Mixture([pq.Lomax(alpha, scale), pq.Exponential(scale)], [0.01, 0.99]),
    ]
    return laws[rng.integers(len(laws))]


def _deep_point(rng, probability, grid):
    """Pick a point whose probability is promised, favouring the far end."""
    promised = grid[: max(1, np.count_nonzero(probability(grid) > 1e-30))]
    return promised[int(promised.size * rng.random() ** 0.5)]


def _one_error(rng, quantity):
    law, rho = _random_law(rng), float(rng.choice([0.001, 0.999, *rng.uniform(0.01, 0.99, 2)]))
    queue = pq.MG1(law, rho=rho)
    # The reference converges slowly near a kink; closed forms in the tests cover those points.
    times = np.geomspace(
        60 * max(grid_of(law).kinks, default=1e-6 * law.mean()), 1e12 * law.mean(), 300
    )
    if quantity == "waiting_time.sf":
        t = _deep_point(rng, queue.waiting_time.sf, times)
        ours, exact = queue.waiting_time.sf(t), slow_reference.time_probability(law, rho, t)
    elif quantity == "number_in_system.pmf":
        n = int(_deep_point(rng, queue.number_in_system.pmf, np.geomspace(1, 1e12, 200).round()))
        ours, exact = queue.number_in_system.pmf(n), slow_reference.count_probability(law, rho, n)
    elif quantity == "MG1K":
        rho, capacity = float(rng.choice([1, _log_uniform(rng, 0.001, 30)])), rng.integers(2, 12)
        pmf = pq.MG1K(law, capacity, rho=rho).number_in_system.pmf(np.arange(capacity + 1))
        exact = np.array(slow_reference.finite_buffer_pmf(law, rho, int(capacity), digits=60))
        return np.max(np.abs(pmf - exact) / np.maximum(exact, 1e-30) * (exact > 1e-30))
    elif quantity == "transient_mean":
        t = rng.choice(times)
        ours, exact = queue.transient_mean(t), slow_reference.transient_mean(law, rho, t)
    else:
        ours = pq.GM1(law, rho=rho).one_minus_s
        exact = slow_reference.gm1_root(law, rho, near=ours)[0]
    return abs(ours - exact) / max(abs(exact), 0 if quantity == "one_minus_s" else 1e-30)


def worst_random_error(quantity, cases, seed=1):
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("error", pq.AccuracyWarning)
        return max(_one_error(rng, quantity) for _ in range(cases))
