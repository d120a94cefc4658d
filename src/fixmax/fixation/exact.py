"""The exact solution for all 2^n seed sets at once. The tables are laid out as in ``subsets``."""

from typing import NamedTuple

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation import elimination, exact_iterative
from fixmax.fixation.budget import Budget
from fixmax.fixation.exact_iterative import Used
from fixmax.fixation.subsets import membership, set_sizes, subset_sums
from fixmax.network import Network

EXACT_LIMIT = 24
ELIMINATION_LIMIT = 12


class ExactTable(NamedTuple):
    values: np.ndarray
    relative_error: float


def fixation_table(
    network: Network, r: float, budget: Budget | None = None, used: Used = lambda _: slice(1, -1)
) -> ExactTable:
    """fp of every seed set. Raises ConvergenceError where the error cannot be bounded.

    Past 12 nodes, tiny values cost extra work, so only the ``used`` entries are relatively accurate.
    """
    _refuse_large(network)
    if network.n <= ELIMINATION_LIMIT:
        return ExactTable(solve_by_elimination(flip_chances(network, r))[0], 1e-12)
    return ExactTable(*exact_iterative.fixation(network, r, budget or Budget(), used))


def steps_table(network: Network, r: float, budget: Budget | None = None) -> np.ndarray:
    """The mean number of steps until one type holds every node, from every seed set."""
    _refuse_large(network)
    if network.n <= ELIMINATION_LIMIT:
        return solve_by_elimination(flip_chances(network, r))[1]
    return exact_iterative.steps(network, r, budget or Budget())


def flip_chances(network: Network, r: float) -> np.ndarray:
    """For each configuration and node, the chance that the node changes type when it is updated."""
    mutant = subset_sums(network.transition.toarray()).T
    resident = mutant[::-1]
    return np.where(membership(network.n), resident, r * mutant) / (r * mutant + resident)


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


def _refuse_large(network: Network) -> None:
    if network.n > EXACT_LIMIT:
        raise InputError(
            f"The exact solver takes up to {EXACT_LIMIT} nodes, and this graph has {network.n}: "
            "use the method 'dual' to estimate, or the strategy 'refined' to select."
        )
