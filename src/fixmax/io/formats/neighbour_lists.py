"""A row of neighbours for each node. networkx's reader knows one separator, and no colon after the node."""

import re

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.spellings import with_checked_labels
from fixmax.io.parts.weights import as_number, choose_column
from fixmax.io.raw.limits import check_matches, check_row_lengths
from fixmax.io.tables.cells import SPACE
from fixmax.io.tables.dialect import Dialect

_NETWORKX_HEADER = r"#[^\n]*\n# GMT \w{3} \w{3} [^\n]*\n"
# What may stand between a node and its neighbours. Labels may hold colons too, so the rows are also cut without it.
_AFTER_NODE = re.compile(r":|->|\t")
_IN_BRACKETS = re.compile(r"[\[{]([^\[\]{}]*)[\]}][,;]?")

Rows = list[tuple[int, list[str]]]  # each with its line


def is_adjlist(source: Source) -> bool:
    return ".adjlist" in source.suffixes or bool(re.match(_NETWORKX_HEADER, source.text))


def read_adjlist(source: Source, options: GraphOptions) -> Parsed:
    """Each row is a node, then its neighbours."""
    if re.search(r"\{[^\n]*\}\n", source.text) and re.match(_NETWORKX_HEADER, source.text):
        raise InputError("It is networkx's multiline adjacency list. Save it with networkx.write_edgelist.")
    lines = [(number, line) for number, line in _lines(source.text, options) if line]
    # Of the ways to cut the rows, the right one makes neighbours of nodes that have a row.
    text = "\n".join(line for _, line in lines)
    delimiters = [mark for mark in "\t;,|" if mark in text] + [SPACE]
    splits = (False, True) if _AFTER_NODE.search(text) else (False,)
    ways = (_cut(lines, Dialect(mark, False), apart) for apart in splits for mark in delimiters)
    rows = max(ways, key=_fit)
    builder = Builder()
    for line, (node, *neighbours) in rows:
        if not node:
            raise InputError(f"Line {line} does not begin with a node. Write the node, then its neighbours.")
        builder.add_node(node)
        for neighbour in neighbours:
            builder.add(node, neighbour, line)
    # A decimal comma may have been taken for the separator, so the words between spaces are looked at too.
    cut_rows = [cells for _, cells in rows] + [line.split() for _, line in lines]
    fractions = [cell for cells in cut_rows for cell in cells[1:] if as_number(cell) % 1 > 0]
    if fractions and _fit(rows) < 1 / 2 and options.labels is None:
        raise InputError(
            f"{fractions[0]!r} looks like a weight, and an adjacency list holds none. Put one edge on each line. "
            "If it is a node, give --labels id."
        )
    return with_checked_labels(builder.finish(None), options)


def read_neighbours(source: Source, options: GraphOptions) -> Parsed:
    """Row i lists the neighbours of node i, numbered from 0 or from 1."""
    rows = [(number, _numbers(number, line)) for number, line in _lines(source.text, options)]
    named = {node for _, nodes in rows for node in nodes}
    first = int(0 not in named)
    needed = max(named, default=0) + 1 - first
    filled = [row for row in rows if row[1]]
    # A blank line is a node with no neighbours only if the numbers call for more rows.
    rows = filled if needed <= len(filled) else rows[: max(needed, rows.index(filled[-1]) + 1)]
    if needed > len(rows) or (first and needed < len(rows)) or not rows:
        raise InputError(
            f"It has {len(rows):,} rows, and names nodes from {min(named, default=0)} to {max(named, default=0)}. "
            "Give each node one row, and number them from 0 or from 1. To skip a line of counts, give --header."
        )
    builder = Builder(map(str, range(first, first + len(rows))))
    for node, (line, neighbours) in enumerate(rows, first):
        for neighbour in neighbours:
            builder.add(str(node), str(neighbour), line)
    if options.header is None and first == 0 and rows[0][1] == [len(rows) - 1] and 0 not in rows[-1][1]:
        raise InputError(f"Line {rows[0][0]} may count the nodes. If so, give --header. If not, give --no-header.")
    return builder.finish(None)


def _lines(text: str, options: GraphOptions) -> list[tuple[int, str]]:
    """Blank ones too, but no comments and no header."""
    choose_column([], options.weight)
    check_row_lengths(text)
    check_matches(r"[^\s,;|]+", text, "neighbours", spare=text.count("\n") + 1)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if not line.startswith(("#", "%"))]
    if not any(line for _, line in lines[bool(options.header) :]):
        raise InputError("It holds no rows of neighbours. Give one for each node.")
    if options.header:
        del lines[: next(place for place, (_, line) in enumerate(lines) if line) + 1]
    return lines


def _cut(lines: list[tuple[int, str]], dialect: Dialect, node_apart: bool) -> Rows:
    rows = []
    for number, line in lines:
        node, *rest = _AFTER_NODE.split(line, 1) if node_apart else [line]
        try:
            cells = dialect.cut(node) if not rest else [node.strip().strip('"'), *dialect.cut(_unbracketed(rest[0]))]
        except InputError:  # quotes that fit another delimiter
            cells = [line]
        if any(cells):
            rows.append((number, [cells[0], *filter(None, cells[1:])]))
    return rows


def _unbracketed(text: str) -> str:
    return match[1] if (match := _IN_BRACKETS.fullmatch(text.strip())) else text


def _fit(rows: Rows) -> float:
    """The share of the neighbours that have a row of their own."""
    nodes = {cells[0] for _, cells in rows}
    known = [neighbour in nodes for _, cells in rows for neighbour in cells[1:]]
    return sum(known) / len(known) if known else -1


def _numbers(number: int, line: str) -> list[int]:
    words = re.findall(r'[^\s,;|"()\[\]{}]+', line)
    for word in words:
        if not (as_number(word) >= 0 and as_number(word).is_integer()):
            raise InputError(
                f"Line {number}: {word!r} is not the number of a node. "
                "If each row begins with its own node, give --format adjlist."
            )
    return [int(as_number(word)) for word in words]
