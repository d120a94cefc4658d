"""Where an edge list's data begins, and which column is which."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from fixmax.errors import InputError
from fixmax.io.rows import Row, Table
from fixmax.io.weights import is_number
from fixmax.notices import notify

_END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("node1", "node2"),
    ("id1", "id2"),
]
_HEADER_SEARCH_ROWS = 30


@dataclass(frozen=True)
class Columns:
    names: list[str] | None  # None without a header
    source: int
    target: int
    width: int
    first_line: int


def find_columns(table: Table) -> Columns:
    comments: list[tuple[int, str]] = []
    rows = list(islice(table.rows(comments), 200))
    if not rows:
        raise InputError("It holds no edges. An edge list has a source and a target on each line.")
    for position, (line, fields) in enumerate(rows[:_HEADER_SEARCH_ROWS]):
        if (ends := _named_ends(fields)) and all(_is_stranger(table, row) for row in rows[:position]):
            _announce_titles(rows[:position])
            return Columns(fields, *ends, len(fields), line + 1)
    width = Counter(len(fields) for _, fields in reversed(rows)).most_common(1)[0][0]
    for _, comment in reversed([entry for entry in comments if entry[0] < rows[0][0]]):
        bare = comment.lstrip("#% \t")
        for fields in (table.split(bare), re.split(r"[\s,;]+", bare)) if bare else ():
            if len(fields) == width and (ends := _named_ends(fields)):
                return Columns(fields, *ends, width, rows[0][0])
    return _without_known_names(table, rows, width)


def _without_known_names(table: Table, rows: list[Row], width: int) -> Columns:
    titles = 0
    while titles < len(rows) - 1 and _is_title(table, rows[titles], width):
        titles += 1
    _announce_titles(rows[:titles])
    line, fields = rows[titles]
    _refuse_matrix(rows[titles:], width)
    if len(rows) - titles < 2 or any(map(is_number, fields)) or not _is_stranger(table, rows[titles]):
        return Columns(None, 0, 1, width, line)
    if {_plain(name) for name in fields[:2]} & {"", "weight", "index"}:
        raise InputError(
            f"Line {line}: the header does not say which columns hold the nodes. Name them source and target."
        )
    notify(f"Line {line} was taken as a header, with edges from {fields[0]!r} to {fields[1]!r}.")
    return Columns(fields, 0, 1, len(fields), line + 1)


def _named_ends(fields: list[str]) -> tuple[int, int] | None:
    exact = [re.sub(r"[\W_]", "", field.casefold()) for field in fields]
    for names in exact, [_plain(field) for field in fields]:
        for source, target in _END_NAMES:
            if source in names and target in names:
                if names.count(source) + names.count(target) > 2:
                    raise InputError(f"More than one column is called {source!r} or {target!r}. Rename the spare ones.")
                return names.index(source), names.index(target)
    return None


def _plain(name: str) -> str:
    """FromNodeId, from_id and FROM are all "from"."""
    return re.sub(r"(?<=.)(node|vertex)?(id|name|label)?$", "", re.sub(r"[\W_]", "", name.casefold()))


def _is_title(table: Table, row: Row, width: int) -> bool:
    fields = row[1]
    misshapen = len(fields) != width or not any(fields[1:])
    return misshapen and not is_number(fields[0]) and _is_stranger(table, row)


def _is_stranger(table: Table, row: Row) -> bool:
    """No other row names its first two fields, so as an edge it could not be part of a connected graph."""
    line, names = row[0], set(filter(None, row[1][:2]))
    if len(row[1]) > 2 or is_number(row[1][-1]):
        names = {name for name in names if not is_number(name)} or names
    if all(table.text.count(name) == 1 for name in names):
        return True  # known without parsing the whole file
    return not any(
        names.intersection(fields[:2]) for other, fields in table.rows() if other != line and fields != row[1]
    )


def _announce_titles(rows: list[Row]) -> None:
    if rows:
        notify(f"The text above line {rows[-1][0] + 1} was taken as a title.")


def _refuse_matrix(rows: list[Row], width: int) -> None:
    cells = [fields for _, fields in rows]
    labelled = cells[0][0] == "" and [fields[0] for fields in cells[1:]] == cells[0][1 : len(cells)]
    square = len(cells) == min(width, 200) and all(
        len(fields) == width and all(map(is_number, fields)) for fields in cells
    )
    hollow = square and all(float(fields[i].replace(",", ".")) == 0 for i, fields in enumerate(cells))
    if width > 2 and (labelled or hollow or (square and width > 4)):
        raise InputError(
            "It looks like an adjacency matrix. Give one edge on each line, under the header source,target,weight, "
            "or pass the matrix to fixmax.load in Python."
        )
