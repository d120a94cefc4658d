"""What a file's names and weights say about the direction of its edges."""

import re

import numpy as np
from scipy import sparse

from fixmax.errors import InputError
from fixmax.io.parts.remarks import remark
from fixmax.network import EdgeList

SOURCE = "source"
TARGET = "target"
_END_OF_WORD = {
    **dict.fromkeys(["source", "src", "from", "origin", "orig", "sender", "donor"], SOURCE),
    **dict.fromkeys(
        ["target", "tgt", "to", "destination", "dest", "dst", "receiver", "recipient", "sink", "into"], TARGET
    ),
}
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")  # also within to_patch and ToPatch
_PLACES = (
    [["first"], ["second"]],
    [["left"], ["right"]],
    [["row"], ["col"]],
    [["row"], ["column"]],
    [["start"], ["end"]],
)
_ROUNDING = 1e-6  # relative; a symmetric table may have been computed once for each direction


def ends_named_in(name: str) -> list[str]:
    """List the ends of an edge, SOURCE or TARGET, that the words of a name stand for, in their order."""
    words = [word.lower().removesuffix("s") for word in _WORD.findall(name)]
    return [_END_OF_WORD[word] for word in words if word in _END_OF_WORD]


def runs_forward(first: str, second: str) -> bool | None:
    """Tell from the names of two ends whether the first is the source. Give None if they do not say."""
    stated = ends_named_in(first), ends_named_in(second)
    if stated in (([SOURCE], [TARGET]), ([SOURCE], []), ([], [TARGET])):
        return True
    return False if stated in (([TARGET], [SOURCE]), ([TARGET], []), ([], [SOURCE])) else None


def name_roles(first: str, second: str) -> bool:
    """Tell whether two names give their ends different roles, as child and parent do, and not just places."""
    stems = [[word.lower() for word in _WORD.findall(name) if len(word) > 1] for name in (first, second)]
    return stems[0] != stems[1] and stems not in _PLACES


def check_unstated_direction(edges: EdgeList, has_demes: bool) -> None:
    """Refuse to read edges as undirected if they look like flows."""
    if has_demes and (edges.sources != edges.targets).any():
        raise InputError(
            "It does not say which way the flows between the demes run. Give --directed if each row is a flow from "
            "its source to its target, or --undirected if it stands for both ways."
        )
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
    if lists_each_arc_once:
        raise InputError(f"{finding} Give --directed to keep them apart, or --undirected to add them up.")
    remark("the weights of repeated pairs were added up")  # as the user of a log of contacts wants
