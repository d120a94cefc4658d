"""Decode many small graph6 codes at once. networkx takes longer for one than the solver does."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from fixmax.network import Network

_ZERO = ord("?")
_MOST_NODES = 13
_CONFIGURATIONS = 2**20  # in a batch, which then takes under a second and some megabytes
_MOST_GRAPHS = 4096


class Batch(NamedTuple):
    """Connected graphs of one size."""

    numbers: np.ndarray  # their places among the codes
    n: int
    union: Network  # graph after graph


def batches(codes: Sequence[str]) -> Iterator[Batch]:
    """Codes of any other kind, and damaged ones, are left out."""
    lengths = np.array([len(code) if code.isascii() else 0 for code in codes])
    sizes = np.array([ord(code[0]) - _ZERO for code in codes])
    for n in range(2, _MOST_NODES + 1):
        numbers = np.flatnonzero((sizes == n) & (lengths == 1 + math.ceil(n * (n - 1) / 12)))
        count = min(_MOST_GRAPHS, _CONFIGURATIONS >> n)
        for start in range(0, len(numbers), count):
            some = numbers[start : start + count]
            characters = np.frombuffer("".join([codes[number] for number in some]).encode(), np.uint8)
            sextets = characters.reshape(len(some), -1)[:, 1:] - np.uint8(_ZERO)
            arcs = _union(sextets, n)
            component = csgraph.connected_components(arcs, directed=False)[1].reshape(-1, n)
            is_usable = (sextets < 64).all(axis=1) & (component == component[:, :1]).all(axis=1)
            if is_usable.any():
                arcs = arcs if is_usable.all() else _union(sextets[is_usable], n)
                yield Batch(
                    some[is_usable], n, Network(arcs, tuple(range(arcs.shape[0])), False, False, _is_whole=True)
                )


def _union(sextets: np.ndarray, n: int) -> sparse.csr_array:
    later, earlier = np.tril_indices(n, -1)
    bits = np.unpackbits(sextets[:, :, None], axis=2)[:, :, 2:].reshape(len(sextets), -1)[:, : len(later)]
    blocks = np.zeros((len(sextets), n, n), bool)
    blocks[:, later, earlier] = blocks[:, earlier, later] = bits
    nodes, parents = np.nonzero(blocks.reshape(-1, n))
    offsets = np.r_[0, np.cumsum(blocks.sum(axis=2))]
    return sparse.csr_array((np.ones(len(nodes)), nodes - nodes % n + parents, offsets), shape=(n * len(sextets),) * 2)
