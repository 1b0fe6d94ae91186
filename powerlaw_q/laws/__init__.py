"""Distributions of service and interarrival times."""

from powerlaw_q.laws.base import Law
from powerlaw_q.laws.derived import Damped, Mixture
from powerlaw_q.laws.empirical import Empirical
from powerlaw_q.laws.light import Deterministic, Exponential, Gamma
from powerlaw_q.laws.pareto import BoundedPareto, ExponentialPareto, Lomax, Pareto
from powerlaw_q.laws.power_tail import PowerTail
from powerlaw_q.laws.scipy_law import from_scipy
from powerlaw_q.laws.smooth import BoxmaCohen, InverseGamma, ParetoMixture

__all__ = [
    "BoundedPareto",
    "BoxmaCohen",
    "Damped",
    "Deterministic",
    "Empirical",
    "Exponential",
    "ExponentialPareto",
    "Gamma",
    "InverseGamma",
    "Law",
    "Lomax",
    "Mixture",
    "Pareto",
    "ParetoMixture",
    "PowerTail",
    "from_scipy",
]
