"""Choose where a Pareto tail begins, and resample that choice, on a summary of the sample."""

from dataclasses import dataclass

import numpy as np

from powerlaw_q.checks import Array

FEWEST_IN_TAIL = 10
FEWEST_DISTINCT_IN_TAIL = 3
_BIN_GROWTH = 1.02
_CANDIDATE_GROWTH = 1.15


@dataclass(frozen=True)
class RankBins:
    """The logarithms of a sample, largest first, in bins that widen with rank.

    The largest values have a bin each, and ten million values need under a thousand bins, so a
    resample costs the same whatever the sample's size. Bins depend on ranks alone, which keeps
    the unit of measurement out of the fit, and never divide equal values.
    """

    counts: Array
    means: Array
    highs: Array
    lows: Array
    cuts: Array  # a threshold under each bin but the last
    candidates: Array  # the bins that may be the lowest of the tail

    @classmethod
    def of(cls, descending: Array) -> "RankBins":
        size = descending.size
        logs = np.log(descending) - np.log(descending[-1])
        edges = np.concatenate([[0], np.flatnonzero(np.diff(logs)) + 1, [size]])
        after = np.searchsorted(edges, _geometric_ranks(1, size, _BIN_GROWTH))
        edges = np.unique(np.concatenate([edges[after], edges[after - 1], edges[-2:]]))
        starts, ends = edges[:-1], edges[1:]
        counts, highs, lows = ends - starts, logs[starts], logs[ends - 1]
        # Half-way between neighbours suits values rounded up, down or to the nearest.
        cuts = np.logaddexp(lows[:-1], highs[1:]) - np.log(2)
        wanted = _geometric_ranks(FEWEST_IN_TAIL, size, _CANDIDATE_GROWTH)
        candidates = np.unique(np.minimum(np.searchsorted(ends, wanted), cuts.size - 1))
        enough = (candidates + 1 >= FEWEST_DISTINCT_IN_TAIL) & (ends[candidates] >= FEWEST_IN_TAIL)
        means = np.add.reduceat(logs, starts) / counts
        return cls(counts, means, highs, lows, cuts, candidates[enough])

    def hill(self, counts: Array, lowest: Array | int) -> Array:
        """Return the maximum-likelihood alpha of the bins down to `lowest`."""
        above = np.cumsum(counts)[lowest]
        return above / (np.cumsum(counts * self.means)[lowest] - above * self.cuts[lowest])

    def best_tail(self, counts: Array) -> tuple[int, float]:
        """Return the lowest bin of the tail nearest to a Pareto law, and its distance from it."""
        through = np.cumsum(counts)
        lowest = self.candidates[through[self.candidates] > 0]
        alpha, cut = self.hill(counts, lowest)[:, None], self.cuts[lowest, None]
        size = through[lowest, None]

        def gap(logs: Array, beyond: Array) -> Array:
            return np.abs(np.exp(-alpha * np.maximum(logs - cut, 0)) - beyond / size)

        gaps = np.maximum(gap(self.highs, through - counts), gap(self.lows, through))
        distances = gaps.max(axis=1, where=np.arange(counts.size) <= lowest[:, None], initial=0)
        return int(lowest[distances.argmin()]), float(distances.min())


def _geometric_ranks(first: int, last: int, growth: float) -> Array:
    steps = np.arange(max(np.log(last / first) / np.log(growth), 0) + 1)
    return np.unique(np.minimum(np.rint(first * growth**steps), last).astype(int))
