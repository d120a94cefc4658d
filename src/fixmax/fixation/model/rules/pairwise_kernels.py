"""The rules in ``pairwise.py``, compiled.

Members of the dual have events at different rates. To draw one in constant time, they are kept in *buckets*, within
each of which the rates differ at most twofold. All in a bucket get its highest rate, and a coin undoes the excess.

The arguments have the same meanings as in ``death_birth_kernels.py``.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.model.rules.members import ABSENT
from fixmax.runtime.compiled import inlined
from fixmax.runtime.draws import (
    ONE,
    U64,
    ZERO,
    Neighbours,
    Word,
    coin_threshold,
    next_exponential,
    next_neighbour,
    next_word,
    seldom,
    stopped,
    wide_multiply,
)

# Rates are whole numbers of ticks, so that their sum never drifts. The fastest node has 2 to this power, which leaves
# room in a word for all nodes.
_TICK_BITS = 36


class Buckets(NamedTuple):
    """The layout of the buckets. They lie in the array of members, behind the set: their counts, then their nodes."""

    of_node: np.ndarray  # each node's bucket
    is_real: np.ndarray  # for each node: a random word is below this if an event that it was drawn for happens
    ticks: np.ndarray  # for each bucket, the rate of one member
    firsts: np.ndarray  # for each bucket, the place of its first node
    tick: float  # the rate that one tick stands for
    room: int  # the length that the array of members needs

    @classmethod
    def of(cls, rates: np.ndarray) -> "Buckets":
        """Sort the nodes into buckets by the rates of their events."""
        tick = float(rates.max()) / 2**_TICK_BITS
        ticks_of_node = np.ceil(rates / tick)
        powers_of_two = np.ceil(np.log2(ticks_of_node))
        _, of_node, sizes = np.unique(powers_of_two, return_inverse=True, return_counts=True)
        ticks = np.zeros(len(sizes))
        np.maximum.at(ticks, of_node, ticks_of_node)
        after_counts = len(rates) + 1 + len(sizes)
        ends = after_counts + np.cumsum(sizes)
        return cls(
            of_node=of_node.astype(np.uint8),
            is_real=coin_threshold(rates / tick / ticks[of_node]),
            ticks=ticks.astype(U64),
            firsts=(ends - sizes).astype(U64),
            tick=tick,
            room=int(ends[-1]),
        )


class Lineages(NamedTuple):
    """The tables for running the dual."""

    parents: Neighbours
    buckets: Buckets
    stays: np.ndarray  # for each node: a random word is below this if a member adds a parent, and does not move to it
    by_parent: bool  # it is the parent's entry in ``stays`` that counts, and not the member's


class Acts(NamedTuple):
    """The tables for forward steps."""

    actors: Neighbours  # one row, in which each node has the higher of its two rates
    is_real: np.ndarray  # by node and type: a random word is below this if the step happens
    partners: Neighbours
    parent_acts: bool


@inlined
def run_events(
    lineages: Lineages, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run the dual for ``span`` units of time. Give the random state, the set's new size, and the number of events."""
    buckets = lineages.buckets
    counts = U64(len(status) + 1)  # the place in ``members`` where the buckets' counts begin
    total = ZERO  # the ticks of all members
    events = 0
    for bucket in range(U64(len(buckets.ticks))):
        members[counts + bucket] = 0
    for index in range(size):
        total += _put(buckets, members, counts, U64(members[index]))
    span *= buckets.tick
    while True:
        rng, wait = next_exponential(rng)
        span -= wait / np.int64(total)
        if seldom(span < 0) or seldom(stopped(stop)):
            return rng, _gather(buckets, members, counts), events
        events += 1
        # Draw a bucket by its share of the ticks, and then one of its members uniformly.
        rng, word = next_word(rng)
        bucket = _bucket_at(buckets, members, counts, wide_multiply(word, total)[0])
        rng, word = next_word(rng)
        index, coin = wide_multiply(word, U64(members[counts + bucket]))
        node = U64(members[buckets.firsts[bucket] + index])
        if coin >= buckets.is_real[node]:
            continue  # the node is slower than its bucket, and this event is part of the excess
        rng, parent = next_neighbour(rng, lineages.parents, node)
        rng, coin = next_word(rng)
        mark = status[node]
        if coin >= lineages.stays[parent if lineages.by_parent else node]:
            # The member moves, so it leaves the set. The last one in its bucket fills the place.
            members[counts + bucket] -= 1
            members[buckets.firsts[bucket] + index] = members[buckets.firsts[bucket] + members[counts + bucket]]
            status[node] = ABSENT
            total -= buckets.ticks[bucket]
        # Whether the member moved or stayed, the parent joins the set and gets the mark.
        if status[parent] == ABSENT:
            total += _put(buckets, members, counts, parent)
        status[parent] = max(status[parent], mark)


@inlined
def overrules(lineages: Lineages, is_fitter: np.ndarray, node: Word, rng: Word, stop: np.ndarray) -> tuple[Word, bool]:
    """Tell a local run that no other parent prevents a flip, since each arc fires by itself."""
    return rng, False


@inlined
def take_steps(acts: Acts, types: np.ndarray, rng: Word, holding: int, most: int) -> tuple[Word, int, int]:
    """Take forward steps as ``plain_steps.take`` does.

    An actor that is turned down takes no step, so there may be fewer than ``most`` even if no type has won.
    """
    steps = 0
    for _ in range(most):
        rng, actor = next_neighbour(rng, acts.actors, ZERO)
        rng, coin = next_word(rng)
        if coin < acts.is_real[actor, types[actor]]:
            steps += 1
            rng, partner = next_neighbour(rng, acts.partners, actor)
            parent = actor if acts.parent_acts else partner
            node = partner if acts.parent_acts else actor
            holding += int(np.int64(types[parent]) - np.int64(types[node]))
            types[node] = types[parent]
            if U64(holding - 1) >= U64(len(types) - 1):  # one type has won: 0 wraps round
                break
    return rng, holding, steps


@inlined
def _put(buckets: Buckets, members: np.ndarray, counts: Word, node: Word) -> Word:
    """Put a node into its bucket, and give the ticks that this adds."""
    bucket = U64(buckets.of_node[node])
    members[buckets.firsts[bucket] + members[counts + bucket]] = node
    members[counts + bucket] += 1
    return buckets.ticks[bucket]


@inlined
def _bucket_at(buckets: Buckets, members: np.ndarray, counts: Word, point: Word) -> Word:
    """Find the bucket that holds this point, when all members' ticks are laid end to end."""
    found = ZERO
    below = ZERO
    for bucket in range(U64(len(buckets.ticks)) - ONE):
        below += members[counts + bucket] * buckets.ticks[bucket]
        found += U64(point >= below)  # a branch here would often be mispredicted
    return found


@inlined
def _gather(buckets: Buckets, members: np.ndarray, counts: Word) -> Word:
    """Put the members back into one list, and give its length.

    The fastest come first. A local run's probe drops members from the end, and the slowest alone would hardly grow.
    """
    size = ZERO
    for place in range(U64(len(buckets.ticks))):
        bucket = U64(len(buckets.ticks)) - ONE - place
        for index in range(U64(members[counts + bucket])):
            members[size] = members[buckets.firsts[bucket] + index]
            size += ONE
    return size
