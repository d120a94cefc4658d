"""BiCGSTAB, the same on every version of scipy."""

import inspect
from collections.abc import Callable

import numpy as np
from scipy.sparse import linalg

MOST_CORRECTIONS = 12  # BiCGSTAB's own idea of the residual drifts, so callers repeat it; two or three are usual
_RELATIVE_TOLERANCE = "rtol" if "rtol" in inspect.signature(linalg.bicgstab).parameters else "tol"


def reduce_residual(product: Callable[[np.ndarray], np.ndarray], residual: np.ndarray, share: float) -> np.ndarray:
    """A correction that should leave this share of the residual's length. The caller must check what it did leave."""
    length = np.sqrt(np.square(residual).sum())
    operator = linalg.LinearOperator((len(residual),) * 2, product, dtype=residual.dtype)
    return length * linalg.bicgstab(operator, residual / length, atol=share, **{_RELATIVE_TOLERANCE: 1e-15})[0]
