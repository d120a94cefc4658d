"""Tables in an Excel workbook."""

from dataclasses import replace

from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.workbook import read_sheet


def read_xlsx(source: Source, options: GraphOptions) -> Parsed:
    name, table = read_sheet(source.data, options.sheet)
    parsed = graph_of(table, options)
    return replace(parsed, kind=f"{parsed.kind} in the xlsx sheet {name!r}")
