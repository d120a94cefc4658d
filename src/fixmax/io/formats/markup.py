"""What GraphML and GEXF share: XML read as a stream, with line numbers, and attributes declared in advance."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from fixmax.errors import InputError
from fixmax.io.parts.attributes import Columns, columns_of
from fixmax.io.parts.parsed import Source
from fixmax.io.raw.limits import check_depth, check_matches

# A bare "<" is not enough: an edge list may have labels such as <http://example.org/a>.
_START = re.compile(r"\s*<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf)|html|(head|body|graph)\s*(>\s*<|\w+=))", re.I)
_ROOT = re.compile(r"\s*+(?>(?:(?:<\?.*?\?>|<!--.*?-->|<![^>]*+>|\]>)\s*+)*)<(?:\w+:)?([\w.-]+)", re.DOTALL)


def root_tag(text: str) -> str | None:
    """The outermost tag in lower case, "" if the markup is too damaged to tell, and None if it is no markup."""
    if not _START.match(text):
        return None
    match = _ROOT.match(text)
    return match[1].lower() if match else ""


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    values: dict[str, str] = field(default_factory=dict)  # of a node or an edge, by the key that declares them
    text: list[str] | None = None  # a reader that wants it puts a list here

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"Line {self.line}: <{self.tag}> lacks its {attribute!r} attribute. Add it.")
        return self.attributes[attribute]

    def lowered(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip().lower()


class Edge(NamedTuple):
    source: str
    target: str
    line: int
    directed: bool | None
    values: dict[str, str]


@dataclass
class Declared:
    """The attributes of the nodes, or those of the edges. networkx declares a key for each type that one takes."""

    names: dict[str, str] = field(default_factory=dict)  # by key
    defaults: dict[str, str] = field(default_factory=dict)  # by key

    def distinct_names(self) -> list[str]:
        return list(dict.fromkeys(self.names.values()))

    def getter(self, name: str | None) -> Callable[[dict[str, str]], str | None]:
        """From an element's values to that of one attribute: its own, else the default, else None."""
        keys = [key for key, declared in self.names.items() if declared == name]
        default = next((self.defaults[key] for key in keys if self.defaults.get(key, "").strip()), None)
        return lambda values: next((values[key] for key in keys if values.get(key, "").strip()), default)

    def columns(self, elements: Iterable[dict[str, str]]) -> Columns:
        def by_name(values: dict[str, str]) -> dict[str, str]:
            return {self.names[key]: value for key, value in values.items() if key in self.names}

        return columns_of(list(map(by_name, elements)), by_name(self.defaults))


class Document(ABC):
    """The nodes and edges of a file. A format says what each element means as it opens and as it closes."""

    def __init__(self, root: str, title: str) -> None:
        self.ids: list[str] = []
        self.node_values: list[dict[str, str]] = []
        self.edges: list[Edge] = []
        self.node_keys, self.edge_keys = Declared(), Declared()
        self.graphs = 0
        self._root, self._title = root, title
        self._open: list[Element] = []
        self._parser = expat.ParserCreate(namespace_separator=" ")

    @abstractmethod
    def opened(self, element: Element, parent: Element) -> None: ...

    @abstractmethod
    def closed(self, element: Element, parent: Element) -> None: ...

    def parse(self, source: Source) -> None:
        check_matches(r"<edge\s", source.text, "edges")
        check_matches(r"<node\s", source.text, "nodes")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entities
        try:
            self._parser.Parse(source.data.lstrip(), True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:  # the last two are about its encoding
            raise InputError(f"The XML is cut short or damaged ({error}). Export it again.") from None

    def add_node(self, element: Element) -> None:
        self.ids.append(element["id"])
        self.node_values.append(element.values)

    def add_edge(self, element: Element, directed: bool | None) -> None:
        self.edges.append(Edge(element["source"], element["target"], element.line, directed, element.values))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1] if self._open else None
        element = Element(name.rpartition(" ")[2], attributes, self._parser.CurrentLineNumber, parent)
        self._open.append(element)
        check_depth(len(self._open))
        if parent is not None:
            self.opened(element, parent)
        elif element.tag != self._root:
            fix = "Leave out --format." if element.tag in ("graphml", "gexf") else "Export the graph as GraphML."
            raise InputError(f"It is <{element.tag}> markup, not {self._title}. {fix}")

    def _end(self, _: str) -> None:
        element = self._open.pop()
        if element.parent is not None:
            self.closed(element, element.parent)

    def _characters(self, text: str) -> None:
        if (kept := self._open[-1].text) is not None:
            kept.append(text)

    def _refuse_entities(self, *_: object) -> None:
        """A few lines of them can expand to gigabytes."""
        raise InputError(f"It defines XML entities, which {self._title} does not use. Export it again without them.")
