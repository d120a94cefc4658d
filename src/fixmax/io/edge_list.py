"""Edge lists as spreadsheets, SNAP, KONECT, Gephi and networkx write them."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from fixmax.errors import InputError
from fixmax.io.builder import Builder, Parsed
from fixmax.io.columns import Columns, find_columns
from fixmax.io.limits import check_count
from fixmax.io.rows import Row, Table
from fixmax.io.weights import choose_column, is_number
from fixmax.names import DEFAULT_WEIGHT
from fixmax.notices import notify

_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: (?:np\.\w+\()?([^,})]*)""")


def read_edge_list(text: str, weight: str | None) -> Parsed:
    check_count(text.count("\n") - 1000, "lines of edges")  # a quick refusal, with room for comments
    table = Table.of(text)
    columns = find_columns(table)
    comments: list[tuple[int, str]] = []
    kind = _direction_column(table, columns)
    weight_of = _weight_reader(table, columns, weight, kind)
    # KONECT numbers the two sides of a bipartite graph separately.
    left, right = ("L", "R") if re.match(r"\s*%\s*bip\b", text) else ("", "")
    if left:
        notify("The file is bipartite: nodes of its first column are called L1, L2, ..., and the others R1, R2, ...")
    builder = Builder()
    for line, fields in _data_rows(table, columns, comments):
        both_ways = kind is not None and _is_undirected(line, fields[kind])
        builder.add(left + fields[columns.source], right + fields[columns.target], line, weight_of(fields), both_ways)
    if not builder.ends:
        raise InputError("It has a header but no edges. Add one edge on each line.")
    _mention_commented_edges(table, columns, comments)
    _check_spellings(list(map(str, builder.positions)))
    preamble = "\n".join(comment for line, comment in comments if line < columns.first_line)
    stated = re.search(r"^#\s*Nodes: *\d+\s+Edges: *(\d+)", preamble, re.MULTILINE)
    if stated and int(stated[1]) > len(builder.ends) // 2:
        notify(f"The file announces {stated[1]} edges and holds {len(builder.ends) // 2}. It may be cut short.")
    directed = True if kind is not None else _stated_direction(preamble)
    return builder.finish(directed, decimal_comma_expected=table.delimiter == ";")


def _data_rows(table: Table, columns: Columns, comments: list[tuple[int, str]] | None = None) -> Iterator[Row]:
    for line, fields in table.rows(comments):
        if line < columns.first_line or fields == columns.names:
            continue
        if len(fields) != columns.width:
            if any(fields[columns.width :]):
                raise InputError(
                    f"Line {line} has {len(fields)} fields where {columns.width} were expected. Give every edge the "
                    "same columns, and put quotes around a label or a weight that holds the separator."
                )
            fields += [""] * (columns.width - len(fields))
        if columns.width < 2 or not (fields[columns.source] and fields[columns.target]):
            raise InputError(
                f"Line {line} lacks a source or a target. An edge list has both on each line, "
                "separated by a comma, a semicolon, a tab or a space."
            )
        yield line, fields


def _weight_reader(
    table: Table, columns: Columns, weight: str | None, kind: int | None
) -> Callable[[list[str]], str | None]:
    _, first = next(_data_rows(table, columns), (0, []))
    if columns.names is None and columns.width == 3 and first[2].startswith("{"):
        found = {name: None for _, fields in _data_rows(table, columns) for name, _ in _ATTRIBUTE.findall(fields[2])}
        name = choose_column(list(found), weight)
        return lambda fields: name and dict(_ATTRIBUTE.findall(fields[2])).get(name, "")
    names = columns.names or [str(number) for number in range(1, columns.width + 1)]
    spare = [index for index in range(columns.width) if index not in (columns.source, columns.target, kind)]
    if columns.names is None:
        # A separator at the end of each line makes a column with nothing in it.
        spare = [index for index in spare if any(fields[index] for _, fields in _data_rows(table, columns))]
        weight = "3" if weight == DEFAULT_WEIGHT and 2 in spare else weight
    name = choose_column([names[index] for index in spare], weight)
    if name is None:
        return lambda fields: None
    index = next(index for index in spare if names[index] == name)
    return lambda fields: fields[index]


def _direction_column(table: Table, columns: Columns) -> int | None:
    """Gephi gives each edge's direction in a column called Type."""
    names = [name.casefold() for name in columns.names or ()]
    if "type" in names:
        for _, fields in _data_rows(table, columns):
            return names.index("type") if fields[names.index("type")].casefold() in ("directed", "undirected") else None
    return None


def _is_undirected(line: int, kind: str) -> bool:
    if kind.casefold() not in ("directed", "undirected"):
        raise InputError(f"Line {line}: the type {kind!r} should be Directed or Undirected.")
    return kind.casefold() == "undirected"


def _stated_direction(preamble: str) -> bool | None:
    if konect := re.match(r"%\s*(asym|sym|bip)\b", preamble):
        return konect[1] == "asym"
    stated = re.search(r"^[#%]\s*(un)?directed(\s+(graph|network)\b|\W*$)", preamble, re.IGNORECASE | re.MULTILINE)
    return not stated[1] if stated else None


def _mention_commented_edges(table: Table, columns: Columns, comments: list[tuple[int, str]]) -> None:
    for line, comment in comments:
        fields = table.split(comment)
        edge_like = len(fields) == columns.width and fields[0][1:2].strip() and all(map(is_number, fields[2:]))
        if edge_like and [fields[0][1:], *fields[1:]] != columns.names:
            notify(
                f"Line {line} and any like it were skipped as comments. If {fields[0]!r} is a label, put it in quotes."
            )
            return


def _check_spellings(labels: list[str]) -> None:
    """An edge list declares no nodes, so a second spelling of a label would quietly become a second node."""
    spellings = {label: label for label in labels}
    for label in labels:
        if label.endswith(".0") and label[:-2] in spellings:
            notify(f"{label[:-2]!r} and {label!r} were read as two nodes. If they are one, write ids without decimals.")
            break
    for label in labels:
        if not (label.isascii() and label.isprintable()):
            visible = "".join(c for c in unicodedata.normalize("NFC", label) if unicodedata.category(c) != "Cf")
            if (twin := spellings.setdefault(re.sub(r"\s", " ", visible), label)) != label:
                raise InputError(f"The labels {twin!a} and {label!a} look alike but differ unseen. Spell them one way.")
