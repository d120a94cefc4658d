"""The dual as kernels take it: the rule's moves, timed so that a typical member has one event in a unit of time."""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.process import Process, kept
from fixmax.fixation.rules.members import INNER, OUTER
from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import U64, Word, next_by_sums

_TIMING_EVENTS = 10**4  # that set the clock to about a tenth, once the set of all nodes has shrunk
SHRINKING_EVENTS_PER_NODE = 4  # in which it does


class Walk(NamedTuple):
    run_events: Any
    overrules: Any
    tables: Any
    room: int
    event_cost: float
    unit: float  # of this clock, in the rule's own time
    neutral_sums: np.ndarray  # running sums of π, by which the mark is placed


@kept
def walk_of(process: Process) -> Walk:
    moves = process.dual_moves()
    functions, sums = (moves.run_events, moves.overrules), np.cumsum(process.pi)
    walk = Walk(*functions, moves.tables, moves.room, moves.event_cost, 1 / moves.fastest, sums)
    if moves.fastest <= 2 * moves.slowest:
        return walk
    events = 2 * (_TIMING_EVENTS + SHRINKING_EVENTS_PER_NODE * process.n)
    return walk._replace(unit=walk.unit * _time_for_an_event(walk, events, np.zeros(1, np.uint8)))


@inlined
def advance(
    walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run for ``span`` units of time. Gives the new size, and the number of events."""
    return call(walk.run_events, walk.tables, members, status, size, rng, span * walk.unit, stop)


@kernel
def start(walk: Walk, rng: Word) -> tuple[Word, np.ndarray, np.ndarray]:
    """All nodes, with one that is drawn from π marked."""
    n = len(walk.neutral_sums)
    members, status = np.empty(walk.room, np.uint32), np.empty(n, np.uint8)
    for node in range(n):
        members[node], status[node] = node, OUTER
    rng, marked = next_by_sums(rng, walk.neutral_sums)
    status[marked] = INNER
    return rng, members, status


@kernel
def _time_for_an_event(walk: Walk, most_events: int, stop: np.ndarray) -> float:
    """Of one member, over the second half of so many events. The span adapts, to keep about one event for each."""
    rng, members, status = start(walk, U64(0))
    size, span, events, late_events, late_time = U64(len(status)), 1.0, 0, 0, 0.0
    while events < most_events:
        rng, size, done = advance(walk, members, status, size, rng, span, stop)
        events += done
        if 2 * events > most_events:
            late_events, late_time = late_events + done, late_time + span * size
        span *= 2 if done < size else 0.5
    return late_time / late_events
