"""Node-link JSON, from networkx, d3 and Cytoscape.

networkx's reader takes d3's positions for new nodes, and takes a file that gives no direction for undirected.
"""

import json
import re
from typing import Any

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder, from_attribute
from fixmax.io.parts.attributes import columns_of
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_json, too_deep

Record = dict[str, Any]

_ENDS = ("source", "target")
_WRAPPERS = ("data", "attributes", "metadata", "properties")  # under which some programs put an item's attributes
_FIX = "Export the graph as GraphML, or as node-link JSON."


def is_json(source: Source) -> bool:
    # A comment or a code fence in front is a fault, but it is one in JSON and not in a table.
    start = r"\s*([\[{]|/[/*]|```)" if ".json" in source.suffixes else r'\s*[\[{]\s*[\[{"]'
    return bool(re.match(start, source.text))


def read_node_link(source: Source, options: GraphOptions) -> Parsed:
    check_json(source.text)
    try:
        return _graph_of(_document(source.text), options)
    except RecursionError:
        raise too_deep() from None


def _document(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        if re.match(r"\s*\{[^\n]*\}[ \t]*\n\s*\{", text):
            raise InputError(
                "It is JSON Lines, which fixmax does not read. If each line is an edge, give fixmax.load the table "
                "`pandas.read_json(path, lines=True, dtype=False)`, or save that as CSV."
            ) from None
        raise InputError(f"The JSON is cut short or damaged ({error}). Export it again.") from None


def _graph_of(document: Any, options: GraphOptions) -> Parsed:
    nodes, links, directed = _parts(document)
    ids = None if nodes is None else _ids(nodes)
    ends = [link[end] for link in links for end in _ENDS]
    if nodes is not None and ids is not None and _are_positions(ends, nodes, ids):
        ends = [ids[end] for end in ends]
    names = dict.fromkeys(key for link in links for key in link if key not in _ENDS)
    name = choose_column(list(names), options.weight)
    builder = Builder(ids, unit="Link")
    for number, (link, source, target) in enumerate(zip(links, ends[::2], ends[1::2], strict=True), 1):
        weight = None if name is None or link.get(name) is None else _weight_text(link[name])
        builder.add(_text(source), _text(target), number, weight)
    records = [{key: _text(value) for key, value in node.items() if _is_plain(value)} for node in nodes or ()]
    return builder.finish(directed, from_attribute(name), attributes=columns_of(records))


def _parts(document: Any) -> tuple[list[Record] | None, list[Record], bool | None]:
    """The nodes if they are listed, the links, and the direction if it is stated."""
    if isinstance(document, list) and document and isinstance(document[0], dict) and "source" in document[0]:
        document = {"links": document}
    if other := _other_layout(document):
        raise InputError(f"It is {other}, which fixmax does not read. {_FIX}")
    directed = document.get("directed")
    if directed not in (None, True, False):
        raise InputError('Its "directed" is neither true nor false. Write one of those there, without quotes.')
    lists = document.get("elements", document)
    keys = [key for key in ("links", "edges") if lists.get(key)]
    if len(keys) > 1 and lists["links"] != lists["edges"]:
        raise InputError('The JSON has both "links" and "edges", and they differ. Delete one.')
    if not keys:
        raise InputError(f'The JSON has no edges under "links" or "edges". {_FIX}')
    nodes = lists.get("nodes") or None
    if not isinstance(lists[keys[0]], list) or not isinstance(nodes, list | None):
        raise InputError(f"The JSON's nodes or edges are not a list. {_FIX}")
    links = [_flattened(link) if isinstance(link, dict) else {} for link in lists[keys[0]]]
    for number, link in enumerate(links, 1):
        if any(link.get(end) is None for end in _ENDS):
            raise InputError(f'Link {number} of the JSON lacks its "source" or its "target". Give its ends those keys.')
    if nodes is not None:
        nodes = [_flattened(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    return nodes, links, None if directed is None else bool(directed)


def _other_layout(document: Any) -> str | None:
    if not isinstance(document, dict):
        return "a bare JSON list"
    if "adjacency" in document:
        return "networkx's adjacency JSON"
    if "children" in document:
        return "a JSON tree"
    if not isinstance(document.get("elements", {}), dict):
        return "Cytoscape JSON with its elements in one list"
    match document:
        case {"graph": {"nodes": _, "edges": list()}} | {"graphs": _} if "nodes" not in document:
            return "the JSON Graph Format"
        case {"nodes": [{"key": _} as first, *_]} if not first.keys() & {"id", "name"}:
            return "Graphology's JSON"
    return None


def _flattened(item: Record) -> Record:
    for wrapper in _WRAPPERS:
        if isinstance(item.get(wrapper), dict):
            inner = item.pop(wrapper)
            item = inner | item
    return item


def _ids(nodes: list[Record]) -> list[str]:
    """What the nodes go by: their ids, else their names if each has its own, else their positions."""
    lacking = [number for number, node in enumerate(nodes, 1) if node.get("id") is None]
    if not lacking:
        return [_text(node["id"]) for node in nodes]
    if len(lacking) < len(nodes):
        raise InputError(f'Node {lacking[0]} of the JSON lacks the "id" that others have. Add it.')
    names = [_text(node["name"]) for node in nodes if node.get("name") is not None]
    return names if len(set(names)) == len(nodes) else list(map(str, range(len(nodes))))


def _are_positions(ends: list[Any], nodes: list[Record], ids: list[str]) -> bool:
    """In d3 and early networkx, an end is a place in the list of nodes, counted from 0."""
    if not all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        return False
    if nodes[0].get("id") is None:
        return True
    known, used = set(ids), set(map(str, ends))
    if used <= known:
        return False
    if used & known:
        remark(f"the links' ends are positions among the nodes, as none has the id {min(used - known)}")
    return True


def _text(value: Any) -> str:
    if isinstance(value, dict):
        raise InputError("The JSON has an object where a node's id belongs. Put the id itself there.")
    return str(_as_tuples(value))


def _as_tuples(value: Any) -> Any:
    """JSON has no tuples, so networkx writes the node (0, 1) as a list."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def _weight_text(value: Any) -> str:
    return str(int(value) if isinstance(value, bool) else value)


def _is_plain(value: Any) -> bool:
    return isinstance(value, str | int | float | list)
