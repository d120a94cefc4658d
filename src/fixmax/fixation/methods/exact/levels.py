"""The exact solution by elimination, a level at a time. A *level* is all configurations with so many mutants.

Nothing is subtracted and nothing has to converge, so neither weak edges nor tiny values do any harm. The price is a
full matrix for each level, which is why this ends at 14 nodes.

A flip alters the number of mutants by one. So the odd levels are bypassed for free, by taking two flips at a
time, and each even level then leads only to itself and to the even levels next to it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.limits import check_time, unconverged
from fixmax.fixation.methods.exact.subsets import set_sizes
from fixmax.fixation.shared.sojourns import sojourn_times
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_STRIP = 256  # rows of a full matrix that are worked on at a time, so that no copy of all of it is made


class Solution(NamedTuple):
    """Three tables, with an entry for each configuration."""

    fp: np.ndarray
    steps: np.ndarray  # the mean steps until one type holds every node
    winning_steps: np.ndarray  # the mean steps, counting 0 for a run in which the mutants die out


def solve(flips: np.ndarray, time_limit: TimeLimit) -> Solution:
    """Solve a process, given its ``flip_rates``."""
    size, n = flips.shape
    # One BLAS thread: more could change the rounding.
    with one_blas_thread(), np.errstate(all="ignore"):
        chain = _Chain(flips, time_limit)
        # Each table is a mean sum of rewards along a run. For fp, only the full configuration has one.
        is_full = np.zeros(size)
        is_full[-1] = 1
        fp = np.minimum(chain.total(is_full), 1)
        waits = np.r_[0, n / flips[1:-1].sum(axis=1), 0]  # steps until the next flip
        solution = Solution(fp, chain.total(waits), chain.total(waits * fp))
    if not np.isfinite(solution).all():
        raise unconverged()
    return solution


class _Chain:
    """The process seen only at its flips, with its even levels eliminated. A run ends at an absorbing configuration.

    The three lists have an entry for each even level, from the empty configuration up.
    """

    def __init__(self, flips: np.ndarray, time_limit: TimeLimit) -> None:
        size, n = flips.shape
        sizes = set_sizes(n)
        self.one_flip = _chances_of_next(flips)
        self.is_odd = sizes % 2 == 1
        self.levels = [np.flatnonzero(sizes == count) for count in range(0, n + 1, 2)]
        # The chances of where a run is, two flips after each configuration of the level.
        self.two_flips = [self.one_flip[level] @ self.one_flip for level in self.levels]
        # Entry [i, j] is the mean number of visits to j from i, before the run reaches a higher level or ends.
        self.visits: list[np.ndarray] = []

        is_absorbing = np.zeros(size)
        is_absorbing[[0, -1]] = 1
        ends_at_once = is_absorbing + self.one_flip @ is_absorbing  # the chance that a run has no second flip left
        ends_from_below = np.zeros(size)  # from the level below, the chance to end before coming up
        for index, level in enumerate(self.levels):
            two_flips = self.two_flips[index]
            # A run leaves this level for good in one of two ways.
            ends = ends_at_once[level] + two_flips @ ends_from_below
            rises = two_flips @ (sizes > 2 * index).astype(float)
            returns = self._returns(index, time_limit)
            visits = sojourn_times(returns, ends + rises, lambda: check_time(time_limit))
            self.visits.append(visits)
            ends_from_below = np.zeros(size)
            ends_from_below[level] = visits @ ends

    def _returns(self, index: int, time_limit: TimeLimit) -> np.ndarray:
        """Give the chances to go from one configuration of a level to another, directly or by way of lower levels."""
        level = self.levels[index]
        returns = np.ascontiguousarray(self.two_flips[index][:, level].toarray())
        if index == 0:
            return returns
        down = self.two_flips[index][:, self.levels[index - 1]]
        up = self.two_flips[index - 1][:, level]
        for start in range(0, len(level), _STRIP):
            check_time(time_limit)
            rows = np.arange(start, min(start + _STRIP, len(level)))
            returns[rows] += (down[rows] @ self.visits[index - 1]) @ up
        return returns

    def total(self, rewards: np.ndarray) -> np.ndarray:
        """Give, for each start, the mean sum of the rewards of all configurations that a run passes through."""
        in_two_flips = rewards + self.one_flip @ rewards
        totals = np.zeros(len(rewards))
        parts = list(zip(self.levels, self.two_flips, self.visits, strict=True))
        # Upwards: what is collected before a higher level is reached. Those levels still hold 0.
        for level, two_flips, visits in parts:
            totals[level] = visits @ (in_two_flips[level] + two_flips @ totals)
        # Downwards: add what is collected from then on.
        above = np.zeros(len(rewards))
        for level, two_flips, visits in reversed(parts):
            totals[level] += visits @ (two_flips @ above)
            above[level] = totals[level]
        # An odd configuration is one flip away from even ones.
        return np.where(self.is_odd, rewards + self.one_flip @ totals, totals)


def _chances_of_next(flips: np.ndarray) -> sparse.csr_array:
    """Give the chances of going from each configuration to each other in one flip. The absorbing rows are empty."""
    size, n = flips.shape
    sources = np.arange(1, size - 1)
    targets = sources[:, None] ^ (1 << np.arange(n))
    chances = flips[sources] / flips[sources].sum(axis=1, keepdims=True)
    return sparse.csr_array((chances.ravel(), (np.repeat(sources, n), targets.ravel())), shape=(size, size))
