"""Files of nodes, and of a value for each node: one or two columns, as text or as a sheet, with or without a header."""

import re
from collections.abc import Callable, Sequence
from itertools import compress, takewhile
from pathlib import Path

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.columns import Layout, Rows, as_mark, layout_of, names_labels, names_values, refuse_doubtful_labels
from fixmax.io.nodes.lookup import CUT_OFF, Lookup, mention_cut_off
from fixmax.io.parts.weights import as_number, is_number, parse_weights
from fixmax.io.raw import archive
from fixmax.io.raw.lines import numbered_lines
from fixmax.io.raw.unpack import decode, read_bytes
from fixmax.io.tables.cells import SPACE
from fixmax.io.tables.dialect import COMMENT_MARKS
from fixmax.io.tables.text import table_of_text
from fixmax.network import Network
from fixmax.notices import inform

# The columns of fixmax's own tables. They may hold only 0 and 1, and are no marks even then.
_NAME_FOR_RESULTS = re.compile(r"(log10_)?(fp|low|high)|rank|budget")
_NAME_FOR_COEFFICIENTS = re.compile(
    r"s|(.*[ _.-])?(sel(ection|ective)?|advantage|coef)(f|[ _.-]?coef.*|ficients?)?", re.I
)
_NAME_FOR_MARKS = re.compile(
    r"\d?|(is|can)?[ _.-]?(seed|candidate|mutant|use|include|select|chosen|allow|eligible|available)\w{0,2}",
    re.I,
)
_NAME_FOR_BIASES = re.compile(r"bias|fitness|^r$", re.IGNORECASE)
_NAME_FOR_SIZES = re.compile(r"ne?|pop(ulation)?|individuals|count|abundance|census", re.IGNORECASE)
_NAME_FOR_SOMETHING_ELSE = {"cost": "bias|fitness", "bias": "cost|price", "size": "bias|fitness|cost|price|area"}
_LARGEST_LIKELY_COEFFICIENT = 0.5


def read_nodes(path: Path, network: Network, what: str = "candidate") -> np.ndarray:
    """Read a list of nodes, and return their positions. Another column may mark each node with 1 or 0, yes or no.

    Seeds differ from candidates in these ways: there may be none, a plain list may repeat one, and a deme is refused.
    So is a seed outside the largest component, since the answer would be that of another set.
    """
    lookup = Lookup(network, is_text=True)
    are_seeds = what == "seed"
    with naming_file(path):
        data = read_bytes(path)
        if are_seeds and not archive.is_zip(data) and not decode(data).strip():
            return np.empty(0, np.int64)
        rows = rows_of_list(data, lookup)
        layout = layout_of(rows, lookup, has_values=False)
        if layout.body is rows:
            _refuse_wrapped_list(rows, lookup)
        labels = layout.body.column(layout.labels)

        def place(row: int) -> str:
            may_be_header = row == 0 and layout.body is rows and lookup.find(labels[0]) is None
            return layout.body.place(row) + " (if this is a header, call it 'node')" * may_be_header

        found = lookup.positions(labels, place, may_repeat=are_seeds and not layout.others)
        marks = _column_of_marks(layout, what)
        marked = np.array([marks is None or bool(as_mark(row[marks])) for row in layout.body.cells])
        cut_off = np.flatnonzero(marked & (found == CUT_OFF))
        if are_seeds and len(cut_off):
            row = int(cut_off[0])
            raise InputError(f"{place(row)}: {labels[row]!r} lies outside the largest component. Leave it out.")
        if are_seeds:
            lookup.refuse_demes(compress(labels, marked))
    mention_cut_off(found[marked])
    nodes, rows_of_nodes = lookup.members(np.array(list(dict.fromkeys(found[marked].tolist())), np.int64))
    nodes = nodes[np.argsort(rows_of_nodes, kind="stable")]  # in the file's order
    how = "" if marks is None else f", as marked in column {layout.title(marks)}"
    inform(f"Read {_counted(len(nodes), what)} from {path}{how}{_unused(layout, marks)}.")
    return nodes


def read_values(path: Path, network: Network, what: str) -> tuple[np.ndarray, np.ndarray, Callable[[int], str]]:
    """The nodes' positions and their values, and the place of each. ``what`` is the name of one value."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        rows = _rows_of(read_bytes(path), lookup, has_values=True)
        if rows.width < 2:
            raise InputError(f"It has one column. Put a node and its {what} on each line.")
        layout = layout_of(rows, lookup, has_values=True)
        body = layout.body
        values = _column_of_values(layout, what)
        refuse_doubtful_labels(rows, layout, lookup, values)
        name = layout.others[values]
        found = lookup.positions(body.column(layout.labels), body.place)
        if what == "bias":  # before a negative coefficient is refused, so that the user learns why
            refuse_selection_coefficients(f"Column {layout.title(values)}", name, body.column(values))
        if re.search(_NAME_FOR_SOMETHING_ELSE[what], name, re.IGNORECASE):
            raise InputError(f"Its values are called {name!r}. If they are each node's {what}, call them {what!r}.")
        point_may_group = body.delimiter == ";" or what == "size"  # among whole numbers, 1.000 may be a thousand
        amounts = parse_weights(body.column(values), body.place, point_may_group, what)
    mention_cut_off(found)
    inform(f"Read the {what} of {_counted(len(found), 'node')} from {path}{_unused(layout, values)}.")
    return found, amounts, lambda row: f"{path}: {body.place(row)}"


def read_named_values(
    path: Path, network: Network, names: Sequence[str], what: str
) -> tuple[np.ndarray, list[np.ndarray], Callable[[int], str]]:
    """As ``read_values``, for several columns. Their headers must name them, since an order is easily mistaken."""
    lookup = Lookup(network, is_text=True)
    with naming_file(path):
        rows = _rows_of(read_bytes(path), lookup, has_values=True)
        header = [cell.lower() for cell in rows.cells[0]]
        columns = [[index for index, cell in enumerate(header) if name in cell] for name in names]
        if any(len(fitting) != 1 for fitting in columns) or rows.width <= len(names):
            raise InputError(f"It needs the header node,{','.join(names)}, with one column for each.")
        layout = layout_of(rows, lookup, has_values=True)
        body = layout.body
        found = lookup.positions(body.column(layout.labels), body.place)
        values = [parse_weights(body.column(index), body.place, body.delimiter == ";", what) for (index,) in columns]
    mention_cut_off(found)
    inform(f"Read the {what} of {_counted(len(found), 'node')} from {path}.")
    return found, values, lambda row: f"{path}: {body.place(row)}"


def refuse_selection_coefficients(subject: str, name: str, texts: list[str]) -> None:
    """Refuse biases that look like selection coefficients, by their name or by all being near 0."""
    are_small = bool(texts) and all(as_number(text) < _LARGEST_LIKELY_COEFFICIENT for text in texts)
    if _NAME_FOR_COEFFICIENTS.fullmatch(name) or (are_small and not _NAME_FOR_BIASES.search(name)):
        raise InputError(
            f"{subject} may hold selection coefficients s, but a bias is a fitness, for which 1 is neutral. "
            "Write 1 + s in their place. If it does hold biases, call it 'bias'."
        )


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def rows_of_list(data: bytes, lookup: Lookup) -> Rows:
    """Give a row for each node, even if they all stand on one line."""
    rows = _rows_of(data, lookup, has_values=False)
    if len(rows.cells) == 1 and not _is_node_and_value(rows.cells[0], lookup):
        return rows._replace(numbers=rows.numbers * rows.width, cells=[[cell] for cell in rows.cells[0]])
    return rows


def _rows_of(data: bytes, lookup: Lookup, has_values: bool) -> Rows:
    if archive.is_zip(data):
        from fixmax.io.tables.workbook import read_sheet

        _, table = read_sheet(data, None)
    else:
        text = decode(data)
        if re.match(r'\s*\[?\s*\{\s*"', text):
            raise InputError("It is JSON. Save it as a table, with one node on each line.")
        rows_of_labels = None if has_values else _one_label_a_line(text, lookup)
        if rows_of_labels is not None:
            return rows_of_labels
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


def _one_label_a_line(text: str, lookup: Lookup) -> Rows | None:
    """Take each line whole if half of them are labels, which must not be cut at their spaces or commas."""
    rows = []
    known = 0
    for number, line in numbered_lines(text):
        label = _unquoted(line)
        is_known = lookup.find(label) is not None
        known += is_known
        if is_known or not line.startswith(COMMENT_MARKS):
            rows.append((number, [label]))
    if not known or 2 * known < len(rows):
        return None
    if known < len(rows):
        rows = _from_the_header(rows, lookup)
    return Rows([number for number, _ in rows], [cells for _, cells in rows])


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
    if lookup.find(whole := " ".join(words)) is not None or (
        not has_values and names_labels(whole) and "score" not in whole.lower()
    ):
        return [whole]
    is_longer = len(words) > 2 and (lookup.find(words[0]) is None or lookup.find(" ".join(words[:-1])) is not None)
    return [" ".join(words[:-1]), words[-1]] if is_longer else words


def _is_node_and_value(cells: list[str], lookup: Lookup) -> bool:
    return len(cells) == 2 and lookup.find(cells[1]) is None and (is_number(cells[1]) or as_mark(cells[1]) is not None)


def _column_of_values(layout: Layout, what: str) -> int:
    body, others = layout.body, layout.others
    by_name = [index for index, name in others.items() if what in name.lower()]
    if what == "size" and not by_name:
        by_name = [index for index, name in others.items() if _NAME_FOR_SIZES.fullmatch(name)]
    for fitting in list(others), by_name, [index for index, name in others.items() if names_values(name)]:
        if len(fitting) == 1:
            return fitting[0]
    crowded = next((row for row, cells in enumerate(body.cells) if any(cells[2:])), 0)
    raise InputError(
        f"{body.place(crowded)} has more than two cells. Keep only the node and its {what}, "
        f"or give the columns the headers 'node' and {what!r}."
    )


def _refuse_wrapped_list(rows: Rows, lookup: Lookup) -> None:
    """Refuse rows with no header in which every cell is another node, since only the first column would count."""
    cells = [cell for row in rows.cells for cell in row if cell]
    may_be_values = rows.width == 2 and all(is_number(cell) or as_mark(cell) is not None for cell in rows.column(1))
    if rows.width == 1 or may_be_values or len(set(cells)) < len(cells):
        return
    if all(lookup.find(cell) is not None for cell in cells):
        raise InputError(
            "Its lines hold several nodes. Put one on each line, or all on one. "
            "If only the first column lists the nodes, add a header that calls it 'node'."
        )


def _column_of_marks(layout: Layout, what: str) -> int | None:
    """Find the column that says with 1 and 0, or yes and no, which rows count. Give None if they all do."""
    body = layout.body
    columns = []
    for index, name in layout.others.items():
        cells = body.column(index)
        if names_values(name) or _NAME_FOR_RESULTS.fullmatch(name) or not any(cells):
            continue
        marks = list(map(as_mark, cells))
        in_words = sum(mark is not None and cell.isalpha() for mark, cell in zip(marks, cells, strict=True))
        if None not in marks:
            columns.append(index)
        elif 2 * in_words >= len(marks):
            row = marks.index(None)
            raise InputError(f"{body.place(row)}: {cells[row]!r} is neither yes nor no. Correct it.")
    meant = [index for index in columns if _NAME_FOR_MARKS.fullmatch(layout.others[index])]
    if columns and len(meant) != 1:
        raise InputError(
            f"Column {layout.title(columns[0])} holds yes and no. If yes marks each {what}, give it the header "
            f"{what!r}. If not, list only the nodes to use."
        )
    return meant[0] if meant else None


def _unused(layout: Layout, used: int | None) -> str:
    titles = [layout.title(index) for index in layout.others if index != used]
    return f"; not used: column {', '.join(titles)}" if titles else ""
