"""GML. networkx's reader refuses repeated edges and accents, which igraph and Gephi write."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder, from_attribute
from fixmax.io.parts.attributes import columns_of
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_depth, check_matches, check_one_graph

# GML has no backslash escapes, so "C:\" is a whole string. Yet some programs write "a \"b\" c". We take \" for
# an escape unless it ends its line unpaired, and go back to the standard if the string then ends in mid-word.
_ESCAPED_QUOTES = r'\\"(?![ \t]*(?:\n|\Z))(?:[^"\n]*\\")?'
_STRING = rf'"(?>(?:[^"\\]++|{_ESCAPED_QUOTES}|\\)*)"(?![^\s\]])|"[^"]*+"'
_TOKEN = re.compile(_STRING + r'|#[^\n]*|[\[\]\n"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w+;")
_START = re.compile(
    rf"\s*+(?>(?:[#%][^\n]*+\s*+)*)(?:(?!graph\b)[a-z]\w*+\s++(?:{_STRING}|[-\d.]++)\s++){{0,20}}graph\s*\[",
    re.IGNORECASE,
)
_DIRECTIONS = ("0", "1")


class _Entry(NamedTuple):
    key: str
    value: "str | list[_Entry]"
    line: int


def is_gml(source: Source) -> bool:
    return bool(_START.match(source.text))


def read_gml(source: Source, options: GraphOptions) -> Parsed:
    check_matches(r"edge\s*\[", source.text, "edges")
    check_matches(r"node\s*\[", source.text, "nodes")
    graphs = [entry.value for entry in _parse(source.text) if entry.key == "graph" and isinstance(entry.value, list)]
    check_one_graph(len(graphs))
    directed = next((entry.value for entry in graphs[0] if entry.key == "directed"), "0")
    if directed not in _DIRECTIONS:
        raise InputError("Its 'directed' is neither 1 nor 0. Write one of those there.")
    nodes = [node for _, node in _records(graphs[0], "node", {"id"})]
    edges = _records(graphs[0], "edge", {"source", "target"})
    # Gephi gives each edge its own direction.
    one_way = [(edge.pop("directed") if edge.get("directed") in _DIRECTIONS else directed) == "1" for _, edge in edges]
    names = dict.fromkeys(key for _, edge in edges for key in edge if key not in ("source", "target"))
    name = choose_column(list(names), options.weight)
    builder = Builder(node["id"] for node in nodes)
    for (line, edge), is_arc in zip(edges, one_way, strict=True):
        builder.add(edge["source"], edge["target"], line, edge.get(name) if name else None, not is_arc)
    return builder.finish(directed == "1" or any(one_way), from_attribute(name), _labels(nodes), columns_of(nodes))


def _labels(nodes: list[dict[str, str]]) -> list[str]:
    for key in "label", "name":
        labels = [node[key] for node in nodes if key in node]
        if len(set(labels)) == len(nodes):
            return labels
        if labels:
            remark(f"nodes go by their ids, as not each has a {key} of its own")
            break
    return [node["id"] for node in nodes]


def _records(graph: list[_Entry], kind: str, required: set[str]) -> list[tuple[int, dict[str, str]]]:
    records = []
    for entry in graph:
        if entry.key == kind:
            fields = entry.value if isinstance(entry.value, list) else []
            record = {field.key: field.value for field in fields if isinstance(field.value, str)}
            if lacking := required - record.keys():
                raise InputError(f"Line {entry.line}: this {kind} has no {min(lacking)}. Add it.")
            records.append((entry.line, record))
    return records


def _parse(text: str) -> list[_Entry]:
    lists: list[list[_Entry]] = [[]]
    tokens = _tokens(text)
    for line, key in tokens:
        if key == "]" and len(lists) > 1:
            lists.pop()
            continue
        _, value = next(tokens, (line, "]"))
        if not re.fullmatch(r"[^\W\d]\S*", key) or value in ("]", '"'):
            raise InputError(f"Line {line}: {key[:30]!r} does not start a key and its value. Look for a stray quote.")
        if value == "[":
            opened: list[_Entry] = []
            lists[-1].append(_Entry(key.lower(), opened, line))
            lists.append(opened)
            check_depth(len(lists))
        else:
            key = key.lower() if key.lower() in ("id", "label", "source", "target", "directed") else key
            lists[-1].append(_Entry(key, _unquoted(value), line))
    if len(lists) > 1:
        raise InputError("A '[' is never closed, so the file is cut short. Get it again.")
    return lists[0]


def _unquoted(value: str) -> str:
    text = value[1:-1].replace('\\"', '"') if value[0] == '"' else value
    return _ENTITY.sub(lambda match: html.unescape(match[0]), text)


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")
