"""Sums and products on sparse matrices that are laid out as the in-weights: entry [u, v] is for u copying v.

The row of a node with no parent is empty.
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
    has_entries = np.diff(matrix.indptr) > 0
    sums = np.zeros(matrix.shape[0], matrix.data.dtype)
    sums[has_entries] = np.add.reduceat(matrix.data, matrix.indptr[:-1][has_entries])
    return sums


def with_no_empty_row(matrix: sparse.csr_array, loops: Any) -> sparse.csr_array:
    """Put an entry on the diagonal of each empty row. ``loops`` is one value, or has one for every row."""
    empty = np.flatnonzero(np.diff(matrix.indptr) == 0)
    if not len(empty):
        return matrix
    places = matrix.indptr[empty]
    entries = np.insert(matrix.data, places, np.broadcast_to(loops, matrix.shape[0])[empty])
    columns = np.insert(matrix.indices, places, empty)
    offsets = np.zeros_like(matrix.indptr)
    offsets[1:] = np.cumsum(np.maximum(np.diff(matrix.indptr), 1))
    return sparse.csr_array((entries, columns, offsets), shape=matrix.shape)


def column_sums(matrix: sparse.csr_array) -> np.ndarray:
    return np.bincount(matrix.indices, matrix.data, matrix.shape[1])


def row_shares(matrix: sparse.csr_array) -> np.ndarray:
    """Each entry over the sum of its row."""
    return matrix.data / of_each_copier(matrix, row_sums(matrix))
