"""The equations for pairs of walks, solved in the walk's eigenvectors. Slow mixing costs this method nothing.

The equations are 2X - MX - XMᵀ = R off the diagonal, with X zero on it. If they held on the diagonal too, each pair
of eigenvectors would give one equation with one unknown. So we look for the diagonal that R must be given for that of
X to come out as zero: n unknowns in place of n². The result may be rough, and the caller checks it.
"""

from collections.abc import Callable

import numpy as np

from fixmax.fixation.krylov import reduce_residual

# Alike nodes, as in a clique, give a repeated eigenvalue, for which LAPACK may find the same vector many times.
_JITTER = 1e-12  # parts such eigenvalues
_REDUCTION = 1e-9  # of the diagonal in one solution; rounding leaves little room below


class Spectrum:
    """Of a matrix P with rows that sum to 1, and its stationary law π.

    ``check`` is called often, and may raise to end the work.
    """

    def __init__(self, walk: np.ndarray, law: np.ndarray, reversible: bool, check: Callable[[], None]) -> None:
        self.root, self.check = np.sqrt(law), check
        balanced = walk * self.root[:, None] / self.root  # symmetric if the walk is reversible
        if not reversible:
            balanced += _JITTER * np.random.default_rng(0).standard_normal(balanced.shape)
        values, self.vectors = np.linalg.eigh(balanced) if reversible else np.linalg.eig(balanced)
        self.inverse = self.vectors.T if reversible else np.linalg.inv(self.vectors)
        # The eigenvalue 1, paired with itself, has an equation with no unknown in it. It is treated apart.
        self.top = int(np.argmax(values.real))
        rates = 2 - values[:, None] - values
        rates[self.top, self.top] = np.inf
        self.times = 1 / rates

    def solve(self, right: np.ndarray, transposed: bool) -> np.ndarray:
        """X for this R, both as full matrices. M is P, or if ``transposed`` its transpose."""
        vectors, inverse = (self.inverse.T, self.vectors.T) if transposed else (self.vectors, self.inverse)
        scale = np.outer(self.root, self.root) ** (-1 if transposed else 1)
        given, top = inverse @ (right * scale) @ inverse.T, self.top
        size = np.linalg.norm(self.root**2)
        # Eigenvectors come with any length and phase. This undoes both for the top one, which is √π.
        norm = self.root @ inverse[top]

        def in_eigenvectors(source: np.ndarray, free: float) -> np.ndarray:
            solution = source * self.times
            solution[top, top] = free * norm**2
            return solution

        def faults(source: np.ndarray, free: float) -> np.ndarray:
            """The diagonal of X, and what is left in the equation that has no unknown."""
            self.check()
            diagonal = np.einsum("ij,ij->i", vectors @ in_eigenvectors(source, free), vectors)
            return np.r_[diagonal, source[top, top] / (norm**2 * size)].real

        def source_of(diagonal: np.ndarray) -> np.ndarray:
            return (inverse * diagonal) @ inverse.T

        mended = reduce_residual(
            lambda unknowns: faults(source_of(np.ravel(unknowns)[:-1]), np.ravel(unknowns)[-1] / size),
            -faults(given, 0.0),
            _REDUCTION,
        )
        solution = in_eigenvectors(given + source_of(mended[:-1]), mended[-1] / size)
        return (vectors @ solution @ vectors.T).real / scale
