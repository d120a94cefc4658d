"""Seeds for r > 1, where fp is the share of dual sets that they meet: maximum coverage."""

import numpy as np

from fixmax.fixation.intervals import margin
from fixmax.runtime.effort import Effort
from fixmax.selection import coverage, swaps
from fixmax.selection.bounds import coverage_bound
from fixmax.selection.pool import Pool
from fixmax.selection.pool_policy import CrossCheck, allowed_overfit
from fixmax.selection.task import Choice, Task, shared_samples

# The best set is unknown, so its variance is judged from other good sets. A high level leaves room for that.
_BOUND_LEVEL = 0.999
_BOUND_TOLERANCES = 2  # the sampling error in the upper bound; less would hide in the relaxation's own gap
_FEWEST_CHAINS_FOR_A_VARIANCE = 8


def greedy(task: Task, effort: Effort) -> Choice:
    return Choice(_sound_pool(task, effort)[1])


def refined(task: Task, effort: Effort) -> Choice:
    """The best of several starts after swaps, and an upper bound on the fp of any k seeds."""
    sampling, budget = effort.share(swaps.POOL_TIME_SHARE), effort.budget
    pool, typical = _sound_pool(task, sampling)
    pool.effort = sampling
    while pool.sampling_error(typical) > _BOUND_TOLERANCES * effort.tol and pool.grow():
        pass
    if len(pool.sets.needed) and pool.satisfied(pool.first_choice()).all():
        return Choice(pool.first_choice(), 1.0)
    found = swaps.improved(pool, swaps.usual_starts(pool, budget), budget)
    bounds = budget.run(lambda seeds, stop: coverage_bound(pool.sets, seeds, stop), found[:1], "upper bound")
    if not (bounds and pool.seen.sum()):
        return Choice(found[0], 1.0)
    return Choice(found[0], min(1.0, float(bounds[0] / pool.seen.sum()) + max(map(pool.sampling_error, found))))


def _sound_pool(task: Task, effort: Effort) -> tuple["CoveringPool", np.ndarray]:
    """The pool, and greedy's choice at the size at which that was sound."""

    def sample() -> tuple[CoveringPool, np.ndarray]:
        pool = CoveringPool(task, effort)
        pool.grow_until_sound()
        return pool, pool.first_choice()

    return shared_samples(task, effort, sample)


class CoveringPool(Pool):
    """Outer sets, so that coverage never understates fp. One seed among its members satisfies a set."""

    @property
    def largest_set(self) -> int:
        return self.process.n

    def seeds_needed(self, sizes: np.ndarray) -> np.ndarray:
        return np.ones_like(sizes)

    def choice_without(self, ignored: np.ndarray) -> np.ndarray:
        return coverage.lazy_greedy(self.sets, self.k, self.preference, ignored)

    def unsoundness(self, check: CrossCheck) -> float:
        return check.overfit / allowed_overfit(self.effort.tol, self.seen.sum())

    def members_from_a_chain(self) -> float:
        return max(1, len(self.sets.members) / len(self.seen)) if len(self.seen) else super().members_from_a_chain()

    def sampling_error(self, seeds: np.ndarray) -> float:
        """How far fp may lie above these seeds' share of the pool."""
        chains = len(self.seen)
        if chains < _FEWEST_CHAINS_FOR_A_VARIANCE:
            return 1.0
        shares = np.diff(np.r_[0, np.cumsum(self.satisfied(seeds))][np.r_[0, np.cumsum(self.kept)]]) / self.seen
        blocks = self.seen.sum() / self.schedule.samples * self.mixing.blocks(self.schedule)
        return float(margin(shares.std(ddof=1), 1 - shares.mean(), chains, blocks, _BOUND_LEVEL))
