"""The paper's method: fp is the share of runs in which the mutants take every node."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fixmax.fixation.forward.runs import FIXED, STEPS_IN_AN_EVENT, UNFINISHED, simulate
from fixmax.fixation.intervals import UNSEEN, Estimate, binomial_interval
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, notice, sample
from fixmax.fixation.starts import Seeds, one_by_one
from fixmax.runtime.effort import Effort


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    return one_by_one(sets, effort, lambda seeds, own: _WholeRuns(process, seeds, own).estimate())


class _WholeRuns(Sampler):
    noun = "runs"

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process, self.seeds, self.fixed, self.unfinished = process, seeds, 0, 0
        self.first = max(self.first, math.ceil(UNSEEN / effort.tol))  # what is needed if all runs end alike

    def estimate(self) -> Estimate:
        why_wide = notice(self, sample(self))
        return replace(self.so_far(), notice=why_wide)

    def draw(self, count: int) -> None:
        runs = simulate(self.process, self.seeds, self.effort.stream.child(self.drawn).words(count), self.effort.budget)
        self.drawn += len(runs.steps)
        self.spent += len(runs.steps) + int(runs.steps.sum()) / STEPS_IN_AN_EVENT
        self.fixed += runs.count(FIXED)
        self.unfinished += runs.count(UNFINISHED)

    def so_far(self) -> Estimate:
        """An unfinished run counts against both ends of the interval."""
        fixed, unfinished, runs = self.fixed, self.unfinished, self.drawn
        low, high = binomial_interval(fixed, runs)[0], binomial_interval(fixed + unfinished, runs)[1]
        return Estimate((fixed + unfinished / 2) / runs if runs else 0.5, low, high, "forward")

    def intervals(self) -> Intervals:
        found = self.so_far()
        return Intervals.of((found.value, found.low, found.high))
