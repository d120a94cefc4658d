"""What a file's names and weights say about the direction of its edges."""

import re

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.network import EdgeList
from fixmax.notices import notify

SOURCE = "source"
TARGET = "target"
_END_OF_WORD = {
    **dict.fromkeys(["source", "src", "from", "origin", "orig", "sender", "donor"], SOURCE),
    **dict.fromkeys(["target", "tgt", "to", "destination", "dest", "dst", "receiver", "recipient", "sink"], TARGET),
}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")  # also within to_patch and ToPatch
_ROUNDING = 1e-6  # relative; a symmetric table may have been computed once for each direction


def ends_named_in(name: str) -> list[str]:
    """List the ends of an edge, SOURCE or TARGET, that the words of a name stand for, in their order."""
    words = [word.lower().removesuffix("s") for word in _WORD.findall(name)]
    return [_END_OF_WORD[word] for word in words if word in _END_OF_WORD]


def check_opposite_weights(edges: EdgeList) -> None:
    """Refuse or mention pairs whose two directions differ in weight, before they are added up as undirected edges."""
    if edges.weights is None:
        return
    size = len(edges.labels)
    arcs = sparse.csr_array((edges.weights, (edges.sources, edges.targets)), shape=(size, size))
    lists_each_arc_once = arcs.nnz == len(edges.sources)
    # A listed weight of 0 is a flow too, so the pattern is kept apart from the values.
    listed = sparse.csr_array((np.ones(arcs.nnz, bool), arcs.indices, arcs.indptr), shape=arcs.shape)
    sources, targets = sparse.triu(listed.multiply(listed.T), 1).nonzero()
    if not len(sources):
        return
    forward = arcs[sources, targets]
    backward = arcs[targets, sources]
    differing = np.flatnonzero(~np.isclose(forward, backward, rtol=_ROUNDING, atol=0))
    if not len(differing):
        return
    pairs = sparse.triu(listed + listed.T, 1).nnz
    first = differing[0]
    source = edges.labels[sources[first]]
    target = edges.labels[targets[first]]
    finding = (
        f"The two directions have different weights in {len(differing):,} of {pairs:,} pairs of nodes: "
        f"{source!r} -> {target!r} has {forward[first]:.7g}, and the reverse has {backward[first]:.7g}."
    )
    # A log of contacts repeats its pairs in either order, and adding them up is what its user wants.
    if lists_each_arc_once and 2 * len(differing) > pairs:
        raise InputError(f"{finding} Give --directed to keep them apart, or --undirected to add them up.")
    notify(f"{finding} They were added up. Give --directed to keep them apart, or --undirected to confirm the sums.")
