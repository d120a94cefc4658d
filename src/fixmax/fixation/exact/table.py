"""The exact solution for all 2^n seed sets at once. The tables are laid out as in ``subsets``."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fixmax.errors import ConvergenceError, InputError
from fixmax.fixation import elimination
from fixmax.fixation.exact import iterative
from fixmax.fixation.exact.iterative import Used
from fixmax.fixation.exact.subsets import set_index, set_sizes
from fixmax.fixation.intervals import Estimate, exactly
from fixmax.fixation.methods import EXACT_LIMIT
from fixmax.fixation.process import Process
from fixmax.notices import notify
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort

ELIMINATION_LIMIT = 12
_ELIMINATION_ERROR = 1e-12  # relative: some thousands of roundings, none of them magnified
_SHARE_BEFORE_SAMPLING = 0.5  # of the time, so that some is left if the solver fails


class ExactTable(NamedTuple):
    values: np.ndarray
    relative_error: float

    def estimates(self, sets: Sequence[np.ndarray]) -> list[Estimate]:
        return [exactly(self.values[set_index(nodes)], self.relative_error) for nodes in sets]


def estimates(process: Process, sets: Sequence[np.ndarray], effort: Effort) -> list[Estimate]:
    if process.r == 1:
        return [exactly(process.neutral[nodes].sum()) for nodes in sets]
    return fixation_table(process, effort.budget, entries_of(sets)).estimates(sets)


def entries_of(sets: Sequence[np.ndarray]) -> Used:
    return lambda _: [set_index(nodes) for nodes in sets]


def fixation_table(process: Process, budget: Budget | None = None, used: Used = lambda _: slice(1, -1)) -> ExactTable:
    """fp of every seed set. Raises ConvergenceError where the error cannot be bounded.

    Past 12 nodes, tiny values cost extra work, so only the ``used`` entries are relatively accurate.
    """
    _refuse_large(process)
    if process.n <= ELIMINATION_LIMIT:
        return ExactTable(_eliminated(process)[0], _ELIMINATION_ERROR)
    solver = process.once("iterative solution", lambda: iterative.Fixation(process, budget or Budget()))
    return ExactTable(*solver.accurate_for(used, budget or Budget()))


def table_if_solvable(process: Process, budget: Budget, used: Used) -> ExactTable | None:
    """For a caller that can sample instead."""
    try:
        return fixation_table(process, budget.share(_SHARE_BEFORE_SAMPLING), used)
    except ConvergenceError:
        notify("The exact solver could not bound its error on this graph, so the dual is sampled instead.")
        return None


def steps_table(process: Process, budget: Budget | None = None) -> np.ndarray:
    """The mean number of steps until one type holds every node, from every seed set."""
    _refuse_large(process)
    if process.n <= ELIMINATION_LIMIT:
        return _eliminated(process)[1]
    return iterative.steps(process, budget or Budget())


def solve_by_elimination(flips: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """fp and mean steps of any process that updates one uniform node a step, with the given flip chances."""
    size, n = flips.shape
    # The two absorbing states first, then by size: a step changes the size by one, so the matrix is banded.
    by_size = np.argsort(set_sizes(n), kind="stable")
    position = np.argsort(np.r_[0, size - 1, by_size[1:-1]])
    rates = np.zeros((size, size))
    rates[position[:, None], position[np.arange(size)[:, None] ^ 1 << np.arange(n)]] = flips / n
    chances, steps = elimination.absorb(rates)
    return chances[position], steps[position]


def _eliminated(process: Process) -> tuple[np.ndarray, np.ndarray]:
    return process.once("elimination", lambda: solve_by_elimination(process.flip_chances()))


def _refuse_large(process: Process) -> None:
    if process.n > EXACT_LIMIT:
        raise InputError(
            f"The exact solver takes up to {EXACT_LIMIT} nodes, and this graph has {process.n}: "
            "use the method 'dual' to estimate, or the strategy 'refined' to select."
        )
