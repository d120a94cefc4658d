"""Read a table as an adjacency matrix: the cell in row v and column u is the weight of the edge from v to u."""

import re

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.direction import TARGET, ends_named_in, name_roles, runs_forward
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import as_number, choose_column, parse_weights
from fixmax.io.raw.limits import check_count
from fixmax.io.tables.cells import BLANK, Table
from fixmax.io.tables.layout.labelled import MatrixLayout
from fixmax.io.tables.layout.matrices import TRUTH_VALUES
from fixmax.network import EdgeList

_ROUNDING = 1e-14  # 1 less a sum may fall so far below 0


def read_matrix(table: Table, layout: MatrixLayout, options: GraphOptions) -> Parsed:
    if options.count_repeats:
        raise InputError("--count-repeats does not apply to a matrix, which lists each edge once. Leave it out.")
    choose_column([], options.weight)
    _refuse_uneven_rows(table, layout)
    cells = np.column_stack([table.column(index, layout.first_row)[: len(layout.labels)] for index in layout.columns])
    codes = np.flatnonzero(np.bincount(cells.ravel()))
    texts = [TRUTH_VALUES.get(text.lower(), text) or "0" for text in table.spell(codes)]

    def place(index: int) -> str:
        row, column = np.argwhere(cells == codes[index])[0]
        return f"{table.place(layout.first_row + row)}, column {layout.columns[column] + 1}"

    numbers = np.array(list(map(as_number, texts)))
    for index in np.flatnonzero(~np.isfinite(numbers) | ((numbers < -_ROUNDING) & (options.weight is not None)))[:1]:
        advice = "Write a weight, or 0 for no edge."
        rows, columns = np.nonzero((numbers > 0)[np.searchsorted(codes, cells)])
        if len(rows) and ((rows <= columns).all() or (rows >= columns).all()):
            advice += " Only one triangle is filled: if its edges work both ways, also give --undirected."
        raise InputError(f"{place(index)} of the matrix holds {texts[index]!r}. {advice}")
    if codes[0] == BLANK:
        remark("an empty cell is no edge")
    values = np.zeros(len(table.texts))
    values[codes] = (
        np.abs(numbers) > _ROUNDING * (numbers < 0)
        if options.weight is None
        else parse_weights(texts, place, table.delimiter == ";")
    )
    matrix = values[cells]
    directed = not np.array_equal(matrix, matrix.T)
    if directed and not options.settles_direction:
        _check_corner(layout.corner)
    sources, targets = np.nonzero(matrix if directed else np.triu(matrix))
    check_count(len(sources), "edges")
    weights = matrix[sources, targets]
    edges = EdgeList(layout.labels, sources, targets, weights if (weights != 1).any() else None, directed)
    return Parsed(edges, kind="an adjacency matrix", ends="from row to column", weight="the cells")


def _check_corner(corner: str) -> None:
    """Refuse a corner that speaks of direction, unless it says that the rows are the sources.

    The matrix is not turned unasked, since --reverse would then turn it back for those who rightly give it.
    """
    rows, *others = re.split(r"\s*[/\\|]+\s*", corner, maxsplit=1)
    columns = "".join(others)
    forward = runs_forward(rows, columns) if others else ends_named_in(corner)[:1] != [TARGET]
    if forward is False or (forward is None and columns and name_roles(rows, columns)):
        raise InputError(
            f"The corner '{corner}' does not say that the rows are the sources. If offspring go from column to row, "
            "give --reverse. If they go from row to column, give --no-reverse."
        )


def _refuse_uneven_rows(table: Table, layout: MatrixLayout) -> None:
    """A short row does not show which of its cells is left out."""
    for row in range(layout.first_row, layout.first_row + len(layout.labels)):
        if (short := table.widths[row] <= max(layout.columns)) or table.codes(row)[layout.width :].any():
            raise InputError(
                f"{table.place(row)} is {'shorter' if short else 'longer'} than the matrix is wide. "
                "Give it one cell for each node, with 0 for no edge."
            )
