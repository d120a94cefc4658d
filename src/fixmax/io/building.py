"""The last step of reading: from the part of a graph that is in use to a Network."""

from collections.abc import Hashable

from scipy import sparse

from fixmax.io.demes import individuals_of
from fixmax.io.nodes.members import DemeGraph
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.network import Network, NodeRecords


def network_from(
    parsed: Parsed, matrix: sparse.csr_array, labels: tuple[Hashable, ...], options: GraphOptions
) -> Network:
    """Build the network on the nodes in use, which have these in-weights and labels. With sizes, they are demes."""
    edges = parsed.edges
    is_weighted = edges.weights is not None
    records = NodeRecords(edges.labels, parsed.node_attributes)
    if options.sizes is None:
        return Network(matrix, labels, edges.directed, is_weighted, records, options.whole_graph, parsed.is_reversed)
    demes = DemeGraph(matrix, labels, edges.directed, is_weighted, records, options.whole_graph, parsed.is_reversed)
    return individuals_of(demes, options)
