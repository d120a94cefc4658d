"""The slope, by simulating pairs of coalescing walks. See "The slope" in docs/weak.md.

A node is drawn by π times the rate at which it copies. One walk starts at its parent and one at that parent's rival,
and they run until they meet. H[a,b] is the mean time for which they are at a and b.

The slope is a weighted sum of H. Each node has a *worth*, and a pair's weight is half of |worth[a] + sign·worth[b]|:

- For a fixed set, the worth is 1 on one side of it and 0 on the other, and the sign is -1. So only the pairs with one
  node in the set count.
- For one random mutant, the worth is the chance that it is placed on the node, and the sign is +1.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.dual.pilot import UNMERGED_SHARE, mixing_of, patience
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds, Seeds
from fixmax.fixation.shared.intervals import Interval
from fixmax.fixation.shared.means import Sums, cut_short_remark, relative_goals, written
from fixmax.fixation.shared.sampling import Sampler, Seen, notice, sample
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import NO_CAP, U64, Neighbours, Word, next_by_sums, next_neighbour, next_uniform, stopped
from fixmax.runtime.effort import HOPELESS_EVENTS, Effort
from fixmax.runtime.time_limit import Batch, batches_of


class _PairTables(NamedTuple):
    """What the kernel needs to start, move and weigh a pair of walks."""

    copier_sums: np.ndarray  # running sums of the chances of the node whose parent and rival are the first pair
    parents: Neighbours
    rivals: Neighbours
    leaving: np.ndarray  # the rate at which a walk leaves each node
    worth: np.ndarray
    sign: float


class PairsOfWalks(Sampler):
    """Samples two means: the slope, and the *time apart*, which is the sum of H. A draw is one pair of walks."""

    noun = "pairs of walks"
    first = 1024

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        drift = process.drift
        mixing = mixing_of(process, effort)
        copying = process.pi * drift.leaving
        self.start_rate = float(copying.sum())  # of pairs; it turns a mean over pairs into H
        if isinstance(seeds, RandomSeeds):
            worth = np.full(process.n, 1 / process.n) if seeds.chances is None else seeds.chances
            sign = 1.0
            self.largest_weight = float(worth.max())
        else:
            worth = process.sides.fitter_nodes(process.n, seeds).astype(float)
            sign = -1.0
            self.largest_weight = float(worth.max() - worth.min()) / 2
        rivals = Neighbours.of(process.dual_rule.rivals(drift.jumps), process.demes)
        copier_sums = np.cumsum(copying) / self.start_rate
        self.tables = _PairTables(copier_sums, drift.parents, rivals, drift.leaving, worth, sign)
        if mixing.mixed:
            # Within the burn-in, walks from all nodes become one. No pair needs longer.
            self.longest_time = float(mixing.burn_in * walk_of(process).unit)
            self.most_steps = NO_CAP
        else:
            self.longest_time = math.inf
            self.most_steps = int(UNMERGED_SHARE**2 * patience(process))
        self.slope = Sums()
        self.time_apart = Sums()
        self.cut_short = 0  # pairs that were stopped before they met

    def answer(self) -> tuple[Interval, Interval, str | None]:
        """Sample, and give the slope, the time apart, and a notice if their intervals are wider than was asked."""
        why_wide = notice(self, sample(self))
        if why_wide:
            why_wide += cut_short_remark(self.cut_short)
        slope, time_apart = self._means()
        return slope, time_apart, why_wide

    def draw(self, count: int) -> None:
        def run_batch(batch: Batch, stop: np.ndarray) -> tuple[np.ndarray, int, int]:
            pairs, word = batch
            return _walk_pairs(self.tables, pairs, self.most_steps, word, stop)

        batches = batches_of(count, self.cost(), self.effort.stream.child(self.drawn))
        for times, cut_short, steps in self.effort.time_limit.run(run_batch, batches, self.noun):
            self.slope += Sums.of(times[:, 0])
            self.time_apart += Sums.of(times[:, 1])
            self.cut_short += cut_short
            self.spent += steps + len(times)
        self.drawn = self.time_apart.count
        if self.cut_short:
            self.most = self.drawn  # more pairs would be cut short too

    def intervals(self) -> Seen:
        return Seen.of(*self._means())

    def goals(self, seen: Seen) -> tuple[Any, Any]:
        """Give the firm and the wished goals. The slope's relative one is only a wish where it looks hopeless."""
        slope_goal = relative_goals(seen, self.effort)[0]
        time_apart_goal = relative_goals(seen, replace(self.effort, tol=math.inf))[1]
        is_hopeless = max(1, self.spent) * seen.reach[0] ** 2 > HOPELESS_EVENTS * slope_goal**2
        firm_slope_goal = self.effort.tol if is_hopeless else slope_goal
        return np.array([firm_slope_goal, time_apart_goal]), np.array([slope_goal, time_apart_goal])

    def so_far(self) -> str:
        slope, _ = self._means()
        return written(slope, "dual")

    def obstacle(self) -> str | None:
        if self.longest_time < math.inf:
            return None
        return (
            "Walks from some parts of the graph meet only very slowly, through a weak edge, a near-trap or a long "
            "path, so there is only a lower bound. A generous --max-seconds lets them try for longer."
        )

    def difficulty(self) -> str:
        return "The seeds are met too rarely to tell the slope"

    def _means(self) -> tuple[Interval, Interval]:
        """Give the slope and the time apart, with their intervals."""
        if self.largest_weight:
            slope = self.slope.mean(self.largest_weight * self.longest_time, self.cut_short)
        else:  # the seeds are all of the nodes, or none
            slope = Interval(0.0, 0.0, 0.0)
        time_apart = self.time_apart.mean(self.longest_time, self.cut_short)
        return slope.scaled(self.start_rate), time_apart.scaled(self.start_rate)


@kernel
def _walk_pairs(
    tables: _PairTables, pairs: int, most_steps: int, rng: Word, stop: np.ndarray
) -> tuple[np.ndarray, int, int]:
    """Run so many pairs of walks, each until it meets or has taken ``most_steps``.

    Give a row for each pair, with what it adds to the slope and its time apart; how many had not met; and the steps.
    """
    times = np.empty((pairs, 2))
    cut_short = 0
    all_steps = 0
    for pair in range(pairs):
        if stopped(stop):
            return times[:pair], cut_short, all_steps
        rng, node = next_by_sums(rng, tables.copier_sums)
        rng, first = next_neighbour(rng, tables.parents, U64(node))
        rng, second = next_neighbour(rng, tables.rivals, U64(node))
        steps = 0
        slope = 0.0
        time_apart = 0.0
        while first != second and steps < most_steps and not stopped(stop):
            wait = 1 / (tables.leaving[first] + tables.leaving[second])  # the wait is random, but its mean will do
            steps += 1
            time_apart += wait
            slope += wait * abs(tables.worth[first] + tables.sign * tables.worth[second])
            # One walk moves, picked by its rate. The order of the two does not matter, so it becomes the first.
            rng, uniform = next_uniform(rng)
            is_first_moving = uniform < tables.leaving[first] * wait
            moving = first if is_first_moving else second
            second = second if is_first_moving else first
            rng, first = next_neighbour(rng, tables.parents, moving)
        cut_short += first != second
        all_steps += steps
        times[pair, 0] = slope / 2  # H is symmetric, so each order of a pair counts half
        times[pair, 1] = time_apart
    return times, cut_short, all_steps
