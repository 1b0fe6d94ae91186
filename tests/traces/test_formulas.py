"""Long replays against the steady states that have formulas."""

import numpy as np
import pytest
from scipy import integrate, stats

import powerlaw_q as pq
from powerlaw_q.traces import draw_trace, replay

RHO, JOBS = 0.7, 200_000
MARKOV = draw_trace(pq.MG1(pq.Exponential(1), rho=RHO), JOBS, seed=1)
BOUNDED = pq.MG1(pq.BoundedPareto(1.5, 1, 30), rho=RHO)
GENERAL = draw_trace(BOUNDED, JOBS, seed=1)


def assert_mean(values, expected):
    """Within four standard errors, from the means of 40 batches, and those small enough to tell."""
    error = stats.sem([batch.mean() for batch in np.array_split(values, 40)])
    assert abs(values.mean() - expected) < 4 * error < 0.12 * expected


def erlang_b(servers, offered):
    return stats.poisson.pmf(servers, offered) / stats.poisson.cdf(servers, offered)


@pytest.mark.parametrize("offered", [3, 8])
def test_erlang_b_holds_for_any_sizes(offered):
    result = replay(GENERAL, speed=RHO / offered, servers=5, capacity=5)
    assert_mean(result.lost, erlang_b(5, offered))


def test_erlang_c():
    loss = erlang_b(4, 4 * RHO)
    delayed = loss / (1 - RHO * (1 - loss))
    waits = replay(MARKOV, speed=1 / 4, servers=4).waits
    assert_mean(waits > 0, delayed)
    assert_mean(waits, delayed / (1 - RHO))


@pytest.mark.parametrize("discipline", ["fifo", "ps"])
def test_the_loss_of_an_overloaded_markov_queue(discipline):
    weights = 1.4 ** np.arange(7)
    result = replay(MARKOV, speed=RHO / 1.4, capacity=6, discipline=discipline)
    assert_mean(result.lost, weights[-1] / weights.sum())


def test_cobhams_formula():
    classes = np.random.default_rng(2).integers(3, size=JOBS)
    waits = replay(GENERAL, priority=classes).waits
    residual = BOUNDED.arrival_rate * BOUNDED.service.moment(2) / 2
    for k in range(3):
        assert_mean(waits[classes == k], residual / (1 - RHO * k / 3) / (1 - RHO * (k + 1) / 3))


def test_sharing_stretches_small_and_large_jobs_alike():
    stretch = replay(GENERAL, discipline="ps").sojourns / GENERAL.sizes
    for chosen in (GENERAL.sizes < 2, GENERAL.sizes > 5):
        assert_mean(stretch[chosen], 1 / (1 - RHO))


def test_schrage_and_millers_mean_for_srpt():
    x = np.linspace(0, 40, 40_001)
    sf = np.exp(-x)
    idle = 1 - RHO * integrate.cumulative_trapezoid(x * sf, x, initial=0)
    before = RHO * integrate.cumulative_trapezoid(x * sf, x, initial=0) / idle**2
    during = integrate.cumulative_trapezoid(1 / idle, x, initial=0)
    expected = integrate.trapezoid((before + during) * sf, x)
    assert_mean(replay(MARKOV, discipline="srpt").sojourns, expected)
