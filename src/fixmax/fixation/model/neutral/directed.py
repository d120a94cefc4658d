"""The stationary law of a walk on a directed graph, up to a factor: which solver suits the case.

``walk`` is the transition matrix. A small graph is solved by *bypassing* its nodes (Gaussian elimination with no
subtraction). A large one is tried by power iteration, and then by bypassing in a sparse matrix (``reduction.py``).
"""

import numpy as np
from scipy import sparse

from fixmax.errors import ConvergenceError
from fixmax.fixation.model.neutral.iteration import Iteration
from fixmax.fixation.model.neutral.reduction import Reduction
from fixmax.fixation.model.neutral.work import Work
from fixmax.fixation.shared import elimination

_PLAIN_NODES = 3000  # up to here, bypassing one node at a time in a full matrix takes a few seconds at worst
_NODES_BETWEEN_PAUSES = 16  # of that; some hundredths of a second
_QUICK_CORE = 5000  # a few seconds of matrix products; with a larger core, iteration gets a second chance first
_LARGEST_CORE = 16_000  # its full matrix takes 2 GB


def at_once(walk: sparse.csr_array) -> np.ndarray:
    """Solve a small graph in a full matrix, with no pause."""
    rates, position = _full_matrix(walk)
    return elimination.stationary(rates)[position]


def solve(walk: sparse.csr_array) -> Work[np.ndarray]:
    """Solve a graph of any size, with pauses. Raise ``ConvergenceError`` if no solver can."""
    n = walk.shape[0]
    if n <= _PLAIN_NODES:
        return (yield from _node_by_node(walk))
    iteration = Iteration(walk)
    if (yield from iteration.settles_soon()):
        return iteration.law
    # A walk that mixes slowly mostly has narrow cuts, and then most nodes are cheap to bypass.
    reduction = Reduction(walk, heavy_node=int(np.argmax(iteration.law)))
    yield from reduction.shrink()
    if reduction.core_size > _QUICK_CORE and (yield from iteration.settles_at_all()):
        return iteration.law
    if reduction.core_size <= _LARGEST_CORE:
        law = yield from reduction.law()
        if np.isfinite(law).all():
            return law
    raise ConvergenceError(
        f"The neutral fixation probabilities of this directed graph of {n} nodes did not converge: some part of it "
        "is almost cut off. Study the parts one by one, or drop the weights with --unweighted."
    )


def _node_by_node(walk: sparse.csr_array) -> Work[np.ndarray]:
    """Do the same arithmetic as ``at_once``, with pauses."""
    rates, position = _full_matrix(walk)
    no_rewards = np.zeros(len(rates))
    totals = np.zeros(len(rates))
    for end in range(len(rates), 1, -_NODES_BETWEEN_PAUSES):
        elimination.bypass(rates, no_rewards, totals, 1, max(1, end - _NODES_BETWEEN_PAUSES), end)
        yield
    return elimination.law_after_bypassing(rates, totals)[position]


def _full_matrix(walk: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Give the walk as a reordered full matrix, and each node's place in it.

    Bypassing starts from the last place. The nodes that add the fewest arcs go there, which keeps the matrix sparse.
    """
    arcs_out = np.diff(walk.indptr)
    arcs_in = np.bincount(walk.indices).astype(float)
    order = np.argsort(-arcs_out * arcs_in, kind="stable")
    return np.ascontiguousarray(walk[order][:, order].toarray()), np.argsort(order)
