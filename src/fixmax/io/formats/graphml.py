"""GraphML. networkx's reader stops at graph-tool's vector properties and at mixed graphs, and cannot name a line."""

from fixmax.errors import InputError
from fixmax.io.formats.builder import Builder, from_attribute
from fixmax.io.formats.markup import Document, Element, root_tag
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_one_graph

_EDGE_DEFAULTS = {"directed": True, "undirected": False}
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_YED_LABEL = "yEd label"  # no key of a file has a space


def is_graphml(source: Source) -> bool:
    """Markup too damaged to show its format also comes here, where the parser can say what is wrong."""
    return root_tag(source.text) in ("graphml", "")


def read_graphml(source: Source, options: GraphOptions) -> Parsed:
    document = _GraphML()
    document.parse(source)
    check_one_graph(document.graphs)
    name = choose_column(document.edge_keys.distinct_names(), options.weight)
    weight_of = document.edge_keys.getter(name)
    builder = Builder(document.ids)
    for edge in document.edges:
        builder.add(edge.source, edge.target, edge.line, weight_of(edge.values), edge.directed is False)
    directed = True if any(edge.directed for edge in document.edges) else document.directed
    document.node_keys.names[_YED_LABEL] = "NodeLabel" if "label" in document.node_keys.names.values() else "label"
    return builder.finish(directed, from_attribute(name), attributes=document.node_keys.columns(document.node_values))


class _GraphML(Document):
    def __init__(self) -> None:
        super().__init__("graphml", "GraphML")
        self.directed: bool | None = None
        self._edge_defaults: list[bool | None] = [None]  # of the graphs that are open, the innermost last

    def opened(self, element: Element, parent: Element) -> None:
        match parent.tag, element.tag:
            case "graphml", "key":
                self._declare(element)
            case _, "graph":
                self._edge_defaults.append(_EDGE_DEFAULTS.get(element.lowered("edgedefault"), self._edge_defaults[-1]))
                if parent.tag == "graphml":
                    self.graphs += 1
                    self.directed = self._edge_defaults[-1]
            case "graph", "node":
                self.add_node(element)
            case "graph", "edge":
                self.add_edge(element, _BOOLEANS.get(element.lowered("directed"), self._edge_defaults[-1]))
            case ("node" | "edge", "data") | ("key", "default") | (_, "NodeLabel" | "Label.Text"):
                element.text = []
            case _, "edge" if parent.tag != "data":
                raise InputError(
                    f"Line {element.line}: this <edge> is not directly inside a <graph>. Export the file again."
                )
            case _, "hyperedge":
                raise InputError(f"Line {element.line} has a hyperedge. Replace it by edges between pairs of nodes.")
        if parent.tag == "data":
            parent.text = None  # it holds a drawing, not a value

    def closed(self, element: Element, parent: Element) -> None:
        if element.tag == "graph":
            self._edge_defaults.pop()
        if element.text is None:
            return
        text = "".join(element.text)
        if element.tag == "data":
            key = element.attributes.get("key", "")
            (self.node_keys if parent.tag == "node" else self.edge_keys).names.setdefault(key, key)
            parent.values[key] = text
        elif element.tag == "default":
            key = parent.attributes.get("id", "")
            self.node_keys.defaults[key] = self.edge_keys.defaults[key] = text
        elif text.strip():
            _owner(element).values.setdefault(_YED_LABEL, text.strip())

    def _declare(self, key: Element) -> None:
        if "yfiles.type" not in key.attributes:
            for kind, declared in ("node", self.node_keys), ("edge", self.edge_keys):
                if key.attributes.get("for", "all") in (kind, "all"):
                    declared.names[key["id"]] = key.attributes.get("attr.name", key["id"])


def _owner(element: Element) -> Element:
    """The node or edge in whose drawing a label stands."""
    while element.tag not in ("node", "edge") and element.parent is not None:
        element = element.parent
    return element
