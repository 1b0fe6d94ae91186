"""Recorded or drawn arrivals, and what a queue would have done with them."""

from powerlaw_q.traces.drawing import draw_trace
from powerlaw_q.traces.replaying import Replay, replay
from powerlaw_q.traces.trace import Trace

__all__ = ["Replay", "Trace", "draw_trace", "replay"]
