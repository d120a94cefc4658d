"""r = 1, where fp(S) = π(S) and π is the stationary law of the walk to a weighted in-neighbour."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from fixmax.errors import ConvergenceError
from fixmax.fixation import elimination
from fixmax.network import Network

_ELIMINATION_LIMIT = 3000
_known: WeakKeyDictionary[Network, np.ndarray] = WeakKeyDictionary()


def neutral_law(network: Network) -> np.ndarray:
    """π: each node's fixation probability as the only mutant at r = 1."""
    if network not in _known:
        law = _solve(network)
        law = law / law.sum()
        law.flags.writeable = False
        _known[network] = law
    return _known[network]


def _solve(network: Network) -> np.ndarray:
    if not network.directed:
        return network.in_weights @ np.ones(network.n)
    walk = network.transition
    if network.n <= _ELIMINATION_LIMIT:
        # Nodes of low degree go first, which keeps the matrix sparse for longest.
        order = np.argsort(-np.diff(walk.indptr) * np.bincount(walk.indices).astype(float), kind="stable")
        return elimination.stationary(np.ascontiguousarray(walk[order][:, order].toarray()))[np.argsort(order)]
    law = by_iteration(walk)
    return by_factorisation(walk) if law is None else law


def by_iteration(walk: sparse.csr_array) -> np.ndarray | None:
    """Iterate from two unlike starts until they agree. A small residual alone would not expose a near-trap."""
    n = walk.shape[0]
    step = sparse.csr_array(walk.T)
    laws = np.column_stack([np.ones(n), np.random.default_rng(0).exponential(size=n) ** 2])
    for _ in range(max(100, min(1000, 10**9 // walk.nnz))):
        for _ in range(10):
            laws = 0.2 * laws + 0.8 * (step @ laws)  # lazy, or a periodic graph would never settle
        first, second = (law / law.sum() for law in laws.T)
        if np.abs(first - second).sum() < 1e-13:
            return first
    return None


def by_factorisation(walk: sparse.csr_array) -> np.ndarray:
    """Sparse LU, refined in extended precision: for graphs that mix slowly, which mostly have narrow cuts."""
    n = walk.shape[0]
    moves = sparse.csr_array(sparse.triu(walk, 1) + sparse.tril(walk, -1))
    order = csgraph.reverse_cuthill_mckee(sparse.csr_matrix(moves + moves.T), symmetric_mode=True)
    position = np.argsort(order)
    arcs = moves.tocoo()
    if n > 30_000 and n * int(np.abs(position[arcs.row] - position[arcs.col]).max()) > 1e9:
        raise _unsolved(n)
    precise = moves.astype(np.longdouble)
    balance = sparse.csc_array((sparse.diags(precise.sum(axis=1)) - precise).T)
    # Fix the scale at a heavy node, so that no other node's share overflows.
    law = np.ones(n)
    for _ in range(200):
        law = (law + law @ walk) / 2
    free = np.arange(n) != np.argmax(law)
    try:
        factors = linalg.splu(sparse.csc_matrix(balance[free][:, free], dtype=float), "MMD_AT_PLUS_A")
    except RuntimeError:
        raise _unsolved(n) from None
    law = (~free).astype(np.longdouble)
    for _ in range(30):
        correction = factors.solve((balance @ law)[free].astype(float))
        law[free] -= correction
        if np.abs(correction).sum() < 1e-9 * law.sum() and law.min() > -1e-12 * law.sum():
            return np.maximum(law, 0).astype(float)
    raise _unsolved(n)


def _unsolved(n: int) -> ConvergenceError:
    return ConvergenceError(
        f"The neutral fixation probabilities of this directed graph of {n} nodes did not converge: some part of it "
        "is almost cut off. Study the parts one by one, or drop the weights with --unweighted."
    )
