"""A pool of sampled dual sets on which to choose seeds, grown until the choice is sound."""

import math
from abc import ABC, abstractmethod

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import mixing_of, walk_of
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, pool_policy
from fixmax.selection.centralities import top_nodes
from fixmax.selection.pool_policy import CrossCheck
from fixmax.selection.task import Task

_WORTH_A_NOTICE = 10  # times the allowed overfit; less than this is mostly the test's own noise


class Pool(ABC):
    """The two sides of r = 1 differ in which sets are kept, what satisfies one, and how a first choice is made."""

    most_chains: float = math.inf

    def __init__(self, task: Task, effort: Effort) -> None:
        self.process, self.k, self.effort = task.process, task.k, effort
        self.preference = top_nodes(self.process.neutral, self.process.n)  # breaks ties
        self.mixing = mixing_of(self.process, effort)
        self.schedule = pool_policy.pool_schedule(self.mixing, effort.tol)
        self.seen, self.kept = np.empty(0, np.int64), np.empty(0, np.int64)  # sets, for each chain
        self.hold(np.empty(0, np.int32), np.empty(0, np.int32))

    @property
    @abstractmethod
    def largest_set(self) -> int:
        """Larger ones are counted, and not kept."""

    @abstractmethod
    def seeds_needed(self, sizes: np.ndarray) -> np.ndarray:
        """How many of its members must be seeds for each set to be satisfied."""

    @abstractmethod
    def choice_without(self, ignored: np.ndarray) -> np.ndarray:
        """A quick choice of k seeds on the sets that are not ignored."""

    @abstractmethod
    def unsoundness(self, check: CrossCheck) -> float:
        """The overfit, over what is allowed."""

    def members_from_a_chain(self) -> float:
        return self.schedule.samples * self.mixing.size

    def hold(self, members: np.ndarray, sizes: np.ndarray, weights: np.ndarray = coverage.UNWEIGHTED) -> None:
        self.sets = coverage.Incidence.of(members, sizes, self.process.n, self.seeds_needed(sizes), weights)
        self._first_choice: np.ndarray | None = None

    def first_choice(self) -> np.ndarray:
        if self._first_choice is None:
            self._first_choice = self.choice_without(np.zeros(len(self.sets.needed), bool))
        return self._first_choice

    def satisfied(self, seeds: np.ndarray) -> np.ndarray:
        return coverage.seed_counts(self.sets, seeds) >= self.sets.needed

    def worth(self, seeds: np.ndarray) -> float:
        """The weight of the sets that these seeds satisfy."""
        satisfied, weights = self.satisfied(seeds), self.sets.weights
        return float(weights[satisfied].sum() if len(weights) else np.count_nonzero(satisfied))

    def grow(self) -> bool:
        """Double the pool. False if time or memory allows no more."""
        chains, each, budget = len(self.seen), self.members_from_a_chain(), self.effort.budget
        wanted = pool_policy.next_size(chains, each, self.schedule.samples, self.most_chains)
        if wanted is None or budget.ended():
            return False
        walk, largest = walk_of(self.process), self.largest_set
        room = int(min(self.schedule.samples * largest, pool_policy.room_for_a_chain(each, self.process.n)))

        def collect(seed: np.uint64, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
            return kernels.collect(walk, self.schedule, seed, largest, room, stop)

        seeds = list(self.effort.stream.child("pool").seeds(wanted)[chains:])
        progress.next_round(chains, wanted - chains, 2 * wanted)  # a guess: it will double once more
        parts = [part for part in budget.run(collect, seeds, "sampling sets") if part[2]]
        if not parts:
            return False
        members, sizes, seen = zip(*parts, strict=True)
        self.seen, self.kept = np.r_[self.seen, seen], np.r_[self.kept, list(map(len, sizes))]
        self.hold(
            np.concatenate([self.sets.members, *members]), np.concatenate([np.diff(self.sets.set_offsets), *sizes])
        )
        return True

    def grow_until_sound(self) -> None:
        """Grow until a choice made on one half of the pool does about as well on the other half."""
        while (unsoundness := self.unsoundness(self.cross_check()) if len(self.seen) > 1 else math.inf) > 1:
            if not self.grow():
                if (reason := self.effort.budget.ended()) or unsoundness > _WORTH_A_NOTICE:
                    reason = reason or "The pool reached its size limit"
                    notify(f"{reason}: the seeds were chosen on only {self.seen.sum()} sets.")
                return

    def cross_check(self) -> CrossCheck:
        early = np.arange(self.kept.sum()) < self.kept[: len(self.kept) // 2].sum()
        return CrossCheck.of(early, *(self.satisfied(self.choice_without(ignored)) for ignored in (~early, early)))
