"""Say how a graph was read. It need not be fit for the process."""

from typing import Any

from scipy import sparse

from fixmax.io.building import network_from
from fixmax.io.fingerprint import fingerprint
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.network import Connectivity, component_sizes, count_edges, disconnected_message
from fixmax.notices import inform, notify

_EDGES_SHOWN = 5


def describe(parsed: Parsed, matrix: sparse.csr_array, options: GraphOptions) -> str:
    """One line on the graph in use, whose in-weights are ``matrix``."""
    edges, nodes = parsed.edges, matrix.shape[0]
    direction = ("directed" if edges.directed else "undirected") + ", reversed" * bool(options.reverse)
    if not parsed.states_direction and options.directed is None:
        direction += " (it gives no direction: see --directed)"
    parts = [
        f"Read {parsed.kind}: {nodes:,} nodes, {count_edges(matrix, edges.directed):,} edges, {direction}",
        parsed.ends and f"ends: {parsed.ends}",
        "unweighted" if edges.weights is None else f"weights: {parsed.weight or 'as stored'}",
        options.labels and f"labels: {options.labels!r}",
        *parsed.remarks,
    ]
    if options.largest_component:
        given = len(edges.labels)
        parts.append(f"--largest-component dropped {given - nodes:,} of {given:,} nodes")
    if options.whole_graph and nodes:
        found = Connectivity.of(matrix)
        parts.append(None if found.is_strong else f"kept whole: {found}")
    return "; ".join(filter(None, parts)) + "."


def summarise(parsed: Parsed, options: GraphOptions) -> dict[str, Any]:
    """``nodes`` and ``edges`` are those that would be used, with a repeated edge counted once.

    With sizes they count individuals, if the demes are connected. The other facts are about the graph as it was given.
    """
    edges = parsed.edges
    sizes, name = component_sizes(edges.in_weights), None
    matrix, labels = edges.in_use(options.largest_component)
    inform(describe(parsed, matrix, options))
    counts = matrix.shape[0], count_edges(matrix, edges.directed)
    if len(sizes) > 1 and not (options.largest_component or options.whole_graph):
        notify(disconnected_message(matrix))
    else:
        network = network_from(parsed, matrix, labels, options)
        name = fingerprint(network)
        counts = network.n, network.edges
    first = range(min(_EDGES_SHOWN, len(edges.sources)))
    return {
        "nodes": counts[0],
        "edges": counts[1],
        "directed": edges.directed,
        "weighted": edges.weights is not None,
        "nodes_in_file": len(edges.labels),
        "edges_in_file": len(edges.sources),
        "components": len(sizes),
        "largest_component": sizes[0],
        "fingerprint": name,
        "first_edges": [
            {
                "source": str(edges.labels[edges.sources[edge]]),
                "target": str(edges.labels[edges.targets[edge]]),
                "weight": None if edges.weights is None else float(edges.weights[edge]),
            }
            for edge in first
        ],
    }
