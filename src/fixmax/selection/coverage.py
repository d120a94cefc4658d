"""Choosing nodes to satisfy as many sampled sets as possible.

For r ≥ 1 a set is satisfied by one seed among its members, and for r < 1 only by all of them. ``needed`` holds
that number, so one set of routines serves both sides. ``preference`` lists all nodes, and breaks ties.
"""

import heapq
from typing import NamedTuple

import numpy as np

from fixmax.runtime.compiled import inlined, kernel, sliced
from fixmax.runtime.draws import stopped

UNWEIGHTED = np.empty(0)


class Incidence(NamedTuple):
    set_offsets: np.ndarray
    members: np.ndarray
    node_offsets: np.ndarray
    node_sets: np.ndarray
    needed: np.ndarray
    weights: np.ndarray  # empty if every set counts once

    @classmethod
    def of(
        cls, members: np.ndarray, sizes: np.ndarray, n: int, needed: np.ndarray, weights: np.ndarray = UNWEIGHTED
    ) -> "Incidence":
        offsets = np.zeros(len(sizes) + 1, np.int32)
        np.cumsum(sizes, out=offsets[1:])
        node_offsets, node_sets = _invert(offsets, members, n)
        return cls(offsets, members, node_offsets, node_sets, needed, weights)


@sliced
def members_of(sets: Incidence, index: int) -> np.ndarray:
    return sets.members[sets.set_offsets[index] : sets.set_offsets[index + 1]]


@sliced
def _sets_with(sets: Incidence, node: int) -> np.ndarray:
    return sets.node_sets[sets.node_offsets[node] : sets.node_offsets[node + 1]]


@inlined
def _weight(sets: Incidence, index: int) -> float:
    return sets.weights[index] if len(sets.weights) else 1.0


@kernel
def _invert(offsets: np.ndarray, members: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    ends = np.zeros(n + 2, np.int64)
    for node in members:
        ends[node + 2] += 1
    for node in range(2, n + 2):
        ends[node] += ends[node - 1]
    node_sets = np.empty(len(members), np.int32)
    for index in range(len(offsets) - 1):
        for node in members[offsets[index] : offsets[index + 1]]:
            node_sets[ends[node + 1]] = index
            ends[node + 1] += 1
    return ends[:-1], node_sets


@kernel
def seed_counts(sets: Incidence, seeds: np.ndarray) -> np.ndarray:
    """How many seeds each set holds."""
    counts = np.zeros(len(sets.needed), np.int32)
    for node in seeds:
        for index in _sets_with(sets, node):
            counts[index] += 1
    return counts


@kernel
def lazy_greedy(sets: Incidence, k: int, preference: np.ndarray, ignored: np.ndarray) -> np.ndarray:
    """Maximum coverage. Gains only fall, so one is counted again only when it reaches the top of the heap.

    Once every set is covered all gains are zero, and the rest of the picks follow the preference.
    """
    covered = ignored.copy()
    heap = [(-len(_sets_with(sets, node)), rank) for rank, node in enumerate(preference)]
    heapq.heapify(heap)
    picks, picked = np.empty(k, np.int64), 0
    while picked < k:
        stale, rank = heapq.heappop(heap)
        gain = 0
        for index in _sets_with(sets, preference[rank]):
            gain += not covered[index]
        if gain < -stale:
            heapq.heappush(heap, (-gain, rank))
            continue
        for index in _sets_with(sets, preference[rank]):
            covered[index] = True
        picks[picked] = preference[rank]
        picked += 1
    return picks


@kernel
def peel(sets: Incidence, k: int, preference: np.ndarray, ignored: np.ndarray) -> np.ndarray:
    """For r < 1: from all nodes, keep dropping the one that the fewest whole sets depend on."""
    n, broken = len(preference), ignored.copy()
    load, dropped, ranks = np.zeros(n), np.zeros(n, np.bool_), np.empty(n, np.int64)
    for rank, node in enumerate(preference):
        ranks[node] = rank
        for index in _sets_with(sets, node):
            load[node] += 0.0 if broken[index] else _weight(sets, index)
    heap = [(load[node], -ranks[node]) for node in range(n)]
    heapq.heapify(heap)
    for _ in range(n - k):
        node = preference[-heapq.heappop(heap)[1]]
        while dropped[node]:
            node = preference[-heapq.heappop(heap)[1]]
        dropped[node] = True
        touched = {node}
        for index in _sets_with(sets, node):
            if not broken[index]:
                broken[index] = True
                for member in members_of(sets, index):
                    load[member] -= _weight(sets, index)
                    touched.add(np.int64(member))
        for other in touched:
            heapq.heappush(heap, (load[other], -ranks[other]))
    return preference[~dropped[preference]]


@kernel
def local_search(
    sets: Incidence, start: np.ndarray, k: int, candidates: np.ndarray, sweeps: int, stop: np.ndarray
) -> np.ndarray:
    """Fill ``start`` up to k nodes by best gain, then swap one seed at a time for as long as that helps."""
    n = len(sets.node_offsets) - 1
    counts, gains, chosen = np.zeros(len(sets.needed), np.int32), np.zeros(n), np.zeros(n, np.bool_)
    for index in range(len(counts)):
        if sets.needed[index] == 1:
            for member in members_of(sets, index):
                gains[member] += _weight(sets, index)
    seeds = np.empty(k, np.int64)
    for place in range(k):
        seeds[place] = start[place] if place < len(start) else _best(gains, chosen, candidates, -1)
        _toggle(sets, counts, gains, chosen, seeds[place])
    for _ in range(sweeps):
        swapped = False
        for place in range(k - 1, -1, -1):
            if stopped(stop):
                return seeds
            old = seeds[place]
            _toggle(sets, counts, gains, chosen, old)
            seeds[place] = _best(gains, chosen, candidates, old)
            _toggle(sets, counts, gains, chosen, seeds[place])
            swapped |= seeds[place] != old
        if not swapped:
            break
    return seeds


@inlined
def _best(gains: np.ndarray, chosen: np.ndarray, candidates: np.ndarray, best: int) -> int:
    most = gains[best] if best >= 0 else -np.inf
    for node in candidates:
        if gains[node] > most and not chosen[node]:
            best, most = node, gains[node]
    return best


@inlined
def _toggle(sets: Incidence, counts: np.ndarray, gains: np.ndarray, chosen: np.ndarray, node: int) -> None:
    """Add or remove a seed. A node's gain is the weight of its sets that are one seed short."""
    step = -1 if chosen[node] else 1
    chosen[node] = step > 0
    for index in _sets_with(sets, node):
        short = sets.needed[index] - 1
        change = np.int64(counts[index] + step == short) - np.int64(counts[index] == short)
        counts[index] += step
        if change:
            gain = change * _weight(sets, index)
            for member in members_of(sets, index):
                gains[member] += gain
