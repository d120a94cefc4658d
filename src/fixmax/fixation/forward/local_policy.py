"""The policy for local runs: how high they climb, what they meet there, and where the short ones stop.

These choices trade time against width. None of them can bias an estimate.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from fixmax.fixation.dual.kernels import coalesce
from fixmax.fixation.dual.pilot import patience, walk_of
from fixmax.fixation.dual.probe import Probe, grow
from fixmax.fixation.forward.local_runs import Tally
from fixmax.fixation.process import Process
from fixmax.fixation.starts import RandomSeeds, Seeds
from fixmax.runtime.effort import Effort

_OVERLAP = 16  # the nodes that a run and a probe would share if both were spread evenly; they then all but never miss
_GROWING_SETS = 8  # enough to time their growth to within about a third
# A set that has not grown after this many times the events that unhindered growth takes is taken to stay small.
_GROWTH_PATIENCE, _MOST_GROWTH_EVENTS_PER_NODE = 100, 100
_MERGING_SETS, _MERGING_PATIENCE = 4, 1 / 8  # less than the dual's own pilot, since a plan can be raised later
_UNMERGED_SHARE = 1 / 8  # of the time for which they were tried; the fast parts of the graph have settled by then
_TIME_SHARE = 0.2  # of a time limit
_SMALLEST_CAP = 8  # so that a probe does not hang on one lineage
_LEAD = 2  # a probe runs for this many times what the slowest set took to grow, or to merge
_CUTS_IN_A_DOUBLING, _MOST_CUTS = 2, 4096  # more would only cost memory
_FIRST_OVERLAP = 0.1  # with a whole dual: low, since a pilot that starts too high is the costlier mistake
_FREE_EVENTS_PER_NODE = 1  # a probe that starts from all nodes can run this long at next to no further cost
_MOVES = (1, 0.25, 0.5, 2, 4, 8, 16)  # of the top in one step; the model of the work holds only nearby
_OTHER_VARIANCE = 0.02  # relative, for each survivor: past this, surer meetings hardly narrow the interval
_LENGTHENING, _MOST_LENGTHENINGS = 4, 2  # of a probe whose inner set lingers in a trap; some traps never let go
_LOSS_DECAY = 4  # losses are taken to get this much rarer with each rung past the last one seen


@dataclass(frozen=True)
class Plan:
    """Where long runs stop, and the probe that they meet."""

    top: float  # a share of the whole mass
    duration: float  # of the probe
    size: float  # of the probe at its end
    doubling: float | None = None  # the time in which a growing inner set doubles; None for a whole dual
    merges: bool = True  # if the pilot's duals did not, a longer probe may well only cost more
    lengthenings: int = 0  # that have been tried all the same

    def higher(self) -> Plan:
        """For when too many runs neither die out nor meet the inner set."""
        if not self.merges and self.top * self.size >= _OVERLAP and self.lengthenings < _MOST_LENGTHENINGS:
            # Runs this high would not miss a set that had spread, so it is the inner set that needs more time.
            return replace(self, duration=_LENGTHENING * self.duration, lengthenings=self.lengthenings + 1)
        size = self.size if self.doubling is None else math.sqrt(2) * self.size
        return replace(self, top=min(1.0, 2 * self.top), duration=(1 + self.merges) * self.duration, size=size)

    def balanced(self, pilot: Tally) -> Plan:
        """A whole dual bounds fp at any level. A higher one costs more, and makes each meeting more certain."""
        if self.doubling is not None:
            return self

        def work(top: float) -> float:
            climbing = pilot.steps.sum() * (top / self.top) ** 2  # as if neutral: more mutants, for longer
            return (climbing + pilot.probe_events) * (1 / math.expm1(min(top * self.size, _OVERLAP)) + _OTHER_VARIANCE)

        return replace(self, top=min((min(1.0, move * self.top) for move in _MOVES), key=work))

    def ladder(self, masses: np.ndarray, seeds: Seeds) -> np.ndarray:
        """Levels that double, from just above the seeds' own to the top."""
        top = max(1, int(self.top * int(masses.sum())))
        start = seeds.k * masses.mean() if isinstance(seeds, RandomSeeds) else masses[seeds].sum()
        rungs = max(1, math.ceil(math.log2(top / start)))
        return top >> np.arange(rungs, dtype=np.int64)[::-1]

    def probe(self, n: int) -> Probe:
        if self.doubling is None:
            return Probe(self.duration, np.array([n], np.int64), True)
        cuts = min(_MOST_CUTS, math.ceil(_CUTS_IN_A_DOUBLING * self.duration / self.doubling))
        doublings_left = np.arange(cuts, 0, -1) * self.duration / cuts / self.doubling
        # The cap rises ever faster, but never as fast as the set can grow. So a set that lags can catch up.
        caps = np.maximum(_SMALLEST_CAP, self.size / (1 + doublings_left / 3) ** 2)
        return Probe(self.duration / cuts, caps.astype(np.int64), False)


def first_plan(process: Process, effort: Effort) -> Plan:
    effort = effort.child("local plan").share(_TIME_SHARE)
    return process.once(effort.stream, lambda: _growing_plan(process, effort) or _whole_plan(process, effort))


def _growing_plan(process: Process, effort: Effort) -> Plan | None:
    """If the dual gets large, a run and a probe need each hold only some √n nodes."""
    walk, size = walk_of(process), math.ceil(math.sqrt(_OVERLAP * process.n))
    most = int(min(_GROWTH_PATIENCE * size / min(1, process.r - 1), _MOST_GROWTH_EVENTS_PER_NODE * process.n))
    words = list(effort.stream.child("growth").seeds(_GROWING_SETS))
    results = effort.budget.run(lambda word, stop: grow(walk, word, size, most, stop), words, "pilot chains")
    doublings = [end - half_way for grown, half_way, end in results if grown]
    if 2 * len(doublings) <= _GROWING_SETS:
        return None
    return Plan(min(1.0, _OVERLAP / size), _LEAD * max(end for *_, end in results), size, float(np.mean(doublings)))


def _whole_plan(process: Process, effort: Effort) -> Plan:
    """A dual that stays small is cheap to run from all nodes."""
    walk, most = walk_of(process), int(_MERGING_PATIENCE * patience(process))
    words = list(effort.stream.child("merging").seeds(_MERGING_SETS))
    results = effort.budget.run(lambda word, stop: coalesce(walk, word, most, stop), words, "pilot chains")
    if not results:
        return Plan(1.0, 0.0, process.n)
    merged, times, _, sizes = map(np.array, zip(*results, strict=True))
    size = max(1.0, float(sizes.mean()))
    duration = _LEAD * times.max() if merged.all() else _UNMERGED_SHARE * times.mean()
    return Plan(
        _FIRST_OVERLAP / size,
        max(float(duration), _FREE_EVENTS_PER_NODE * process.n / size),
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
    lost[unseen] = float(_LOSS_DECAY) ** -np.arange(np.count_nonzero(unseen))
    # Under the best split between the two kinds, the root of the work is the sum of the roots of variance times cost.
    short = np.sqrt((pilot.runs - pilot.reached + 1) / pilot.reached * np.cumsum(pilot.steps))
    long = np.sqrt(pilot.runs * lost / pilot.reached / pilot.outer * pilot.events)
    return int(np.argmin(short + long))
