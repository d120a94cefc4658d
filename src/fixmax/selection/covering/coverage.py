"""The kernels that choose nodes to cover as many sampled sets as possible: greedy, and a local search by swaps.

A node's *gain* is the number of its sets that hold no seed yet. A *place* is a position in one of the long arrays.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, ZERO, Word, stopped
from fixmax.selection.menu import Menu


class Incidence(NamedTuple):
    """Which sets hold which nodes, indexed both ways like a sparse matrix."""

    set_offsets: np.ndarray  # where each set starts in ``members``, and where the last one ends
    members: np.ndarray  # the nodes of all sets, end to end
    node_offsets: np.ndarray  # where each node starts in ``node_sets``, and where the last one ends
    node_sets: np.ndarray  # the sets of all nodes, end to end

    @classmethod
    def of(cls, members: np.ndarray, sizes: np.ndarray, n: int) -> "Incidence":
        """Index sets of these sizes, whose members are given end to end."""
        offsets = np.zeros(len(sizes) + 1, np.int32)
        np.cumsum(sizes, out=offsets[1:])
        by_set = sparse.csr_array((np.ones(len(members), np.int8), members, offsets), shape=(len(sizes), n))
        by_node = by_set.tocsc()
        node_sets = by_node.indices.astype(np.int32, copy=False)
        return cls(offsets, members, by_node.indptr.astype(np.int64), node_sets)

    @property
    def total(self) -> int:
        return len(self.set_offsets) - 1


@inlined
def places_of_set(sets: Incidence, index: Word) -> range:
    """Give a set's places in ``members``. A slice is slower, since it counts references and checks for negatives."""
    return range(U64(sets.set_offsets[index]), U64(sets.set_offsets[index + ONE]))


@inlined
def places_of_node(sets: Incidence, node: int) -> range:
    """Give a node's places in ``node_sets``."""
    return range(U64(sets.node_offsets[node]), U64(sets.node_offsets[node + 1]))


def seed_counts(sets: Incidence, seeds: np.ndarray) -> np.ndarray:
    """Count the seeds that each set holds."""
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
    """Pick the node of highest gain, or gain for cost, until none fits. The ``ignored`` sets do not count.

    Gains only fall, so one is counted again only when it could lead. ``preference`` lists the open nodes and breaks
    ties, so once every set is covered, the rest of the picks follow it.
    """
    costs = menu.costs[preference]
    divisors = costs if by_cost else np.ones(len(costs))
    gains = np.diff(sets.node_offsets)[preference] / divisors  # too high where some sets are covered already
    covered = ignored | (seed_counts(sets, menu.given) > 0)
    winners = np.empty(2 * len(gains), np.int64)
    picks = np.empty(menu.most_seeds, np.int64)
    count = _pick_lazily(sets, preference, costs, divisors, menu.limit, covered, gains, winners, picks)
    return picks[:count]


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
    """Fill ``picks``, and give their number. A node is known here by its *rank*, its position in ``preference``.

    ``winners`` is a tournament of ranks: entry i is the better of entries 2i and 2i + 1, so entry 1 leads.
    """
    n = len(gains)
    for entry in range(2 * n - 1, 0, -1):
        winners[entry] = entry - n if entry >= n else _winner(gains, winners, entry)
    picked = 0
    while picked < len(picks) and gains[winners[1]] >= 0:
        rank = winners[1]
        gain = -1.0  # out of the running, unless it fits
        if costs[rank] <= left:
            count = 0
            for place in places_of_node(sets, preference[rank]):
                count += not covered[U64(sets.node_sets[place])]
            gain = count / divisors[rank]
        if gain == gains[rank]:  # the leader's gain was up to date, so no other can be higher
            for place in places_of_node(sets, preference[rank]):
                covered[U64(sets.node_sets[place])] = True
            picks[picked] = preference[rank]
            gain = -1.0
            left -= costs[rank]
            picked += 1
        # Replay its matches with the new gain.
        gains[rank] = gain
        entry = (n + rank) // 2
        while entry:
            winners[entry] = _winner(gains, winners, entry)
            entry //= 2
    return picked


@inlined
def _winner(gains: np.ndarray, winners: np.ndarray, entry: int) -> int:
    first = winners[2 * entry]
    second = winners[2 * entry + 1]
    is_first = gains[first] > gains[second] or (gains[first] == gains[second] and first < second)
    return first if is_first else second


class _Search(NamedTuple):
    """The state of a local search."""

    lacking: np.ndarray  # for each set, 1 less the number of its seeds: 1 if it is not covered
    chosen: np.ndarray  # for each node, whether it is a seed
    gains: np.ndarray  # for each node, the number of its sets that have no seed
    candidates: np.ndarray
    costs: np.ndarray
    changing: np.ndarray  # scratch space for the sets of one node


def local_search(
    sets: Incidence, start: np.ndarray, menu: Menu, candidates: np.ndarray, sweeps: int, stop: np.ndarray
) -> np.ndarray:
    """Spend what ``start`` leaves by gain for cost, and swap one seed at a time for as long as that helps."""
    n = len(menu.costs)
    lacking = 1 - seed_counts(sets, menu.given)
    seeds = np.r_[start, np.zeros(menu.most_seeds + 1 - len(start))].astype(np.int64)
    changing = np.empty(np.diff(sets.node_offsets).max(), np.int32)
    gains = np.zeros(n, np.int32)
    state = _Search(lacking, np.zeros(n, bool), gains, candidates, menu.costs, changing)
    left = menu.limit - menu.cost_of(start)
    count = _search(sets, state, seeds, len(start), left, sweeps, np.zeros_like(gains), stop)
    return seeds[:count]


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
    """Improve ``seeds[:count]`` in place, and give their new count. ``trial`` is scratch space for gains."""
    lacking = state.lacking
    chosen = state.chosen
    gains = state.gains
    costs = state.costs
    add = np.int64(1)
    remove = np.int64(-1)  # as literals, each would have the helpers compiled anew
    for place in range(count):
        _count(sets, lacking, chosen, seeds[place], add)
    for index in range(len(lacking)):
        if lacking[index] == 1:
            _credit(sets, gains, U64(index), add)
    settled = 0  # the seeds in a row that have stayed
    turn = 0  # the swaps that were tried
    while not stopped(stop):
        old = int(np.int64(-1))  # no node
        place = old
        new = _best_for_its_cost(state, left) if settled == 0 and count < len(seeds) else old
        if new >= 0:
            # What is left buys one more seed.
            place = count
            count += 1
        elif settled < count and turn < sweeps * count:
            # Find the best node for the next seed's place, which may be that seed itself.
            place = count - 1 - turn % count
            turn += 1
            old = seeds[place]
            # Most seeds stay, so the gains without one are worked out on a copy.
            for node in state.candidates:
                trial[node] = gains[node]
            trial[old] = gains[old]
            _foresee(sets, state, trial, old, remove)
            new = _best_in_place_of(state, trial, old, left + costs[old])
        else:
            break  # no swap helps, or the sweeps are used up
        seeds[place] = new
        settled = settled + 1 if new == old else 0
        for node, step in (old, remove), (new, add):
            if new != old and node >= 0:
                _foresee(sets, state, gains, node, step)
                _count(sets, lacking, chosen, node, step)
                left -= step * costs[node]
    return count


@inlined
def _best_for_its_cost(state: _Search, left: float) -> int:
    """Give the node that fits and has the highest gain for its cost, or -1 if none fits."""
    best = -1
    most = -np.inf
    for node in state.candidates:
        if state.costs[node] <= left and state.gains[node] > most * state.costs[node] and not state.chosen[node]:
            best = node
            most = state.gains[node] / state.costs[node]
    return best


@inlined
def _best_in_place_of(state: _Search, gains: np.ndarray, best: int, left: float) -> int:
    """Give the node that fits and has the highest gain, which is ``best`` unless another beats it."""
    most = gains[best]
    for node in state.candidates:
        if gains[node] > most and state.costs[node] <= left and not state.chosen[node]:
            best = node
            most = gains[node]
    return best


@inlined
def _count(sets: Incidence, lacking: np.ndarray, chosen: np.ndarray, node: int, step: int) -> None:
    """Add a seed, or with a step of -1 remove it."""
    chosen[node] = step > 0
    for place in places_of_node(sets, node):
        lacking[U64(sets.node_sets[place])] -= step


@inlined
def _foresee(sets: Incidence, state: _Search, gains: np.ndarray, node: int, step: int) -> None:
    """Change the gains to what they will be once this seed is added, or with a step of -1 removed."""
    # A new seed changes its sets that have no seed, and an old one those that have no other.
    lacking_before = 1 if step > 0 else 0
    # They are listed first, in a loop without a branch, so that the waits for memory overlap.
    count = ZERO
    for place in places_of_node(sets, node):
        index = U64(sets.node_sets[place])
        state.changing[count] = index
        count += U64(state.lacking[index] == lacking_before)
    for position in range(count):
        _credit(sets, gains, U64(state.changing[position]), -step)


@inlined
def _credit(sets: Incidence, gains: np.ndarray, index: Word, amount: int) -> None:
    """Add an amount to the gain of each member of a set."""
    for place in places_of_set(sets, index):
        gains[U64(sets.members[place])] += amount
