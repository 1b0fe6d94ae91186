"""The checks that the queues make on their law and their load."""

import math
from collections.abc import Callable
from typing import Any

from powerlaw_q.checks import positive
from powerlaw_q.laws.base import require_law


def finite_mean(name: str, law: Any, consequence: str) -> float:
    """Return the mean of `law`, or say why a queue cannot do without one."""
    mean = require_law(name, law).mean()
    if math.isinf(mean):
        raise ValueError(
            f"{name} has an infinite mean (its tail index alpha is 1 or less), so {consequence}. "
            f"Bound the tail at the largest value that can "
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


def any_load(rho: Any, origin: str = "") -> float:
    """Return `rho` if it can be computed with. `origin` says where it came from."""
    rho = positive("rho", rho)
    if not 1e-20 <= rho <= 1e20:
        raise ValueError(f"rho must be at least 1e-20 and at most 1e20, got {rho:g}{origin}")
    return rho


def stable_load(rho: Any, origin: str = "", advice: str = "") -> float:
    """Return `rho` if a queue with unlimited room can carry it."""
    if positive("rho", rho) >= 1:
        raise ValueError(
            f"rho must be below 1, got {float(rho):g}{origin}: work arrives at least as fast as it "
            f"is served, so a queue with unlimited room has no steady state{advice}"
        )
    return any_load(rho, origin)


def poisson_load(
    mean: float, rho: float | None, arrival_rate: float | None, check: Callable[[Any, str], float]
) -> tuple[float, float]:
    """Return the load and the arrival rate, from whichever of them was given."""
    require_one_of(rho, "arrival_rate", arrival_rate)
    if arrival_rate is None:
        rho = check(rho, "")
        return rho, rho / mean
    arrival_rate = positive("arrival_rate", arrival_rate)
    return check(arrival_rate * mean, " (arrival_rate times the mean service)"), arrival_rate
