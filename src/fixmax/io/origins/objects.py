"""Graphs that are already in memory: networkx, igraph, graph-tool, pandas, and scipy or numpy matrices."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.io.parts.attributes import Columns, columns_of
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.io.parts.weights import choose_column, is_number, mention_omitted
from fixmax.io.tables.frame import table_of_frame
from fixmax.io.tables.graph import graph_of
from fixmax.names import DEFAULT_WEIGHT
from fixmax.network import EdgeList, Network

_OMITTED = object()
_IGRAPH_NAMES = ("name", "_nx_name")  # Graph.from_networkx keeps the labels under the second


def read_object(graph: Any, options: GraphOptions) -> Parsed:
    # Classes go by their names, so that no library is imported only to ask.
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(graph).__mro__}
    if ("pandas", "DataFrame") in classes:
        return _from_frame(graph, options)
    read: Callable[[Any, str | None], Parsed]
    if isinstance(graph, Network):
        kind, read = "a fixmax network", _from_network
    elif ("networkx", "Graph") in classes:
        kind, read = "a networkx graph", from_networkx
    elif ("igraph", "Graph") in classes:
        kind, read = "an igraph graph", _from_igraph
    elif ("graph_tool", "Graph") in classes:
        kind, read = "a graph-tool graph", from_graph_tool
    elif sparse.issparse(graph) or isinstance(graph, np.ndarray):
        kind, read = "an adjacency matrix", _from_matrix
    else:
        raise InputError(
            f"A {type(graph).__name__} is not a graph. Give a path, 'ns:ENTRY', a networkx, igraph or graph-tool "
            "graph, a pandas table of edges, or a scipy or numpy adjacency matrix."
        )
    options.refuse_unused(kind)
    return replace(read(graph, options.weight), kind=kind)


def _from_frame(frame: Any, options: GraphOptions) -> Parsed:
    options.refuse_unused("a DataFrame", ("columns", "format", "header"))
    if options.format not in (None, "edgelist", "matrix"):
        raise InputError(f"A DataFrame is in the format edgelist or matrix, not {options.format!r}.")
    return graph_of(table_of_frame(frame, options), options)


def from_networkx(graph: Any, weight: str | None) -> Parsed:
    nodes = list(graph)
    positions = {node: index for index, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    examples = {name: value for *_, data in edges for name, value in data.items()}
    name = _weight_attribute(examples, lambda name: _is_amount(examples[name]), weight)
    ends = np.array([(positions[source], positions[target]) for source, target, _ in edges], np.int32).reshape(-1, 2)
    weights = None if name is None else _weights([data.get(name, _OMITTED) for *_, data in edges], nodes, ends)
    return Parsed(
        EdgeList(nodes, ends[:, 0], ends[:, 1], weights, graph.is_directed()),
        weight=_described(name),
        node_attributes=_node_attributes(nodes, (data for _, data in graph.nodes(data=True))),
    )


def _from_igraph(graph: Any, weight: str | None) -> Parsed:
    indices = list(range(graph.vcount()))
    attributes = _node_attributes(indices, (vertex.attributes() for vertex in graph.vs))
    namings = (list(attributes.get(key, ())) for key in _IGRAPH_NAMES)
    labels: Sequence[Hashable] = next(
        (each for each in namings if len(set(each) - {None, ""}) == len(indices)), indices
    )
    name = _weight_attribute(graph.es.attributes(), lambda name: any(map(_is_amount, graph.es[name])), weight)
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    weights = None
    if name is not None:
        # Where an edge has no value igraph puts None, or NaN if it read the graph from a file.
        values = [_OMITTED if value is None or _is_nan(value) else value for value in graph.es[name]]
        weights = _weights(values, labels, ends)
    edges = EdgeList(labels, ends[:, 0], ends[:, 1], weights, graph.is_directed())
    return Parsed(edges, weight=_described(name), node_attributes=attributes)


def from_graph_tool(graph: Any, weight: str | None) -> Parsed:
    name = _weight_attribute(list(graph.ep), lambda name: graph.ep[name].a is not None, weight)
    if name is not None and graph.ep[name].a is None:
        raise InputError(f"The edge property {name!r} does not hold plain numbers. Choose another.")
    table = graph.get_edges([] if name is None else [graph.ep[name]])
    vertices = graph.get_vertices()  # not 0..n-1 in a filtered view
    ends = np.searchsorted(vertices, table[:, :2].astype(np.int64))
    weights = None if name is None else table[:, 2]
    attributes: Columns = {"id": vertices.tolist()}
    for key, values in graph.vp.items():
        if not values.value_type().startswith("vector"):
            attributes[key] = [value if _is_hashable(value) else None for value in values]
    edges = EdgeList(vertices.tolist(), ends[:, 0], ends[:, 1], weights, graph.is_directed())
    return Parsed(edges, weight=_described(name), node_attributes=attributes)


def _from_network(network: Network, weight: str | None) -> Parsed:
    choose_column([], weight)
    parsed = _entries(network.in_weights.T, network.labels, network.weighted and weight is not None, network.directed)
    return replace(parsed, is_reversed=network._is_reversed)


def _from_matrix(array: Any, weight: str | None) -> Parsed:
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must be square and real, and this is {array.dtype} {array.shape}.")
    choose_column([], weight)
    matrix = sparse.csr_array((array.filled(0) if np.ma.isMaskedArray(array) else array).astype(float))
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():  # even without weights, since it may well stand for "no edge"
        entries = matrix.tocoo()
        at = np.argmin(np.isfinite(entries.data))
        raise InputError(
            f"The matrix holds {entries.data[at]} at [{entries.row[at]}, {entries.col[at]}]. Write a weight there, "
            "or 0 for no edge, as numpy.nan_to_num(matrix, posinf=0, neginf=0) does."
        )
    weighted = weight is not None and bool((matrix.data != 1).any())
    return _entries(matrix, range(array.shape[0]), weighted, bool((matrix != matrix.T).nnz))


def _entries(matrix: Any, labels: Sequence[Hashable], weighted: bool, directed: bool) -> Parsed:
    arcs = sparse.coo_array(matrix if directed else sparse.triu(matrix))
    edges = EdgeList(labels, arcs.row, arcs.col, arcs.data if weighted else None, directed)
    return Parsed(edges, weight="the matrix's entries" if weighted else "", node_attributes={"id": labels})


def _weight_attribute(attributes: Iterable[Any], is_numeric: Callable[[Any], bool], weight: str | None) -> Any:
    """As in a file, but a notice names only those attributes that could have been meant for the weight."""
    names = {str(name): name for name in attributes}
    if weight is None or weight in names.values():
        return weight
    if weight == DEFAULT_WEIGHT:
        names = {text: name for text, name in names.items() if text.strip().casefold() == weight or is_numeric(name)}
    chosen = choose_column(list(names), str(weight))
    return None if chosen is None else names[chosen]


def _weights(values: list[Any], labels: Sequence[Hashable], ends: np.ndarray) -> np.ndarray:
    weights = np.empty(len(values))
    for edge, value in enumerate(values):
        try:
            weights[edge] = 1 if value is _OMITTED else float(value)
        except (TypeError, ValueError, OverflowError):
            source, target = (labels[node] for node in ends[edge])
            raise InputError(f"The edge {source!r} -> {target!r} has the weight {value!r}. Make it a number.") from None
    mention_omitted(sum(value is _OMITTED for value in values), len(values))
    return weights


def _node_attributes(ids: Sequence[Hashable], records: Iterable[Mapping[Any, Any]]) -> Columns:
    usable = [{str(name): value for name, value in record.items() if _is_hashable(value)} for record in records]
    return {"id": ids, **columns_of(usable)}


def _described(name: Any) -> str:
    return "" if name is None else f"the attribute {name!r}"


def _is_amount(value: Any) -> bool:
    return is_number(value) if isinstance(value, str) else hasattr(value, "__float__") and not isinstance(value, bool)


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def _is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
