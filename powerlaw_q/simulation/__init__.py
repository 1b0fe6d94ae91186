"""Simulation of queues, and Monte Carlo estimators that cope with heavy tails."""

from powerlaw_q.simulation.estimate import Estimate
from powerlaw_q.simulation.mean_wait import estimate_mean_wait
from powerlaw_q.simulation.run import Run, simulate
from powerlaw_q.simulation.wait_tail import estimate_wait_tail

__all__ = ["Estimate", "Run", "estimate_mean_wait", "estimate_wait_tail", "simulate"]
