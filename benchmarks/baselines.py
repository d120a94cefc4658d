"""The paper's method, compiled as it is written: each step weighs all of a node's in-neighbours."""

import numba
import numpy as np

import fixmax


@numba.njit
def _runs(
    offsets: np.ndarray,
    parents: np.ndarray,
    weights: np.ndarray,
    start: np.ndarray,
    r: float,
    runs: int,
    rng: np.random.Generator,
) -> tuple[int, int]:
    n, fixed, steps = len(start), 0, 0
    for _ in range(runs):
        mutant, count = start.copy(), start.sum()
        while 0 < count < n:
            node = int(rng.random() * n)
            of_mutants = total = 0.0
            for arc in range(offsets[node], offsets[node + 1]):
                of_mutants += weights[arc] * mutant[parents[arc]]
                total += weights[arc]
            born = rng.random() * (total + (r - 1) * of_mutants) < r * of_mutants
            count += born - mutant[node]
            mutant[node] = born
            steps += 1
        fixed += count == n
    return fixed, steps


def plain_runs(network: fixmax.Network, seeds: np.ndarray, r: float, runs: int, seed: int = 0) -> tuple[int, int]:
    """The runs that fixed, and the steps that all took."""
    matrix, start = network.in_weights, np.zeros(network.n, np.int64)
    start[seeds] = 1
    offsets, parents = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    return _runs(offsets, parents, matrix.data, start, r, runs, np.random.default_rng(seed))
