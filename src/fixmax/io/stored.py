"""A prepared network on disk, as the workflow's jobs hand it to each other."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.network import Network, connectivity

FORMAT = 1


def save_network(network: Network, path: str | Path) -> None:
    matrix = network.in_weights
    traits = {"whole": not connectivity(network).is_strong, "reversed": network._is_reversed}
    marks: dict[str, Any] = {name: True for name, applies in traits.items() if applies}
    np.savez(
        path,
        format=FORMAT,
        weights=matrix.data,
        indices=matrix.indices,
        offsets=matrix.indptr,
        labels=np.array([str(label) for label in network.labels]),
        flags=[network.directed, network.weighted],
        **marks,
    )


def open_network(path: str | Path) -> Network:
    with np.load(path) as stored:
        if stored["format"] != FORMAT:
            raise InputError(
                f"{path} is in format {stored['format']}, from a later fixmax. Upgrade, or delete the file."
            )
        labels = stored["labels"].tolist()
        matrix = sparse.csr_array((stored["weights"], stored["indices"], stored["offsets"]), shape=(len(labels),) * 2)
        directed, weighted = stored["flags"].tolist()
        return Network(
            matrix, labels, directed, weighted, _is_whole="whole" in stored, _is_reversed="reversed" in stored
        )
