"""The dual as kernels take it: the rule's moves, timed so that a typical member has one event in a unit of time."""

from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.rules.members import INNER, OUTER
from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import U64, Word, next_by_sums

_TIMING_EVENTS = 10**4  # enough to measure the unit of time to about a tenth
SHRINKING_EVENTS_PER_NODE = 4  # the set of all nodes shrinks to a typical size in about so many events for each node


class Walk(NamedTuple):
    """All that a kernel needs to run the dual. The first five fields are those of the rule's ``Moves``."""

    run_events: Any
    overrules: Any
    tables: Any
    room: int
    event_cost: float
    unit: float  # the length of one unit of time, on the rule's own clock
    pi_sums: np.ndarray  # running sums of π, by which the mark is placed


@kept
def walk_of(process: Process) -> Walk:
    """Build the process's walk, and measure its unit of time if the nodes' rates differ much."""
    moves = process.dual_moves()
    walk = Walk(
        run_events=moves.run_events,
        overrules=moves.overrules,
        tables=moves.tables,
        room=moves.room,
        event_cost=moves.event_cost,
        unit=1 / moves.fastest,
        pi_sums=np.cumsum(process.pi),
    )
    if moves.fastest <= 2 * moves.slowest:
        return walk
    events = 2 * (_TIMING_EVENTS + SHRINKING_EVENTS_PER_NODE * process.n)
    never_stop = np.zeros(1, np.uint8)
    return walk._replace(unit=walk.unit * _time_for_an_event(walk, events, never_stop))


@inlined
def advance(
    walk: Walk, members: np.ndarray, status: np.ndarray, size: Word, rng: Word, span: float, stop: np.ndarray
) -> tuple[Word, Word, int]:
    """Run the dual for ``span`` units of time. Give the random state, the set's new size, and the number of events."""
    return call(walk.run_events, walk.tables, members, status, size, rng, span * walk.unit, stop)


@kernel
def start(walk: Walk, rng: Word) -> tuple[Word, np.ndarray, np.ndarray]:
    """Start a chain from all nodes, and mark one that is drawn from π. Give the random state, members and status."""
    n = len(walk.pi_sums)
    members = np.empty(walk.room, np.uint32)
    status = np.empty(n, np.uint8)
    for node in range(n):
        members[node] = node
        status[node] = OUTER
    rng, marked = next_by_sums(rng, walk.pi_sums)
    status[marked] = INNER
    return rng, members, status


@kernel
def _time_for_an_event(walk: Walk, most_events: int, stop: np.ndarray) -> float:
    """Measure the mean time between one member's events, over the second half of a chain with so many events."""
    rng, members, status = start(walk, U64(0))
    size = U64(len(status))
    span = 1.0
    events = 0
    late_events = 0
    late_time = 0.0  # summed over the members
    while events < most_events:
        rng, size, done = advance(walk, members, status, size, rng, span, stop)
        events += done
        if 2 * events > most_events:
            late_events += done
            late_time += span * size
        span *= 2 if done < size else 0.5  # aim at one event for each member in a span
    return late_time / late_events
