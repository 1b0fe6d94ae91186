"""Recorded or drawn arrivals, and what a queue would have done with them."""

from powerlaw_q.traces.trace import Trace

__all__ = ["Trace"]
