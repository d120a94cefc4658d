"""The mean times from plain forward runs, whose steps are counted one by one."""

import math
from collections.abc import Sequence

import numpy as np

from fixmax.fixation.choice.methods import why_no_dual
from fixmax.fixation.methods.dual.pilot import cause_of_slow_mixing, mixing_of, patience
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.methods.forward.runs import FIXED, STEPS_IN_AN_EVENT, UNFINISHED, simulate
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.questions.times import Times
from fixmax.fixation.shared.timed_runs import TimedRuns, TimeSampler
from fixmax.notices import notify
from fixmax.runtime.draws import NO_CAP
from fixmax.runtime.effort import Effort


def times(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's mean times from whole runs of the process."""
    if not process.has_dual:
        notify(
            f"{why_no_dual(process)} there is no dual to warn of rare runs that take very long. The intervals "
            "allow only for runs like the longest that was seen."
        )
    return [_CountedSteps(process, seeds, effort).times() for seeds in sets]


def steps_to_forget(process: Process, effort: Effort) -> float:
    """Give the steps in which the dual forgets its start, or infinity. By then, most runs from any start are over."""
    if not (process.has_dual and process.drift.solved_within(effort.time_limit) and mixing_of(process, effort).mixed):
        return math.inf
    steps_in_a_unit = np.maximum(*process.step_rates).sum() * walk_of(process).unit
    return float(steps_in_a_unit * mixing_of(process, effort).burn_in)


class _CountedSteps(TimeSampler):
    """Samples the mean times of one seed set by plain runs."""

    method = "forward"

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.steps_to_forget = steps_to_forget(process, effort)

    def run(self, count: int) -> TimedRuns:
        # If the dual has not mixed, a run may go on all but for ever.
        may_never_end = self.longest_mean() == math.inf
        most_steps = patience(self.process) if may_never_end else NO_CAP
        words = self.effort.stream.child(self.drawn).words(count)
        runs = simulate(self.process, self.seeds, words, self.effort.time_limit, most_steps)
        timed = TimedRuns.of(runs.steps, runs.outcomes == FIXED, runs.outcomes == UNFINISHED)
        self.spent += timed.every.count + timed.every.total / STEPS_IN_AN_EVENT
        return timed

    def longest_mean(self) -> float:
        # With no dual, nothing better is known of the slowest start than the longest run.
        return self.steps_to_forget if self.process.has_dual else self.timed.longest_run

    def obstacle(self) -> str | None:
        if self.longest_mean() < math.inf:
            return None
        return (
            f"These {self.drawn:,} runs give only lower bounds: {cause_of_slow_mixing(self.process, self.effort)}. "
            "A generous --max-seconds lets them try for longer."
        )
