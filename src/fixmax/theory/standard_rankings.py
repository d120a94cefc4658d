"""Are our heuristics the standard ones? A well-known library scores the nodes again, and must put them in our order."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Protocol

import networkx as nx
import numpy as np
import rustworkx
from scipy import sparse
from scipy.sparse.linalg import ArpackError

from fixmax.network import Network, arc_count

_TIE = 1e-7  # scores that differ by this share of the largest may come in either order
_DAMPING = 0.85
_MOST_ITERATIONS = 100_000
# Where the two leading eigenvalues are closer than this share, a library's eigenvector may not have converged.
_SMALLEST_GAP = 1e-2
_MOST_NODES_FOR_EIGENVALUES = 5000


class Library(Protocol):
    """A library's scores on a graph whose entry [v, u] is an edge v -> u that counts towards u."""

    name: str
    most_work: float  # nodes times arcs, up to which its betweenness takes seconds

    def scores(self, edges: sparse.csr_array, heuristic: str) -> np.ndarray | None:
        """Give each node's score, or None if the library finds none."""


class NetworkX:
    """networkx, with its compiled counterpart rustworkx for the two scores that search from every node."""

    name = "networkx with rustworkx"
    most_work = 2e7

    def scores(self, edges: sparse.csr_array, heuristic: str) -> np.ndarray | None:
        graph = nx.from_scipy_sparse_array(edges, create_using=nx.DiGraph)
        match heuristic:
            case "degree":
                found = dict(graph.in_degree())
            case "strength":
                found = dict(graph.in_degree(weight="weight"))
            case "pagerank":
                found = nx.pagerank(graph, _DAMPING, tol=1e-14, max_iter=_MOST_ITERATIONS)
            case "eigenvector":
                if len(graph) < 3:  # too few for its solver
                    return None
                try:
                    found = nx.eigenvector_centrality_numpy(graph, weight="weight", max_iter=1000)
                except ArpackError:
                    return None
            case "betweenness":
                found = dict(rustworkx.betweenness_centrality(_for_rustworkx(graph)).items())
            case "closeness":
                found = dict(rustworkx.closeness_centrality(_for_rustworkx(graph)).items())
            case "closeness within reach":
                found = dict(rustworkx.closeness_centrality(_for_rustworkx(graph), wf_improved=False).items())
        return np.array([found[node] for node in range(len(graph))], float)


def _for_rustworkx(graph: nx.DiGraph) -> rustworkx.PyDiGraph:
    """Copy a graph whose nodes are 0 to n - 1, without its weights."""
    copy = rustworkx.PyDiGraph()
    copy.add_nodes_from(range(len(graph)))
    copy.add_edges_from_no_data(list(graph.edges))
    return copy


class GraphTool:
    name = "graph-tool"
    most_work = 5e8

    def scores(self, edges: sparse.csr_array, heuristic: str) -> np.ndarray | None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the drawing libraries, which are not needed
            from graph_tool import Graph, GraphView, centrality

        if heuristic == "eigenvector":
            # Its power iteration never settles on a periodic graph. Equal loops mend that, and keep the eigenvector.
            edges = edges + sparse.identity(edges.shape[0]) * (edges.sum() / edges.shape[0])
        arcs = sparse.coo_array(edges)
        graph = Graph(directed=True)
        graph.add_vertex(arcs.shape[0])
        graph.add_edge_list(np.column_stack([arcs.row, arcs.col]))
        weights = graph.new_edge_property("double", vals=arcs.data)
        match heuristic:
            case "degree":
                found = graph.degree_property_map("in")
            case "strength":
                found = graph.degree_property_map("in", weights)
            case "pagerank":
                found = centrality.pagerank(graph, _DAMPING, weight=weights, epsilon=1e-13, max_iter=_MOST_ITERATIONS)
            case "eigenvector":
                found = centrality.eigenvector(graph, weights, epsilon=1e-12, max_iter=_MOST_ITERATIONS)[1]
            case "betweenness":
                found = centrality.betweenness(graph)[0]
            case "closeness" | "closeness within reach":
                found = centrality.closeness(GraphView(graph, reversed=True))  # it counts the hops from a node
        return np.array(found.a, float)


@dataclass(frozen=True)
class Comparison:
    outcome: str  # agrees, differs or skipped
    detail: str


def installed_library() -> Library:
    return GraphTool() if find_spec("graph_tool") else NetworkX()


def compare(
    network: Network, convention: str, rankings: Mapping[str, np.ndarray], library: Library
) -> dict[str, Comparison]:
    """Hold each heuristic's ranking of all nodes, best first, to the library's scores."""
    if network.n * arc_count(network) > library.most_work:
        return dict.fromkeys(rankings, Comparison("skipped", f"too large for {library.name} to rank in seconds"))
    return {
        name: _compare_one(*_question(network, name, convention), ranking, library)
        for name, ranking in rankings.items()
    }


def _question(network: Network, heuristic: str, convention: str) -> tuple[sparse.csr_array, str]:
    """Give the edges and the score to ask a library for. It credits a node for the edges that come in."""
    edges = sparse.csr_array(network.in_weights.T / network.in_weights.max())
    if convention == "incoming":
        return edges, heuristic
    if convention == "outgoing":
        return sparse.csr_array(edges.T), heuristic
    stored = sparse.csr_array(edges.T) if network._is_reversed else edges
    if heuristic == "closeness":
        return sparse.csr_array(stored.T), "closeness within reach"
    return (stored if heuristic == "strength" else stored.sign()), heuristic


def _compare_one(edges: sparse.csr_array, heuristic: str, ranking: np.ndarray, library: Library) -> Comparison:
    scores = library.scores(edges, heuristic)
    if scores is None or not np.isfinite(scores).all():
        return Comparison("skipped", f"{library.name} finds no {heuristic} scores here")
    in_our_order = scores[ranking]
    rise = in_our_order - np.minimum.accumulate(in_our_order)
    out_of_order = np.flatnonzero(rise > _TIE * scores.max())
    if not len(out_of_order):
        return Comparison("agrees", "")
    if heuristic == "eigenvector" and _has_small_gap(edges):
        return Comparison("skipped", "the leading eigenvalues are too close to settle the eigenvector")
    return Comparison("differs", f"{library.name} puts our node of rank {out_of_order[0] + 1} higher")


def _has_small_gap(edges: sparse.csr_array) -> bool:
    if edges.shape[0] > _MOST_NODES_FOR_EIGENVALUES:
        return True  # it cannot be ruled out in seconds
    second, first = np.sort(np.linalg.eigvals(edges.toarray()).real)[-2:]
    return first - second < _SMALLEST_GAP * first
