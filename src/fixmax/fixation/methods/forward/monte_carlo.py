"""Plain Monte Carlo: the fixation probability (fp) is the share of runs in which the mutants take every node.

The interval is the exact binomial one. Each run follows from one random *word*, a 64-bit seed for its generator.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fixmax.fixation.choice.methods import why_no_dual
from fixmax.fixation.methods.forward.runs import FIXED, STEPS_IN_AN_EVENT, UNFINISHED, Runs, simulate, simulate_each
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds, one_by_one
from fixmax.fixation.shared.intervals import UNSEEN, Estimate, binomial_interval
from fixmax.fixation.shared.sampling import Sampler, Seen, notice, sample
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit

_JOBS_PER_THREAD = 8  # so that the threads end a turn at about the same time
_MOST_RUNS_IN_A_TURN = 2**21  # whose results must fit in memory


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """Estimate the fp of each seed set, from runs of its own."""
    samplers = [_WholeRuns(process, seeds, effort.child(index)) for index, seeds in enumerate(sets)]
    if len(samplers) > 1:
        _start_in_turns(process, samplers, effort.time_limit)
    waiting = iter(samplers)

    def finish_next(_: Seeds, own_effort: Effort) -> Estimate:
        return next(waiting).estimate(own_effort.time_limit)

    return one_by_one(sets, effort, finish_next)


def _start_in_turns(process: Process, samplers: list["_WholeRuns"], time_limit: TimeLimit) -> None:
    """Make each sampler's first draw in pieces that double, so that all have about as many runs if the time is up.

    A run depends only on its word, so a draw that is completed is the same as one that is made at once.
    """
    first_draw = samplers[0].first
    most_batches = math.ceil(_JOBS_PER_THREAD * time_limit.threads / len(samplers))
    largest_piece = max(1, _MOST_RUNS_IN_A_TURN // len(samplers))
    done = 0  # runs of each sampler
    while done < first_draw and not time_limit.ended():
        due = min(first_draw, max(1, 2 * done), done + largest_piece)
        owners = []
        jobs = []
        for sampler in samplers:
            if time_limit.ended():
                break
            words = sampler.words_from(0, due)[done:]
            for batch in np.array_split(words, min(most_batches, due - done)):
                owners.append(sampler)
                jobs.append((sampler.seeds, batch))
        for sampler, runs in zip(owners, simulate_each(process, jobs, time_limit), strict=False):
            sampler.add(runs)
        done = due


def estimates_with_a_warning(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    """``auto`` comes to plain forward runs only if nothing else applies, and the user should know what that costs."""
    notify(
        f"{why_no_dual(process)} there is no dual, and an edge is too faint for runs that only flip. So only plain "
        "forward runs apply, which are often thousands of times slower. A larger --tol makes them quicker."
    )
    return estimates(process, sets, effort)


class _WholeRuns(Sampler):
    """Samples one seed set's fp, driven by ``sampling.sample``. A draw is one run, from the seeds to the end."""

    noun = "runs"

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.fixed = 0
        self.unfinished = 0
        self.first = max(self.first, math.ceil(UNSEEN / effort.tol))  # what is needed even if all runs end alike

    def estimate(self, time_limit: TimeLimit) -> Estimate:
        """Go on sampling within this time limit, and give the estimate, with a notice if it is too wide."""
        self.effort = replace(self.effort, time_limit=time_limit)
        stop = sample(self)
        found = replace(self.so_far(), notice=notice(self, stop))
        return found.if_supported(self.unfinished / self.drawn) if self.drawn else found.without_value()

    def draw(self, count: int) -> None:
        """Make so many more runs."""
        if not self.effort.time_limit.ended():  # starting threads for nothing adds up, over many sets
            words = self.words_from(self.drawn, count)
            self.add(simulate(self.process, self.seeds, words, self.effort.time_limit))

    def words_from(self, drawn: float, count: int) -> np.ndarray:
        """Give the random words of the draw that follows so many runs."""
        return self.effort.stream.child(drawn).words(count)

    def add(self, runs: Runs) -> None:
        """Count the outcomes and the work of these runs."""
        self.drawn += len(runs.steps)
        self.spent += len(runs.steps) + int(runs.steps.sum()) / STEPS_IN_AN_EVENT
        self.fixed += runs.count(FIXED)
        self.unfinished += runs.count(UNFINISHED)

    def so_far(self) -> Estimate:
        """Give the present estimate. An unfinished run counts as lost for the low end, and as fixed for the high."""
        low, _ = binomial_interval(self.fixed, self.drawn)
        _, high = binomial_interval(self.fixed + self.unfinished, self.drawn)
        value = (self.fixed + self.unfinished / 2) / self.drawn if self.drawn else 0.5
        return Estimate(value, low, high, "forward")

    def intervals(self) -> Seen:
        """Give the present interval."""
        return Seen.of(self.so_far())
