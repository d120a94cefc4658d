"""Work out what a table is, before any of it is read as edges. All the rules for that are in this package.

Each rule ends in one of two ways. Where the file gives a sign that the plain reading may be wrong, and the evidence for
another is not clear, it is refused with the options that settle it. Otherwise it is read, with a remark on how.
"""

from dataclasses import dataclass, replace

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.tables.cells import Table
from fixmax.io.tables.layout import ends, matrices, no_edges, other_columns, top
from fixmax.io.tables.layout.evidence import Body
from fixmax.io.tables.layout.labelled import MatrixLayout
from fixmax.io.tables.layout.other_columns import WeightSource

_MOST_COLUMNS = 2**15  # a wider matrix would not fit into the largest file


@dataclass(frozen=True)
class EdgeLayout:
    """One edge in each row of ``body``. Columns count from 0."""

    body: Body
    source: int
    target: int
    direction: int | None  # the column that says Directed or Undirected
    weight: WeightSource | None


def find_layout(table: Table, options: GraphOptions) -> EdgeLayout | MatrixLayout:
    if not len(table):
        raise InputError("It holds no edges. An edge list has a source and a target on each line.")
    if table.usual_width > _MOST_COLUMNS:
        raise InputError(f"It has more than {_MOST_COLUMNS:,} columns, which is the limit. Put one edge on each line.")
    if table.has_header:
        options = replace(options, header=True)
    if options.format == "matrix" and options.columns:
        raise InputError("--columns does not apply to a matrix. Leave it out.")
    said_to_be_edges = options.format == "edgelist" or options.columns is not None

    body = None if options.format == "matrix" else top.under_named_ends(table, options)
    if body is None:
        titles = top.count_titles(table)
        if not said_to_be_edges and (matrix := matrices.find_matrix(table, titles, options)):
            top.remark_on_titles(table, matrix.titles)
            return matrix
        if not said_to_be_edges:
            no_edges.refuse_by_shape(table, titles)
        body = top.under_anything_else(table, titles, options)
    if not len(body):
        raise InputError("It has a header but no edges. Add one edge on each line.")

    if options.columns:
        source, target = ends.given(body, options.columns)
    elif named := body.names and top.named_ends(body.names):
        source, target = named
    else:
        if not said_to_be_edges:
            matrices.refuse_oblong(body)
            no_edges.refuse_adjacency_list(body)
        source, target = ends.guess(body)
        if not said_to_be_edges:
            no_edges.check_guessed_ends(body, source, target)
        source, target = ends.in_stated_order(body, source, target, options)
    direction = other_columns.find_direction(body)
    weight = other_columns.find_weight(body, (source, target), direction, options)
    return EdgeLayout(body, source, target, direction, weight)
