"""Graphs that are already in memory: networkx, graph-tool, and scipy or numpy matrices."""

from typing import Any

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.names import DEFAULT_WEIGHT
from fixmax.network import EdgeList, Network


def edges_of(graph: Any, weight: str | None) -> EdgeList:
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if isinstance(graph, Network):
        _require_attribute([], weight)
        return _from_matrix(graph.in_weights.T, graph.labels, graph.weighted and weight is not None, graph.directed)
    if "networkx" in libraries:
        return _from_networkx(graph, weight)
    if "graph_tool" in libraries:
        return _from_graph_tool(graph, weight)
    if sparse.issparse(graph) or isinstance(graph, np.ndarray):
        if graph.ndim != 2 or graph.shape[0] != graph.shape[1] or graph.dtype.kind not in "biuf":
            raise InputError(f"An adjacency matrix must be square and real, and this is {graph.dtype} {graph.shape}.")
        _require_attribute([], weight)
        matrix = sparse.csr_array(graph.astype(float))
        matrix.eliminate_zeros()
        weighted = weight is not None and bool((matrix.data != 1).any())
        return _from_matrix(matrix, range(graph.shape[0]), weighted, bool((matrix != matrix.T).nnz))
    raise InputError(
        f"A {type(graph).__name__} is not a graph. Give a path, 'ns:ENTRY', a networkx or graph-tool graph, "
        "or a scipy or numpy adjacency matrix."
    )


def _from_matrix(matrix: Any, labels: Any, weighted: bool, directed: bool) -> EdgeList:
    arcs = sparse.coo_array(matrix if directed else sparse.triu(matrix))
    return EdgeList(labels, arcs.row, arcs.col, arcs.data if weighted else None, directed)


def _from_networkx(graph: Any, weight: str | None) -> EdgeList:
    positions = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(positions[source], positions[target]) for source, target, _ in edges], np.int32).reshape(-1, 2)
    weights = None
    if _require_attribute(list(dict.fromkeys(name for *_, data in edges for name in data)), weight):
        weights = np.empty(len(edges))
        for index, (source, target, data) in enumerate(edges):
            try:
                weights[index] = float(data.get(weight, 1))  # networkx's default
            except (TypeError, ValueError):
                raise InputError(
                    f"The edge {source!r} -> {target!r} has the weight {data[weight]!r}. Make it a number."
                ) from None
    return EdgeList(list(graph), ends[:, 0], ends[:, 1], weights, graph.is_directed())


def _from_graph_tool(graph: Any, weight: str | None) -> EdgeList:
    weighted = _require_attribute(list(graph.ep), weight)
    if weighted and graph.ep[weight].a is None:
        raise InputError(f"The edge property {weight!r} does not hold plain numbers. Choose another.")
    table = graph.get_edges([graph.ep[weight]] if weighted else [])
    vertices = graph.get_vertices()  # not 0..n-1 in a filtered view
    ends = np.searchsorted(vertices, table[:, :2].astype(np.int64))
    return EdgeList(vertices.tolist(), ends[:, 0], ends[:, 1], table[:, 2] if weighted else None, graph.is_directed())


def _require_attribute(names: list[Any], weight: str | None) -> bool:
    if weight not in (None, DEFAULT_WEIGHT, *names):
        raise InputError(f"No edge has the attribute {weight!r}. Choose one of {names}, or leave out weight.")
    return weight is not None and weight in names
