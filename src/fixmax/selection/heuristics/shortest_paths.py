"""Closeness and betweenness, by a breadth-first search from each of some nodes, the pivots.

The graph libraries let path counts overflow, and keep a pool of threads that hangs in a forked process.
"""

import math

import numpy as np
from scipy import sparse

from fixmax.notices import notify
from fixmax.runtime.compiled import kernel
from fixmax.runtime.time_limit import TimeLimit

_ARCS_PER_BATCH = 2_000_000  # some milliseconds of searching, which dwarfs the cost of a call
_BATCHES_PER_ROUND = 16  # each keeps a value for every node until its round ends
# A count of paths is a float times 2^exponent. This many bits move over at once, which leaves room for any sum.
_CARRY_BITS = 512
_CARRY = 2.0**_CARRY_BITS


def scores(
    arcs: sparse.csr_array, heuristic: str, pivots: np.ndarray, time_limit: TimeLimit, convention: str = "outgoing"
) -> np.ndarray:
    """Score each node up to a factor, over the paths from the pivots. Row v of ``arcs`` lists the steps into v.

    If the time is up, the first pivots stand for all, so they should be in random order.
    """
    steps = arcs.T.tocsr()
    offsets = steps.indptr.astype(np.uint64)
    nodes = steps.indices.astype(np.uint32)
    add_up = _add_distances if heuristic == "closeness" else _add_dependencies
    # Batches do not depend on the threads and are summed in order, so the rounding is always the same.
    size = max(1, _ARCS_PER_BATCH // max(len(nodes), arcs.shape[0]))
    batches = np.split(pivots.astype(np.uint32), range(size, len(pivots), size))
    totals = np.zeros(arcs.shape[0])
    searched = len(pivots)
    per_round = max(_BATCHES_PER_ROUND, time_limit.threads)
    for first in range(0, len(batches), per_round):
        due = batches[first : first + per_round]
        allowed = time_limit if first else TimeLimit(time_limit.threads)  # a ranking needs some pivots, however late
        parts = allowed.run(lambda batch, _: add_up(offsets, nodes, batch), due, heuristic)
        totals = sum(parts, totals)
        if len(parts) < len(due):
            searched = (first + len(parts)) * size
            notify(f"{time_limit.ended()} after {searched} pivots, so {heuristic} is rougher than usual.")
            break
    if heuristic != "closeness":
        return totals
    distances, reaching = totals
    if convention == "graph-tool":  # it takes the mean over the nodes within reach, however few they are
        return reaching / np.maximum(distances, 1)
    return _closeness(distances, reaching, pivots[:searched])


def _closeness(distances: np.ndarray, reaching: np.ndarray, pivots: np.ndarray) -> np.ndarray:
    """Give Wasserman and Faust's closeness: the share of the pivots that reach a node, over their mean distance.

    Up to a factor, that is the square of the share over the summed distance. Where all pivots reach the node it is the
    usual closeness, and a node that has only a few close neighbours does not come first.
    """
    other_pivots = np.full(len(distances), len(pivots))
    other_pivots[pivots] -= 1
    share = reaching / np.maximum(other_pivots, 1)
    return share**2 / np.maximum(distances, 1)


@kernel
def _add_distances(offsets: np.ndarray, nodes: np.ndarray, pivots: np.ndarray) -> np.ndarray:
    """Give two rows: each node's summed distance from the other pivots that reach it, and the number of those."""
    n = len(offsets) - 1
    totals = np.zeros((2, n))
    distance = np.empty(n, np.int32)
    order = np.empty(n, np.uint32)  # in which the search reaches the nodes
    for pivot in pivots:
        distance[:] = -1
        order[0] = pivot
        distance[pivot] = 0
        reached = 1
        for position in range(n):
            if position == reached:  # the other nodes are out of reach
                break
            node = order[position]
            if node != pivot:
                totals[0, node] += distance[node]
                totals[1, node] += 1
            for arc in range(offsets[node], offsets[node + 1]):
                other = nodes[arc]
                if distance[other] < 0:
                    order[reached] = other
                    distance[other] = distance[node] + 1
                    reached += 1
    return totals


@kernel
def _add_dependencies(offsets: np.ndarray, nodes: np.ndarray, pivots: np.ndarray) -> np.ndarray:
    """Sum each node's share of the shortest paths from the pivots, by Brandes's algorithm.

    The number of shortest paths to v is ``paths[v] * 2 ** exponent[v]``.
    """
    n = len(offsets) - 1
    totals = np.zeros(n)
    paths = np.empty(n)
    passed_back = np.empty(n)
    distance = np.empty(n, np.int32)
    exponent = np.empty(n, np.int32)
    order = np.empty(n, np.uint32)
    for pivot in pivots:
        distance[:] = -1
        order[0] = pivot
        distance[pivot] = 0
        paths[pivot] = 1.0
        exponent[pivot] = 0
        reached = 1
        # Outwards: count the shortest paths to each node.
        for position in range(n):
            if position == reached:  # the other nodes are out of reach
                break
            node = order[position]
            if paths[node] > _CARRY:
                paths[node] /= _CARRY
                exponent[node] += _CARRY_BITS
            count = paths[node]
            power = exponent[node]
            further = distance[node] + 1
            for arc in range(offsets[node], offsets[node + 1]):
                other = nodes[arc]
                if distance[other] < 0:
                    order[reached] = other
                    distance[other] = further
                    paths[other] = count
                    exponent[other] = power
                    reached += 1
                elif distance[other] == further:
                    if exponent[other] == power:
                        paths[other] += count
                    else:
                        top = max(power, exponent[other])
                        paths[other] = math.ldexp(paths[other], exponent[other] - top) + math.ldexp(count, power - top)
                        exponent[other] = top
        # Inwards: each node passes the credit for itself, and for the nodes beyond it, back along its paths.
        for position in range(reached - 1, 0, -1):
            node = order[position]
            per_path = 0.0
            power = exponent[node]
            further = distance[node] + 1
            for arc in range(offsets[node], offsets[node + 1]):
                other = nodes[arc]
                if distance[other] == further:
                    shift = power - exponent[other]
                    per_path += math.ldexp(passed_back[other], shift) if shift else passed_back[other]
            totals[node] += paths[node] * per_path
            passed_back[node] = 1 / paths[node] + per_path
    return totals
