"""The exact solution on up to 24 nodes, without storing the matrix, and with a bound on its error.

The equations are x = Jx + b, where J is the chain of configurations seen only when it changes. If t is the mean
number of changes to absorption, a residual of at most ε leaves an error of at most ε·t.

Each change alters the parity of the number of mutants, so only the even configurations are solved for. Within a
parity, a configuration is numbered by its bits less that of node 0.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.exact import sweeps
from fixmax.fixation.exact.limits import check_time, unconverged
from fixmax.fixation.exact.subsets import membership, set_sizes, subset_sums
from fixmax.fixation.floats import ROUNDING, STRICT_ERROR, UNDERFLOW
from fixmax.fixation.krylov import MOST_CORRECTIONS, reduce_residual
from fixmax.fixation.process import Process
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.compiled import call, kernel
from fixmax.runtime.time_limit import TimeLimit

Used = Callable[[np.ndarray], Any]  # the indices of the entries of a table that will be used

_LOW_NODES = 10  # their bits make a row that stays in the fastest cache
_ROWS_FOR_THREADS = 128  # up to here, starting the threads takes longer than a pass
_OVERSHOOT = 0.2  # BiCGSTAB aims this far below the goal, since it watches the mean residual and we the largest


class Fixation:
    """fp of every set, made more accurate only as far as it is asked to be.

    It gives up after so many ``passes`` over the configurations.
    """

    def __init__(self, process: Process, time_limit: TimeLimit, passes: int) -> None:
        self.system = _System(process, time_limit, passes)
        start, nothing = subset_sums(process.pi), np.zeros(2**process.n)
        start[-1] = 1
        # A rough t is enough: with a residual of at most 1/2, twice it is above the true one.
        self.changes = 2 * self.system.solve(nothing, nothing + 1, 0.5)[0]
        self.fp = _Table(self.system, self.changes, start, nothing, STRICT_ERROR)

    def accurate_for(self, used: Used, error: float, time_limit: TimeLimit) -> tuple[np.ndarray, float]:
        """The table, and a bound of at most ``error`` on the relative error of the entries that will be used."""
        self.system.time_limit = time_limit
        values, bound = self.fp.accurate_for(used, error)
        return np.clip(values, 0, 1), bound

    def winning_steps(
        self, fp: np.ndarray, used: Used, error: float, time_limit: TimeLimit
    ) -> tuple[np.ndarray, float]:
        """Likewise the mean steps, counting 0 for a run in which the mutants die out.

        A step counts with the chance of fixation from where it is taken, so the error of ``fp`` comes on top.
        """
        self.system.time_limit = time_limit
        rewards = self.system.waits() * fp
        goal = STRICT_ERROR * rewards.max() * self.changes.max()  # that product is above every entry
        return _Table(self.system, self.changes, np.zeros(len(fp)), rewards, goal).accurate_for(used, error)


def steps(process: Process, time_limit: TimeLimit, passes: int) -> np.ndarray:
    system = _System(process, time_limit, passes)
    waits = system.waits()
    # Every wait is at least the shortest, so this residual leaves a relative error of at most STRICT_ERROR.
    return system.solve(np.zeros(len(waits)), waits, STRICT_ERROR * waits[1:-1].min())[0]


class _Table:
    """The solution of x = Jx + rewards: first to an absolute ``goal``, and on demand to a relative one."""

    def __init__(
        self, system: "_System", changes: np.ndarray, start: np.ndarray, rewards: np.ndarray, goal: float
    ) -> None:
        self.system, self.changes, self.rewards = system, changes, rewards
        # No residual below a few roundings is worth asking for.
        # Rounding grows with the values. They are at most 1 for fp, and at most this for a sum of rewards.
        self.floor = 4 * ROUNDING * max(1.0, rewards.max() * changes.max())
        self.values, self.residual = system.solve(start, rewards, max(goal / changes.max(), self.floor))
        self.squeezed_to = np.inf  # the relative error of every entry, once sweeps have pinned them all down

    def accurate_for(self, used: Used, error: float) -> tuple[np.ndarray, float]:
        if self.squeezed_to > error:
            entries = used(self.values)
            with np.errstate(all="ignore"):  # the two absorbing entries are exact, and have no changes
                scales = np.where(self.changes[entries] > 0, self.values[entries] / self.changes[entries], np.inf)
            allowed = error * scales.min()
            if self.floor < allowed < self.residual:
                self.values, self.residual = self.system.solve(self.values, self.rewards, allowed)
                self.squeezed_to = np.inf
            if self.residual <= allowed:
                return self.values, error * self.residual / allowed
            margin = self.residual * self.changes
            low, high = np.maximum(self.values - margin, 0), self.values + margin
            self.values, self.squeezed_to = self.system.squeeze(self.rewards, low, high, error), error
        return self.values, self.squeezed_to


class _WeightsByParity(NamedTuple):
    """The weights of each node's mutant and resident parents, among the low nodes and among the high ones.

    The low tables are indexed by the parity of the low bits, the node, and those bits less the first.
    """

    low_mutant: np.ndarray
    low_resident: np.ndarray
    low_is_mutant: np.ndarray
    high_mutant: np.ndarray
    high_resident: np.ndarray
    parities: np.ndarray
    flip_rate: Any


class _System:
    def __init__(self, process: Process, time_limit: TimeLimit, passes: int) -> None:
        network = process.network
        self.process, self.passes_left = process, passes
        self.time_limit, half = time_limit, 2 ** (network.n - 1)
        parities = set_sizes(network.n - 1) & 1
        self.states = [2 * np.arange(half) + (parities ^ parity) for parity in (0, 1)]
        self.absorbing = [[0, -1], []] if network.n % 2 == 0 else [[0], [-1]]
        count = min(_LOW_NODES, network.n)
        low_mutant, low_resident, *high, flip_rate = sweeps.SplitWeights.of(process, count)
        tables = (low_mutant, low_resident, membership(count).T)
        halves = (np.array([table[:, states[: 2 ** (count - 1)]] for states in self.states]) for table in tables)
        self.weights = _WeightsByParity._make([*map(np.ascontiguousarray, (*halves, *high, parities)), flip_rate])
        self.change_rates = np.zeros(half)

    def waits(self) -> np.ndarray:
        """The mean steps until the next change, and 0 at the absorbing states."""
        rates = np.empty(2**self.process.n)
        for parity, states in enumerate(self.states):
            self.average(parity, np.zeros(len(states)))
            rates[states] = self.change_rates
        return np.r_[0, self.process.total_step_rates()[1:-1] / np.maximum(rates[1:-1], UNDERFLOW), 0]

    def average(self, parity: int, others: np.ndarray) -> np.ndarray:
        """Jx on one parity, given x on the other, and 0 at the absorbing states."""
        self._spend(1)
        result, rows = np.empty(len(others)), self.weights.high_mutant.shape[1]
        cuts = (
            np.linspace(0, rows, (self.time_limit.threads if rows > _ROWS_FOR_THREADS else 1) + 1).astype(int).tolist()
        )

        def average_part(part: int, _: object = None) -> None:
            _average(self.weights, parity, others, cuts[part], cuts[part + 1], result, self.change_rates)

        if len(cuts) == 2:
            average_part(0)
        else:
            TimeLimit(self.time_limit.threads).run(average_part, range(len(cuts) - 1), "exact solution")
        result[self.absorbing[parity]] = 0
        return result

    def solve(self, start: np.ndarray, right: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        """A solution with no residual above the goal, and its largest one. Absorbing states stay as in ``start``."""
        # One BLAS thread: more would change the rounding, and compete with ours.
        # BiCGSTAB may overflow on a hard graph, and the residual then shows it.
        with one_blas_thread(), np.errstate(all="ignore"):
            return self._solve(start, right, goal)

    def _solve(self, start: np.ndarray, right: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        even_right, odd_right = (np.r_[start[0], right[1:-1], start[-1]][states] for states in self.states)
        even = start[self.states[0]]

        def two_steps(x: np.ndarray) -> np.ndarray:
            return x - self.average(0, self.average(1, np.ravel(x)))

        for _ in range(MOST_CORRECTIONS):
            odd = odd_right + self.average(1, even)
            residual = even_right + self.average(0, odd) - even
            largest = np.abs(residual).max() + ROUNDING * np.abs(even).max()
            if largest <= goal:
                values = np.empty(len(start))
                values[self.states[0]], values[self.states[1]] = even, odd
                return values, largest
            if not 0 < np.square(residual).sum() < np.inf:
                break
            even = even + reduce_residual(two_steps, residual, _OVERSHOOT * goal / largest)
        raise unconverged()

    def squeeze(self, rewards: np.ndarray, low: np.ndarray, high: np.ndarray, error: float) -> np.ndarray:
        """Tighten bounds from both sides, until even tiny values have at most this relative error."""
        weights = sweeps.SplitWeights.of(self.process)
        while not np.all(high <= (1 + error) * low + UNDERFLOW):
            self._spend(self.process.n // 2)  # about the passes that a sweep costs
            sweeps.sweep(weights, rewards, low, high, self.time_limit)
        return (low + high) / 2

    def _spend(self, passes: int) -> None:
        check_time(self.time_limit)
        self.passes_left -= passes
        if self.passes_left < 0:
            raise unconverged()


@kernel
def _average(
    weights: _WeightsByParity,
    parity: int,
    others: np.ndarray,
    first: int,
    end: int,
    result: np.ndarray,
    rates: np.ndarray,
) -> None:
    _, n, width = weights.low_mutant.shape
    flipped = np.empty(width)
    for row in range(first, end):
        start, side = row * width, parity ^ weights.parities[row]
        sums, totals = result[start : start + width], rates[start : start + width]
        sums[:], totals[:] = 0, 0
        for node in range(n):
            bit = 1 << node >> 1
            other = others[start ^ bit if bit >= width else start :]
            if 0 < bit < width:
                for column in range(width):
                    flipped[column] = other[np.uint64(column ^ bit)]
                other = flipped
            low_mutant, low_resident = weights.low_mutant[side, node], weights.low_resident[side, node]
            high_mutant, high_resident = weights.high_mutant[node, row], weights.high_resident[node, row]
            is_low, is_high_mutant = bit < width, start & bit != 0
            is_mutant = weights.low_is_mutant[side, node if is_low else 0]
            for column in range(width):
                mutant, resident = low_mutant[column] + high_mutant, low_resident[column] + high_resident
                turns_resident = (is_mutant[column] & is_low) | is_high_mutant
                alike, unlike = mutant if turns_resident else resident, resident if turns_resident else mutant
                flip = call(weights.flip_rate, alike, unlike)
                sums[column] += flip * other[column]
                totals[column] += flip
        for column in range(width):
            sums[column] /= totals[column]
