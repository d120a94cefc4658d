"""Estimates for r > 1 from forward runs that touch only the mutants, and stop long before fixation.

For any stopping time of a run, and an independent dual at a fixed time,
P(the mutants meet the inner set) ≤ fp(S) ≤ P(they meet the outer set). So stopping too soon widens the interval,
and cannot bias it. Many short runs find the chance of getting started, and fewer long ones that of going on.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fixmax.fixation.dual.pilot import cause_of_slow_mixing
from fixmax.fixation.intervals import UNSEEN, Estimate
from fixmax.fixation.local import runs
from fixmax.fixation.local.interval import Survival, stops_too_soon
from fixmax.fixation.local.plan import LocalPlan, first_plan, low_rung
from fixmax.fixation.local.probe import Probe
from fixmax.fixation.local.runs import NO_PROBE, Tally, spread_of
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import GAP_SHARE, Intervals, Sampler, Stop, notice, sample
from fixmax.fixation.starts import Seeds, neutral_limit, one_by_one
from fixmax.runtime.effort import PILOT_SHARE, SPARE_EVENTS, Effort

# A pilot's runs that get to the top. So many show their cost to within a third, and four times as many show a level
# from which one run in twenty is still lost.
_SURVIVORS = 12
_MOST_BALANCINGS = 4  # noise could move the top up and down for ever
_PILOT_WORK = 0.1  # of the spare events, or of an allowance; past that, a rougher plan is the better buy


class TooCostly(Exception):
    """The work would take more events than the allowance."""


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float = math.inf) -> list[Estimate]:
    plan, allowances = first_plan(process, effort), iter([allowance / len(sets)])  # after one set, giving up is a waste
    effort = replace(effort.child("local"), spare_events=effort.spare_events / len(sets))
    return one_by_one(
        sets, effort, lambda seeds, own: LocalRuns(process, seeds, plan, own).estimate(next(allowances, math.inf))
    )


class LocalRuns(Sampler):
    """fp of one seed set. A draw is the work of one long run, and goes to long or to short ones as suits best."""

    noun = "long runs' worth of work"
    short: Tally
    long: Tally
    costs: tuple[float, float]  # of a run of each kind

    def __init__(self, process: Process, seeds: Seeds, plan: LocalPlan, effort: Effort) -> None:
        super().__init__(effort)
        self.process, self.seeds, self.plan = process, seeds, plan
        self.neutral, self.allowance = neutral_limit(process, seeds), math.inf
        self.balancings = _MOST_BALANCINGS  # that are left
        self.earlier = Estimate(0.5, 0.0, 1.0, "local")  # from before the plan was last raised

    def estimate(self, allowance: float = math.inf) -> Estimate:
        self.allowance = allowance
        self._prepare()
        if (stop := sample(self, allowance)) is Stop.TOO_COSTLY:
            raise TooCostly
        if stop is Stop.NARROW:
            return self.so_far()
        return replace(min(self.so_far(), self.earlier, key=lambda each: each.half_width), notice=notice(self, stop))

    def draw(self, count: int) -> None:
        short, long = self._best_split(count * self.cost()) if self.drawn else (count, count)
        self.short += self._run(self.ladder[self.rung : self.rung + 1], NO_PROBE, short, self.costs[0], self.effort)
        self.long += self._run(self.ladder, self.plan.probe(self.process.n), long, self.costs[1], self.effort)
        self.costs = self.short.cost, self.long.cost
        self.drawn = (self.short.events + self.long.events) / self.cost()

    def cost(self) -> float:
        return self.costs[1]

    def so_far(self) -> Estimate:
        found = self._survival().estimate(self.short.runs + self.long.runs, self.long.reached[self.rung])
        low, high = map(float, self.process.sides.fp_range(found.low, found.high, self.neutral))
        return Estimate((low + high) / 2 if found.half_width == 0.5 else max(found.value, low), low, high, "local")

    def intervals(self) -> Intervals:
        found = self.so_far()
        gap = self._survival().gap if self._stops_too_soon() and self.plan.top == 1 else 0.0
        return Intervals.of((found.value, found.low, found.high), gap=gap)

    def reach_after(self, draws: float) -> np.ndarray:
        return np.array([self._reach_with(*self._best_split((draws - self.drawn) * self.cost()))])

    def cost_of_restart(self, wished: Any) -> float | None:
        is_wide = np.any(self.so_far().reach > wished)
        return self.first * self.cost() if is_wide and self._stops_too_soon() and self.plan.top < 1 else None

    def restart(self) -> None:
        self.earlier, self.plan = self.so_far(), self.plan.higher()
        self._prepare()

    def obstacle(self) -> str | None:
        if not self.intervals().gap:
            return None
        cause = cause_of_slow_mixing(self.process, self.effort)
        return f"Some runs neither died out nor took over: {cause}. The interval is valid but wide."

    def _survival(self) -> Survival:
        return Survival.of(self.short, self.long, self.rung)

    def _stops_too_soon(self) -> bool:
        return stops_too_soon(self.long, self.effort.goal(self._survival().value))

    def _best_split(self, events: float) -> tuple[float, float]:
        """How many more short and long runs narrow the interval most, for so many events."""
        shares = 1 / (1 + 3.0 ** np.arange(-4, 5))  # from nearly all for long runs, to nearly none
        splits = zip((1 - shares) * events / self.costs[0], shares * events / self.costs[1], strict=True)
        return min(splits, key=lambda split: self._reach_with(*split))

    def _reach_with(self, short: float, long: float) -> float:
        seen, long = self._survival(), self.long.runs + long
        if self.long.reached[self.rung] and not self._stops_too_soon():
            # A large gap from only a few misses may well shrink, and must not make the goal look out of reach.
            allowed = GAP_SHARE * float(self.effort.goal(seen.value)) / seen.reached
            seen = replace(seen, inner=max(seen.inner, seen.outer - allowed))
        return seen.estimate(self.short.runs + short + long, long * seen.reached).reach

    def _prepare(self) -> None:
        pilot = self._pilot()
        self.rung, self.first, self.drawn = low_rung(pilot), max(_SURVIVORS, pilot.runs), 0
        self.costs = max(1.0, pilot.steps[: self.rung + 1].sum() / max(1, pilot.runs)), pilot.cost
        self.short, self.long = Tally.empty(1), Tally.empty(len(self.ladder))

    @property
    def ladder(self) -> np.ndarray:
        return self.plan.ladder(spread_of(self.process).masses, self.seeds)

    def _pilot(self) -> Tally:
        """Long runs that enter no estimate. They move the plan if need be, and show where runs are lost."""
        effort, most_events = self.effort.share(PILOT_SHARE), _PILOT_WORK * SPARE_EVENTS
        tally, began = Tally.empty(len(self.ladder)), self.spent
        while not effort.time_limit.ended():
            wanted = _SURVIVORS if self.balancings else 4 * _SURVIVORS
            count = max(
                _SURVIVORS, tally.runs * min(3, wanted / max(1, tally.outer), most_events / max(1, tally.events))
            )
            tally += self._run(self.ladder, self.plan.probe(self.process.n), count, tally.cost, effort)
            if self.spent - began > _PILOT_WORK * self.allowance and not self.effort.time_limit.ended():
                if tally.outer < _SURVIVORS:
                    raise TooCostly
                break  # with survivors in hand, the runs that count can forecast their work
            if self._rebalance(tally) or self._raise(tally):
                tally = Tally.empty(len(self.ladder))
            elif (
                tally.outer >= 4 * _SURVIVORS
                or tally.events > most_events
                or (effort.rtol == math.inf and tally.runs > UNSEEN / effort.tol)
            ):
                break
        return tally

    def _raise(self, pilot: Tally) -> bool:
        """Raise the plan if runs stop too soon. Past half of the spare events, only the absolute tolerance counts."""
        effort = self.effort if self.spent < self.effort.spare_events / 2 else self.effort.absolute()
        if must := self.plan.top < 1 and stops_too_soon(
            pilot, effort.goal(Survival.of(Tally.empty(1), pilot, 0).value)
        ):
            self.plan = self.plan.higher()
        return must

    def _rebalance(self, pilot: Tally) -> bool:
        """Move the top if that promises less work, and say whether it moved."""
        if not self.balancings or pilot.reached[-1] < _SURVIVORS:
            return False
        before, self.plan = self.plan, self.plan.balanced(pilot)
        self.balancings = self.balancings - 1 if self.plan != before else 0
        return self.plan != before

    def _run(self, ladder: np.ndarray, probe: Probe, count: float, cost: float, effort: Effort) -> Tally:
        fresh = effort.child(self.spent)  # every run takes an event, so no two rounds share a stream
        tally = runs.run(self.process, self.seeds, ladder, probe, math.ceil(count), cost, fresh)
        self.spent += tally.events
        return tally
