"""The paper's six heuristics, under both readings of edge direction.

``outgoing`` scores a node by how it spreads. ``incoming`` follows the paper's text and the libraries' defaults.
A weight is a strength and never a distance, so closeness and betweenness count hops.
"""

import importlib.util
import warnings
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from fixmax.errors import ConvergenceError
from fixmax.network import Network

_DAMPING = 0.85


def top_nodes(scores: np.ndarray, k: int) -> np.ndarray:
    """The best k, best first. Rounding, with ties broken by node order, makes every back end agree."""
    rounded = np.round(scores / (np.abs(scores).max() or 1), 9)
    return np.argsort(-rounded, kind="stable")[:k]


def rounded_order(values: np.ndarray) -> np.ndarray:
    """Highest first. Values that agree to nine digits of their own, however small, stay in node order."""
    fractions, exponents = np.frexp(values)
    return np.argsort(-np.ldexp(np.round(fractions, 9), exponents), kind="stable")


def has_graph_tool() -> bool:
    return importlib.util.find_spec("graph_tool") is not None


def scores(network: Network, heuristic: str, convention: str, use_graph_tool: bool | None = None) -> np.ndarray:
    arcs = oriented(network, convention)
    use_graph_tool = has_graph_tool() if use_graph_tool is None else use_graph_tool
    match heuristic:
        case "degree":
            return np.diff(arcs.indptr).astype(float)
        case "temperature":
            return (network.transition.T if convention == "outgoing" else arcs) @ np.ones(network.n)
        case "pagerank":
            return _pagerank(arcs)
        case "eigenvector":
            return _perron_vector(arcs / arcs.data.max(), symmetric=not network.directed)
        case "closeness":
            return _graph_tool("closeness", arcs) if use_graph_tool else _closeness(arcs)
        case "betweenness":
            return _graph_tool("betweenness", arcs) if use_graph_tool else _betweenness(arcs)
    raise KeyError(heuristic)


def oriented(network: Network, convention: str) -> sparse.csr_array:
    """Row v lists the nodes that count towards v's score."""
    return sparse.csr_array(network.in_weights.T if convention == "outgoing" else network.in_weights, copy=True)


def _pagerank(arcs: sparse.csr_array) -> np.ndarray:
    n = arcs.shape[0]
    given = arcs.T @ np.ones(n)
    rank = np.full(n, 1 / n)
    for _ in range(220):  # 0.85^220 is below rounding error, on any graph
        rank = (1 - _DAMPING) / n + _DAMPING * (arcs @ (rank / given))
    return rank


def _perron_vector(arcs: sparse.csr_array, symmetric: bool) -> np.ndarray:
    n = arcs.shape[0]
    if n > 2000:
        solver, rightmost = (linalg.eigsh, "LA") if symmetric else (linalg.eigs, "LR")
        try:
            return np.abs(solver(arcs, k=1, which=rightmost, v0=np.ones(n), maxiter=100, tol=1e-13)[1][:, 0])
        except linalg.ArpackError:
            pass  # a tiny spectral gap, as on a long path, where factorising is cheap instead
    return _noda_iteration(arcs)


def _noda_iteration(arcs: sparse.csr_array) -> np.ndarray:
    """Inverse iteration with a shift from above. It stays positive, and neither period nor gap slows it."""
    n = arcs.shape[0]
    vector = np.ones(n)
    shift = (arcs @ vector).max()
    for _ in range(500):
        system = sparse.csc_matrix(shift * (1 + 1e-13) * sparse.identity(n) - arcs)
        solved = np.abs(linalg.splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(vector))
        shift = min(shift, shift * (1 + 1e-13) - (vector / solved).min())
        previous, vector = vector, np.maximum(solved / solved.max(), 1e-280)
        if np.abs(vector - previous).max() < 1e-11:
            return vector
    raise ConvergenceError("Eigenvector centrality did not converge on this graph. Use pagerank instead.")


def _closeness(arcs: sparse.csr_array) -> np.ndarray:
    n = arcs.shape[0]
    blocks = np.array_split(np.arange(n), 1 + n * n // 10**7)
    return (n - 1) / np.concatenate([csgraph.dijkstra(arcs, unweighted=True, indices=b).sum(axis=1) for b in blocks])


def _betweenness(arcs: sparse.csr_array) -> np.ndarray:
    import networkx as nx

    values = nx.betweenness_centrality(nx.from_scipy_sparse_array(arcs, create_using=nx.DiGraph), weight=None)
    return np.array([values[node] for node in range(arcs.shape[0])])


def _graph_tool(measure: str, arcs: sparse.csr_array) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its drawing modules
        import graph_tool
        from graph_tool import centrality

    graph = graph_tool.Graph(directed=True)
    graph.add_vertex(arcs.shape[0])
    graph.add_edge_list(np.column_stack(arcs.nonzero()))
    result: Any = getattr(centrality, measure)(graph)
    return np.array((result[0] if measure == "betweenness" else result).a)
