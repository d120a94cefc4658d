"""As r tends to 0, seeds can fix only if they touch every edge."""

import numpy as np
from scipy import sparse

from fixmax.network import Network

_MOST_EDGES, _MOST_BRANCHES = 2000, 200  # keep the integer program to about a second


def vertex_cover(network: Network, k: int) -> np.ndarray | None:
    """At most k nodes that touch every edge, if a bounded search finds such."""
    from scipy.optimize import LinearConstraint, milp

    edges = sparse.coo_array(sparse.triu(network.in_weights + network.in_weights.T))
    degrees = np.bincount(np.r_[edges.row, edges.col[edges.row != edges.col]], minlength=network.n)
    if edges.nnz > _MOST_EDGES or np.sort(degrees)[-k:].sum() < edges.nnz:
        return None
    rows = np.tile(np.arange(edges.nnz, dtype=np.int32), 2)
    ends = sparse.csr_matrix((np.ones(len(rows)), (rows, np.r_[edges.row, edges.col])), (edges.nnz, network.n))
    constraints = [LinearConstraint(ends, lb=1), LinearConstraint(np.ones((1, network.n)), ub=k)]
    ones, options = np.ones(network.n), {"node_limit": _MOST_BRANCHES}
    result = milp(ones, constraints=constraints, integrality=ones, bounds=(0, 1), options=options)
    return None if result.x is None else np.flatnonzero(result.x > 0.5)
