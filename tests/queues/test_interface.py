import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import powerlaw_q as pq

pytestmark = pytest.mark.filterwarnings("error")

HEAVY = pq.MG1(pq.Pareto(1.5), rho=0.8)
ODD_POINTS = [-math.inf, -1, -0.5, 0, 0.5, 1, 2.5, 1e308, math.inf, math.nan]
ODD_LEVELS = [-0.1, 0, 0.3, 0.9, 1, 1.1, math.nan]
both_queues = pytest.mark.parametrize("make", [pq.MG1, pq.GM1])


@both_queues
def test_odd_arguments_behave_as_in_scipy(make):
    queue = make(pq.Exponential(1 if make is pq.MG1 else 2), rho=0.5)
    pairs = [
        (queue.number_in_system, stats.geom(0.5, loc=-1), ["pmf", "sf", "cdf", "ppf", "isf"]),
        (queue.sojourn_time, stats.expon(scale=2), ["sf", "cdf", "ppf", "isf"]),
    ]
    for ours, theirs, methods in pairs:
        for name in methods:
            method, x = getattr(ours, name), ODD_LEVELS if name in ("ppf", "isf") else ODD_POINTS
            assert_allclose(method(x), getattr(theirs, name)(x), rtol=1e-9, err_msg=name)
            assert method(np.empty((0, 3))).shape == (0, 3)
            assert method(np.full((2, 1), 0.5)).shape == (2, 1)
            assert type(method(0.5)) is float
        assert ours.mean() == pytest.approx(theirs.mean())


def test_odd_arguments_of_the_queue_itself():
    assert_allclose(HEAVY.loss_probability([0, 1, 1.9, math.inf]), [1, 4 / 9, 4 / 9, 0])
    early = HEAVY.transient_mean([-1, 0, 1e-200, 1e-9, math.inf, math.nan])
    assert_allclose(early, np.array([0, 0, 1e-200, 1e-9, math.inf, math.nan]) * 0.8 / 3)
    assert HEAVY.capacity_for([]).shape == HEAVY.transient_mean([]).shape == (0,)
    assert HEAVY.capacity_for([[0.5, 0.1]]).tolist() == [[1, 11]]
    assert type(HEAVY.capacity_for(0.1)) is int


def test_the_atom_at_zero_absorbs_the_low_quantiles():
    assert_array_equal(HEAVY.waiting_time.ppf([0.01, 0.19]), 0)
    assert HEAVY.waiting_time.isf(0.8) == 0


def test_a_quantile_lands_exactly_on_an_atom_of_the_sojourn():
    sojourn = pq.MG1(pq.Empirical([1, 1, 2**0.5, 7]), rho=0.3).sojourn_time
    for atom in 1, 2**0.5, 7:
        assert sojourn.isf(sojourn.sf(atom) + np.array([1e-9, 0.01])).tolist() == [atom, atom]
        assert sojourn.ppf(sojourn.cdf(atom) - 0.01) == atom


def test_a_count_may_exceed_32_bits():
    number = HEAVY.number_in_system.isf(1e-5)
    assert number > 2**34
    assert HEAVY.number_in_system.sf(number) <= 1e-5 < HEAVY.number_in_system.sf(number - 1)
    assert HEAVY.capacity_for(2e-6) > 2**34


def test_an_infinite_mean_is_inf():
    for result in HEAVY.number_in_system, HEAVY.waiting_time, HEAVY.sojourn_time:
        assert result.mean() == math.inf


def test_either_way_of_giving_the_load():
    assert pq.MG1(pq.Pareto(1.5), arrival_rate=0.25).rho == 0.75
    assert pq.GM1(pq.Pareto(1.5), service_rate=1).rho == pytest.approx(1 / 3)


def test_everything_in_gm1_keeps_its_digits_when_s_rounds_to_one():
    queue = pq.GM1(pq.PowerTail(1.1), rho=0.99)
    gap = queue.one_minus_s
    assert_allclose(queue.overflow_probability([0, 2 / gap]), [1, math.exp(-2)], rtol=1e-12)
    assert_allclose(queue.number_at_arrival.cdf([0, 4]), [gap, 5 * gap], rtol=1e-12)
    assert_allclose(queue.number_in_system.pmf([0, 7]), [0.01, 0.99 * gap], rtol=1e-12)
    assert_allclose(queue.number_in_system.mean(), 0.99 / gap, rtol=1e-12)
    assert_allclose(queue.waiting_time.ppf(0.5), math.log(2) * 0.99 / gap, rtol=1e-12)


def test_s_keeps_its_digits_when_it_is_tiny():
    assert_allclose(pq.GM1(pq.Deterministic(1), rho=0.02).s, math.exp(-50), rtol=1e-12)


@both_queues
@pytest.mark.parametrize(
    ("law", "load", "message"),
    [
        (pq.Pareto(2), {"rho": 1}, "rho must be below 1.*no steady state"),
        (pq.Pareto(2), {"rho": -0.1}, "rho must be positive"),
        (pq.Pareto(2), {"rho": math.nan}, "rho .* NaN"),
        (pq.Pareto(2), {}, "exactly one of rho and"),
        (pq.Pareto(1), {"rho": 0.5}, "infinite mean.*no steady state.*BoundedPareto"),
        (stats.expon(), {"rho": 0.5}, "must be a law.*from_scipy"),
    ],
)
def test_a_queue_that_cannot_exist_is_refused(make, law, load, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make(law, **load)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pq.MG1(pq.Pareto(2), rho=0.5, arrival_rate=0.25), "exactly one"),
        (lambda: pq.MG1(pq.Pareto(2), arrival_rate=1), "got 2 .arrival_rate times"),
        (lambda: HEAVY.number_in_system.pmf(range(10**12)), "too many for memory"),
        (lambda: HEAVY.waiting_time.sf(np.broadcast_to(1.0, 10**12)), "too many for memory"),
        (lambda: HEAVY.waiting_time.sf(1j), "t must hold real numbers"),
        (lambda: HEAVY.waiting_time.isf(1e-9), "p=1e-09 is out of range"),
        (lambda: HEAVY.number_in_system.ppf(1 - 1e-9), "q=0.999999999 is out of range"),
        (lambda: HEAVY.waiting_time.isf(1e-40), "below 1e-30"),
        (lambda: HEAVY.capacity_for(1e-9), "loss=1e-09 is out of range"),
        (lambda: HEAVY.capacity_for(0), "loss must lie strictly between"),
        (lambda: HEAVY.loss_probability(-1), "capacity must not be negative"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@both_queues
def test_a_used_queue_still_pickles(make):
    queue = make(pq.Pareto(1.5), rho=0.8)
    tail = queue.waiting_time.sf(5)
    assert pickle.loads(pickle.dumps(queue)).waiting_time.sf(5) == tail


def test_queues_pickled_by_version_0_1_0_still_load():
    """The file holds used queues, one for each named law, and their answers at the time."""
    for queue, answer in pickle.loads(Path(__file__).with_name("used_queues.pickle").read_bytes()):
        assert_allclose(queue.waiting_time.isf(answer), 5, rtol=1e-10)
        assert queue.sojourn_time.var() > 0


def test_the_package_imports_no_plotting():
    code = "import sys, powerlaw_q; print({'matplotlib', 'ipywidgets'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
