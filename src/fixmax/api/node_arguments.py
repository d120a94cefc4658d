"""Which nodes an argument means, in whatever collection it comes."""

import sys
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.network import Network
from fixmax.notices import notify


def seed_nodes(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    return network.indices_of(_seed_labels(network, seeds))


def seeds_in_order(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    nodes = (network.indices_of([label])[0] for label in _seed_labels(network, seeds))
    return np.array(list(dict.fromkeys(nodes)), np.int64)


def _seed_labels(network: Network, seeds: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable):
        raise InputError(f"Seeds must be a collection of labels, such as [{seeds!r}].")
    if isinstance(seeds, Mapping) or _is_boolean_series(seeds):
        return _seeds_among_keys(seeds)
    labels = list(seeds)
    # On two nodes, [0, 1] may well name both. On more, n zeros and ones cannot be n different nodes.
    if (len(labels) == network.n > 2 and all(map(_is_mark, labels))) or (
        any(isinstance(label, bool | np.bool_) for label in labels) and len(set(labels)) < len(labels)
    ):
        raise InputError(
            "Seeds must be node labels, not a mask of True and False or of 1 and 0. "
            "Give [node for node, marked in zip(nodes, mask) if marked], with the nodes in the mask's order."
        )
    return labels


def _seeds_among_keys(seeds: Any) -> list[Hashable]:
    """The keys marked 1 if every value is a 0 or a 1, and otherwise all of them."""
    pairs = list(seeds.items())
    if all(_is_mark(value) for _, value in pairs):
        marked = [key for key, value in pairs if value]
        if len(marked) < len(pairs):
            notify(f"The seeds are the keys marked 1 or True: {len(marked)} of {len(pairs)}. The others are left out.")
        return marked
    if not isinstance(seeds, Mapping):
        raise InputError("The Series that marks the seeds has missing values. Fill them, as with .fillna(False).")
    if not all(_is_same(value, pairs[0][1]) for _, value in pairs):
        notify(
            f"All {len(pairs)} keys of the mapping count as seeds, though their values differ. "
            "If those are types or shares, give a list of only the nodes that start with the trait."
        )
    return [key for key, _ in pairs]


def _is_boolean_series(value: Any) -> bool:
    pandas = sys.modules.get("pandas")  # slow to import, and whoever has a Series has imported it
    return pandas is not None and isinstance(value, pandas.Series) and value.infer_objects().dtype.kind == "b"


def _is_mark(value: Any) -> bool:
    return isinstance(value, Real | np.bool_) and value in (0, 1)


def _is_same(first: Any, second: Any) -> bool:
    try:
        return first is second or bool(np.array_equal(first, second))
    except (TypeError, ValueError):  # some values, such as pandas.NA, have no plain equality
        return False
