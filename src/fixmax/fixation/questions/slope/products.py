"""Products of a sparse matrix with a table of all pairs, in pieces that a time limit can end."""

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.runtime.time_limit import TimeLimit

_DENSE_SHARE = 0.03  # of the entries; BLAS is about thirty times as fast as a sparse product, for each that it reads
_WORK_OF_A_PIECE = 2e8  # entries of the matrix times columns of the table: a fraction of a second


def is_dense(matrix: sparse.csr_array) -> bool:
    return matrix.nnz > _DENSE_SHARE * matrix.shape[0] * matrix.shape[1]


def product(matrix: sparse.csr_array, table: np.ndarray, time_limit: TimeLimit) -> np.ndarray:
    """Give ``matrix @ table``. Raise OutOfTime if that takes several pieces, and the time is up."""
    pieces = int(matrix.nnz * table.shape[1] / _WORK_OF_A_PIECE)
    if pieces < 2:
        return matrix @ table
    matrix = sparse.csr_array(matrix)
    result = np.empty((matrix.shape[0], table.shape[1]), table.dtype)
    rows_in_a_piece = max(64, len(result) // pieces)

    def multiply(top: int, _stop: np.ndarray) -> None:
        rows = matrix[top : top + rows_in_a_piece]
        result[top : top + rows_in_a_piece] = (rows.toarray() if is_dense(matrix) else rows) @ table

    time_limit.run(multiply, range(0, len(result), rows_in_a_piece), "solving")
    check_time(time_limit)
    return result
