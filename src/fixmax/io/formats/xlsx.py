"""Tables in an Excel workbook."""

from dataclasses import replace

from fixmax.errors import InputError
from fixmax.io.parts.doubts import doubt
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.tables.graph import graph_of
from fixmax.io.tables.workbook import read_sheet


def read_xlsx(source: Source, options: GraphOptions) -> Parsed:
    sheet = read_sheet(source.data, options.sheet)
    unsaved = sheet.unsaved_formula and (
        f"The formula in cell {sheet.unsaved_formula} was saved with no value, so it and any like it count as empty. "
        "Open the workbook in a spreadsheet program, and save it again."
    )
    try:
        parsed = graph_of(sheet.table, options)
    except InputError as error:
        raise (InputError(f"{unsaved} As it is: {error}") if unsaved else error) from None
    if unsaved:
        doubt(unsaved)
    return replace(parsed, kind=f"{parsed.kind} in the xlsx sheet {sheet.name!r}")
