"""GEXF, from Gephi. networkx's reader refuses a graph with both arcs and edges, and cannot name a line."""

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder, from_attribute
from fixmax.io.formats.markup import Declared, Document, Element, root_tag
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.remarks import remark
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_one_graph

_ONE_WAY = {"directed": True, "undirected": False, "mutual": False, "": None}
# Keys for what an element says in its own tag. No XML text can hold a NUL, so they clash with none of the file's.
_OWN_WEIGHT, _OWN_LABEL = "\0weight", "\0label"
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def is_gexf(source: Source) -> bool:
    return root_tag(source.text) == "gexf"


def read_gexf(source: Source, options: GraphOptions) -> Parsed:
    document = _Gexf()
    document.parse(source)
    check_one_graph(document.graphs)
    keys = document.edge_keys
    if any(_OWN_WEIGHT in edge.values for edge in document.edges):
        keys.names = {_OWN_WEIGHT: "weight"} | keys.names  # first, so that it wins over an <attvalue>
    name = choose_column(keys.distinct_names(), options.weight)
    for key, line in document.changing.items():
        if keys.names[key] == name:
            raise InputError(
                f"Line {line}: this edge's {name!r} changes over time. Export the graph with one weight for each "
                "edge, or ignore the weights with --unweighted."
            )
    if document.timed:
        remark("its times were ignored")
    # The format's default is undirected, but a file that never speaks of direction may not have meant that.
    stated = any(edge.directed is not None for edge in document.edges)
    builder, weight_of = Builder(document.ids), keys.getter(name)
    for edge in document.edges:
        builder.add(edge.source, edge.target, edge.line, weight_of(edge.values), stated and not edge.directed)
    attributes = document.node_keys.columns(document.node_values)
    return builder.finish(stated or document.directed, from_attribute(name), attributes=attributes)


class _Gexf(Document):
    def __init__(self) -> None:
        super().__init__("gexf", "GEXF")
        self.directed: bool | None = None
        self.timed = False
        self.changing: dict[str, int] = {}  # for each key, the first line at which an edge takes a second value
        self.node_keys.names[_OWN_LABEL] = "label"

    def opened(self, element: Element, parent: Element) -> None:
        match parent.tag, element.tag:
            case "gexf", "graph":
                self.graphs += 1
                self.directed = _one_way(element, "defaultedgetype")
            case "attributes", "attribute":
                self._keys(parent).names[element["id"]] = element.attributes.get("title", element["id"])
            case "attribute", "default":
                element.text = []
            case "nodes", "node":
                self.add_node(element)
                if "label" in element.attributes:
                    element.values[_OWN_LABEL] = element["label"]
            case "edges", "edge":
                own = _one_way(element, "type")
                self.add_edge(element, self.directed if own is None else own)
                if element.lowered("weight"):
                    element.values[_OWN_WEIGHT] = element["weight"]
                self.timed |= not _TIMES.isdisjoint(element.attributes)
            case "attvalues", "attvalue" if parent.parent is not None:
                self._set_value(parent.parent, element)
            case "edge", "spells" | "slices":
                self.timed = True
            case _, "edge":
                raise InputError(f"Line {element.line}: this <edge> is not inside <edges>. Export the file again.")

    def closed(self, element: Element, parent: Element) -> None:
        if element.text is not None and parent.parent is not None:
            self._keys(parent.parent).defaults[parent["id"]] = "".join(element.text)

    def _keys(self, attributes: Element) -> Declared:
        return self.edge_keys if attributes.lowered("class") == "edge" else self.node_keys

    def _set_value(self, owner: Element, attvalue: Element) -> None:
        if not attvalue.lowered("value"):  # R writes every attribute, with or without a value
            return
        key, value = attvalue.attributes.get("id") or attvalue["for"], attvalue["value"]  # "id" until version 1.1
        self.timed |= owner.tag == "edge" and not _TIMES.isdisjoint(attvalue.attributes)
        (self.edge_keys if owner.tag == "edge" else self.node_keys).names.setdefault(key, key)
        if owner.values.setdefault(key, value) != value and owner.tag == "edge":
            self.changing.setdefault(key, attvalue.line)


def _one_way(element: Element, attribute: str) -> bool | None:
    if (kind := element.lowered(attribute)) not in _ONE_WAY:
        raise InputError(f"Line {element.line}: {attribute} is {kind!r}. Write directed, undirected or mutual there.")
    return _ONE_WAY[kind]
