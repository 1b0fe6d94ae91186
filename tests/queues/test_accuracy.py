"""The promised accuracy, against other methods. Any warning fails a test unless it is expected."""

import math
import re

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, signal, stats

import powerlaw_q as pq
from tests import slow_reference
from tests.queues.reference_values import ROWS, recompute

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(map(str, list(row.values())[:5])))
def test_reference_values(row):
    rtol = 1e-7 if row["quantity"] == "transient_mean" else 1e-10
    assert_allclose(recompute(row), row["value"], rtol=rtol)


def test_the_wait_lies_within_the_ruin_bounds_published_by_actuar():
    tail = pq.MG1(pq.Lomax(5, 4), rho=5 / 6).waiting_time.sf([5, 10, 20, 50])
    assert (tail > [0.2892792, 0.1361541, 0.0329848, 0.0007877]).all()
    assert (tail < [0.51572, 0.32938, 0.13700, 0.01043]).all()


@pytest.mark.parametrize("rho", [0.001, 0.5, 0.999])
@pytest.mark.parametrize("make", [pq.MG1, pq.GM1])
def test_mm1(make, rho):
    queue = make(pq.Exponential(1e-6 if make is pq.MG1 else 1e-6 / rho), rho=rho)
    decay = np.geomspace(1e-20, 62, 40)
    t = decay * 1e-6 / (1 - rho)
    assert_allclose(queue.waiting_time.sf(t), rho * np.exp(-decay), rtol=1e-8)
    assert_allclose(queue.waiting_time.cdf(t), 1 - rho * np.exp(-decay), rtol=1e-8)
    assert_allclose(queue.sojourn_time.sf(t), np.exp(-decay), rtol=1e-8)
    assert_allclose(queue.sojourn_time.cdf(t), -np.expm1(-decay), rtol=1e-8)
    n = np.arange(int(-62 / math.log(rho)))
    assert_allclose(queue.number_in_system.pmf(n), (1 - rho) * rho**n, rtol=1e-8)
    assert_allclose(queue.number_in_system.sf(n), rho ** (n + 1), rtol=1e-8)
    assert_allclose(queue.number_in_system.cdf(n), 1 - rho ** (n + 1), rtol=1e-8)


@pytest.mark.parametrize("rho", [0.001, 0.6, 0.999])
def test_md1_follows_erlangs_formula_at_and_beside_its_kinks(rho):
    @mp.workdps(120)
    def erlang(t):
        terms = [rho * (k - mp.mpf(t)) for k in range(int(t) + 1)]
        series = sum(x**k / mp.factorial(k) * mp.exp(-x) for k, x in enumerate(terms))
        return float(1 - (1 - mp.mpf(rho)) * series)

    t = np.array([0.3, 1 - 1e-9, 1, 1 + 1e-9, 1.99, 2, 3.5, 7, 20.5, 65])
    exact = np.array([erlang(x) for x in t])
    queue = pq.MG1(pq.Deterministic(1), rho=rho)
    assert_allclose(queue.waiting_time.sf(t), exact, rtol=1e-8, atol=1e-30)
    assert_allclose(queue.sojourn_time.sf(t + 1), exact, rtol=1e-8, atol=1e-30)


@pytest.mark.parametrize("t", [1, 1 + 1e-12, 1 + 1e-9, 1.001, 1.5, 2])
def test_just_past_the_pareto_minimum_at_most_one_service_has_ended(t):
    law, rho = pq.Pareto(3.5), 0.9
    queue = pq.MG1(law, rho=rho)
    rate = queue.arrival_rate

    def with_first_service(weight):
        return integrate.quad(
            lambda y: weight(t - 1 - y) * -math.expm1(-3.5 * math.log1p(y)), 0, t - 1
        )[0]

    sojourn = (1 - rho) * (law.cdf(t) + with_first_service(lambda x: rate * math.exp(rate * x)))
    assert_allclose(queue.sojourn_time.cdf(t), sojourn, rtol=1e-8)
    departed = with_first_service(lambda x: rate * math.exp(-rate * x))
    assert_allclose(queue.transient_mean(t), rate * t - departed, rtol=1e-6)


# The corners of the promise: law, load, and a point in mean services or in customers.
CORNERS = [
    (pq.Pareto(1.02, 1e-6), 0.999, 1e12),
    (pq.Pareto(2 + 1e-9, 1e9), 0.001, 1e9),
    (pq.Lomax(5.9, 1e9), 0.999, 3e4),  # where the exponential head meets the power tail
    (pq.Lomax(5.9, 1e9), 0.5, 2e5),
    (pq.ExponentialPareto(4.5, 4), 0.99, 3000),
    (pq.InverseGamma(2.7, 1e-6), 0.3, 1e6),
    (pq.ParetoMixture(1.3), 0.999, 1e7),
    (pq.PowerTail(3.2, 0.01), 0.001, 5000),
    (pq.PowerTail(1.5, 0.5, 12), 0.9, 8e3),
    (pq.Gamma(0.05, 1), 0.999, 5e5),
    (pq.Damped(pq.BoxmaCohen(), 1e-6), 0.8, 4e7),
    (pq.Damped(pq.Lomax(4.5), 1e-5), 0.7, 1e6),
    (pq.BoundedPareto(1.5, 1, 30), 0.95, 2000),
    (pq.Mixture([pq.Lomax(2.5), pq.Exponential(100)], [0.01, 0.99]), 0.5, 1e5),
]


@pytest.mark.parametrize(("law", "rho", "at"), CORNERS, ids=str)
def test_the_far_tail_against_mpmath(law, rho, at):
    queue, t = pq.MG1(law, rho=rho), at * law.mean()
    assert_allclose(queue.waiting_time.sf(t), slow_reference.time_probability(law, rho, t), 1e-8)
    exact = slow_reference.count_probability(law, rho, at)
    assert_allclose(queue.number_in_system.pmf(at), exact, rtol=1e-8, atol=1e-38)


@pytest.mark.parametrize(("law", "rho", "at"), CORNERS, ids=str)
def test_gm1_against_mpmath(law, rho, at):
    queue = pq.GM1(law, rho=rho)
    exact = slow_reference.gm1_root(law, rho, near=queue.one_minus_s)
    assert_allclose([queue.one_minus_s, queue.s], exact, rtol=1e-10, atol=1e-200)


def test_small_probabilities_near_zero_against_mpmath():
    law = pq.InverseGamma(1.5, 1)
    exact = slow_reference.time_probability(law, 0.5, 0.02, sojourn=True, side="cdf")
    assert_allclose(pq.MG1(law, rho=0.5).sojourn_time.cdf(0.02), exact, rtol=1e-8)
    law = pq.Gamma(3, 1)
    exact = slow_reference.count_probability(law, 0.001, 8, side="sf")
    assert_allclose(pq.MG1(law, rho=0.001).number_in_system.sf(8), exact, rtol=1e-8)


@pytest.mark.parametrize(
    ("law", "rho", "t"),
    [
        (pq.BoxmaCohen(), 0.999, 1e12),
        (pq.Gamma(0.3, 1), 0.001, 1e11),
        (pq.PowerTail(2, 0.01), 0.9, 1e6),
    ],
    ids=str,
)
def test_transient_mean_against_mpmath(law, rho, t):
    exact = slow_reference.transient_mean(law, rho, t)
    assert_allclose(pq.MG1(law, rho=rho).transient_mean(t), exact, rtol=1e-6)


@pytest.mark.parametrize(
    ("rho", "t"), [(0.001, 1), (0.5, 2), (0.5, 2.01), (0.9, 30.5), (0.999, 300), (0.999, 1000.25)]
)
def test_the_md1_transient_mean_keeps_its_ripple(rho, t):
    """Crommelin: one service time later, whoever was in service has left."""
    n = np.arange(400)
    present = stats.poisson.pmf(n, rho * (t % 1))
    arrivals = stats.poisson.pmf(n[:25], rho)
    for _ in range(int(t)):
        present = np.convolve([present[0] + present[1], *present[2:]], arrivals)[: n.size]
    assert_allclose(pq.MG1(pq.Deterministic(1), rho=rho).transient_mean(t), n @ present, rtol=1e-6)


@pytest.mark.parametrize(
    "law",
    [pq.from_scipy(stats.uniform(1, 0.001)), pq.Empirical(np.linspace(1, 1.001, 100_000))],
    ids=str,
)
def test_a_costly_transform_beside_a_kink_warns_with_a_fair_estimate(law):
    """Over so narrow a range, a bounded power law is uniform to within 1e-6 of the mean."""
    exact = pq.MG1(pq.BoundedPareto(0.01, 1, 1.001), rho=0.9).transient_mean(3.0015)
    with pytest.warns(pq.AccuracyWarning, match=r"transient_mean\(3.0015\)") as caught:
        value = pq.MG1(law, rho=0.9).transient_mean(3.0015)
    estimate = float(re.search(r"error of (\S+),", str(caught[0].message))[1])
    assert abs(value / exact - 1) < 2 * estimate < 0.002


def test_a_ripple_that_is_too_costly_to_see_warns():
    with pytest.warns(pq.AccuracyWarning):
        pq.MG1(pq.from_scipy(stats.uniform(1, 1e-5)), rho=0.999).transient_mean(3000.25)


def test_loss_against_the_finite_chain():
    law, rho, capacity = pq.Lomax(1.5), 0.8, 12
    rate = rho / law.mean()
    arrivals = [
        integrate.quad(lambda x, k=k: stats.poisson.pmf(k, rate * x) * law.pdf(x), 0, np.inf)[0]
        for k in range(capacity)
    ]
    moves = np.zeros((capacity, capacity))
    for left in range(capacity):
        start = max(left - 1, 0)
        moves[left, start:-1] = arrivals[: capacity - 1 - start]
    moves[:, -1] = 1 - moves.sum(axis=1)
    empty = np.linalg.matrix_power(moves, 10**5)[0, 0]
    assert_allclose(pq.MG1(law, rho=rho).loss_probability(capacity), 1 - 1 / (rho + empty), 1e-7)


@pytest.mark.parametrize("rho", [0.2, 0.9])
def test_measured_sizes_against_a_lattice(rho):
    """With whole sizes a residual is a whole number plus a uniform, which a fine lattice holds."""
    law, parts = pq.Empirical(pq.Lomax(1.3, 5).rvs(3000, random_state=2).round()), 16
    size = 2**21
    edges = np.arange(-1, size + 1) / parts
    # Spread each residual over its two neighbours, which keeps the mean.
    density = law.sf(edges[:-1] + 0.5 / parts) * (edges[:-1] >= 0) / law.mean() / parts
    tilt = np.exp(-12 * np.arange(size) / size)
    residual = np.fft.rfft((density[1:] + density[:-1]) / 2 * tilt, 2 * size)
    mass = np.fft.irfft((1 - rho) / (1 - rho * residual))[:size] / tilt
    tail = 1 - signal.lfilter([0.5, 0.5], [1, -1], mass)
    index = np.geomspace(200, size / 2, 60).astype(int) | 1
    index = index[tail[index] > 1e-7]
    assert_allclose(pq.MG1(law, rho=rho).waiting_time.sf(index / parts), tail[index], rtol=1e-4)


@pytest.mark.parametrize(
    ("frozen", "law"),
    [
        (stats.fisk(1.5), None),
        (stats.lomax(2.5), pq.Lomax(2.5)),
        (stats.gamma(0.3), pq.Gamma(0.3, 1)),
    ],
    ids=["fisk", "lomax", "gamma"],
)
def test_scipy_laws_give_the_same_queue(frozen, law):
    queue = pq.MG1(pq.from_scipy(frozen), rho=0.9)
    if law is None:  # no named twin, so use Pakes's asymptote, which is exact this far out
        assert_allclose(queue.waiting_time.sf(1e18), 9 * 2e-9 / frozen.mean(), rtol=1e-6)
        return
    twin, x = pq.MG1(law, rho=0.9), np.array([1, 10, 100])
    assert_allclose(queue.waiting_time.sf(x), twin.waiting_time.sf(x), rtol=1e-8)
    assert_allclose(queue.loss_probability(x), twin.loss_probability(x), rtol=1e-8)
    assert_allclose(queue.transient_mean(x), twin.transient_mean(x), rtol=1e-6)


@pytest.mark.parametrize("offset", [-1e-9, 0, 1e-9, 1e-3])
def test_an_atom_that_shares_no_unit_with_the_others(offset):
    """Until two jobs can have ended, the wait's cdf solves a linear differential equation."""
    law = pq.Mixture([pq.Deterministic(1), pq.Deterministic(2**0.5)], [0.5, 0.5])
    queue, t = pq.MG1(law, rho=0.9), 2**0.5 + offset
    ends = [0.1 * math.exp(queue.arrival_rate * (t - job)) for job in (1, 2**0.5) if job <= t]
    assert_allclose(queue.sojourn_time.cdf(t), sum(ends) / 2, rtol=1e-8)


def test_a_point_out_of_reach_warns_and_names_itself():
    queue = pq.MG1(pq.BoundedPareto(3.5, 1, 1234567), rho=0.01)
    with pytest.warns(
        pq.AccuracyWarning, match=r"waiting_time.sf\(1234568\) .* error of"
    ) as caught:
        queue.waiting_time.sf([10, 1234568])
    assert caught[0].filename == __file__


def test_a_load_within_rounding_of_one_warns():
    with pytest.warns(pq.AccuracyWarning):
        pq.MG1(pq.Exponential(1), rho=1 - 1e-11).waiting_time.sf(1e11)


def test_a_gap_below_the_range_of_floats_warns():
    with pytest.warns(pq.AccuracyWarning, match="one_minus_s is below"):
        assert pq.GM1(pq.PowerTail(1.001), rho=0.9).s == 1
