"""Huber and Kim's weighted ensemble, compiled: many weighted copies of the dual, resampled at short intervals.

A resampling gives each copy some children, and divides its weight by the number that it could expect. So whatever
decides that number, every weighted sum over the copies keeps its mean. The choice only sets the variance.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.dual.walk import Walk, advance
from fixmax.fixation.rules.members import ABSENT, OUTER
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, next_uniform, stopped

# The cost of a copy in each interval, apart from its events, in the time of an event.
_WORK_FOR_A_COPY, _WORK_FOR_A_MEMBER = 2.0, 0.2


class Copies(NamedTuple):
    """Copy i is the set ``members[offsets[i] : offsets[i + 1]]``."""

    members: np.ndarray
    offsets: np.ndarray
    weights: np.ndarray


@kernel
def evolve(
    walk: Walk, copies: Copies, spans: np.ndarray, quotas: np.ndarray, rng: Word, stop: np.ndarray
) -> tuple[Copies, float]:
    """For each span of time: resample, then run every copy for that long. Gives the copies, and the work in events.

    Sets of size s get ``quotas[s]`` copies, and the last quota is for all larger sets too.
    """
    n, work = len(walk.neutral_sums), 0.0
    current, status = np.empty(walk.room, np.uint32), np.zeros(n, np.uint8)
    for stage in range(len(spans)):
        if stopped(stop):
            break
        rng, children, weights = resample(copies, quotas, rng)
        offsets = np.zeros(len(weights) + 1, np.int64)
        members = np.empty(2 * len(copies.members) + n, np.uint32)
        made = 0
        for parent in range(len(children)):
            first, size = copies.offsets[parent], copies.offsets[parent + 1] - copies.offsets[parent]
            for _ in range(children[parent]):
                unpack(copies.members, first, size, current, status)
                rng, new_size, events = advance(walk, current, status, U64(size), rng, spans[stage], stop)
                offsets[made + 1] = offsets[made] + np.int64(new_size)
                if offsets[made + 1] > len(members):
                    members = doubled(members)
                pack(current, status, np.int64(new_size), members, offsets[made])
                made += 1
                work += events * walk.event_cost + _WORK_FOR_A_COPY + _WORK_FOR_A_MEMBER * size
        copies = Copies(members[: offsets[made]], offsets, weights)
    return copies, work


@kernel
def resample(copies: Copies, quotas: np.ndarray, rng: Word) -> tuple[Word, np.ndarray, np.ndarray]:
    """How many children each copy has, and the children's weights. Within a size, the draw is systematic, by weight."""
    count, top = len(copies.weights), len(quotas) - 1
    totals, owed = np.zeros(top + 1), np.empty(top + 1)
    for copy in range(count):
        totals[min(copies.offsets[copy + 1] - copies.offsets[copy], top)] += copies.weights[copy]
    for size in range(top + 1):
        rng, owed[size] = next_uniform(rng)
    children, weights, made = np.zeros(count, np.int64), np.empty(int(quotas.sum()) + top + 2), 0
    for copy in range(count):
        size = min(copies.offsets[copy + 1] - copies.offsets[copy], top)
        if copies.weights[copy] > 0:
            owed[size] += quotas[size] * (copies.weights[copy] / totals[size])
            while owed[size] >= 1:
                owed[size] -= 1
                children[copy] += 1
                weights[made] = totals[size] / quotas[size]
                made += 1
    return rng, children, weights[:made]


@kernel
def doubled(members: np.ndarray) -> np.ndarray:
    larger = np.empty(2 * len(members), np.uint32)
    for place in range(len(members)):
        larger[place] = members[place]
    return larger


@inlined
def unpack(members: np.ndarray, first: int, size: int, current: np.ndarray, status: np.ndarray) -> None:
    for index in range(size):
        node = current[U64(index)] = members[U64(first + index)]
        status[node] = OUTER


@inlined
def pack(current: np.ndarray, status: np.ndarray, size: int, members: np.ndarray, first: int) -> None:
    for index in range(size):
        node = members[U64(first + index)] = current[U64(index)]
        status[node] = ABSENT
