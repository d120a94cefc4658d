"""A prepared network on disk, as the workflow's jobs hand it to each other."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.deme_network import DemeNetwork, Members
from fixmax.errors import InputError
from fixmax.io.nodes.members import deme_records
from fixmax.network import Network, connectivity
from fixmax.partition import Partition

FORMAT = 2  # adds ``sizes``, with which the rest is about the demes; a network without them is stored in format 1


def save_network(network: Network, path: str | Path) -> None:
    records = deme_records(network)
    graph = records.demes if records else network
    matrix = graph.in_weights
    traits = {"whole": not connectivity(network).is_strong, "reversed": network._is_reversed}
    extras: dict[str, Any] = {name: True for name, applies in traits.items() if applies}
    if records:
        extras["sizes"] = records.members.sizes
    np.savez(
        path,
        format=FORMAT if records else 1,
        weights=matrix.data,
        indices=matrix.indices,
        offsets=matrix.indptr,
        labels=np.array([str(label) for label in graph.labels]),
        flags=[network.directed, network.weighted],
        **extras,
    )


def open_network(path: str | Path) -> Network:
    with np.load(path) as stored:
        if stored["format"] > FORMAT:
            raise InputError(
                f"{path} is in format {stored['format']}, from a later fixmax. Upgrade, or delete the file."
            )
        labels = stored["labels"].tolist()
        matrix = sparse.csr_array((stored["weights"], stored["indices"], stored["offsets"]), shape=(len(labels),) * 2)
        directed, weighted = stored["flags"].tolist()
        traits = ("whole" in stored, "reversed" in stored)
        if "sizes" not in stored:
            return Network(matrix, labels, directed, weighted, None, *traits)
        sizes = stored["sizes"]
        return DemeNetwork(matrix, Partition.in_a_row(sizes), Members(labels, sizes), directed, None, *traits)
