"""The dual chain, compiled: a set of nodes whose members branch and coalesce backwards in time.

A chain starts from all nodes (the outer set) with one node marked (the inner set), and is looked at on a
fixed grid of times. Its whole course follows from one random word.
"""

from typing import NamedTuple

import numpy as np

from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import (
    ONE,
    U64,
    Neighbours,
    Word,
    next_exponential,
    next_neighbour,
    next_uniform,
    next_word,
    seldom,
    stopped,
    wide_multiply,
)

ABSENT, OUTER, INNER = np.uint8(0), np.uint8(1), np.uint8(2)
# Above this bias it is cheaper to settle each neighbour once than to draw r of them on average.
HEAVY_BIAS = 8.0


class Walk(NamedTuple):
    """A ``Rule``, and where to put the mark."""

    graph: Neighbours
    advantage: float
    draw_again: np.uint64
    neutral_cdf: np.ndarray


class Schedule(NamedTuple):
    """After ``burn_in``, a chain is looked at ``samples`` times, ``spacing`` apart."""

    burn_in: float
    spacing: float
    samples: int


@kernel
def coalesce(walk: Walk, rng: Word, most_events: int, stop: np.ndarray) -> tuple[bool, float, int, float]:
    """Run until every member is marked. Gives whether it came to that, the time, the events, and the late size."""
    rng, members, status = start(walk, rng)
    size, time, events, late_size = U64(len(status)), 0.0, 0, 0.0
    while events < most_events and not stopped(stop):
        span = max(0.25, time / 32)
        rng, size, done = advance(walk, members, status, size, rng, span, stop)
        time += span
        events += done
        late_size = size if time < 2 else 0.75 * late_size + 0.25 * size
        marked = 0
        for index in range(size):
            marked += status[members[index]] == INNER
        if marked == size:
            return True, time, events, min(late_size, 2.0 * size)
    return False, time, events, late_size


def score(walk: Walk, schedule: Schedule, masks: np.ndarray, seeds: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """For each chain, how often its inner and its outer set met each of 64 sets. Bit j of a node's mask is set j.

    A chain that is stopped is left out.
    """
    hits = np.zeros((len(seeds), 2, 64), np.int64)
    return hits[: _score(walk, schedule, masks, 64 if masks.max() > 255 else 8, seeds, hits, stop)]


@kernel
def _score(
    walk: Walk, schedule: Schedule, masks: np.ndarray, width: int, seeds: np.ndarray, hits: np.ndarray, stop: np.ndarray
) -> int:
    for chain in range(len(seeds)):
        rng, members, status = start(walk, seeds[chain])
        rng, size, _ = advance(walk, members, status, U64(len(status)), rng, schedule.burn_in, stop)
        _tally(walk, schedule, masks, width, members, status, size, rng, hits[chain, 0], hits[chain, 1], stop)
        if stopped(stop):
            return chain
    return len(seeds)


def collect(walk: Walk, schedule: Schedule, rng: Word, room: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One chain's outer sets: their members, and their sizes. It ends early rather than store over ``room`` members."""
    stored, sizes = np.empty(room, np.int32), np.empty(schedule.samples, np.int32)
    filled, seen = _collect(walk, schedule, rng, stored, sizes, stop)
    return stored[:filled].copy(), sizes[:seen].copy()


@kernel
def _collect(
    walk: Walk, schedule: Schedule, rng: Word, stored: np.ndarray, sizes: np.ndarray, stop: np.ndarray
) -> tuple[int, int]:
    rng, members, status = start(walk, rng)
    rng, size, _ = advance(walk, members, status, U64(len(status)), rng, schedule.burn_in, stop)
    filled = seen = 0
    while seen < schedule.samples:
        rng, size, _ = advance(walk, members, status, size, rng, schedule.spacing, stop)
        count = int(np.int64(size))
        if stopped(stop) or filled + count > len(stored):
            break
        for index in range(count):
            stored[filled + index] = members[index]
        sizes[seen] = count
        filled, seen = filled + count, seen + 1
    return filled, seen


@kernel
def start(walk: Walk, rng: Word) -> tuple[Word, np.ndarray, np.ndarray]:
    n = len(walk.neutral_cdf)
    members, status = np.empty(n + 1, np.uint32), np.empty(n, np.uint8)
    rng, uniform = next_uniform(rng)
    marked = 0
    for node in range(n):
        members[node], status[node] = node, OUTER
        marked += walk.neutral_cdf[node] <= uniform
    status[min(marked, n - 1)] = INNER
    return rng, members, status


@inlined
def _tally(
    walk: Walk,
    schedule: Schedule,
    masks: np.ndarray,
    width: int,
    members: np.ndarray,
    status: np.ndarray,
    size: Word,
    rng: Word,
    inner_hits: np.ndarray,
    outer_hits: np.ndarray,
    stop: np.ndarray,
) -> None:
    merged = False
    for _ in range(schedule.samples):
        rng, size, _ = advance(walk, members, status, size, rng, schedule.spacing, stop)
        outer = U64(0)
        for index in range(size):
            outer |= masks[members[index]]
        inner = outer
        if not merged:
            merged, inner = True, U64(0)
            for index in range(size):
                if status[members[index]] == INNER:
                    inner |= masks[members[index]]
                else:
                    merged = False
        for bit in range(width):
            inner_hits[bit] += np.int64(inner >> U64(bit) & ONE)
            outer_hits[bit] += np.int64(outer >> U64(bit) & ONE)
        if stopped(stop):
            return


@inlined
def advance(
    walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run for ``span`` units of time, and give the number of events."""
    # A constant flag makes two loops, and keeps the usual one's variables in registers.
    if walk.advantage > HEAVY_BIAS:
        return _run_events(walk, members, status, size, rng, span, stop, True)
    return _run_events(walk, members, status, size, rng, span, stop, False)


@inlined
def _run_events(
    walk: Walk,
    members: np.ndarray,
    status: np.ndarray,
    size: Word,
    rng: Word,
    span: float,
    stop: np.ndarray,
    heavy: bool,
) -> tuple[Word, Word, int]:
    """Holding times have no memory, so the one that overshoots is dropped."""
    events = 0
    while True:
        rng, wait = next_exponential(rng)
        span -= wait / np.int64(size)
        if seldom(span < 0) or seldom(stopped(stop)):
            return rng, size, events
        events += 1
        rng, size = event(walk, members, status, size, rng, heavy)


@inlined
def event(walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, heavy: bool) -> tuple[Word, Word]:
    """A random member leaves the set, and passes its mark to the in-neighbours that it draws."""
    rng, word = next_word(rng)
    index, coin = wide_multiply(word, size)
    node = U64(members[index])
    mark = status[node]
    status[node] = ABSENT
    rng, parent = next_neighbour(rng, walk.graph, node)
    if status[parent] == ABSENT:
        members[index], status[parent] = parent, mark
    else:
        size -= ONE
        members[index], status[parent] = members[size], max(status[parent], mark)
    if heavy:
        return _branch_at_once(walk, members, status, size, rng, node, mark)
    while seldom(coin < walk.draw_again):
        rng, parent = next_neighbour(rng, walk.graph, node)
        size = _add(members, status, size, parent, mark)
        rng, coin = next_word(rng)
    return rng, size


@inlined
def _branch_at_once(
    walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, node: Word, mark: np.uint8
) -> tuple[Word, Word]:
    """The further draws are Poisson given an exponential intensity, so the neighbours are independent."""
    graph = walk.graph
    rng, intensity = next_exponential(rng)
    intensity *= walk.advantage - 1
    for arc in range(U64(graph.offsets[node]), U64(graph.offsets[node + ONE])):
        parent = U64(graph.nodes[arc])
        if status[parent] < mark:
            rng, first_arrival = next_exponential(rng)
            if first_arrival < intensity * graph.shares[arc]:
                size = _add(members, status, size, parent, mark)
    return rng, size


@inlined
def _add(members: np.ndarray, status: np.ndarray, size: Word, node: Word, mark: np.uint8) -> Word:
    members[size] = node  # kept only if the node is new; the array has a spare place for that
    size += U64(status[node] == ABSENT)
    status[node] = max(status[node], mark)
    return size
