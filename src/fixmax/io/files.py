"""Tell a file's format by its content, and hand it to that format's reader."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io import archive
from fixmax.io.builder import Parsed
from fixmax.io.edge_list import read_edge_list
from fixmax.io.gml import read_gml
from fixmax.io.graphml import read_graphml
from fixmax.io.limits import check_count, check_one_graph
from fixmax.io.matrix_market import read_matrix_market
from fixmax.io.objects import edges_of
from fixmax.io.pajek import read_pajek
from fixmax.io.unpack import decode, read_bytes
from fixmax.io.weights import choose_column
from fixmax.network import EdgeList
from fixmax.notices import notify

_COMMENTS = r"\s*+(?:[#%][^\n]*+\s*+)*+"
_READERS = {
    r"\s*<(\?xml|graphml|!--|!doctype|html|gexf)": read_graphml,
    r"\s*%%?MatrixMarket": read_matrix_market,
    _COMMENTS + r"\*(vertices|network)\s": read_pajek,
    _COMMENTS + r'(?:(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[-\d.]++)\s++){0,20}graph\s*\[': read_gml,
}
_OTHER_FORMATS = {
    r'\s*[\[{]\s*[\[{"]': "JSON",
    r"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{": "Graphviz DOT",
    r"\s*dl\s+n\s*=": "UCINET DL",
    r"\s*nodedef>": "GDF",
    r"(c\b[^\n]*\n)*p (edge|sp|col) \d+ \d+\n": "DIMACS",
}


def read_file(
    path: Path,
    directed: bool | None,
    weight: str | None,
    look_up_direction: Callable[[], bool | None] = lambda: None,
) -> EdgeList:
    """``directed`` settles the direction only where the file does not. For a zip, so may ``look_up_direction``."""
    with naming_file(path):
        data = read_bytes(path)
        members = archive.unzip(data) if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else {path.name: data}
        if archive.is_netzschleuder(members):
            parsed = archive.read_netzschleuder(members, weight)
            if directed is None and not parsed.states_direction and (directed := look_up_direction()) is None:
                raise InputError(
                    "This zip does not say whether the graph is directed. Give --directed or --undirected."
                )
        elif len(members) == 1:
            parsed = _parse(*members.popitem(), weight)
        else:
            raise InputError(
                f"The zip holds {len(members)} files and is not from Netzschleuder. Unpack it, and give one."
            )
    if parsed.states_direction:
        return parsed.edges
    if directed is None:
        notify("The file does not give a direction, so its edges work both ways. Use --directed if they do not.")
    return replace(parsed.edges, directed=bool(directed))


def _parse(name: str, data: bytes, weight: str | None) -> Parsed:
    if data.startswith("⛾ gt".encode()):
        return _read_graph_tool(data, weight)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("It is an Excel workbook. Save the sheet with the edges as CSV.")
    text = decode(data)
    for pattern, reader in _READERS.items():
        if re.match(pattern, text, re.IGNORECASE):
            return reader(text, weight)
    suffixes = {suffix.lower() for suffix in Path(name).suffixes[-2:]}
    if text.startswith((">>graph6<<", ">>sparse6<<")) or suffixes & {".g6", ".graph6", ".s6", ".sparse6"}:
        return _read_graph6(text, weight)
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, text, re.IGNORECASE):
            raise InputError(f"It looks like {kind}, which fixmax does not read. Export an edge list or GraphML.")
    # Read as an edge list, the size line or the keywords of a damaged file would become edges.
    if claimed := suffixes & {".mtx", ".gml", ".graphml", ".gt", ".paj", ".adjlist"}:
        raise InputError(
            f"It does not begin as a {min(claimed)} graph that fixmax reads. If it is an edge list, rename it to .txt."
        )
    return read_edge_list(text, weight)


def _read_graph6(text: str, weight: str | None) -> Parsed:
    import networkx as nx
    from networkx.readwrite.graph6 import data_to_n

    lines = re.sub(r">>(graph|sparse)6<<", "", text).split()
    check_one_graph(len(lines))
    try:
        if not re.fullmatch(r":?[?-~]+", lines[0]):
            raise ValueError("a character is out of range")
        code = lines[0].encode()
        check_count(data_to_n([byte - 63 for byte in code.lstrip(b":")[:8]])[0], "nodes")
        graph = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"It is not usable graph6 ({error}). Export it again.") from None
    return _with_text_labels(edges_of(graph, choose_column([], weight)))


def _read_graph_tool(data: bytes, weight: str | None) -> Parsed:
    try:
        import graph_tool
    except ImportError:
        raise InputError(
            "A .gt file needs graph-tool. Install it (see environment.yml), or use the CSV zip or GraphML."
        ) from None
    try:
        graph = graph_tool.load_graph(io.BytesIO(data), fmt="gt")
    except (OSError, ValueError, RuntimeError, MemoryError) as error:
        raise InputError(f"graph-tool cannot read it ({error}). Get it again.") from None
    return _with_text_labels(edges_of(graph, choose_column(list(graph.ep), weight)))


def _with_text_labels(edges: EdgeList) -> Parsed:
    return Parsed(replace(edges, labels=np.array(edges.labels).astype(str).tolist()))
