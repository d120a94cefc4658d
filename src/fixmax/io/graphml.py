"""GraphML. networkx's reader stops at graph-tool's vector properties, and cannot name a line."""

from dataclasses import dataclass, field
from xml.parsers import expat

from fixmax.errors import InputError
from fixmax.io.builder import Builder, Parsed
from fixmax.io.limits import check_one_graph
from fixmax.io.weights import choose_column


def read_graphml(text: str, weight: str | None) -> Parsed:
    document = _Document()
    try:
        document.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"The XML is cut short or damaged ({error}). Export it again.") from None
    check_one_graph(document.graphs)
    name = choose_column(list(dict.fromkeys(document.keys.values())), weight)
    # networkx declares a key for each type that an attribute takes.
    keys = [key for key, declared in document.keys.items() if declared == name]
    default = next((document.defaults[key] for key in keys if key in document.defaults), "")
    builder = Builder(document.nodes)
    for edge in document.edges:
        value = next((edge.data[key] for key in keys if key in edge.data), default) if name else None
        builder.add(edge.source, edge.target, edge.line, value, edge.directed is False)
    return builder.finish(True if any(edge.directed for edge in document.edges) else document.directed)


@dataclass(slots=True)
class _Edge:
    source: str
    target: str
    line: int
    directed: bool | None
    data: dict[str, str] = field(default_factory=dict)


class _Document:
    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.edges: list[_Edge] = []
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.graphs = 0
        self.directed: bool | None = None
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self.parser = expat.ParserCreate("utf-8", namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self._refuse_entities

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(" ")[2], self.parser.CurrentLineNumber
        parent = self._open[-1][0] if self._open else None
        self._open.append((tag, attributes))
        self._text.clear()
        try:
            if parent is None and tag != "graphml":
                raise InputError(f"It is <{tag}> markup, not GraphML. Export the graph as GraphML or as an edge list.")
            if (parent, tag) == ("graphml", "key") and attributes.get("for", "all") in ("edge", "all"):
                self.keys[attributes["id"]] = attributes.get("attr.name", attributes["id"])
            elif (parent, tag) == ("graphml", "graph"):
                self.graphs += 1
                self.directed = {"directed": True, "undirected": False}.get(attributes.get("edgedefault", "").lower())
            elif (parent, tag) == ("graph", "node"):
                self.nodes.append(attributes["id"])
            elif (parent, tag) == ("graph", "edge"):
                own = {"true": True, "1": True, "false": False, "0": False}.get(attributes.get("directed", "").lower())
                self.edges.append(
                    _Edge(
                        attributes["source"],
                        attributes["target"],
                        line,
                        self.directed if own is None else own,
                    )
                )
            elif tag == "edge" and parent != "data":
                raise InputError(f"Line {line}: this <edge> is not directly inside a <graph>. Export the file again.")
            elif tag == "hyperedge":
                raise InputError(f"Line {line} has a hyperedge. Replace it by edges between pairs of nodes.")
        except KeyError as error:
            raise InputError(f"Line {line}: <{tag}> lacks its {error} attribute. Add it.") from None

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        parent, parent_attributes = self._open[-1] if self._open else ("", {})
        if (parent, tag) == ("edge", "data") and self.edges:
            key = attributes.get("key", "")
            self.keys.setdefault(key, key)
            self.edges[-1].data[key] = "".join(self._text)
        elif (parent, tag) == ("key", "default"):
            self.defaults[parent_attributes.get("id", "")] = "".join(self._text)

    def _refuse_entities(self, *_: object) -> None:
        raise InputError("It defines XML entities, which GraphML does not use. Export it again without them.")
