"""GML. networkx's reader refuses repeated edges and accents, which igraph and Gephi write."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from fixmax.errors import InputError
from fixmax.io.builder import Builder, Parsed
from fixmax.io.limits import check_one_graph
from fixmax.io.weights import choose_column
from fixmax.notices import notify

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]\n"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w+;")


class _Entry(NamedTuple):
    key: str
    value: "str | list[_Entry]"
    line: int


def read_gml(text: str, weight: str | None) -> Parsed:
    graphs = [entry.value for entry in _parse(text) if entry.key == "graph" and isinstance(entry.value, list)]
    check_one_graph(len(graphs))
    nodes, edges = _records(graphs[0], "node", {"id"}), _records(graphs[0], "edge", {"source", "target"})
    names = dict.fromkeys(key for _, edge in edges for key in edge if key not in ("source", "target"))
    name = choose_column(list(names), weight)
    builder = Builder(node["id"] for _, node in nodes)
    for line, edge in edges:
        builder.add(edge["source"], edge["target"], line, name and edge.get(name, ""))
    directed = next((entry.value for entry in graphs[0] if entry.key == "directed"), "0")
    if directed not in ("0", "1"):
        raise InputError(f"It says 'directed {directed}'. Write 1 or 0 there.")
    return builder.finish(directed == "1", _labels([node for _, node in nodes]))


def _labels(nodes: list[dict[str, str]]) -> list[str]:
    for key in "label", "name":
        labels = [node[key] for node in nodes if key in node]
        if len(set(labels)) == len(nodes):
            return labels
        if labels:
            notify(f"Not every node has a {key} of its own, so nodes go by their ids.")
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
        else:
            key = key.lower() if key.lower() in ("id", "label", "source", "target", "directed") else key
            lists[-1].append(_Entry(key, _ENTITY.sub(lambda match: html.unescape(match[0]), value.strip('"')), line))
    if len(lists) > 1:
        raise InputError("A '[' is never closed, so the file is cut short. Get it again.")
    return lists[0]


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")
