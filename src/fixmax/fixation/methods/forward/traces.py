"""Records the course of some runs, for a picture.

Most runs die out early, so many must be made to find a few that fix. They are first made without a record. Each follows
from its random word, so those that are to be shown can then be replayed.
"""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.methods.forward.runs import EXTINCT, FIXED, UNFINISHED, Runs, replay, simulate
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import SPARE_EVENTS, Effort
from fixmax.runtime.time_limit import TimeLimit

_SHOWN = 15  # runs with each outcome
_POINTS = 300  # on each run that is shown
_MOST_RUNS = 20_000


@dataclass(frozen=True)
class Traces:
    """Some runs, and the course of the first few with each outcome."""

    runs: Runs  # all that were made
    shown: dict[int, list[tuple[np.ndarray, np.ndarray]]]  # by outcome: numbers of steps, and the mutants' share then


def sample_traces(process: Process, seeds: np.ndarray, effort: Effort) -> Traces:
    """Make runs from these seeds, and record the course of a few with each outcome."""
    words = effort.stream.child("traces").words(_MOST_RUNS)
    runs = _runs_with_both_outcomes(process, seeds, words, effort.time_limit.share(1 / 2))

    def trace(run: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        steps = np.unique(np.linspace(0, runs.steps[run], _POINTS).round().astype(np.int64))
        shares = replay(process, seeds, words[run], steps, stop)
        return steps[: len(shares)], shares

    # The replays are known to end, and take no longer than the half of the time that found them.
    no_time_limit = TimeLimit(effort.time_limit.threads)
    shown = {}
    for outcome in FIXED, EXTINCT, UNFINISHED:
        chosen = np.flatnonzero(runs.outcomes == outcome)[:_SHOWN]
        shown[outcome] = no_time_limit.run(trace, chosen.tolist(), "runs to draw")
    return Traces(runs, shown)


def _runs_with_both_outcomes(process: Process, seeds: np.ndarray, words: np.ndarray, time_limit: TimeLimit) -> Runs:
    """Run the words in order, until enough runs have fixed and enough died out, or the words, work or time run out."""
    runs = Runs(np.empty(0, np.int64), np.empty(0, np.int64))
    while min(runs.count(FIXED), runs.count(EXTINCT)) < _SHOWN and runs.steps.sum() < SPARE_EVENTS:
        made = len(runs.steps)
        batch = words[made : max(_SHOWN, 2 * made)]
        if not len(batch) or time_limit.ended():
            break
        more = simulate(process, seeds, batch, time_limit, int(SPARE_EVENTS / 2))
        if len(more.steps) < len(batch):
            break  # the time ran out, and which words were run is not known
        runs = Runs(np.r_[runs.outcomes, more.outcomes], np.r_[runs.steps, more.steps])
    return runs
