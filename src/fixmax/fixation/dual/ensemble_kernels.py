"""Huber and Kim's weighted ensemble, compiled: many weighted copies of the dual, resampled at short intervals.

A resampling gives each copy some children, and divides its weight by the number that it could expect. So whatever
decides that number, every weighted sum over the copies keeps its mean. The choice only sets the variance.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.dual.kernels import ABSENT, OUTER, Walk, advance
from fixmax.runtime.compiled import inlined, kernel
from fixmax.runtime.draws import U64, Word, next_uniform, stopped

# The cost of a copy in each interval, apart from its events, in the time of an event.
_WORK_FOR_A_COPY, _WORK_FOR_A_MEMBER = 2.0, 0.2
# When steering, a size gets copies by this power of its promise. Far below 1, since that promise is only a guess.
_ALLOCATION_POWER = 0.3


class Copies(NamedTuple):
    """Copy i is the set ``members[offsets[i] : offsets[i + 1]]``."""

    members: np.ndarray
    offsets: np.ndarray
    weights: np.ndarray


@kernel
def evolve(
    walk: Walk, copies: Copies, spans: np.ndarray, quotas: np.ndarray, promise: np.ndarray, rng: Word, stop: np.ndarray
) -> tuple[Copies, float]:
    """For each span of time: resample, then run every copy for that long. Gives the copies, and the work in events.

    Sets of size s get ``quotas[s]`` copies, and the last quota is for all larger sets too. If ``promise`` has a row
    for each span, the ensemble is steered: a set's promise is the product of its members', and copies follow it.
    """
    n, work = len(walk.neutral_cdf), 0.0
    current, status = np.empty(n + 1, np.uint32), np.zeros(n, np.uint8)
    for stage in range(len(spans)):
        if stopped(stop):
            break
        rng, children, weights = resample(
            copies, _merits(copies, promise, stage), quotas, _ALLOCATION_POWER if len(promise) else 0.0, rng
        )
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
                work += events + _WORK_FOR_A_COPY + _WORK_FOR_A_MEMBER * size
        copies = Copies(members[: offsets[made]], offsets, weights)
    return copies, work


@kernel
def _merits(copies: Copies, promise: np.ndarray, stage: int) -> np.ndarray:
    merits = copies.weights.copy()
    for copy in range(len(merits) if len(promise) else 0):
        for place in range(copies.offsets[copy], copies.offsets[copy + 1]):
            merits[copy] *= promise[stage, copies.members[place]]
    return merits


@kernel
def resample(
    copies: Copies, merits: np.ndarray, quotas: np.ndarray, power: float, rng: Word
) -> tuple[Word, np.ndarray, np.ndarray]:
    """How many children each copy has, and the children's weights. Within a size, the draw is systematic, by merit.

    With a ``power`` above 0, the sizes share all the quotas by that power of their merits.
    """
    count, top = len(copies.weights), len(quotas) - 1
    totals = np.zeros(top + 1)
    for copy in range(count):
        totals[min(copies.offsets[copy + 1] - copies.offsets[copy], top)] += merits[copy]
    all_quotas = all_shares = 0.0
    for size in range(top + 1):
        all_quotas += quotas[size]
        all_shares += totals[size] ** power
    wanted, owed = np.empty(top + 1), np.empty(top + 1)
    for size in range(top + 1):
        wanted[size] = all_quotas * totals[size] ** power / all_shares if power else quotas[size]
        rng, owed[size] = next_uniform(rng)
    children, weights, made = np.zeros(count, np.int64), np.empty(int(all_quotas) + top + 2), 0
    for copy in range(count):
        size = min(copies.offsets[copy + 1] - copies.offsets[copy], top)
        if merits[copy] > 0:
            expected = wanted[size] * (merits[copy] / totals[size])
            owed[size] += expected
            while owed[size] >= 1:
                owed[size] -= 1
                children[copy] += 1
                weights[made] = copies.weights[copy] / expected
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
