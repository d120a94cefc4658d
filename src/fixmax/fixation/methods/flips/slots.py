"""Lets a run keep counts of twins in place of their types, so that a flip in a deme of any size costs the same.

A *slot* stands for nodes that all have the same type and the same rate of flipping. A node with no twin is one slot,
whose type changes. A class of twins has two, its *resident slot* and its *mutant slot*, which are *partners*. Those
keep their types, and a flip moves one member from one to the other.

A type is 0 for a resident and 1 for a mutant, also as an index.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.twins.classes import lumped, twins_of
from fixmax.fixation.model.process import Process, kept


@dataclass(frozen=True)
class Slots:
    """The slots of a process, while all nodes are residents."""

    of_node: np.ndarray  # each node's resident slot
    ranks: np.ndarray  # each node's place among its twins, from 0
    example_nodes: np.ndarray  # for each slot, a node of its class
    partners: np.ndarray  # a slot without twins is its own partner
    types: np.ndarray
    members: np.ndarray
    # By the parent's type: the weight into one member of a slot from one member of each slot.
    weights: tuple[sparse.csr_array, ...]
    # By slot and type. ``weights`` counts a member among its own parents as it counts its twins. For a class of twins,
    # the first of these is that weight, and the second is the true one, of its loop.
    weight_as_twin: np.ndarray
    weight_of_loop: np.ndarray


@kept
def slots_of(process: Process) -> Slots:
    """Give each class of twins two slots, and each other node one."""
    twins = twins_of(process)
    classes = len(twins.sizes)
    if classes == process.n:
        return _one_for_each_node(process)

    # A class's resident slot has the class's number, and the mutant slots come after all of those.
    shared = np.flatnonzero(twins.sizes > 1)
    mutant_slots = classes + np.arange(len(shared))
    class_of_slot = np.r_[np.arange(classes), shared]
    partners = class_of_slot.copy()
    partners[shared] = mutant_slots
    has_twins = twins.sizes[class_of_slot] > 1

    weights = []
    as_twin = []
    of_loop = []
    for by_deme in process.weights[::-1]:
        between, loops = lumped(process, by_deme)
        lone_loops = sparse.diags(np.where(twins.sizes == 1, loops, 0))
        by_class = sparse.csr_array(between + lone_loops)
        weights.append(sparse.csr_array(by_class[class_of_slot][:, class_of_slot]).sorted_indices())
        as_twin.append(between.diagonal()[class_of_slot] * has_twins)
        of_loop.append(loops[class_of_slot] * has_twins)

    ranks = np.empty(process.n, np.int64)
    ranks[twins.in_order] = np.arange(process.n) - np.repeat(np.cumsum(twins.sizes) - twins.sizes, twins.sizes)
    return Slots(
        of_node=twins.of_node.astype(np.int64, copy=False),
        ranks=ranks,
        example_nodes=twins.first_members[class_of_slot],
        partners=partners,
        types=(np.arange(len(partners)) >= classes).astype(np.uint8),
        members=np.r_[twins.sizes, np.zeros(len(shared))].astype(np.int64),
        weights=tuple(weights),
        weight_as_twin=np.column_stack(as_twin),
        weight_of_loop=np.column_stack(of_loop),
    )


def _one_for_each_node(process: Process) -> Slots:
    nodes = np.arange(process.n)
    no_weights = np.zeros((process.n, 2))
    return Slots(
        of_node=nodes,
        ranks=np.zeros(process.n, np.int64),
        example_nodes=nodes,
        partners=nodes,
        types=np.zeros(process.n, np.uint8),
        members=np.ones(process.n, np.int64),
        weights=process.weights[::-1],
        weight_as_twin=no_weights,
        weight_of_loop=no_weights,
    )
