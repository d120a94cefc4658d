"""graph6 and sparse6, through networkx."""

import math
import re
from dataclasses import replace

from fixmax.errors import InputError
from fixmax.io.origins.objects import from_networkx
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_count, check_one_graph, check_unmentioned_nodes

_ZERO = ord("?")  # each character holds six bits, counted from this one


class SeveralGraphs(InputError):
    """Whoever can take many graphs finds them here."""

    codes: list[str]
    options: GraphOptions


def is_graph6(source: Source) -> bool:
    return source.text.startswith((">>graph6<<", ">>sparse6<<"))


def resembles_graph6(source: Source) -> bool:
    """Only its alphabet is used, and the first line is as long as its first characters say."""
    if not (code := re.fullmatch(r"\s*+(:?[?-~]{2,}+)(?>(?:\n++:?[?-~]++)*)\s*+", source.text)):
        return False
    from networkx.readwrite.graph6 import data_to_n

    start = [ord(character) - _ZERO for character in code[1][:8].ljust(8, "?")]
    nodes, rest = data_to_n(start)
    return code[1][0] == ":" or len(code[1]) == len(start) - len(rest) + math.ceil(nodes * (nodes - 1) / 12)


def read_graph6(source: Source, options: GraphOptions) -> Parsed:
    codes = re.sub(r">>(graph|sparse)6<<", "", source.text).split()
    choose_column([], options.weight)
    if len(codes) > 1:
        error = SeveralGraphs(
            f"It holds {len(codes)} graphs. Save exactly one in the file, or go through them all with "
            "`fixmax amplify` or fixmax.load_each."
        )
        error.codes, error.options = codes, options
        raise error
    check_one_graph(len(codes))
    return read_code(codes[0])


def read_code(text: str) -> Parsed:
    import networkx as nx
    from networkx.readwrite.graph6 import data_to_n

    try:
        if not re.fullmatch(r":?[?-~]+", text):
            raise ValueError("a character is out of range")
        code = text.encode()
        _check_size(code, data_to_n([byte - _ZERO for byte in code.lstrip(b":")[:8]])[0])
        graph = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
    except InputError:
        raise
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"It is not usable graph6 ({error}). Export it again.") from None
    labels = list(map(str, graph))
    return Parsed(replace(from_networkx(graph, None).edges, labels=labels), node_attributes={"id": labels})


def _check_size(code: bytes, nodes: int) -> None:
    check_count(nodes, "nodes")
    check_unmentioned_nodes(nodes, len(code))
    if code.startswith(b":"):
        check_count(6 * len(code) // (nodes.bit_length() + 1), "edges")
    else:
        check_count(sum(bits.bit_count() * code.count(_ZERO + bits) for bits in range(64)), "edges")
