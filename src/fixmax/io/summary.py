"""Facts about a graph, which need not be fit for the process."""

from typing import Any

from fixmax.io import read_edges
from fixmax.io.fingerprint import fingerprint
from fixmax.network import Network, component_sizes, count_edges, disconnected_message
from fixmax.notices import notify


def summarise(
    graph: Any, directed: bool | None, weight: str | None, reverse: bool, largest_component: bool
) -> dict[str, Any]:
    """``nodes`` and ``edges`` are those that would be used, with a repeated edge counted once."""
    edges = read_edges(graph, directed, weight, reverse)
    matrix = edges.in_weights()
    sizes, name = component_sizes(matrix), None
    if len(sizes) > 1 and not largest_component:
        notify(disconnected_message(sizes))
    else:
        network = Network.from_edges(edges, largest_component)
        matrix, name = network.in_weights, fingerprint(network)
    return {
        "nodes": matrix.shape[0],
        "edges": count_edges(matrix, edges.directed),
        "directed": edges.directed,
        "weighted": edges.weights is not None,
        "nodes_in_file": len(edges.labels),
        "edges_in_file": len(edges.sources),
        "components": len(sizes),
        "largest_component": sizes[0],
        "fingerprint": name,
    }
