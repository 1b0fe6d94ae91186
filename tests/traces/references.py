"""Two other ways to replay a trace: exact arithmetic an event at a time, and Ciw."""

import math
from fractions import Fraction

import numpy as np


def exact_waits(times, sizes, servers=1, capacity=None, discipline="fifo", priority=None):
    """Follow the work left in every job, in fractions. The times are in increasing order."""
    waits = [math.nan] * len(times)
    left, started, clock = {}, set(), Fraction(0)

    def rates():
        if discipline == "ps":
            return dict.fromkeys(left, Fraction(1, len(left)))
        if discipline == "srpt":
            return {min(left, key=left.get): 1}
        queue = sorted(left.keys() - started, key=lambda j: (priority[j] if priority else 0, j))
        started.update(queue[: servers - len(started)])
        return dict.fromkeys(started, 1)

    for arriving, time in enumerate([*times, math.inf]):
        while left:
            served = rates()
            step = min(time - clock, *(left[job] / rate for job, rate in served.items()))
            clock += step
            for job, rate in served.items():
                left[job] -= step * rate
            finished = [job for job in served if not left[job]]
            if not finished:
                break
            for job in finished:
                waits[job] = float(clock - times[job] - sizes[job])
                del left[job]
                started.discard(job)
        if arriving < len(times) and len(left) != capacity:
            clock, left[arriving] = Fraction(time), Fraction(sizes[arriving])
    return np.array(waits)


def ciw_sojourns(trace, servers=1, capacity=None, discipline="fifo", priority=None):
    """Replay with Ciw, which breaks ties at random. Sizes are seconds."""
    import ciw

    class Sizes(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            return sizes[ind.id_number - 1]

    def lowest(individuals, t):
        return min(individuals, key=lambda ind: (priority[ind.id_number - 1], ind.id_number))

    sizes, sharing = trace.sizes.tolist(), discipline == "ps"
    gaps = [*np.diff(trace.times, prepend=0).tolist(), math.inf]
    room = math.inf if capacity is None else capacity
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential(gaps)],
        service_distributions=[Sizes()],
        number_of_servers=[room if sharing else servers],
        queue_capacities=[(0 if capacity else math.inf) if sharing else room - servers],
        service_disciplines=[ciw.disciplines.FIFO if priority is None else lowest],
    )
    simulation = ciw.Simulation(network, node_class=ciw.PSNode if sharing else None)
    simulation.simulate_until_max_time(trace.times[-1] + trace.sizes.sum() + 1)
    sojourns = np.full(len(trace), np.nan)
    for record in simulation.get_all_records(only=["service"]):
        sojourns[record.id_number - 1] = record.exit_date - record.arrival_date
    return sojourns
