"""An adjacency list: each row is a node and its neighbours. Read as edges, all but the first would be lost."""

import numpy as np

from fixmax.errors import InputError
from fixmax.io.tables.cells import BLANK
from fixmax.io.tables.layout.evidence import Body

_FEWEST_REGULAR_ROWS = 5  # a weighted triangle also lists each of its nodes beside the others


def refuse_adjacency_list(body: Body) -> None:
    if body.filled[0].never_repeats and _lists_neighbours(body):
        raise InputError(
            "It looks like an adjacency list, which fixmax does not read: each row is a node and all its neighbours. "
            "Write one edge on each line, as networkx's write_edgelist does."
        )


def _lists_neighbours(body: Body) -> bool:
    table, first = body.table, body.filled[0]
    starts = table.starts[body.first_row :]
    cells = table.cells[starts[0] :]
    lengths = np.add.reduceat(cells != BLANK, starts[:-1] - starts[0], dtype=np.int64)
    if lengths.max() <= 2:
        return all(text.endswith(":") for text in first.sample)
    if all(text.endswith(":") for text in first.sample):
        return True
    has_own_row = first.holds[cells[cells != BLANK]]
    if len(np.unique(lengths)) > 2:  # leaving out a weight makes only two lengths
        return bool(has_own_row.mean() > 0.5)
    if len(body) < _FEWEST_REGULAR_ROWS or not has_own_row.all():
        return False
    rows = ([code for code in table.codes(row).tolist() if code != BLANK] for row in range(body.first_row, len(table)))
    pairs = {(node, neighbour) for node, *neighbours in rows for neighbour in neighbours}
    return all((neighbour, node) in pairs for node, neighbour in pairs)
