"""Sums and products on sparse matrices that are laid out as the in-weights: entry [u, v] is for u copying v.

No row may be empty, which holds for every network.
"""

from typing import Any

import numpy as np
from scipy import sparse


def of_each_copier(matrix: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    """For each entry [u, v], the value of u."""
    return np.repeat(values, np.diff(matrix.indptr))


def with_entries(matrix: sparse.csr_array, entries: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)


def scaled(matrix: sparse.csr_array, factors: Any) -> sparse.csr_array:
    return with_entries(matrix, matrix.data * factors)


def row_sums(matrix: sparse.csr_array) -> np.ndarray:
    return np.add.reduceat(matrix.data, matrix.indptr[:-1])


def column_sums(matrix: sparse.csr_array) -> np.ndarray:
    return np.bincount(matrix.indices, matrix.data, matrix.shape[1])


def row_shares(matrix: sparse.csr_array) -> np.ndarray:
    """Each entry over the sum of its row."""
    return matrix.data / of_each_copier(matrix, row_sums(matrix))
