"""The settings of local runs: how high they climb, what probe they meet there, and where the short ones stop.

These choices trade time against the interval's width. None of them can bias an estimate.

There are two kinds of probe. Where the dual gets large, a *growing* probe is an inner set that starts from one node
and is held to some √n. Where it stays small, a *whole* probe starts from all nodes, and has an outer set too.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.methods.dual.kernels import coalesce
from fixmax.fixation.methods.dual.pilot import UNMERGED_SHARE, patience
from fixmax.fixation.methods.dual.walk import walk_of
from fixmax.fixation.methods.local.kernels import Probe, grow_inner_set
from fixmax.fixation.methods.local.stages import Tally
from fixmax.fixation.model.process import Process, kept
from fixmax.fixation.model.starts import Seeds, sum_over
from fixmax.runtime.effort import PILOT_SHARE, Effort

DURATION_FACTOR = 2  # a probe runs for this many times what the slowest trial set took to grow, or to merge

_OVERLAP = 16  # the nodes that a run and a probe would share if both were spread evenly; they then all but never miss
_FIRST_OVERLAP = 0.1  # with a whole probe: low, since a pilot that starts too high is the costlier mistake
_TRIAL_SETS = 8  # enough to time their growth to within about a third
_GROWTH_PATIENCE = 100  # times the events that unhindered growth takes; a set that needs more is taken to stay small
_SMALLEST_CAP = 8  # so that a probe does not hang on one lineage
_STAYS = 10  # times the mean stay on a node: by then a lineage has left it, and has had time to branch
_MOST_CUTS = 4096  # of a growing probe; more would only cost memory
_OTHER_VARIANCE = 0.02  # relative, for each survivor: past this, surer meetings hardly narrow the interval
_LENGTHENING = 4  # the factor on the duration of a probe whose inner set lingers in a trap
_MOST_LENGTHENINGS = 2  # since some traps never let go


@dataclass(frozen=True)
class LocalPlan:
    """Where long runs stop, and the probe that they meet."""

    top: float  # the level at which they stop, as a share of the whole mass
    duration: float  # of the probe
    size: float  # of the probe at its end
    doubling_time: float | None = None  # of a growing probe's size; None for a whole probe
    merges: bool = True  # whether the trial sets merged; if not, a longer probe may well only cost more
    lengthenings: int = 0  # how often the probe has been made longer all the same

    def higher(self) -> LocalPlan:
        """Give the plan to use when too many runs neither die out nor meet the inner set."""
        is_high_enough = self.top * self.size >= _OVERLAP
        if is_high_enough and not self.merges and self.lengthenings < _MOST_LENGTHENINGS:
            # Runs this high would not miss a set that had spread, so it is the inner set that needs more time.
            return replace(self, duration=_LENGTHENING * self.duration, lengthenings=self.lengthenings + 1)
        size = self.size if self.doubling_time is None else math.sqrt(2) * self.size
        duration = 2 * self.duration if self.merges else self.duration
        return replace(self, top=min(1.0, 2 * self.top), duration=duration, size=size)

    def balanced(self, pilot: Tally) -> LocalPlan:
        """Give the plan with the top that promises the least work, going by these pilot runs.

        A whole probe bounds fp at any level. A higher one costs more, and makes each meeting more certain.
        """
        if self.doubling_time is not None:
            return self

        def work(top: float) -> float:
            climbing_events = pilot.steps.sum() * (top / self.top) ** 2  # as at r = 1: more mutants, for longer
            meeting_variance = 1 / math.expm1(min(top * self.size, _OVERLAP))
            return (climbing_events + pilot.probe_events) * (meeting_variance + _OTHER_VARIANCE)

        # That model holds only near the present top, which comes first so that it wins a tie.
        tops = [min(1.0, 2.0**doublings * self.top) for doublings in (0, -2, -1, 1, 2, 3, 4)]
        return replace(self, top=min(tops, key=work))

    def ladder(self, masses: np.ndarray, seeds: Seeds) -> np.ndarray:
        """Give levels that double, from just above the seeds' own to the top."""
        top = max(1, int(self.top * int(masses.sum())))
        rungs = max(1, math.ceil(math.log2(top / sum_over(seeds, masses))))
        return top >> np.arange(rungs, dtype=np.int64)[::-1]

    def probe(self, n: int) -> Probe:
        """Give the probe in the form that the kernels take, for a graph of n nodes."""
        if self.doubling_time is None:
            return Probe(self.duration, np.array([n], np.int64), True)
        cuts = min(_MOST_CUTS, math.ceil(2 * self.duration / self.doubling_time))  # twice in each doubling
        doublings_left = np.arange(cuts, 0, -1) * self.duration / cuts / self.doubling_time
        # The cap rises ever faster, but never as fast as the set can grow. So a set that lags can catch up.
        caps = np.maximum(_SMALLEST_CAP, self.size / (1 + doublings_left / 3) ** 2)
        return Probe(self.duration / cuts, caps.astype(np.int64), False)


@kept
def first_plan(process: Process, effort: Effort) -> LocalPlan:
    """Make the plan to start from, by trial runs of the dual. It does not depend on the seeds."""
    effort = effort.child("local plan").share(PILOT_SHARE)
    return _growing_plan(process, effort) or _whole_plan(process, effort)


def _growing_plan(process: Process, effort: Effort) -> LocalPlan | None:
    """Plan for a run and a probe of some √n nodes each. Give None unless most trial sets grow to that size."""
    walk = walk_of(process)
    advantage = process.advantage
    size = math.ceil(math.sqrt(_OVERLAP * process.n))
    most_events = int(_GROWTH_PATIENCE * min(size / min(1, advantage - 1), process.n))
    words = list(effort.stream.child("growth").words(_TRIAL_SETS))
    trials = effort.time_limit.run(
        lambda word, stop: grow_inner_set(walk, advantage, word, size, most_events, stop), words, "pilot chains"
    )
    doubling_times = [time - time_to_half for has_grown, time_to_half, time in trials if has_grown]
    if 2 * len(doubling_times) <= _TRIAL_SETS:
        return None
    longest_time = max(time for _, _, time in trials)
    doubling_time = float(np.mean(doubling_times))
    # A probe that starts on a very cold node waits there, which the few trial sets may not have shown. Time is cheap
    # while the probe is small, so it gets that wait too, as far as this costs no more than its last doubling.
    longest_stay = 1 / (process.drift.leaving.min() * walk.unit)
    time_to_leave = min(_STAYS * longest_stay, 2 * doubling_time * size / _SMALLEST_CAP)
    return LocalPlan(
        top=min(1.0, _OVERLAP / size),
        duration=max(DURATION_FACTOR * longest_time, time_to_leave),
        size=size,
        doubling_time=doubling_time,
    )


def _whole_plan(process: Process, effort: Effort) -> LocalPlan:
    """Plan for a probe that starts from all nodes, which is cheap where the dual stays small."""
    walk = walk_of(process)
    most_events = patience(process) // _TRIAL_SETS  # few, since a plan can be raised later
    words = list(effort.stream.child("merging").words(_TRIAL_SETS // 2))
    trials = effort.time_limit.run(lambda word, stop: coalesce(walk, word, most_events, stop), words, "pilot chains")
    if not trials:  # the time is up
        return LocalPlan(top=1.0, duration=0.0, size=process.n)
    merged, times, _, sizes = map(np.array, zip(*trials, strict=True))
    size = max(1.0, float(sizes.mean()))
    duration = DURATION_FACTOR * times.max() if merged.all() else UNMERGED_SHARE * times.mean()
    return LocalPlan(
        top=_FIRST_OVERLAP / size,
        duration=max(float(duration), process.n / size),  # n more events cost little beside a start from all nodes
        size=size,
        merges=bool(merged.all()),
    )
