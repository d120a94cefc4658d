"""Tables in text: edge lists and adjacency matrices."""

from fixmax.errors import InputError
from fixmax.io.formats.sif import resembles_sif
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.text import table_of_text


def read_delimited(source: Source, options: GraphOptions) -> Parsed:
    try:
        return graph_of(table_of_text(source.text), options)
    except InputError as error:
        if options.format is None and resembles_sif(source):
            raise InputError(f"{error} If it is Cytoscape's SIF, give --format sif.") from None
        raise
