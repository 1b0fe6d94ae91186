"""Servers that finish each job they start. Waits are in units of work, and NaN if lost."""

from collections import deque
from collections.abc import Iterator
from heapq import heappop, heappush, heapreplace
from math import inf, nan

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.simulation.lindley import GROUP, lindley
from powerlaw_q.traces.jobs import SAME_INSTANT, Jobs, ranking, view


def first_come(jobs: Jobs, servers: int, capacity: int | None) -> Array:
    """Return the waits when jobs start in order of arrival."""
    if servers == 1 and capacity is None:
        return _one_server(jobs)
    return np.fromiter(_first_come_waits(jobs, servers, capacity), float)


def _one_server(jobs: Jobs) -> Array:
    times, sizes = jobs.trace.times, jobs.trace.sizes
    waits = np.empty(times.size)
    work = before = 0.0
    for block in jobs.blocks():
        arrivals, services = times[block] * jobs.speed, sizes[block]
        gaps, count = np.diff(arrivals, prepend=before), arrivals.size
        if count % GROUP:
            gaps, services = np.pad([gaps, services], [(0, 0), (0, -count % GROUP)])
        found = lindley(gaps, services, work)[:count]
        work, before = found[-1] + services[count - 1], arrivals[-1]
        np.multiply(found, found > arrivals * (SAME_INSTANT - 1), out=waits[block])
    return waits


def _first_come_waits(jobs: Jobs, servers: int, capacity: int | None) -> Iterator[float]:
    free = [0.0] * servers  # a heap of the times at which the servers are next free
    room = 0 if capacity is None else capacity - servers
    # When the last `room` jobs to wait start. The room is full while the first has yet to.
    starts = deque([-inf] * room, maxlen=room)
    for arrival, size in jobs.rows(jobs.trace.sizes):
        start, now = free[0], arrival * SAME_INSTANT
        if start <= now:
            heapreplace(free, arrival + size)
            yield 0.0
        elif capacity is None or (room and starts[0] <= now):
            heapreplace(free, start + size)
            starts.append(start)
            yield start - arrival
        else:
            yield nan


def by_priority(jobs: Jobs, servers: int, capacity: int | None, priority: Array) -> Array:
    """Return the waits when a free server takes the waiting job of lowest `priority`."""
    ranked, ranks = ranking(priority)
    departures = np.full(ranks.size, nan)
    job_of, size_of, leaves = map(view, (ranked, jobs.trace.sizes, departures))
    room = inf if capacity is None else capacity - servers
    free = [0.0] * servers
    waiting: list[int] = []
    for arrival, rank in jobs.rows(ranks):
        now = arrival * SAME_INSTANT
        while waiting and free[0] <= now:
            job = job_of[heappop(waiting)]
            leaves[job] = end = free[0] + size_of[job]
            heapreplace(free, end)
        if free[0] <= now:
            job = job_of[rank]
            leaves[job] = end = arrival + size_of[job]
            heapreplace(free, end)
        elif len(waiting) < room:
            heappush(waiting, rank)
    # In overload most jobs are still here, and one sort is far quicker than emptying the heap.
    backlog = np.array(waiting, dtype=ranks.dtype)
    waiting.clear()
    for job in view(ranked[np.sort(backlog)]):
        leaves[job] = end = free[0] + size_of[job]
        heapreplace(free, end)
    return jobs.waits(departures)
