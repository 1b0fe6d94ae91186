"""The M/G/1 and GI/M/1 queues."""

from powerlaw_q.queues.distributions import CountDistribution, Distribution
from powerlaw_q.queues.gm1 import GM1
from powerlaw_q.queues.mg1 import MG1

__all__ = ["GM1", "MG1", "CountDistribution", "Distribution"]
