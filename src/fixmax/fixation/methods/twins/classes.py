"""Find the classes of twins, in a time that grows only with the number of edges.

Two nodes are twins if each other node has the same weights to and from both, if their loops are equal, and if any edge
between them is the same both ways. A class is either *joined*, with such an edge between any two members, or has none.
A hash of each node's edges finds the candidates, which are then compared exactly.
"""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fixmax.fixation.model.process import Process, kept
from fixmax.matrices import of_each_copier, with_entries
from fixmax.network import Network
from fixmax.partition import Partition, first_with_same_key

# The constants of SplitMix64, which spreads each bit of a word over all the others.
_SCRAMBLE_OFFSET = np.uint64(0x9E3779B97F4A7C15)
_SCRAMBLE_FACTORS = (np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB))
_HALF_A_WORD = np.uint64(32)


_by_network: WeakKeyDictionary[Network, Partition] = WeakKeyDictionary()


@kept
def twins_of(process: Process) -> Partition:
    """Find the classes of nodes that are twins in the network and have the same fitnesses."""
    network = process.network
    if network not in _by_network:
        _by_network[network] = _twins_in(network)
    classes = _by_network[network]
    return classes if classes.has_single_nodes else classes.split_by(process.r).split_by(process.resident_fitness)


def _twins_in(network: Network) -> Partition:
    """The members of a deme are a class. Only demes of one individual are compared with each other."""
    demes = network._demes
    of_deme = _twins_by_weights(network._deme_weights)
    if demes.has_single_nodes:
        return of_deme
    count = len(demes.sizes)
    merged = Partition.from_keys(np.where(demes.sizes == 1, of_deme.of_node, count + np.arange(count)))
    sizes = np.bincount(merged.of_node, demes.sizes).astype(np.int64)
    return Partition(demes.to_nodes(merged.of_node), sizes, demes.first_members[merged.first_members])


def lumped(process: Process, weights: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray]:
    """Reduce one of the process's matrices to one between classes, and each class's loop.

    Entry [a, b] is that into one member of a from one member of b. On the diagonal it is from another member of
    a, so a class of one has none. The loop is a member's entry from itself.
    """
    classes = twins_of(process)
    demes = process.demes
    count = len(classes.sizes)
    first_demes = demes.of_node[classes.first_members]
    into_first = sparse.coo_array(demes.for_one_parent(weights)[first_demes])
    is_loop = into_first.col == first_demes[into_first.row]
    loops = np.zeros(count)
    loops[into_first.row[is_loop]] = into_first.data[is_loop]
    # All parents in one class have the same entry, so the first of them stands for the rest.
    is_from_another = ~is_loop | (demes.sizes[into_first.col] > 1)
    copiers = into_first.row[is_from_another].astype(np.int64)
    parents = demes.to_groups(classes.of_node)[into_first.col[is_from_another]]
    entries = into_first.data[is_from_another]
    _, chosen = np.unique(copiers * count + parents, return_index=True)
    between = sparse.csr_array((entries[chosen], (copiers[chosen], parents[chosen])), shape=(count, count))
    return between, loops


def fewest_states_in_bits(network: Network) -> float:
    """Give a lower bound on log2 of the number of possible counts, from the nodes' numbers of parents alone.

    This is far quicker than finding the classes, and rules out almost every graph that has too many.
    """
    if not network._demes.has_single_nodes:
        return 0.0
    parents = np.diff(network.in_weights.indptr)
    # Twins have equally many parents. And a node that copies one member of a class copies all of them but itself.
    # A class that no other node copies may have any size, so its nodes are left out.
    copiers = np.bincount(network.in_weights.indices, minlength=network.n)
    is_copied = copiers > (network.in_weights.diagonal() > 0)
    nodes_alike = np.bincount(parents[is_copied])
    largest_class = int(parents.max()) + 1
    full_classes, nodes_left = np.divmod(nodes_alike[nodes_alike > 0], largest_class)
    return float(full_classes.sum() * np.log2(largest_class + 1) + np.log2(nodes_left + 1).sum())


def _twins_by_weights(weights: sparse.csr_array) -> Partition:
    nodes = np.arange(weights.shape[0])
    leaders = _likely_leaders(weights)
    followers = np.flatnonzero(leaders != nodes)
    if not len(followers):
        return Partition.of_single_nodes(len(nodes))
    same_parents = _rows_match(weights, followers, leaders[followers])
    same_copiers = _rows_match(sparse.csr_array(weights.T), followers, leaders[followers])
    mistaken = followers[~(same_parents & same_copiers)]
    leaders[mistaken] = len(nodes) + mistaken  # a key that no other node has
    return Partition.from_keys(leaders)


def _likely_leaders(weights: sparse.csr_array) -> np.ndarray:
    """Give, for each node, the first node that its hash shows as a twin. That may be the node itself.

    A node's hash is a sum over its edges, of a word for the weight times a word for the other end. It wraps around.
    """
    n = weights.shape[0]
    nodes = np.arange(n)
    as_parent = _scrambled(nodes.astype(np.uint64))
    as_copier = _scrambled(as_parent)
    as_both = as_parent + as_copier
    copiers = of_each_copier(weights, nodes.astype(weights.indices.dtype))
    parents = weights.indices
    words = _scrambled(weights.data.view(np.uint64))
    is_loop = copiers == parents
    loop_words = words[is_loop]
    words[is_loop] = 0
    hashed = with_entries(weights, words)
    hashes = hashed @ as_parent + hashed.T @ as_copier
    hashes[copiers[is_loop]] += loop_words

    # Twins that are not joined have equal hashes.
    leaders = first_with_same_key(hashes)
    # Joined twins have equal hashes once the edges between them are taken out.
    backwards = np.flatnonzero(parents < copiers)
    later = copiers[backwards]
    earlier = parents[backwards]
    are_twins = hashes[later] - hashes[earlier] == words[backwards] * (as_both[earlier] - as_both[later])
    np.minimum.at(leaders, later[are_twins], earlier[are_twins].astype(leaders.dtype))
    return leaders


def _rows_match(matrix: sparse.csr_array, nodes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Tell for each node whether its row equals that of its other node, once the two have changed places."""
    rows = matrix[others]
    node = of_each_copier(rows, nodes.astype(rows.indices.dtype))
    other = of_each_copier(rows, others.astype(rows.indices.dtype))
    columns = np.where(rows.indices == node, other, rows.indices)
    columns = np.where(rows.indices == other, node, columns)
    exchanged = sparse.csr_array((rows.data, columns, rows.indptr), shape=rows.shape)
    differences = sparse.csr_array(exchanged != matrix[nodes])
    return np.diff(differences.indptr) == 0


def _scrambled(words: np.ndarray) -> np.ndarray:
    """Turn each 64-bit word into one that looks random."""
    words = words + _SCRAMBLE_OFFSET
    for factor in _SCRAMBLE_FACTORS:
        words ^= words >> _HALF_A_WORD
        words *= factor
    return words ^ (words >> _HALF_A_WORD)
