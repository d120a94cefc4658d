"""Choosing nodes to cover as many sampled sets as possible. ``preference`` lists the open nodes, and breaks ties."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, Word, stopped
from fixmax.selection.menu import Menu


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


def lazy_greedy(
    sets: Incidence, menu: Menu, preference: np.ndarray, ignored: np.ndarray, by_cost: bool = False
) -> np.ndarray:
    """Maximum coverage, by gain or by gain for cost. Gains only fall, so one is counted again only when it could lead.

    Once every set is covered all gains are zero, and the rest of the picks follow the preference.
    """
    costs = menu.costs[preference]
    divisors = costs if by_cost else np.ones(len(costs))
    stale, picks = np.diff(sets.node_offsets)[preference] / divisors, np.empty(menu.most_seeds, np.int64)
    covered, winners = ignored | (seed_counts(sets, menu.given) > 0), np.empty(2 * len(stale), np.int64)
    return picks[: _pick_lazily(sets, preference, costs, divisors, menu.limit, covered, stale, winners, picks)]


@kernel
def _pick_lazily(
    sets: Incidence,
    preference: np.ndarray,
    costs: np.ndarray,
    divisors: np.ndarray,
    left: float,
    covered: np.ndarray,
    gains: np.ndarray,
    winners: np.ndarray,
    picks: np.ndarray,
) -> int:
    """Gives the number of picks. ``winners`` is a tournament: entry i is the better of entries 2i and 2i + 1."""
    n = len(gains)
    for entry in range(2 * n - 1, 0, -1):
        winners[entry] = entry - n if entry >= n else _winner(gains, winners, entry)
    picked = 0
    while picked < len(picks) and gains[winners[1]] >= 0:
        rank, gain = winners[1], -1.0  # out of the running, unless it fits
        if costs[rank] <= left:
            count = 0
            for place in places_of_node(sets, preference[rank]):
                count += not covered[U64(sets.node_sets[place])]
            gain = count / divisors[rank]
        if gain == gains[rank]:
            for place in places_of_node(sets, preference[rank]):
                covered[U64(sets.node_sets[place])] = True
            picks[picked], gain, left = preference[rank], -1.0, left - costs[rank]
            picked += 1
        gains[rank], entry = gain, (n + rank) // 2
        while entry:
            winners[entry] = _winner(gains, winners, entry)
            entry //= 2
    return picked


@inlined
def _winner(gains: np.ndarray, winners: np.ndarray, entry: int) -> int:
    first, second = winners[2 * entry], winners[2 * entry + 1]
    is_first = gains[first] > gains[second] or (gains[first] == gains[second] and first < second)
    return first if is_first else second


class _Search(NamedTuple):
    lacking: np.ndarray  # for each set, 1 less its seeds
    chosen: np.ndarray
    gains: np.ndarray  # for each node, the number of its sets that have no seed
    candidates: np.ndarray
    costs: np.ndarray


def local_search(
    sets: Incidence, start: np.ndarray, menu: Menu, candidates: np.ndarray, sweeps: int, stop: np.ndarray
) -> np.ndarray:
    """Spend what ``start`` leaves by gain for cost, and swap one seed at a time for as long as that helps."""
    n, lacking = len(menu.costs), 1 - seed_counts(sets, menu.given)
    seeds = np.r_[start, np.zeros(menu.most_seeds + 1 - len(start))].astype(np.int64)
    state = _Search(lacking, np.zeros(n, bool), np.zeros(n), candidates, menu.costs)
    return seeds[: _search(sets, state, seeds, len(start), menu.limit - menu.cost_of(start), sweeps, np.zeros(n), stop)]


@kernel
def _search(
    sets: Incidence,
    state: _Search,
    seeds: np.ndarray,
    count: int,
    left: float,
    sweeps: int,
    trial: np.ndarray,
    stop: np.ndarray,
) -> int:
    """``seeds[:count]`` is the start. Gives the new count."""
    lacking, chosen, gains, costs = state.lacking, state.chosen, state.gains, state.costs
    add, remove = np.int64(1), np.int64(-1)  # as literals, each would have the helpers compiled anew
    for place in range(count):
        _count(sets, lacking, chosen, seeds[place], add)
    for index in range(len(lacking)):
        if lacking[index] == 1:
            _credit(sets, gains, U64(index), 1.0)
    settled = turn = 0  # the seeds in a row that have stayed, and the swaps that were tried
    while not stopped(stop):
        old = place = int(np.int64(-1))
        new = _best_for_its_cost(state, left) if settled == 0 and count < len(seeds) else old
        if new >= 0:
            place, count = count, count + 1
        elif settled < count and turn < sweeps * count:
            place, turn = count - 1 - turn % count, turn + 1
            old = seeds[place]
            # Most seeds stay, so the gains without one are worked out on a copy.
            for node in state.candidates:
                trial[node] = gains[node]
            trial[old] = gains[old]
            _foresee(sets, lacking, trial, old, remove)
            new = _best_in_place_of(state, trial, old, left + costs[old])
        else:
            break
        seeds[place], settled = new, settled + 1 if new == old else 0
        for node, step in (old, remove), (new, add):
            if new != old and node >= 0:
                _foresee(sets, lacking, gains, node, step)
                _count(sets, lacking, chosen, node, step)
                left -= step * costs[node]
    return count


@inlined
def _best_for_its_cost(state: _Search, left: float) -> int:
    """-1 if nothing fits."""
    best, most = -1, -np.inf
    for node in state.candidates:
        if state.costs[node] <= left and state.gains[node] > most * state.costs[node] and not state.chosen[node]:
            best, most = node, state.gains[node] / state.costs[node]
    return best


@inlined
def _best_in_place_of(state: _Search, gains: np.ndarray, best: int, left: float) -> int:
    most = gains[best]
    for node in state.candidates:
        if gains[node] > most and state.costs[node] <= left and not state.chosen[node]:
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
