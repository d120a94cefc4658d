"""Estimates every node's fp for r < 1, from independent pairs of weighted ensembles.

A *pilot* finds a first plan: enough copies, and a long enough burn-in, for the two starts to agree. Pairs are then
drawn under that plan. If their results lie too far apart, or the starts still differ, sampling restarts under a larger
one. The package's docstring explains the other terms.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fixmax.fixation.methods.dual.pilot import mixing_of
from fixmax.fixation.methods.ensembles import policy
from fixmax.fixation.methods.ensembles.ensemble import Ensemble
from fixmax.fixation.methods.ensembles.policy import EnsemblePlan
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import EveryNode
from fixmax.fixation.shared.intervals import Estimate, Interval
from fixmax.fixation.shared.sampling import Sampler, Seen, Stop, notice, sample
from fixmax.runtime.effort import HOPELESS_EVENTS, Effort

_FROM_ALL_NODES = 0
_FROM_ONE_NODE = 1
_STARTS = (_FROM_ALL_NODES, _FROM_ONE_NODE)


class EnsembleSampler(Sampler):
    """Samples every node's fp, driven by ``sampling.sample``. A draw is a pair of ensembles, one from each start."""

    noun = "pairs of ensembles"
    first = policy.FIRST_PAIRS

    def __init__(self, process: Process, effort: Effort) -> None:
        super().__init__(effort)
        self.process = process
        self.mixing = mixing_of(process, effort)
        self.results = np.empty((0, len(_STARTS), 1 + process.n))  # under the present plan, as ``policy`` lays them out
        self.latest: list[Estimate | None] = [None] * process.n  # from those results
        self.found: list[Estimate | None] = [None] * process.n  # from the latest plan that could be trusted on each
        self.is_spent = False  # whether it stopped because the effort's spare events ran out

    def estimates(self) -> list[Estimate | None]:
        """Sample, and give each node's estimate, or None for a node on which the ensembles cannot be trusted."""
        is_within_reach = self.mixing.mixed and self.mixing.size <= policy.LARGEST_DUAL
        plan = self._first_plan() if is_within_reach else None
        if plan is None:
            return self.found
        self.plan = plan
        stop = sample(self)
        self.is_spent = stop is Stop.SPARE_SPENT
        why_wide = notice(self, stop)
        estimates = list(self.found)
        for node, estimate in enumerate(self.found):
            if estimate and estimate.reach > self.effort.goal(estimate.value):
                estimates[node] = replace(estimate, notice=why_wide)
        return estimates

    def draw(self, count: int) -> None:
        """Run so many more pairs, and update the estimates."""
        jobs = [(len(self.results) + number, start) for number in range(count) for start in _STARTS]
        means = []
        works = []
        for result in self.effort.time_limit.run(self._run_ensemble, jobs, "ensembles"):
            if result is None:
                break  # to keep later ensembles would favour quick ones
            mean, work = result
            means.append(mean)
            works.append(work)
        whole_pairs = len(means) // 2
        new_results = np.reshape(means[: 2 * whole_pairs], (-1, *self.results.shape[1:]))
        self.results = np.concatenate([self.results, new_results])
        self.drawn = len(self.results)
        self.spent += sum(works)
        self.latest = policy.intervals(self.results)
        self.found = [new or old for new, old in zip(self.latest, self.found, strict=True)]

    def cost(self) -> float:
        """Give the events in one pair."""
        return 2 * self.plan.events

    def intervals(self) -> Seen:
        """Give the intervals of the nodes that must meet the goal. They are trusted only if every one of them is."""
        estimates = [self.latest[node] for node in self._nodes_that_count()]
        return Seen.of(*(each or Interval(0, 0, 1) for each in estimates), trusted=all(estimates))

    def cost_of_restart(self, wished: Any) -> float | None:
        """Choose a better plan if one is needed, and give the events in its first round."""
        seen = self.intervals()
        columns = np.r_[0, 1 + self._nodes_that_count()]
        if not seen.trusted:
            self.next_plan = self.plan.with_more_copies()
        elif np.any(seen.reach > wished) and policy.burn_in_is_short(self.results[:, :, columns], wished):
            self.next_plan = self.plan.with_longer_burn_in()
        else:
            return None
        if self.next_plan.copies > policy.MOST_COPIES:
            return math.inf
        return 2 * self.first * self.next_plan.events

    def restart(self) -> None:
        """Drop the results so far, and go on under the plan that ``cost_of_restart`` chose."""
        self.plan = self.next_plan
        self.results = self.results[:0]
        self.drawn = 0

    def _run_ensemble(self, job: tuple[int, int], stop: np.ndarray) -> tuple[np.ndarray, float] | None:
        """Run one ensemble of a pair, and give its mean chances and its work, or None if it was interrupted."""
        pair_number, start = job
        plan = self.plan
        ensemble = self._new_ensemble(plan.copies, start, (plan.copies, plan.burn_in, pair_number), stop)
        ensemble.run(plan.burn_in)
        looks = []
        for _ in range(policy.LOOKS):
            ensemble.run(plan.burn_in / policy.LOOKS)
            looks.append(np.r_[ensemble.chance_of_one_node(), ensemble.chance_of_each_node()])
        if stop[0]:
            return None
        return np.mean(looks, axis=0), ensemble.work

    def _nodes_that_count(self) -> np.ndarray:
        """Give the nodes whose intervals must meet the goal: all but the tenth with the lowest fp."""
        summed_fp = self.results[:, :, 1:].sum(axis=(0, 1))
        return np.flatnonzero(summed_fp >= EveryNode.least_that_counts(summed_fp))

    def _first_plan(self) -> EnsemblePlan | None:
        """Run pilots with more and more copies until one gives a plan. Give None if that takes too much work."""
        copies = policy.FEWEST_COPIES
        while copies <= policy.MOST_COPIES and self._can_afford(0):
            plan = self._pilot(copies)
            if plan:
                return plan if self._can_afford(self.first * plan.events) else None
            copies *= policy.GROWTH_IN_COPIES
        return None

    def _pilot(self, copies: int) -> EnsemblePlan | None:
        """Run one pair until its starts agree on the chance of a single node, and take that time as the burn-in.

        With too few copies they never agree, and there is no plan.
        """
        time_limit = self.effort.time_limit
        between_looks = self.mixing.memory / 2

        def begin(start: int, stop: np.ndarray) -> Ensemble:
            return self._new_ensemble(copies, start, ("pilot", copies), stop)

        def run_and_look(ensemble: Ensemble, stop: np.ndarray) -> float:
            ensemble.stop = stop
            ensemble.run(between_looks)
            return ensemble.chance_of_one_node()

        pair = time_limit.run(begin, _STARTS, "pilot")
        plan = None
        chances: list[list[float]] = []
        while not plan and len(chances) < 2 * policy.LOOKS and self._can_afford(sum(each.work for each in pair)):
            chances.append(time_limit.run(run_and_look, pair, "pilot ensembles"))
            if not time_limit.ended() and policy.starts_agree(np.array(chances)):
                burn_in = len(chances) * between_looks
                events = 2 * pair[_FROM_ONE_NODE].work  # an ensemble is then observed for as long again
                plan = EnsemblePlan(copies, burn_in, events)
        self.spent += sum(each.work for each in pair)
        return plan

    def _can_afford(self, events: float) -> bool:
        """Tell whether there is work and time left for so many more events, and update ``is_spent``."""
        total = self.spent + events
        self.is_spent = total > self.effort.spare_events
        return not (self.is_spent or total > HOPELESS_EVENTS or self.effort.time_limit.ended())

    def _new_ensemble(self, copies: int, start: int, name: object, stop: np.ndarray) -> Ensemble:
        """Start an ensemble. Its random numbers follow from its name and its start."""
        stream = self.effort.stream.child("ensemble", name, start)
        ensemble = Ensemble(self.process, self.mixing, copies, stream, stop)
        if start == _FROM_ONE_NODE:
            return ensemble.start_from_one_node()
        return ensemble.start_from_all_nodes()
