"""The exact solution on 13 to 24 nodes, without storing the matrix, and with a bound on its error.

The equations are x = Jx + b, where J is the chain of configurations seen only when it changes. If t is the mean
number of changes to absorption, a residual of at most ε leaves an error of at most ε·t.

Each change alters the parity of the number of mutants, so only the even configurations are solved for. Within a
parity, a configuration is numbered by its bits less that of node 0.
"""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import linalg
from threadpoolctl import threadpool_limits

from fixmax.errors import ConvergenceError
from fixmax.fixation.exact.subsets import membership, set_sizes, subset_sums
from fixmax.fixation.process import Process
from fixmax.runtime.budget import Budget
from fixmax.runtime.compiled import kernel

Used = Callable[[np.ndarray], Any]  # the indices of the entries of a table that will be used

_GOAL = 1e-9  # absolute error in fp, and relative error in the steps
_WORST_RELATIVE_ERROR = 1e-6
_ROUNDING = 1e-15  # of one residual
_FLOOR = 4 * _ROUNDING  # the smallest residual worth asking for
_LOW_NODES = 10  # their bits make a row that stays in the fastest cache
_RELATIVE_TOLERANCE = "rtol" if "rtol" in inspect.signature(linalg.bicgstab).parameters else "tol"


class Fixation:
    """fp of every set, made more accurate only as far as it is asked to be."""

    def __init__(self, process: Process, budget: Budget) -> None:
        self.system = _System(process, budget)
        start, self.nothing = subset_sums(process.neutral), np.zeros(2**process.n)
        start[-1] = 1
        # A rough t is enough: with a residual of at most 1/2, twice it is above the true one.
        self.changes = 2 * self.system.solve(self.nothing, self.nothing + 1, 0.5)[0]
        self.values, self.residual = self.system.solve(start, self.nothing, max(_GOAL / self.changes.max(), _FLOOR))
        self.squeezed: np.ndarray | None = None

    def accurate_for(self, used: Used, budget: Budget) -> tuple[np.ndarray, float]:
        """The table, and a bound on the relative error of the entries that will be used."""
        self.system.budget = budget
        if self.squeezed is None:
            entries = used(self.values)
            allowed = _WORST_RELATIVE_ERROR * (self.values[entries] / self.changes[entries]).min()
            if _FLOOR < allowed < self.residual:
                self.values, self.residual = self.system.solve(self.values, self.nothing, allowed)
            if self.residual <= allowed:
                return np.clip(self.values, 0, 1), _WORST_RELATIVE_ERROR * self.residual / allowed
            error = self.residual * self.changes
            self.squeezed = self.system.squeeze(np.maximum(self.values - error, 0), np.minimum(self.values + error, 1))
        return self.squeezed, _WORST_RELATIVE_ERROR


def steps(process: Process, budget: Budget) -> np.ndarray:
    system, waits = _System(process, budget), np.zeros(2**process.n)
    for parity, states in enumerate(system.states):
        system.average(parity, np.zeros(len(states)))
        waits[states] = process.n / np.maximum(system.change_rates, 1e-300)
    # Every wait is at least the shortest, so this residual leaves a relative error of at most _GOAL.
    return system.solve(np.zeros(len(waits)), waits, _GOAL * waits[1:-1].min())[0]


class _Shares(NamedTuple):
    """Each node's fitness-weighted share of mutant and of resident neighbours, from the low and the high nodes.

    The low tables are indexed by the parity of the low bits, the node, and those bits less the first.
    """

    low_mutant: np.ndarray
    low_resident: np.ndarray
    low_is_mutant: np.ndarray
    high_mutant: np.ndarray
    high_resident: np.ndarray
    parities: np.ndarray


class _System:
    def __init__(self, process: Process, budget: Budget) -> None:
        network, r = process.network, process.r
        self.budget, half = budget, 2 ** (network.n - 1)
        parities = set_sizes(network.n - 1) & 1
        self.states = [2 * np.arange(half) + (parities ^ parity) for parity in (0, 1)]
        self.absorbing = [[0, -1], []] if network.n % 2 == 0 else [[0], [-1]]
        walk, count = network.transition.toarray(), min(_LOW_NODES, network.n)
        low, high = subset_sums(walk[:, :count]), subset_sums(walk[:, count:])
        tables = (r * low, low[:, ::-1], membership(count).T)
        halves = (np.array([table[:, states[: 2 ** (count - 1)]] for states in self.states]) for table in tables)
        self.shares = _Shares(*map(np.ascontiguousarray, (*halves, r * high, high[:, ::-1], parities)))
        self.change_rates = np.zeros(half)
        self.passes_left = max(4000, 2**29 // half)

    def average(self, parity: int, others: np.ndarray) -> np.ndarray:
        """Jx on one parity, given x on the other, and 0 at the absorbing states."""
        self._spend(1)
        result, rows = np.empty(len(others)), self.shares.high_mutant.shape[1]
        cuts = np.linspace(0, rows, (self.budget.threads if rows > 128 else 1) + 1).astype(int).tolist()

        def average_part(part: int, _: object = None) -> None:
            _average(self.shares, parity, others, cuts[part], cuts[part + 1], result, self.change_rates)

        if len(cuts) == 2:
            average_part(0)
        else:
            Budget(self.budget.threads).run(average_part, range(len(cuts) - 1), "exact solution")
        result[self.absorbing[parity]] = 0
        return result

    def solve(self, start: np.ndarray, right: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        """A solution with no residual above the goal, and its largest one. Absorbing states stay as in ``start``."""
        even_right, odd_right = (np.r_[start[0], right[1:-1], start[-1]][states] for states in self.states)
        even = start[self.states[0]]

        def two_steps(x: np.ndarray) -> np.ndarray:
            return x - self.average(0, self.average(1, np.ravel(x)))

        for _ in range(12):
            odd = odd_right + self.average(1, even)
            residual = even_right + self.average(0, odd) - even
            largest = np.abs(residual).max() + _ROUNDING * np.abs(even).max()
            if largest <= goal:
                values = np.empty(len(start))
                values[self.states[0]], values[self.states[1]] = even, odd
                return values, largest
            norm = np.sqrt(np.square(residual).sum())
            if not 0 < norm < np.inf:
                break
            operator = linalg.LinearOperator((len(even),) * 2, two_steps, dtype=float)
            # One BLAS thread: more would change the rounding, and compete with ours.
            with threadpool_limits(1), np.errstate(all="ignore"):
                reduction = {"atol": 0.2 * goal / largest, _RELATIVE_TOLERANCE: 1e-15}
                even = even + norm * linalg.bicgstab(operator, residual / norm, **reduction)[0]
        raise _unconverged()

    def squeeze(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Tighten bounds from both sides by sweeps that only add, until even tiny values are pinned down."""
        while not np.all(high - low <= _WORST_RELATIVE_ERROR * low + 1e-300):
            self._spend(8)
            _sweep(self.shares, low, high)
        return (low + high) / 2

    def _spend(self, passes: int) -> None:
        if reason := self.budget.ended():
            raise ConvergenceError(f"{reason} before the exact solver was done: allow more time, or use 'dual'.")
        self.passes_left -= passes
        if self.passes_left < 0:
            raise _unconverged()


def _unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, which has a very slow way out of some "
        "configuration. The method 'dual' gives an interval instead."
    )


@kernel
def _average(
    shares: _Shares,
    parity: int,
    others: np.ndarray,
    first: int,
    end: int,
    result: np.ndarray,
    rates: np.ndarray,
) -> None:
    _, n, width = shares.low_mutant.shape
    flipped = np.empty(width)
    for row in range(first, end):
        start, side = row * width, parity ^ shares.parities[row]
        sums, totals = result[start : start + width], rates[start : start + width]
        sums[:], totals[:] = 0, 0
        for node in range(n):
            bit = 1 << node >> 1
            other = others[start ^ bit if bit >= width else start :]
            if 0 < bit < width:
                for column in range(width):
                    flipped[column] = other[np.uint64(column ^ bit)]
                other = flipped
            low_mutant, low_resident = shares.low_mutant[side, node], shares.low_resident[side, node]
            high_mutant, high_resident = shares.high_mutant[node, row], shares.high_resident[node, row]
            is_low, is_high_mutant = bit < width, start & bit != 0
            is_mutant = shares.low_is_mutant[side, node if is_low else 0]
            for column in range(width):
                mutant, resident = low_mutant[column] + high_mutant, low_resident[column] + high_resident
                flip = (resident if (is_mutant[column] & is_low) | is_high_mutant else mutant) / (mutant + resident)
                sums[column] += flip * other[column]
                totals[column] += flip
        for column in range(width):
            sums[column] /= totals[column]


@kernel
def _sweep(shares: _Shares, low: np.ndarray, high: np.ndarray) -> None:
    """A Gauss-Seidel sweep up the configurations and down again, on both bounds."""
    _, n, width = shares.low_mutant.shape
    last = len(low) - 1
    for visit in range(2 - last, last - 1):
        state = last - 1 - abs(visit)
        row, column = divmod(state >> 1, width)
        side = shares.parities[column] ^ state & 1
        below = above = total = 0.0
        for node in range(n):
            mutant = shares.low_mutant[side, node, column] + shares.high_mutant[node, row]
            resident = shares.low_resident[side, node, column] + shares.high_resident[node, row]
            flip = (resident if state >> node & 1 else mutant) / (mutant + resident)
            below += flip * low[state ^ (1 << node)]
            above += flip * high[state ^ (1 << node)]
            total += flip
        low[state], high[state] = below / total, above / total
