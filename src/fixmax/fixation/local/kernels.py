"""Forward runs whose cost follows the mutants and not the graph, compiled.

Each mutant has two clocks. By one it copies a parent, and by the other it offers itself to a node that may copy it.
The rule may let other parents overrule either. Only the order of events matters, so no time is kept.

To draw a mutant by its rate, each holds tickets in an urn, in proportion. A node that turns resident leaves its
tickets there, and they are thrown away as they come up. So a hub costs no more for each event than a leaf does.
"""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.dual.walk import Walk
from fixmax.fixation.local.probe import Probe, meet
from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import (
    ONE,
    U64,
    ZERO,
    Neighbours,
    Word,
    next_by_sums,
    next_neighbour,
    next_word,
    stopped,
    wide_multiply,
)

ANY_NODE = -1  # as a seed: a random node that is not a seed yet


class Spread(NamedTuple):
    """What a local run needs beyond the update rule."""

    parents: Neighbours
    copiers: Neighbours
    rates: np.ndarray  # for each node: of its first clock, and of both together
    ticket_rate: float  # what one ticket stands for
    urn_size: int  # enough for every node's tickets
    masses: np.ndarray  # whole numbers; a run's level is their sum over the mutants
    patience: int  # the events after which a run is stopped wherever it is


class Mutants(NamedTuple):
    is_mutant: np.ndarray
    tickets: np.ndarray  # how many each node has in the urn
    urn: np.ndarray


@kernel
def climb(
    walk: Walk,
    spread: Spread,
    seeds: np.ndarray,
    placing: np.ndarray,
    ladder: np.ndarray,
    probe: Probe,
    runs: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[bool, np.ndarray, np.ndarray, np.ndarray]:
    """Runs up a ladder of levels. Those that get to the top meet a probe, unless it has no steps.

    ``placing`` has the running sums of a random seed's chances, or is empty if those are uniform.

    Gives whether all were run; for each rung, how many got there and the events on the way from the rung before; and
    how many met the inner set, how many the outer, and the events of the probes.
    """
    n = len(spread.rates)
    mutants = Mutants(np.zeros(n, np.uint8), np.zeros(n, np.uint32), np.empty(spread.urn_size, np.uint32))
    members, status = np.empty(walk.room, np.uint32), np.zeros(n, np.uint8)
    reached, events, met = np.zeros(len(ladder), np.int64), np.zeros(len(ladder), np.int64), np.zeros(3, np.int64)
    for _ in range(runs):
        rng, filled, level = _place(spread, mutants, seeds, placing, rng)
        events[0] += len(seeds)
        left = spread.patience
        for rung in range(len(ladder)):
            rng, filled, level, done = _run_to(walk, spread, mutants, filled, level, ladder[rung], left, rng, stop)
            events[rung] += done
            left -= done
            if level == 0:
                break
            reached[rung] += 1  # out of patience counts too: that is as good a stopping time as a level
        if level and len(probe.caps):
            rng, inner, outer, done = meet(walk, probe, mutants.is_mutant, members, status, rng, stop)
            met[0] += inner
            met[1] += outer
            met[2] += done
        if stopped(stop):
            return False, reached, events, met
        for index in range(filled):
            mutants.is_mutant[mutants.urn[index]] = mutants.tickets[mutants.urn[index]] = 0
    return True, reached, events, met


@inlined
def _place(
    spread: Spread, mutants: Mutants, seeds: np.ndarray, placing: np.ndarray, rng: Word
) -> tuple[Word, Word, int]:
    """The start of a run. Gives the tickets in the urn, and the level."""
    filled, level = ZERO, 0
    for seed in seeds:
        node = seed
        if len(placing):
            rng, node = next_by_sums(rng, placing)
        while seed == ANY_NODE and (node == ANY_NODE or mutants.is_mutant[node]):
            rng, word = next_word(rng)
            node = np.int64(wide_multiply(word, U64(len(spread.rates)))[0])
        if not mutants.is_mutant[node]:
            filled = _turn_mutant(spread, mutants, filled, U64(node))
            level += spread.masses[node]
    return rng, filled, level


@inlined
def _run_to(
    walk: Walk,
    spread: Spread,
    mutants: Mutants,
    filled: Word,
    level: int,
    goal: int,
    most_events: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[Word, Word, int, int]:
    """Run until the mutants die out or reach the goal. Gives the tickets, the level and the events."""
    events = 0
    while 0 < level < goal and events < most_events and not stopped(stop):
        events += 1
        rng, word = next_word(rng)
        index, rest = wide_multiply(word, filled)
        node = U64(mutants.urn[index])
        if not mutants.is_mutant[node]:
            filled -= ONE
            mutants.urn[index] = mutants.urn[filled]
            mutants.tickets[node] -= 1
            continue
        # Its tickets stand for a little more than its rate. In the excess, nothing happens.
        clock = np.int64(rest >> U64(11)) * 2.0**-53 * spread.ticket_rate * mutants.tickets[node]
        if clock < spread.rates[node, 0]:
            rng, parent = next_neighbour(rng, spread.parents, node)
            if not mutants.is_mutant[parent]:
                rng, saved = call(walk.overrules, walk.tables, mutants.is_mutant, node, rng, stop)
                if not saved:
                    mutants.is_mutant[node] = 0
                    level -= spread.masses[node]
        elif clock < spread.rates[node, 1]:
            rng, copier = next_neighbour(rng, spread.copiers, node)
            if not mutants.is_mutant[copier]:
                rng, refused = call(walk.overrules, walk.tables, mutants.is_mutant, copier, rng, stop)
                if not refused:
                    filled = _turn_mutant(spread, mutants, filled, copier)
                    level += spread.masses[copier]
    return rng, filled, level, events


@inlined
def _turn_mutant(spread: Spread, mutants: Mutants, filled: Word, node: Word) -> Word:
    mutants.is_mutant[node] = 1
    while mutants.tickets[node] * spread.ticket_rate < spread.rates[node, 1]:
        mutants.urn[filled] = node
        mutants.tickets[node] += 1
        filled += ONE
    return filled
