"""What every reader fills in: labels, edges, and the line that each weight came from."""

from array import array
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from fixmax.errors import InputError
from fixmax.io.limits import check_count
from fixmax.io.weights import parse_weights
from fixmax.network import EdgeList


@dataclass(frozen=True)
class Parsed:
    edges: EdgeList
    states_direction: bool = True


class Builder:
    """With ``nodes`` given, an edge may use only those. Without, each new name is a new node."""

    def __init__(self, nodes: Iterable[Hashable] | None = None) -> None:
        self.positions: dict[Hashable, int] = {}
        self.closed = nodes is not None
        for node in nodes or ():
            if node in self.positions:
                raise InputError(f"The node {node!r} is declared twice. Give each node an id of its own.")
            self.positions[node] = len(self.positions)
        self.ends, self.lines, self.both_ways = array("i"), array("q"), array("q")
        self.weights: list[str] = []

    def add(self, source: Hashable, target: Hashable, line: int, weight: str | None, both_ways: bool = False) -> None:
        """Give a weight with every edge or with none. ``both_ways`` marks an undirected edge among arcs."""
        if both_ways:
            self.both_ways.append(len(self.ends) // 2)
        for node in source, target:
            position = self.positions.get(node)
            if position is None:
                if self.closed:
                    raise InputError(f"Line {line}: an edge uses the node {node!r}, which is not declared. Add it.")
                position = self.positions[node] = len(self.positions)
            self.ends.append(position)
        if weight is not None:
            self.weights.append(weight)
            self.lines.append(line)

    def finish(
        self,
        directed: bool | None,
        labels: Iterable[Hashable] | None = None,
        decimal_comma_expected: bool = False,
    ) -> Parsed:
        ends = np.array(self.ends, np.int32).reshape(-1, 2)
        check_count(len(ends), "edges")
        weights = parse_weights(self.weights, self.lines, decimal_comma_expected) if self.weights else None
        edges = EdgeList(list(labels or self.positions), ends[:, 0], ends[:, 1], weights, bool(directed))
        if self.both_ways and len(self.both_ways) == len(ends):
            return Parsed(EdgeList(edges.labels, edges.sources, edges.targets, weights, False))
        if self.both_ways:
            return Parsed(with_reverse_arcs(edges, np.array(self.both_ways)))
        return Parsed(edges, directed is not None)


def with_reverse_arcs(edges: EdgeList, chosen: np.ndarray) -> EdgeList:
    """A directed graph in which the chosen edges also run backwards. A loop still counts once."""
    chosen = chosen[edges.sources[chosen] != edges.targets[chosen]]
    weights = None if edges.weights is None else np.r_[edges.weights, edges.weights[chosen]]
    sources, targets = (
        np.r_[edges.sources, edges.targets[chosen]],
        np.r_[edges.targets, edges.sources[chosen]],
    )
    return EdgeList(edges.labels, sources, targets, weights, True)
