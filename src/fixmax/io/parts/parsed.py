"""What a reader is given, and what it gives back."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath

import numpy as np

from fixmax.io.raw.unpack import decode
from fixmax.network import EdgeList


@dataclass(frozen=True)
class Source:
    """A file's name and its unpacked content."""

    name: str
    data: bytes

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @property
    def suffixes(self) -> set[str]:
        """The last two, since the very last may be that of a compression."""
        return {suffix.lower() for suffix in PurePath(self.name).suffixes[-2:]}


@dataclass(frozen=True)
class Parsed:
    """The edges, and how they were found. The three texts go into the line that tells the user so."""

    edges: EdgeList
    states_direction: bool = True
    kind: str = ""  # such as "GraphML"
    ends: str = ""  # such as "columns 2 and 3"; empty where the format leaves no choice
    weight: str = ""  # such as "the attribute 'value'"
    # For each attribute, its value at each node, or None where the node has none. --labels picks one.
    node_attributes: Mapping[str, Sequence[Hashable | None]] = field(default_factory=dict)
    is_reversed: bool = False  # the edges run against those of the graph as stored
    remarks: Sequence[str] = ()  # further clauses for that line


def with_reverse_arcs(edges: EdgeList, chosen: np.ndarray) -> EdgeList:
    """A directed graph in which the chosen edges also run backwards. A loop still counts once."""
    chosen = chosen[edges.sources[chosen] != edges.targets[chosen]]
    weights = None if edges.weights is None else np.r_[edges.weights, edges.weights[chosen]]
    sources, targets = (
        np.r_[edges.sources, edges.targets[chosen]],
        np.r_[edges.targets, edges.sources[chosen]],
    )
    return EdgeList(edges.labels, sources, targets, weights, True)


def partly_undirected(edges: EdgeList, both_ways: np.ndarray) -> EdgeList:
    """``both_ways`` lists the undirected edges, in a format that gives each edge its own direction."""
    if len(both_ways) == len(edges.sources):
        return EdgeList(edges.labels, edges.sources, edges.targets, edges.weights, False)
    return with_reverse_arcs(edges, both_ways)
