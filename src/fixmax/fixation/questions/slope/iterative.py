"""Rough solutions of the equations for pairs of walks, by BiCGSTAB. ``solved`` has the terms, and checks the result.

The equations are (T[a] + T[b])·X[a,b] - (MX + XMᵀ)[a,b] = R[a,b] for a ≠ b, where M is the walk's rates or their
transpose. All is in single precision, which halves the traffic to memory.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.limits import check_time
from fixmax.fixation.questions.slope.products import is_dense
from fixmax.fixation.shared.krylov import reduce_residual
from fixmax.runtime.compiled import kernel
from fixmax.runtime.time_limit import TimeLimit

_MOST_REDUCTION = 1e-4  # of a residual by one correction, in single precision
_TILE = 64  # rows that are mirrored together, within the cache
_BAND = 2 * _TILE  # rows that a thread takes at a time
_ROWS_FOR_THREADS = 400  # with fewer, starting the threads takes longer than a product

# The phases of one product. Each needs all rows of the one before, so the threads wait in between.
_UNPACK = 0  # X, into a whole matrix
_MULTIPLY = 1  # it by M
_PACK = 2  # MX + XMᵀ


class PairEquations:
    """The equations for one M, each divided by its pair's rate T[a] + T[b].

    ``check`` is called before each product, and may raise to end the work.
    """

    def __init__(
        self, matrix: sparse.csr_array, pair_rates: np.ndarray, time_limit: TimeLimit, check: Callable[[], None]
    ) -> None:
        self.n = matrix.shape[0]
        self.offsets = matrix.indptr.astype(np.int64)
        self.nodes = matrix.indices.astype(np.int64)
        self.rates = matrix.data.astype(np.float32)
        self.pair_rates = pair_rates
        self.time_limit = time_limit
        self.dense = matrix.astype(np.float32).toarray() if is_dense(matrix) else None
        self.check = check

    def correction(self, residual: np.ndarray, share: float) -> np.ndarray:
        """Give a change in X that should leave only this share of the residual. Both are packed."""
        whole, moved = np.zeros((2, self.n, self.n), np.float32)  # scratch space for X and MX
        product = partial(self._left_side, whole, moved)
        return reduce_residual(product, residual.astype(np.float32) / self.pair_rates, max(share, _MOST_REDUCTION))

    def _left_side(self, whole: np.ndarray, moved: np.ndarray, packed: np.ndarray) -> np.ndarray:
        self.check()
        result = np.empty(len(packed), np.float32)
        packed = np.ascontiguousarray(packed, np.float32).ravel()

        def run_band(phase: int, top: int, _stop: object = None) -> None:
            bottom = min(self.n, top + band)
            if phase == _MULTIPLY and self.dense is not None:
                np.matmul(self.dense[top:bottom], whole, out=moved[top:bottom])
            else:
                _run_phase(phase, top, bottom, self.offsets, self.nodes, self.rates, packed, whole, moved, result)

        band = _BAND if self.n > _ROWS_FOR_THREADS else self.n
        for phase in _UNPACK, _MULTIPLY, _PACK:
            if band == self.n:
                run_band(phase, 0)
            else:
                self.time_limit.run(partial(run_band, phase), range(0, self.n, band), "solving for the slope")
                check_time(self.time_limit)
        result /= self.pair_rates
        return np.subtract(packed, result, out=result)


@kernel
def _run_phase(
    phase: int,
    first_row: int,
    end_row: int,
    offsets: np.ndarray,
    nodes: np.ndarray,
    rates: np.ndarray,
    packed: np.ndarray,
    whole: np.ndarray,
    moved: np.ndarray,
    result: np.ndarray,
) -> None:
    """Do a band of rows, in one phase. The data go from ``packed`` to ``whole``, ``moved`` and ``result``.

    ``offsets``, ``nodes`` and ``rates`` are M in compressed rows.
    """
    n = len(whole)
    for top in range(first_row, end_row, _TILE):
        bottom = min(n, top + _TILE)
        if phase == _MULTIPLY:
            for row in range(top, bottom):
                total = moved[row]
                total[:] = 0
                for arc in range(offsets[row], offsets[row + 1]):
                    rate = rates[arc]
                    other = whole[nodes[arc]]
                    for column in range(n):
                        total[column] += rate * other[column]
            continue
        # The other two phases touch each entry below the diagonal and its mirror image, a square tile at a time.
        for left in range(0, bottom, _TILE):
            for row in range(top, bottom):
                row_start = np.uint64(row * (row - 1) // 2)  # in the packed form
                right = max(left, min(row, left + _TILE))
                for column in range(np.uint64(left), np.uint64(right)):
                    if phase == _UNPACK:
                        value = packed[row_start + column]
                        whole[row, column] = value
                        whole[column, row] = value
                    else:
                        result[row_start + column] = moved[row, column] + moved[column, row]
