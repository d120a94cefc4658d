"""Runs that only flip, in batches on threads, and the totals of how they ended."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.flips.kernels import Ends, SlotTables, climb
from fixmax.fixation.flips.rates import RateTables, new_rates, rate_tables
from fixmax.fixation.flips.slots import Slots
from fixmax.fixation.kernel_seeds import seeds_for_a_kernel
from fixmax.fixation.process import Process, kept
from fixmax.fixation.stages import Tally
from fixmax.fixation.starts import Seeds
from fixmax.fixation.timed_runs import TimedRuns
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import Batch, batches_of

# A run is cut short after about a second, or on a large graph after many times what a sweep across it takes. It can go
# on all but for ever if two near-traps hold different types, and fight over the nodes between them.
_MOST_EVENTS = 2 * 10**8
_MOST_EVENTS_PER_NODE = 10**4


@dataclass(frozen=True)
class Outcomes:
    """How far some runs got, and how long they took. The times mean something only if the ladder ends at fixation."""

    tally: Tally
    timed: TimedRuns

    def __add__(self, other: Outcomes) -> Outcomes:
        return Outcomes(self.tally + other.tally, self.timed + other.timed)


def longest_run(process: Process) -> int:
    """Give the events after which a run is cut short."""
    return _MOST_EVENTS + _MOST_EVENTS_PER_NODE * process.n


def run(
    process: Process,
    seeds: Seeds,
    ladder: np.ndarray,
    runs: int,
    cost: float,
    effort: Effort,
    most_events: int | None = None,
) -> Outcomes:
    """Make so many runs up a ladder of numbers of mutants, or fewer if the time is up.

    ``cost`` is a guess at the events in each run, and ``most_events`` cuts them short sooner than usual.
    """
    slots, slot_tables, tables = tables_of(process)
    cap = longest_run(process) if most_events is None else most_events
    nodes, placing = seeds_for_a_kernel(seeds)

    def run_batch(batch: Batch, stop: np.ndarray) -> Outcomes:
        count, word = batch
        rates = new_rates(tables, slots.members)
        types = slots.types.copy()
        by_rung = np.zeros((2, len(ladder)), np.int64)
        ends = Ends(np.empty(count, np.int64), np.empty(count), reached=by_rung[0], events=by_rung[1])
        # The run that the time limit ends is kept, as undecided. To drop it would favour the quick ones, which die out.
        begun = climb(tables, slot_tables, rates, types, nodes, placing, ladder, cap, ends, word, stop)
        mutants = ends.mutants[:begun]
        has_fixed = mutants == process.n
        is_undecided = (mutants > 0) & ~has_fixed
        fixed = int(has_fixed.sum())
        tally = Tally(begun, ends.reached, ends.events, sure=fixed, possible=fixed + int(is_undecided.sum()))
        return Outcomes(tally, TimedRuns.of(ends.steps[:begun], has_fixed, is_undecided))

    batches = batches_of(runs, cost, effort.stream)
    nothing = Outcomes(Tally.empty(len(ladder)), TimedRuns())
    return sum(effort.time_limit.run(run_batch, batches, "flips"), nothing)


@kept
def tables_of(process: Process) -> tuple[Slots, SlotTables, RateTables]:
    """Build the tables that all runs of this process share."""
    slots = Slots.fewest(process)
    as_mutant, as_resident = process.step_rates
    slot_tables = SlotTables(
        of_node=slots.of_node,
        ranks=slots.ranks,
        partners=slots.partners.astype(np.uint64),
        step_rates=np.column_stack([as_resident, as_mutant])[slots.example_nodes],
        step_rate_of_residents=float(as_resident.sum()),
    )
    return slots, slot_tables, rate_tables(process, slots)
