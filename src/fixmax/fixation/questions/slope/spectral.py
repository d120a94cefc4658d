"""The equations for pairs of walks, solved in the walk's eigenvectors. Slow mixing costs this method nothing.

The equations are 2X - MX - XMᵀ = R off the diagonal, with X zero on it. If they held on the diagonal too, each pair
of eigenvectors would give one equation with one unknown. So we look for the diagonal that R must be given for that of
X to come out as zero: n unknowns in place of n². The result may be rough, and ``solved`` checks it.

One pair is special. The *top* eigenvector, whose eigenvalue is 1, gives with itself an equation with no unknown in it.
So that entry of X is *free*: it is one more unknown, and its equation one more condition.
"""

from collections.abc import Callable

import numpy as np

from fixmax.fixation.shared.krylov import reduce_residual

# Alike nodes, as in a clique, give a repeated eigenvalue, for which LAPACK may find the same vector many times.
_JITTER = 1e-12  # parts such eigenvalues
_REDUCTION = 1e-9  # of the diagonal in one solution; rounding leaves little room below


class Spectrum:
    """The eigenvectors of ``walk``, a matrix whose rows sum to 1 and whose stationary distribution is ``pi``.

    ``check`` is called often, and may raise to end the work.
    """

    def __init__(self, walk: np.ndarray, pi: np.ndarray, is_reversible: bool, check: Callable[[], None]) -> None:
        self.check = check
        self.root_pi = np.sqrt(pi)
        balanced = walk * self.root_pi[:, None] / self.root_pi  # symmetric if the walk is reversible
        if is_reversible:
            values, self.vectors = np.linalg.eigh(balanced)
            self.inverse = self.vectors.T
        else:
            balanced += _JITTER * np.random.default_rng(0).standard_normal(balanced.shape)
            values, self.vectors = np.linalg.eig(balanced)
            self.inverse = np.linalg.inv(self.vectors)
        self.top = int(np.argmax(values.real))
        # In eigenvectors, X[i,j] is R[i,j] times this entry of ``times``.
        rates = 2 - values[:, None] - values
        rates[self.top, self.top] = np.inf
        self.times = 1 / rates

    def solve(self, right: np.ndarray, transposed: bool) -> np.ndarray:
        """Give X for this R, both as full matrices. M is the walk, or if ``transposed`` its transpose."""
        vectors = self.inverse.T if transposed else self.vectors
        inverse = self.vectors.T if transposed else self.inverse
        scale = np.outer(self.root_pi, self.root_pi) ** (-1 if transposed else 1)  # undoes the balancing
        given = inverse @ (right * scale) @ inverse.T  # R in eigenvectors
        top = self.top
        pi_length = np.linalg.norm(self.root_pi**2)  # scales the extra unknown and condition to the size of the others
        # Eigenvectors come with any length and phase. This undoes both for the top one, which is √π.
        top_factor = self.root_pi @ inverse[top]

        def solution_for(source: np.ndarray, free: float) -> np.ndarray:
            """Give X for the right side ``source``, both in eigenvectors."""
            solution = source * self.times
            solution[top, top] = free * top_factor**2
            return solution

        def faults(source: np.ndarray, free: float) -> np.ndarray:
            """Give what should be zero: the diagonal of X, and the right side of the equation with no unknown."""
            self.check()
            diagonal = np.einsum("ij,ij->i", vectors @ solution_for(source, free), vectors)
            return np.r_[diagonal, source[top, top] / (top_factor**2 * pi_length)].real

        def source_of(diagonal: np.ndarray) -> np.ndarray:
            """Give a diagonal matrix in eigenvectors."""
            return (inverse * diagonal) @ inverse.T

        def faults_from(unknowns: np.ndarray) -> np.ndarray:
            """Give the faults that the unknowns add: the diagonal of R, and last the free entry."""
            unknowns = np.ravel(unknowns)
            return faults(source_of(unknowns[:-1]), unknowns[-1] / pi_length)

        found = reduce_residual(faults_from, -faults(given, 0.0), _REDUCTION)
        solution = solution_for(given + source_of(found[:-1]), found[-1] / pi_length)
        return (vectors @ solution @ vectors.T).real / scale
