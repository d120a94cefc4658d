"""A value for each node, from a file, a mapping, a Series or a node attribute."""

import os
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.nodes.files import read_values, refuse_selection_coefficients
from fixmax.io.nodes.lookup import CUT_OFF, Lookup, mention_cut_off
from fixmax.io.parts.weights import parse_weights
from fixmax.names import BIAS_RANGE
from fixmax.network import Network
from fixmax.notices import inform


def node_values(
    network: Network, source: Any, what: str, default: float, least: float = 0.0, most: float = np.inf
) -> np.ndarray:
    """``what`` is the name of one value. A node that the source does not list gets the default.

    A deme's value goes to each of its members that has none of its own.
    """
    lookup = Lookup(network, is_text=False)
    attributes = network._records.attributes if network._records else {}
    if isinstance(source, str) and source in attributes:
        assert network._records
        pairs = zip(network._records.labels, attributes[source], strict=True)
        listed = [(label, value) for label, value in pairs if value not in (None, "") and lookup.find(label) != CUT_OFF]
        if what == "bias":
            refuse_selection_coefficients(f"The attribute {source!r}", source, [str(value) for _, value in listed])
        nodes, values, place = from_pairs(network, listed, what)
    elif isinstance(source, str) and not os.path.exists(source):
        known = (
            f"The nodes' attributes are {', '.join(map(repr, attributes))}." if attributes else "The nodes have none."
        )
        raise InputError(f"For the {what} of each node, {source!r} is neither a file nor an attribute. {known}")
    elif isinstance(source, str | os.PathLike):
        nodes, values, place = read_values(Path(source), network, what)
    elif hasattr(source, "items") and not hasattr(source, "columns"):
        nodes, values, place = from_pairs(network, list(source.items()), what)
        if type(getattr(source, "index", None)).__name__ == "RangeIndex" and len(nodes) < network.n:
            raise InputError(
                f"The Series is indexed by row, so each {what} would go to one of the nodes 0 to {len(nodes) - 1}. "
                "If the labels are in a column, use set_index first. If those are the nodes, pass its .to_dict()."
            )
    else:
        raise InputError(
            f"Give the {what} of each node as a mapping from labels, a Series with the labels as its index, the name "
            f"of a node attribute or a file. Not as a {type(source).__name__}."
        )
    return on_every_node(network, nodes, values, place, what, default, least, most)


def on_every_node(
    network: Network,
    nodes: np.ndarray,
    values: np.ndarray,
    place: Callable[[int], str],
    what: str,
    default: float,
    least: float,
    most: float,
) -> np.ndarray:
    """Check the values that were listed for these nodes and demes, and give every node its own."""
    if len(bad := np.flatnonzero((values < least) | (values > most))):
        raise InputError(
            f"{place(bad[0])}: the {what} {values[bad[0]]:g} is not from {least:g} to {most:g}. Correct it."
        )
    members, origins = Lookup(network, is_text=False).members(nodes)
    every = np.full(network.n, float(default))
    every[members] = values[origins]
    unlisted = network.n - len(members)
    if unlisted and not np.isnan(default):
        inform(f"{unlisted:,} of {network.n:,} nodes have no {what} listed, and get {default:g}.")
    return every


def node_biases(network: Network, source: Any, default: float) -> np.ndarray:
    return node_values(network, source, "bias", default, *BIAS_RANGE)


def from_pairs(
    network: Network, pairs: list[tuple[Any, Any]], what: str
) -> tuple[np.ndarray, np.ndarray, Callable[[int], str]]:
    def place(index: int) -> str:
        return f"Entry {index + 1} ({pairs[index][0]!r})"

    texts = [
        repr(float(value)) if isinstance(value, Real) and not isinstance(value, bool) else str(value)
        for _, value in pairs
    ]
    nodes = Lookup(network, is_text=False).positions([label for label, _ in pairs], place)
    mention_cut_off(nodes)
    return nodes, parse_weights(texts, place, what=what), place
