"""Tables in an Excel workbook."""

from dataclasses import replace

from fixmax.io.options import GraphOptions
from fixmax.io.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.workbook import table_of_workbook


def read_xlsx(source: Source, options: GraphOptions) -> Parsed:
    sheet, table = table_of_workbook(source.data, options.sheet)
    parsed = graph_of(table, options)
    return replace(parsed, kind=f"{parsed.kind} in the xlsx sheet {sheet!r}")
