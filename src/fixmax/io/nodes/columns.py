"""In a table of nodes: is the first row a header, and which column holds the labels?

Where labels are numbers, almost any column of numbers could pass for them. So the header decides wherever it can.
"""

import re
from typing import NamedTuple

from fixmax.errors import InputError
from fixmax.io.nodes.lookup import Lookup
from fixmax.io.parts.weights import as_number, is_number

_NAME_FOR_LABELS = re.compile(
    r"(?!(is|can|has)[ _.-])(\D*[ _.-])?"
    r"(node|vertex|vertice|id|name|label|seed|candidate|site|user|deme|patch|island)s?",
    re.IGNORECASE,
)
_NAME_FOR_VALUES = re.compile(r"(.*[ _.-])?(cost|price|bias|biase|r|fitness|value)s?([ _.(-].*)?", re.IGNORECASE)
_NAME_FOR_ROW_NUMBERS = re.compile(r"|Unnamed: 0|X|\.\.\.1")  # as pandas and R write it, or read it back
MARKS = dict.fromkeys(["1", "true", "t", "yes", "y", "x"], True) | dict.fromkeys(
    ["0", "false", "f", "no", "n", ""], False
)


class Rows(NamedTuple):
    """All of one length."""

    numbers: list[int]
    cells: list[list[str]]
    unit: str = "Line"
    delimiter: str | None = None

    def place(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def without_header(self) -> "Rows":
        return self._replace(numbers=self.numbers[1:], cells=self.cells[1:])

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.cells]

    @property
    def width(self) -> int:
        return len(self.cells[0])


class Layout(NamedTuple):
    body: Rows
    labels: int
    others: dict[int, str]  # each column's name, or "". Row numbers are left out.

    def title(self, index: int) -> str:
        """Name one of the other columns for a message: by its header, or else by its number from 1."""
        return repr(self.others[index]) if self.others[index] else str(index + 1)


def names_labels(name: str) -> bool:
    return bool(_NAME_FOR_LABELS.fullmatch(name)) and not names_values(name)


def names_values(name: str) -> bool:
    return bool(_NAME_FOR_VALUES.fullmatch(name))


def as_mark(cell: str) -> bool | None:
    """Read a cell as yes or no, be it a word or any spelling of 1 and 0. Give None if it is neither."""
    number = as_number(cell)
    return bool(number) if number in (0, 1) else MARKS.get(cell.lower())


def layout_of(rows: Rows, lookup: Lookup, has_values: bool) -> Layout:
    if not _has_header(rows, lookup, has_values):
        return Layout(rows, 0, dict.fromkeys(range(1, rows.width), ""))
    header, body = rows.cells[0], rows.without_header()
    if not body.cells:
        raise InputError("It lists no node.")
    for row, cells in enumerate(body.cells):
        if any(cell and not name for cell, name in zip(cells[1:], header[1:], strict=True)):
            raise InputError(
                f"{body.place(row)} has more cells than the header. Put quotes around a cell that holds a separator."
            )
    columns = list(range(_starts_with_row_numbers(header, body, lookup, has_values), rows.width))
    labels = _column_of_labels(header, body, lookup, columns)
    return Layout(body, labels, {index: header[index] for index in columns if index != labels})


def refuse_doubtful_labels(rows: Rows, layout: Layout, lookup: Lookup, values: int) -> None:
    """In a table of values for numbered nodes, refuse a first row or a column that could as well be something else."""
    labels = layout.body.column(layout.labels)
    if layout.body is rows and rows.cells[0] == ["0", "1"] and labels[1:2] not in ([], ["1"]):
        raise InputError(f"{rows.place(0)} could be pandas' default header. Give the file the header node,value.")
    counts_rows = any(labels == list(map(str, range(first, first + len(labels)))) for first in (0, 1))
    if not counts_rows or layout.body is rows or "node" in rows.cells[0][layout.labels].lower():
        return
    for index in layout.others.keys() - {values}:
        others = layout.body.column(index)
        if others != labels and len(set(others)) == len(others) and None not in map(lookup.find, others):
            raise InputError(
                f"The column {rows.cells[0][layout.labels]!r} counts the rows, so the labels could be in "
                f"{layout.title(index)}. Call the right one 'node'."
            )


def _has_header(rows: Rows, lookup: Lookup, has_values: bool) -> bool:
    first, *others = rows.cells[0]
    unknown = [cell for cell in rows.cells[0] if lookup.find(cell) is None]
    if not first or any(names_labels(cell) or (others and names_values(cell)) for cell in unknown):
        return True
    # Two words, of which the second stands over numbers or marks.
    is_word = bool(others) and not is_number(others[0]) and as_mark(others[0]) is None
    if has_values and others and others[0].lower() == "n":  # over values it is a count, and does not mean no
        is_word = True
    return (
        first in unknown and is_word and (has_values or all(as_mark(cell) is not None for cell in rows.column(1)[1:]))
    )


def _starts_with_row_numbers(header: list[str], body: Rows, lookup: Lookup, has_values: bool) -> bool:
    """A frame's index has no name, whether it holds labels or only counts the rows."""
    if len(header) <= 1 + has_values or not _NAME_FOR_ROW_NUMBERS.fullmatch(header[0]):
        return False
    if any(map(names_labels, header[1:])):
        return True
    second = body.column(1)
    if names_values(header[1]) or any(lookup.find(cell) is None for cell in second) or len(set(second)) < len(second):
        return not any(lookup.find(cell) is not None for cell in body.column(0))
    return True


def _column_of_labels(header: list[str], body: Rows, lookup: Lookup, columns: list[int]) -> int:
    named = [index for index in columns if names_labels(header[index])]
    if not named:
        return next((index for index in columns if not names_values(header[index])), columns[0])
    known = {index: sum(lookup.find(cell) is not None for cell in body.column(index)) for index in named}
    best = [index for index in named if known[index] == max(known.values())]
    best = [index for index in best if re.search("node|vert", header[index], re.IGNORECASE)] or best
    if len({tuple(body.column(index)) for index in best}) > 1:
        raise InputError(
            f"The labels could be in {header[best[0]]!r} or in {header[best[1]]!r}. Call the right one 'node'."
        )
    return best[0]
