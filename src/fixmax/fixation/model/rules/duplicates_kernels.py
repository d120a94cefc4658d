"""The dual of death-birth where the parent's place decides its fitness, compiled.

A member draws parents by their weights as the fitter type. The part of that weight which the weaker type would lack
is the parent's *duplicate*. The member adds each parent that it draws, and stops at the first that is no duplicate.
``add_parents`` serves every rule in this way. Under a pairwise one, a member that draws a duplicate stays, and stops.

The arguments have the same meanings as in ``death_birth_kernels.py``.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.model.rules.death_birth_kernels import MOST_DRAWS
from fixmax.fixation.model.rules.members import ABSENT, add_member
from fixmax.runtime.compiled import inlined
from fixmax.runtime.draws import (
    ONE,
    U64,
    Neighbours,
    Word,
    deme_of,
    member_at,
    next_exponential,
    next_neighbour,
    next_uniform,
    next_word,
    places_of,
    seldom,
    stopped,
    wide_multiply,
)


class Draws(NamedTuple):
    graph: Neighbours  # each node's parents, by their weights as the fitter type
    is_last: np.ndarray  # for each node: the chance that a draw of it is no duplicate, one over its advantage
    by_parent: bool  # or else it is the member's own entry there that counts
    member_stays: bool


@inlined
def run_events(
    draws: Draws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run the dual for ``span`` units of time. Give the random state, the set's new size, and the number of events."""
    events = 0
    while True:
        rng, wait = next_exponential(rng)
        span -= wait / np.int64(size)
        if seldom(span < 0) or seldom(stopped(stop)):
            return rng, size, events
        events += 1
        rng, word = next_word(rng)
        index = wide_multiply(word, size)[0]
        node = U64(members[index])
        mark = status[node]
        status[node] = ABSENT
        size -= ONE
        members[index] = members[size]
        rng, size = add_parents(draws, members, status, size, rng, node, mark)


@inlined
def overrules(draws: Draws, is_fitter: np.ndarray, node: Word, rng: Word, stop: np.ndarray) -> tuple[Word, bool]:
    """Tell whether the duplicate of a fitter parent prevails, when one parent is about to flip the node."""
    graph = draws.graph
    originals = 0.0
    duplicates = 0.0
    row = deme_of(graph.demes, node)
    for arc in range(U64(graph.offsets[row]), U64(graph.offsets[row + ONE])):
        first, end = places_of(graph.demes, graph.nodes[arc])
        share = graph.shares[arc] / (end - first)
        for place in range(first, end):
            parent = member_at(graph.demes, place)
            originals += share * draws.is_last[parent]
            duplicates += share * (1 - draws.is_last[parent]) * is_fitter[parent]
    rng, uniform = next_uniform(rng)
    return rng, uniform * (originals + duplicates) < duplicates


@inlined
def add_parents(
    draws: Draws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, node: Word, mark: np.uint8
) -> tuple[Word, Word]:
    for _ in range(MOST_DRAWS):
        rng, parent = next_neighbour(rng, draws.graph, node)
        size = add_member(members, status, size, parent, mark)
        rng, uniform = next_uniform(rng)
        if uniform < draws.is_last[parent if draws.by_parent else node]:
            return rng, size
        if draws.member_stays:
            return rng, add_member(members, status, size, node, mark)
    return _add_the_rest(draws, members, status, size, rng, node, mark)


@inlined
def _add_the_rest(
    draws: Draws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, node: Word, mark: np.uint8
) -> tuple[Word, Word]:
    """Settle all further draws at once. Each original and duplicate has a clock, and the first original ends it."""
    graph = draws.graph
    row = deme_of(graph.demes, node)
    ending = np.inf
    last = node
    for is_second_pass in range(2):
        for arc in range(U64(graph.offsets[row]), U64(graph.offsets[row + ONE])):
            first, end = places_of(graph.demes, graph.nodes[arc])
            share = graph.shares[arc] / (end - first)
            for place in range(first, end):
                parent = member_at(graph.demes, place)
                is_last = draws.is_last[parent if draws.by_parent else node]
                rng, wait = next_exponential(rng)
                if is_second_pass:
                    if wait < ending * share * (1 - is_last):
                        size = add_member(members, status, size, parent, mark)
                elif wait < ending * share * is_last:
                    ending = wait / (share * is_last)
                    last = parent
    return rng, add_member(members, status, size, last, mark)
