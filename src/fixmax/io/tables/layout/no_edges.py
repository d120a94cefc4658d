"""Tables whose rows are no edges. Read as edges, they would give another graph, so each is refused as what it is."""

import re

import numpy as np

from fixmax.errors import InputError
from fixmax.io.tables.cells import BLANK, Table
from fixmax.io.tables.layout.evidence import WIDEST_LIKELY_EDGE_LIST, Body, Column, is_connected, loop_share, overlap

_FEWEST_REGULAR_ROWS = 5  # a weighted triangle also lists each of its nodes beside the others
_FEWEST_NUMBERED_ROWS = 4  # the rows of a triangle's neighbours are also its edges
_SOME = 0.2  # as a share: the ends of edges have more nodes in common than this, and fewer loops
_NODE_KEY = re.compile(r"((node|vertex)[ _.]?)?(id|name|label|key)|node|vertex")
_OTHER_WAY = "If it is an edge list, give --format edgelist."


def refuse_by_shape(table: Table, titles: int) -> None:
    """These have no header, so they are looked for before a first row is taken for one."""
    if not table.has_header and _row_numbers_are_nodes(table):
        raise InputError(
            f"It looks as if row i lists the neighbours of node i. If so, {_read_as('neighbours', table)}. {_OTHER_WAY}"
        )
    if len(table) - titles in (2, 3) and table.usual_width > WIDEST_LIKELY_EDGE_LIST:
        first, second = (Column(table, 0, table.codes(row)) for row in (titles, titles + 1))
        if len(first.codes) == len(second.codes) and loop_share(first, second) < _SOME <= overlap(first, second):
            raise InputError(
                "It looks like a transposed edge list: a row of sources over a row of targets. "
                f"Transpose it, so that each line holds one edge. {_OTHER_WAY}"
            )


def refuse_adjacency_list(body: Body) -> None:
    if not (body.names or body.is_konect) and body.filled[0].never_repeats and _lists_neighbours(body):
        raise InputError(
            "It looks like an adjacency list: each row is a node and all its neighbours. "
            f"If so, {_read_as('adjlist', body.table)}. {_OTHER_WAY}"
        )


def check_guessed_ends(body: Body, source: int, target: int) -> None:
    """No header or option named the ends, so they are only the first two columns that could be."""
    if len(body.filled) < 2 or body.is_konect:
        return
    first, second = body.columns[source], body.columns[target]
    apart = bool(body.name(source)) and not overlap(first, second)
    if apart and _NODE_KEY.fullmatch(body.name(source)) and first.never_repeats and not is_connected(first, second):
        raise InputError(
            f"It looks like a table of nodes: each row has its own {body.title(source)}, and no row links two of them. "
            "Give the table of edges that goes with it. If this is that table, name the ends with --columns."
        )
    if first.has_fractions != second.has_fractions:
        raise InputError(
            f"Column {body.title(source if first.has_fractions else target)} holds fractions, as weights do. "
            "Name the two columns of nodes with --columns."
        )
    width = sum(column.index >= source for column in body.filled)
    if width > WIDEST_LIKELY_EDGE_LIST and (apart or not body.name(source)):
        raise InputError(
            f"{len(body.filled)} columns are many for an edge list. If it is one, "
            "name the ends with --columns. If not, give --format matrix, --format adjlist or --format neighbours."
        )


def _read_as(name: str, table: Table) -> str:
    return f"{'' if table.delimiter else 'save it as CSV, and '}give --format {name}"


def _row_numbers_are_nodes(table: Table) -> bool:
    """Counted from 0 or from 1, each row is named by all the rows that it names."""
    n, texts = len(table), table.texts[BLANK + 1 :]
    if n < _FEWEST_NUMBERED_ROWS or len(texts) != n:
        return False
    first = int("0" not in texts)
    if set(texts) != set(map(str, range(first, first + n))):
        return False
    filled = table.cells != BLANK
    rows = np.repeat(np.arange(n), table.widths)[filled]
    named = np.array([0, *map(int, texts)])[table.cells[filled]] - first
    return bool((rows != named).all()) and np.array_equal(np.sort(rows * n + named), np.sort(named * n + rows))


def _lists_neighbours(body: Body) -> bool:
    table, first = body.table, body.filled[0]
    starts = table.starts[body.first_row :]
    cells = table.cells[starts[0] :]
    lengths = np.add.reduceat(cells != BLANK, starts[:-1] - starts[0], dtype=np.int64)
    if any(all(text.endswith(":") for text in column.sample) for column in body.filled[:2]):
        return True
    if lengths.max() <= 2:
        return False
    has_own_row = first.holds[cells[cells != BLANK]]
    if len(np.unique(lengths)) > 2:  # leaving out a weight makes only two lengths
        return bool(has_own_row.mean() > 0.5)
    if len(body) < _FEWEST_REGULAR_ROWS or not has_own_row.all():
        return False
    rows = ([code for code in table.codes(row).tolist() if code != BLANK] for row in range(body.first_row, len(table)))
    pairs = {(node, neighbour) for node, *neighbours in rows for neighbour in neighbours}
    return all((neighbour, node) in pairs for node, neighbour in pairs)
