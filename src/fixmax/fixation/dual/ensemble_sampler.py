"""Every node's fp for r < 1, from independent weighted ensembles.

At any fixed time, the dual from all nodes is just the node v with a chance below fp({v}), and the dual from one node
drawn from π with a chance above it. Half of the ensembles start each way, and each half gives one end of the interval.
"""

import math
from dataclasses import replace
from itertools import takewhile

import numpy as np

from fixmax.fixation.dual import ensemble_policy as policy
from fixmax.fixation.dual.ensemble import Ensemble
from fixmax.fixation.dual.ensemble_policy import Plan
from fixmax.fixation.dual.pilot import mixing_of
from fixmax.fixation.intervals import Estimate, shortfall_notice
from fixmax.fixation.process import Process
from fixmax.fixation.starts import EveryNode
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort


class EnsembleSampler:
    def __init__(self, process: Process, effort: Effort) -> None:
        self.process, self.effort, self.mixing = process, effort, mixing_of(process, effort)
        self.work, self.is_spent = 0.0, False

    def estimates(self) -> list[Estimate | None]:
        """None for a node on which the ensembles cannot be trusted."""
        found: list[Estimate | None] = [None] * self.process.n
        if not self.mixing.mixed or self.mixing.size > policy.LARGEST_DUAL:
            return found
        plan = self._first_plan()
        while plan and self._can_afford(2 * policy.FIRST_PAIRS * plan.events):
            latest, plan = self._sample(plan)
            found = [new or old for new, old in zip(latest, found, strict=True)]
        return found

    def _first_plan(self) -> Plan | None:
        """Run one ensemble from each start until they agree on the rarest size. With too few copies, they never do."""
        copies = policy.FEWEST_COPIES
        while copies <= policy.MOST_COPIES and self._can_afford(0):
            if plan := self._pilot(copies):
                return plan
            copies *= policy.GROWTH_IN_COPIES
        return None

    def _pilot(self, copies: int) -> Plan | None:
        budget, stretch = self.effort.budget, policy.STRETCH_IN_MEMORIES * self.mixing.memory
        pair = budget.run(lambda side, stop: self._started(copies, side, ("pilot", copies), stop), range(2), "pilot")

        def run(ensemble: Ensemble, stop: np.ndarray) -> float:
            ensemble.stop = stop
            ensemble.run(stretch)
            return ensemble.chance_of_one_node()

        chances: list[list[float]] = []
        while len(chances) < policy.MOST_STRETCHES and self._can_afford(sum(each.work for each in pair)):
            chances.append(budget.run(run, pair, "pilot ensembles"))
            if not budget.ended() and policy.starts_agree(np.array(chances)):
                self.work += sum(each.work for each in pair)
                return Plan(copies, len(chances) * stretch, 2 * pair[1].work)
        self.work += sum(each.work for each in pair)
        return None

    def _sample(self, plan: Plan) -> tuple[list[Estimate | None], Plan | None]:
        """Add pairs of ensembles until each interval is narrow enough. Also gives a better plan, if one is needed."""
        results, wanted, needed = np.empty((0, 2, 1 + self.process.n)), policy.FIRST_PAIRS, 2.0 * policy.FIRST_PAIRS
        found: list[Estimate | None] = [None] * self.process.n
        while True:
            progress.next_round(len(results), wanted - len(results), needed, found[0] or "")
            results = np.concatenate([results, self._run_pairs(plan, range(len(results), wanted))])
            found = [self._with_notice(estimate, len(results)) for estimate in policy.intervals(results)]
            if self.effort.budget.ended():
                return found, None
            held = self._held_to_the_goal(results)
            judged = [estimate for index in held if (estimate := found[index])]
            if len(judged) < len(held):
                return found, plan.with_more_copies()
            goals = np.array([self.effort.goal(estimate.value) for estimate in judged])
            reaches = np.array([estimate.reach for estimate in judged])
            if (reaches <= goals).all():
                return found, None
            if policy.burn_in_is_short(results[:, :, np.r_[0, 1 + held]], goals):
                return found, plan.with_longer_burn_in()
            needed = policy.pairs_needed(len(results), (reaches / goals).max())
            wanted = policy.next_pairs(len(results), needed, self._spare(judged) / (2 * plan.events))
            if wanted == len(results):
                return found, None

    def _run_pairs(self, plan: Plan, numbers: range) -> np.ndarray:
        """For each pair and start, the mean chance of one node, and then that of each node."""

        def run(job: tuple[int, int], stop: np.ndarray) -> tuple[np.ndarray, float] | None:
            ensemble = self._started(plan.copies, job[1], (plan.copies, plan.burn_in, job[0]), stop)
            ensemble.run(plan.burn_in)
            looks = []
            for _ in range(policy.LOOKS):
                ensemble.run(plan.burn_in / policy.LOOKS)
                looks.append(np.r_[ensemble.chance_of_one_node(), ensemble.chance_of_each_node()])
            return None if stop[0] else (np.mean(looks, axis=0), ensemble.work)

        jobs = [(number, side) for number in numbers for side in range(2)]
        done = list(takewhile(bool, self.effort.budget.run(run, jobs, "ensembles")))
        self.work += sum(result[1] for result in done if result)
        means = [result[0] for result in done[: len(done) // 2 * 2] if result]
        return np.reshape(means, (-1, 2, 1 + self.process.n))

    def _started(self, copies: int, side: int, name: object, stop: np.ndarray) -> Ensemble:
        ensemble = Ensemble(self.process, self.mixing, copies, self.effort.stream.child("ensemble", name, side), stop)
        return ensemble.start_from_one_node() if side else ensemble.start_from_all_nodes()

    def _held_to_the_goal(self, results: np.ndarray) -> np.ndarray:
        fp = results[:, :, 1:].mean(axis=(0, 1))
        return np.flatnonzero(fp >= EveryNode.least_that_counts(fp))

    def _spare(self, found: list[Estimate]) -> float:
        """The absolute tolerance is met whatever it costs."""
        within_tol = all(estimate.reach <= self.effort.tol for estimate in found)
        return self.effort.spare_events - self.work if within_tol else math.inf

    def _can_afford(self, events: float) -> bool:
        self.is_spent = self.work + events > policy.OVERDRAFT * self.effort.spare_events
        hopeless = events > policy.MOST_EVENTS_ON_TRIAL
        return not (self.is_spent or hopeless or self.effort.budget.ended())

    def _with_notice(self, found: Estimate | None, pairs: int) -> Estimate | None:
        return found and replace(found, notice=shortfall_notice(found, self.effort, f"{2 * pairs} ensembles"))
