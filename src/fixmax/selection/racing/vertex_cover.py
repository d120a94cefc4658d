"""As r tends to 0, seeds can fix only if they touch every edge. Such a set is a vertex cover.

The search is our own, since scipy's integer solver keeps a pool of threads that hangs in a forked process. It need not
prove that a cover is the smallest, so it only shrinks a greedy one, by swaps in the manner of Cai, Su, Luo and Sattar's
NuMVC.
"""

import heapq
import random

import numpy as np
from scipy import sparse

from fixmax.network import Network

_MOST_EDGES = 2000
# Work is counted in visits to an edge, so that the answer does not depend on the machine.
_MOST_WORK = 2_000_000  # about half a second
_WORK_PER_EDGE = 5000  # a small graph is searched through sooner
_WORK_IN_A_SWAP = 30  # besides its visits
_WORK_IN_AN_OFFER = 4  # for an entry's way into the heap and out of it

Edge = tuple[int, int]


def vertex_cover(network: Network, k: int) -> np.ndarray | None:
    """Give at most k nodes that touch every edge, as few as a bounded search finds, or None if it finds no such set."""
    if network.edges > 2 * _MOST_EDGES:
        return None
    pairs = sparse.coo_array(sparse.triu(network.in_weights + network.in_weights.T))
    is_loop = pairs.row == pairs.col
    degrees = np.bincount(np.r_[pairs.row, pairs.col[~is_loop]], minlength=network.n)
    most_touched = np.sort(degrees)[-k:].sum()
    if pairs.nnz > _MOST_EDGES or most_touched < pairs.nnz:
        return None
    looped = set(pairs.row[is_loop].tolist())  # these must be taken, since nothing else touches a node's loop
    all_edges = zip(pairs.row.tolist(), pairs.col.tolist(), strict=True)
    edges = [edge for edge in all_edges if looped.isdisjoint(edge)]
    fewest = _disjoint_edges(edges, degrees.tolist())
    if len(looped) + fewest > k:
        return None
    first_cover = _greedy_cover(network.n, edges)
    cover = looped | _shrunk(first_cover, network.n, edges, fewest)
    return np.array(sorted(cover), np.int64) if len(cover) <= k else None


def _disjoint_edges(edges: list[Edge], degrees: list[int]) -> int:
    """Give the size of a greedy matching. No cover is smaller, since each of its edges needs a node of its own."""
    matched: set[int] = set()
    for edge in sorted(edges, key=lambda edge: min(degrees[edge[0]], degrees[edge[1]])):
        if matched.isdisjoint(edge):
            matched.update(edge)
    return len(matched) // 2


def _greedy_cover(n: int, edges: list[Edge]) -> set[int]:
    """Leave out a node with the fewest open edges, take its neighbours, and repeat. On a tree that is best."""
    neighbours: list[set[int]] = [set() for _ in range(n)]
    for first, second in edges:
        neighbours[first].add(second)
        neighbours[second].add(first)
    waiting = sorted((len(neighbours[node]), node) for node in range(n))
    cover: set[int] = set()
    while waiting:
        degree, left_out = heapq.heappop(waiting)
        if left_out in cover or degree != len(neighbours[left_out]):
            continue
        for taken in sorted(neighbours[left_out]):
            cover.add(taken)
            for other in neighbours[taken]:
                neighbours[other].remove(taken)
                heapq.heappush(waiting, (len(neighbours[other]), other))
    return cover


def _shrunk(cover: set[int], n: int, edges: list[Edge], fewest: int) -> set[int]:
    """Drop a node, swap others until every edge is touched again, and repeat while the work lasts."""
    swaps = _Swaps(cover, n, edges)
    most_work = min(_MOST_WORK, _WORK_PER_EDGE * len(edges))
    while len(cover) > max(1, fewest) and swaps.work < most_work:
        swaps.drop_cheapest()
        while swaps.open_edges and swaps.work < most_work:
            swaps.swap()
        if not swaps.open_edges:
            cover = {node for node in range(n) if swaps.is_taken[node]}
    return cover


class _Swaps:
    """A set of nodes that is nearly a cover. An edge gains weight while it is open, which forces the set to move on."""

    def __init__(self, cover: set[int], n: int, edges: list[Edge]) -> None:
        self.edges = edges
        self.weights = [1] * len(edges)
        self.open_edges: list[int] = []  # that no taken node touches
        self.is_taken = [node in cover for node in range(n)]
        self.links: list[list[tuple[int, int]]] = [[] for _ in range(n)]  # each neighbour, and the edge to it
        for edge, (first, second) in enumerate(edges):
            self.links[first].append((second, edge))
            self.links[second].append((first, edge))
        # The weight of a node's edges that no other node touches: what taking it gains, or dropping it loses.
        self.worth = [sum(other not in cover for other, _ in links) for links in self.links]
        self.may_return = [True] * n  # not until a neighbour has changed, or the search would go in circles
        self.changed_at = [0] * n
        self.droppable = sorted((self.worth[node], 0, node) for node in cover)  # a heap, with outdated entries
        self.size = len(cover)
        self.newest = -1
        self.work = 0
        self.chance = random.Random(0)

    def swap(self) -> None:
        """Drop the node that is missed least, and take an end of a random open edge."""
        self.work += _WORK_IN_A_SWAP + len(self.open_edges)
        self.drop_cheapest()
        ends = self.edges[self.open_edges[int(self.chance.random() * len(self.open_edges))]]
        self.newest = max(ends, key=lambda node: (self.may_return[node], self.worth[node], -self.changed_at[node]))
        self._flip(self.newest)
        for edge in self.open_edges:
            self.weights[edge] += 1
            for node in self.edges[edge]:
                self.worth[node] += 1

    def drop_cheapest(self) -> None:
        """Drop the node of least worth, and of equals the oldest. The newest is spared, unless there is no other."""
        node = self._pop_cheapest()
        if node == self.newest and self.size > 1:
            node = self._pop_cheapest(spared=node)
            self._offer(self.newest)
        self._flip(node)
        self.may_return[node] = False

    def _pop_cheapest(self, spared: int = -1) -> int:
        """Take the cheapest node off the heap, and discard the outdated entries above it."""
        while True:
            worth, changed_at, node = heapq.heappop(self.droppable)
            is_current = worth == self.worth[node] and changed_at == self.changed_at[node]
            if is_current and self.is_taken[node] and node != spared:
                return node

    def _offer(self, node: int) -> None:
        """Put a taken node on the heap, at its present worth."""
        self.work += _WORK_IN_AN_OFFER
        heapq.heappush(self.droppable, (self.worth[node], self.changed_at[node], node))

    def _flip(self, node: int) -> None:
        """Take the node or drop it, and update its neighbours and edges."""
        is_coming = not self.is_taken[node]
        self.is_taken[node] = is_coming
        self.size += 1 if is_coming else -1
        self.work += 1 + len(self.links[node])
        self.changed_at[node] = self.work
        for other, edge in self.links[node]:
            self.may_return[other] = True
            self.worth[other] += -self.weights[edge] if is_coming else self.weights[edge]
            if self.is_taken[other]:
                self._offer(other)
            elif is_coming:
                self.open_edges.remove(edge)
            else:
                self.open_edges.append(edge)
        if is_coming:
            self._offer(node)
