"""Local runs in batches, and the tally of how far they got."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.local.kernels import ANY_NODE, Spread, climb
from fixmax.fixation.local.probe import Probe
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
_PATIENCE, _PATIENCE_PER_NODE = 10**5, 2000


@dataclass(frozen=True)
class Tally:
    runs: int
    reached: np.ndarray  # how many got to each rung
    steps: np.ndarray  # the events on the way to each rung from the one before
    inner: int = 0  # how many got to the top and met the inner set
    outer: int = 0
    probe_events: int = 0

    @classmethod
    def empty(cls, rungs: int) -> Tally:
        return cls(0, np.zeros(rungs, np.int64), np.zeros(rungs, np.int64))

    @property
    def events(self) -> int:
        return int(self.steps.sum()) + self.probe_events

    @property
    def cost(self) -> float:
        """The events in one run."""
        return max(1.0, self.events / max(1, self.runs))

    def __add__(self, other: Tally) -> Tally:
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


@kept
def spread_of(process: Process) -> Spread:
    of_mutants, of_residents = process.weights
    offers = of_mutants.T.tocsr()
    copying = row_sums(of_residents)
    rates = np.column_stack([copying, copying + row_sums(offers)])
    ticket_rate = _TICKET_SHARE * float(rates[:, 1].mean())
    # π says what a hub is worth. The even half is for digraphs, where π can lie in a few traps.
    masses = (_TOTAL_MASS * (process.pi + 1 / process.n) / 2).astype(np.int64)
    urn_size, patience = int(np.sum(rates[:, 1] // ticket_rate + 2)), _PATIENCE + _PATIENCE_PER_NODE * process.n
    return Spread(process.drift.parents, Neighbours.of(offers), rates, ticket_rate, urn_size, masses, patience)


def run(
    process: Process, seeds: Seeds, ladder: np.ndarray, probe: Probe, runs: int, cost: float, effort: Effort
) -> Tally:
    """So many runs of about ``cost`` events each, or fewer if the time is up."""
    walk, spread = walk_of(process), spread_of(process)
    placing = seeds.running_sums() if isinstance(seeds, RandomSeeds) else np.empty(0)
    nodes = np.full(seeds.k, ANY_NODE, np.int64) if isinstance(seeds, RandomSeeds) else seeds.astype(np.int64)
    sizes = batch_sizes(runs, cost)
    batches = list(zip(sizes, effort.stream.words(len(sizes)), strict=True))

    def run_batch(batch: tuple[int, np.uint64], stop: np.ndarray) -> Tally | None:
        count, word = batch
        finished, reached, steps, met = climb(walk, spread, nodes, placing, ladder, probe, count, word, stop)
        return Tally(count, reached, _STEP_COST * steps, *met.tolist()) if finished else None

    # Batches that overtook an unfinished one are left out, since quick ones hold more extinctions.
    finished = takewhile(bool, effort.time_limit.run(run_batch, batches, "local runs"))
    return sum(filter(None, finished), Tally.empty(len(ladder)))
