"""A pool of sampled dual sets on which to choose seeds, grown until the choice is sound."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import mixing_of
from fixmax.fixation.dual.walk import walk_of
from fixmax.fixation.intervals import margin
from fixmax.fixation.sampling import Intervals, Sampler, Stop, sample
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection.covering import coverage, pool_policy
from fixmax.selection.covering.pool_policy import CrossCheck
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.selection.task import Task

# The best set is unknown, so its variance is judged from other good sets. A high level leaves room for that.
_BOUND_LEVEL = 0.999
_WORTH_A_NOTICE = 10  # times the allowed overfit; less than this is mostly the test's own noise


class Pool(Sampler):
    """It holds outer sets, so that coverage never understates fp. A draw is one chain."""

    noun, first = "chains", pool_policy.FIRST_CHAINS

    def __init__(self, task: Task, effort: Effort) -> None:
        super().__init__(effort)
        self.process, self.menu = task.process, task.menu
        self._excess: Callable[[], float] = self._unsoundness
        self.preference = self.menu.open_among(top_nodes(self.process.pi, self.process.n))  # breaks ties
        self.mixing = mixing_of(self.process, effort)
        self.schedule = pool_policy.pool_schedule(self.mixing, effort.tol)
        self.seen = np.empty(0, np.int64)  # sets, for each chain
        self._hold(np.empty(0, np.int32), np.empty(0, np.int32))

    def _hold(self, members: np.ndarray, sizes: np.ndarray) -> None:
        self.sets = coverage.Incidence.of(members, sizes, self.process.n)
        self._first_choice: np.ndarray | None = None

    def first_choice(self) -> np.ndarray:
        """Greedy's."""
        if self._first_choice is None:
            self._first_choice = self._choice_without(np.zeros(self.sets.total, bool))
        return self._first_choice

    def _choice_without(self, ignored: np.ndarray) -> np.ndarray:
        """With costs, greedy by gain for cost can be arbitrarily bad. So the better of it and plain greedy stands."""
        runs = self.greedy_runs(ignored)
        return (
            runs[0] if len(runs) == 1 else max(runs, key=lambda seeds: np.count_nonzero(self.covered(seeds) & ~ignored))
        )

    def greedy_runs(self, ignored: np.ndarray) -> list[np.ndarray]:
        ways = [False] if self.menu.has_one_price else [False, True]
        return [coverage.lazy_greedy(self.sets, self.menu, self.preference, ignored, by_cost) for by_cost in ways]

    def covered(self, seeds: np.ndarray) -> np.ndarray:
        return coverage.seed_counts(self.sets, self.menu.with_given(seeds)) > 0

    def sampling_error(self, seeds: np.ndarray) -> float:
        """How far fp may lie above these seeds' share of the pool."""
        chains = len(self.seen)
        if chains < self.first / 2:
            return 1.0
        shares = np.diff(np.r_[0, np.cumsum(self.covered(seeds))][np.r_[0, np.cumsum(self.seen)]]) / self.seen
        blocks = self.seen.sum() / self.schedule.samples * self.mixing.blocks(self.schedule)
        return float(margin(shares.std(ddof=1), 1 - shares.mean(), chains, blocks, _BOUND_LEVEL))

    def draw(self, count: int) -> None:
        """It doubles, whatever the count: each round builds the index anew, and the error is too noisy to forecast."""
        chains, wanted = len(self.seen), self._next_size()
        walk, each = walk_of(self.process), self._members_in_a_chain()
        room = int(min(self.schedule.samples * self.process.n, pool_policy.room_for_a_chain(each, self.process.n)))

        def collect(word: np.uint64, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return kernels.collect(walk, self.schedule, word, room, stop)

        words = list(self.effort.stream.child("pool").words(wanted or 0)[chains:])
        if parts := [part for part in self.effort.time_limit.run(collect, words, "sampling sets") if len(part[1])]:
            members, sizes = zip(*parts, strict=True)
            self.seen = np.r_[self.seen, list(map(len, sizes))]
            self._hold(
                np.concatenate([self.sets.members, *members]), np.concatenate([np.diff(self.sets.set_offsets), *sizes])
            )
        self.drawn = len(self.seen)
        if not self._next_size() or not (parts or self.effort.time_limit.ended()):
            self.most = self.drawn

    def _members_in_a_chain(self) -> float:
        return max(1, len(self.sets.members) / self.drawn) if self.drawn else self.schedule.samples * self.mixing.size

    def _next_size(self) -> int | None:
        return pool_policy.next_size(len(self.seen), self._members_in_a_chain(), self.schedule.samples)

    def intervals(self) -> Intervals:
        """Only their width matters: an error, over what is allowed."""
        return Intervals.of((0.0, 0.0, self._excess()) if self.drawn > 1 else (math.nan, 0.0, 0.0))

    def reach_after(self, draws: float) -> np.ndarray:
        return np.zeros(1)

    def goals(self, seen: Intervals) -> tuple[Any, Any]:
        return 1.0, 1.0

    def grow_until(self, excess: Callable[[], float]) -> Stop:
        """Until that is at most 1, or time or memory allows no more."""
        self._excess = excess
        return sample(self)

    def grow_until_sound(self) -> None:
        """Grow until a choice made on one half of the pool does about as well on the other half."""
        stop = self.grow_until(self._unsoundness)
        if stop is Stop.OUT_OF_TIME or (stop is Stop.STUCK and self.intervals().reach[0] > _WORTH_A_NOTICE):
            reason = self.effort.time_limit.ended() or "The pool reached its size limit"
            notify(f"{reason}: the seeds were chosen on only {self.seen.sum()} sets.")

    def _unsoundness(self) -> float:
        """The overfit, over what is allowed."""
        early = np.arange(self.sets.total) < self.seen[: len(self.seen) // 2].sum()
        check = CrossCheck.of(early, *(self.covered(self._choice_without(ignored)) for ignored in (~early, early)))
        return check.overfit / pool_policy.allowed_overfit(self.effort.tol, self.sets.total)
