"""Local runs in batches, and the tally of how far they got.

A long run surely fixes, for the tally, if it meets its probe's inner set. It possibly does if it meets the outer.
"""

import numpy as np

from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.methods.local.kernels import URN_BITS, Probe, RunTables, climb, no_mutants
from fixmax.fixation.methods.local.stages import Tally
from fixmax.fixation.model.kernel_seeds import seeds_for_a_kernel
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import Seeds
from fixmax.matrices import row_sums
from fixmax.runtime.draws import Neighbours
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import Batch, batches_of

NO_PROBE = Probe(0.0, np.empty(0, np.int64), False)

STEP_COST = 2  # work is counted in events of the dual, and a forward step takes about as long as two
_TOTAL_MASS = 2**50  # masses are whole numbers, so that a level is exactly 0 when the mutants are gone
_TICKET_SHARE = 0.51  # of the mean rate: a node of a regular graph holds two tickets, and wastes little of them
# A run that is stuck behind a weak edge is stopped after some milliseconds, or many times what a sweep would take.
_MOST_EVENTS = 10**5
_MOST_EVENTS_PER_NODE = 2000


@kept
def tables_of(process: Process) -> RunTables:
    """Build the tables that all local runs of this process share."""
    mutant_weights, resident_weights = process.weights
    offers = process.demes.turned(mutant_weights)
    copying_rates = row_sums(resident_weights)
    rates = np.column_stack([copying_rates, copying_rates + row_sums(offers)])[process.demes.of_node]
    ticket_rate = _TICKET_SHARE * float(rates[:, 1].mean())
    urn_starts = _urn_starts(rates[:, 1], ticket_rate)
    # π says what a hub is worth. The even half is for digraphs, where π can lie in a few traps.
    masses = (_TOTAL_MASS * (process.pi + 1 / process.n) / 2).astype(np.int64)
    most_events = _MOST_EVENTS + _MOST_EVENTS_PER_NODE * process.n
    copiers = Neighbours.of(offers, process.demes)
    return RunTables(process.drift.parents, copiers, rates, ticket_rate, urn_starts, masses, most_events)


def _urn_starts(rates: np.ndarray, ticket_rate: float) -> np.ndarray:
    """Give each urn room for all tickets of its nodes. The kernel finds a node's urn by the very same comparisons."""
    ticket_rates = ticket_rate * 2.0 ** np.arange(0, 64, URN_BITS)  # by urn, for any worth that fits into a word
    urn_of_node = np.searchsorted(ticket_rates[1:], rates, side="right")
    most_tickets = rates // ticket_rates[urn_of_node] + 2
    return np.r_[0, np.cumsum(np.bincount(urn_of_node, most_tickets))].astype(np.uint64)


def run(
    process: Process, seeds: Seeds, ladder: np.ndarray, probe: Probe, runs: int, cost: float, effort: Effort
) -> Tally:
    """Make and tally so many runs, or fewer if the time is up. ``cost`` is a guess at the events in each."""
    walk = walk_of(process)
    tables = tables_of(process)
    nodes, placing = seeds_for_a_kernel(seeds)
    batches = batches_of(runs, cost, effort.stream)

    def run_batch(batch: Batch, stop: np.ndarray) -> Tally | None:
        count, word = batch
        start = (no_mutants(tables), nodes, placing)
        finished, reached, steps, probe_counts = climb(walk, tables, *start, ladder, probe, count, word, stop)
        return Tally(count, reached, STEP_COST * steps, *probe_counts.tolist()) if finished else None

    total = Tally.empty(len(ladder))
    for tally in effort.time_limit.run(run_batch, batches, "local runs"):
        if tally is None:
            break  # batches that overtook an unfinished one are left out, since quick ones hold more extinctions
        total += tally
    return total
