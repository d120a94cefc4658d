"""The exact solution on 13 to 24 nodes, without storing the matrix, and with a bound on its error.

The equations are x = Jx + b, where J is the chain of configurations seen only when it changes. If t is the
mean number of changes to absorption, a residual of at most ε leaves an error of at most ε·t.
"""

import inspect
from typing import NamedTuple

import numpy as np
from scipy.sparse import linalg
from threadpoolctl import threadpool_limits

from fixmax.errors import ConvergenceError
from fixmax.fixation.budget import Budget
from fixmax.fixation.compiled import kernel
from fixmax.fixation.neutral import neutral_law
from fixmax.network import Network

_GOAL = 1e-9  # absolute error in fp, and relative error in the steps
_WORST_RELATIVE_ERROR = 1e-6
_ROUNDING = 1e-15  # of one residual
_RELATIVE_TOLERANCE = "rtol" if "rtol" in inspect.signature(linalg.bicgstab).parameters else "tol"


def subset_sums(weights: np.ndarray) -> np.ndarray:
    """Along the last axis: the sum over each subset, in the order of the exact tables."""
    sums = np.zeros((*weights.shape[:-1], 1))
    for column in range(weights.shape[-1]):
        sums = np.concatenate([sums, sums + weights[..., column, None]], axis=-1)
    return sums


def fixation(network: Network, r: float, budget: Budget) -> tuple[np.ndarray, float]:
    """fp of every set, and a bound on its relative error."""
    system = _System(network, r, budget)
    values = subset_sums(neutral_law(network))
    values[-1] = 1
    # A rough t is enough: with a residual of at most 1/2, twice it is above the true one.
    most_changes = 2 * system.solve(np.zeros_like(values), np.ones_like(values), 0.5)[0].max()
    values, residual = system.solve(values, np.zeros_like(values), _GOAL / most_changes)
    error, smallest = residual * most_changes, values[1:].min()
    if error <= _WORST_RELATIVE_ERROR * smallest:
        return np.minimum(values, 1), error / smallest
    return system.squeeze(np.maximum(values - error, 0), np.minimum(values + error, 1))


def steps(network: Network, r: float, budget: Budget) -> np.ndarray:
    system = _System(network, r, budget)
    system.apply(np.zeros(system.size))
    waits = network.n / np.maximum(system.change_rates, 1e-300)
    waits[[0, -1]] = 0
    # Every wait is at least the shortest, so this residual leaves a relative error of at most _GOAL.
    return system.solve(np.zeros(system.size), waits, _GOAL * waits[1:-1].min())[0]


class _Shares(NamedTuple):
    """Each node's share of mutant and of resident neighbours, split over the two halves of a configuration."""

    low_mutant: np.ndarray
    low_resident: np.ndarray
    high_mutant: np.ndarray
    high_resident: np.ndarray


class _System:
    def __init__(self, network: Network, r: float, budget: Budget) -> None:
        self.size, self.budget = 2**network.n, budget
        walk = network.transition.toarray()
        low, high = subset_sums(walk[:, :9]), subset_sums(walk[:, 9:])
        self.shares = _Shares(r * low, low[:, ::-1].copy(), r * high, high[:, ::-1].copy())
        self.change_rates = np.zeros(self.size)
        self.products_left = max(2000, 2**29 // self.size)

    def apply(self, values: np.ndarray) -> np.ndarray:
        """x - Jx, and 0 at the two absorbing states."""
        self._spend()
        values, result = np.ravel(values), np.empty(self.size)
        rows = self.shares.high_mutant.shape[1]
        cuts = np.linspace(0, rows, (self.budget.threads if rows > 128 else 1) + 1).astype(int).tolist()

        def apply_part(part: int, _: np.ndarray) -> None:
            _apply(self.shares, values, cuts[part], cuts[part + 1], result, self.change_rates)

        Budget(self.budget.threads).run(apply_part, range(len(cuts) - 1), "exact solution")
        result[[0, -1]] = 0
        return result

    def solve(self, values: np.ndarray, right: np.ndarray, goal: float) -> tuple[np.ndarray, float]:
        """Improve ``values`` until no residual is above the goal. Gives them and the largest residual."""
        operator = linalg.LinearOperator((self.size, self.size), self.apply, dtype=float)
        for _ in range(12):
            residual = right - self.apply(values)
            residual[[0, -1]] = 0
            largest = np.abs(residual).max() + _ROUNDING * np.abs(values).max()
            if largest <= goal:
                return values, largest
            norm = np.sqrt(np.square(residual).sum())
            if not 0 < norm < np.inf:
                break
            # One BLAS thread: more would change the rounding, and compete with ours.
            with threadpool_limits(1), np.errstate(all="ignore"):
                reduction = {"atol": 0.2 * goal / largest, _RELATIVE_TOLERANCE: 1e-15}
                values = values + norm * linalg.bicgstab(operator, residual / norm, **reduction)[0]
        raise _unconverged()

    def squeeze(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, float]:
        """Tighten bounds from both sides by sweeps that only add, until even tiny values are pinned down."""
        low[0], high[0], low[-1], high[-1] = 0, 0, 1, 1
        while True:
            self._spend()
            _sweep(self.shares, low, high)
            if np.all(high - low <= _GOAL * low + 1e-300):
                return (low + high) / 2, _GOAL

    def _spend(self) -> None:
        if reason := self.budget.ended():
            raise ConvergenceError(
                f"{reason} before the exact solver was done: allow more time, or use 'dual'."
            )
        self.products_left -= 1
        if self.products_left < 0:
            raise _unconverged()


def _unconverged() -> ConvergenceError:
    return ConvergenceError(
        "The exact solver could not bound its error on this graph, which has a very slow way out of some "
        "configuration. The method 'dual' gives an interval instead."
    )


@kernel
def _apply(
    shares: _Shares, values: np.ndarray, first: int, end: int, result: np.ndarray, rates: np.ndarray
) -> None:
    n, width = shares.low_mutant.shape
    flipped, drift, total = np.empty(width), np.empty(width), np.empty(width)
    for row in range(first, end):
        own = values[row * width : (row + 1) * width]
        drift[:], total[:] = 0, 0
        for node in range(n):
            bit = 1 << node
            if bit < width:
                for column in range(width):
                    flipped[column] = own[np.uint64(column ^ bit)]
            other = flipped if bit < width else values[(row * width) ^ bit :]
            low_mutant, low_resident = shares.low_mutant[node], shares.low_resident[node]
            high_mutant, high_resident = shares.high_mutant[node, row], shares.high_resident[node, row]
            for column in range(width):
                mutant, resident = low_mutant[column] + high_mutant, low_resident[column] + high_resident
                flip = (resident if (row * width + column) & bit else mutant) / (mutant + resident)
                drift[column] += flip * (own[column] - other[column])
                total[column] += flip
        for column in range(width):
            result[row * width + column] = drift[column] / total[column]
            rates[row * width + column] = total[column]


@kernel
def _sweep(shares: _Shares, low: np.ndarray, high: np.ndarray) -> None:
    """A Gauss-Seidel sweep up the configurations and down again, on both bounds."""
    n, width = shares.low_mutant.shape
    last = len(low) - 1
    for visit in range(1 - last, last):
        state = last - abs(visit)
        if state == last:
            continue
        row, column = divmod(state, width)
        below = above = total = 0.0
        for node in range(n):
            mutant = shares.low_mutant[node, column] + shares.high_mutant[node, row]
            resident = shares.low_resident[node, column] + shares.high_resident[node, row]
            flip = (resident if state >> node & 1 else mutant) / (mutant + resident)
            below += flip * low[state ^ (1 << node)]
            above += flip * high[state ^ (1 << node)]
            total += flip
        low[state], high[state] = below / total, above / total
