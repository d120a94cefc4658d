"""The mean times from runs that only flip. ``kernels.py`` explains how such a run is timed.

The danger is a kind of run that is too rare to be seen and so long that it carries the mean, as when handicapped
mutants take an island that hardly any migrant reaches. So trial runs from ``slow_starts`` measure how long a run can
take, and the high end of the interval allows for an unseen one of that length.
"""

import math
from collections.abc import Sequence

from fixmax.fixation.methods.flips import runs
from fixmax.fixation.methods.flips.slow_starts import slow_starts
from fixmax.fixation.methods.forward.runs import STEPS_IN_AN_EVENT
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.questions.times import Times
from fixmax.fixation.shared.intervals import UNSEEN
from fixmax.fixation.shared.timed_runs import TimedRuns, TimeSampler
from fixmax.runtime.effort import HOPELESS_EVENTS, PILOT_SHARE, Effort

_TRIALS = 4  # runs from each slow start; the longest of so many is seldom under their mean
_FAR_LONGER = 10  # times the longest run: a slow start that takes more is of a kind that no run has met
# A race between flips and plain steps ends after so many fixations, which are most of the work, or so many events.
_FIXATIONS_IN_A_RACE = 4
_EVENTS_IN_A_RACE = 2e7


def times(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Times]:
    """Give each seed set's mean times from runs that only flip."""
    effort = effort.child("flips")
    slowest = _steps_from_slow_starts(process, effort.child("slow starts").share(PILOT_SHARE))
    return [_TimedFlips(process, seeds, slowest, effort).times() for seeds in sets]


def plain_steps_are_cheaper(process: Process, seeds: Seeds, effort: Effort) -> bool:
    """Make trial runs, whose times are just what plain runs would cost."""
    effort = effort.child("race").share(PILOT_SHARE**2)
    events = 0
    timed = TimedRuns()
    while timed.fixing.count < _FIXATIONS_IN_A_RACE and events < _EVENTS_IN_A_RACE and not effort.time_limit.ended():
        count = max(2, timed.every.count)
        more, work = runs.timed(process, seeds, count, events / count, effort.child(events), int(_EVENTS_IN_A_RACE))
        events += work
        timed += more
    return timed.every.total / STEPS_IN_AN_EVENT < events


def _steps_from_slow_starts(process: Process, effort: Effort) -> float:
    """Give the steps of the longest trial run, or infinity if one of them did not end."""
    longest = 0.0
    for index, seeds in enumerate(slow_starts(process)):
        timed, _ = runs.timed(process, seeds, _TRIALS, 0.0, effort.child(index))
        if timed.cut_short or timed.every.count < _TRIALS:
            return math.inf
        longest = max(longest, timed.longest_run)
    return longest


class _TimedFlips(TimeSampler):
    """Samples the mean times of one seed set. ``slowest`` is the number of steps that a slow start takes."""

    method = "flips"

    def __init__(self, process: Process, seeds: Seeds, slowest: float, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.slowest = slowest
        # Where some runs do not end, only lower bounds can be had. They are not worth a second for each run.
        self.most_events = runs.longest_run(process) // (self.first if slowest == math.inf else 1)

    def run(self, count: int) -> TimedRuns:
        fresh = self.effort.child(self.drawn)
        timed, events = runs.timed(self.process, self.seeds, count, self.cost(), fresh, self.most_events)
        self.spent += events
        return timed

    def draw(self, count: int) -> None:
        super().draw(count)
        has_tried = self.spent > min(self.effort.spare_events, HOPELESS_EVENTS)
        if has_tried and self._cannot_rule_out_slow_runs():
            self.most = self.drawn

    def longest_mean(self) -> float:
        return max(self.slowest, self.timed.longest_run)

    def _cannot_rule_out_slow_runs(self) -> bool:
        """Tell whether no run has been a slow one, and it would take hopelessly many to show that those are rare."""
        if self.slowest < _FAR_LONGER * self.timed.longest_run or not self.drawn:
            return False
        goal = float(self.effort.goal(self.timed.every.total / self.drawn))
        return UNSEEN * self.slowest * self.cost() > HOPELESS_EVENTS * goal

    def obstacle(self) -> str | None:
        if self.slowest == math.inf:
            return (
                f"These {self.drawn:,} runs give only lower bounds, since trial runs from other starts did not end. "
                "That happens where a near-trap holds out against the rest of the graph, or under a short time limit."
            )
        if self.timed.cut_short:
            return "Some runs neither died out nor took over in millions of flips, so the high end is only a guess."
        if self._cannot_rule_out_slow_runs():
            return (
                f"From some starts a run takes {self.slowest:.1g} steps, as when an island holds the other type. "
                f"None of {self.drawn:,} runs came to that, but a rarer one could carry the mean."
            )
        return None
