"""Proposals for a horizon under a handicap: seeds that shelter one another from the residents.

Handicapped mutants soon die out wherever residents can reach them. So the nodes that do best with no bias can be far
worse than an obscure node that copies nobody, or a small group whose members copy mostly each other.
"""

import numpy as np

from fixmax.fixation.methods.dual.sets import Sets
from fixmax.network import Network
from fixmax.selection.menu import Menu
from fixmax.selection.solved.knapsack import best_by_worth

_PEELED_AT_ONCE = 0.1  # of the nodes that are left, so that a large graph takes few rounds


def with_no_parent(network: Network, worths: np.ndarray, menu: Menu) -> np.ndarray:
    """Choose the worthiest nodes that can never change, and other nodes only if those run out."""
    weights = network._deme_weights
    copies_itself = (weights.diagonal() > 0) & (network._demes.sizes == 1)
    has_a_parent = network._demes.to_nodes(np.diff(weights.indptr) > copies_itself)
    # A node with no parent is worth at least 1/n, and no node more than 1.
    nodes, _ = best_by_worth(np.where(has_a_parent, worths / network.n, worths), menu)
    return nodes


def containing_most(sets: Sets, worths: np.ndarray, menu: Menu) -> np.ndarray:
    """Choose seeds that contain many whole sets of the dual, since the share is the chance of containing one.

    No node gains anything alone from a larger set, so greedy would be blind to those. This works from the other end.
    It *peels* off the nodes that are in the fewest sets, with their sets, and ranks highest the nodes that last
    longest. The ``worths`` break ties.
    """
    is_given = np.isin(np.arange(len(worths)), menu.given)
    prices = np.where(is_given, 0.0, np.where(menu.is_open, menu.costs, np.inf))
    sizes = sets.sizes.ravel()
    is_within_reach = sets.sums_of(prices).ravel() <= menu.limit
    is_peeled = np.zeros(len(worths), bool)
    left = np.flatnonzero(menu.is_open)
    peeled_in_turn = []
    while len(left):
        is_whole = is_within_reach & (sets.sums_of(is_peeled).ravel() == 0)
        sets_of_node = np.bincount(sets.members[np.repeat(is_whole, sizes)], minlength=len(worths))
        left = left[np.lexsort((worths[left], sets_of_node[left] / prices[left]))]
        in_no_set = np.count_nonzero(sets_of_node[left] == 0)
        count = max(1, in_no_set, int(_PEELED_AT_ONCE * len(left)))
        peeled_in_turn.append(left[:count])
        is_peeled[left[:count]] = True
        left = left[count:]
    return menu.take(np.concatenate(peeled_in_turn)[::-1])
