"""The course of some runs, for a picture."""

from dataclasses import dataclass

import numpy as np

from fixmax.fixation.forward.runs import EXTINCT, FIXED, UNFINISHED, Runs, replay, simulate
from fixmax.fixation.process import Process
from fixmax.runtime.effort import SPARE_EVENTS, Effort
from fixmax.runtime.time_limit import TimeLimit

_SHOWN, _POINTS = 15, 300  # runs with each outcome, and points on each
_MOST_RUNS = 20_000


@dataclass(frozen=True)
class Traces:
    runs: Runs  # all that were made
    shown: dict[int, list[tuple[np.ndarray, np.ndarray]]]  # by outcome, the first few: steps and the mutants' share


def sample_traces(process: Process, seeds: np.ndarray, effort: Effort) -> Traces:
    words, time_limit = (
        effort.stream.child("traces").words(_MOST_RUNS),
        effort.time_limit.share(1 / 2),
    )  # those shown are run again
    runs, used = Runs(np.empty(0, np.int64), np.empty(0, np.int64)), words[:0]
    while min(runs.count(FIXED), runs.count(EXTINCT)) < _SHOWN and runs.steps.sum() < SPARE_EVENTS:
        batch = words[len(used) : max(_SHOWN, 2 * len(used))]
        if not len(batch) or time_limit.ended():
            break
        more = simulate(process, seeds, batch, time_limit, int(SPARE_EVENTS / 2))
        if len(more.steps) < len(batch):
            break  # the time ran out, and which words were run is not known
        runs = Runs(np.r_[runs.outcomes, more.outcomes], np.r_[runs.steps, more.steps])
        used = words[: len(runs.steps)]

    def trace(run: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        steps = np.unique(np.linspace(0, runs.steps[run], _POINTS).round().astype(np.int64))
        shares = replay(process, seeds, used[run], steps, stop)
        return steps[: len(shares)], shares

    # These runs are known to end, and took no longer than the half of the time that found them.
    again = TimeLimit(effort.time_limit.threads)
    firsts = {outcome: np.flatnonzero(runs.outcomes == outcome)[:_SHOWN] for outcome in (FIXED, EXTINCT, UNFINISHED)}
    return Traces(
        runs, {outcome: again.run(trace, chosen.tolist(), "runs to draw") for outcome, chosen in firsts.items()}
    )
