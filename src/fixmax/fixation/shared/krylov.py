"""BiCGSTAB, called in the same way on every version of scipy.

It is an iterative solver for Ax = b that needs only products with A. The *residual* of a guess x is b - Ax.
"""

import inspect
from collections.abc import Callable

import numpy as np
from scipy.sparse import linalg

MOST_CORRECTIONS = 12  # BiCGSTAB's own idea of the residual drifts, so callers repeat it; two or three are usual
_RELATIVE_TOLERANCE = "rtol" if "rtol" in inspect.signature(linalg.bicgstab).parameters else "tol"


def reduce_residual(product: Callable[[np.ndarray], np.ndarray], residual: np.ndarray, share: float) -> np.ndarray:
    """Give a correction to x that should leave only this share of the residual's length.

    ``product`` multiplies a vector by A. BiCGSTAB can fail silently, so the caller must check the new residual.
    """
    length = np.sqrt(np.square(residual).sum())
    operator = linalg.LinearOperator((len(residual), len(residual)), product, dtype=residual.dtype)
    correction, _ = linalg.bicgstab(operator, residual / length, atol=share, **{_RELATIVE_TOLERANCE: 1e-15})
    return length * correction
