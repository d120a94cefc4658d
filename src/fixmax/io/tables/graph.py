"""The graph in a table: first work out what the table is, and then read it as that."""

from dataclasses import replace

from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.io.parts.spellings import with_checked_labels
from fixmax.io.tables.cells import Table
from fixmax.io.tables.cytoscape import with_ends_from_names
from fixmax.io.tables.edges import read_edges
from fixmax.io.tables.layout import EdgeLayout, find_layout
from fixmax.io.tables.layout.top import named_ends
from fixmax.io.tables.matrix import read_matrix


def graph_of(table: Table, options: GraphOptions) -> Parsed:
    if options.columns is None and options.header is not False:
        table = with_ends_from_names(table)
    layout = find_layout(table, options)
    if isinstance(layout, EdgeLayout):
        is_syntax_known = options.format == "edgelist" or bool(named_ends(layout.body.names or []))
        parsed = with_checked_labels(read_edges(table, layout), options, is_syntax_known)
    else:  # a matrix declares its nodes
        parsed = read_matrix(table, layout, options)
    labels = parsed.edges.labels
    if table.originals:
        labels = [table.originals.get(str(label), label) for label in labels]
    return replace(parsed, edges=replace(parsed.edges, labels=labels), node_attributes={"id": labels})
