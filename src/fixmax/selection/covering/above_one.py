"""The strategies greedy and refined, by maximum coverage. For fixation, that is the search for r > 1."""

import numpy as np

from fixmax.runtime.effort import FIRST_SHARE, Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.covering import swaps
from fixmax.selection.covering.bounds import coverage_bound
from fixmax.selection.covering.pool import Pool
from fixmax.selection.heuristics.rankings import cheap_heuristics
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.task import Choice, Task, shared_samples

_BOUND_TOLERANCES = 2  # the sampling error in the upper bound; less would hide in the relaxation's own gap


def greedy(task: Task, effort: Effort) -> Choice:
    """Add, one at a time, the node that covers the most sets that are not covered yet."""
    pool, greedy_seeds = _sound_pool(task, effort)
    return Choice(greedy_seeds, is_doubtful=pool.source.is_doubtful)


def refined(task: Task, effort: Effort) -> Choice:
    """Give the best of several starts after swaps, and an upper bound on the value of any choice from the menu."""
    sampling = effort.share(FIRST_SHARE)
    pool, typical_seeds = _sound_pool(task, sampling)
    is_doubtful = pool.source.is_doubtful

    # The bound needs a small sampling error too, which may take more sets than a sound choice does.
    # From doubtful sets it is loose however many there are.
    if not is_doubtful:
        allowed_error = _BOUND_TOLERANCES * effort.tol
        pool.grow_until(lambda: pool.sampling_error(typical_seeds) / allowed_error, sampling.time_limit)
    greedy_seeds = pool.greedy_choice()
    if pool.sets.total and pool.covered(greedy_seeds).all():
        return Choice(greedy_seeds, 1.0, is_doubtful)

    by_worth, _ = best_by_worth(pool.worths, pool.menu)
    starts = [greedy_seeds, by_worth, *cheap_heuristics(task, effort.time_limit), *swaps.single_starts(pool)]
    found = swaps.improved(pool, starts, effort.time_limit)
    return Choice(found[0], _upper_bound(pool, found, effort.time_limit), is_doubtful)


def _upper_bound(pool: Pool, found: list[np.ndarray], time_limit: TimeLimit) -> float:
    """Bound the share of the pool that any choice covers, and add a margin, since the pool is only a sample.

    ``found`` holds good choices, best first. The best of all is unknown, so the largest of their margins stands in.
    """

    def most_covered(seeds: np.ndarray, stop: np.ndarray) -> float:
        return coverage_bound(pool.sets, seeds, pool.menu, stop)

    bounds = time_limit.run(most_covered, found[:1], "upper bound")
    if not (bounds and pool.sets.total):
        return 1.0
    margin = max(pool.sampling_error(seeds) for seeds in found)
    return min(1.0, float(bounds[0] / pool.sets.total) + margin)


def _sound_pool(task: Task, effort: Effort) -> tuple[Pool, np.ndarray]:
    """Give the pool, and greedy's choice at the size at which that was sound. The pool may have grown since."""

    def sample() -> tuple[Pool, np.ndarray]:
        pool = Pool(task, effort)
        pool.grow_until_sound(effort.time_limit)
        return pool, pool.greedy_choice()

    return shared_samples(task, effort, sample)
