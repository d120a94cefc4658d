"""The identity behind the fast engine, checked exactly from the dual chain's stationary law."""

from functools import cache, reduce

import numpy as np

from fixmax.fixation.exact.subsets import membership
from fixmax.network import Network
from fixmax.theory.finding import ROUNDING, Finding, theory_finding
from fixmax.theory.suite import Suite


def dual_identity(suite: Suite) -> Finding:
    def deviations(network: Network, r: float) -> np.ndarray:
        inside = _subset_transform(stationary_law(network, r), +1)  # P(D ⊆ S), for every S
        return np.r_[np.abs(suite.fp(network, r) - (1 - inside[::-1])), np.abs(suite.fp(network, 1 / r) - inside)]

    found = (deviations(g, r) for g in suite.any_graphs if g.n <= suite.max_nodes for r in (1.1, 2.0, 10.0))
    claim = "The dual identity that fixmax relies on: fp = P(D meets S) for r ≥ 1, and P(D ⊆ S) at bias 1/r below"
    return theory_finding("dual-identity", claim, "absolute difference", found, ROUNDING)


def stationary_law(network: Network, r: float) -> np.ndarray:
    """The law of D over all 2^n sets."""
    sets = np.arange(2**network.n)
    rates = np.zeros(len(sets) ** 2)
    for node, shares in enumerate(network.transition.toarray()):
        # All K draws fall in a set of weight x with chance E[x^K]; inclusion and exclusion does the rest.
        weight = membership(network.n) @ shares
        drawn = _subset_transform(weight / (r - (r - 1) * weight), -1)
        holding = sets[sets >> node & 1 == 1, None]
        moves = holding * len(sets) + (holding ^ 1 << node | sets)
        rates += np.bincount(moves.ravel(), np.tile(drawn, len(holding)), len(rates))
    square = rates.reshape(len(sets), len(sets))
    balance = (square - np.diag(square.sum(axis=1))).T[1:, 1:]
    balance[0] = 1
    return np.r_[0, np.linalg.solve(balance, sets[1:] == 1)]


def _subset_transform(values: np.ndarray, sign: int) -> np.ndarray:
    """Sums over subsets, or with sign -1 their inverse."""
    return _transform_matrix(len(values).bit_length() - 1, sign) @ values


@cache
def _transform_matrix(n: int, sign: int) -> np.ndarray:
    return reduce(np.kron, [np.array([[1.0, 0], [sign, 1]])] * n)
