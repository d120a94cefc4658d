"""A pool of sampled dual sets on which to choose seeds, grown until the choice is sound."""

import math

import numpy as np

from fixmax.fixation.dual import kernels
from fixmax.fixation.dual.pilot import mixing_of, walk_of
from fixmax.fixation.intervals import margin
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, pool_policy
from fixmax.selection.centralities import top_nodes
from fixmax.selection.pool_policy import CrossCheck
from fixmax.selection.task import Task

# The best set is unknown, so its variance is judged from other good sets. A high level leaves room for that.
_BOUND_LEVEL = 0.999
_FEWEST_CHAINS_FOR_A_VARIANCE = 8
_WORTH_A_NOTICE = 10  # times the allowed overfit; less than this is mostly the test's own noise


class Pool:
    """It holds outer sets, so that coverage never understates fp."""

    def __init__(self, task: Task, effort: Effort) -> None:
        self.process, self.k, self.effort = task.process, task.k, effort
        self.preference = top_nodes(self.process.neutral, self.process.n)  # breaks ties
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
        return coverage.lazy_greedy(self.sets, self.k, self.preference, ignored)

    def covered(self, seeds: np.ndarray) -> np.ndarray:
        return coverage.seed_counts(self.sets, seeds) > 0

    def sampling_error(self, seeds: np.ndarray) -> float:
        """How far fp may lie above these seeds' share of the pool."""
        chains = len(self.seen)
        if chains < _FEWEST_CHAINS_FOR_A_VARIANCE:
            return 1.0
        shares = np.diff(np.r_[0, np.cumsum(self.covered(seeds))][np.r_[0, np.cumsum(self.seen)]]) / self.seen
        blocks = self.seen.sum() / self.schedule.samples * self.mixing.blocks(self.schedule)
        return float(margin(shares.std(ddof=1), 1 - shares.mean(), chains, blocks, _BOUND_LEVEL))

    def grow(self) -> bool:
        """Double the pool. False if time or memory allows no more."""
        chains, budget = len(self.seen), self.effort.budget
        each = max(1, len(self.sets.members) / chains) if chains else self.schedule.samples * self.mixing.size
        wanted = pool_policy.next_size(chains, each, self.schedule.samples)
        if wanted is None or budget.ended():
            return False
        walk = walk_of(self.process)
        room = int(min(self.schedule.samples * self.process.n, pool_policy.room_for_a_chain(each, self.process.n)))

        def collect(seed: np.uint64, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return kernels.collect(walk, self.schedule, seed, room, stop)

        seeds = list(self.effort.stream.child("pool").seeds(wanted)[chains:])
        progress.next_round(chains, wanted - chains, 2 * wanted)  # a guess: it will double once more
        parts = [part for part in budget.run(collect, seeds, "sampling sets") if len(part[1])]
        if not parts:
            return False
        members, sizes = zip(*parts, strict=True)
        self.seen = np.r_[self.seen, list(map(len, sizes))]
        self._hold(
            np.concatenate([self.sets.members, *members]), np.concatenate([np.diff(self.sets.set_offsets), *sizes])
        )
        return True

    def grow_until_sound(self) -> None:
        """Grow until a choice made on one half of the pool does about as well on the other half."""
        while (unsoundness := self._unsoundness() if len(self.seen) > 1 else math.inf) > 1:
            if not self.grow():
                if (reason := self.effort.budget.ended()) or unsoundness > _WORTH_A_NOTICE:
                    reason = reason or "The pool reached its size limit"
                    notify(f"{reason}: the seeds were chosen on only {self.seen.sum()} sets.")
                return

    def _unsoundness(self) -> float:
        """The overfit, over what is allowed."""
        early = np.arange(self.sets.total) < self.seen[: len(self.seen) // 2].sum()
        check = CrossCheck.of(early, *(self.covered(self._choice_without(ignored)) for ignored in (~early, early)))
        return check.overfit / pool_policy.allowed_overfit(self.effort.tol, self.sets.total)
