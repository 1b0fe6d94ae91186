"""One server that interrupts its jobs. Waits are in units of work, and NaN if lost."""

from array import array
from heapq import heappop, heappush
from math import inf, nan

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.traces.jobs import SAME_INSTANT, Jobs, ranking, view


def processor_sharing(jobs: Jobs, capacity: int | None) -> Array:
    """Return the waits when all the jobs present are served at the same rate."""
    goals, ends = _share(jobs, inf if capacity is None else capacity)
    # Jobs leave in the order of their goals. A lost job's goal is NaN, which sorts last.
    goals[np.argsort(goals, kind="stable")[: ends.size]] = ends
    del ends
    return jobs.waits(goals)


def _share(jobs: Jobs, capacity: float) -> tuple[Array, Array]:
    """Return each job's goal, and the times of the departures in the order that they happen.

    `served` is the service that a job present all along would have had by `clock`. A job leaves
    when this reaches its goal: the value at its arrival, plus its size.
    """
    goals, ends = array("d"), array("d")
    present: list[float] = []
    clock = served = 0.0
    count = 0
    for arrival, size in jobs.rows(jobs.trace.sizes):
        now = arrival * SAME_INSTANT
        while count:
            end = clock + (present[0] - served) * count
            if end > now:
                if arrival > clock:
                    served += (arrival - clock) / count
                break
            clock, served = end, heappop(present)
            ends.append(end)
            count -= 1
        clock = arrival
        if count < capacity:
            goal = served + size
            heappush(present, goal)
            goals.append(goal)
            count += 1
        else:
            goals.append(nan)
    # In overload most jobs are still here, and one sort is far quicker than emptying the heap.
    backlog = np.array(present)
    present.clear()
    backlog.sort()
    for goal in view(backlog):
        clock += (goal - served) * count
        ends.append(clock)
        served, count = goal, count - 1
    return np.frombuffer(goals), np.frombuffer(ends)


def shortest_remaining(jobs: Jobs, capacity: int | None) -> Array:
    """Return the waits when the job with least work left is served, the earlier of two equals."""
    sizes = jobs.trace.sizes
    ranked, ranks = ranking(sizes)
    departures = np.full(sizes.size, nan)
    job_of, size_of, leaves = map(view, (ranked, sizes, departures))
    places = inf if capacity is None else capacity
    unstarted: list[int] = []  # a heap of ranks by size
    # A job that is interrupted has less left than any that waits, so a stack keeps these sorted.
    paused: list[int] = []
    left = array("d")
    serving = count = 0
    end = 0.0
    for job, (arrival, size, rank) in enumerate(jobs.rows(sizes, ranks)):
        now = arrival * SAME_INSTANT
        while count and end <= now:
            leaves[serving] = end
            count -= 1
            if unstarted and (
                not paused or (end + size_of[job_of[unstarted[0]]]) * SAME_INSTANT < end + left[-1]
            ):
                serving = job_of[heappop(unstarted)]
                end += size_of[serving]
            elif paused:
                serving = paused.pop()
                end += left.pop()
        if count == places:
            continue
        if not count:
            serving, end = job, arrival + size
        elif (arrival + size) * SAME_INSTANT < end:
            paused.append(serving)
            left.append(end - arrival)
            serving, end = job, arrival + size
        else:
            heappush(unstarted, rank)
        count += 1
    leaves[serving] = end  # the last arrival was admitted or found the queue full
    backlog = np.array(unstarted, dtype=ranks.dtype)
    unstarted.clear()
    for job in view(ranked[np.sort(backlog)]):
        while paused and (end + size_of[job]) * SAME_INSTANT >= end + left[-1]:
            leaves[paused.pop()] = end = end + left.pop()
        leaves[job] = end = end + size_of[job]
    while paused:
        leaves[paused.pop()] = end = end + left.pop()
    return jobs.waits(departures)
