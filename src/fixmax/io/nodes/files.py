"""Files of nodes, and of a value for each node: one or two columns, as text or as a sheet, with or without a header.

Which row is a header and which column holds the labels is decided with the network at hand.
"""

import re
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.lookup import CUT_OFF, Lookup
from fixmax.io.parts.weights import is_number, parse_weights
from fixmax.io.raw import archive
from fixmax.io.raw.lines import numbered_lines
from fixmax.io.raw.unpack import decode, read_bytes
from fixmax.io.tables.cells import SPACE
from fixmax.io.tables.text import table_of_text
from fixmax.network import Network
from fixmax.notices import notify

NAME_FOR_LABELS = re.compile(
    r"(.*[ _.-])?(node|vertex|vertice|id|name|label|seed|candidate|site|user)s?([ _.-].*)?", re.I
)
_NAME_FOR_VALUES = re.compile(r"(.*[ _.-])?(cost|price|bias|biase|r|fitness|value)s?([ _.(-].*)?", re.IGNORECASE)
_MARKS = {
    "1": True,
    "true": True,
    "yes": True,
    "y": True,
    "x": True,
    "0": False,
    "false": False,
    "no": False,
    "n": False,
}


class _Rows(NamedTuple):
    numbers: list[int]
    cells: list[list[str]]
    unit: str
    delimiter: str | None

    def place(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def without_header(self) -> "_Rows":
        return self._replace(numbers=self.numbers[1:], cells=self.cells[1:])

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.cells]

    @property
    def width(self) -> int:
        return max(map(len, self.cells), default=0)


def read_nodes(path: Path, network: Network) -> np.ndarray:
    """Their positions. A second column may mark each node with 1 or 0, yes or no."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        rows = _rows_of(path, lookup, has_values=False)
        if len(rows.cells) == 1 and all(lookup.find(cell) is not None for cell in rows.cells[0]):  # all on one line
            rows = rows._replace(numbers=rows.numbers * rows.width, cells=[[cell] for cell in rows.cells[0]])
        column, first = _column_of_labels(rows, lookup, has_values=False), rows.cells[0]
        if not first[0] or (lookup.find(first[column]) is None and NAME_FOR_LABELS.fullmatch(first[column])):
            rows = rows.without_header()
        found = lookup.positions(rows.column(column), _with_header_hint(rows, lookup, column))
        if others := [index for index in range(column + 1, rows.width) if any(rows.column(index))]:
            found = found[_marked(rows.column(others[0]), path) if len(others) == 1 else _marked(["?"], path)]
    return found[found != CUT_OFF]


def read_values(path: Path, network: Network, what: str) -> tuple[np.ndarray, np.ndarray, Callable[[int], str]]:
    """The nodes' positions and their values, and the place of each. ``what`` is the name of one value."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        rows = _rows_of(path, lookup, has_values=True)
        if rows.width < 2:
            raise InputError(f"It has one column. Put a node and its {what} on each line.")
        column = _column_of_labels(rows, lookup, has_values=True)
        values = _column_of_values(rows, column, what)
        label, value = rows.column(column)[0], rows.column(values)[0]
        is_named = not label or NAME_FOR_LABELS.fullmatch(label)
        if _NAME_FOR_VALUES.fullmatch(value) or (
            lookup.find(label) is None and (is_named or (value and not is_number(value)))
        ):
            rows = rows.without_header()
        found = lookup.positions(rows.column(column), rows.place)
        amounts = parse_weights(rows.column(values), rows.place, rows.delimiter == ";", what)
    return found, amounts, lambda row: f"{path}: {rows.place(row)}"


def _rows_of(path: Path, lookup: Lookup, has_values: bool) -> _Rows:
    if archive.is_zip(data := read_bytes(path)):
        from fixmax.io.tables.workbook import read_sheet

        table = (sheet := read_sheet(data, None)).table
        if sheet.unsaved_formula:
            raise InputError(
                f"The formula in cell {sheet.unsaved_formula} has no saved value. Save the workbook again."
            )
    else:
        lines = list(numbered_lines(text := decode(data)))
        # Whole lines that are labels must not be cut at their spaces or commas.
        if not has_values and 2 * sum(lookup.find(line) is not None for _, line in lines) >= max(1, len(lines)):
            lines = [(number, line) for number, line in lines if line[0] not in "#%" or lookup.find(line) is not None]
            rows = _from_the_header([(number, [_unquoted(line)]) for number, line in lines], lookup)
            return _Rows([number for number, _ in rows], [cells for _, cells in rows], "Line", None)
        table = table_of_text(text)
    rows = [(int(table.numbers[row]), table.row(row)) for row in range(len(table))]
    commented = ((number, table.split_comment(line)) for number, line in table.comments)
    rows = sorted(rows + [row for row in commented if row[1] and lookup.find(row[1][0]) is not None])  # such as #ann
    rows = _from_the_header(rows, lookup)
    cells = [_rejoined(row, lookup, has_values) if table.delimiter == SPACE else row for _, row in rows]
    used = [
        index
        for index in range(max(map(len, cells)))
        if any(row[index : index + 1] != [""] and row[index:] for row in cells)
    ]
    cells = [[row[index] if index < len(row) else "" for index in used] for row in cells]
    return _Rows([number for number, _ in rows], cells, table.unit, table.delimiter)


def _from_the_header(rows: list[tuple[int, list[str]]], lookup: Lookup) -> list[tuple[int, list[str]]]:
    """Without a title above the header, and without the marks that Excel and Markdown put around a table."""
    rows = [row for row in rows if not re.fullmatch(r"sep=.?|```\w*", "".join(row[1]), re.IGNORECASE)]
    top = list(takewhile(lambda row: all(lookup.find(cell) is None for cell in row[1]), rows))
    headers = [index for index, (_, cells) in enumerate(top) if any(map(NAME_FOR_LABELS.fullmatch, cells))]
    if len(rows := rows[max(headers, default=0) :]) <= bool(headers):
        raise InputError("It lists no node.")
    return rows


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if len(line) > 2 and line[0] == line[-1] == '"' else line


def _rejoined(words: list[str], lookup: Lookup, has_values: bool) -> list[str]:
    """Where spaces part the cells, a label may hold some too."""
    if lookup.find(whole := " ".join(words)) is not None or (not has_values and NAME_FOR_LABELS.fullmatch(whole)):
        return [whole]
    is_longer = len(words) > 2 and (lookup.find(words[0]) is None or lookup.find(" ".join(words[:-1])) is not None)
    return [" ".join(words[:-1]), words[-1]] if is_longer else words


def _column_of_labels(rows: _Rows, lookup: Lookup, has_values: bool) -> int:
    """The first, unless a header names another, as it does after the row numbers that pandas and R write."""
    named = [
        index
        for index, name in enumerate(rows.cells[0])
        if NAME_FOR_LABELS.fullmatch(name) and lookup.find(name) is None
    ]
    if (
        not named
        and rows.cells[0][:1] == [""]
        and rows.width == 2
        and _counts_rows(rows.column(0)[1:])
        and not has_values
    ):
        return int(not all(cell.lower() in ("true", "false") for cell in rows.column(1)[1:]))
    return max(named, key=lambda index: sum(lookup.find(cell) is not None for cell in rows.column(index)), default=0)


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))


def _column_of_values(rows: _Rows, labels: int, what: str) -> int:
    others = [index for index in range(rows.width) if index != labels]
    names = [rows.cells[0][index].lower() for index in others]
    for fits in (
        [True] * len(others),
        [what in name for name in names],
        [bool(_NAME_FOR_VALUES.fullmatch(name)) for name in names],
    ):
        if sum(fits) == 1:
            return others[fits.index(True)]
    crowded = next(row for row in range(len(rows.cells)) if any(rows.cells[row][2:]))
    raise InputError(
        f"{rows.place(crowded)} has more than two cells. Keep only the node and its {what}, "
        f"or give the columns the headers 'node' and {what!r}."
    )


def _with_header_hint(rows: _Rows, lookup: Lookup, column: int) -> Callable[[int], str]:
    def place(row: int) -> str:
        may_be_header = rows.numbers[row] == 1 and lookup.find(rows.cells[0][column]) is None
        return rows.place(row) + " (if this is a header, call it 'node')" * may_be_header

    return place


def _marked(cells: list[str], path: Path) -> np.ndarray | slice:
    marks = [_MARKS.get(cell.lower().removesuffix(".0")) if cell else False for cell in cells]
    if None in marks:
        notify(f"{path}: only the column of labels is used, and every node in it counts.")
        return slice(None)
    if not all(marks):
        notify(f"{path}: the nodes are those marked in the second column, {sum(map(bool, marks)):,} of {len(marks):,}.")
    return np.array(marks, bool)
