"""The course of some runs, for a picture."""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.forward.runs import EXTINCT, FIXED, UNFINISHED, Runs, replay, simulate
from fixmax.fixation.process import Process
from fixmax.runtime.budget import Budget
from fixmax.runtime.effort import Effort

_SHOWN, _POINTS = 15, 300  # runs with each outcome, and points on each
_FIRST_RUNS, _MOST_RUNS = 16, 20_000
_MOST_STEPS = 3e8  # a second or two in all, to look for the rarer outcome
_LONGEST_RUN = 2 * 10**8
_FINDING_SHARE = 0.5  # of a time limit; those that are shown must be run again


@dataclass(frozen=True)
class Traces:
    runs: Runs  # all that were made
    shown: dict[
        int, list[tuple[np.ndarray, np.ndarray]]
    ]  # for each outcome, the first few: steps and the mutants' share


def sample_traces(process: Process, seeds: np.ndarray, effort: Effort) -> Traces:
    words, budget = effort.stream.child("traces").seeds(_MOST_RUNS), effort.budget.share(_FINDING_SHARE)
    runs, used = Runs(np.empty(0, np.int64), np.empty(0, np.int64)), words[:0]
    while min(runs.count(FIXED), runs.count(EXTINCT)) < _SHOWN and runs.steps.sum() < _MOST_STEPS:
        batch = words[len(used) : max(_FIRST_RUNS, 2 * len(used))]
        if not len(batch) or budget.ended():
            break
        more = simulate(process, seeds, batch, budget, _LONGEST_RUN)
        if len(more.steps) < len(batch):
            break  # the time ran out, and which words were run is not known
        runs = Runs(np.r_[runs.outcomes, more.outcomes], np.r_[runs.steps, more.steps])
        used = words[: len(runs.steps)]

    def trace(run: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        steps = np.unique(np.linspace(0, runs.steps[run], _POINTS).round().astype(np.int64))
        shares = replay(process, seeds, used[run], steps, stop)
        return steps[: len(shares)], shares

    # These runs are known to end, and took no longer than the half of the time that found them.
    again = Budget(effort.budget.threads)
    firsts = {outcome: np.flatnonzero(runs.outcomes == outcome)[:_SHOWN] for outcome in (FIXED, EXTINCT, UNFINISHED)}
    return Traces(
        runs, {outcome: again.run(trace, chosen.tolist(), "runs to draw") for outcome, chosen in firsts.items()}
    )
