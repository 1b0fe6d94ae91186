"""The checks that both queues make on their law and their load."""

import math
from typing import Any

from powerlaw_q.checks import positive
from powerlaw_q.laws.base import require_law


def finite_mean(name: str, law: Any, consequence: str) -> float:
    """Return the mean of `law`, or say why a queue cannot do without one."""
    mean = require_law(name, law).mean()
    if math.isinf(mean):
        raise ValueError(
            f"{name} has an infinite mean (its tail index alpha is 1 or less), so {consequence} "
            f"and the queue has no steady state. Bound the tail at the largest value that can "
            f"really occur, with BoundedPareto, Empirical or, after fit_tail, "
            f"fit.bounded(maximum). The law is {law}"
        )
    if not 1e-20 <= mean <= 1e20:
        raise ValueError(f"{name} has mean {mean:g}: choose units that put it within 1e-20 to 1e20")
    return mean


def require_one_of(rho: float | None, rate_name: str, rate: float | None) -> None:
    """Refuse both or neither of the two ways to give the load."""
    if (rho is None) == (rate is None):
        raise ValueError(f"give exactly one of rho and {rate_name}")


def stable_load(rho: Any, origin: str = "") -> float:
    """Return `rho` if a queue can carry it. `origin` says where it came from."""
    rho = positive("rho", rho)
    if rho >= 1:
        raise ValueError(
            f"rho must be below 1, got {rho:g}{origin}: work arrives at least as fast as it "
            "is served, so the queue has no steady state"
        )
    if rho < 1e-20:
        raise ValueError(f"rho must be at least 1e-20, got {rho:g}{origin}")
    return rho
