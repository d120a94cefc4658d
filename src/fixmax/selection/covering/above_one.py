"""Seeds for r > 1, where fp is the share of dual sets that they meet: maximum coverage."""

import numpy as np

from fixmax.runtime.effort import FIRST_SHARE, Effort
from fixmax.selection.covering import swaps
from fixmax.selection.covering.bounds import coverage_bound
from fixmax.selection.covering.pool import Pool
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task, shared_samples

_BOUND_TOLERANCES = 2  # the sampling error in the upper bound; less would hide in the relaxation's own gap


def greedy(task: Task, effort: Effort) -> Choice:
    return Choice(_sound_pool(task, effort)[1])


def refined(task: Task, effort: Effort) -> Choice:
    """The best of several starts after swaps, and an upper bound on the fp of any choice from the menu."""
    sampling, time_limit = effort.share(FIRST_SHARE), effort.time_limit
    pool, typical = _sound_pool(task, sampling)
    pool.effort = sampling
    pool.grow_until(lambda: pool.sampling_error(typical) / (_BOUND_TOLERANCES * effort.tol))
    if pool.sets.total and pool.covered(pool.first_choice()).all():
        return Choice(pool.first_choice(), 1.0)
    neutral = best_by_worth(task.process.pi, task.menu)[0]
    starts = [pool.first_choice(), neutral, *cheap_heuristics(task, time_limit), *swaps.single_starts(pool)]
    found = swaps.improved(pool, starts, time_limit)
    bounds = time_limit.run(
        lambda seeds, stop: coverage_bound(pool.sets, seeds, task.menu, stop), found[:1], "upper bound"
    )
    if not (bounds and pool.seen.sum()):
        return Choice(found[0], 1.0)
    return Choice(found[0], min(1.0, float(bounds[0] / pool.seen.sum()) + max(map(pool.sampling_error, found))))


def _sound_pool(task: Task, effort: Effort) -> tuple[Pool, np.ndarray]:
    """The pool, and greedy's choice at the size at which that was sound."""

    def sample() -> tuple[Pool, np.ndarray]:
        pool = Pool(task, effort)
        pool.grow_until_sound()
        return pool, pool.first_choice()

    return shared_samples(task, effort, sample)
