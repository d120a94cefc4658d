"""What a reader fills in, edge by edge: the ends, and the line that each weight came from."""

import unicodedata
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.attributes import Columns
from fixmax.io.parts.parsed import Parsed, partly_undirected
from fixmax.io.parts.weights import mention_omitted, parse_weights
from fixmax.io.raw.limits import check_count
from fixmax.network import EdgeList


class Builder:
    """With ``nodes`` given, an edge may use only those. Without, each new name is a new node.

    ``unit`` is what the places count, in a format that has no lines to speak of.
    """

    def __init__(self, nodes: Iterable[str] | None = None, unit: str = "Line") -> None:
        self._positions: dict[str, int] = {}
        self._closed, self._unit = nodes is not None, unit
        for node in nodes or ():
            if node in self._positions:
                raise InputError(f"The node {node!r} is declared twice. Give each node an id of its own.")
            self._positions[node] = len(self._positions)
        self._ends, self._both_ways = array("i"), array("q")
        self._weights: list[str] = []
        self._weighted_edges, self._weight_places = array("q"), array("q")

    @property
    def has_weights(self) -> bool:
        return bool(self._weights)

    def add_node(self, node: str) -> int:
        return self._positions.setdefault(node, len(self._positions))

    def add(self, source: str, target: str, place: int, weight: str | None = None, both_ways: bool = False) -> None:
        """A weight of None is one that the edge omits. ``both_ways`` marks an undirected edge among arcs."""
        edge = len(self._ends) // 2
        if both_ways:
            self._both_ways.append(edge)
        if weight is not None:
            self._weights.append(weight)
            self._weighted_edges.append(edge)
            self._weight_places.append(place)
        for node in source, target:
            position = self._positions.get(node)
            self._ends.append(self._place_unknown(node, place) if position is None else position)

    def finish(
        self,
        directed: bool | None,
        weight: str = "",
        labels: Sequence[str] | None = None,
        attributes: Columns | None = None,
        id_name: str = "id",
    ) -> Parsed:
        """``weight`` says where the weights came from. Without it, the graph is unweighted."""
        ends, ids = np.array(self._ends, np.int32).reshape(-1, 2), list(self._positions)
        check_count(len(ends), "edges")
        weights = self._all_weights(len(ends)) if weight else None
        edges = EdgeList(ids if labels is None else labels, ends[:, 0], ends[:, 1], weights, bool(directed))
        if self._both_ways:
            edges = partly_undirected(edges, np.array(self._both_ways))
        stated = directed is not None or bool(self._both_ways)
        return Parsed(edges, stated, weight=weight, node_attributes={id_name: ids, **(attributes or {})})

    def _all_weights(self, edges: int) -> np.ndarray:
        weights = np.ones(edges)
        given = parse_weights(self._weights, lambda index: f"{self._unit} {self._weight_places[index]}")
        weights[np.array(self._weighted_edges)] = given
        mention_omitted(edges - len(given), edges)
        return weights

    def _place_unknown(self, node: str, place: int) -> int:
        if not self._closed:
            return self.add_node(node)
        position = self._by_spelling.get(unicodedata.normalize("NFC", node))
        if position is None:
            raise InputError(f"{self._unit} {place}: an edge uses the node {node!r}, which is not declared. Add it.")
        return position

    @cached_property
    def _by_spelling(self) -> Mapping[str, int]:
        """Unicode can write é as one character or as two, and an edge need not do as the node did."""
        return {unicodedata.normalize("NFC", node): position for node, position in self._positions.items()}


def from_attribute(name: str | None) -> str:
    """For ``finish``: the weights came from the attribute with this name, if any."""
    return "" if name is None else f"the attribute {name!r}"
