"""Seed sets from a table of exact values."""

import numpy as np

from fixmax.fixation.exact.subsets import set_sizes


def best_set(values: np.ndarray, k: int) -> np.ndarray:
    n = len(values).bit_length() - 1
    candidates = np.flatnonzero(set_sizes(n) == k)
    return np.flatnonzero(candidates[_first_best(values[candidates])] >> np.arange(n) & 1)


def greedy_set(values: np.ndarray, k: int) -> np.ndarray:
    """The nodes in the order in which greedy picks them."""
    n, chosen, picks = len(values).bit_length() - 1, 0, []
    for _ in range(k):
        free = [node for node in range(n) if not chosen >> node & 1]
        picks.append(free[_first_best(values[[chosen | 1 << node for node in free]])])
        chosen |= 1 << picks[-1]
    return np.array(picks)


def _first_best(values: np.ndarray) -> int:
    """Rounding error must not decide between sets that are equal by symmetry."""
    return int(np.argmax(values >= values.max() - 1e-13 * abs(values.max())))
