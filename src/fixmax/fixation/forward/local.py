"""Estimates for r > 1 from forward runs that touch only the mutants, and stop long before fixation.

For any stopping time of a run, and an independent dual at a fixed time,
P(the mutants meet the inner set) ≤ fp(S) ≤ P(they meet the outer set). So stopping too soon widens the interval,
and cannot bias it. Many short runs find the chance of getting started, and fewer long ones that of going on.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.fixation.dual.probe import Probe
from fixmax.fixation.forward import local_runs
from fixmax.fixation.forward.local_interval import Shares
from fixmax.fixation.forward.local_policy import Plan, first_plan, low_rung
from fixmax.fixation.forward.local_runs import NO_PROBE, Tally, spread_of
from fixmax.fixation.intervals import UNSEEN, Estimate, shortfall_notice
from fixmax.fixation.process import Process
from fixmax.fixation.starts import Seeds, neutral_fp
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

_FIRST_RUNS = 16
_MOST_GROWTH = 4  # in one round, since an early estimate of the need is rough
_PILOT_SURVIVORS = 48  # enough to show a level from which one run in twenty is still lost
_SURVIVORS_THAT_SHOW_A_COST = 12  # to within about a third
_MOST_BALANCINGS = 4  # noise could move the top up and down for ever
_PILOT_EVENTS = 5e7  # under a second; a rougher choice of level is then the better buy
_PILOT_TIME_SHARE = 0.3  # of a time limit; the rest is for the runs that count
_PILOT_SHARE = 0.1  # of an allowance, so that little is lost where this method proves too slow
_PILOT_SPARE_SHARE = 0.5  # of the spare events; after that, only the absolute tolerance can raise a pilot's plan
_GAP_SHARE = 0.6  # of the goal; a wider gap between inner and outer means that runs stop too soon
_MISSES_THAT_SHOW_A_GAP = 4
_GAP_REACH = 0.6  # of a gap that stays: each side of the interval is then little more than half of it
_AIM = 0.98  # of the goal, so that the last round does not end just short
_EVENTS_WITHOUT_A_HIT = 1e10  # a minute or two; a relative accuracy is then out of this method's reach


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    if process.r <= 1:
        raise InputError("The method 'local' is for r above 1. Use 'auto'.")
    found = estimates_within(process, sets, effort, math.inf)
    assert found is not None, "there is no allowance to exceed"
    return found


def estimates_within(
    process: Process, sets: Sequence[Seeds], effort: Effort, allowance: float
) -> list[Estimate] | None:
    """None as soon as it looks as if the work would take more events than the allowance."""
    plan = first_plan(process, effort)
    found: list[Estimate] = []
    for index, seeds in enumerate(sets):
        own = effort.child("local", index).share(1 / (len(sets) - index))
        own = replace(own, spare_events=effort.spare_events / len(sets))
        with progress.part(index / len(sets), (index + 1) / len(sets)):
            # Once a set is done, it is too late to give up.
            estimate = Estimator(process, seeds, plan, own).estimate(math.inf if found else allowance / len(sets))
        if estimate is None:
            return None
        found.append(estimate)
    return found


class Estimator:
    """fp of one seed set."""

    def __init__(self, process: Process, seeds: Seeds, plan: Plan, effort: Effort) -> None:
        self.process, self.seeds, self.plan, self.effort = process, seeds, plan, effort
        self.spent = 0  # events, in all
        self.spent_for_tol = math.inf  # those at which the absolute tolerance was met
        self.balancings = _MOST_BALANCINGS  # that are left
        self.stuck = False  # runs that were meant to go to the end ran out of patience
        self.earlier = Estimate(0.5, 0.0, 1.0, "local")  # from before the plan was last raised

    def estimate(self, allowance: float) -> Estimate | None:
        while True:
            pilot = self._pilot(_PILOT_SHARE * allowance)
            if pilot is None:
                return None
            found = self._sample(pilot, allowance)
            if found is None or self._is_final(found):
                return found and self._conclude(found)
            self.earlier, self.plan = found, self.plan.higher()

    def _is_final(self, found: Estimate) -> bool:
        within = found.reach <= self.effort.goal(found.value)
        return bool(within or self.stuck or self.effort.budget.ended() or self._spare(found) <= 0)

    def _pilot(self, allowance: float) -> Tally | None:
        """Long runs that enter no estimate. They raise the plan if need be, and show where runs are lost."""
        effort = self.effort.share(_PILOT_TIME_SHARE)
        tally, began = Tally.empty(len(self._ladder())), self.spent
        while not effort.budget.ended():
            wanted = _SURVIVORS_THAT_SHOW_A_COST if self.balancings else _PILOT_SURVIVORS
            growth = min(_MOST_GROWTH - 1, wanted / max(1, tally.outer), _PILOT_EVENTS / max(1, tally.events))
            runs = max(_FIRST_RUNS, tally.runs * growth)
            tally += self._run(self._ladder(), self.plan.probe(self.process.n), runs, _cost(tally), effort)
            if self.spent - began > allowance and not self.effort.budget.ended():
                # With survivors in hand, the runs that count can forecast their work, and need not guess it.
                return tally if tally.outer >= _SURVIVORS_THAT_SHOW_A_COST else None
            enough = tally.outer >= _PILOT_SURVIVORS or tally.events > _PILOT_EVENTS
            if self._rebalance(tally):
                tally = Tally.empty(len(self._ladder()))
            elif self._pilot_stops_too_soon(tally):
                self.plan = self.plan.higher()
                tally = Tally.empty(len(self._ladder()))
            elif enough or (self.effort.rtol == math.inf and tally.runs > UNSEEN / self.effort.tol):
                break
        return tally

    def _pilot_stops_too_soon(self, pilot: Tally) -> bool:
        shares = self._shares(Tally.empty(1), pilot, 0)
        affordable = self.spent < _PILOT_SPARE_SHARE * self.effort.spare_events
        effort = self.effort if affordable else self.effort.absolute()
        return self.plan.top < 1 and _stops_too_soon(pilot, shares, effort)

    def _rebalance(self, pilot: Tally) -> bool:
        """Move the top if that promises less work, and say whether it moved."""
        if not self.balancings or pilot.reached[-1] < _SURVIVORS_THAT_SHOW_A_COST:
            return False
        before, self.plan = self.plan, self.plan.balanced(pilot)
        self.balancings = self.balancings - 1 if self.plan != before else 0
        return self.plan != before

    def _sample(self, pilot: Tally, allowance: float) -> Estimate | None:
        """Add runs until the interval is narrow enough, or until more would not help under this plan."""
        ladder, probe, rung = self._ladder(), self.plan.probe(self.process.n), low_rung(pilot)
        costs = max(1.0, pilot.steps[: rung + 1].sum() / max(1, pilot.runs)), _cost(pilot)
        short, long = Tally.empty(1), Tally.empty(len(ladder))
        more: Sequence[float] = [max(_FIRST_RUNS, pilot.runs)] * 2
        while True:
            short += self._run(ladder[rung : rung + 1], NO_PROBE, more[0], costs[0], self.effort)
            long += self._run(ladder, probe, more[1], costs[1], self.effort)
            shares, runs = self._shares(short, long, rung), (short.runs, long.runs)
            found = shares.estimate(sum(runs), long.reached[rung])
            goal = float(self.effort.goal(found.value))
            if found.reach <= self.effort.tol:
                self.spent_for_tol = min(self.spent_for_tol, self.spent)
            if self._is_final(found):
                return found
            too_soon = _stops_too_soon(long, shares, self.effort)
            if too_soon and self.plan.top < 1:
                return found
            if too_soon and found.reach <= max(goal, _GAP_REACH * shares.gap):
                self.stuck = True
                return found
            # The absolute tolerance comes first, since only what goes beyond it is rationed.
            aim = goal if found.reach <= self.effort.tol else self.effort.tol
            costs = _cost(short), _cost(long)
            needed = np.subtract(shares.runs_needed(_AIM * max(aim, _GAP_REACH * shares.gap), runs, costs), runs)
            if not needed.any():  # a gap that too few misses have shown
                needed[1] = long.runs
            to_come = min(float(needed @ costs), self._spare(found))
            shown = long.outer >= _SURVIVORS_THAT_SHOW_A_COST or self.spent > _PILOT_SHARE * allowance
            if to_come > allowance and shown:
                return None
            growth = (_MOST_GROWTH - 1) * np.array([sum(runs), long.runs])
            more = np.minimum(needed * to_come / (needed @ costs), growth).tolist()
            progress.next_round(self.spent, float(np.dot(more, costs)), self.spent + to_come, found)

    def _ladder(self) -> np.ndarray:
        return self.plan.ladder(spread_of(self.process).masses, self.seeds)

    def _run(self, ladder: np.ndarray, probe: Probe, runs: float, cost: float, effort: Effort) -> Tally:
        fresh = effort.child(self.spent)  # every run takes an event, so no two rounds share a stream
        tally = local_runs.run(self.process, self.seeds, ladder, probe, math.ceil(runs), cost, fresh)
        self.spent += tally.events
        return tally

    @staticmethod
    def _shares(short: Tally, long: Tally, rung: int) -> Shares:
        survivors = int(long.reached[rung])
        reached = (int(short.reached[0]) + survivors) / max(1, short.runs + long.runs)
        return Shares(reached, long.inner / survivors, long.outer / survivors) if survivors else Shares(reached, 0, 1)

    def _spare(self, found: Estimate) -> float:
        """The events that may yet be spent. There is no limit until the absolute tolerance is met."""
        spare = min(self.effort.spare_events, math.inf if found.low else _EVENTS_WITHOUT_A_HIT)
        return self.spent_for_tol + spare - self.spent

    def _conclude(self, found: Estimate) -> Estimate:
        if self.earlier.half_width < found.half_width and found.reach > self.effort.goal(found.value):
            found = self.earlier
        # A bias can only help the mutants, so the neutral value is a floor.
        neutral = neutral_fp(self.process, self.seeds)
        low = max(found.low, neutral) if neutral < found.high else found.low
        value = (low + found.high) / 2 if found.half_width == 0.5 else max(found.value, low)
        found = Estimate(value, low, found.high, "local")
        notice = shortfall_notice(found, self.effort, f"{self.spent:,} events of local runs")
        if notice and self.stuck:
            notice = (
                "Some runs neither died out nor took over: part of the graph is reached only very slowly, through a "
                "weak edge, a near-trap or a long path. The interval is valid but wide."
            )
        return replace(found, notice=notice)


def _stops_too_soon(long: Tally, shares: Shares, effort: Effort) -> bool:
    shown = long.outer - long.inner >= _MISSES_THAT_SHOW_A_GAP
    return shown and shares.gap > _GAP_SHARE * effort.goal(shares.value)


def _cost(tally: Tally) -> float:
    """The events in one run."""
    return max(1.0, tally.events / max(1, tally.runs))
