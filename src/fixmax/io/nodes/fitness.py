"""A fitness for each type on each node, from a file, a DataFrame or a mapping to pairs."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.nodes.files import read_named_values
from fixmax.io.nodes.values import from_pairs, on_every_node
from fixmax.network import Network

TYPES = ("mutant", "resident")
_RANGE = (1e-25, 1e25)  # so that a ratio of two, times any usual r, is still a bias


def node_fitnesses(network: Network, source: Any, default: float = 1.0) -> list[np.ndarray]:
    """Give a mutant's fitness on each node, and a resident's. A node that is not listed gets the default."""
    if isinstance(source, str | os.PathLike):
        nodes, columns, place = read_named_values(Path(source), network, TYPES, "fitness")
        found = [(nodes, values, place) for values in columns]
    else:
        found = [from_pairs(network, pairs, "fitness") for pairs in _pairs_by_type(source)]
    return [
        on_every_node(network, *each, f"{name}'s fitness", default, *_RANGE)
        for name, each in zip(TYPES, found, strict=True)
    ]


def _pairs_by_type(source: Any) -> list[list[tuple[Any, Any]]]:
    if hasattr(source, "columns"):
        table = source.rename(columns=lambda name: str(name).strip().lower())
        if set(TYPES) <= set(table.columns):
            labels = table.get("node", table.index)
            return [list(zip(labels.tolist(), table[name].tolist(), strict=True)) for name in TYPES]
    elif isinstance(source, Mapping) and all(np.shape(pair) == (2,) for pair in source.values()):
        return [[(label, pair[index]) for label, pair in source.items()] for index in range(2)]
    raise InputError(
        "Give the fitness as a file or a DataFrame with the columns node, mutant and resident, "
        "or as a mapping from each label to the pair (mutant, resident)."
    )
