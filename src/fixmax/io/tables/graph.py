"""The graph in a table: first work out what the table is, and then read it as that."""

from dataclasses import replace

from fixmax.io.parts.doubts import doubt_odd_labels
from fixmax.io.parts.labels import unify_spellings
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.io.tables.cells import Table
from fixmax.io.tables.cytoscape import with_ends_from_names
from fixmax.io.tables.edges import read_edges
from fixmax.io.tables.layout import EdgeLayout, find_layout
from fixmax.io.tables.matrix import read_matrix
from fixmax.notices import notify


def graph_of(table: Table, options: GraphOptions) -> Parsed:
    if options.columns is None and options.header is not False:
        table = with_ends_from_names(table)
    layout = find_layout(table, options)
    parsed = read_edges(table, layout) if isinstance(layout, EdgeLayout) else read_matrix(table, layout, options)
    edges = unify_spellings(parsed.edges)
    if isinstance(layout, EdgeLayout) and options.format != "edgelist":
        doubt_odd_labels(edges)
    if table.originals:
        if isinstance(layout, EdgeLayout) and layout.body.first_row == 0 and options.header is None:
            notify("The column names were read as the first edge. If they are only names, give header=True.")
        edges = replace(edges, labels=[table.originals.get(str(label), label) for label in edges.labels])
    return replace(parsed, edges=edges)
