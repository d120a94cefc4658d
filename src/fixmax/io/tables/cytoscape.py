"""Cytoscape's edge table, which has no columns for the ends: an edge is called "source (interaction) target"."""

from dataclasses import replace

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.io.tables.cells import Table, TableBuilder
from fixmax.io.tables.layout.top import named_ends


def with_ends_from_names(table: Table) -> Table:
    """Such a table gains the columns source and target. Any other is returned as it is."""
    header = table.row(0) if len(table) > 1 else []
    prefix = next((word for word in ("", "shared ") if {f"{word}name", f"{word}interaction"} <= set(header)), None)
    if prefix is None or named_ends(header):
        return table
    names, kinds = (table.spell(table.column(header.index(prefix + word), 1)) for word in ("name", "interaction"))
    ends = [name.split(f" ({kind}) ") for name, kind in zip(names, kinds, strict=True)]
    if all(len(pair) != 2 for pair in ends):
        return table
    builder = TableBuilder()
    for row, pair in enumerate([["source", "target"], *ends]):
        if len(pair) != 2:
            raise InputError(f"{table.place(row)}: write the name {names[row - 1]!r} as 'source (interaction) target'.")
        fields = table.row(row) + [""] * (len(header) - table.widths[row])
        builder.add_row(table.numbers[row], [*fields[: len(header)], *pair, *fields[len(header) :]])
    remark(f"both ends are from Cytoscape's column '{prefix}name'")
    wider = builder.finish()
    return replace(table, texts=wider.texts, cells=wider.cells, starts=wider.starts)
