"""The tables that all runs of a process share, and whole runs that are timed."""

from typing import NamedTuple

import numpy as np

from fixmax.fixation.methods.flips.kernels import time_runs
from fixmax.fixation.methods.flips.rates import new_rates, rate_tables
from fixmax.fixation.methods.flips.slots import Slots, slots_of
from fixmax.fixation.methods.flips.stepper import State, Tables
from fixmax.fixation.model.kernel_seeds import seeds_for_a_kernel
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.shared.timed_runs import TimedRuns
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import Batch, batches_of

# A run is cut short after about a second, or on a large graph after many times what a sweep across it takes. It can go
# on all but for ever if two near-traps hold different types, and fight over the nodes between them.
_MOST_EVENTS = 2 * 10**8
_MOST_EVENTS_PER_NODE = 10**4


class Layout(NamedTuple):
    slots: Slots
    tables: Tables

    @classmethod
    def of(cls, process: Process, pulls: np.ndarray | None = None) -> "Layout":
        """The ``pulls`` of a guide are by node, and equal among twins."""
        slots = slots_of(process)
        rates = rate_tables(process, slots, None if pulls is None else pulls[slots.example_nodes])
        return cls(slots, Tables(rates, slots.of_node, slots.ranks, slots.partners.astype(np.uint64)))

    def new_state(self) -> State:
        return State(new_rates(self.tables.rates, self.slots.members), self.slots.types.copy())


@kept
def layout_of(process: Process) -> Layout:
    return Layout.of(process)


def longest_run(process: Process) -> int:
    """Give the events after which a run is cut short."""
    return _MOST_EVENTS + _MOST_EVENTS_PER_NODE * process.n


def timed(
    process: Process, seeds: Seeds, runs: int, cost: float, effort: Effort, most_events: int | None = None
) -> tuple[TimedRuns, int]:
    """Make so many whole runs, or fewer if the time is up, and give their events too.

    ``cost`` is a guess at the events in each run, and ``most_events`` cuts them short sooner than usual.
    """
    layout = layout_of(process)
    cap = longest_run(process) if most_events is None else most_events
    nodes, placing = seeds_for_a_kernel(seeds)
    step_rates = np.column_stack([rates[layout.slots.example_nodes] for rates in process.step_rates[::-1]])

    def run_batch(batch: Batch, stop: np.ndarray) -> tuple[TimedRuns, int]:
        count, word = batch
        ends = np.empty((count, 2))
        # The run that the time limit ends is kept, as undecided. To drop it would favour the quick ones, which die out.
        begun, events = time_runs(layout.tables, layout.new_state(), nodes, placing, step_rates, cap, ends, word, stop)
        mutants, steps = ends[:begun].T
        has_fixed = mutants == process.n
        return TimedRuns.of(steps, has_fixed, (mutants > 0) & ~has_fixed), events

    results = effort.time_limit.run(run_batch, batches_of(runs, cost, effort.stream), "flips")
    return sum((runs for runs, _ in results), TimedRuns()), sum(events for _, events in results)
