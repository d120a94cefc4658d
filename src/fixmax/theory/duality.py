"""The identity behind the fast engine, checked exactly from the dual chain's stationary law."""

from functools import cache, reduce

import numpy as np

from fixmax.fixation.exact.subsets import membership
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
    rates = np.bincount(_moves(network.n), np.repeat(drawn, size // 2, axis=0).ravel(), size**2).reshape(size, size)
    balance = (rates - np.diag(rates.sum(axis=1))).T[1:, 1:]
    balance[0] = 1
    return np.r_[0, np.linalg.solve(balance, np.arange(1, size) == 1)]


@cache
def _moves(n: int) -> np.ndarray:
    """For each node, each D that holds it and each set that it may draw: that move's flat place in the rates."""
    sets, places = np.arange(2**n), []
    for node in range(n):
        holding = sets[sets >> node & 1 == 1, None]
        places.append(holding * len(sets) + (holding ^ 1 << node | sets))
    return np.ravel(places)


def _subset_transform(values: np.ndarray, sign: int) -> np.ndarray:
    """Sums over subsets, or with sign -1 their inverse."""
    return _transform_matrix(len(values).bit_length() - 1, sign) @ values


@cache
def _transform_matrix(n: int, sign: int) -> np.ndarray:
    return reduce(np.kron, [np.array([[1.0, 0], [sign, 1]])] * n)
