"""Which nodes an argument means, in whatever collection it comes."""

import os
import re
import sys
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.files import read_nodes
from fixmax.io.nodes.lookup import Lookup, mention_cut_off
from fixmax.network import Network
from fixmax.notices import notify

_COLUMN_OF_LABELS = re.compile(r"(.*[ _])?(node|vertex|id|name|label|seed|source|target|from|to)s?", re.IGNORECASE)


def seed_nodes(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    return network.indices_of(_labels_of_individuals(network, seeds))


def seeds_in_order(network: Network, seeds: Iterable[Hashable]) -> np.ndarray:
    nodes = (network.indices_of([label])[0] for label in _labels_of_individuals(network, seeds))
    return np.array(list(dict.fromkeys(nodes)), np.int64)


def listed_nodes(network: Network, source: Any, what: str) -> np.ndarray:
    """Read nodes from a file or a collection, in which a deme stands for its members. ``what`` is the name of one."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and os.path.exists(source)):
        return read_nodes(Path(source), network, what)
    if isinstance(source, str):
        raise InputError(f"There is no file {source!r}. Give the {what}s as a file, or as a list of labels.")
    with naming_file(f"The {what}s, which are given like seeds"):
        labels = seed_labels(network, source)
    lookup = Lookup(network, is_text=False)
    found = lookup.positions(labels, lambda index: f"{what.capitalize()} {index + 1}")
    mention_cut_off(found)
    nodes, _ = lookup.members(found)
    return nodes


def _labels_of_individuals(network: Network, seeds: Iterable[Hashable]) -> list[Hashable]:
    labels = seed_labels(network, seeds)
    Lookup(network, is_text=False).refuse_demes(labels)
    return labels


def without_text_marks(network: Network, labels: list[Any]) -> list[Any]:
    """Our CSV files write @ann as '@ann, lest a spreadsheet run it. A node that is really so called comes first."""
    marked = {label for label in labels if isinstance(label, str) and label.startswith("'")}
    if not marked:
        return labels
    known = {_composed(label) for label in network.labels if isinstance(label, str)}
    bare = {label: label[1:] for label in marked if _composed(label) not in known and _composed(label[1:]) in known}
    return [bare.get(label, label) if isinstance(label, str) else label for label in labels]


def seed_labels(network: Network, seeds: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable):
        raise InputError(f"Seeds must be a collection of labels, such as [{seeds!r}].")
    if _is_from_pandas(seeds, "DataFrame"):
        raise InputError(
            "Seeds must be node labels, not a whole DataFrame. Give the column that holds them, "
            'such as table["node"], or table.index.'
        )
    if isinstance(seeds, Mapping):
        labels = _seeds_among_keys(seeds)
    elif _is_from_pandas(seeds, "Series"):
        labels = _seeds_in_series(network, seeds)
    else:
        labels = _listed(network, seeds)
    return without_text_marks(network, labels)


def _listed(network: Network, seeds: Iterable[Any]) -> list[Hashable]:
    labels = list(seeds)
    if all(isinstance(label, Real | np.bool_) or (isinstance(label, str) and label.isdecimal()) for label in labels):
        # Nobody lists as many seeds as there are nodes, and yet names some twice.
        one_for_each_node = len(labels) == network.n > 2 or any(isinstance(label, bool | np.bool_) for label in labels)
        if one_for_each_node and len(set(labels)) < len(labels):
            raise InputError(
                "Seeds must be node labels, not a mask or a state for each node. Give those that start with the trait, "
                "as in [node for node, marked in zip(nodes, mask) if marked], with the nodes in the mask's order."
            )
    return labels


def _seeds_in_series(network: Network, series: Any) -> list[Hashable]:
    """A column of a table has the labels as its values. Marks and scores have them as their index."""
    kind, values = series.infer_objects().dtype.kind, series.tolist()
    if kind == "b":
        if series.hasnans:
            raise InputError("The Series that marks the seeds has missing values. Fill them, as with .fillna(False).")
        return _seeds_among_keys(series)
    if kind not in "iuf" or not values or _COLUMN_OF_LABELS.fullmatch(str(series.name)):
        return _listed(network, values)
    nodes, keys = set(network.labels), series.index.tolist()
    if not nodes.issuperset(without_text_marks(network, keys)):
        return _listed(network, values)
    are_scores = any(value % 1 for value in series.dropna()) or (
        series.index.dtype.kind not in "iu" and nodes.isdisjoint(values)
    )
    if not are_scores and keys == list(range(len(keys))):  # the index only counts the rows
        return _listed(network, values)
    if all(map(_is_mark, values)):
        return _seeds_among_keys(series) if are_scores or len(set(values)) < len(values) else values
    if not are_scores:
        raise InputError(
            "The seeds could be the index of this Series, as after scores.nlargest(5), or its values. "
            "Say which, with .index or .tolist()."
        )
    if len(keys) == network.n:
        raise InputError(
            "The Series gives every node a value, and picks none. "
            "Give the seeds alone, as with scores.nlargest(5).index or states[states == 2].index."
        )
    notify(f"The seeds are the {len(keys)} labels in the index of the Series. Its values are not used.")
    return keys


def _seeds_among_keys(seeds: Any) -> list[Hashable]:
    """The keys marked 1 if every value is a 0 or a 1, and otherwise all of them."""
    pairs = list(seeds.items())
    if all(_is_mark(value) for _, value in pairs):
        marked = [key for key, value in pairs if value]
        if len(marked) < len(pairs):
            notify(f"The seeds are the keys marked 1 or True: {len(marked)} of {len(pairs)}. The others are left out.")
        return marked
    if not all(_is_same(value, pairs[0][1]) for _, value in pairs):
        notify(
            f"All {len(pairs)} keys of the mapping count as seeds, though their values differ. "
            "If those are types or shares, give a list of only the nodes that start with the trait."
        )
    return [key for key, _ in pairs]


def _is_from_pandas(value: Any, kind: str) -> bool:
    pandas = sys.modules.get("pandas")  # slow to import, and whoever has one of its objects has imported it
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def _is_mark(value: Any) -> bool:
    return isinstance(value, Real | np.bool_) and value in (0, 1)


def _is_same(first: Any, second: Any) -> bool:
    try:
        return first is second or bool(np.array_equal(first, second))
    except (TypeError, ValueError):  # some values, such as pandas.NA, have no plain equality
        return False


def _composed(label: str) -> str:
    return unicodedata.normalize("NFC", label)
