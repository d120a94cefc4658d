"""The death-birth rule, compiled.

An update can be carried out without weighing anything. The node draws one parent, and then more for as long as a
coin says so. It becomes of the fitter type if any of them is. Run backwards, a member gives way to all that it draws.

``rng`` is the state of the random generator, which each function takes and gives back. A *coin* is a random word that
is compared with a threshold. ``stop`` is the flag by which a time limit ends a kernel. See ``members.py`` for the rest.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.model.rules.members import ABSENT, add_member
from fixmax.runtime.compiled import inlined
from fixmax.runtime.draws import (
    ONE,
    U64,
    ZERO,
    Neighbours,
    Word,
    deme_of,
    is_plain,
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

MOST_DRAWS = 8  # past so many, it is cheaper to settle each parent once


class ParentDraws(NamedTuple):
    """The tables that this file's kernels read."""

    graph: Neighbours  # each node's parents
    advantage: float  # of the fitter type, at the node where it is largest
    draw_again: np.uint64  # a random word is below this with chance 1 - 1/advantage
    advantages: np.ndarray  # for each node, or one for all
    draw_again_at: np.ndarray  # the threshold for each of those


@inlined
def run_events(
    draws: ParentDraws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run the dual for ``span`` units of time. Give the random state, the set's new size, and the number of events."""
    # A constant flag makes two loops, and keeps the usual one's variables in registers.
    if draws.advantage > MOST_DRAWS:
        return _events(draws, members, status, size, rng, span, stop, True)
    return _events(draws, members, status, size, rng, span, stop, False)


@inlined
def overrules(draws: ParentDraws, is_fitter: np.ndarray, node: Word, rng: Word, stop: np.ndarray) -> tuple[Word, bool]:
    """Tell whether another parent prevails, when one parent is about to flip the node in a local run.

    A resident with a share x of mutant parents gets offers at rate rx, and this lets 1 / (rx + 1 - x) of them through.
    """
    rng, coin = next_word(rng)
    while _draws_again(draws, node, coin) and not stopped(stop):
        rng, parent = next_neighbour(rng, draws.graph, node)
        if is_fitter[parent]:
            return rng, True
        rng, coin = next_word(rng)
    return rng, False


@inlined
def take_steps(draws: ParentDraws, types: np.ndarray, rng: Word, holding: int, most: int) -> tuple[Word, int, int]:
    """Take forward steps as ``plain_steps.take`` does, when all nodes have the same bias."""
    if not is_plain(draws.graph):  # two loops, as above
        return _steps(draws.graph, types, draws.advantage, draws.draw_again, rng, holding, most, True)
    return _steps(draws.graph, types, draws.advantage, draws.draw_again, rng, holding, most, False)


@inlined
def _draws_again(draws: ParentDraws, node: Word, coin: Word) -> bool:
    """Tell whether the node draws one more parent. Most coins fail the first test, which needs no look-up."""
    return seldom(coin < draws.draw_again) and (len(draws.draw_again_at) == 1 or coin < draws.draw_again_at[node])


@inlined
def _events(
    draws: ParentDraws,
    members: np.ndarray,
    status: np.ndarray,
    size: Word,
    rng: Word,
    span: float,
    stop: np.ndarray,
    at_once: bool,
) -> tuple[Word, Word, int]:
    """Run events until the span is used up. Waiting times have no memory, so the one that overshoots is dropped."""
    events = 0
    while True:
        rng, wait = next_exponential(rng)
        span -= wait / np.int64(size)
        if seldom(span < 0) or seldom(stopped(stop)):
            return rng, size, events
        events += 1
        rng, size = _event(draws, members, status, size, rng, at_once)


@inlined
def _event(
    draws: ParentDraws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, at_once: bool
) -> tuple[Word, Word]:
    """Replace a random member by the parents that it draws, and pass its mark on to them. Give the new size."""
    rng, word = next_word(rng)
    index, coin = wide_multiply(word, size)
    node = U64(members[index])
    mark = status[node]
    status[node] = ABSENT
    rng, parent = next_neighbour(rng, draws.graph, node)
    if status[parent] == ABSENT:
        # The first parent takes the member's place.
        members[index] = parent
        status[parent] = mark
    else:
        # The parent is a member already, so the two merge, and the last member fills the place.
        size -= ONE
        members[index] = members[size]
        status[parent] = max(status[parent], mark)
    if at_once:
        return _branch_at_once(draws, members, status, size, rng, node, mark)
    while _draws_again(draws, node, coin):
        rng, parent = next_neighbour(rng, draws.graph, node)
        size = add_member(members, status, size, parent, mark)
        rng, coin = next_word(rng)
    return rng, size


@inlined
def _branch_at_once(
    draws: ParentDraws, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, node: Word, mark: np.uint8
) -> tuple[Word, Word]:
    """Add a node's further parents in one pass over its arcs, however many draws that stands for.

    A geometric number of draws is a Poisson number with an exponential intensity. Given that intensity, each parent
    is drawn or not independently of the others.
    """
    graph = draws.graph
    rng, intensity = next_exponential(rng)
    intensity *= draws.advantages[node if len(draws.advantages) > 1 else ZERO] - 1
    row = deme_of(graph.demes, node)
    for arc in range(U64(graph.offsets[row]), U64(graph.offsets[row + ONE])):
        first, end = places_of(graph.demes, graph.nodes[arc])
        for place in range(first, end):
            parent = member_at(graph.demes, place)
            if status[parent] < mark:
                rng, first_arrival = next_exponential(rng)
                if first_arrival * (end - first) < intensity * graph.shares[arc]:
                    size = add_member(members, status, size, parent, mark)
    return rng, size


@inlined
def _steps(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, holding: int, steps: int, weighted: bool
) -> tuple[Word, int, int]:
    """Run the loop of ``take_steps``. ``r`` is the advantage, and ``redraw`` the threshold for drawing again."""
    n = U64(len(types))
    for step in range(steps):
        rng, word = next_word(rng)
        node, coin = wide_multiply(word, n)
        if weighted:
            rng, parent = next_neighbour(rng, graph, node)
        else:
            # What is left of a word after a draw is still uniform, so one word serves the whole step.
            first = U64(graph.offsets[node])
            slot, coin = wide_multiply(coin, U64(graph.offsets[node + ONE]) - first)
            parent = U64(graph.nodes[first + slot])
        born = types[parent]
        # Rejection sampling by fitness: a parent of the weaker type stands with chance 1/r.
        if seldom(coin < redraw):
            rng, born = _redraw(graph, types, r, redraw, rng, node, born)
        holding += int(np.int64(born) - np.int64(types[node]))
        types[node] = born
        if seldom(U64(holding - 1) >= n - ONE):  # one type has won: 0 wraps round, so one test finds both 0 and n
            return rng, holding, step + 1
    return rng, holding, steps


@inlined
def _redraw(
    graph: Neighbours, types: np.ndarray, r: float, redraw: Word, rng: Word, node: Word, born: np.uint8
) -> tuple[Word, np.uint8]:
    """Draw further parents, and give the node's new type: the fitter one if ``born`` or any of them is."""
    for _ in range(MOST_DRAWS):
        rng, parent = next_neighbour(rng, graph, node)
        born = max(born, types[parent])
        rng, coin = next_word(rng)
        if coin >= redraw:
            return rng, born
    # At a huge r rejections never end. They have no memory, so one direct draw can finish the job.
    fitter = 0.0
    weaker = 0.0
    row = deme_of(graph.demes, node)
    for arc in range(U64(graph.offsets[row]), U64(graph.offsets[row + ONE])):
        first, end = places_of(graph.demes, graph.nodes[arc])
        share = graph.shares[arc] / (end - first)
        for place in range(first, end):
            fitter += share * types[member_at(graph.demes, place)]
            weaker += share * (1 - types[member_at(graph.demes, place)])
    rng, uniform = next_uniform(rng)
    draws_fitter = uniform * (r * fitter + weaker) < r * fitter
    return rng, max(born, np.uint8(draws_fitter))
