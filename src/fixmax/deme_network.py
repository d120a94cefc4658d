"""A network whose nodes are the individuals of *demes*, and which holds only the weights between those.

Each individual of the deme v has an edge to each one of u, of weight w(v, u) / (size of v · size of u). So the edges
from one deme to another add up to the weight that was given. A loop does the same within its deme, where it also lets
an individual replace itself.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.matrices import of_each_copier, row_shares, scaled, with_entries
from fixmax.network import Connectivity, Network, NodeRecords, frozen
from fixmax.partition import Partition


class Members(Sequence[str]):
    """The labels of the individuals, deme after deme. Each is made when it is asked for."""

    def __init__(self, demes: Sequence[Hashable], sizes: np.ndarray) -> None:
        self.demes = list(map(str, demes))
        self.sizes = sizes
        self._starts = np.cumsum(sizes) - sizes
        self._places = {unicodedata.normalize("NFC", deme): place for place, deme in enumerate(self.demes)}

    def __len__(self) -> int:
        return int(self._starts[-1] + self.sizes[-1])

    def __getitem__(self, node: Any) -> Any:
        node = range(len(self))[node]
        deme = np.searchsorted(self._starts, node, side="right") - 1
        return f"{self.demes[deme]}:{node - self._starts[deme] + 1}"

    def __iter__(self) -> Any:
        for deme, size in zip(self.demes, self.sizes.tolist(), strict=True):
            yield from (f"{deme}:{number}" for number in range(1, size + 1))

    def of_deme(self, deme: int) -> range:
        return range(self._starts[deme], self._starts[deme] + self.sizes[deme])

    def find(self, label: Hashable) -> int | None:
        name, _, number = unicodedata.normalize("NFC", str(label)).rpartition(":")
        deme = self._places.get(name)
        is_number = number.isascii() and number.isdecimal() and not number.startswith("0")
        if deme is None or not is_number or float(number) > self.sizes[deme]:
            return None
        return self.of_deme(deme)[int(number) - 1]


class DemeNetwork(Network):
    """``in_weights`` and ``labels`` are those of the individuals, and are made only if somebody asks for them."""

    _members: Members

    def __init__(
        self,
        weights: sparse.csr_array,
        demes: Partition,
        members: Members,
        directed: bool,
        records: NodeRecords | None = None,
        is_whole: bool = False,
        is_reversed: bool = False,
    ) -> None:
        # A kernel lets a node with no parent, or no copier, draw its own deme. That must then mean the node itself.
        is_loose = (np.diff(weights.indptr) == 0) | (np.bincount(weights.indices, minlength=len(demes.sizes)) == 0)
        if is_loose.any():
            finer = demes.split_by(np.where(demes.to_nodes(is_loose), np.arange(len(demes.of_node)), -1))
            weights = _shared_out(weights, demes, finer)
            demes = finer
        vars(self).update(_deme_weights=frozen(weights), _demes=demes, _members=members, _records=records)
        vars(self).update(directed=directed, weighted=True, _is_whole=is_whole, _is_reversed=is_reversed)

    @property
    def n(self) -> int:
        return len(self._demes.of_node)

    @cached_property
    def in_weights(self) -> sparse.csr_array:
        return frozen(self._demes.expanded(self._weights_of_pairs))

    @cached_property
    def labels(self) -> tuple[Hashable, ...]:
        return tuple(self._members)

    def find(self, label: Hashable) -> int | None:
        return self._members.find(label)

    def labels_of(self, nodes: Iterable[int]) -> list[Hashable]:
        return [self._members[node] for node in nodes]

    @cached_property
    def _weights_of_pairs(self) -> sparse.csr_array:
        weights = self._deme_weights
        sizes = self._demes.sizes
        return with_entries(weights, weights.data / (of_each_copier(weights, sizes) * sizes[weights.indices]))

    @cached_property
    def _deme_transition(self) -> sparse.csr_array:
        return with_entries(self._deme_weights, row_shares(self._deme_weights))

    @cached_property
    def _connectivity(self) -> Connectivity:
        of_demes = Connectivity.of(self._deme_weights)
        return replace(of_demes, is_in_a_root=self._demes.to_nodes(of_demes.is_in_a_root))

    def _split_by(self, values: Any) -> Network:
        finer = self._demes.split_by(values)
        if finer is self._demes:
            return self
        weights = _shared_out(self._deme_weights, self._demes, finer)
        return DemeNetwork(
            weights, finer, self._members, self.directed, self._records, self._is_whole, self._is_reversed
        )

    def _part(self, holds: np.ndarray) -> Network:
        is_held = self._demes.to_groups(holds)
        weights = self._deme_weights[is_held][:, is_held]
        demes = Partition.from_keys(self._demes.of_node[holds])
        members = Members(["root"], np.array([len(demes.of_node)]))
        return DemeNetwork(weights, demes, members, directed=bool((weights != weights.T).nnz))


def _shared_out(weights: sparse.csr_array, demes: Partition, finer: Partition) -> sparse.csr_array:
    """Give the weights between the parts into which the demes are split."""
    parts = Partition.from_keys(finer.to_groups(demes.of_node))
    shares = finer.sizes / parts.to_nodes(demes.sizes)
    copies = parts.expanded(weights)
    return scaled(copies, of_each_copier(copies, shares) * shares[copies.indices])
