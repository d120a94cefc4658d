"""The option ``sizes``: each node of a graph becomes a *deme*, a well-mixed group of individuals."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fixmax.deme_network import DemeNetwork, Members
from fixmax.errors import InputError
from fixmax.io.nodes.members import DemeGraph, DemeRecords, deme_records
from fixmax.io.nodes.values import node_values
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.weights import is_number
from fixmax.network import Network, connectivity, disconnected_message
from fixmax.notices import inform
from fixmax.partition import Partition

MOST_INDIVIDUALS = 20_000_000  # each takes about 100 bytes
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
    members = _members_of(demes, sizes)
    given = demes._records
    records = DemeRecords(given.labels if given else demes.labels, given.attributes if given else {}, demes, members)
    traits = (demes.directed, records, demes._is_whole, demes._is_reversed)
    network = DemeNetwork(demes.in_weights, Partition.in_a_row(sizes), members, *traits)
    if network._weights_of_pairs.data.min() < np.finfo(float).tiny:
        raise InputError("A weight is too small to be shared among the demes' individuals. Scale all weights up.")
    inform(f"Each node is a deme: {network.n:,} individuals in all, labelled {members[0]!r} to {members[-1]!r}.")
    return network


def names_of_members(network: Network, names: Mapping[Hashable, str]) -> Mapping[Hashable, str]:
    """Give each individual the name of its deme. In a network without demes, the names stay as they are."""
    records = deme_records(network)
    if records is None:
        return names
    named = {}
    for deme, label in enumerate(records.demes.labels):
        if label in names:
            named.update(dict.fromkeys(network.labels_of(records.members.of_deme(deme)), names[label]))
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
    if sizes.max() > MOST_INDIVIDUALS or sizes.sum() > MOST_INDIVIDUALS:
        raise InputError(f"The demes hold more than {MOST_INDIVIDUALS:,} individuals, which is the limit.")
    if sizes.sum() < 2:
        raise InputError("The process needs at least two nodes, and this deme has one individual. Give it more.")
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


def _members_of(demes: DemeGraph, sizes: np.ndarray) -> Members:
    """Label the individuals, and refuse a label that would mean two things."""
    members = Members(demes.labels, sizes)
    if len(set(members.demes)) < demes.n:
        raise InputError("Two demes are written alike, as 1 and '1' are, so their members would be too. Rename one.")
    for deme in members.demes:
        if members.find(deme) is not None:
            owner = deme.rpartition(":")[0]
            raise InputError(f"{deme!r} would be both a deme and a member of the deme {owner!r}. Rename one of them.")
    return members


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
