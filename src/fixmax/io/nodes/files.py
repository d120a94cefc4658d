"""Files of nodes, and of a value for each node: one or two columns, as text or as a sheet, with or without a header."""

import re
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.columns import Layout, Rows, as_mark, layout_of, names_labels, names_values
from fixmax.io.nodes.lookup import CUT_OFF, Lookup
from fixmax.io.parts.weights import is_number, parse_weights
from fixmax.io.raw import archive
from fixmax.io.raw.lines import numbered_lines
from fixmax.io.raw.unpack import decode, read_bytes
from fixmax.io.tables.cells import SPACE
from fixmax.io.tables.text import table_of_text
from fixmax.network import Network
from fixmax.notices import notify


def read_nodes(path: Path, network: Network) -> np.ndarray:
    """Their positions. Another column may mark each node with 1 or 0, yes or no."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        rows = _rows_of(path, lookup, has_values=False)
        if len(rows.cells) == 1 and not _is_node_and_value(rows.cells[0], lookup):  # all on one line
            rows = rows._replace(numbers=rows.numbers * rows.width, cells=[[cell] for cell in rows.cells[0]])
        layout = layout_of(rows, lookup, has_values=False)
        labels = layout.body.column(layout.labels)

        def place(row: int) -> str:
            may_be_header = row == 0 and layout.body is rows and lookup.find(labels[0]) is None
            return layout.body.place(row) + " (if this is a header, call it 'node')" * may_be_header

        found = lookup.positions(labels, place)[_marked(layout, path)]
    return found[found != CUT_OFF]


def read_values(path: Path, network: Network, what: str) -> tuple[np.ndarray, np.ndarray, Callable[[int], str]]:
    """The nodes' positions and their values, and the place of each. ``what`` is the name of one value."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        if (rows := _rows_of(path, lookup, has_values=True)).width < 2:
            raise InputError(f"It has one column. Put a node and its {what} on each line.")
        body, labels, others = layout = layout_of(rows, lookup, has_values=True)
        values = _column_of_values(layout, what)
        found = lookup.positions(body.column(labels), body.place)
        amounts = parse_weights(body.column(values), body.place, body.delimiter == ";", what)
    if re.search({"cost": "bias|fitness", "bias": "cost|price"}[what], others[values], re.IGNORECASE):
        notify(
            f"{path}: the column {others[values]!r} is taken as each node's {what}. Check that it is the right file."
        )
    return found, amounts, lambda row: f"{path}: {body.place(row)}"


def _rows_of(path: Path, lookup: Lookup, has_values: bool) -> Rows:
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
            return Rows([number for number, _ in rows], [cells for _, cells in rows], "Line", None)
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
    return Rows([number for number, _ in rows], cells, table.unit, table.delimiter)


def _from_the_header(rows: list[tuple[int, list[str]]], lookup: Lookup) -> list[tuple[int, list[str]]]:
    """Without a title above the header, and without the marks that Excel and Markdown put around a table."""
    rows = [row for row in rows if not re.fullmatch(r"sep=.?|```\w*", "".join(row[1]), re.IGNORECASE)]
    top = list(takewhile(lambda row: all(lookup.find(cell) is None for cell in row[1]), rows))
    headers = [index for index, (_, cells) in enumerate(top) if any(map(names_labels, cells))]
    if len(rows := rows[max(headers, default=0) :]) <= bool(headers):
        raise InputError("It lists no node.")
    return rows


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if len(line) > 2 and line[0] == line[-1] == '"' else line


def _rejoined(words: list[str], lookup: Lookup, has_values: bool) -> list[str]:
    """Where spaces part the cells, a label may hold some too."""
    if lookup.find(whole := " ".join(words)) is not None or (not has_values and names_labels(whole)):
        return [whole]
    is_longer = len(words) > 2 and (lookup.find(words[0]) is None or lookup.find(" ".join(words[:-1])) is not None)
    return [" ".join(words[:-1]), words[-1]] if is_longer else words


def _is_node_and_value(cells: list[str], lookup: Lookup) -> bool:
    return len(cells) == 2 and lookup.find(cells[1]) is None and (is_number(cells[1]) or as_mark(cells[1]) is not None)


def _column_of_values(layout: Layout, what: str) -> int:
    body, others = layout.body, layout.others
    by_name = [index for index, name in others.items() if what in name.lower()]
    for fitting in list(others), by_name, [index for index, name in others.items() if names_values(name)]:
        if len(fitting) == 1:
            return fitting[0]
    crowded = next((row for row, cells in enumerate(body.cells) if any(cells[2:])), 0)
    raise InputError(
        f"{body.place(crowded)} has more than two cells. Keep only the node and its {what}, "
        f"or give the columns the headers 'node' and {what!r}."
    )


def _marked(layout: Layout, path: Path) -> np.ndarray:
    """Which rows count. All do, unless one other column holds marks."""
    body, columns = layout.body, []
    for index in (index for index, name in layout.others.items() if not names_values(name)):
        cells = body.column(index)
        marks = list(map(as_mark, cells))
        in_words = sum(mark is not None and cell.isalpha() for mark, cell in zip(marks, cells, strict=True))
        if None in marks and 2 * in_words >= len(marks):
            raise InputError(
                f"{body.place(row := marks.index(None))}: {cells[row]!r} is neither yes nor no. Correct it."
            )
        columns += [marks] * (None not in marks)
    if len(columns) != 1:
        if layout.others:
            notify(f"{path}: only the column of labels is used, and every node in it counts.")
        return np.ones(len(body.cells), bool)
    if not all(marked := np.array(columns[0], bool)):
        notify(f"{path}: only the nodes that are marked count, {marked.sum():,} of {len(marked):,}.")
    return marked
