"""nauty's formats: graph6 and sparse6, through networkx, and digraph6, which networkx does not read."""

import math
import re
from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.io.origins.objects import from_networkx
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_count, check_one_graph, check_unmentioned_nodes
from fixmax.network import EdgeList

SUFFIXES = (".g6", ".graph6", ".s6", ".sparse6", ".d6", ".digraph6")
HEADER = re.compile(r">>(graph|sparse|digraph)6<<")
_ZERO = ord("?")  # each character holds six bits, counted from this one


class SeveralGraphs(InputError):
    """Whoever can take many graphs finds them here."""

    codes: list[str]
    options: GraphOptions


def is_graph6(source: Source) -> bool:
    return source.text.startswith((">>graph6<<", ">>sparse6<<", ">>digraph6<<"))


def resembles_graph6(text: str) -> bool:
    """Only its alphabet is used, and the first line is as long as its first characters say."""
    match = re.fullmatch(r"\s*+([:;&]?)([?-~]{2,}+)(?>(?:\n++[:;&]?[?-~]++)*)\s*+", text)
    if not match:
        return False
    from networkx.readwrite.graph6 import data_to_n

    mark, code = match.groups()
    if mark in (":", ";"):  # sparse6 has no fixed length
        return True
    start = [ord(character) - _ZERO for character in code[:8].ljust(8, "?")]
    nodes, rest = data_to_n(start)
    bits = nodes * nodes if mark == "&" else nodes * (nodes - 1) // 2
    return len(code) == len(start) - len(rest) + math.ceil(bits / 6)


def read_graph6(source: Source, options: GraphOptions) -> Parsed:
    codes = HEADER.sub("", source.text).split()
    if any(re.fullmatch(r";[?-~]*", code) for code in codes):
        raise InputError(
            "It is incremental sparse6, which fixmax does not read: a line that begins with ';' lists only the changes "
            "from the graph before. Write each graph in full, as nauty's `copyg -s` does."
        )
    choose_column([], options.weight)
    if len(codes) > 1:
        error = SeveralGraphs(
            f"It holds {len(codes)} graphs. Save exactly one in the file, or go through them all with "
            "`fixmax amplify`, `time`, `slope`, `cooperation` or fixmax.load_each."
        )
        error.codes, error.options = codes, options
        raise error
    check_one_graph(len(codes))
    return read_code(codes[0])


def read_code(text: str) -> Parsed:
    import networkx as nx
    from networkx.readwrite.graph6 import data_to_n

    try:
        if not re.fullmatch(r"[:&]?[?-~]+", text):
            raise ValueError("a character is out of range")
        code = text.encode()
        _check_size(code, data_to_n([byte - _ZERO for byte in code.lstrip(b":&")[:8]])[0])
        if code.startswith(b"&"):
            return _read_digraph6(code)
        graph = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
        # networkx spends a bit on a node's number even if there is only one node, where nauty spends none.
        if code.startswith(b":@") and len(code) > 2 and code[2] - _ZERO < 0b100000:
            graph.add_edge(0, 0)
    except InputError:
        raise
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"It is not usable graph6 ({error}). Export it again.") from None
    labels = list(map(str, graph))
    return Parsed(replace(from_networkx(graph, None).edges, labels=labels), node_attributes={"id": labels})


def _read_digraph6(code: bytes) -> Parsed:
    """Decode "&", the number of nodes, and then the adjacency matrix row by row, six cells to a character."""
    from networkx.readwrite.graph6 import data_to_n

    sextets = np.frombuffer(code, np.uint8)[1:] - _ZERO
    start = sextets[:8].tolist()
    nodes, rest = data_to_n(start)
    sextets = sextets[len(start) - len(rest) :]
    expected = math.ceil(nodes * nodes / 6)
    if len(sextets) != expected:
        raise ValueError(f"a digraph6 matrix of {nodes} nodes takes {expected} characters, and not {len(sextets)}")
    filled = np.flatnonzero(sextets)
    characters, bits = np.nonzero(np.unpackbits(sextets[filled, None], axis=1)[:, 2:])
    cells = 6 * filled[characters] + bits
    if (cells >= nodes * nodes).any():
        raise ValueError("a bit is set beyond the end of the digraph6 matrix")
    labels = [str(node) for node in range(nodes)]
    edges = EdgeList(labels, cells // nodes, cells % nodes, None, True)
    return Parsed(edges, kind="a digraph6 file", node_attributes={"id": labels})


def _check_size(code: bytes, nodes: int) -> None:
    check_count(nodes, "nodes")
    check_unmentioned_nodes(nodes, len(code))
    if code.startswith(b":"):
        check_count(6 * len(code) // (nodes.bit_length() + 1), "edges")
    else:
        check_count(sum(bits.bit_count() * code.count(_ZERO + bits) for bits in range(64)), "edges")
