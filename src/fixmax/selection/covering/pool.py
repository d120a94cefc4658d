"""A pool of sampled sets on which to choose seeds.

Seeds that are chosen on few sets *overfit*: they cover more of those sets than they would of fresh ones. So the pool
doubles until the choice is *sound*, which means that seeds chosen on one half do about as well on the other half.
"""

import math
from collections.abc import Callable

import numpy as np

from fixmax.fixation.shared.intervals import margin
from fixmax.notices import notify
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import coverage, pool_policy
from fixmax.selection.covering.pool_policy import CrossCheck
from fixmax.selection.heuristics.centralities import top_nodes
from fixmax.selection.task import Task

# The best set is unknown, so its variance is judged from other good sets. A high level leaves room for that.
_BOUND_LEVEL = 0.999
_WORTH_A_NOTICE = 10  # times the allowed overfit; less than this is mostly the test's own noise
_SHARE_OF_A_ROUND = 0.25  # of what is left of the progress bar, since the number of rounds is not known


class Pool:
    """The sets that the task's objective has supplied so far, batch after batch. It starts empty."""

    def __init__(self, task: Task, effort: Effort) -> None:
        self.source = task.objective.sets_to_cover(task.process, effort)
        self.menu = task.menu
        self.worths = task.objective.worths(task.process)
        if self.source.has_spare_node:
            self.menu = task.menu.with_a_spare_node_given()
            self.worths = np.r_[self.worths, 0.0]
        self._n = len(self.worths)
        self.preference = self.menu.open_among(top_nodes(self.worths, self._n))  # breaks ties
        self._tol = effort.tol
        self._stream = effort.stream.child("pool")
        self._batch_sizes = np.empty(0, np.int64)  # the sets in each batch
        self._can_grow = True
        self._greedy_choice: np.ndarray | None = None  # kept until the pool grows
        self._hold(np.empty(0, np.int32), np.empty(0, np.int32))

    @property
    def batches(self) -> int:
        return len(self._batch_sizes)

    def covered(self, seeds: np.ndarray) -> np.ndarray:
        """Tell for each set whether it holds one of these seeds or a given node."""
        return coverage.seed_counts(self.sets, self.menu.with_given(seeds)) > 0

    def greedy_choice(self) -> np.ndarray:
        """Give the seeds that greedy chooses on the whole pool."""
        if self._greedy_choice is None:
            self._greedy_choice = self._greedy_without(np.zeros(self.sets.total, bool))
        return self._greedy_choice

    def sampling_error(self, seeds: np.ndarray) -> float:
        """Give how far the true value of these seeds may lie above the share of the pool that they cover."""
        if self.batches < pool_policy.FIRST_BATCHES / 2:
            return 1.0
        covered_so_far = np.r_[0, np.cumsum(self.covered(seeds))]
        batch_edges = np.r_[0, np.cumsum(self._batch_sizes)]
        shares = np.diff(covered_so_far[batch_edges]) / self._batch_sizes
        independent_sets = self.sets.total / self.source.batch_size * self.source.independent_sets
        return float(margin(shares.std(ddof=1), 1 - shares.mean(), self.batches, independent_sets, _BOUND_LEVEL))

    def grow_until_sound(self, time_limit: TimeLimit) -> None:
        """Grow until a choice made on one half of the pool does about as well on the other. If it cannot, say so."""
        excess = self.grow_until(self._excess_overfit, time_limit)
        if excess <= 1:
            return
        if time_limit.ended() or excess > _WORTH_A_NOTICE:
            reason = time_limit.ended() or "The pool reached its size limit"
            notify(f"{reason}: the seeds were chosen on only {self.sets.total} sets.")

    def grow_until(self, measure_excess: Callable[[], float], time_limit: TimeLimit) -> float:
        """Double until the *excess*, an error over what is allowed, is at most 1, or until time or memory runs out.

        Give the last excess. The size that it takes is not forecast, since such an error is too noisy for that.
        """
        if not self.batches:
            self.grow(time_limit)
        while True:
            excess = measure_excess() if self.batches > 1 else math.inf
            if excess <= 1 or time_limit.ended() or not self._can_grow:
                return excess
            self.grow(time_limit)

    def grow(self, time_limit: TimeLimit) -> None:
        """Draw the first batches, or double their number as far as time and memory allow."""
        room_for_all_nodes = self.source.batch_size * self._n
        room = int(min(room_for_all_nodes, pool_policy.room_for_a_batch(self._members_in_a_batch(), self._n)))

        def draw(word: np.uint64, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return self.source.batch(word, room, stop)

        words = list(self._stream.words(self._next_size() or 0)[self.batches :])
        progress.next_round(0, _SHARE_OF_A_ROUND, 1)
        drawn = time_limit.run(draw, words, "sampling sets")
        new_batches = [(members, sizes) for members, sizes in drawn if len(sizes)]
        if new_batches:
            self._add(new_batches)
        came_to_nothing = not new_batches and not time_limit.ended()
        if came_to_nothing or not self._next_size():
            self._can_grow = False

    def _add(self, new_batches: list[tuple[np.ndarray, np.ndarray]]) -> None:
        new_members, new_sizes = zip(*new_batches, strict=True)
        self._batch_sizes = np.r_[self._batch_sizes, [len(sizes) for sizes in new_sizes]]
        members = np.concatenate([self.sets.members, *new_members])
        sizes = np.concatenate([np.diff(self.sets.set_offsets), *new_sizes])
        self._hold(members, sizes)

    def _hold(self, members: np.ndarray, sizes: np.ndarray) -> None:
        """Make these the pool's sets, and index them."""
        self.sets = coverage.Incidence.of(members, sizes, self._n)
        self._greedy_choice = None

    def _members_in_a_batch(self) -> float:
        if not self.batches:
            return self.source.batch_size * self.source.typical_size
        return max(1, len(self.sets.members) / self.batches)

    def _next_size(self) -> int | None:
        is_enough = self.batches >= max(pool_policy.FIRST_BATCHES, self.source.most_batches)
        return (
            None
            if is_enough
            else pool_policy.next_size(self.batches, self._members_in_a_batch(), self.source.batch_size)
        )

    def _greedy_without(self, ignored: np.ndarray) -> np.ndarray:
        """Give the seeds that greedy chooses on the sets that are not ignored."""
        by_gain = coverage.lazy_greedy(self.sets, self.menu, self.preference, ignored)
        if self.menu.has_one_price:
            return by_gain
        # With costs, either way of being greedy can be arbitrarily bad, but the better of the two cannot.
        by_gain_for_cost = coverage.lazy_greedy(self.sets, self.menu, self.preference, ignored, by_cost=True)
        return max(by_gain, by_gain_for_cost, key=lambda seeds: np.count_nonzero(self.covered(seeds) & ~ignored))

    def _excess_overfit(self) -> float:
        """Choose on each half of the pool, test on the other, and give the overfit over what is allowed."""
        early_sets = self._batch_sizes[: self.batches // 2].sum()
        is_early = np.arange(self.sets.total) < early_sets
        by_early = self.covered(self._greedy_without(~is_early))
        by_late = self.covered(self._greedy_without(is_early))
        check = CrossCheck.of(is_early, by_early, by_late)
        return check.overfit / pool_policy.allowed_overfit(self._tol, self.sets.total)
