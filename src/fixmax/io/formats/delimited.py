"""Tables in text: edge lists and adjacency matrices."""

from fixmax.io.options import GraphOptions
from fixmax.io.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.text import table_of_text


def read_delimited(source: Source, options: GraphOptions) -> Parsed:
    return graph_of(table_of_text(source.text), options)
