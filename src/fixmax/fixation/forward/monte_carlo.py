"""The paper's method: fp is the share of runs in which the mutants take every node."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fixmax.fixation.forward.runs import FIXED, STEPS_IN_AN_EVENT, UNFINISHED, Runs, simulate, simulate_each
from fixmax.fixation.intervals import UNSEEN, Estimate, binomial_interval
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, notice, sample
from fixmax.fixation.starts import Seeds, one_by_one
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit

_JOBS_PER_THREAD = 8  # so that the threads end a turn at about the same time
_MOST_RUNS_IN_A_TURN = 2**21  # whose results must fit in memory


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    samplers = [_WholeRuns(process, seeds, effort.child(index)) for index, seeds in enumerate(sets)]
    if len(samplers) > 1:
        _start_in_turns(process, samplers, effort.time_limit)
    waiting = iter(samplers)
    return one_by_one(sets, effort, lambda _, own: next(waiting).estimate(own.time_limit))


def _start_in_turns(process: Process, samplers: list["_WholeRuns"], time_limit: TimeLimit) -> None:
    """Make each sampler's first draw in pieces that double, so that all have about as many runs if the time is up.

    A run depends only on its word, so a draw that is completed is the same as one that is made at once.
    """
    first = samplers[0].first
    batches = math.ceil(_JOBS_PER_THREAD * time_limit.threads / len(samplers))
    done = 0
    while done < first and not time_limit.ended():
        due = min(first, max(1, 2 * done), done + max(1, _MOST_RUNS_IN_A_TURN // len(samplers)))
        jobs = [
            (sampler, words)
            for sampler in samplers
            if not time_limit.ended()
            for words in np.array_split(sampler.words_from(0, due)[done:], min(batches, due - done))
        ]
        finished = simulate_each(process, [(sampler.seeds, words) for sampler, words in jobs], time_limit)
        for (sampler, _), runs in zip(jobs, finished, strict=False):
            sampler.add(runs)
        done = due


class _WholeRuns(Sampler):
    noun = "runs"

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process, self.seeds, self.fixed, self.unfinished = process, seeds, 0, 0
        self.first = max(self.first, math.ceil(UNSEEN / effort.tol))  # what is needed if all runs end alike

    def estimate(self, time_limit: TimeLimit) -> Estimate:
        self.effort = replace(self.effort, time_limit=time_limit)
        why_wide = notice(self, sample(self))
        return replace(self.so_far(), notice=why_wide)

    def draw(self, count: int) -> None:
        if not self.effort.time_limit.ended():  # starting threads for nothing adds up, over many sets
            self.add(simulate(self.process, self.seeds, self.words_from(self.drawn, count), self.effort.time_limit))

    def words_from(self, drawn: float, count: int) -> np.ndarray:
        """The random words of the draw that follows so many runs."""
        return self.effort.stream.child(drawn).words(count)

    def add(self, runs: Runs) -> None:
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
