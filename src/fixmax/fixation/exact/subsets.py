"""Tables over all subsets of the nodes. Entry i is the set whose bits make i."""

from collections.abc import Iterable
from functools import cache

import numpy as np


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


def subset_sums(weights: np.ndarray) -> np.ndarray:
    """The sum over each subset, along the last axis."""
    sums = np.zeros((*weights.shape[:-1], 1))
    for column in range(weights.shape[-1]):
        sums = np.concatenate([sums, sums + weights[..., column, None]], axis=-1)
    return sums
