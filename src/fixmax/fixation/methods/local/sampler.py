"""The sampler for local runs: a pilot tunes the plan, and then short and long runs estimate fp.

For any stopping time of a run, and an independent dual at a fixed time,
P(the mutants meet the inner set) ≤ fp(S) ≤ P(they meet the outer set). So stopping too soon widens the interval,
and cannot bias it. Many short runs find the chance of getting started, and fewer long ones that of going on.

The package's docstring explains the terms. An *allowance* is the number of events past which the dual is cheaper.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fixmax.fixation.methods.dual.pilot import cause_of_slow_mixing
from fixmax.fixation.methods.local import controlled, runs
from fixmax.fixation.methods.local.kernels import Probe
from fixmax.fixation.methods.local.plan import LocalPlan, first_plan
from fixmax.fixation.methods.local.runs import NO_PROBE, tables_of
from fixmax.fixation.methods.local.stages import Survival, Tally, TwoStages, has_too_many_undecided
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds, neutral_limit, one_by_one
from fixmax.fixation.shared.intervals import UNSEEN, Estimate
from fixmax.fixation.shared.sampling import Seen, Stop, TooCostly, notice, sample
from fixmax.runtime.effort import PILOT_SHARE, SPARE_EVENTS, Effort

# A pilot's runs that get to the top. So many show their cost to within a third, and four times as many show a level
# from which one run in twenty is still lost.
_FINISHERS = 12
_MOST_BALANCINGS = 4  # noise could move the top up and down for ever
_PILOT_WORK = 0.1  # of the spare events, or of an allowance; past that, a rougher plan is the better buy


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf) -> list[Estimate]:
    """Estimate each set's fp by local runs: with controls where those apply, and otherwise with probes."""
    return (controlled.estimates if controlled.suits(process) else by_probes)(process, sets, effort, allowance)


def by_probes(process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf) -> list[Estimate]:
    """Estimate each set's fp with probes. Raise TooCostly if the first passes its part of the allowance."""
    plan = first_plan(process, effort)
    effort = replace(effort.child("local"), spare_events=effort.spare_events / len(sets))
    allowances = iter([allowance / len(sets)])  # only the first set has one: after that, giving up is a waste

    def estimate(seeds: Seeds, own_effort: Effort) -> Estimate:
        return LocalRuns(process, seeds, plan, own_effort).estimate(next(allowances, math.inf))

    return one_by_one(sets, effort, estimate)


class LocalRuns(TwoStages):
    """Samples fp of one seed set by local runs."""

    method = "local"

    def __init__(self, process: Process, seeds: Seeds, plan: LocalPlan, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.seeds = seeds
        self.plan = plan
        self.neutral_fp = neutral_limit(process, seeds)
        self.allowance = math.inf
        self.balancings_left = _MOST_BALANCINGS
        self.earlier = Estimate(math.nan, 0.0, 1.0, "local")  # the estimate from before the plan was last raised

    def estimate(self, allowance: float = math.inf) -> Estimate:
        """Run the pilot, and then sample until the interval is narrow or there is a reason to stop."""
        self.allowance = allowance
        self.start_from(self._pilot(), _FINISHERS)
        stop = sample(self, allowance)
        if stop is Stop.TOO_COSTLY:
            raise TooCostly(self._left_wide())
        if stop is Stop.NARROW:
            return self.supported(self.so_far())
        narrower = min(self._left_wide(), self.earlier, key=lambda each: each.half_width)
        return replace(narrower, notice=notice(self, stop))

    def run_short(self, count: int) -> Tally:
        short_ladder = self.ladder[self.low_rung : self.low_rung + 1]
        return self._run(short_ladder, NO_PROBE, count, self.short_cost, self.effort)

    def run_long(self, count: int) -> Tally:
        return self._run(self.ladder, self.plan.probe(self.process.n), count, self.long_cost, self.effort)

    def so_far(self) -> Estimate:
        """Give the estimate from the runs so far, narrowed by what fp at r = 1 implies."""
        found = self.measured()
        low, high = map(float, self.process.sides.fp_range(found.low, found.high, self.neutral_fp))
        has_seen_nothing = found.half_width == 0.5
        value = (low + high) / 2 if has_seen_nothing else max(found.value, low)
        return Estimate(value, low, high, "local")

    def _left_wide(self) -> Estimate:
        """Give the estimate from the runs so far, as the answer of a sample that has not met its goal."""
        return self.supported(replace(self.so_far(), notice="The interval is wider than was asked."))

    def intervals(self) -> Seen:
        found = self.so_far()
        # A gap is final only once the top cannot be raised any more.
        gap = self.survival().gap if self.has_a_gap() and self.plan.top == 1 else 0.0
        return Seen.of(found, gap=gap)

    def cost_of_restart(self, wished: Any) -> float | None:
        is_wide = np.any(self.so_far().reach > wished)
        if is_wide and self.has_a_gap() and self.plan.top < 1:
            return self.first * self.cost()
        return None

    def restart(self) -> None:
        self.earlier = self._left_wide()
        self.plan = self.plan.higher()
        self.start_from(self._pilot(), _FINISHERS)

    def obstacle(self) -> str | None:
        if not self.intervals().gap:
            return None
        cause = cause_of_slow_mixing(self.process, self.effort)
        return f"Some runs neither died out nor took over: {cause}. The interval is valid but wide."

    @property
    def ladder(self) -> np.ndarray:
        return self.plan.ladder(tables_of(self.process).masses, self.seeds)

    def _pilot(self) -> Tally:
        """Make long runs that enter no estimate. They move the plan if need be, and show where runs are lost."""
        effort = self.effort.share(PILOT_SHARE)
        most_events = _PILOT_WORK * SPARE_EVENTS
        tally = Tally.empty(len(self.ladder))
        spent_before = self.spent
        while not effort.time_limit.ended():
            wanted_finishers = _FINISHERS if self.balancings_left else 4 * _FINISHERS
            growth = min(3, wanted_finishers / max(1, tally.possible), most_events / max(1, tally.events))
            count = max(_FINISHERS, tally.runs * growth)
            tally += self._run(self.ladder, self.plan.probe(self.process.n), count, tally.cost, effort)

            # The pilot has used up its part of the allowance.
            if self.spent - spent_before > _PILOT_WORK * self.allowance and not self.effort.time_limit.ended():
                if tally.possible < _FINISHERS:
                    raise TooCostly
                break  # with finishers in hand, the runs that count can forecast their work
            # The plan moves, and the runs so far say nothing about the new one.
            if self._rebalance(tally) or self._raise_plan(tally):
                tally = Tally.empty(len(self.ladder))
                continue
            # The plan stands. Stop once enough is known, or more is not worth its cost.
            would_meet_tolerance = effort.rtol == math.inf and tally.runs > UNSEEN / effort.tol
            if tally.possible >= 4 * _FINISHERS or tally.events > most_events or would_meet_tolerance:
                break
        return tally

    def _raise_plan(self, pilot: Tally) -> bool:
        """Raise the plan if the pilot's runs stop too soon, and say whether it was raised."""
        # Past half of the spare events, only the absolute tolerance counts.
        effort = self.effort if self.spent < self.effort.spare_events / 2 else self.effort.absolute()
        if self.plan.top >= 1:
            return False
        fp = Survival.of(Tally.empty(1), pilot, 0).value
        if not has_too_many_undecided(pilot, effort.goal(fp)):
            return False
        self.plan = self.plan.higher()
        return True

    def _rebalance(self, pilot: Tally) -> bool:
        """Move the top if that promises less work, and say whether it moved."""
        if not self.balancings_left or pilot.reached[-1] < _FINISHERS:
            return False
        before = self.plan
        self.plan = before.balanced(pilot)
        has_moved = self.plan != before
        self.balancings_left = self.balancings_left - 1 if has_moved else 0
        return has_moved

    def _run(self, ladder: np.ndarray, probe: Probe, count: float, cost: float, effort: Effort) -> Tally:
        """Make runs with fresh random numbers, and count their events as spent."""
        fresh = effort.child(self.spent)  # every run takes an event, so no two rounds share a stream
        tally = runs.run(self.process, self.seeds, ladder, probe, math.ceil(count), cost, fresh)
        self.spent += tally.events
        return tally
