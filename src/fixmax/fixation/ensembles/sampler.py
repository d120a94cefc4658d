"""Every node's fp for r < 1, from independent weighted ensembles.

At any fixed time, the dual from all nodes is just the node v with a chance below fp({v}), and the dual from one node
drawn from π with a chance above it. Half of the ensembles start each way, and each half gives one end of the interval.
"""

import math
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from fixmax.fixation.dual.pilot import mixing_of
from fixmax.fixation.ensembles import policy
from fixmax.fixation.ensembles.ensemble import Ensemble
from fixmax.fixation.ensembles.policy import EnsemblePlan
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.sampling import Intervals, Sampler, Stop, notice, sample
from fixmax.fixation.starts import EveryNode
from fixmax.runtime.effort import HOPELESS_EVENTS, Effort


class EnsembleSampler(Sampler):
    """A draw is a pair of ensembles, one from each start."""

    noun, first = "pairs of ensembles", policy.FIRST_PAIRS

    def __init__(self, process: Process, effort: Effort) -> None:
        super().__init__(effort)
        self.process, self.mixing = process, mixing_of(process, effort)
        self.results = np.empty((0, 2, 1 + process.n))
        self.found: list[Estimate | None] = [None] * process.n  # from the latest plan that could be trusted on each
        self.is_spent = False

    def estimates(self) -> list[Estimate | None]:
        """None for a node on which the ensembles cannot be trusted."""
        if not (self.mixing.mixed and self.mixing.size <= policy.LARGEST_DUAL and (plan := self._first_plan())):
            return self.found
        self.plan = plan
        stop = sample(self)
        self.is_spent, why_wide = stop is Stop.SPARE_SPENT, notice(self, stop)
        return [
            replace(each, notice=why_wide) if each and each.reach > self.effort.goal(each.value) else each
            for each in self.found
        ]

    def draw(self, count: int) -> None:
        def run(job: tuple[int, int], stop: np.ndarray) -> tuple[np.ndarray, float] | None:
            plan, looks = self.plan, []
            ensemble = self._started(plan.copies, job[1], (plan.copies, plan.burn_in, job[0]), stop)
            ensemble.run(plan.burn_in)
            for _ in range(policy.LOOKS):
                ensemble.run(plan.burn_in / policy.LOOKS)
                looks.append(np.r_[ensemble.chance_of_one_node(), ensemble.chance_of_each_node()])
            return None if stop[0] else (np.mean(looks, axis=0), ensemble.work)

        jobs = [(len(self.results) + number, side) for number in range(count) for side in range(2)]
        done = [result for result in takewhile(bool, self.effort.time_limit.run(run, jobs, "ensembles")) if result]
        means = np.reshape([mean for mean, _ in done[: len(done) // 2 * 2]], (-1, *self.results.shape[1:]))
        self.results = np.concatenate([self.results, means])
        self.drawn, self.spent = len(self.results), self.spent + sum(work for _, work in done)
        self.latest = policy.intervals(self.results)
        self.found = [new or old for new, old in zip(self.latest, self.found, strict=True)]

    def cost(self) -> float:
        return 2 * self.plan.events

    def intervals(self) -> Intervals:
        held = [self.latest[node] for node in self._held_to_the_goal()]
        return Intervals.of(
            *((each.value, each.low, each.high) if each else (0, 0, 1) for each in held), trusted=all(held)
        )

    def cost_of_restart(self, wished: Any) -> float | None:
        seen, columns = self.intervals(), np.r_[0, 1 + self._held_to_the_goal()]
        if not seen.trusted:
            self.better = self.plan.with_more_copies()
        elif np.any(seen.reach > wished) and policy.burn_in_is_short(self.results[:, :, columns], wished):
            self.better = self.plan.with_longer_burn_in()
        else:
            return None
        return 2 * self.first * self.better.events if self.better.copies <= policy.MOST_COPIES else math.inf

    def restart(self) -> None:
        self.plan, self.results, self.drawn = self.better, self.results[:0], 0

    def _held_to_the_goal(self) -> np.ndarray:
        fp = self.results[:, :, 1:].sum(axis=(0, 1))
        return np.flatnonzero(fp >= EveryNode.least_that_counts(fp))

    def _first_plan(self) -> EnsemblePlan | None:
        """Run one ensemble from each start until they agree on the rarest size. With too few copies, they never do."""
        copies = policy.FEWEST_COPIES
        while copies <= policy.MOST_COPIES and self._can_afford(0):
            if plan := self._pilot(copies):
                return plan if self._can_afford(self.first * plan.events) else None
            copies *= policy.GROWTH_IN_COPIES
        return None

    def _pilot(self, copies: int) -> EnsemblePlan | None:
        time_limit, stretch = self.effort.time_limit, self.mixing.memory / 2
        pair = time_limit.run(
            lambda side, stop: self._started(copies, side, ("pilot", copies), stop), range(2), "pilot"
        )

        def run(ensemble: Ensemble, stop: np.ndarray) -> float:
            ensemble.stop = stop
            ensemble.run(stretch)
            return ensemble.chance_of_one_node()

        plan, chances = None, list[list[float]]()
        while not plan and len(chances) < 2 * policy.LOOKS and self._can_afford(sum(each.work for each in pair)):
            chances.append(time_limit.run(run, pair, "pilot ensembles"))
            if not time_limit.ended() and policy.starts_agree(np.array(chances)):
                plan = EnsemblePlan(copies, len(chances) * stretch, 2 * pair[1].work)
        self.spent += sum(each.work for each in pair)
        return plan

    def _can_afford(self, events: float) -> bool:
        self.is_spent = self.spent + events > self.effort.spare_events
        return not (self.is_spent or self.spent + events > HOPELESS_EVENTS or self.effort.time_limit.ended())

    def _started(self, copies: int, side: int, name: object, stop: np.ndarray) -> Ensemble:
        ensemble = Ensemble(self.process, self.mixing, copies, self.effort.stream.child("ensemble", name, side), stop)
        return ensemble.start_from_one_node() if side else ensemble.start_from_all_nodes()
