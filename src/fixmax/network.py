"""The one graph type: immutable, valid once built, and strongly connected unless it was kept whole."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.errors import InputError
from fixmax.matrices import of_each_copier, row_shares, with_entries
from fixmax.partition import Partition

_MOST_TO_SUGGEST_FROM = 100_000
_WRITTEN_AS_FLOAT = re.compile(r"\d+\.\d+([eE][-+]\d+)?|\d+[eE]\+\d+")


@dataclass(frozen=True, eq=False)
class EdgeList:
    """A graph as it was given: edges may repeat, and it need not be connected.

    Edge ``i`` runs from ``labels[sources[i]]`` to ``labels[targets[i]]``, and lets the target copy the
    source. ``weights`` is None in an unweighted graph.
    """

    labels: Sequence[Hashable]
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    directed: bool

    @cached_property
    def in_weights(self) -> sparse.csr_array:
        """The matrix whose entry [u, v] is w(v, u). Repeats add up, or count once without weights."""
        sources, targets = np.asarray(self.sources, np.int32), np.asarray(self.targets, np.int32)
        weights = np.ones(len(sources)) if self.weights is None else np.asarray(self.weights, float)
        bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
        if len(bad):
            edge = f"{self.labels[sources[bad[0]]]!r} -> {self.labels[targets[bad[0]]]!r}"
            raise InputError(
                f"The edge {edge} has weight {weights[bad[0]]}, but weights must be finite and not negative. "
                "Correct it, or ignore the weights with --unweighted (weight=None in Python)."
            )
        if len(weights) and not weights.any():
            raise InputError("There is no edge, as every weight is 0. Correct them, or give --unweighted.")
        if not self.directed:
            # Summing one triangle and mirroring it keeps the matrix symmetric to the last bit.
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        n = len(self.labels)
        matrix = sparse.csr_array((weights, (targets, sources)), shape=(n, n))
        if not self.directed:
            matrix = sparse.csr_array(matrix + sparse.tril(matrix, -1).T)
        matrix.eliminate_zeros()
        if self.weights is None:
            matrix.data[:] = 1.0
        return matrix

    def in_use(self, largest_component: bool) -> tuple[sparse.csr_array, tuple[Hashable, ...]]:
        """The in-weights and the labels: of all nodes, or of the largest strongly connected component."""
        matrix, labels = self.in_weights, self.labels
        if largest_component and len(labels):
            component = _components(matrix)
            # Of several largest components, the one with the earliest node wins.
            keep = np.flatnonzero(component == component[np.argmax(np.bincount(component)[component])])
            if len(keep) < len(labels):
                matrix, labels = matrix[keep][:, keep], [labels[i] for i in keep.tolist()]
        return matrix, tuple(labels)


@dataclass(frozen=True, eq=False)
class NodeRecords:
    """All nodes of the graph as it was given, before any were cut off, and a column for each of their attributes."""

    labels: Sequence[Hashable]
    attributes: Mapping[str, Sequence[Hashable | None]]


@dataclass(frozen=True, eq=False)
class Connectivity:
    """How a graph falls into strongly connected components. A *root* is a component that no edge enters."""

    components: int
    roots: int
    is_in_a_root: np.ndarray  # for each node

    @classmethod
    def of(cls, in_weights: sparse.csr_array) -> Connectivity:
        component = _components(in_weights)
        is_entered = np.zeros(component.max(initial=0) + 1, bool)
        if len(is_entered) > 1:
            of_copier = of_each_copier(in_weights, component)
            of_parent = component[in_weights.indices]
            is_entered[of_copier[of_copier != of_parent]] = True
        return cls(len(is_entered), int(np.count_nonzero(~is_entered)), ~is_entered[component])

    @property
    def is_strong(self) -> bool:
        """Tell whether every node can reach every other."""
        return self.components == 1

    def only_root(self) -> np.ndarray:
        """Tell for each node whether it is in the root. Refuse a graph with several, as fixation needs just one."""
        if self.roots > 1:
            raise InputError(
                f"The graph has {self.roots:,} roots, or parts that no edge enters. Each keeps to itself, so both "
                "types may last for ever, and fixation needs a single root. Ask how far the mutants get in a given "
                "time with `fixmax spread` (spread in Python), or keep only one part with --largest-component."
            )
        return self.is_in_a_root

    def __str__(self) -> str:
        size = np.count_nonzero(self.is_in_a_root)
        one_root = f"one root of {size:,} nodes" if size > 1 else "one root, a single node"
        return f"{self.components:,} components, with {one_root if self.roots == 1 else f'{self.roots:,} roots'}"


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A graph on which the process can run. It cannot be changed.

    Every node can reach every other, unless the graph was loaded with ``whole_graph=True``.

    Attributes
    ----------
    in_weights
        Read-only sparse matrix whose entry [u, v] is w(v, u): row u lists whom u can copy.
    labels
        The nodes' names, in matrix order.
    directed, weighted
        How the graph was read.

    See Also
    --------
    load : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> network = fixmax.load(nx.path_graph("abc"))
    >>> network.n, network.edges, network.labels
    (3, 2, ('a', 'b', 'c'))
    """

    in_weights: sparse.csr_array
    labels: tuple[Hashable, ...]
    directed: bool
    weighted: bool
    _records: NodeRecords | None = None
    _is_whole: bool = False  # it need not be strongly connected
    _is_reversed: bool = False  # its edges run against those of the graph as stored

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", tuple(self.labels))
        object.__setattr__(self, "in_weights", frozen(self.in_weights))
        matrix = self.in_weights
        if self.n < 2:
            raise InputError(
                "The process needs at least two nodes that can reach each other, and this graph has none. "
                "If its edges should work both ways, use --undirected (directed=False in Python)."
            )
        if matrix.shape != (self.n, self.n) or len(set(self.labels)) != self.n:
            raise InputError("A network needs a square matrix and one distinct label for each of its rows.")
        if not ((matrix.data > 0).all() and np.isfinite(matrix.data.sum())):
            raise InputError("Weights must be positive, and their sum finite. Correct or rescale them.")
        if not self.directed and (matrix != matrix.T).nnz:
            raise InputError("An undirected network needs a symmetric matrix. Use directed=True.")
        if not (self._is_whole or self._connectivity.is_strong):
            raise InputError(disconnected_message(matrix))
        if not matrix.nnz:
            raise InputError("The graph has no edge, so no node can copy another. Add edges.")

    @classmethod
    def from_edges(cls, edges: EdgeList, largest_component: bool = False) -> Network:
        return cls(*edges.in_use(largest_component), edges.directed, edges.weights is not None)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def edges(self) -> int:
        """The number of distinct edges, an undirected one counted once."""
        loops = int(self._demes.sizes @ (self._deme_weights.diagonal() > 0))
        return arc_count(self) if self.directed else (arc_count(self) + loops) // 2

    @cached_property
    def transition(self) -> sparse.csr_array:
        """P: the in-weights with each row scaled to sum to 1. A node with no parent has an empty row."""
        shares = row_shares(self.in_weights)
        shares.flags.writeable = False
        return with_entries(self.in_weights, shares)

    def indices_of(self, labels: Iterable[Hashable]) -> np.ndarray:
        """The sorted positions of the given nodes, each once."""
        return np.array(sorted({self._index_of(label) for label in labels}), dtype=np.int64)

    def find(self, label: Hashable) -> int | None:
        """The position of a node, or None if there is no such."""
        if isinstance(label, Hashable) and label in self._positions:
            return self._positions[label]
        if isinstance(label, str) and (composed := unicodedata.normalize("NFC", label)) in self._composed_positions:
            return self._composed_positions[composed]
        written_as_floats = self._float_positions.get(str(label), [])
        return written_as_floats[0] if len(written_as_floats) == 1 else None

    def labels_of(self, nodes: Iterable[int]) -> list[Hashable]:
        """The labels at the given positions."""
        return [self.labels[node] for node in nodes]

    def _index_of(self, label: Hashable) -> int:
        if (position := self.find(label)) is not None:
            return position
        by_text = {str(known): known for known in self.labels_of(range(min(self.n, _MOST_TO_SUGGEST_FROM)))}
        typed = str(label)
        close = [text for text in by_text if text.casefold().strip() == typed.casefold().strip()]
        close = close or difflib.get_close_matches(typed, by_text, n=3)
        shown = ", ".join(repr(by_text[text]) for text in close or list(by_text)[:3])
        hint = f"Did you mean {shown}?" if close else f"Its labels look like {shown}."
        raise InputError(f"The graph has no node {label!r}. {hint}")

    # The engine sees every network as one of demes. Here each node is its own; ``deme_network.py`` has the other kind.

    @cached_property
    def _demes(self) -> Partition:
        return Partition.of_single_nodes(self.n)

    @cached_property
    def _deme_weights(self) -> sparse.csr_array:
        """Entry [u, v] is the summed weight of all edges from the deme v to the deme u."""
        return self.in_weights

    @cached_property
    def _weights_of_pairs(self) -> sparse.csr_array:
        """Entry [u, v] is the weight of one edge from a member of the deme v to a member of u."""
        return self.in_weights

    @cached_property
    def _deme_transition(self) -> sparse.csr_array:
        return self.transition

    def _split_by(self, values: Any) -> Network:
        """Give the same network, with demes whose members agree in this value."""
        return self

    def _part(self, holds: np.ndarray) -> Network:
        """Give the network on these nodes alone."""
        weights = self.in_weights[holds][:, holds]
        is_directed = bool((weights != weights.T).nnz)
        return Network(weights, tuple(self.labels_of(np.flatnonzero(holds))), is_directed, weighted=True)

    @cached_property
    def _connectivity(self) -> Connectivity:
        return Connectivity.of(self.in_weights)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.labels)}

    @cached_property
    def _composed_positions(self) -> dict[str, int]:
        """Unicode can write é as one character or as two, and a keyboard need not agree with a file."""
        texts = ((index, label) for index, label in enumerate(self.labels) if isinstance(label, str))
        return {unicodedata.normalize("NFC", label): index for index, label in texts}

    @cached_property
    def _float_positions(self) -> dict[str, list[int]]:
        """numpy's savetxt writes the id 1 as 1.000000000000000000e+00, which nobody would type."""
        found: dict[str, list[int]] = {}
        for index, label in enumerate(self.labels):
            whole = as_whole_number(label)
            if whole is not None:
                found.setdefault(whole, []).append(index)
        return found

    def __repr__(self) -> str:
        return f"Network(n={self.n}, edges={self.edges}, directed={self.directed}, weighted={self.weighted})"


def connectivity(network: Network) -> Connectivity:
    """Give a network's components and roots, which are found only once."""
    return network._connectivity


def has_demes(network: Network) -> bool:
    return hasattr(network, "_members")


def arc_count(network: Network) -> int:
    """Count the edges between nodes, an undirected one in each direction."""
    return network._demes.arcs(network._deme_weights)


def as_whole_number(label: Hashable) -> str | None:
    """Give the plain digits of a label that writes a whole number as a float, such as 1e+05. Otherwise give None."""
    if isinstance(label, str) and _WRITTEN_AS_FLOAT.fullmatch(label) and float(label).is_integer():
        return str(int(float(label)))
    return None


def count_edges(matrix: sparse.csr_array, directed: bool) -> int:
    return int(matrix.nnz if directed else (matrix.nnz + np.count_nonzero(matrix.diagonal())) // 2)


def component_sizes(matrix: sparse.csr_array) -> list[int]:
    """The sizes of the strongly connected components, largest first."""
    return sorted(np.bincount(_components(matrix)).tolist(), reverse=True)


def disconnected_message(matrix: sparse.csr_array) -> str:
    sizes = component_sizes(matrix)
    shown = ", ".join(map(str, sizes[:5])) + (", ..." if len(sizes) > 5 else "")
    advice = ["Keep the largest with --largest-component (largest_component=True in Python)."] * (sizes[0] > 1)
    if Connectivity.of(matrix).roots == 1:
        advice.append("One part can reach all others, so --whole-graph (whole_graph=True in Python) keeps every node.")
        advice.append("So does `fixmax spread`, which asks how far mutants get in a given time.")
    elif matrix.nnz:
        advice.append("No part can reach all others, so to keep every node, ask `fixmax spread` how far mutants get.")
    if matrix.nnz and not matrix.multiply(matrix.T).count_nonzero():  # as in one triangle of a symmetric matrix
        advice.append("No edge has its reverse: if they should all work both ways, use --undirected.")
    return f"The graph is not strongly connected: its {len(sizes)} components have sizes {shown}. " + " ".join(
        advice or ["No two nodes can reach each other, so add edges."]
    )


def _components(matrix: sparse.csr_array) -> np.ndarray:
    return csgraph.connected_components(matrix.copy(), directed=True, connection="strong")[1]


def frozen(matrix: sparse.csr_array) -> sparse.csr_array:
    copy = sparse.csr_array(matrix, dtype=float, copy=True)
    copy.sum_duplicates()
    copy.eliminate_zeros()
    copy.indices, copy.indptr = copy.indices.astype(np.int32), copy.indptr.astype(np.int32)
    for array in (copy.data, copy.indices, copy.indptr):
        array.flags.writeable = False
    return copy
