"""The policy for local runs: how high they climb, what they meet there, and where the short ones stop.

These choices trade time against width. None of them can bias an estimate.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.dual.kernels import coalesce
from fixmax.fixation.dual.pilot import UNMERGED_SHARE, patience
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.local.probe import Probe, grow
from fixmax.fixation.local.runs import Tally
from fixmax.fixation.process import Process, kept
from fixmax.fixation.starts import Seeds, sum_over
from fixmax.runtime.effort import PILOT_SHARE, Effort

_OVERLAP = 16  # the nodes that a run and a probe would share if both were spread evenly; they then all but never miss
_FIRST_OVERLAP = 0.1  # with a whole dual: low, since a pilot that starts too high is the costlier mistake
_TRIAL_SETS = 8  # enough to time their growth to within about a third
_GROWTH_PATIENCE = 100  # times the events that unhindered growth takes; a set that needs more is taken to stay small
_SMALLEST_CAP = 8  # so that a probe does not hang on one lineage
LEAD = 2  # a probe runs for this many times what the slowest set took to grow, or to merge
_MOST_CUTS = 4096  # of a growing probe; more would only cost memory
_OTHER_VARIANCE = 0.02  # relative, for each survivor: past this, surer meetings hardly narrow the interval
_LENGTHENING, _MOST_LENGTHENINGS = 4, 2  # of a probe whose inner set lingers in a trap; some traps never let go


@dataclass(frozen=True)
class LocalPlan:
    """Where long runs stop, and the probe that they meet."""

    top: float  # a share of the whole mass
    duration: float  # of the probe
    size: float  # of the probe at its end
    doubling: float | None = None  # the time in which a growing inner set doubles; None for a whole dual
    merges: bool = True  # if the pilot's duals did not, a longer probe may well only cost more
    lengthenings: int = 0  # that have been tried all the same

    def higher(self) -> LocalPlan:
        """For when too many runs neither die out nor meet the inner set."""
        if not self.merges and self.top * self.size >= _OVERLAP and self.lengthenings < _MOST_LENGTHENINGS:
            # Runs this high would not miss a set that had spread, so it is the inner set that needs more time.
            return replace(self, duration=_LENGTHENING * self.duration, lengthenings=self.lengthenings + 1)
        size = self.size if self.doubling is None else math.sqrt(2) * self.size
        return replace(self, top=min(1.0, 2 * self.top), duration=(1 + self.merges) * self.duration, size=size)

    def balanced(self, pilot: Tally) -> LocalPlan:
        """A whole dual bounds fp at any level. A higher one costs more, and makes each meeting more certain."""
        if self.doubling is not None:
            return self

        def work(top: float) -> float:
            climbing = pilot.steps.sum() * (top / self.top) ** 2  # as if neutral: more mutants, for longer
            return (climbing + pilot.probe_events) * (1 / math.expm1(min(top * self.size, _OVERLAP)) + _OTHER_VARIANCE)

        # That model holds only near the present top.
        return replace(self, top=min((min(1.0, 2.0**move * self.top) for move in (0, -2, -1, 1, 2, 3, 4)), key=work))

    def ladder(self, masses: np.ndarray, seeds: Seeds) -> np.ndarray:
        """Levels that double, from just above the seeds' own to the top."""
        top = max(1, int(self.top * int(masses.sum())))
        rungs = max(1, math.ceil(math.log2(top / sum_over(seeds, masses))))
        return top >> np.arange(rungs, dtype=np.int64)[::-1]

    def probe(self, n: int) -> Probe:
        if self.doubling is None:
            return Probe(self.duration, np.array([n], np.int64), True)
        cuts = min(_MOST_CUTS, math.ceil(2 * self.duration / self.doubling))  # twice in each doubling
        doublings_left = np.arange(cuts, 0, -1) * self.duration / cuts / self.doubling
        # The cap rises ever faster, but never as fast as the set can grow. So a set that lags can catch up.
        caps = np.maximum(_SMALLEST_CAP, self.size / (1 + doublings_left / 3) ** 2)
        return Probe(self.duration / cuts, caps.astype(np.int64), False)


@kept
def first_plan(process: Process, effort: Effort) -> LocalPlan:
    effort = effort.child("local plan").share(PILOT_SHARE)
    return _growing_plan(process, effort) or _whole_plan(process, effort)


def _growing_plan(process: Process, effort: Effort) -> LocalPlan | None:
    """If the dual gets large, a run and a probe need each hold only some √n nodes."""
    walk, advantage, size = walk_of(process), process.advantage, math.ceil(math.sqrt(_OVERLAP * process.n))
    most = int(_GROWTH_PATIENCE * min(size / min(1, advantage - 1), process.n))
    words = list(effort.stream.child("growth").words(_TRIAL_SETS))
    results = effort.time_limit.run(
        lambda word, stop: grow(walk, advantage, word, size, most, stop), words, "pilot chains"
    )
    doublings = [end - half_way for grown, half_way, end in results if grown]
    if 2 * len(doublings) <= _TRIAL_SETS:
        return None
    return LocalPlan(min(1.0, _OVERLAP / size), LEAD * max(end for *_, end in results), size, float(np.mean(doublings)))


def _whole_plan(process: Process, effort: Effort) -> LocalPlan:
    """A dual that stays small is cheap to run from all nodes."""
    walk, most = walk_of(process), patience(process) // _TRIAL_SETS  # impatient, since a plan can be raised later
    words = list(effort.stream.child("merging").words(_TRIAL_SETS // 2))
    results = effort.time_limit.run(lambda word, stop: coalesce(walk, word, most, stop), words, "pilot chains")
    if not results:
        return LocalPlan(1.0, 0.0, process.n)
    merged, times, _, sizes = map(np.array, zip(*results, strict=True))
    size = max(1.0, float(sizes.mean()))
    duration = LEAD * times.max() if merged.all() else UNMERGED_SHARE * times.mean()
    return LocalPlan(
        _FIRST_OVERLAP / size,
        max(float(duration), process.n / size),  # n more events cost little beside a start from all nodes
        size,
        None,
        bool(merged.all()),
    )


def low_rung(pilot: Tally) -> int:
    """Where short runs should stop. Higher costs them more; lower leaves more losses for the long runs to count."""
    if not pilot.outer:
        return len(pilot.reached) - 1
    lost = (pilot.reached - pilot.outer).astype(float)
    unseen = lost == 0
    lost[unseen] = 4.0 ** -np.arange(np.count_nonzero(unseen))  # in a walk with drift, losses fade fast with each rung
    # Under the best split between the two kinds, the root of the work is the sum of the roots of variance times cost.
    short = np.sqrt((pilot.runs - pilot.reached + 1) / pilot.reached * np.cumsum(pilot.steps))
    long = np.sqrt(pilot.runs * lost / pilot.reached / pilot.outer * pilot.events)
    return int(np.argmin(short + long))
