"""A short name for a graph that does not change when its nodes or edges are put in another order."""

import hashlib

import numpy as np

from fixmax.network import Network

_ROUNDS = 8


def fingerprint(network: Network) -> str:
    """A Weisfeiler-Leman hash of arcs and weights. It tells real networks apart, but not all regular graphs."""
    arcs = network._weights_of_pairs.tocoo()
    sizes = network._demes.sizes.astype(np.uint64)
    # Single precision, so that printing a weight with fewer digits does not make a new graph.
    mantissas, exponents = np.frexp(arcs.data)
    weights = _scramble(mantissas.astype(np.float32).view(np.uint32) + (exponents.astype(np.uint64) << np.uint64(32)))
    colours = np.ones(len(sizes), np.uint64)
    for _ in range(_ROUNDS):
        incoming, outgoing = np.zeros_like(colours), np.zeros_like(colours)
        np.add.at(incoming, arcs.row, sizes[arcs.col] * _scramble(colours[arcs.col] + weights))
        np.add.at(outgoing, arcs.col, sizes[arcs.row] * _scramble(colours[arcs.row] + weights))
        colours = _scramble(_scramble(_scramble(colours) + incoming) + outgoing)
    by_node = network._demes.to_nodes(colours)
    return "wl1-" + hashlib.sha256(np.sort(by_node).astype("<u8").tobytes()).hexdigest()[:16]


def _scramble(words: np.ndarray) -> np.ndarray:
    """SplitMix64's output function."""
    words = (words ^ words >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ words >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return words ^ words >> np.uint64(31)
