"""Tables over all subsets of the nodes.

Entry i is for the set that holds node v if bit v of i is 1. So the empty set is first, the full set is last, and
reversing a table takes each set to its complement.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np


def set_index(nodes: Iterable[int]) -> int:
    """Give the index of this set in a table."""
    return sum(1 << int(node) for node in nodes)


@cache
def membership(n: int) -> np.ndarray:
    """Give a 2^n by n array that says which nodes each set holds."""
    table = (np.arange(2**n)[:, None] >> np.arange(n) & 1).astype(bool)
    table.flags.writeable = False
    return table


def set_sizes(n: int) -> np.ndarray:
    """Give the table of the number of nodes in each set."""
    sizes = np.zeros(1, np.int8)
    for _ in range(n):
        sizes = np.concatenate([sizes, sizes + np.int8(1)])
    return sizes


def subset_sums(weights: np.ndarray) -> np.ndarray:
    """Give the table of each set's summed weights. The last axis, of n nodes, becomes one of 2^n sets."""
    n = weights.shape[-1]
    sums = np.zeros((*weights.shape[:-1], 2**n))
    for node in range(n):
        # The sets whose last node is this one are the sets before them, with this node added.
        before = 2**node
        np.add(sums[..., :before], weights[..., node, None], out=sums[..., before : 2 * before])
    return sums
