"""A trace as a server meets it: block by block, on a clock that counts work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.traces.trace import Trace

BLOCK = 2**15
# A time no later than t * SAME_INSTANT has come by t. Otherwise rounding would decide whether a
# job of 0.1 that starts at 0.2 has left by 0.3.
SAME_INSTANT = 1 + 2.0**-48


@dataclass(frozen=True)
class Jobs:
    """The jobs of a trace, with time in the unit of their sizes, so that a job takes its size.

    Whole times, sizes and speeds then stay whole, and their ties exact.
    """

    trace: Trace
    speed: float
    advance: Callable[[int], object]

    def blocks(self) -> Iterator[slice]:
        """Yield the jobs' positions a block at a time, and report each block when it is done."""
        for start in range(0, len(self.trace), BLOCK):
            stop = min(start + BLOCK, len(self.trace))
            yield slice(start, stop)
            self.advance(stop - start)

    def rows(self, *columns: Array) -> Iterator[tuple[Any, ...]]:
        """Yield each job's arrival and its value in each column, as Python's own numbers."""
        return chain.from_iterable(
            zip(
                (self.trace.times[block] * self.speed).tolist(),
                *(column[block].tolist() for column in columns),
                strict=True,
            )
            for block in self.blocks()
        )

    def waits(self, departures: Array) -> Array:
        """Turn departures into waits, in place. A job that nothing delayed gets exactly 0."""
        undelayed = self.trace.times * self.speed
        undelayed += self.trace.sizes
        departures -= undelayed
        undelayed *= SAME_INSTANT - 1
        departures[departures <= undelayed] = 0
        return departures


def ranking(keys: Array) -> tuple[Array, Array]:
    """Return the jobs from the lowest key up, ties in order of arrival, and each job's rank.

    A heap of ranks takes a third of the memory of a heap of (key, job) pairs.
    """
    ranked = np.argsort(keys, kind="stable").astype(np.min_scalar_type(keys.size))
    ranks = np.empty_like(ranked)
    ranks[ranked] = np.arange(keys.size, dtype=ranked.dtype)
    return ranked, ranks


def view(values: Array) -> Any:
    """Return `values` as Python's own numbers, quicker in a loop than NumPy's, without a copy."""
    return values.data
