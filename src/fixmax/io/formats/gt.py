"""graph-tool's binary format, through graph-tool."""

import io
from dataclasses import replace

from fixmax.errors import InputError
from fixmax.io.origins.objects import from_graph_tool
from fixmax.io.parts.attributes import Columns
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column


def is_gt(source: Source) -> bool:
    return source.data.startswith("⛾ gt".encode())


def read_gt(source: Source, options: GraphOptions) -> Parsed:
    try:
        import graph_tool
    except ImportError:
        raise InputError(
            "A .gt file needs graph-tool. Install it (see environment.yml), or use the CSV zip or GraphML."
        ) from None
    try:
        graph = graph_tool.load_graph(io.BytesIO(source.data), fmt="gt")
    except (OSError, ValueError, RuntimeError, MemoryError) as error:
        raise InputError(f"graph-tool cannot read it ({error}). Get it again.") from None
    parsed = from_graph_tool(graph, choose_column(list(graph.ep), options.weight))
    attributes: Columns = {
        name: [None if value is None else str(value) for value in values]
        for name, values in parsed.node_attributes.items()
    }
    edges = replace(parsed.edges, labels=list(map(str, parsed.edges.labels)))
    return replace(parsed, edges=edges, node_attributes=attributes)
