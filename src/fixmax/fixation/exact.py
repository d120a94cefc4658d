"""The exact solution for all 2^n seed sets at once. Entry i of a table is the set whose bits make i."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation import elimination, exact_iterative
from fixmax.fixation.budget import Budget
from fixmax.network import Network

EXACT_LIMIT = 24
ELIMINATION_LIMIT = 12


class ExactTable(NamedTuple):
    values: np.ndarray
    relative_error: float


def fixation_table(network: Network, r: float, budget: Budget | None = None) -> ExactTable:
    """fp of every seed set. Raises ConvergenceError where the error cannot be bounded."""
    _refuse_large(network)
    if network.n <= ELIMINATION_LIMIT:
        return ExactTable(solve_by_elimination(flip_chances(network, r))[0], 1e-12)
    return ExactTable(*exact_iterative.fixation(network, r, budget or Budget()))


def steps_table(network: Network, r: float, budget: Budget | None = None) -> np.ndarray:
    """The mean number of steps until one type holds every node, from every seed set."""
    _refuse_large(network)
    if network.n <= ELIMINATION_LIMIT:
        return solve_by_elimination(flip_chances(network, r))[1]
    return exact_iterative.steps(network, r, budget or Budget())


def set_index(nodes: Iterable[int]) -> int:
    return sum(1 << int(node) for node in nodes)


@cache
def membership(n: int) -> np.ndarray:
    """A 2^n by n array that says which nodes each set holds."""
    table = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(bool)
    table.flags.writeable = False
    return table


def set_sizes(n: int) -> np.ndarray:
    sizes = np.zeros(1, np.int8)
    for _ in range(n):
        sizes = np.concatenate([sizes, sizes + np.int8(1)])
    return sizes


def flip_chances(network: Network, r: float) -> np.ndarray:
    """For each configuration and node, the chance that the node changes type when it is updated."""
    mutant = exact_iterative.subset_sums(network.transition.toarray()).T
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
