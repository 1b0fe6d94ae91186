"""Each hook that contributing.md offers to a subclass reaches the law's methods and its queues."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import powerlaw_q as pq

pytestmark = pytest.mark.filterwarnings("error::powerlaw_q.AccuracyWarning")


class UnitExponential(pq.Law):
    def _sf(self, x):
        return np.exp(-x)

    _pdf = _sf

    def _sample(self, rng, n):
        return rng.standard_exponential(n)


def mg1(law):
    return pq.MG1(law, rho=0.5)


# Each hook: its formula, a question that should use it, and the answer.
HOOKS = {
    "_cdf": (lambda x: -np.expm1(-x), lambda law: mg1(law).sojourn_time.cdf(1e-20), 5e-21),
    "_laplace": (lambda s: 1 / (1 + s), lambda law: pq.GM1(law, rho=1e-12).s, 1e-12),
    "_moment": (lambda k: math.gamma(k + 1), lambda law: mg1(law).waiting_time.var(), 3),
    "_integrated_tail": (
        lambda x: np.exp(-x),
        lambda law: mg1(law).waiting_time.sf(40),
        math.exp(-20) / 2,
    ),
    "_tail_transform": (lambda s, order: 1 / (1 + s), lambda law: mg1(law).transient_mean(1e4), 1),
    "_isf": (lambda p: -np.log(p), lambda law: law.isf(math.exp(-3)), 3),
    "_ppf": (lambda q: -np.log1p(-q), lambda law: law.ppf(1e-20), 1e-20),
    "_var": (lambda: 1.0, lambda law: mg1(law).sojourn_time.var(), 4),
}


@pytest.mark.parametrize("name", HOOKS)
def test_a_formula_is_used_and_gives_mm1(name):
    formula, question, answer = HOOKS[name]
    calls = []

    def hook(self, *args, **kwargs):
        calls.append(args)
        return formula(*args, **kwargs)

    law = type("Hooked", (UnitExponential,), {name: hook})()
    assert_allclose(question(law), answer, rtol=1e-6)
    assert calls


def test_kinks_support_and_tail_index_may_be_plain_attributes():
    class Shifted(pq.Law):
        _kinks, _support, tail_index = (math.pi,), (math.pi, math.inf), 2.5
        _pdf = _sample = None

        def _sf(self, x):
            return np.maximum(x / math.pi, 1) ** -2.5

    law, t = Shifted(), [math.pi, math.pi * (1 + 1e-9), 1e6]
    assert (law.support(), law.moment(2.5)) == ((math.pi, math.inf), math.inf)
    exact = mg1(pq.Pareto(2.5, math.pi)).sojourn_time.sf(t)
    assert_allclose(mg1(law).sojourn_time.sf(t), exact, rtol=1e-8)
