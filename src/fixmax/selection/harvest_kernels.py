"""The weighted ensemble that gathers small sets, compiled.

It need not be right at a fixed time, as an estimator must. So it counts events in place of time, merges equal sets,
and makes the rare steps down common, with a weight that makes up for it.
"""

import math

import numpy as np

from fixmax.fixation.dual.ensemble_kernels import Copies, doubled, pack, resample, unpack
from fixmax.fixation.dual.kernels import ABSENT, HEAVY_BIAS, OUTER, Walk, event
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import ONE, U64, ZERO, Word, next_uniform, next_word, stopped, wide_multiply

_SCATTER = U64(0x9E3779B97F4A7C15)  # odd, so that neighbouring numbers get unrelated words


@kernel
def descend(
    walk: Walk, copies: Copies, stages: int, events: int, tilted: bool, quotas: np.ndarray, rng: Word, stop: np.ndarray
) -> Copies:
    """In each stage: resample, then give every copy so many events."""
    n = len(walk.neutral_cdf)
    current, status = np.empty(n + 1, np.uint32), np.zeros(n, np.uint8)
    for _ in range(stages):
        if stopped(stop):
            break
        merge_equal_sets(copies)
        merits = np.empty(len(copies.weights))
        for copy in range(len(merits)):
            # Unlikely sets get more than their share, since the best way down may lead through one of them.
            merits[copy] = math.sqrt(copies.weights[copy])
        rng, children, weights = resample(copies, merits, quotas, 0.0, rng)
        offsets = np.zeros(len(weights) + 1, np.int64)
        members = np.empty(2 * len(copies.members) + n, np.uint32)
        made = 0
        for parent in range(len(children)):
            for _ in range(children[parent]):
                size = U64(copies.offsets[parent + 1] - copies.offsets[parent])
                unpack(copies.members, copies.offsets[parent], np.int64(size), current, status)
                for _ in range(events):
                    if tilted:
                        rng, size, ratio = _tilted_event(walk, current, status, size, rng)
                        weights[made] *= ratio
                    else:
                        rng, size = event(walk, current, status, size, rng, walk.advantage > HEAVY_BIAS)
                offsets[made + 1] = offsets[made] + np.int64(size)
                if offsets[made + 1] > len(members):
                    members = doubled(members)
                pack(current, status, np.int64(size), members, offsets[made])
                made += 1
        copies = Copies(members[: offsets[made]], offsets, weights)
    return copies


@kernel
def merge_equal_sets(copies: Copies) -> None:
    """The first copy of each set takes the weight of the others. Sets are told apart by a hash of 64 bits."""
    count, slots = len(copies.weights), 4
    while slots < 2 * count:
        slots *= 2
    table, hashes, last = np.zeros(slots, np.int32), np.empty(count, U64), U64(slots - 1)  # a copy's number, plus 1
    for copy in range(count):
        total = ZERO
        for place in range(copies.offsets[copy], copies.offsets[copy + 1]):
            total += next_word(U64(copies.members[place]) * _SCATTER)[1]
        hashes[copy], slot = total, total & last
        while table[slot] and hashes[table[slot] - 1] != total:
            slot = (slot + ONE) & last
        if table[slot]:
            copies.weights[table[slot] - 1] += copies.weights[copy]
            copies.weights[copy] = 0
        else:
            table[slot] = copy + 1


@inlined
def _tilted_event(
    walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word
) -> tuple[Word, Word, float]:
    """An event, as a series of choices between one more new node and no more. Also gives the likelihood ratio.

    Each choice is made at the square root of its true odds.
    """
    graph, ratio, is_first = walk.graph, 1.0, True
    rng, word = next_word(rng)
    index = wide_multiply(word, size)[0]
    node, size = U64(members[index]), size - ONE
    members[index], status[node] = members[size], ABSENT
    first, end = U64(graph.offsets[node]), U64(graph.offsets[node + ONE])
    while True:
        inside = outside = 0.0
        for arc in range(first, end):
            present = status[graph.nodes[arc]] != ABSENT
            inside += graph.shares[arc] * present
            outside += graph.shares[arc] * (not present)
        # The first parent is drawn for sure, and each later one only if the coin says so.
        ending, going_on = (inside, walk.advantage * outside) if is_first else (1.0, (walk.advantage - 1) * outside)
        root_ending, root_going_on = math.sqrt(ending), math.sqrt(going_on)
        ratio *= (root_ending + root_going_on) / (ending + going_on)
        rng, uniform = next_uniform(rng)
        if uniform * (root_ending + root_going_on) < root_ending:
            return rng, size, ratio * root_ending
        ratio *= root_going_on
        rng, uniform = next_uniform(rng)
        left = uniform * outside
        for arc in range(first, end):
            if status[graph.nodes[arc]] == ABSENT and left >= 0:
                members[size] = graph.nodes[arc]
                left -= graph.shares[arc]
        status[members[size]] = OUTER
        size, is_first = size + ONE, False
