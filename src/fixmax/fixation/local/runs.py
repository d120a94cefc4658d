"""Local runs in batches, the tally of how far they got, and the interval for fp that follows from it.

fp is the chance of reaching the low rung, times the chance of fixing from there. All runs measure the first factor.
The long ones bound the second: from below if they meet the inner set, and from above if they meet the outer.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.intervals import Estimate, binomial_interval
from fixmax.fixation.local.kernels import ANY_NODE, Probe, RunTables, climb
from fixmax.fixation.process import Process, kept
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.matrices import row_sums
from fixmax.runtime.draws import Neighbours
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import batch_sizes

NO_PROBE = Probe(0.0, np.empty(0, np.int64), False)

_STEP_COST = 2  # work is counted in events of the dual, and a forward step takes about as long as two
_TOTAL_MASS = 2**50  # masses are whole numbers, so that a level is exactly 0 when the mutants are gone
_TICKET_SHARE = 0.51  # of the mean rate: a node of a regular graph holds two tickets, and wastes little of them
# A run that is stuck behind a weak edge is stopped after some milliseconds, or many times what a sweep would take.
_MOST_EVENTS = 10**5
_MOST_EVENTS_PER_NODE = 2000


@dataclass(frozen=True)
class Tally:
    """The outcomes of some runs up one ladder."""

    runs: int
    reached: np.ndarray  # how many got to each rung
    steps: np.ndarray  # the events on the way to each rung from the one before
    inner: int = 0  # how many got to the top and met the inner set
    outer: int = 0  # likewise for the outer set
    probe_events: int = 0

    @classmethod
    def empty(cls, rungs: int) -> Tally:
        return cls(0, np.zeros(rungs, np.int64), np.zeros(rungs, np.int64))

    @property
    def events(self) -> int:
        return int(self.steps.sum()) + self.probe_events

    @property
    def cost(self) -> float:
        """The mean number of events in one run."""
        return max(1.0, self.events / max(1, self.runs))

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.runs + other.runs,
            self.reached + other.reached,
            self.steps + other.steps,
            self.inner + other.inner,
            self.outer + other.outer,
            self.probe_events + other.probe_events,
        )


@kept
def tables_of(process: Process) -> RunTables:
    """Build the tables that all local runs of this process share."""
    mutant_weights, resident_weights = process.weights
    offers = mutant_weights.T.tocsr()
    copying_rates = row_sums(resident_weights)
    rates = np.column_stack([copying_rates, copying_rates + row_sums(offers)])
    ticket_rate = _TICKET_SHARE * float(rates[:, 1].mean())
    urn_size = int(np.sum(rates[:, 1] // ticket_rate + 2))
    # π says what a hub is worth. The even half is for digraphs, where π can lie in a few traps.
    masses = (_TOTAL_MASS * (process.pi + 1 / process.n) / 2).astype(np.int64)
    most_events = _MOST_EVENTS + _MOST_EVENTS_PER_NODE * process.n
    return RunTables(process.drift.parents, Neighbours.of(offers), rates, ticket_rate, urn_size, masses, most_events)


def run(
    process: Process, seeds: Seeds, ladder: np.ndarray, probe: Probe, runs: int, cost: float, effort: Effort
) -> Tally:
    """Make and tally so many runs, or fewer if the time is up. ``cost`` is a guess at the events in each."""
    walk = walk_of(process)
    tables = tables_of(process)
    if isinstance(seeds, RandomSeeds):
        placing = seeds.running_sums()
        nodes = np.full(seeds.k, ANY_NODE, np.int64)
    else:
        placing = np.empty(0)
        nodes = seeds.astype(np.int64)
    sizes = batch_sizes(runs, cost)
    batches = list(zip(sizes, effort.stream.words(len(sizes)), strict=True))

    def run_batch(batch: tuple[int, np.uint64], stop: np.ndarray) -> Tally | None:
        count, word = batch
        finished, reached, steps, probe_counts = climb(walk, tables, nodes, placing, ladder, probe, count, word, stop)
        return Tally(count, reached, _STEP_COST * steps, *probe_counts.tolist()) if finished else None

    total = Tally.empty(len(ladder))
    for tally in effort.time_limit.run(run_batch, batches, "local runs"):
        if tally is None:
            break  # batches that overtook an unfinished one are left out, since quick ones hold more extinctions
        total += tally
    return total


@dataclass(frozen=True)
class Survival:
    """The two factors of fp, as the shares that the runs have shown. A *survivor* is a run that got to the low rung."""

    reached: float  # the share of all runs that are survivors
    inner: float  # the share of the long survivors that met the inner set
    outer: float  # likewise for the outer set

    @classmethod
    def of(cls, short: Tally, long: Tally, low_rung: int) -> Survival:
        long_survivors = int(long.reached[low_rung])
        reached = (int(short.reached[0]) + long_survivors) / max(1, short.runs + long.runs)
        if not long_survivors:
            return cls(reached, inner=0, outer=1)
        return cls(reached, long.inner / long_survivors, long.outer / long_survivors)

    @property
    def value(self) -> float:
        """The estimate of fp: half way between the two bounds."""
        return self.reached * (self.inner + self.outer) / 2

    @property
    def gap(self) -> float:
        """The part of the interval that more runs would not close."""
        return self.reached * (self.outer - self.inner)

    def estimate(self, runs: float, long_survivors: float) -> Estimate:
        """Give the interval that these shares have in a sample of this size.

        Each factor has an exact binomial interval. They are independent, so their relative errors add as squares.
        """
        reached_low, reached_high = binomial_interval(self.reached * runs, runs)
        inner_low, _ = binomial_interval(self.inner * long_survivors, long_survivors)
        _, outer_high = binomial_interval(self.outer * long_survivors, long_survivors)
        # The plain products stand where a factor is 0, and so has no relative error.
        low = reached_low * inner_low
        high = reached_high * outer_high
        if low:
            error_factor = _combined(reached_low / self.reached, inner_low / self.inner)
            low = self.reached * self.inner / error_factor
        if self.reached * self.outer:
            error_factor = _combined(reached_high / self.reached, outer_high / self.outer)
            high = min(high, self.reached * self.outer * error_factor)
        return Estimate(self.value, low, high, "local")


def _combined(first: float, second: float) -> float:
    """Give the factor, at least 1, by which a product may be off if its independent terms may be off by these."""
    return math.exp(math.hypot(math.log(first), math.log(second)))
