"""The option ``sizes``: each node of a graph becomes a *deme*, a well-mixed group of individuals.

Each individual of the deme v gets an edge to each one of u, of weight w(v, u) / (size of v · size of u). So the edges
from one deme to another add up to the weight that was given. A loop does the same within its deme, where it also lets
an individual replace itself.
"""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.io.nodes.members import DemeGraph, DemeRecords, deme_records, member_label
from fixmax.io.nodes.values import node_values
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import is_number
from fixmax.matrices import of_each_copier, with_entries
from fixmax.network import Network, connectivity, disconnected_message
from fixmax.notices import inform

MOST_ARCS = 8_000_000  # guided runs, which need the most memory, then take about 1.5 GB
MOST_INDIVIDUALS = 1_000_000  # each has a label, and a place in the tables that look labels up
_DEMES_SHOWN = 3
_ROUNDING = 1e-12  # relative; a size may have been computed as a share of a total


def individuals_of(demes: DemeGraph, options: GraphOptions) -> Network:
    """Build the network of all the demes' individuals."""
    if not (demes._is_whole or connectivity(demes).is_strong):
        raise InputError(disconnected_message(demes.in_weights))
    if not demes.in_weights.nnz:
        raise InputError("The graph has no edge, so nobody can reproduce. Give its deme a loop.")
    sizes = _checked_sizes(demes, options.sizes)
    if not options.no_loops:
        _check_loops(demes, sizes)
    labels = _member_labels(demes, sizes)
    deme_of = np.repeat(np.arange(demes.n), sizes)
    # Members get copies of one row and one column, so they are twins to the last bit.
    matrix = _weights_between_members(demes, sizes)[:, deme_of][deme_of]
    given = demes._records
    records = DemeRecords(given.labels if given else demes.labels, given.attributes if given else {}, demes, sizes)
    network = Network(matrix, tuple(labels), demes.directed, True, records, demes._is_whole, demes._is_reversed)
    inform(
        f"Each node is a deme: {network.n:,} individuals in all, labelled {labels[0]!r} to {labels[-1]!r}, "
        f"with {network.edges:,} edges."
    )
    return network


def names_of_members(network: Network, names: Mapping[Hashable, str]) -> Mapping[Hashable, str]:
    """Give each individual the name of its deme. In a network without demes, the names stay as they are."""
    records = deme_records(network)
    if records is None:
        return names
    named = {}
    for deme, label in enumerate(records.demes.labels):
        if label in names:
            named.update(dict.fromkeys(network.labels_of(records.members_of(deme)), names[label]))
    return named


def _checked_sizes(demes: DemeGraph, given: Any) -> np.ndarray:
    """Give each deme's size as an integer, and refuse sizes that are unusable or too large."""
    if isinstance(given, Real | np.bool_) or (isinstance(given, str) and is_number(given)):
        sizes = np.full(demes.n, _one_size(given))
    else:
        sizes = node_values(demes, given, "size", np.nan)
    missing = np.flatnonzero(np.isnan(sizes))
    if len(missing):
        raise InputError(f"No size is given for {_some_of(demes, missing)}. List every node, with its size.")
    sizes = np.where(np.isclose(sizes, sizes.round(), rtol=_ROUNDING, atol=0), sizes.round(), sizes)
    unusable = np.flatnonzero((sizes < 1) | (sizes % 1 != 0))
    if len(unusable):
        size = sizes[unusable[0]]
        fix = "Take an empty deme out of the graph." if size == 0 else "Give counts and not shares, or round them."
        raise InputError(
            f"The deme {demes.labels[unusable[0]]!r} has the size {size:.15g}, but a size is a whole number of "
            f"individuals, from 1 up. {fix}"
        )
    _refuse_too_many(demes, sizes)
    return sizes.astype(np.int64)


def _one_size(given: Any) -> float:
    """Read the size that all demes share. As text it must be plain digits, since 1.000 and 1,000 are ambiguous."""
    if isinstance(given, str):
        is_usable = given.strip().isdecimal() and float(given) >= 1
    else:
        is_usable = not isinstance(given, bool | np.bool_) and 1 <= given < np.inf and given % 1 == 0
    if not is_usable:
        raise InputError(
            f"--sizes takes one whole number from 1 up, in plain digits, or a file with each node and its size. "
            f"Not {given!r}."
        )
    return float(given)


def _refuse_too_many(demes: DemeGraph, sizes: np.ndarray) -> None:
    """Count in floats, which cannot wrap around, and before anything large is built."""
    advice = "Use smaller demes, or fewer edges between them."
    if sizes.max() > MOST_INDIVIDUALS or sizes.sum() > MOST_INDIVIDUALS:
        raise InputError(f"The demes hold more than {MOST_INDIVIDUALS:,} individuals, which is the limit. {advice}")
    arcs = _pairs_of_members(demes, sizes).sum()
    if arcs > MOST_ARCS:
        raise InputError(
            f"These sizes give {arcs:,.0f} edges between individuals, counting each direction, and the limit is "
            f"{MOST_ARCS:,}. {advice}"
        )


def _pairs_of_members(demes: DemeGraph, sizes: np.ndarray) -> np.ndarray:
    """Give, for each stored weight of the demes, the number of edges between individuals that share it."""
    return of_each_copier(demes.in_weights, sizes) * sizes[demes.in_weights.indices]


def _weights_between_members(demes: DemeGraph, sizes: np.ndarray) -> sparse.csr_array:
    """Give the demes' matrix, with the weight of one edge between individuals in each entry."""
    weights = demes.in_weights.data / _pairs_of_members(demes, sizes)
    if weights.min() < np.finfo(float).tiny:
        raise InputError("A weight is too small to be shared among the demes' individuals. Scale all weights up.")
    return with_entries(demes.in_weights, weights)


def _member_labels(demes: DemeGraph, sizes: np.ndarray) -> list[str]:
    """Label the individuals, and refuse a label that would mean two things."""
    labels: list[str] = []
    for deme, size in zip(demes.labels, sizes.tolist(), strict=True):
        labels.extend(member_label(deme, number) for number in range(1, size + 1))
    distinct = set(labels)
    if len(distinct) < len(labels):
        raise InputError("Two demes are written alike, as 1 and '1' are, so their members would be too. Rename one.")
    for deme in map(str, demes.labels):
        if deme in distinct:
            owner = deme.rpartition(":")[0]
            raise InputError(f"{deme!r} would be both a deme and a member of the deme {owner!r}. Rename one of them.")
    return labels


def _check_loops(demes: DemeGraph, sizes: np.ndarray) -> None:
    lacking = np.flatnonzero((demes.in_weights.diagonal() == 0) & (sizes > 1))
    if len(lacking):
        raise InputError(
            f"There is no loop at {_some_of(demes, lacking)}, so no offspring would stay there. Put the weight of "
            "those that do on a loop, the diagonal of a matrix. If every offspring migrates, give --no-loops."
        )


def _some_of(demes: DemeGraph, chosen: np.ndarray) -> str:
    """Name the first few of these demes, for a message."""
    shown = ", ".join(map(repr, demes.labels_of(chosen[:_DEMES_SHOWN])))
    others = len(chosen) - _DEMES_SHOWN
    return f"{shown} and {others:,} more" if others > 0 else shown
