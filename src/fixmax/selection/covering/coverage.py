"""Choosing nodes to cover as many sampled sets as possible. ``preference`` lists all nodes, and breaks ties."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, Word, stopped


class Incidence(NamedTuple):
    set_offsets: np.ndarray
    members: np.ndarray
    node_offsets: np.ndarray
    node_sets: np.ndarray

    @classmethod
    def of(cls, members: np.ndarray, sizes: np.ndarray, n: int) -> "Incidence":
        offsets = np.zeros(len(sizes) + 1, np.int32)
        np.cumsum(sizes, out=offsets[1:])
        by_node = sparse.csr_array((np.ones(len(members), np.int8), members, offsets), shape=(len(sizes), n)).tocsc()
        node_sets = by_node.indices.astype(np.int32, copy=False)
        return cls(offsets, members, by_node.indptr.astype(np.int64), node_sets)

    @property
    def total(self) -> int:
        return len(self.set_offsets) - 1


@inlined
def places_of_set(sets: Incidence, index: Word) -> range:
    """In ``members``. Unsigned places are faster than a slice, which counts references and checks for negatives."""
    return range(U64(sets.set_offsets[index]), U64(sets.set_offsets[index + ONE]))


@inlined
def places_of_node(sets: Incidence, node: int) -> range:
    """In ``node_sets``."""
    return range(U64(sets.node_offsets[node]), U64(sets.node_offsets[node + 1]))


def seed_counts(sets: Incidence, seeds: np.ndarray) -> np.ndarray:
    """How many seeds each set holds."""
    counts = np.zeros(sets.total, np.int32)
    _add_seeds(sets, seeds, counts)
    return counts


@kernel
def _add_seeds(sets: Incidence, seeds: np.ndarray, counts: np.ndarray) -> None:
    for node in seeds:
        for place in places_of_node(sets, node):
            counts[U64(sets.node_sets[place])] += 1


def lazy_greedy(sets: Incidence, k: int, preference: np.ndarray, ignored: np.ndarray) -> np.ndarray:
    """Maximum coverage. Gains only fall, so one is counted again only when it could be the largest.

    Once every set is covered all gains are zero, and the rest of the picks follow the preference.
    """
    picks, stale = np.empty(k, np.int64), np.diff(sets.node_offsets)[preference]
    _pick_lazily(sets, preference, ignored.copy(), stale, np.empty(2 * len(stale), np.int64), picks)
    return picks


@kernel
def _pick_lazily(
    sets: Incidence,
    preference: np.ndarray,
    covered: np.ndarray,
    gains: np.ndarray,
    winners: np.ndarray,
    picks: np.ndarray,
) -> None:
    """``winners`` is a tournament among the ranks: entry i is the better of entries 2i and 2i + 1."""
    n = len(gains)
    for entry in range(2 * n - 1, 0, -1):
        winners[entry] = entry - n if entry >= n else _winner(gains, winners, entry)
    picked = 0
    while picked < len(picks):
        rank, gain = winners[1], 0
        for place in places_of_node(sets, preference[rank]):
            gain += not covered[U64(sets.node_sets[place])]
        if gain == gains[rank]:
            for place in places_of_node(sets, preference[rank]):
                covered[U64(sets.node_sets[place])] = True
            picks[picked], gain = preference[rank], -1
            picked += 1
        gains[rank], entry = gain, (n + rank) // 2
        while entry:
            winners[entry] = _winner(gains, winners, entry)
            entry //= 2


@inlined
def _winner(gains: np.ndarray, winners: np.ndarray, entry: int) -> int:
    first, second = winners[2 * entry], winners[2 * entry + 1]
    is_first = gains[first] > gains[second] or (gains[first] == gains[second] and first < second)
    return first if is_first else second


def local_search(
    sets: Incidence, start: np.ndarray, k: int, candidates: np.ndarray, sweeps: int, stop: np.ndarray
) -> np.ndarray:
    """Fill ``start`` up to k nodes by best gain, then swap one seed at a time for as long as that helps."""
    n = len(sets.node_offsets) - 1
    seeds = np.r_[start, np.empty(k - len(start), np.int64)].astype(np.int64)
    _search(
        sets,
        seeds,
        len(start),
        candidates,
        sweeps,
        np.ones(sets.total, np.int32),
        np.zeros(n, bool),
        *np.zeros((2, n)),
        stop,
    )
    return seeds


@kernel
def _search(
    sets: Incidence,
    seeds: np.ndarray,
    given: int,
    candidates: np.ndarray,
    sweeps: int,
    lacking: np.ndarray,
    chosen: np.ndarray,
    gains: np.ndarray,
    trial: np.ndarray,
    stop: np.ndarray,
) -> None:
    """``lacking`` is 1 less the seeds in each set. A node's gain is the number of its sets that have none."""
    k = len(seeds)
    add, remove = np.int64(1), np.int64(-1)  # as literals, each would have the helpers compiled anew
    for place in range(given):
        _count(sets, lacking, chosen, seeds[place], add)
    for index in range(len(lacking)):
        if lacking[index] == 1:
            _credit(sets, gains, U64(index), 1.0)
    for place in range(given, k):
        seeds[place] = _best(gains, chosen, candidates, np.int64(-1))
        _foresee(sets, lacking, gains, seeds[place], add)
        _count(sets, lacking, chosen, seeds[place], add)
    settled = 0  # the seeds in a row that have stayed
    for turn in range(sweeps * k):
        if settled == k or stopped(stop):
            break
        place = k - 1 - turn % k
        old = seeds[place]
        # Most seeds stay, so the gains without one are worked out on a copy.
        for node in candidates:
            trial[node] = gains[node]
        trial[old] = gains[old]
        _foresee(sets, lacking, trial, old, remove)
        seeds[place] = _best(trial, chosen, candidates, old)
        settled = settled + 1 if seeds[place] == old else 0
        for node, step in (old, remove), (seeds[place], add):
            if seeds[place] != old:
                _foresee(sets, lacking, gains, node, step)
                _count(sets, lacking, chosen, node, step)


@inlined
def _best(gains: np.ndarray, chosen: np.ndarray, candidates: np.ndarray, best: int) -> int:
    most = gains[best] if best >= 0 else -np.inf
    for node in candidates:
        if gains[node] > most and not chosen[node]:
            best, most = node, gains[node]
    return best


@inlined
def _count(sets: Incidence, lacking: np.ndarray, chosen: np.ndarray, node: int, step: int) -> None:
    """Add a seed, or with a step of -1 remove it."""
    chosen[node] = step > 0
    for place in places_of_node(sets, node):
        lacking[U64(sets.node_sets[place])] -= step


@inlined
def _foresee(sets: Incidence, lacking: np.ndarray, gains: np.ndarray, node: int, step: int) -> None:
    """Change the gains to what they will be after that step."""
    for place in places_of_node(sets, node):
        index = U64(sets.node_sets[place])
        if lacking[index] == 1 or lacking[index] == 1 + step:
            _credit(sets, gains, index, -1.0 if lacking[index] == 1 else 1.0)


@inlined
def _credit(sets: Incidence, gains: np.ndarray, index: Word, amount: float) -> None:
    for place in places_of_set(sets, index):
        gains[U64(sets.members[place])] += amount
