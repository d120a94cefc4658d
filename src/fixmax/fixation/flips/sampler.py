"""The fixation probability (fp) from runs that only flip, in the two stages of ``fixation/stages.py``.

A level is a number of mutants. Long runs go on to the very end, so nothing is assumed about mixing. One that is cut
short counts as lost for the low end of the interval, and as fixed for the high end.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fixmax.fixation.flips import runs
from fixmax.fixation.flips.rates import WORK_IN_A_PROPOSAL
from fixmax.fixation.intervals import UNSEEN, Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Stop, TooCostly, draws_needed, notice, sample
from fixmax.fixation.stages import Tally, TwoStages
from fixmax.fixation.starts import RandomSeeds, Seeds, one_by_one
from fixmax.fixation.twins.classes import twins_of
from fixmax.runtime.effort import PILOT_SHARE, SPARE_EVENTS, Effort

_FINISHERS = 24  # a pilot's runs that fix: enough to show their cost, and a level from which a tenth are still lost
_FIRST_RUNS = 2  # of a pilot; few, since each may go on until it is cut short
_PILOT_WORK = 0.1  # of the spare events, or of an allowance; past that, a rougher plan is the better buy
_SHARE_IF_OUT_OF_REACH = 0.1  # of a ceiling under which the tolerance cannot be met: the rest would gain little


def estimates(
    process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf, ceiling: float = math.inf
) -> list[Estimate]:
    """Estimate each set's fp from runs of its own. Sets that differ only by an exchange of twins share their runs.

    Raise TooCostly if the work looks like passing the ``allowance``, in events. A set that cannot meet the tolerance
    within its part of the ``ceiling`` stops early, with what it has by then.
    """
    distinct, places = distinct_sets(process, sets)
    effort = replace(effort.child("flips"), spare_events=effort.spare_events / len(distinct))
    spent = 0.0

    def estimate(seeds: Seeds, own_effort: Effort) -> Estimate:
        nonlocal spent
        # The first set stands for all. After it, giving up wastes work, and is done only past twice the allowance.
        own_allowance = max(1.0, 2 * allowance - spent) if spent else allowance / len(distinct)
        sampler = Flips(process, seeds, own_effort)
        found = sampler.estimate(own_allowance, ceiling / len(distinct))
        spent += sampler.spent
        return found

    found = one_by_one(distinct, effort, estimate)
    return [found[place] for place in places]


def distinct_sets(process: Process, sets: Sequence[Seeds]) -> tuple[list[Seeds], list[int]]:
    """Give the sets that differ by more than an exchange of twins, and the place among them of each of ``sets``."""
    class_of_node = twins_of(process).of_node
    distinct: list[Seeds] = []
    place_of_key: dict[object, int] = {}
    places = []
    for seeds in sets:
        key = seeds if isinstance(seeds, RandomSeeds) else np.sort(class_of_node[seeds]).tobytes()
        if key not in place_of_key:
            place_of_key[key] = len(distinct)
            distinct.append(seeds)
        places.append(place_of_key[key])
    return distinct, places


def least_events(process: Process, seed_count: int, fp_in_goals: float) -> float:
    """Forecast, on the low side and with no run made, the events for an fp that is so many times its goal."""
    advantage = process.advantage if process.has_dual else math.inf
    # Under an advantage a, a flip gains (a - 1) / (a + 1) nodes on average. Near a = 1 it is a fair walk.
    fair_walk = process.n / 3
    flips_per_node = min(fair_walk, 1 + 2 / (advantage - 1)) if advantage > 1 else fair_walk
    fixations = _FINISHERS + UNSEEN * fp_in_goals  # to rule out a rare loss on the way
    return fixations * (process.n - seed_count) * flips_per_node * WORK_IN_A_PROPOSAL


class Flips(TwoStages):
    """Samples fp of one seed set by runs that only flip."""

    method = "flips"

    def __init__(self, process: Process, seeds: Seeds, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.ceiling = math.inf
        # The number of mutants doubles from rung to rung, up to all nodes.
        rungs = max(1, math.ceil(math.log2(process.n / len(seeds))))
        self.ladder = np.minimum(len(seeds) << np.arange(1, rungs + 1, dtype=np.int64), process.n)

    def estimate(self, allowance: float = math.inf, ceiling: float = math.inf) -> Estimate:
        """Run the pilot, and then sample until the interval is narrow or there is a reason to stop."""
        self.ceiling = ceiling
        self.start_from(self._pilot(allowance), _FIRST_RUNS)
        stop = sample(self, allowance)
        if stop is Stop.TOO_COSTLY:
            raise TooCostly
        return self.supported(replace(self.so_far(), notice=notice(self, stop)))

    def run_short(self, count: int) -> Tally:
        return self._run(self.ladder[self.low_rung : self.low_rung + 1], count, self.short_cost, self.effort)

    def run_long(self, count: int) -> Tally:
        return self._run(self.ladder, count, self.long_cost, self.effort)

    def draw(self, count: int) -> None:
        super().draw(count)
        if self.has_a_gap():  # further runs would be cut short too
            self.most = self.drawn
        elif self.ceiling < math.inf:
            is_in_reach = draws_needed(self, self.effort.tol) * self.cost() < self.ceiling
            events_left = self.ceiling * (1 if is_in_reach else _SHARE_IF_OUT_OF_REACH) - self.spent
            self.most = self.drawn + max(0, events_left // self.cost())

    def so_far(self) -> Estimate:
        """Give the estimate from the runs so far."""
        found = self.measured()
        has_seen_nothing = found.half_width == 0.5
        return replace(found, value=0.5) if has_seen_nothing else found

    def intervals(self) -> Intervals:
        found = self.so_far()
        return Intervals.of((found.value, found.low, found.high))

    def obstacle(self) -> str | None:
        if self.has_a_gap():
            return (
                "Some runs neither died out nor took over in millions of flips, as when two near-traps hold different "
                "types. The interval is valid but wide."
            )
        if self.drawn >= self.most:
            return (
                "The chains have not mixed, and runs that only flip would need more than a few minutes. "
                "The interval is valid but wide. With --method flips they go on until it is narrow."
            )
        return None

    def _pilot(self, allowance: float) -> Tally:
        """Make long runs that enter no estimate. They show what a run costs, and at which rungs runs are lost."""
        effort = self.effort.share(PILOT_SHARE)
        affordable = min(_PILOT_WORK * allowance, PILOT_SHARE * _SHARE_IF_OUT_OF_REACH * self.ceiling)
        most_events = math.ceil(min(runs.longest_run(self.process), affordable / _FIRST_RUNS))
        tally = Tally.empty(len(self.ladder))
        while not effort.time_limit.ended():
            growth = min(3, _FINISHERS / max(1, tally.possible), affordable / max(1, tally.events))
            count = max(_FIRST_RUNS, math.ceil(tally.runs * growth))
            tally += self._run(self.ladder, count, tally.cost, effort, most_events)

            cut_short = tally.possible - tally.sure
            is_costly = tally.events > affordable or cut_short > max(1, tally.sure)
            if is_costly and allowance < math.inf and tally.sure < _FINISHERS / 2 and not effort.time_limit.ended():
                raise TooCostly
            # Where no run fixes, the choice of the low rung does not matter.
            is_long = tally.events > _PILOT_WORK * SPARE_EVENTS
            would_meet_tolerance = effort.rtol == math.inf and tally.runs > UNSEEN / effort.tol
            if is_costly or tally.possible >= _FINISHERS or would_meet_tolerance or (is_long and not tally.possible):
                break
            if tally.events > SPARE_EVENTS:
                break
        return tally

    def _run(
        self, ladder: np.ndarray, count: int, cost: float, effort: Effort, most_events: int | None = None
    ) -> Tally:
        """Make runs with fresh random numbers, and count their events as spent."""
        fresh = effort.child(self.spent)  # every run takes an event, so no two rounds share a stream
        tally = runs.run(self.process, self.seeds, ladder, count, cost, fresh, most_events).tally
        self.spent += tally.events
        return tally
