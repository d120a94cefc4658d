"""The exact solution by elimination, a level at a time. A *level* is all configurations with so many mutants.

Nothing is subtracted and nothing has to converge, so neither weak edges nor tiny values do any harm. The price is a
full matrix for each level, which is why this ends at 14 nodes.

A change alters the number of mutants by one. So the odd levels are bypassed for free, by taking two changes at a
time, and each even level then leads only to itself and to the even levels next to it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.exact.limits import check_time, unconverged
from fixmax.fixation.exact.subsets import set_sizes
from fixmax.fixation.sojourns import sojourn_times
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_STRIP = 256  # rows of a full matrix that are worked on at a time, so that no copy of all of it is made


class Solution(NamedTuple):
    fp: np.ndarray
    steps: np.ndarray
    winning_steps: np.ndarray  # the mean steps, counting 0 for a run in which the mutants die out


def solve(flips: np.ndarray, time_limit: TimeLimit) -> Solution:
    """For any process, from its ``flip_rates``."""
    size, n = flips.shape
    # One BLAS thread: more could change the rounding.
    with one_blas_thread(), np.errstate(all="ignore"):
        chain, prize = _Chain(flips, time_limit), np.zeros(size)
        prize[-1] = 1
        waits = np.r_[0, n / flips[1:-1].sum(axis=1), 0]  # steps until the next change
        fp = np.minimum(chain.total(prize), 1)
        solution = Solution(fp, chain.total(waits), chain.total(waits * fp))
    if not np.isfinite(solution).all():
        raise unconverged()
    return solution


class _Chain:
    """The configurations, seen only when they change. A run ends after it reaches the empty or the full one."""

    def __init__(self, flips: np.ndarray, time_limit: TimeLimit) -> None:
        size, n = flips.shape
        sources = np.arange(1, size - 1)
        chances = flips[sources] / flips[sources].sum(axis=1, keepdims=True)
        arcs = np.repeat(sources, n), (sources[:, None] ^ 1 << np.arange(n)).ravel()
        self.change = sparse.csr_array((chances.ravel(), arcs), shape=(size, size))
        mutants, ended = set_sizes(n), np.zeros(size)
        ended[[0, -1]] = 1
        self.odd = mutants % 2 == 1
        self.levels = [np.flatnonzero(mutants == count) for count in range(0, n + 1, 2)]
        # For each level: two changes from there; and its visits to itself before a higher level or the end.
        self.moves = [self.change[level] @ self.change for level in self.levels]
        self.visits: list[np.ndarray] = []
        ending = ended + self.change @ ended  # the chance that a run has no second change left
        ending_below = np.zeros(size)  # from the level below, the chance to end before coming up
        for index, (level, moves) in enumerate(zip(self.levels, self.moves, strict=True)):
            ends = ending[level] + moves @ ending_below
            rises = moves @ (mutants > 2 * index).astype(float)
            returns = self._returns(index, time_limit)
            self.visits.append(sojourn_times(returns, ends + rises, lambda: check_time(time_limit)))
            ending_below = np.zeros(size)
            ending_below[level] = self.visits[-1] @ ends

    def _returns(self, index: int, time_limit: TimeLimit) -> np.ndarray:
        """The chances to go from one configuration of a level to another, directly or by way of lower levels."""
        level, moves = self.levels[index], self.moves[index]
        returns = np.ascontiguousarray(moves[:, level].toarray())
        if index:
            down, up = moves[:, self.levels[index - 1]], self.moves[index - 1][:, level]
            for start in range(0, len(level), _STRIP):
                check_time(time_limit)
                rows = np.arange(start, min(start + _STRIP, len(level)))
                returns[rows] += (down[rows] @ self.visits[index - 1]) @ up
        return returns

    def total(self, rewards: np.ndarray) -> np.ndarray:
        """From each configuration, the mean sum of the rewards of all that a run passes through."""
        in_two_changes = rewards + self.change @ rewards
        totals = np.zeros(len(rewards))
        parts = list(zip(self.levels, self.moves, self.visits, strict=True))
        # Upwards: what is collected before a higher level is reached. Those levels still hold 0.
        for level, moves, visits in parts:
            totals[level] = visits @ (in_two_changes[level] + moves @ totals)
        # Downwards: add what is collected from then on.
        above = np.zeros(len(rewards))
        for level, moves, visits in reversed(parts):
            totals[level] += visits @ (moves @ above)
            above[level] = totals[level]
        return np.where(self.odd, rewards + self.change @ totals, totals)
