"""The paper's six heuristics and our own ``temperature``, under each convention.

``outgoing`` scores a node by how it spreads, and ``incoming`` follows the paper's text. ``graph-tool`` follows that
library's defaults on the graph as stored: PageRank and eigenvector centrality count incoming edges and ignore weights,
and closeness counts the hops from a node. Degree and strength count incoming edges there, as the paper defines them.
A weight is a strength and never a distance, so closeness and betweenness count hops.
All but eigenvector centrality also apply to a graph that is not strongly connected.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from fixmax.errors import ConvergenceError
from fixmax.matrices import with_entries
from fixmax.network import Network
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import shortest_paths

_DAMPING = 0.85
_PAGERANK_STEPS = 220  # 0.85^220 is below rounding error, on any graph
_ROUGH_PAGERANK_STEPS = 15  # these settle nine tenths of the rank, which is enough to propose seeds


def top_nodes(scores: np.ndarray, k: int) -> np.ndarray:
    """Give the best k nodes, best first. Rounding, with ties broken by node order, makes every back end agree."""
    if not np.isfinite(scores).all():
        raise ConvergenceError("The nodes' scores overflowed, so they cannot be ranked. Use another strategy.")
    rounded = np.round(scores / (np.abs(scores).max() or 1), 9)
    return np.argsort(-rounded, kind="stable")[:k]


def rounded_order(values: np.ndarray) -> np.ndarray:
    """Order the nodes by falling value. Values that agree to nine digits, however small, stay in node order."""
    fractions, exponents = np.frexp(values)
    return np.argsort(-np.ldexp(np.round(fractions, 9), exponents), kind="stable")


def scores(network: Network, heuristic: str, convention: str, threads: int = 1) -> np.ndarray:
    """Score each node by the heuristic of this name."""
    if heuristic in ("closeness", "betweenness"):
        every_node = np.random.default_rng(0).permutation(network.n)
        arcs = oriented(network, heuristic, convention)
        return shortest_paths.scores(arcs, heuristic, every_node, TimeLimit(threads), convention)
    return network._demes.to_nodes(_scores_by_deme(network, heuristic, convention))


def _scores_by_deme(network: Network, heuristic: str, convention: str) -> np.ndarray:
    arcs = _oriented_by_deme(network, heuristic, convention)
    demes = network._demes
    match heuristic:
        case "degree":
            return with_entries(arcs, np.ones(arcs.nnz)) @ demes.sizes
        case "temperature" if convention == "outgoing":
            return demes.copied(network._deme_transition)
        case "strength" | "temperature":
            return arcs @ demes.sizes
        case "pagerank":
            return _pagerank(arcs, demes.sizes, _PAGERANK_STEPS, TimeLimit())
        case "eigenvector":
            arcs.data /= arcs.data.max()  # scipy would multiply by the reciprocal, which can overflow
            arcs.data *= demes.sizes[arcs.indices]
            with one_blas_thread():
                return _perron_vector(arcs, symmetric=not network.directed and demes.has_single_nodes)
    raise KeyError(heuristic)


def oriented(network: Network, heuristic: str, convention: str) -> sparse.csr_array:
    """Give the weights as a matrix whose row v lists the nodes that count towards v's score."""
    return network._demes.expanded(_oriented_by_deme(network, heuristic, convention))


def _oriented_by_deme(network: Network, heuristic: str, convention: str) -> sparse.csr_array:
    weights = network._weights_of_pairs
    counts_outgoing = convention == "outgoing"
    if convention == "graph-tool":
        counts_outgoing = (heuristic == "closeness") != network._is_reversed
    is_turned = counts_outgoing and network.directed  # to turn a large symmetric matrix would waste time
    arcs = sparse.csr_array(weights.T if is_turned else weights, copy=True)
    if convention == "graph-tool" and heuristic in ("pagerank", "eigenvector"):
        arcs.data[:] = 1.0
    return arcs


def rough_pagerank(network: Network, time_limit: TimeLimit) -> np.ndarray:
    """Score each node by the first few steps towards its outgoing PageRank, or by fewer if the time is up."""
    arcs = _oriented_by_deme(network, "pagerank", "outgoing")
    return network._demes.to_nodes(_pagerank(arcs, network._demes.sizes, _ROUGH_PAGERANK_STEPS, time_limit))


def _pagerank(arcs: sparse.csr_array, sizes: np.ndarray, steps: int, time_limit: TimeLimit) -> np.ndarray:
    """Give PageRank up to a factor.

    The rank of a node that has nobody to pass it to is dropped. To share it out among all nodes, as is usual, would
    only multiply every score by the same number.
    """
    n = arcs.shape[0]
    given = arcs.T @ sizes
    shares = with_entries(arcs, arcs.data / given[arcs.indices] * sizes[arcs.indices])
    rank = np.full(n, 1 / n)
    for _ in range(steps):
        rank = (1 - _DAMPING) / n + _DAMPING * (shares @ rank)
        if time_limit.limited and time_limit.ended():
            break
    return rank


def _perron_vector(arcs: sparse.csr_array, symmetric: bool) -> np.ndarray:
    """Give the positive eigenvector, which belongs to the largest eigenvalue."""
    n = arcs.shape[0]
    if n > 2000:
        solver = linalg.eigsh if symmetric else linalg.eigs
        rightmost = "LA" if symmetric else "LR"
        try:
            _, vectors = solver(arcs, k=1, which=rightmost, v0=np.ones(n), maxiter=100, tol=1e-13)
            return np.abs(vectors[:, 0])
        except linalg.ArpackError:
            pass  # a tiny spectral gap, as on a long path, where factorising is cheap instead
    return _noda_iteration(arcs)


def _noda_iteration(arcs: sparse.csr_array) -> np.ndarray:
    """Find that vector by inverse iteration with a shift from above, which neither a period nor a small gap slows."""
    n = arcs.shape[0]
    vector = np.ones(n)
    shift = (arcs @ vector).max()
    for _ in range(500):
        system = sparse.csc_matrix(shift * (1 + 1e-13) * sparse.identity(n) - arcs)
        solved = np.abs(linalg.splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(vector))
        shift = min(shift, shift * (1 + 1e-13) - (vector / solved).min())
        previous = vector
        vector = np.maximum(solved / solved.max(), 1e-280)
        if np.abs(vector - previous).max() < 1e-11:
            return vector
    raise ConvergenceError("Eigenvector centrality did not converge on this graph. Use pagerank instead.")
