"""The slope, by solving for the *pair times* H of two coalescing walks. See "The slope" in docs/weak.md.

H[a,b] is the mean time for which one walk is at a and the other at b, before they meet. For a ≠ b, what flows out of
a pair equals what flows in:

    (T[a] + T[b])·H[a,b] - (AᵀH + HA)[a,b] = starts[a,b].

A has the rates of the walk, T their sums by row, and ``starts`` the rate at which walks start at each pair. The same
equations with Aᵀ for A, and 1 for ``starts``, give each pair's mean *meeting time*, which bounds the error of H.
``pairs.py`` has the terms and the tools.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.questions.slope import pairs
from fixmax.fixation.questions.slope.pairs import Correction
from fixmax.fixation.questions.slope.products import product
from fixmax.fixation.shared.floats import ELIMINATION_ERROR, PRINTED_ERROR, ROUNDING
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.krylov import MOST_CORRECTIONS
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit

_QUICK_NODES = 30  # eliminating the pairs then takes a twentieth of a second
_DIRECT_NODES = 100  # and here a few seconds


@dataclass(frozen=True)
class PairTimes:
    """The matrix H, with bounds on its error. A *cut* is all pairs with one node inside a set and one outside."""

    times: np.ndarray  # H, not packed
    absolute_error: float  # of any sum of its entries over a cut
    relative_error: float = 0.0

    def cut(self, inside: np.ndarray) -> Interval:
        """Give the sum of H over a cut. ``inside`` is true for the nodes of the set."""
        value = float(self.times[inside].sum(axis=0)[~inside].sum())
        has_pairs = inside.any() and not inside.all()
        return self._with_bounds(value, self.absolute_error if has_pairs else 0.0)

    def slope(self, seeds: Seeds) -> Interval:
        """Give the slope of fp for these seeds. Random seeds must be one mutant."""
        n = len(self.times)
        if not isinstance(seeds, RandomSeeds):
            return self.cut(np.isin(np.arange(n), seeds))
        value = float(np.average(self.times.sum(axis=1), weights=seeds.chances))
        largest_chance = 1 / n if seeds.chances is None else seeds.chances.max()
        return self._with_bounds(value, 2 * largest_chance * self.absolute_error)

    def total(self) -> Interval:
        """Give the sum of H over all pairs, in both orders."""
        return self._with_bounds(float(self.times.sum()), 2 * self.absolute_error)

    def _with_bounds(self, value: float, error: float) -> Interval:
        value = max(value, 0.0)
        error += self.relative_error * value
        return Interval(value, max(0.0, value - error), value + error)


def solve(process: Process, time_limit: TimeLimit) -> PairTimes:
    """Find H by the first method that can bound its error. The cheapest on most graphs goes first."""
    n = process.n
    walk = pairs.walk_rates(process)
    with one_blas_thread(), np.errstate(all="ignore"):  # more BLAS threads would change the rounding
        starts = _starts(process, walk, time_limit)
        if n <= _QUICK_NODES:
            return _by_elimination(walk, starts, TimeLimit())
        found = pairs.by_first_that_converges(process, partial(_by_corrections, walk, starts, time_limit), time_limit)
        if found is not None:
            return found
        if n > _DIRECT_NODES:
            raise pairs.unconverged()
        return _by_elimination(walk, starts, time_limit)


def _starts(process: Process, walk: sparse.csr_array, time_limit: TimeLimit) -> np.ndarray:
    """The walks start at a node's rival and at its parent. Each of the two orders counts half."""
    rivals = process.dual_rule.rivals(process.drift.jumps)
    ordered = product(rivals.T, walk.toarray() * process.pi[:, None], time_limit)
    return (pairs.packed(ordered) + pairs.packed(ordered.T)) / 2


def _by_elimination(walk: sparse.csr_array, starts: np.ndarray, time_limit: TimeLimit) -> PairTimes:
    """Solve the Markov chain of pairs with no subtraction, so that weak edges cost no digits."""
    n = walk.shape[0]
    times = starts @ pairs.sojourns(walk, pairs.unordered_states(n), time_limit)
    return PairTimes(pairs.unpacked(times, n), 0.0, ELIMINATION_ERROR)


def _by_corrections(
    walk: sparse.csr_array,
    starts: np.ndarray,
    time_limit: TimeLimit,
    correct_meeting_times: Correction,
    correct_pair_times: Correction,
) -> PairTimes:
    """Correct a guess at H until its error is provably small.

    A residual at a pair moves the sum over any cut by at most itself times the time until that pair meets.
    """
    pair_rates = pairs.rates_of_leaving(walk)
    meeting_times, slack = pairs.meeting_time_bounds(walk, pair_rates, correct_meeting_times, time_limit)
    # The starts times the meeting times are the sum of H. The last factor takes the margin off again.
    goal = PRINTED_ERROR * (starts @ meeting_times) * (1 - slack)
    times = np.zeros(len(starts))
    for _ in range(MOST_CORRECTIONS):
        residual = starts - pairs.left_side(walk.T, pair_rates, times, time_limit)
        # The residual is itself rounded, and the second term allows for that.
        error = float((np.abs(residual) + ROUNDING / 2 * pair_rates * np.abs(times)) @ meeting_times)
        if error <= goal:
            return PairTimes(pairs.unpacked(times, walk.shape[0]), error)
        if not np.isfinite(error):
            break
        times += correct_pair_times(residual, goal / error / 2)
    raise pairs.unconverged()
