"""Read a table as one edge in each row, as spreadsheets, SNAP, KONECT, Gephi and networkx write it."""

import re
from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.parsed import Parsed, partly_undirected
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import is_number, mention_omitted, parse_weights
from fixmax.io.raw.limits import check_count
from fixmax.io.tables.cells import BLANK, Table
from fixmax.io.tables.dialect import KONECT_BANNER
from fixmax.io.tables.layout import EdgeLayout
from fixmax.io.tables.layout.counts import has_graphs_jl_header
from fixmax.io.tables.layout.other_columns import WeightSource, attributes_in
from fixmax.network import EdgeList


def read_edges(table: Table, layout: EdgeLayout) -> Parsed:
    body, rows = layout.body, _data_rows(table, layout)
    check_count(len(rows), "edges")
    ends = np.column_stack([table.column(layout.source)[rows], table.column(layout.target)[rows]])
    _refuse_misshapen(table, rows, ends, body.width)
    banner = KONECT_BANNER.match(table.preamble)
    labels, ends = _number_nodes(table, ends, bipartite=bool(banner and "bip" in banner[0]))
    weights = _weights(table, rows, layout.weight, body.is_konect) if layout.weight else None
    edges = EdgeList(labels, ends[:, 0], ends[:, 1], weights, True)
    _remark_on_commented_edges(table, layout)
    stated = re.search(r"^#\s*Nodes: *\d+\s+Edges: *(\d+)", table.preamble, re.MULTILINE)
    if stated and int(stated[1]) > len(rows) and int(stated[1]) != 2 * len(rows):
        raise InputError(f"It announces {stated[1]} edges and holds {len(rows)}. Get it again, or delete that comment.")
    parsed = Parsed(
        edges, kind="an edge list", ends=f"columns {body.title(layout.source)} and {body.title(layout.target)}"
    )
    if weight := layout.weight:
        parsed = replace(
            parsed, weight=f"the attribute {weight.key!r}" if weight.key else f"column {body.title(weight.column)}"
        )
    if layout.direction is not None:
        return replace(parsed, edges=partly_undirected(edges, _undirected_rows(table, rows, layout.direction)))
    directed = _stated_direction(table)
    return replace(parsed, edges=replace(edges, directed=bool(directed)), states_direction=directed is not None)


def _data_rows(table: Table, layout: EdgeLayout) -> np.ndarray:
    """Files that were joined together repeat their header."""
    body = layout.body
    rows = np.arange(body.first_row, len(table))
    if not body.names or is_number(name := body.names[layout.source]) or name not in table.texts:
        return rows
    suspects = rows[body.columns[layout.source].codes == table.texts.index(name)]
    rows = np.setdiff1d(rows, [row for row in suspects if table.row(row) == body.names], assume_unique=True)
    if not len(rows):
        raise InputError("It has a header but no edges. Add one edge on each line.")
    return rows


def _refuse_misshapen(table: Table, rows: np.ndarray, ends: np.ndarray, width: int) -> None:
    too_long = next((row for row in rows[table.widths[rows] > width] if table.codes(row)[width:].any()), len(table))
    lacking = np.r_[rows[(ends == BLANK).any(axis=1)], len(table)][0]
    if too_long < len(table) and too_long <= lacking:
        raise InputError(
            f"{table.place(too_long)} has {table.widths[too_long]} fields where {width} were expected. Give every "
            "edge the same columns, and put quotes around a label or a weight that holds the separator. "
            "If the rows list neighbours, give --format adjlist, --format neighbours or --format sif."
        )
    if lacking < len(table):
        separated = ", separated by a comma, a semicolon, a tab or a space" * bool(table.delimiter)
        raise InputError(
            f"{table.place(lacking)} lacks a source or a target. Give both for each edge{separated}. "
            "If it holds totals, units or a note, delete it."
        )


def _number_nodes(table: Table, ends: np.ndarray, bipartite: bool) -> tuple[list[str], np.ndarray]:
    """The labels in order of first appearance, and the ends as places among them."""
    size = len(table.texts)
    if bipartite:  # KONECT numbers the two sides separately
        remark("it is bipartite, with the sides L1, L2, ... and R1, R2, ...")
        ends = ends + np.array([0, size])
    first_seen = np.full(2 * size, ends.size)
    np.minimum.at(first_seen, ends.ravel(), np.arange(ends.size))
    nodes = ends.ravel()[np.sort(first_seen[first_seen < ends.size])]
    places = np.empty(2 * size, np.int32)
    places[nodes] = np.arange(len(nodes))
    labels = table.spell(nodes % size)
    if bipartite:
        labels = ["LR"[side] + label for side, label in zip((nodes // size).tolist(), labels, strict=True)]
    return labels, places[ends]


def _weights(table: Table, rows: np.ndarray, source: WeightSource, may_be_omitted: bool) -> np.ndarray:
    """Each distinct text is parsed once, in order of first appearance, so that an error names the first fault."""
    cells = table.column(source.column)[rows]
    first_seen = np.full(len(table.texts), len(cells))
    np.minimum.at(first_seen, cells, np.arange(len(cells)))
    firsts = np.sort(first_seen[first_seen < len(cells)])
    texts = table.spell(cells[firsts])
    if source.key:
        texts = [attributes_in(text).get(source.key, "") if text[:1] in "{" else text for text in texts]
    if source.key or may_be_omitted:
        omitted = cells[firsts[[not text for text in texts]]]
        mention_omitted(int(np.isin(cells, omitted).sum()), len(cells))
        texts = [text or "1" for text in texts]
    values = np.empty(len(table.texts))
    values[cells[firsts]] = parse_weights(texts, lambda index: table.place(rows[firsts[index]]), table.delimiter == ";")
    return values[cells]


def _undirected_rows(table: Table, rows: np.ndarray, column: int) -> np.ndarray:
    cells = table.column(column)[rows]
    kinds = {code: table.texts[code].casefold() for code in np.unique(cells).tolist()}
    unknown = np.isin(cells, [code for code, kind in kinds.items() if kind not in ("directed", "undirected")])
    for index in np.flatnonzero(unknown)[:1]:
        found = table.texts[cells[index]]
        raise InputError(f"{table.place(rows[index])}: the type {found!r} should be Directed or Undirected.")
    return np.flatnonzero(np.isin(cells, [code for code, kind in kinds.items() if kind == "undirected"]))


def _stated_direction(table: Table) -> bool | None:
    if has_graphs_jl_header(table):
        return table.row(0)[2] == "d"
    if konect := KONECT_BANNER.match(preamble := table.preamble):
        return konect[0].strip("% \t\n") in ("asym", "directed")
    statement = r"^(?:[#%]|//)\s*(un)?directed(\s+(graph|network)\b|\W*$)"
    stated = re.search(statement, preamble, re.IGNORECASE | re.MULTILINE)
    return not stated[1] if stated else None


def _remark_on_commented_edges(table: Table, layout: EdgeLayout) -> None:
    for line, comment in table.comments:
        fields = table.split_comment(comment)
        after_mark = fields[0][2 if comment.startswith("//") else 1 :] if fields else ""
        edge_like = len(fields) == layout.body.width and after_mark[:1].strip() and all(map(is_number, fields[2:]))
        if edge_like and [after_mark, *fields[1:]] != layout.body.names:
            remark(f"line {line} is a comment, unless {fields[0]!r} is put in quotes")
            return
