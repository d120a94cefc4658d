"""The identity behind the fast engine, checked exactly from the dual chain's stationary law."""

from functools import cache, reduce

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.subsets import membership
from fixmax.network import Network
from fixmax.theory.finding import OURS, ROUNDING, Finding, theory_finding
from fixmax.theory.suite import Suite


def dual_identity(suite: Suite) -> Finding:
    def deviations(network: Network, r: float) -> np.ndarray:
        inside = _subset_transform(stationary_law(network, r), +1)  # P(D ⊆ S), for every S
        return np.r_[np.abs(suite.fp(network, r) - (1 - inside[::-1])), np.abs(suite.fp(network, 1 / r) - inside)]

    found = (deviations(g, r) for g in suite.any_graphs if g.n <= suite.max_nodes for r in (1.1, 2.0, 10.0))
    claim = "The dual identity that fixmax relies on: fp = P(D meets S) for r ≥ 1, and P(D ⊆ S) at bias 1/r below"
    return theory_finding("dual-identity", claim, "absolute difference", found, ROUNDING, source=OURS)


def stationary_law(network: Network, r: float) -> np.ndarray:
    """The law of D over all 2^n sets."""
    size = 2**network.n
    # All K draws fall in a set of weight x with chance E[x^K]; inclusion and exclusion does the rest.
    weight = membership(network.n) @ network.transition.toarray().T
    drawn = _subset_transform(weight / (r - (r - 1) * weight), -1).T  # for each node, the law of the set that it draws
    rates = (_moves(network.n) @ drawn.ravel()).reshape(size, size)
    balance = (rates - np.diag(rates.sum(axis=1))).T[1:, 1:]
    balance[0] = 1
    return np.r_[0, np.linalg.solve(balance, np.arange(1, size) == 1)]


@cache
def _moves(n: int) -> sparse.csc_array:
    """Give the matrix that turns the nodes' laws of drawn sets into the rates between sets, both flattened.

    It has a 1 for each move: a node of some D gives way to a set that it draws.
    """
    size = 2**n
    before, node, drawn = np.nonzero(np.repeat(membership(n)[:, :, None], size, axis=2))
    after = (before ^ (1 << node)) | drawn
    places = (before * size + after, node * size + drawn)
    return sparse.csc_array((np.ones(len(after)), places), shape=(size * size, n * size))


def _subset_transform(values: np.ndarray, sign: int) -> np.ndarray:
    """Sums over subsets, or with sign -1 their inverse."""
    return _transform_matrix(len(values).bit_length() - 1, sign) @ values


@cache
def _transform_matrix(n: int, sign: int) -> np.ndarray:
    return reduce(np.kron, [np.array([[1.0, 0], [sign, 1]])] * n)
