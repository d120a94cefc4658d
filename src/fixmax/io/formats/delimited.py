"""Tables in text: edge lists and adjacency matrices."""

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.text import table_of_text

WHAT_IS_READ = (
    "fixmax reads edge lists, matrices and adjacency lists, xlsx, GraphML, GEXF, GML, Pajek, Matrix Market, SIF, "
    "node-link JSON, graph6, .gt and Netzschleuder's zips. Save any other format as one of those."
)
_SUFFIXES_OF_TABLES = {".csv", ".tsv", ".txt", ".dat", ".edges", ".edgelist"}


def read_delimited(source: Source, options: GraphOptions) -> Parsed:
    """Any text that shows no other format comes here, so it may be no table at all."""
    try:
        return graph_of(table_of_text(source.text), options)
    except InputError as error:
        if options.format is None and source.suffixes and source.suffixes.isdisjoint(_SUFFIXES_OF_TABLES):
            raise InputError(f"{error} Or is it no table? {WHAT_IS_READ}") from None
        raise
