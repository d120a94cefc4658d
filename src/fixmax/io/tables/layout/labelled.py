"""A matrix whose first row and whose first or last column name the same nodes. Each label finds its row and column."""

import re
from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import as_number, is_number
from fixmax.io.tables.cells import Table

_TOTAL = re.compile(r"((grand|row|column)[ _])?(totals?|sum|all)", re.IGNORECASE)
_ROUNDING = 1e-3  # relative; a total may be saved with fewer digits than its terms add up to


@dataclass(frozen=True)
class MatrixLayout:
    """The node ``labels[i]`` has the row ``first_row + i`` of the table, and its column ``columns[i]``."""

    titles: int
    first_row: int
    columns: list[int]
    labels: list[str]
    width: int  # of the table, with any labels and totals
    corner: str = ""  # what it calls its rows, and after a slash its columns


def find_labelled(table: Table, top: int, filled: list[int]) -> MatrixLayout | None:
    """``top`` is the row that may hold the labels, and ``filled`` lists the columns with anything in them."""
    header = table.row(top)
    header = [""] * (len(header) == table.usual_width - 1) + header  # R writes no cell for the corner
    for side in filled[0], filled[-1]:
        sides = table.spell(table.column(side, top + 1))
        heads = {index: header[index] for index in filled if index != side and index < len(header)}
        matched = _matched(sides, heads)
        are_words = not any(map(is_number, heads.values()))
        is_most = len(matched) >= 2 and 3 * len(matched) >= 2 * max(len(sides), len(heads))
        # Numbers match by chance, as when pandas numbers both the rows and the columns of an edge list.
        is_corner = len(heads) > 3 and not any(map(is_number, header[side : side + 1]))
        if is_most and (are_words or (is_corner and len(sides) - len(matched) + len(heads) - len(matched) < 3)):
            return _layout(table, top, sides, heads, matched, _corner(table, top, header, side))
    return None


def _matched(sides: list[str], heads: dict[int, str]) -> dict[int, int]:
    """Give the column of each row that has one. Case may differ, and R writes 1 and New York as X1 and New.York."""
    matched: dict[int, int] = {}
    for spelling in str, str.casefold, _as_in_r:
        free = {spelling(head): index for index, head in heads.items() if head and index not in matched.values()}
        for row, side in enumerate(sides):
            if row not in matched and spelling(side) in free:
                matched[row] = free.pop(spelling(side))
    return matched


def _as_in_r(label: str) -> str:
    return re.sub(r"^X(?=\d)|[\W_]", "", label)


def _corner(table: Table, top: int, header: list[str], side: int) -> str:
    """A pivot table names its columns in a row of their own, which spans them."""
    above = table.row(top - 1) if top else []
    spanning = "".join(above[side + 1 :]) if not any(above[: side + 1]) else ""
    corner = header[side] if side < len(header) else ""
    return f"{corner}/{spanning}" if spanning else corner or table.axis_names


def _layout(
    table: Table, top: int, sides: list[str], heads: dict[int, str], matched: dict[int, int], corner: str
) -> MatrixLayout:
    numbers = np.nan_to_num([as_number(text) for text in table.texts])
    cells = {index: numbers[table.column(index, top + 1)] for index in heads}
    last = max(heads)
    has_sums_below = _hold_sums(sides[-1], [(cells[index][-1], cells[index][:-1].sum()) for index in matched.values()])
    rows = range(len(sides) - has_sums_below)
    others = sum(cells[index] for index in heads if index != last) + 0 * cells[last]
    has_sums_beside = _hold_sums(heads[last], [(cells[last][row], others[row]) for row in rows])
    if has_sums_below or has_sums_beside:
        remark("its totals are no node")
    for row in rows:
        if row not in matched or (has_sums_beside and matched[row] == last):
            raise _unmatched(f"{table.place(top + 1 + row)} is that of {sides[row]!r}, which has no column")
    columns = [matched[row] for row in rows]
    for index in heads.keys() - {*columns, *[last] * has_sums_beside}:
        if any(map(is_number, table.spell(table.column(index, top + 1)))):
            raise _unmatched(f"Column {index + 1} is that of {heads[index]!r}, which has no row")
        remark(f"not used: {heads[index]!r}")
    return MatrixLayout(top, top + 1, columns, sides[: len(rows)], table.usual_width, corner)


def _hold_sums(label: str, pairs: list[tuple[float, float]]) -> bool:
    """Tell whether a row or a column is a margin, from what it holds and what the others add up to."""
    given, added = np.array(pairs).T
    are_sums = added.any() and np.allclose(given, added, rtol=_ROUNDING, atol=0)
    if _TOTAL.fullmatch(label) and not are_sums:
        raise InputError(f"{label!r} does not hold the sums of the matrix. Delete it, or if it is a node, rename it.")
    return bool(are_sums and (_TOTAL.fullmatch(label) or len(pairs) > 3))


def _unmatched(finding: str) -> InputError:
    return InputError(
        f"It looks like a matrix, but its rows and columns name different nodes. {finding}. Give each node one row and "
        "one column. If it is an edge list, give --format edgelist."
    )
