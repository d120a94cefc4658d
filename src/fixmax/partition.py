"""Nodes in groups whose members are alike, so that a matrix needs only a row and a column for each group.

The engine's matrices of rates are all by *deme*. Entry [a, b] is the rate at which one member of a copies any member
of b, itself included if a is b. In an ordinary graph each node is a deme by itself, and nothing here has work to do.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.matrices import column_sums, of_each_copier, scaled

MOST_ARCS = 8_000_000  # between individuals, where each is needed


@dataclass(frozen=True, eq=False)
class Partition:
    """The groups are numbered in the order of their first members."""

    of_node: np.ndarray  # each node's group
    sizes: np.ndarray
    first_members: np.ndarray

    @classmethod
    def of_single_nodes(cls, n: int) -> Self:
        nodes = np.arange(n)
        return cls(nodes, np.broadcast_to(np.int64(1), n), nodes)

    @classmethod
    def in_a_row(cls, sizes: np.ndarray) -> Self:
        return cls(np.repeat(np.arange(len(sizes)), sizes), sizes, np.cumsum(sizes) - sizes)

    @classmethod
    def from_keys(cls, keys: np.ndarray) -> Self:
        """Put the nodes that have equal keys into one group."""
        leaders = first_with_same_key(keys)
        is_first = leaders == np.arange(len(keys))
        of_node = (np.cumsum(is_first) - 1)[leaders]
        return cls(of_node, np.bincount(of_node), np.flatnonzero(is_first))

    @property
    def has_single_nodes(self) -> bool:
        return len(self.sizes) == len(self.of_node)

    @cached_property
    def in_order(self) -> np.ndarray:
        """The nodes, group after group."""
        return np.argsort(self.of_node, kind="stable")

    @cached_property
    def members(self) -> list[np.ndarray]:
        """The nodes of each group, in order."""
        return np.split(self.in_order, np.cumsum(self.sizes)[:-1])

    def split_by(self, values: Any) -> Self:
        """Split each group whose members differ in this value, which may be one for all."""
        if not np.ndim(values) or np.array_equal(self.to_nodes(self.to_groups(values)), values):
            return self
        _, ranks = np.unique(values, return_inverse=True)
        return self.from_keys(self.of_node * len(self.of_node) + ranks)

    def counts_of(self, nodes: np.ndarray) -> np.ndarray:
        """Count how many of these nodes each group holds."""
        return np.bincount(self.of_node[nodes], minlength=len(self.sizes))

    def to_nodes(self, by_group: np.ndarray) -> np.ndarray:
        """Give each node its group's value, along the last axis."""
        return by_group if self.has_single_nodes else by_group[..., self.of_node]

    def to_groups(self, by_node: Any) -> Any:
        """Give each group the value that its members share. One value for all stays as it is."""
        return by_node if self.has_single_nodes or not np.ndim(by_node) else by_node[self.first_members]

    def averaged(self, by_node: np.ndarray) -> np.ndarray:
        """Give each node the mean of its group."""
        return self.to_nodes(np.bincount(self.of_node, by_node) / self.sizes)

    def copied(self, rates: sparse.csr_array) -> np.ndarray:
        """Give the rate at which one member of each group is copied."""
        return column_sums(self._by_parent(rates))

    def turned(self, rates: sparse.csr_array) -> sparse.csr_array:
        """Give the matrix whose entry [b, a] is the rate at which one member of b is copied by any member of a."""
        return sparse.csr_array(self._by_parent(rates).T)

    def for_one_parent(self, rates: sparse.csr_array) -> sparse.csr_array:
        """Give the rate at which one member of a group copies one member of another."""
        return rates if self.has_single_nodes else scaled(rates, 1 / self.sizes[rates.indices])

    def arcs(self, matrix: sparse.csr_array) -> int:
        """Count the arcs between nodes that the entries stand for."""
        if self.has_single_nodes:
            return int(matrix.nnz)
        return int(of_each_copier(matrix, self.sizes) @ self.sizes[matrix.indices])

    def expanded(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """Give every node a copy of its group's row and column. This alone takes memory for each pair of nodes."""
        if self.has_single_nodes:
            return matrix
        if self.arcs(matrix) > MOST_ARCS:
            raise InputError(
                f"This needs each edge between individuals. These demes have {self.arcs(matrix):,}, counting each "
                f"direction, and the limit is {MOST_ARCS:,}. Use smaller demes."
            )
        return sparse.csr_array(matrix[:, self.of_node][self.of_node]).sorted_indices()

    def _by_parent(self, rates: sparse.csr_array) -> sparse.csr_array:
        if self.has_single_nodes:
            return rates
        return scaled(rates, of_each_copier(rates, self.sizes) / self.sizes[rates.indices])


def first_with_same_key(keys: np.ndarray) -> np.ndarray:
    """Give, for each position, the first position that holds the same key."""
    in_order = np.sort(keys)
    if (in_order[1:] != in_order[:-1]).all():  # the usual case, and many times quicker to see
        return np.arange(len(keys))
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    return firsts[groups]
