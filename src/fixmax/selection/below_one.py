"""Seeds for r < 1, where fp is the share of dual sets that lie wholly within them."""

import math
from dataclasses import replace

import numpy as np

from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, splitting, swaps
from fixmax.selection.pool import Pool
from fixmax.selection.pool_policy import CrossCheck, allowed_overfit
from fixmax.selection.task import Choice, Task
from fixmax.selection.vertex_cover import vertex_cover

_NOTHING = np.empty(0, np.int64)
_TINY_BIAS = 0.05  # below this, a vertex cover beats what a milder bias would choose
# Good sets are compact, and swaps do not carry one across the graph. So they start in many places.
_STARTS_FROM_A_NODE, _STARTS_FROM_A_SET = 8, 24
_RELATIVE_OVERFIT = 0.01  # fp can be far below the tolerance, so the error must also be small beside fp itself
# Sets that one choice must satisfy for choices to be told apart: roughly at the bias asked for, and well at a stand-in.
_HITS, _HITS_AT_A_STAND_IN = 100, 2000
_CHAINS_TO_FIND_HITS = 128
_HOPELESS_SIZE = 6  # times k: sets that are typically this large almost never fit into the seeds
_WORKABLE_SIZE = 3  # times k: what a milder bias aims at, since the size grows in step with 1/r - 1
_SMALLEST_SIZE = 1.5  # a milder bias cannot shrink a set of one
_NEARLY_NEUTRAL = 1 - 1e-9


def greedy(task: Task, effort: Effort) -> Choice:
    pool = _pool_with_signal(task, effort)
    return Choice(coverage.local_search(pool.sets, _NOTHING, task.k, swaps.candidates(pool), 0, np.zeros(1, np.uint8)))


def refined(task: Task, effort: Effort) -> Choice:
    pool, k = _pool_with_signal(task, effort.share(swaps.POOL_TIME_SHARE)), task.k
    cover = vertex_cover(task.process.network, k)
    if cover is not None and task.process.r < min(pool.process.r, _TINY_BIAS):
        return Choice(np.r_[cover, np.setdiff1d(pool.preference[:k], cover)][:k])
    starts = [
        *swaps.usual_starts(pool, effort.budget),
        _NOTHING,
        *pool.preference[:_STARTS_FROM_A_NODE, None],
        *pool.examples(_STARTS_FROM_A_SET),
        *([] if cover is None else [cover]),
    ]
    return Choice(swaps.improved(pool, starts, effort.budget)[0])


class ContainingPool(Pool):
    """Only sets that k seeds could hold. A set is satisfied if all its members are seeds."""

    most_chains = 512  # most sets are too large to keep, so memory sets no limit

    @property
    def largest_set(self) -> int:
        return self.k

    def seeds_needed(self, sizes: np.ndarray) -> np.ndarray:
        return sizes

    def choice_without(self, ignored: np.ndarray) -> np.ndarray:
        return coverage.peel(self.sets, self.k, self.preference, ignored)

    def unsoundness(self, check: CrossCheck) -> float:
        allowed = min(allowed_overfit(self.effort.tol, self.seen.sum()), _RELATIVE_OVERFIT * check.own + 1e-9)
        return (check.overfit + math.sqrt(check.own) / 2) / allowed

    def hold_rows(self, rows: np.ndarray) -> None:
        """Hold these sets, one to a row of flags, in place of the chains' own."""
        self.seen = self.kept = np.array([len(rows)])
        self.hold(np.nonzero(rows)[1].astype(np.int32), rows.sum(axis=1, dtype=np.int32))

    def examples(self, count: int) -> list[np.ndarray]:
        """Sets from all over the pool."""
        offsets = self.sets.set_offsets
        places = np.unique(np.linspace(0, len(offsets) - 1, count, endpoint=False).astype(int))
        return [self.sets.members[offsets[i] : offsets[i + 1]].astype(np.int64) for i in places[: len(offsets) - 1]]

    def has_signal(self, hits: int) -> bool:
        """Grow a little, until enough sets fit into one choice of seeds to tell choices apart."""
        if self.mixing.mixed and self.mixing.size > _HOPELESS_SIZE * self.k:
            return False
        while len(self.seen) < _CHAINS_TO_FIND_HITS and self.grow():
            if np.count_nonzero(self.satisfied(self.first_choice())) >= hits:
                return True
        return not self.mixing.mixed or self.mixing.size < _SMALLEST_SIZE  # a milder bias would do no better


def _pool_with_signal(task: Task, effort: Effort) -> ContainingPool:
    """No sampled set may fit into k seeds. Then split on a small graph, or else soften the bias."""
    pool, asked = ContainingPool(task, effort), task.process.r
    while (r := pool.process.r) < _NEARLY_NEUTRAL and not effort.budget.ended():
        if pool.has_signal(_HITS if r == asked else _HITS_AT_A_STAND_IN):
            break
        small = task.process.n <= splitting.MOST_NODES
        if small and r < splitting.STRONGEST_BIAS:
            milder = splitting.STRONGEST_BIAS
        elif small and len(rows := splitting.small_sets(pool.process, task.k, pool.effort.child("split"))):
            pool.hold_rows(rows)
            return _announced(pool, asked)
        else:
            shrinking = min(1, _WORKABLE_SIZE * task.k / pool.mixing.size)
            milder = max(math.sqrt(r), 1 / (1 + (1 / r - 1) * shrinking))
        pool = ContainingPool(replace(task, process=task.process.at(milder)), effort.child(milder))
    if r == asked or not len(pool.seen):  # a stand-in bias was chosen to have signal enough
        pool.grow_until_sound()
    return _announced(pool, asked)


def _announced(pool: ContainingPool, asked: float) -> ContainingPool:
    if (r := pool.process.r) != asked:
        notify(
            f"At r = {asked:g}, {pool.k} seeds succeed too rarely to be sampled, so they were compared at r = {r:.4g}."
        )
    return pool
